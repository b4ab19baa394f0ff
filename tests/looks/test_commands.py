import csv
import io
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import fbcompile
from tests.looks.plans import single
from tests.paths import EXAMPLES, ROOT

TRIAL = EXAMPLES / "keynote-189.yaml"
MADE_UP = EXAMPLES / "keynote-189-made-up.csv"


def test_json_has_a_row_for_each_level_and_look(cli):
    rows = cli("boundaries", TRIAL, "--json").json["boundaries"]
    assert [(row["hypothesis"], row["level"], row["look"]) for row in rows] == [
        *(("PFS", level, look) for level in (0.0095, 0.025) for look in ("IA1", "IA2")),
        *(("OS", level, look) for level in (0.0155, 0.025) for look in ("IA1", "IA2", "Final")),
        ("ORR", 0.025, "IA1"),
    ]
    assert [row["z"] for row in rows[:2]] == pytest.approx([2.6946, 2.3895], abs=0.002)  # Printed.
    assert rows[1]["cumulative_alpha"] == 0.0095


def test_a_graph_has_the_boundaries_of_its_design(cli, tmp_path):
    cli("lower", TRIAL, "-o", tmp_path / "graph.json")
    assert cli("boundaries", tmp_path / "graph.json").out == cli("boundaries", TRIAL).out


def test_observed_information_needs_no_p_values(cli, write):
    table = write("events.csv", "hypothesis,look,information\nOS,IA1,208\n")
    rows = cli("boundaries", TRIAL, "--pvalues", table, "--level", 0.025, "--json").json
    survival = [row for row in rows["boundaries"] if row["hypothesis"] == "OS"]
    assert [(row["information"], row["observed"]) for row in survival[:2]] == [
        (208, True),
        (332, False),
    ]
    assert survival[0]["z"] == pytest.approx(2.96258804273)  # gsDesign, at half the information.


def test_files_keep_names_as_text_and_an_infinite_z_empty(cli, write, tmp_path):
    own = {"information": {"@1": 1, "<b>": 2}, "spending": "cumulative", "parameter": [0, 1]}
    spec = {"alpha": 0.025, "families": {"F": {"hypotheses": ["=$A$"]}}, "looks": ["@1", "<b>"]}
    design = write("design.json", spec | {"interim": {"F": own}})
    table, plot = tmp_path / "b.csv", tmp_path / "b.svg"
    printed = cli("boundaries", design, "--csv", "-o", table, "--plot", plot).out
    assert printed == table.read_text(encoding="utf-8")
    first = next(csv.DictReader(io.StringIO(printed)))
    assert (first["hypothesis"], first["look"], first["z"]) == ("'=$A$", "'@1", "")
    assert {"=$A$", "<b>", "level 0.025"} <= set(ElementTree.parse(plot).getroot().itertext())
    assert cli("boundaries", design, "--json").json["boundaries"][0]["z"] is None


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((EXAMPLES / "case-1.yaml", "--target", "0.9"), "needs an assumed effect"),
        ((TRIAL, "--level", "0.05"), "up to alpha"),
        ((TRIAL, "--level", "half"), "A level"),
        ((TRIAL, "--csv", "--json"), "cannot share"),
        ((TRIAL, "-o", "b.xlsx"), ".csv or .json"),
        ((TRIAL, "-o", "b.csv", "--plot", "b.gif"), ".png, .svg or .pdf"),
        ((TRIAL, "--sheet", "S"), "--pvalues"),
    ],
)
def test_a_bad_call_is_refused_and_writes_nothing(cli, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    outcome = cli("boundaries", *arguments)
    assert outcome.code == 2 and words in outcome.err and not list(tmp_path.iterdir())


def test_the_function_takes_levels_and_prints_itself():
    found = fbcompile.boundaries(single((1, 2)), levels=0.025)
    assert "2.9626" in str(found) and [row.look for row in found.rows] == ["L1", "L2"]
    with pytest.raises(fbcompile.InputError, match="no p-values"):
        fbcompile.boundaries(single((1, 2)), sheet="S")


def test_test_gives_the_look_of_each_rejection(cli):
    data = cli("test", TRIAL, MADE_UP, "--json").json
    assert [(row["look"], row["p_look"]) for row in data["hypotheses"]] == [
        ("IA1", "IA1"),
        ("IA2", "IA2"),
        ("IA2", "IA1"),
    ]
    assert data["hypotheses"][2]["sequential_p"] == 0.0007 and data["next"] == []
    assert [test["hypothesis"] for test in data["looks"][1]["tests"]] == ["OS", "ORR"]


def test_the_report_has_the_plan_the_boundaries_and_each_look(cli, tmp_path):
    path = tmp_path / "report.md"
    assert cli("report", TRIAL, "--pvalues", MADE_UP, "-o", path).code == 0
    text = path.read_text(encoding="utf-8").replace("\\", "")
    for words in (
        "Lan–DeMets O'Brien–Fleming spending",
        "381 (81.4%, observed)",
        "once PFS and OS are rejected",
        "The tests at each look",
        "0.0007 (from IA1)",
        "Lan KKG",
    ):
        assert words in text


def test_a_report_says_why_it_lists_no_boundaries(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("fbcompile.looks.levels.MOST_STEPS", 1)
    assert cli("report", TRIAL, "-o", tmp_path / "report.md").code == 0
    assert "too many states" in (tmp_path / "report.md").read_text(encoding="utf-8")


def test_neither_a_plain_test_nor_checking_a_plan_imports_scipy():
    script = (
        "import sys, fbcompile as f; f.check('examples/keynote-189.yaml');"
        "f.run(f.read_design('examples/diabetes-1.yaml'), 'examples/diabetes-pvalues.csv');"
        "sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
