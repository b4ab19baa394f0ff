"""The command's tables, JSON, CSV and errors."""

import codecs
import csv
import io
import json
import os
import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import fbcompile as fb
from fbcompile.simulation import engine
from fbcompile.simulation.draws.statistics import Statistics
from tests.paths import EXAMPLES, ROOT

DESIGN, IMPROVED = EXAMPLES / "simulation.yaml", EXAMPLES / "simulation-improved.json"
OPTIONS = ("--effect=H11=2.2", "--power=H21=80%", "--success=H11 and (H21 or H22)")
FIGURES = {
    "fwer", "average_power", "disjunctive_power", "conjunctive_power", "any_rejected",
    "all_rejected", "success", "power", "any_in_family", "all_in_family",
}  # fmt: skip
SETTINGS = {
    "strategy", "scenario", "alpha", "sides", "effects", "true_nulls", "correlation", "exact",
    "assumed", "notes", "replicates", "seed", "version",
}  # fmt: skip


def records(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_json_has_the_documented_keys_and_the_figures_of_the_function(simulate):
    outcome = simulate(DESIGN, *OPTIONS, "--json")
    data = outcome.json
    assert (outcome.code, outcome.err) == (0, "")
    assert set(data) == FIGURES | SETTINGS | {"standard_errors"}
    assert set(data["standard_errors"]) == FIGURES
    options = {"power": {"H21": 0.8}, "success": "H11 and (H21 or H22)", "replicates": 20_000}
    result = fb.simulate(fb.read_design(DESIGN), {"H11": 2.2}, seed=1, **options)
    for key in FIGURES | {"effects", "seed", "replicates"}:
        assert data[key] == getattr(result, key)
    assert data["standard_errors"]["power"]["H21"] == result.power["H21"].se


def test_the_table_shows_the_figures_of_the_json(simulate):
    data = simulate(DESIGN, *OPTIONS, "--json").json
    text = simulate(DESIGN, *OPTIONS).out
    assert text.startswith("20,000 trials, seed 1, one-sided tests at alpha = 0.05.")
    rows = dict(re.findall(r"^(\S.*?)   +(\d.*)$", text, re.M))
    for title, *path in [
        ("FWER", "fwer"),
        ("Average power", "average_power"),
        ("Disjunctive power", "disjunctive_power"),
        ("Conjunctive power", "conjunctive_power"),
        ("Any rejected", "any_rejected"),
        ("All rejected", "all_rejected"),
        ("Success: H11 and (H21 or H22)", "success", "H11 and (H21 or H22)"),
        ("Power of H21", "power", "H21"),
        ("Error rate of H12", "power", "H12"),
        ("Any in F2", "any_in_family", "F2"),
        ("All in F1", "all_in_family", "F1"),
    ]:
        value, error = data, data["standard_errors"]
        for key in path:
            value, error = value[key], error[key]
        assert rows[title] == f"{value:.4f} ({error:.4f})"


def test_csv_has_a_row_for_each_figure_of_the_json(simulate):
    arguments = DESIGN, IMPROVED, *OPTIONS
    runs = {run["strategy"]: run for run in simulate(*arguments, "--json").json["results"]}
    rows = records(simulate(*arguments, "--csv").out)
    assert len(rows) == 2 * (6 + 1 + 4 + 4)
    for row in rows:
        run = runs[row["strategy"]]
        sources = {"estimate": run, "standard_error": run["standard_errors"]}
        if gap := run.get("difference"):
            sources |= {"difference": gap, "difference_standard_error": gap["standard_errors"]}
        for column, source in sources.items():
            value = source[row["figure"]]
            assert float(row[column]) == (value[row["of"]] if row["of"] else value)
        assert (row["baseline"], row["seed"]) == (run.get("baseline", ""), "1")


def test_saved_files_hold_what_would_be_printed(simulate):
    assert "FWER" in simulate(DESIGN, "-o", "out/r.json").out
    assert json.loads(Path("out/r.json").read_bytes()) == simulate(DESIGN, "--json").json
    printed = simulate(DESIGN, "--csv", "-o", "r.CSV").out
    assert Path("r.CSV").read_text(encoding="utf-8") == printed


@pytest.mark.parametrize("options", [[], ["--sweep=gamma=0:1:0.5"]])
def test_tables_are_split_to_fit_the_terminal(simulate, monkeypatch, options):
    files = [EXAMPLES / f"simulation{end}" for end in (".yaml", "-retest.yaml", "-graph.json")]
    scenarios = ["--scenarios", EXAMPLES / "simulation-scenarios.yaml", "--success=H11 and H21"]
    narrow = simulate(*files, IMPROVED, *scenarios, *options).out
    monkeypatch.setenv("COLUMNS", "400")
    wide = simulate(*files, IMPROVED, *scenarios, *options).out
    assert max(map(len, narrow.splitlines())) <= 80 < max(map(len, wide.splitlines()))
    cell = re.compile(r"\S+ \(0\.\d+\)")
    assert sorted(cell.findall(narrow)) == sorted(cell.findall(wide))


def test_names_stay_text(simulate, write):
    names = ["=1+1", "@A", "-B", '[bold]C, "D"[/]', "E\x1b[2J", "Größe", "{0}"]
    family = {"hypotheses": names[:4] + names[5:], "procedure": "holm"}
    design = write("+d.json", {"alpha": 0.05, "families": {"=F": family}})
    scenarios = write("s.json", {"scenarios": {names[4]: {"effects": {"=1+1": 2}}, "=S\nT": {}}})
    outcome = simulate(design, "--scenarios", scenarios, "-o", "r.csv")
    assert all(name in outcome.out for name in family["hypotheses"])
    assert "\x1b" not in outcome.out
    saved = Path("r.csv").read_text(encoding="utf-8")
    assert saved.startswith("\ufeff")
    rows = records(saved[1:])
    assert {row["of"] for row in rows} == {"", "'=1+1", "'@A", "'-B", "'=F", names[3], *names[5:]}
    assert (rows[-1]["strategy"], rows[-1]["scenario"]) == ("'+d", "'=S T")
    runs = simulate(design, "--scenarios", scenarios, "--json").json["results"]
    assert list(runs[0]["power"]) == family["hypotheses"]


def test_an_inexact_graph_is_marked_in_every_format(simulate, cli, write):
    first = {"hypotheses": ["A", "B"], "procedure": "bonferroni", "gate": "serial", "to": {"G": 1}}
    design = write("d.json", {"alpha": 0.05, "families": {"F": first, "G": {"hypotheses": ["C"]}}})
    graph = write("g.json", cli("lower", design, "--nearest", "--json").out)
    assert "g (inexact)" in simulate(design, graph).out
    assert simulate(graph, "--json").json["exact"] is False
    outcome = simulate(graph, "--csv")
    assert records(outcome.out)[0]["exact"] == "False" and "inexact" in outcome.err


def test_an_interrupt_does_not_wait_for_a_batch_and_saves_nothing(simulate, monkeypatch):
    busy, release, workers = threading.Event(), threading.Event(), []

    def slow_batch(worker, *_):
        workers.append(worker)
        busy.set()
        release.wait(60)

    def interrupt(*_):
        if busy.is_set():
            raise KeyboardInterrupt

    monkeypatch.setattr(engine._Worker, "count", slow_batch)
    monkeypatch.setattr(engine.Experiment, "_report", interrupt)
    outcome = simulate(DESIGN, "--replicates=1e12", "--threads=1", "-o", "r.csv")
    assert (outcome.code, outcome.out, outcome.err) == (130, "", "Stopped.\n")
    assert workers[0].is_alive() and not Path("r.csv").exists()
    release.set()
    assert workers[0].finished.wait(60)


def test_a_failure_in_one_thread_ends_the_run_with_no_figures(simulate, monkeypatch):
    draw = Statistics.noise

    def failing(statistics, seed, block, replicates):
        if block == 1:
            raise MemoryError
        return draw(statistics, seed, block, replicates)

    monkeypatch.setattr(Statistics, "noise", failing)
    outcome = simulate(DESIGN, "--replicates=1e12", "--threads=2")
    assert (outcome.code, outcome.out) == (2, "") and "not enough memory" in outcome.err


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--effect 2.2", "Write --effect NAME=VALUE"),
        ("--effect H11=1 --effect H11=2", "gives H11 twice"),
        ("--effect H11=2 H12=2", "Repeat the option"),
        ("--effect H11=2,H12=2", "Repeat --effect"),
        ("--effect H11=2 --scenarios s.yaml", "cannot be used with --scenarios"),
        ("--success H11 and H12", "double quotes"),
        ("--scenarios absent.yaml", "absent.yaml: There is no such file"),
        ("--set gamma=null", "A value is needed for gamma"),
        ("--set gama=1", "Did you mean 'gamma'?"),
        ("--sweep r", "under 'parameters'"),
        ("--sweep gamma=0:2", "At gamma = 1.2"),
        ("--sweep gamma --sweep r", "Only one parameter"),
        ("--sweep gamma --set gamma=1", "both set and swept"),
        ("--sweep gamma --plot p.jpg", ".png, .svg or .pdf"),
        ("-o r.xlsx", ".csv or .json"),
        ("--json --csv", "cannot both be printed"),
        ("--epsilon 0.001", "is for a graph"),
        ("--weights w.csv", "no matrix without weights"),
    ],
)
def test_mistakes(simulate, options, said):
    outcome = simulate(DESIGN, *options.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert said in outcome.err and "Fix:" in outcome.err


def test_a_file_given_twice(simulate):
    assert "given twice" in simulate(DESIGN, DESIGN).err


def test_an_input_is_not_overwritten(simulate, write):
    graph = write("g.json", IMPROVED.read_bytes())
    assert simulate(graph, "-o", graph).code == 2
    assert graph.read_bytes() == IMPROVED.read_bytes()
    matrix = write("r.csv", (EXAMPLES / "simulation-correlation.csv").read_bytes())
    assert "is an input" in simulate(graph, "--correlation", matrix, "-o", matrix).err


def test_redirected_csv_keeps_a_name_that_the_code_page_lacks(write):
    design = write("d.yaml", "{alpha: 0.05, families: {F: {hypotheses: [Hα]}}}")
    command = [sys.executable, "-m", "fbcompile", "simulate", design, "--replicates=10", "--csv"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True).stdout
    assert printed.startswith(codecs.BOM_UTF8) and ",power,Hα," in printed.decode()
