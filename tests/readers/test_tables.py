"""Every kind of table and encoding gives the same three p-values."""

import codecs
import datetime
import io
import locale
import re
import sys
import zipfile
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import fbcompile as fb
from tests.paths import DATA
from tests.readers.reading import HOLM, P, pvalues, refusal, workbook

CSV = "hypothesis,p\nH1,0.012\nH2,0.00001\nGröße,0.3\n"
ROWS = [["hypothesis", "p"], ["H1", 0.012], ["H2", 1e-5], ["H3", 0.3]]
FRAME = pd.DataFrame(
    {"Test": ["H1", "H2", "Größe"], "Raw_P": [0.012, 1e-5, 0.3], "bon_p": [0.036, 3e-5, 0.9]}
)
TEXTS = {
    "tabs": CSV.replace(",", "\t"),
    "spaces": CSV.replace(",", " "),
    "semicolons": CSV.replace(",", ";"),
    "semicolons, decimal commas": CSV.replace(",", ";").replace(".", ","),
    "tabs, decimal commas": CSV.replace(",", "\t").replace(".", ","),
    "spaces, decimal commas": CSV.replace(",", " ").replace(".", ","),
    "quoted decimal commas": 'h,p\nH1,"0,012"\nH2,"1,0E-05"\nH3,"0,3"',
    "separator line": "sep=;\n" + CSV.replace(",", ";"),
    "Windows line ends": CSV.replace("\n", "\r\n"),
    "old Mac line ends": CSV.replace("\n", "\r"),
    "doubled line ends": CSV.replace("\n", "\r\r\n"),
    "end-of-file mark": CSV + "\x1a",
    "empty rows": "\n" + CSV.replace("\n", "\n,\n\n"),
    "stray spaces": CSV.replace(",", " ,  ").replace("\n", " \n "),
    "spaces that do not show": CSV.replace(",", "\xa0,\u200b"),
    "comma after each row": CSV.replace("\n", ",\n"),
    "upper case": CSV.replace("Größe", "h3").upper(),
    "decomposed accents": CSV.replace("ö", "o\u0308"),
    "title and footnotes": f"Table 14.2, final\nITT, n = 200\n\n{CSV}* p < 0.05, two-sided\n",
    "title in brackets": f"[1] Results\n{CSV}",
    "line break in a cell": 'h,note,p\nH1,"a\nb, ""c""",.012\nH2,,1e-5\nH3,,.3',
    "Markdown": "| h | p |\n|---|---|\n| H1 | .012 |\n| H2 | 1e-5 |\n| H3 | .3 |",
    "aligned labels": "Endpoint        p\nHigh dose       .012\nLow dose, 5 µg  1e-5\nH3   .3",
    "colons": "H1: 0.012\nH2: 1e-5\nH3: 0.3",
    "JSON by name": '{"H3": 0.3, "H1": 0.012, "H2": "1e-5"}',
    "JSON from jsonlite": '{"H1": [0.012], "H2": [1e-05], "H3": [0.3]}',
    "JSON pairs": '[["H1", 0.012], ["H2", 1e-5], ["H3", 0.3]]',
    "JSON under a key": '{"alpha": 0.05, "p": {"H1": 0.012, "H2": 1e-5, "H3": 0.3}}',
    "JSON records under a key": f'{{"results": {FRAME.to_json(orient="records")}}}',
    "JSON columns": '{"alpha": 0.05, "name": ["H1", "H2", "H3"], "p": [0.012, 1e-5, 0.3]}',
} | {
    f"JSON from pandas, {orient}": FRAME.to_json(orient=orient)
    for orient in ("records", "columns", "index", "split", "table")
}


@pytest.mark.parametrize("kind", TEXTS)
def test_text(write, kind):
    assert pvalues(write("p.txt", TEXTS[kind])) == P


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(write, encoding):
    assert pvalues(write("p.csv", CSV.encode(encoding))) == P


@pytest.mark.parametrize(
    ("page", "name"), [("cp1251", "Доза"), ("cp1253", "Δόση"), ("cp932", "用量")]
)
def test_the_computers_own_code_page(write, monkeypatch, page, name):
    monkeypatch.setattr(locale, "getencoding", lambda: page)
    design = fb.Design({"F": {"hypotheses": [name]}}, alpha=0.05)
    assert pvalues(write("p.csv", f"{name},0.25".encode(page)), design) == {name: Fraction(1, 4)}


def test_a_footnote_in_a_code_page_does_not_garble_the_utf8_above_it(write):
    assert pvalues(write("p.csv", CSV.encode() + "Étude".encode("cp1252"))) == P


def test_standard_input_and_our_own_json(cli, write):
    design = write("d.json", HOLM.to_dict())
    printed = cli("test", design, "-", "--json", stdin=CSV.encode("utf-16"))
    assert [row["p"] for row in printed.json["hypotheses"]] == [0.012, 1e-5, 0.3]
    assert pvalues(write("results.json", printed.out)) == P


@pytest.mark.parametrize("name", ["results.xlsx", "multtest.sas7bdat", "multtest.xpt"])
def test_files_from_other_programs(name):
    assert pvalues(DATA / "tables" / name) == P


