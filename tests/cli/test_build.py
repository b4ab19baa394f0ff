import json
import random
import re
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest

from fbcompile import pipeline
from fbcompile.common import limits
from tests.generate import family, with_planted_error
from tests.paths import EXAMPLES

PVALUES = EXAMPLES / "diabetes-pvalues.csv"
ALWAYS = {"graph.json", "base.R", "report.docx", "report.html", "report.md", "explore.html"} | {
    f"figure.{ending}" for ending in ("svg", "pdf", "png", "dot")
}
EXPORTS = {"graph.csv", "weights.csv", "graphicalmcp.R", "gmcp.R", "gmcplite.R"}


def read(path):
    return path.read_text(encoding="utf-8")


def names_in(folder):
    return {path.name for path in folder.iterdir()}


def test_the_diabetes_trial_end_to_end(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli("build", EXAMPLES / "diabetes-1.yaml", "--pvalues", PVALUES)
    assert outcome.code == 0
    assert "proved to decide alike" in outcome.out
    assert "Rejected at alpha = 0.05: H11, H12, H13, H21, H31 and H32." in outcome.out
    assert names_in(Path("diabetes-1-build")) == ALWAYS | EXPORTS | {"results.json"}
    assert cli("verify", EXAMPLES / "diabetes-1.yaml", "diabetes-1-build/graph.json").code == 0
    assert cli("verify", EXAMPLES / "diabetes-1.yaml", "diabetes-1-build/graph.csv").code == 0


def test_exports_that_are_not_exact_are_listed_and_old_ones_pointed_out(cli, write, tmp_path):
    write("gmcp.R", "# from an earlier design")
    outcome = cli("build", EXAMPLES / "diabetes-2.yaml", "-o", tmp_path, "--json")
    assert (outcome.code, outcome.json["exact"]) == (0, True)
    assert {Path(name).name for name in outcome.json["files"]} == ALWAYS
    assert outcome.json["skipped"].keys() == EXPORTS
    assert all("Hochberg" in reason for reason in outcome.json["skipped"].values())
    assert "still holds gmcp.R" in outcome.err


def test_with_no_exact_graph_it_goes_on_with_the_nearest(cli, write, tmp_path):
    gate = family("H1 H2", "bonferroni", gate="serial", to={"F2": 1})
    design = write("d.json", {"alpha": 0.05, "families": {"F1": gate, "F2": family("H3")}})
    outcome = cli("build", design, "-o", tmp_path / "out")
    assert outcome.code == 0
    assert "There is no exact graph" in outcome.out
    assert names_in(tmp_path / "out") == ALWAYS
    assert json.loads((tmp_path / "out/graph.json").read_text())["exact"] is False
    assert "inexact" in read(tmp_path / "out/figure.svg").lower()


def test_one_reason_is_given_once(cli, tmp_path):
    outcome = cli("build", EXAMPLES / "diabetes-2.yaml", "-o", tmp_path)
    assert outcome.out.count("uses truncated Hochberg") == 1


def test_a_graph_is_built_as_a_design_is(cli, tmp_path):
    outcome = cli("build", EXAMPLES / "select-psa-2.yaml", "-o", tmp_path, "--json")
    assert (outcome.code, outcome.json["skipped"]) == (0, {})
    assert names_in(tmp_path) >= ALWAYS | EXPORTS
    assert cli("verify", EXAMPLES / "select-psa-2.yaml", tmp_path / "graph.json").code == 0


def test_what_another_build_left_is_pointed_out(cli, write, tmp_path):
    old = [write(name, "old") for name in ("boundaries.csv", "forest.png", "results.json")]
    write("notes.txt", "the user's own")
    design = write("d.json", {"alpha": 0.05, "families": {"F": family("H1")}})
    outcome = cli("build", design, "-o", tmp_path, "--json")
    assert "still holds boundaries.csv, forest.png and results.json" in outcome.err
    assert outcome.json["stale"] == list(map(str, old))
    assert all(read(path) == "old" for path in old)


def test_boundaries_have_one_byte_order_mark(cli, write, tmp_path):
    spec = {"alpha": 0.025, "families": {"F": family("Δ")}, "looks": ["A", "B"]}
    assert cli("build", write("d.json", spec), "-o", tmp_path).code == 0
    assert read(tmp_path / "boundaries.csv").startswith("\ufeffhypothesis,")


def test_a_design_too_large_for_its_graph_gets_the_rest(cli, write, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "COMPONENTS", 1)
    gate = family("H1 H2 H4", "holm", gamma=0.5, to={"F2": 1})
    design = write("d.json", {"alpha": 0.05, "families": {"F1": gate, "F2": family("H3")}})
    outcome = cli("build", design, "-o", tmp_path / "out", "--json")
    assert (outcome.code, outcome.json["exact"], outcome.json["proof"]) == (0, None, None)
    assert names_in(tmp_path / "out") == ALWAYS - {"graph.json"}
    assert "the limit is 1" in outcome.json["skipped"]["graph.json"]
    text = read(tmp_path / "out/report.md")
    assert "The graph is left out" in text
    assert "quivalent" not in text


def test_the_first_command_prints_the_proof_the_decisions_and_the_files(cli, tmp_path):
    pvalues = EXAMPLES / "keynote-189-made-up.csv"
    outcome = cli("build", EXAMPLES / "keynote-189.yaml", "--pvalues", pvalues, "-o", tmp_path)
    assert len([line for line in outcome.out.splitlines() if line]) <= 16
    for expected in ("proved to decide alike", "rejected at IA2", "SEQUENTIAL", str(tmp_path)):
        assert expected in outcome.out
    assert "ORR,0.025,IA1," in read(tmp_path / "boundaries.csv")


def test_hidden_characters_are_spelled_out_in_every_file(cli, write, tmp_path):
    spec = {
        "name": "a\u202eb\x01",
        "alpha": 0.05,
        "families": {"F": {"hypotheses": ["H\u202e\x02"]}},
    }
    pvalues = write("p.json", {"H\u202e\x02": 0.01})
    assert cli("build", write("d.json", spec), "--pvalues", pvalues, "-o", tmp_path / "o").code == 0
    ElementTree.parse(tmp_path / "o/figure.svg")
    texts = {
        name: read(tmp_path / "o" / name)
        for name in ("figure.svg", "figure.dot", "report.html", "report.md", "base.R")
    }
    texts["word"] = ZipFile(tmp_path / "o/report.docx").read("word/document.xml").decode()
    assert [name for name, text in texts.items() if set(text) & set("\u202e\x01\x02")] == []


def test_an_error_in_the_lowering_stops_the_build(cli, tmp_path, monkeypatch):
    lower = pipeline.lower

    def faulty(design, nearest):
        return with_planted_error(random.Random(1), lower(design))

    monkeypatch.setattr(pipeline, "lower", faulty)
    outcome = cli("build", EXAMPLES / "case-1.yaml", "-o", tmp_path)
    assert (outcome.code, names_in(tmp_path)) == (1, set())
    assert "failed its proof" in outcome.err


def test_a_proof_that_did_not_finish_is_not_called_one(cli, tmp_path):
    outcome = cli("build", EXAMPLES / "parallel-retest.yaml", "-o", tmp_path, "--budget", "1e-9")
    assert outcome.code == 3
    assert "Undecided" in read(tmp_path / "report.md")


@pytest.mark.parametrize(("command", "report"), [("build", "out/report.md"), ("report", "out.md")])
def test_p_values_are_read_as_test_reads_them(cli, write, tmp_path, command, report):
    table = write("p.csv", "name,ITT,PP\nH1,0.9,0.001\nH2,0.9,NA\nH3,0.9,0.001\n")
    output = tmp_path / report.split("/")[0]
    call = [command, EXAMPLES / "case-2.yaml", "-o", output, "--p-column", "PP"]
    assert "Add --pvalues" in cli(*call).err
    assert cli(*call, "--pvalues", table, "--missing-not-rejected").code == 0
    rows = re.findall(r"^\| (H\d) .*\| (rejected|not \w+) \|", read(tmp_path / report), re.M)
    assert rows == [("H1", "rejected"), ("H2", "not rejected"), ("H3", "not tested")]


def test_an_input_is_never_overwritten(cli, write, tmp_path):
    text = "hypothesis,p\nH1,0.1\nH2,0.1\nH3,0.1\n"
    pvalues = write("graph.csv", text)
    assert cli("build", EXAMPLES / "case-2.yaml", "-o", tmp_path, "--pvalues", pvalues).code == 2
    assert (names_in(tmp_path), pvalues.read_text()) == ({"graph.csv"}, text)
