"""Real phase 3 strategies. Each file names its source, and what that does not give."""

from pathlib import Path

import pytest

from fbcompile import boundaries, check, lower, read_design, read_graph, verify
from fbcompile.design.model import Design
from tests.paths import DATA, EXAMPLES

FILES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.yaml"))} | {
    name: EXAMPLES / f"{name}.yaml" for name in ("keynote-189", "leap-010", "surpass-4")
}
# As the documents print them: a trial, a hypothesis, a level, and a number for each look.
# Those of KEYNOTE-189, LEAP-010, KEYNOTE-063 and IMbrave150 are in data/looks/boundaries.json.
NOMINAL_P = [
    ("dapa-hf", "Primary", "0.025", "0.001 0.02496"),
    ("credence", "Primary", "0.05", "0.01 0.045"),
    ("credence", "MACE", "0.038", "0.038"),
    ("emperor-reduced", "eGFR", "0.0012", "0.0002 0.001"),
    ("checkmate-459", "OS", "0.05", "0.024 0.043"),
    ("checkmate-459", "ORR", "0.05", "0.025 0.025"),
    ("checkmate-459", "PFS", "0.05", "0.049 0.031"),
    ("impassion131", "OSPositive", "0.05", "0.012 0.046"),
    ("pod1um-304", "OS", "0.025", "0.004 0.024"),
    ("shine", "PFS", "0.025", "0.0016 0.0060 0.0229"),
    ("combi-i", "PFS", "0.025", "0.00198 0.02483"),
    ("monarch-2", "PFS", "0.025", "0.0074 0.0228"),
    ("monarch-2", "OS", "0.025", "0.00001 0.00152 0.00916 0.02200"),
    ("keynote-063", "OS", "0.0215", "0.0051 0.0198"),
    ("javelin-renal-101", "PFSPositive", "0.004", "0.0006 0.0038"),
    ("javelin-renal-101", "PFSAll", "0.004", "0.0006 0.0038"),
    ("javelin-renal-101", "OSPositive", "0.021", "0.00007 0.0015 0.0093 0.0180"),
    ("javelin-renal-101", "OSAll", "0.025", "0.00012 0.0020 0.0115 0.0212"),
    ("keynote-181", "OSSquamous", "0.008", "0.0023 0.0075"),
    ("keynote-181", "OSPositive", "0.009", "0.0027 0.0084"),
    ("keynote-181", "OSAll", "0.008", "0.0023 0.0075"),
    ("imbrave150", "OS", "0.048", "0.005 0.020 0.041"),
    ("azd1222", "Primary", "0.05", "0.0031 0.049"),
    ("cove", "COVID", "0.025", "0.0002 0.0073 0.0227"),
]
# The range that the printed power stands for. AZD1222 prints "over 90%".
POWER = [
    ("augustus", "BleedingNI", "0.025", 0.77, 0.78),
    ("azd1222", "Primary", "0.05", 0.9, 1),
    ("cove", "COVID", "0.025", 0.899, 0.902),
    ("lixivaptan", "eGFR", "0.01", 0.9, 0.901),
    ("mmy3008", "PFS", "0.05", 0.8, 0.81),
    ("paloma-3", "PFS", "0.025", 0.899, 0.901),
]


@pytest.mark.parametrize("name", FILES)
def test_it_checks_lowers_and_is_proved(name):
    design = read_design(FILES[name])
    checked = check(design)
    assert checked.valid
    assert bool(checked.warnings) == (name in ("credence", "emperor-reduced"))  # Alpha is unused.
    assert verify(design, lower(design)).equivalent


@pytest.mark.parametrize(
    ("name", "drawn"), [("surpass-4", "SURPASS-4"), ("select-psa-2", "SELECT-PsA2")]
)
def test_it_is_the_graph_that_its_plan_draws(name, drawn):
    assert verify(read_design(FILES[name]), read_graph(DATA / "looks" / f"{drawn}.yaml")).equivalent


def test_the_figure_of_keynote_189_is_not_its_text():
    """There a hundredth goes to response, so survival gets 0.024905 and not 0.025."""
    spec = read_design(FILES["keynote-189"]).to_dict()
    text = Design.from_dict(spec | {"looks": None, "look_back": None, "interim": None})
    assert verify(text, read_graph(DATA / "looks" / "KEYNOTE-189-figure.yaml")).equivalent is False


def rows_of(name, hypothesis, level):
    rows = boundaries(read_design(FILES[name])).rows
    return [row for row in rows if (row.hypothesis, float(row.level)) == (hypothesis, float(level))]


@pytest.mark.parametrize(("name", "hypothesis", "level", "printed"), NOMINAL_P)
def test_boundaries_are_as_printed(name, hypothesis, level, printed):
    for row, text in zip(rows_of(name, hypothesis, level), printed.split(), strict=True):
        assert row.nominal_p == pytest.approx(float(text), abs=0.5 * 10.0 ** (2 - len(text)))


@pytest.mark.parametrize(("name", "hypothesis", "level", "low", "high"), POWER)
def test_power_is_as_printed(name, hypothesis, level, low, high):
    assert low <= rows_of(name, hypothesis, level)[-1].power <= high


def test_sustain_1_prints_the_boundary_of_a_look_at_a_half():
    spec = read_design(FILES["sustain-1"]).to_dict()
    assert rows_of("sustain-1", "Relapse", "0.05")[0].z == pytest.approx(2.61559, abs=1e-5)  # rpact
    spec["interim"]["Relapse"]["information"] = {"IA": 30, "Final": 60}
    z = [row.z for row in boundaries(Design.from_dict(spec)).rows]
    assert z == pytest.approx([2.631, 1.994], abs=5e-4)


def test_emperor_reduced_is_as_printed_for_one_side():
    rows = rows_of("emperor-reduced", "Primary", "0.05")
    assert [row.nominal_p / 2 for row in rows] == pytest.approx([0.001, 0.0248], abs=5e-5)


def test_two_documents_print_what_their_function_does_not_give():
    first = rows_of("zuma-7", "OS", "0.025")[0]
    assert first.nominal_p == pytest.approx(0.025 * (110 / 210) ** 6) and first.nominal_p < 0.0006
    assert rows_of("arches", "OS", "0.05")[0].nominal_p < 0.0031  # It prints 0.006.