@pytest.mark.parametrize("version", [5, 8])
def test_sas_transport(tmp_path, version):
    path = tmp_path / "p.xpt"
    pyreadstat.write_xport(FRAME, path, file_format_version=version)
    assert pvalues(path) == P
    path.write_bytes(path.read_bytes().replace("Größe".encode(), "Größe  ".encode("cp1252")))
    assert pvalues(path) == P
    pyreadstat.write_xport(FRAME.assign(Raw_P=[0.1, None, 0.2]), path, file_format_version=version)
    assert "observation 2: There is no p-value for H2." in refusal(pvalues, path)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    assert "pip install pyreadstat" in refusal(pvalues, DATA / "tables" / "multtest.sas7bdat")


def test_a_workbook_gives_its_stored_values_wherever_the_table_stands(write):
    def change(book):
        book["Results"]["C5"].number_format = "0.0"
        book["Results"].merge_cells("B1:C1")
        book["Old"].sheet_state = "hidden"

    rows = [[None, "Table 1"], [], *([None, *row] for row in ROWS), [None, "* significant"]]
    old = [[name, 0.9] for name in P]
    path = write("misnamed.csv", workbook(change, Notes=[["H1 is HbA1c"]], Old=old, Results=rows))
    assert pvalues(path) == P
    assert set(pvalues(path, sheet="old").values()) == {Fraction(9, 10)}


def test_two_sheets_need_a_choice(write):
    path = write("p.xlsx", workbook(ITT=ROWS, PP=[[name, 0.5] for name in P]))
    assert "'ITT' and 'PP' could each be meant.\n  Fix: Choose with --sheet" in refusal(
        pvalues, path
    )
    assert pvalues(path, sheet="ITT") == P
    assert "Did you mean 'ITT'?" in refusal(pvalues, path, sheet="IT")
    assert "not a workbook" in refusal(pvalues, write("p.csv", CSV), sheet="ITT")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("=0.6/2", "so that the formula has a value"),
        ("#DIV/0!", "'#DIV/0!', is not a number"),
        (datetime.date(2024, 3, 1), "into a date"),
        (True, "'True', is not a number"),
    ],
)
def test_an_odd_cell_is_never_taken_for_a_missing_one(write, cell, cause):
    path = write("p.xlsx", workbook(Sheet=[*ROWS[:3], ["H3", cell]]))
    message = refusal(pvalues, path, missing_not_rejected=True)
    assert "sheet 'Sheet', line 4: The p-value of H3" in message
    assert cause in message


def test_the_zero_that_a_library_stores_for_a_formula_is_not_its_value(tmp_path):
    saved = io.BytesIO(workbook(Sheet=[*ROWS[:3], ["H3", "=0.6/2"]]))
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(tmp_path / "p.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>0</v>", old.read(name)))
    assert "so that the formula has a value" in refusal(pvalues, tmp_path / "p.xlsx")


@pytest.mark.parametrize(
    "source",
    [
        {"H1": 0.012, "H2": 1e-5, "H3": 0.3},
        {"H1": Decimal("0.012"), "H2": Fraction(1, 100_000), "H3": np.float64(0.3)},
        FRAME,
        FRAME.set_index("Test"),
        FRAME.iloc[::-1],
        FRAME.convert_dtypes(),
        FRAME.astype({"Raw_P": "float32"}),
        FRAME.set_index("Test")["Raw_P"],
        FRAME.set_index("Test").T,
        pd.DataFrame([{"H1": 0.012, "H2": 1e-5, "H3": 0.3}]),
    ],
)
def test_python_objects(source):
    assert pvalues(source) == P


@pytest.mark.parametrize("missing", [None, float("nan"), pd.NA])
def test_pythons_missing_values(missing):
    assert "no p-value for H3" in refusal(pvalues, P | {"H3": missing})


@pytest.mark.parametrize("source", [[0.012, 1e-5, 0.3], np.array([0.1, 0.2, 0.3]), 0.3, None])
def test_values_are_never_matched_by_position(source):
    assert "have no names" in refusal(pvalues, source)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "The file is empty"),
        (codecs.BOM_UTF8 + b" \n", "The table is empty"),
        (b"%PDF-1.7", "a PDF document"),
        (b"{\\rtf1 H1}", "an RTF document"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "is not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx or CSV"),
        (b"PK\x03\x04 cut short", "cannot be read as an Excel workbook"),
        (b'h,p\nH1,"0.012\nH2,0.1\n', "line 2: A cell that starts on this line does not end"),
        (b'{"H1": 0.012,\n "H2": 0.1,}', "line 2: This is not JSON"),
        (b'{"H1": 0.012, "H1": 0.1}', "'H1' is listed twice"),
    ],
)
def test_what_is_not_a_table(write, content, cause):
    assert cause in refusal(pvalues, write("p.csv", content))


def test_a_file_that_is_not_there(write, tmp_path):
    write("p.csv.txt", CSV)
    assert "no such file.\n  Fix: Did you mean 'p.csv.txt'?" in refusal(pvalues, tmp_path / "p.csv")
    assert "This is a folder" in refusal(pvalues, tmp_path)
