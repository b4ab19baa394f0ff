import pytest

from tests.paths import EXAMPLES

DESIGN = EXAMPLES / "simulation.yaml"
MATRIX = (EXAMPLES / "simulation-correlation.csv").read_text(encoding="utf-8")
FILE = """
correlation: 0.3
success: {Claim: H11 and H21}
scenarios:
  NO:
  1.10: {effects: {H11: 2.5}, power: {H21: 80%}}
  Linked: {effects: {H12: 2}, correlation: r.csv}
"""


@pytest.fixture
def scenarios(write, tmp_path):
    (tmp_path / "plan").mkdir()
    write("plan/r.csv", MATRIX)
    return write("plan/s.yaml", FILE)


def test_each_scenario_gives_what_it_would_alone(simulate, scenarios):
    runs = simulate(DESIGN, "--scenarios", scenarios, "--json").json["results"]
    assert [run["scenario"] for run in runs] == ["NO", "1.10", "Linked"]
    options = [
        ["--correlation=0.3"],
        ["--correlation=0.3", "--effect=H11=2.5", "--power=H21=0.8"],
        ["--correlation=plan/r.csv", "--effect=H12=2"],
    ]
    for run, own in zip(runs, options, strict=True):
        alone = simulate(DESIGN, *own, "--success=H11 and H21", "--json").json
        for key in ("fwer", "power", "effects", "true_nulls", "correlation"):
            assert run[key] == alone[key]
        assert run["success"] == {"Claim": alone["success"]["H11 and H21"]}


def test_options_override_the_correlation_and_add_rules(simulate, scenarios):
    options = ["--correlation=0.7", "--success=H12", "--json"]
    for run in simulate(DESIGN, "--scenarios", scenarios, *options).json["results"]:
        assert (run["correlation"], list(run["success"])) == (0.7, ["Claim", "H12"])


@pytest.mark.parametrize(("written", "rules"), [("H11", ["H11"]), ("[H11, H12]", ["H11", "H12"])])
def test_rules_without_names(simulate, write, written, rules):
    file = write("s.yaml", f"success: {written}\nscenarios: {{A: {{}}}}")
    assert list(simulate(DESIGN, "--scenarios", file, "--json").json["success"]) == rules


def test_null_in_json_is_a_correlation_left_out(simulate, write):
    file = write("s.json", {"correlation": None, "scenarios": {"A": {"correlation": None}}})
    assert simulate(DESIGN, "--scenarios", file, "--json").json["correlation"] == 0


@pytest.mark.parametrize("options", [[], ["--correlation=0"]])
def test_a_matrix_that_a_scenario_names_is_not_overwritten(simulate, scenarios, options):
    outcome = simulate(DESIGN, "--scenarios", scenarios, *options, "-o", "plan/r.csv")
    assert outcome.code == 2 and "is an input" in outcome.err
    assert scenarios.with_name("r.csv").read_text(encoding="utf-8") == MATRIX


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("# Later.\n", "s.yaml: The file is empty"),
        ("correlation: 0", "s.yaml: The file has 0 scenarios"),
        ("scenarios:\n- effects: {H11: 2}", "line 2: 'scenarios' must be a mapping"),
        ("scenarios:\n  A: {}\n  A: {}", "line 3: 'scenarios' has 'A' twice"),
        ("scenarios:\n  A: {effect: {H11: 2}}", "Did you mean 'effects'?"),
        ("scenarios:\n  A: {effects: [2, 2]}", "line 2: Scenario 'A': 'effects' must be a mapping"),
        ("scenarios:\n  A: {effects: {H11: 2, H11: 3}}", "has 'H11' twice"),
        ("scenarios:\n  A: {effects: {H13: 2}}", "line 2: The effect of 'H13' is given"),
        ("scenarios:\n  A: {effects: {H11: }}", "line 2: The effect of H11"),
        ("scenarios:\n  A: {power: {H11: 90}}", "line 2: The power of H11 is 90"),
        ("scenarios:\n  A: {correlation: -0.9}", "line 2: 4 statistics cannot all have"),
        ("scenarios:\n  A: {correlation: r.csv}", "line 2: The correlation 'r.csv' is neither"),
        ("scenarios:\n  A: {correlation: [[1]]}", "line 2: A correlation matrix is matched by"),
        ("scenarios: {A: {}}\nsuccess: H11 or H3", "line 2: The success rule 'H11 or H3'"),
        ("scenarios: {A: {}}\nsuccess: {Win: [H11]}", "line 2: A success rule must be text"),
    ],
)
def test_refusals(simulate, write, text, said):
    outcome = simulate(DESIGN, "--scenarios", write("s.yaml", text))
    assert (outcome.code, outcome.out) == (2, "")
    assert said in outcome.err and "s.yaml" in outcome.err
