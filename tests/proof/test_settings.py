"""Looks, sides, and what a proof assumes."""

from dataclasses import replace

import pytest

from fbcompile import lower, verify
from fbcompile.looks.run import Observation, run_looks
from tests.generate import design_of, family, graph_of

SPENT = {"information": {"IA": 1, "Final": 2}, "spending": "obrien-fleming"}
LOOKS = {"looks": ["IA", "Final"], "interim": {"H1": SPENT, "H2": SPENT}}


def pair(procedure="holm", **top):
    return design_of(F=family("H1 H2", procedure), **top)


@pytest.mark.parametrize(
    ("other", "said"),
    [
        ({}, "Only the first has interim looks"),
        (LOOKS | {"look_back": True}, "Look-back"),
        (LOOKS | {"sides": 2}, "Sides"),
        (LOOKS | {"interim": {"H1": SPENT}}, "looks of H2"),
        (
            LOOKS | {"interim": {"H1": SPENT, "H2": SPENT | {"spending": "pocock"}}},
            "spending of H2",
        ),
    ],
)
def test_different_plans_are_never_equivalent(other, said):
    for second in (pair(**other), lower(pair(**other))):
        verdict = verify(pair(**LOOKS), second, tolerance="0.5")
        assert verdict.equivalent is False
        assert said in str(verdict)
        assert "share out alpha alike" in str(verdict)


def test_respelling_carries_the_plan():
    def graph(interim):
        keys = {"looks": LOOKS["looks"], "interim": interim, "layout": {"order": ["h2", "h1"]}}
        return graph_of("1/2 1/2", "0 1", "1 0", names="h1 h2", **keys)

    design = pair(**LOOKS | {"interim": {"H1": SPENT}})
    assert verify(design, graph({"h1": SPENT}))
    assert "looks of H1" in str(verify(design, graph({"h2": SPENT})))


@pytest.mark.parametrize("look_back", [True, False])
def test_a_witness_gives_nominal_pvalues_by_look(look_back):
    first, second = (pair(name, **LOOKS, look_back=look_back) for name in ("holm", "bonferroni"))
    verdict = verify(first, second)
    witness = verdict.witness
    seen = {h: {k: Observation(p) for k, p in own.items()} for h, own in witness.by_look.items()}
    assert run_looks(first, seen).rejected == witness.first == ("H1", "H2")
    assert run_looks(second, seen).rejected == witness.second != witness.first
    assert "nominal p-values H1 = 0.9 at IA" in str(verdict)


def test_an_edge_that_comes_too_late_to_matter_is_no_difference():
    def design(to, look_back):
        interim = {"H2": {"information": {"IA": 1}}}
        top = {"looks": ["IA", "Final"], "interim": interim, "look_back": look_back}
        return design_of(A=family("H1", share="1/2", to=to), B=family("H2", share="1/2"), **top)

    assert verify(design({"B": 1}, False), design({}, False)).equivalent is None
    assert verify(design({"B": 1}, True), design({}, True)).equivalent is False


@pytest.mark.parametrize("alpha", ["0.05", "0.025"])
def test_one_sided_is_not_two_sided_at_any_alpha(alpha):
    verdict = verify(pair(sides=2), pair(sides=1).with_alpha(alpha))
    assert (verdict.equivalent, verdict.summary) == (False, "Not equivalent: their sides differ.")


def test_a_proof_states_all_that_it_assumed():
    graph = replace(graph_of("1/2 1/2", "0 1", "1 0"), alpha=None, assumed=("Rows are sources.",))
    verdict = verify(pair(sides=2), graph)
    assert verdict
    for said in ("taken at 0.05", "taken as two-sided", "Bonferroni tests", "Rows are sources."):
        assert said in str(verdict)
