import csv
import io
from pathlib import Path
from xml.etree import ElementTree

import pytest

import fbcompile as fb
from tests.paths import EXAMPLES

DESIGN = """\
# Two doses.
alpha: 0.025
parameters:
  w:            # The high dose's part.
  gamma: 1/2    # Agreed.
families:
  F1: {hypotheses: [A, B], procedure: holm, weights: [w, 1 - w], gamma: gamma, to: {F2: 1}}
  F2: {hypotheses: [C]}
"""
GRAPH = """\
alpha: 0.025
hypotheses: [A, B, C]
parameters: {level: 0.02, g: 0.5}  # To start with.
levels: {A: level, B: 0.025 - level}
transitions: {A: {B: g, C: 1 - g}, B: {A: 1 - epsilon, C: epsilon}}
"""
EFFECTS = ("--effect=A=3.5", "--effect=B=2", "--effect=C=3")


@pytest.fixture
def tune(cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")

    def run(*options, text=DESIGN, effects=EFFECTS, name="d.yaml"):
        return cli("tune", write(name, text), *effects, "--seed=1", "--replicates=5000", *options)

    return run


def test_the_tuned_file_is_the_users_own_with_the_round_values(tune):
    outcome = tune("-o", "out.yaml", "--json")
    data = outcome.json
    assert list(data["parameters"]) == ["w"] and "value: gamma" in outcome.err
    assert Path("out.yaml").read_text() == DESIGN.replace(
        "w:", f"w: {data['rounded']['parameters']['w']:g}"
    )
    effects = {"A": 3.5, "B": 2, "C": 3}
    again = fb.simulate(fb.read_design("out.yaml"), effects, seed=1, replicates=5000)
    assert again.average_power == pytest.approx(data["rounded"]["objective"])
    assert again.average_power.se == pytest.approx(data["rounded"]["standard_errors"]["objective"])


@pytest.mark.parametrize("text", [DESIGN, GRAPH], ids=["design", "graph"])
@pytest.mark.parametrize("options", ["-o o.yaml", "-o o.json", "--alpha 0.05 -o o.yaml"])
def test_what_is_written_is_what_was_tuned(tune, cli, text, options):
    setting = "--set=gamma=1/3" if text is DESIGN else "--set=g=1/3"
    (expected,) = tune(*options.split(), setting, "--json", text=text).json["rounded"]["results"]
    file = options.split()[-1]
    found = cli("simulate", file, *EFFECTS, "--seed=1", "--replicates=5000", "--json").json
    assert (found["power"], found["alpha"]) == (expected["power"], expected["alpha"])
    assert ("#" in Path(file).read_text()) == (options == "-o o.yaml")


def test_with_nothing_else_to_do_the_files_values_are_the_start(tune):
    data = tune("--json", text=GRAPH).json
    assert data["start"]["parameters"] == {"g": 0.5, "level": 0.02}
    assert data["curves"]["level"]["values"][-1] == 0.025 and data["gain"] > 0
    assert tune("--json", "--target=0.8", text=GRAPH).json["parameters"] == {}


def test_a_range_and_a_start(tune):
    data = tune("--vary=gamma=0.2:0.6", "--start=w=0.9", "--json").json
    assert data["start"]["parameters"] == {"w": 0.9, "gamma": 0.5}
    assert data["curves"]["gamma"]["values"][0] == 0.2 <= data["parameters"]["gamma"] <= 0.6


def test_the_table_the_csv_and_the_plot_agree_with_the_json(tune):
    data = tune("--target=0.8", "--json").json
    shown = " ".join(tune("--target=0.8", "--plot=p.svg").out.split())
    assert f"takes {data['size_factor']:g} times the sample size" in shown
    assert f"w 0.5 {data['parameters']['w']:g} {data['rounded']['parameters']['w']:g}" in shown
    _, best, _ = csv.DictReader(io.StringIO(tune("--target=0.8", "--csv").out))
    assert [float(best[key]) for key in ("objective", "size_factor")] == [
        data["objective"],
        data["size_factor"],
    ]
    assert {"w", "Average power", "Rounded"} <= set(ElementTree.parse("p.svg").getroot().itertext())


def test_a_target_out_of_reach(tune):
    options = ("--target=0.9", "--success=C", "-o", "out.yaml")
    outcome = tune(*options, "--json", effects=EFFECTS[:2])
    assert outcome.code == 1 and "cannot be reached" in outcome.err
    assert (outcome.json["size_factor"], outcome.json["reached"]) == (None, False)
    assert outcome.json["objective"] == pytest.approx(0.025, abs=0.01)
    assert not Path("out.yaml").exists()


def test_the_objective_of_a_scenario_file_and_what_overrides_it(tune, write):
    scenarios = {"One": {"effects": {"A": 3}, "weight": "1/4"}, "Two": {"effects": {"B": 3}}}
    keys = {"success": {"Win": "A or B"}, "objective": {"Win": 2, "A": 1}}
    file = write("s.json", {"scenarios": scenarios, **keys})

    def maximised(*options):
        return tune("--scenarios", file, "--json", *options, effects=()).json["maximised"]

    assert maximised() == {"Win": 2, "A": 1}
    assert maximised("--success=B") == {"B": 1}
    assert maximised("--objective=Average power=1") == {"average power": 1}


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--set w=0.5 --set gamma=0.5", "nothing to tune"),
        ("--set w=0.5 --target 0.9 -o o.yaml", "nothing to save"),
        ("--target 90", "between 0 and 1"),
        ("--target x", "The target"),
        ("--vary gama", "Did you mean 'gamma'?"),
        ("--vary gamma --set gamma=1", "both set and varied"),
        ("--vary w=0.8:0.2", "a lower end and a higher one"),
        ("--vary w=2:3", "No range of valid values"),
        ("--start w=1.5", "weight"),
        ("--start w=0.1 --vary w=0.2:0.8", "cannot start at w = 0.1"),
        ("--start gamma=0.2", "not being tuned"),
        ("--least-power Z=0.8", "no such hypothesis"),
        ("--least-power A=80", "between 0 and 1"),
        ("--objective A=-1", "from 0"),
        ("--objective A=0", "Every weight"),
        ("--objective Z=1", "no hypothesis 'Z'"),
        ("-o o.csv", ".yaml or .json"),
        ("--plot p.jpg", ".png, .svg or .pdf"),
        ("--json --csv", "cannot both"),
    ],
)
def test_mistakes(tune, options, said):
    outcome = tune(*options.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert said in outcome.err and "Fix:" in outcome.err


def test_mistakes_in_what_is_assumed(tune):
    assert "no hypothesis has an effect" in tune(effects=()).err
    assert "true null" in tune("--least-power=C=0.5", effects=EFFECTS[:1]).err
    assert "is an input" in tune("-o", "d.yaml").err


def test_a_parameter_with_no_bound_needs_a_range(tune):
    odds = DESIGN.replace("[w, 1 - w]", "[w/(1 + w), 1/(1 + w)]")
    assert "Nothing bounds w from above" in tune(text=odds).err
    assert 0 < tune("--vary=w=0:10", "--json", text=odds).json["parameters"]["w"] <= 10


def test_a_parameter_that_only_scales_epsilon_has_its_range():
    graph = fb.lower(fb.read_design(EXAMPLES / "case-3.yaml"))
    tuned = fb.tune(graph, {"H1": 4, "H2": 4, "H3": 2}, seed=1, replicates=2000)
    assert 0.9 <= tuned.parameters["r1"] <= 1  # H4 is a true null, so H3 should have it all.
