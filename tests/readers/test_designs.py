"""Designs typed in Notepad or pasted from Word."""

from fractions import Fraction

import pytest

import fbcompile as fb
from tests.readers.reading import refusal

TEXT = """\
name: Étude de Größe
alpha: 0.025
parameters: {g: 0.25}
families:
  F1:
    label: "Week 12: it's HbA1c"
    hypotheses: {H1: "High dose, 5 µg", H2: 'Low'}
    procedure: holm
    gamma: 1 - g
    to: {F2: 0.5, F3: 0.5}
  F2:
    hypotheses:
      - H3
      - H4
    procedure: fixed-sequence
  F3: {hypotheses: [H5]}
"""
EXPECTED = fb.Design(
    {
        "F1": {
            "label": "Week 12: it's HbA1c",
            "hypotheses": {"H1": "High dose, 5 µg", "H2": "Low"},
            "procedure": "holm",
            "gamma": Fraction(3, 4),
            "to": {"F2": Fraction(1, 2), "F3": Fraction(1, 2)},
        },
        "F2": {"hypotheses": ["H3", "H4"], "procedure": "fixed-sequence"},
        "F3": {"hypotheses": ["H5"]},
    },
    alpha=Fraction(1, 40),
    name="Étude de Größe",
)
TYPED = {
    **{name: TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "a stray byte in UTF-8": TEXT.encode().replace("µ".encode(), "µ".encode("cp1252")),
    "Windows line ends": TEXT.replace("\n", "\r\n"),
    "tabs": TEXT.replace("  ", "\t"),
    "tabs among spaces": TEXT.replace("    procedure: holm", "\tprocedure:\tholm"),
    "no-break spaces": TEXT.replace("  ", "\xa0 ").replace(": 0", ":\xa00"),
    "curly quotes": TEXT.replace(' "', " “").replace('"', "”").replace("'Low'", "‘Low’"),
    "German quotes": TEXT.replace(' "', " „").replace('"', "“"),
    "minus sign": TEXT.replace("1 - g", "1 − g"),
    "dashes": TEXT.replace("-", "–"),
    "bullets": TEXT.replace("- H", "•\tH"),
    "decimal commas": TEXT.replace("0.", "0,"),
    "raised points": TEXT.replace("0.025", "2·5%").replace("0.", "0·"),
    "percentages": TEXT.replace("0.5", "50 %"),
    "fraction signs": TEXT.replace("0.5", "½"),
    "document marks and comments": f"# Protocol 7\n---\n{TEXT}...\n",
    "anchors": TEXT.replace("F2: 0.5, F3: 0.5", "F2: &half 0.5, F3: *half"),
}


@pytest.mark.parametrize("name", ["design.yaml", "design.yaml.txt"])
@pytest.mark.parametrize("kind", TYPED)
def test_every_way_of_typing_gives_the_same_design(write, kind, name):
    assert fb.read_design(write(name, TYPED[kind])) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0.025", "5", "Did you mean 5%? Then write 5% or 0.05."),
        ("F2: 0.5", "F2: 0, 5", "line 10: '5' stands alone after a comma"),
        ("F2: 0.5", "F2:0.5", "Put a space after the colon"),
        ("F3: 0.5", "F2: 0.5", "has 'F2' twice"),
        ("gamma: 1 - g", "weights: [0,6, 0,4]", "with decimal points"),
        ("gamma: 1 - g", "weights: [0.333, 0.666]", "if 0.333 stands for 1/3, write 1/3"),
        ('"High dose, 5 µg"', "High dose, 5 µg", "Put text that holds a comma in quotes"),
        ('"Week 12: it\'s HbA1c"', "Week 12: HbA1c", "Put text that holds a colon in quotes"),
        ("[H5]", "[H5", "line 16: This cannot be read as YAML"),
        ("[H5]", "!!python/name:os.system H5", "is not read"),
        ("[H5]}", "[H5]}\n---\nalpha: 0.05", "A second document starts here"),
        ("alpha", "Alpha", "Did you mean 'alpha'?"),
    ],
)
def test_slips_are_named(write, old, new, cause):
    assert cause in refusal(fb.read_design, write("d.yaml", TEXT.replace(old, new)))


def test_three_shares_of_0_333_get_a_hint(cli, write):
    families = "".join(f"  F{k}: {{hypotheses: [H{k}], share: 0.333}}\n" for k in (1, 2, 3))
    outcome = cli("check", write("d.yaml", f"alpha: 0.05\nfamilies:\n{families}"))
    assert outcome.code == 0
    assert "write 1/3" in outcome.out + outcome.err


def test_a_tab_whose_width_matters_is_refused(write):
    text = "families:\n    F1:\n        hypotheses: [H1]\n\talpha: 0.05\n"
    message = refusal(fb.read_design, write("d.yaml", text))
    assert "line 4: Tabs and spaces both indent this file" in message


def test_names_stay_as_typed(write):
    text = "alpha: 0.05\nfamilies:\n  NO: {hypotheses: [NO, 1.10, 010, 1e3], procedure: holm}"
    assert fb.read_design(write("d.yaml", text)).hypotheses == ("NO", "1.10", "010", "1e3")


def test_a_word_document_is_named(tmp_path):
    import docx

    docx.Document().save(tmp_path / "design.docx")
    assert "a Word document" in refusal(fb.read_design, tmp_path / "design.docx")


def test_only_a_bare_key_merges(write):
    text = "alpha: 0.05\nfamilies:\n  F: {<<: {procedure: holm}, hypotheses: {'<<': a, H2: b}}"
    design = fb.read_design(write("d.yaml", text))
    assert fb.run(design, {"<<": "0.01", "H2": "0.04"}).adjusted_p == {
        "<<": Fraction(2, 100),
        "H2": Fraction(4, 100),
    }
