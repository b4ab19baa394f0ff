"""The study of Qiu, Yu and Guo: our figures, the exact ones and the paper's."""

import re
from functools import cache
from math import sqrt

import pytest

from tests.paths import EXAMPLES, ROOT
from tests.simulation import exact_study
from tests.simulation.exact_study import SCENARIOS, always_retesting, family_design, retesting

rates = cache(exact_study.rates)

PROCEDURES = {
    "simulation.yaml": family_design,
    "simulation-graph.json": family_design,
    "simulation-retest.yaml": retesting,
    "simulation-improved.json": exact_study.improved_gatekeeping,
}
# The paper's table: FWER and average power in scenarios 1 to 4, from 10,000 trials.
PAPER_FAMILY = [(0.04997, None), (0.03951, 0.5949), (0.03678, 0.416860), (0.0208, 0.56336)]
PAPER_SUPERCHAIN = [(0.04997, None), (0.04704, 0.5960), (0.04386, 0.418355), (0.0226, 0.58667)]


@pytest.fixture
def study(cli):
    files = [EXAMPLES / name for name in PROCEDURES]
    options = ["--scenarios", EXAMPLES / "simulation-scenarios.yaml", "--replicates", "1e6"]
    return cli("simulate", *files, *options, "--seed", 1, "--json").json["results"]


@pytest.mark.parametrize(
    ("procedure", "expected"),
    [
        (
            family_design,
            [0.049375, None, 0.03957, 0.596542, 0.037384, 0.416873, 0.020791, 0.561316],
        ),
        (retesting, [0.049375, None, 0.03957, 0.596542, 0.037384, 0.416877, 0.020791, 0.561419]),
    ],
)
def test_the_exact_sums_agree_with_values_worked_out_separately(procedure, expected):
    found = [rate for means in SCENARIOS.values() for rate in rates(procedure, means)]
    assert found == pytest.approx(expected, abs=5e-7)
    assert found[0] == pytest.approx(1 - 0.975**2)


def test_the_exact_values_are_met_within_four_standard_errors(study):
    assert len(study) == 16
    for run, procedure in zip(study, [*PROCEDURES.values()] * 4, strict=True):
        exact = rates(procedure, SCENARIOS[run["scenario"]])
        for key, value in zip(("fwer", "average_power"), exact, strict=True):
            if value is None:
                assert run[key] is None
            else:
                assert abs(run[key] - value) < 4 * run["standard_errors"][key] < 0.002


def test_the_graph_decides_as_the_design_and_retesting_adds_no_error(study):
    for graph, retest in zip(study[1::4], study[2::4], strict=True):
        assert set(graph["difference"]["standard_errors"]["power"].values()) == {0}
        assert retest["difference"]["fwer"] == retest["difference"]["standard_errors"]["fwer"] == 0
    assert study[14]["difference"]["average_power"] > 0


def largest_gap(procedure, paper):
    """In standard errors of 10,000 trials. That of a rate is a bound for average power."""
    return max(
        abs(printed - exact) / sqrt(exact * (1 - exact) / 10_000)
        for means, row in zip(SCENARIOS.values(), paper, strict=True)
        for exact, printed in zip(rates(procedure, means), row, strict=True)
        if exact
    )


def test_the_papers_superchain_rows_fit_another_procedure():
    assert largest_gap(family_design, PAPER_FAMILY) < 1
    assert largest_gap(retesting, PAPER_SUPERCHAIN) > 5
    assert largest_gap(always_retesting, PAPER_SUPERCHAIN) < 1


def test_that_other_procedure_does_not_control_the_error_rate():
    # H11 is always rejected. H12 is then tested at 0.05, and both of F2 at 0.0125 / 2.
    means = (10, 0, 0, 0)
    assert rates(always_retesting, means)[0] == pytest.approx(1 - 0.95 * (1 - 0.00625) ** 2)
    assert rates(retesting, means)[0] == pytest.approx(1 - 0.9625 * (1 - 0.00625) ** 2)


def test_the_manual_gives_these_figures(study):
    text = (ROOT / "docs" / "methods" / "simulation-study.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([1-4]) \| ([A-Z].*?) \|(.*)\|$", text, re.M)
    columns = {"All four": range(4), "Design, graph": (0, 1), "Superchain": (2,)}
    papers, seen = (PAPER_FAMILY, PAPER_FAMILY, PAPER_SUPERCHAIN, [(None, None)] * 4), []
    for scenario, title, cells in rows:
        shown = [float(cell) if cell.strip() else None for cell in cells.split("|")]
        own = columns.get(title, (3,))
        assert tuple(shown[::2]) == papers[own[0]][int(scenario) - 1]
        for column in own:
            seen.append(run := study[4 * (int(scenario) - 1) + column])
            exact = rates([*PROCEDURES.values()][column], SCENARIOS[run["scenario"]])
            assert shown[1::2] == pytest.approx(exact, abs=5.1e-7)
            assert shown[1::2] == pytest.approx([run["fwer"], run["average_power"]], abs=0.0005)
    assert seen == study
