import csv
import io
import random
from fractions import Fraction

import pytest

from fbcompile import lower
from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.exports.api import export
from fbcompile.readers.strategy import read_graph
from tests.exports.bretz import intersection_weights
from tests.exports.designs import AWKWARD_NAMES, chain, family
from tests.generate import BONFERRONI_BASED, random_design


def table(design, target):
    return list(
        csv.reader(io.StringIO(export(design, target).text.removeprefix("\ufeff"), newline=""))
    )


def test_the_matrix():
    assert table(chain(family("holm", 2), family("bonferroni", 1)), "csv") == [
        ["hypothesis", "weight", "H11", "H12", "H21"],
        ["H11", "0.5", "0", "1", "0"],
        ["H12", "0.5", "0.99999999", "0", "1e-08"],
        ["H21", "0", "0", "0", "0"],
    ]


def test_no_name_is_a_formula():
    design = Design({"F": {"hypotheses": [*AWKWARD_NAMES, "'=x"], "procedure": "holm"}}, "0.05")
    header, *rows = table(design, "csv")
    shielded = {"=1+1": "'=1+1", "-20%": "'-20%", "@risk": "'@risk", "'=x": "''=x"}
    assert header[2:] == [row[0] for row in rows] == [shielded.get(h, h) for h in design.hypotheses]
    assert all(cell.startswith(("in_", "w_")) for cell in table(design, "weights")[0])


@pytest.mark.parametrize("target", ["csv", "weights"])
def test_greek_is_marked_as_utf8_for_excel(target):
    greek = Design({"F": {"hypotheses": ["Δ"]}}, "0.05")
    assert export(greek, target).text.encode().startswith(b"\xef\xbb\xbf")


def test_the_weights_of_truncated_holm():
    header, *rows = table(
        chain(family("holm", 3, gamma="1/2"), family("all-or-none", 2)), "weights"
    )
    assert header[3:5] == ["in_max(H21, H22)", "w_H11"]
    assert ["".join(row[:4]) for row in rows] == [f"{k:04b}" for k in range(15, 0, -1)]
    weights = {"".join(row[:4]): list(map(float, row[4:])) for row in rows}
    assert weights["0111"] == [0, 5 / 12, 5 / 12, 1 / 6]
    assert weights["0011"] == [0, 0, 2 / 3, 1 / 3]
    assert weights["0001"] == [0, 0, 0, 1]


def test_the_weights_are_the_limit_of_the_update_rule():
    rng = random.Random(3)
    for _ in range(25):
        design = random_design(rng, procedures=BONFERRONI_BASED, families=3, serial=0, retest=0.3)
        expected = intersection_weights(lower(design), Fraction(1, 10**30), Fraction)
        header, *rows = table(design, "weights")
        size = len(header) // 2
        assert len(rows) == len(expected)
        for row in rows:
            members = tuple(k for k in range(size) if row[k] == "1")
            assert list(map(float, row[size:])) == pytest.approx(expected[members], abs=1e-15)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (chain(family("holm", 17)), "limit is 16 nodes"),
        (chain(*[family("holm", 3, gamma="1/2")] * 5), "32 entangled components"),
    ],
)
def test_the_table_of_weights_has_a_limit(design, message):
    with pytest.raises(InputError, match=message):
        export(design, "weights")


def test_no_name_becomes_a_number_or_a_date(write):
    changed = ["1.10", "010", "1e5", "1/2", "1-2", "50%", "SEPT2", "1-Mar", "TRUE", "'1.10"]
    kept = ["1", "12", "E1", "1a", "H1.10", "10 mg", "Marker H1", "May"]
    design = Design({"F": {"hypotheses": changed + kept, "procedure": "holm"}}, "0.05")
    assert table(design, "csv")[0][2:] == [f"'{name}" for name in changed] + kept
    assert read_graph(write("g.csv", export(design, "csv").text)).hypotheses == design.hypotheses


@pytest.mark.parametrize("target", ["csv", "weights", "json", "r", "gmcp"])
def test_no_name_can_reverse_or_hide_text(target):
    design = Design({"F": {"hypotheses": {"A\u202eB\x1b": "C\u202e"}}}, "0.05", name="D\u202e")
    text = export(design, target).text
    assert "202e" in text and not {"\u202e", "\x1b"} & set(text)
