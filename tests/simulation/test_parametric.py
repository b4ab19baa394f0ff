"""Dunnett families and parametric groups."""

import numpy as np
import pytest
from scipy.stats import nct, t

import fbcompile as fb
from tests.generate import design_of, family, graph_of
from tests.simulation.test_decisions import assert_same_decisions

KINDS = ("dunnett", "dunnett-single-step", "dunnett-step-up")


def doses(kind, sides=1, **keys):
    return design_of("0.05", F=family("A B C", kind, **keys), sides=sides)


@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_each_trial_with_levels_that_are_passed_on_and_back(kind, sides):
    arms = {"df": 30} if "up" in kind else {"control": 60, "arms": [20, 60, 150]}
    design = design_of(
        F1=family("P Q", "bonferroni", share="1/2", to={"F2": 1}),
        F2=family(
            "A B C", kind, share="1/2", **arms, **({"recycle": {"F1": 1}} if sides == 1 else {})
        ),
        sides=sides,
    )
    assert 0.2 < assert_same_decisions(design, 1, 25, sides=sides).mean() < 0.9


def test_each_trial_of_a_graph_with_a_parametric_group():
    matrix = [[1, 0.3, 0.8], [0.3, 1, 0.5], [0.8, 0.5, 1]]
    group = {"test": "parametric", "hypotheses": ["H3", "H1", "H2"], "correlation": matrix}
    rows = "0 1/2 0 1/2", "1/4 0 3/4 0", "1 0 0 0", "0 1 0 0"
    graph = graph_of("1/2 1/3 1/6 0", *rows, tests=[group], sides=1)
    assert 0.2 < assert_same_decisions(graph, 1, 25).mean() < 0.9


@pytest.mark.parametrize("keys", [{}, {"df": 4}, {"df": 4, "sides": 2}])
@pytest.mark.parametrize("kind", KINDS)
def test_the_error_rate_is_just_alpha_at_the_assumed_correlation(kind, keys):
    result = fb.simulate(doses(kind, **keys), correlation=0.5, replicates=200_000, seed=1)
    assert abs(result.fwer - 0.05) < 3.5 * result.fwer.se
    assert ["t statistics" in note for note in result.notes] == [True] * bool(keys)


def test_with_degrees_of_freedom_an_effect_is_a_noncentrality():
    design = doses("dunnett", df=8)
    result = fb.simulate(design, {"A": 500, "B": 500}, power={"C": 0.8}, correlation=0.5, seed=1)
    assert nct.sf(t.isf(0.05, 8), 8, result.effects["C"]) == pytest.approx(0.8)
    assert abs(result.power["C"] - 0.8) < 4 * result.power["C"].se


def test_another_correlation_is_pointed_out():
    result = fb.simulate(doses("dunnett"), seed=1)
    assert "for A and B it is 0, not 0.5" in result.notes[0]
    # Dunnett (1955) gives 2.06 for three doses; independent statistics pass it more often.
    assert result.fwer == pytest.approx(1 - (1 - 0.0196) ** 3, abs=0.003)


def test_strategies_that_are_compared_get_the_same_t_statistics(simulate, write):
    files = [
        write(f"{number}.json", design.to_dict())
        for number, design in enumerate(
            [doses("dunnett", df=5), doses("holm"), doses("dunnett", df=9)]
        )
    ]
    _, holm = simulate(*files[:2], "--power=A=0.8", "--correlation=0.5", "--json").json["results"]
    gap, error = (
        holm["difference"]["power"]["A"],
        holm["difference"]["standard_errors"]["power"]["A"],
    )
    # If Holm never wins a trial, the differences are 0 or -1.
    assert gap < 0 and error == pytest.approx(np.sqrt(-gap * (1 + gap) / 20_000))
    assert "different t statistics for A, B and C" in simulate(files[0], files[2]).err
