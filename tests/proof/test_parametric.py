import random
from dataclasses import replace
from fractions import Fraction

import pytest

from fbcompile import NotExactError, lower, run, verify
from tests.generate import design_of, family, graph_of
from tests.proof.designs import assert_refuted

UNEQUAL = {"control": 100, "arms": [50, 50, 120]}


def doses(procedure="dunnett", members="A B C", **keys):
    first = family(members, procedure, share="3/4", to={"F2": 1}, **keys)
    return design_of(F1=first, F2=family("Z", share="1/4", recycle={"F1": 1}), sides=1)


@pytest.mark.parametrize("keys", [{}, UNEQUAL, {"correlation": "0.3", "df": 20}])
def test_step_down_lowers_exactly(keys):
    design, rng = doses(**keys), random.Random(0)
    graph = lower(design)
    assert verify(design, graph)
    for _ in range(8):
        p = {name: Fraction(rng.randint(1, 500), 10_000) for name in design.tested}
        assert run(graph, p).adjusted_p == pytest.approx(run(design, p).adjusted_p, rel=1e-8)


@pytest.mark.parametrize("procedure", ["dunnett-single-step", "dunnett-step-up"])
def test_the_others_say_why_they_have_no_graph(procedure):
    with pytest.raises(NotExactError, match="Step-down Dunnett would lower"):
        lower(doses(procedure))
    assert_refuted(doses(procedure), lower(doses(procedure), nearest=True))


def test_one_obstacle_in_several_families_is_said_once():
    pair = {"procedure": "dunnett-step-up", "share": "1/2"}
    with pytest.raises(NotExactError) as caught:
        lower(design_of(F1=family("A B") | pair, F2=family("C D") | pair, sides=2))
    (reason,) = caught.value.reasons
    assert reason.endswith("The same holds for F2.")


@pytest.mark.parametrize(
    "other",
    [
        doses("holm"),
        doses("hochberg"),
        doses("hommel"),
        doses("dunnett-step-up"),
        doses(correlation="0.51"),
        doses(df=30),
        doses(**UNEQUAL),
    ],
)
def test_another_test_or_law_is_told_apart_well_clear_of_any_boundary(other):
    witness = assert_refuted(lower(doses()), other).witness
    for side in (doses(), other):
        assert all(abs(p / side.alpha - 1) > 1e-7 for p in run(side, witness.p).adjusted_p.values())


def test_laws_that_no_integral_can_tell_apart_are_still_not_equivalent():
    close = doses(members="A B", correlation="0.500000001")
    assert verify(doses(members="A B"), close, budget=1, tolerance="0.01").equivalent is None


def test_arms_that_change_places_are_told_apart():
    assert_refuted(doses(**UNEQUAL), doses(control=100, arms=[120, 50, 50]))
    assert verify(doses(**UNEQUAL), doses(members="C A B", control=100, arms=[120, 50, 50]))


def test_a_group_is_matched_in_any_order_and_letter_case():
    group = {"test": "parametric", "hypotheses": ["b", "a"], "correlation": [[1, 0.5], [0.5, 1]]}
    graph = graph_of("1/2 1/2", "0 1", "1 0", names="a b", sides=1, tests=[group])
    design = design_of(F=family("A B", "dunnett"), sides=1)
    assert verify(design, graph)
    assert_refuted(design, replace(graph, hypotheses=("A", "B"), tests=()))
