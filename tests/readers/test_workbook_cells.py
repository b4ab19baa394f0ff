"""A cell that is not what it seems is never read as 0, or as missing."""

import io
import re
import zipfile
from fractions import Fraction

import pytest
from openpyxl.worksheet.formula import ArrayFormula

import fbcompile as fb
from tests.readers.reading import P, numbers, pvalues, refusal, workbook

GRAPH = [["", "weight", "H1", "H2"], ["H1", 0.5, 0, 1], ["H2", 0.5, 1, 0]]
ROWS = [["hypothesis", "n", "p"], ["H1", 1, 0.012], ["H2", 1, 1e-5], ["H3", 1, 0.3]]


def rewritten(rows, pattern, replacement):
    """With the XML of a cell as another program writes it, in a book that Excel has opened."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(A=rows))) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            content = old.read(name).decode().replace('fullCalcOnLoad="1"', "")
            new.writestr(name, re.sub(pattern, replacement, content))
    return file.getvalue()


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ('<c r="C3"><f t="array" ref="C3">2/2</f><v></v></c>', "never calculated"),
        ('<c r="C3" cm="1"><f t="array" ref="C3" ca="1">2/2</f></c>', "never calculated"),
        ('<c r="C3"><f t="shared" si="0"/><v/></c>', "never calculated"),
        ('<c t="n" r="C3" s="0">\n <f>2/2</f>\n <v> </v>\n</c>', "never calculated"),
        ('<c r="C3" t="str"><f>2/2</f></c>', "never calculated"),
        ('<c r="C3" t="e"><f>1/0</f><v>#DIV/0!</v></c>', "not a number"),
        ("<c t='e' r='C3'><v>#VALUE!</v></c>", "not a number"),
        ('<c r="C3" t="d"><v>2024-01-02T00:00:00</v></c>', "date"),
        ('<c r="C3" t="inlineStr"><is><t>02-Jan</t></is></c>', "date"),
    ],
)
def test_a_cell_with_no_number_of_its_own(write, cell, cause):
    graph, p = (rewritten(rows, '<c r="C3".*?</c>', cell) for rows in (GRAPH, ROWS))
    assert cause in refusal(fb.read_graph, write("g.xlsx", graph))
    assert cause in refusal(pvalues, write("p.xlsx", p), missing_not_rejected=True)


def test_a_calculated_formula_gives_its_value(write):
    cell = '<c r="C4"><f t="array" ref="C4">0.6/2</f><v>0.3</v></c>'
    assert pvalues(write("p.xlsx", rewritten(ROWS, '<c r="C4".*?</c>', cell))) == P


def test_the_cells_that_an_array_formula_would_fill(write):
    def change(book):
        book["A"]["B4"], book["A"]["C4"] = ArrayFormula("B4:C4", "={1,0.3}"), None

    path = write("p.xlsx", workbook(change, A=ROWS))
    assert "never calculated" in refusal(pvalues, path, missing_not_rejected=True)


@pytest.mark.parametrize("cells", ["B2:B3", "C2:C3", "D2:D3", "C3:D3", "B3:C3"])
def test_merged_cells(write, cells):
    def change(book):
        book["A"].merge_cells(cells)

    assert "is merged into" in refusal(fb.read_graph, write("g.xlsx", workbook(change, A=GRAPH)))
    if "C" in cells[3:]:
        path = write("p.xlsx", workbook(change, A=ROWS))
        assert "of H2 is merged into" in refusal(pvalues, path, missing_not_rejected=True)


@pytest.mark.parametrize("style", ["d-mmm", "h:mm:ss", "[h]:mm", "0%", '"<"0.000'])
def test_a_format_that_is_left_over_does_not_change_a_fraction(write, style):
    def change(book):
        for row in book["A"]:
            for cell in row:
                cell.number_format = style

    graph = fb.read_graph(write("g.xlsx", workbook(change, A=GRAPH)))
    assert numbers(graph) == [["1", "1/2 1/2", "0 1", "1 0"]]
    assert pvalues(write("p.xlsx", workbook(change, A=ROWS)))["H2"] == Fraction(1, 100_000)
