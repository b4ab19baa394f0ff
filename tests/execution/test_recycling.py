import random
from fractions import Fraction

import pytest
import sympy

from fbcompile import CustomProcedure, Design, DesignError, run
from fbcompile.execution.execute import rejected_by
from fbcompile.execution.what_if import state_after
from fbcompile.kernel.families import recycled_shares
from tests.generate import (
    design_of,
    family,
    graph_of,
    random_pvalues,
    random_recycling_spec,
    random_spec,
)
from tests.oracle import closed_test, subsets

DOSES = design_of(
    High=family("A1 A2", "fixed-sequence", share="1/2", recycle={"Low": 1}),
    Low=family("B1 B2", "fixed-sequence", share="1/2", recycle={"High": 1}),
)
PAIRS = design_of(
    F1=family("A1 A2", "bonferroni", share=1, to={"F2": 1}),
    F2=family("B1 B2", "bonferroni", recycle={"F1": 1}),
)


def test_an_unfinished_dose_gets_the_alpha_of_the_other():
    result = run(DOSES, {"A1": 0.01, "A2": 0.04, "B1": 0.02, "B2": 0.025})
    assert result.adjusted_p == {
        "A1": Fraction("0.02"),
        "A2": Fraction("0.05"),
        "B1": Fraction("0.04"),
        "B2": Fraction("0.05"),
    }
    assert [step.title for step in result.trace] == [
        "Round 1. High: fixed-sequence",
        "Round 1. Low: fixed-sequence",
        "Round 2. High, again with more alpha: fixed-sequence",
        "No level rises any more, so testing ends",
    ]
    assert result.trace[2].lines[0] == "A2 is rejected: p = 0.04 ≤ 0.05."


def test_alpha_that_comes_round_again_is_summed():
    # a = 1 + a/4, so F1 is at 4/3 and F2 at 2/3, and each member has half of that.
    levels = state_after(PAIRS, ["A1", "B1"]).levels
    assert levels == {"A2": Fraction(2, 3), "B2": Fraction(1, 3)}
    result = run(PAIRS, {"A1": 0.001, "A2": "1/30", "B1": 0.001, "B2": 0.9})
    assert result.hypotheses["A2"].critical_value == Fraction(1, 30)
    assert result.rejected == ("A1", "A2", "B1")


@pytest.mark.parametrize("seed", range(30))
def test_it_decides_as_the_textbook_graph(seed):
    rng = random.Random(seed)
    graphs = {
        DOSES: graph_of(
            "1/2 0 1/2 0", "0 1 0 0", "0 0 1 0", "0 0 0 1", "1 0 0 0", names="A1 A2 B1 B2"
        ),
        PAIRS: graph_of(
            "1/2 1/2 0 0", *["0 0 1/2 1/2"] * 2, *["1/2 1/2 0 0"] * 2, names="A1 A2 B1 B2"
        ),
    }
    for design, graph in graphs.items():
        p = random_pvalues(rng, design)
        assert run(design, p).adjusted_p == closed_test(graph, p)


@pytest.mark.parametrize("seed", range(100))
def test_adjusted_p_is_the_least_alpha_that_rejects(seed):
    rng = random.Random(seed)
    design = Design.from_dict(random_recycling_spec(rng, serial=0.2))
    p = random_pvalues(rng, design)
    for name, outcome in run(design, p).hypotheses.items():
        adjusted = outcome.adjusted_p
        assert (adjusted <= design.alpha) == outcome.rejected
        if 0 < adjusted < 1:
            assert name in rejected_by(design.with_alpha(adjusted), p)
        if adjusted > 0:
            just_below = adjusted * (1 - Fraction(1, 10**30))
            assert name not in rejected_by(design.with_alpha(just_below), p)


@pytest.mark.parametrize("seed", range(40))
def test_no_state_spends_more_than_alpha_and_no_level_falls(seed):
    design = Design.from_dict(random_recycling_spec(random.Random(seed), families=3, members=2))

    def state(left):
        freed = {f.name: f.freed([h for h in f.hypotheses if h in left]) for f in design.families}
        return recycled_shares(design.families, freed), freed

    for left in subsets(design.hypotheses):
        shares, freed = state(left)
        assert sum(shares[name] * (1 - freed[name]) for name in shares) <= 1
        later, still_freed = state(left[1:])
        assert all(later[name] >= shares[name] for name in shares if still_freed[name] < 1)


@pytest.mark.parametrize("seed", range(20))
def test_levels_solve_the_linear_system(seed):
    rng = random.Random(seed)
    families = Design.from_dict(random_recycling_spec(rng, families=5)).families
    freed = {each.name: Fraction(rng.randint(0, 4), 5) for each in families}
    flow = sympy.Matrix(
        [[freed[k.name] * k.exits.get(f.name, 0) for k in families] for f in families]
    )
    solved = (sympy.eye(len(families)) - flow).solve(sympy.Matrix([f.share for f in families]))
    assert list(recycled_shares(families, freed).values()) == list(solved)


@pytest.mark.parametrize("seed", range(30))
def test_forward_edges_mean_the_same_under_either_key(seed):
    rng = random.Random(seed)
    spec = random_spec(rng, retest=0)
    design = Design.from_dict(spec)
    for entries in spec["families"].values():
        entries["recycle"] = entries.pop("to", {})
    p = random_pvalues(rng, design)
    assert run(Design.from_dict(spec), p).adjusted_p == run(design, p).adjusted_p


def test_a_custom_procedure_on_a_cycle_leaves_adjusted_p_unknown():
    mine = CustomProcedure("mine", lambda p, level: [h for h in p if p[h] <= level], lambda *_: 1)
    design = design_of(
        F1=family("H1", mine, share="1/4", recycle={"F2": 1}),
        F2=family("H2", share="1/4", recycle={"F1": 1}),
        F3=family("H3", share="1/2"),
    )
    result = run(design, {"H1": 0.02, "H2": 0.01, "H3": 0.1})
    assert result.rejected == ("H1", "H2")
    assert result.adjusted_p == {"H1": None, "H2": None, "H3": Fraction(1, 5)}


@pytest.mark.parametrize(
    ("first", "top", "expected"),
    [
        ({"recycle": {"F1": 1}}, {}, "F1 recycles to itself"),
        ({"recycle": {"F3": 1}}, {}, "unknown family 'F3'"),
        ({"recycle": {"F2": 0.6}, "to": {"F2": 0.6}}, {}, "sum to 1.2, by 'to' and 'recycle'"),
        ({"to": {"F2": 1}}, {"retest": True}, "cannot be recycled too"),
    ],
)
def test_bad_recycling_is_refused(first, top, expected):
    with pytest.raises(DesignError, match=expected):
        design_of(F1=family("H1", share=1, **first), F2=family("H2", recycle={"F1": 1}), **top)


def test_a_cycle_in_to_names_the_edge_that_leads_back():
    with pytest.raises(DesignError, match="Move the edge A → B from 'to' to 'recycle'"):
        design_of(B=family("H1", share=1, to={"A": 1}), A=family("H2", to={"B": 1}))


def test_it_survives_a_dict_and_networkx():
    assert Design.from_dict(PAIRS.to_dict()) == PAIRS == Design.from_networkx(PAIRS.to_networkx())
