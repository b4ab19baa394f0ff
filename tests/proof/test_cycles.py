import random
from fractions import Fraction

import pytest

from fbcompile import Design, NotExactError, lower, run, verify
from fbcompile.proof import blockwise, decide
from tests import oracle
from tests.generate import (
    BONFERRONI_BASED,
    design_of,
    family,
    graph_of,
    random_recycling_spec,
    with_planted_error,
)
from tests.proof.designs import (
    amended,
    assert_decide_alike,
    assert_refuted,
    recycling_sequences,
    with_epsilon_edge,
)


def assert_right(rng, first, second):
    if verify(first, second):
        assert_decide_alike(rng, first, second, times=3)
    else:
        assert_refuted(first, second)


@pytest.mark.parametrize("seed", range(60))
def test_a_graph_is_marked_exact_just_when_the_executors_agree(seed):
    rng = random.Random(seed)
    design = Design.from_dict(random_recycling_spec(rng, families=3))
    graph = lower(design, nearest=True)
    assert bool(verify(design, graph)) is graph.exact
    assert_right(rng, design, graph)


@pytest.mark.parametrize("seed", range(40))
def test_an_amendment_is_proved_or_refuted(seed):
    rng = random.Random(seed)
    spec = random_recycling_spec(rng, families=3)
    assert_right(rng, Design.from_dict(spec), amended(rng, spec))


@pytest.mark.parametrize("seed", range(80))
@pytest.mark.parametrize("change", [with_epsilon_edge, with_planted_error])
def test_a_changed_edge_gets_the_verdict_of_brute_force(seed, change, monkeypatch):
    monkeypatch.setattr(blockwise, "MOST_VISITED", 1 + seed % 2 * 8)  # By form, or state by state.
    rng = random.Random(seed)
    spec = random_recycling_spec(rng, procedures=BONFERRONI_BASED, families=3, members=2, serial=0)
    design = Design.from_dict(spec)
    changed = change(rng, graph := lower(design)) or graph
    assert verify(design, changed).equivalent is oracle.same_weights_where_reachable(graph, changed)


def test_an_epsilon_edge_out_of_a_cycle_takes_everything_in_the_end():
    design = design_of(
        A=family("H1", share=1, to={"B": 1}), B=family("H2", recycle={"A": 1}), C=family("H3")
    )
    assert verify(design, graph_of("1 0 0", "0 1 0", "1 0 0", "0 0 0"))
    verdict = assert_refuted(design, graph_of("1 0 0", "0 1 0", "1-epsilon 0 epsilon", "0 0 0"))
    assert set(verdict.witness.second) == {"H1", "H2", "H3"}


def test_so_does_an_epsilon_part_of_the_way_into_a_family():
    pair = family("H2 H3", "bonferroni", weights=[1, 0], recycle={"A": 1})
    design = design_of(A=family("H1", share=1, to={"B": 1}), B=pair)
    assert_refuted(design, graph_of("1 0 0", "0 1-epsilon epsilon", "1 0 0", "1 0 0"))


def entangled_on_a_cycle(back):
    return design_of(
        F1=family("A B C", "holm", gamma="1/2", share=1, to={"F2": 1}),
        F2=family("Z", recycle={"F1": back}),
    )


def test_an_entangled_block_on_a_cycle_is_refused_with_a_witness():
    # With A and Z rejected, 1/6 of F1's level comes round at 1/2, so B has (5/12)/(11/12) = 5/11.
    # The components give it 1/2 and (1/3)/(5/6), on average 9/20.
    design = entangled_on_a_cycle("1/2")
    with pytest.raises(NotExactError, match=r"(?s)afresh.*5α/11 by the design and 9α/20.*rejects"):
        lower(design)
    assert not lower(design, nearest=True).exact
    assert verify(design).witness


def test_but_it_lowers_where_the_proof_finds_it_exact():
    # All comes back, so the members share the whole level as Holm's would, in either component.
    design = entangled_on_a_cycle(1)
    assert_decide_alike(random.Random(0), design, lower(design), times=30)


def test_entangled_families_joined_by_recycle_alone_choose_independently():
    design = design_of(
        F1=family("A B C", "holm", gamma="1/2", share="1/2"),
        F2=family("D E F", "holm", gamma="1/2", share="1/2", recycle={"F1": 1}),
    )
    assert len(lower(design).components) == 4
    assert verify(design)


def test_a_family_that_is_not_consonant_has_no_graph_on_a_cycle():
    hommel = family("A B C", "hommel", gamma="1/2", share="1/2", recycle={"F2": 1})
    with pytest.raises(NotExactError, match=r"(?s)none of them singly.*the design rejects"):
        lower(design_of(F1=hommel, F2=family("Z", share="1/2", recycle={"F1": 1})))


def test_two_hundred_hypotheses_are_proved_family_by_family():
    spec = recycling_sequences(20, 10)
    design = Design.from_dict(spec)
    assert "among 20 families" in str(verify(design))
    spec["families"]["F17"]["recycle"]["F18"] = "0.49"
    assert_refuted(design, lower(Design.from_dict(spec)), budget=4)


def test_a_parameter_at_which_a_cycle_closes_is_examined():
    def design(back, onward):
        return design_of(
            parameters={"r": None},
            A=family("H1", share=1, to={"B": 1}),
            B=family("H2", recycle={"A": back}, to={"C": onward}),
            C=family("H3"),
        )

    assert verify(design("r", "1 - r")).reservation == ""
    # H3 gets everything once both are rejected, unless nothing leaves the cycle.
    assert verify(design("r", "1 - r"), design("r/2", "1 - r/2")).except_at == ("r = 1",)
    p = dict.fromkeys(["H1", "H2", "H3"], Fraction(1, 100))
    assert run(design("r", "1 - r").with_parameters({"r": 1}), p).rejected == ("H1", "H2")


@pytest.mark.parametrize(
    "keys",
    [
        {"procedure": "holm"},
        {"procedure": "holm", "gamma": "1/3"},
        {"procedure": "bonferroni"},
        {"procedure": "fallback"},
        {"procedure": "fallback", "gamma": "1/3"},
    ],
)
def test_a_large_weighted_family_is_known_by_its_form(keys):
    weights = [Fraction(k, 465) for k in range(1, 31)]
    large = family(" ".join(f"H{k}" for k in range(30)), weights=weights, to={"F2": 1}) | keys
    design = design_of(F1=large, F2=family("Z"))
    assert "every weight and edge" in str(verify(design))
    other = design_of(F1=large | {"to": {"F2": "0.99"}}, F2=family("Z"))
    assert_refuted(design, lower(other), budget=2)


@pytest.mark.parametrize("seed", range(40))
def test_known_forms_agree_with_visiting_every_state(seed, monkeypatch):
    rng = random.Random(seed)
    spec = random_recycling_spec(rng, families=2, members=4)
    design, graph = Design.from_dict(spec), lower(amended(rng, spec), nearest=True)
    monkeypatch.setattr(blockwise, "MOST_VISITED", 1)
    proved = bool(verify(design, graph, budget=1))
    monkeypatch.setattr(decide, "block_by_block", lambda *_: "")
    assert bool(verify(design, graph, budget=1)) is proved
