import random
from dataclasses import replace
from fractions import Fraction

import pytest

from fbcompile import Design, lower, read_design, read_graph, verify
from fbcompile.execution.execute import execute
from fbcompile.proof import decide
from tests import oracle
from tests.generate import (
    BONFERRONI_BASED,
    design_of,
    family,
    graph_of,
    long_chain,
    random_design,
    random_graph,
    random_pvalues,
    random_spec,
    with_planted_error,
)
from tests.paths import EXAMPLES
from tests.proof.designs import assert_refuted

CASE_2 = read_design(EXAMPLES / "case-2.yaml")


@pytest.mark.parametrize("seed", range(150))
def test_a_planted_edge_gets_the_verdict_of_brute_force(seed):
    rng = random.Random(seed)
    design = random_design(rng, procedures=BONFERRONI_BASED, families=3, serial=0, retest=0.2)
    graph = lower(design)
    planted = with_planted_error(rng, graph) or graph
    if oracle.same_weights_where_reachable(graph, planted):
        assert verify(design, planted)
        assert verify(planted, graph)
    else:
        assert_refuted(design, planted)
        assert_refuted(planted, graph)


@pytest.mark.parametrize("seed", range(60))
def test_cyclic_graphs_get_the_verdict_of_brute_force(seed):
    rng = random.Random(seed)
    graph = random_graph(rng, rng.randint(2, 5))
    planted = with_planted_error(rng, graph)
    verdict = verify(graph, planted)
    assert verdict.equivalent is oracle.same_weights_where_reachable(graph, planted)
    for _ in range(10 if verdict.rejects_more in ("first", "second") else 0):
        p = {name: Fraction(rng.randint(0, 50), 1000) for name in graph.hypotheses}
        ours, theirs = (set(execute(side, p).rejected) for side in (graph, planted))
        assert ours >= theirs if verdict.rejects_more == "first" else ours <= theirs


@pytest.mark.parametrize("seed", range(80))
def test_an_amendment_is_proved_or_refuted(seed, monkeypatch):
    rng = random.Random(seed)
    spec = random_spec(rng, families=3, retest=0)
    design, changed = Design.from_dict(spec), rng.choice(list(spec["families"].values()))
    changed.pop("weights", None)
    changed |= {"procedure": rng.choice(["holm", "hochberg", "hommel"]), "gamma": rng.choice("01")}
    amended = Design.from_dict(spec)
    if proved := bool(verify(design, amended, budget=2)):
        for _ in range(20):
            p = random_pvalues(rng, design)
            assert execute(design, p).adjusted_p == execute(amended, p).adjusted_p
    elif lower(design, nearest=True).merged == lower(amended, nearest=True).merged:
        assert_refuted(design, amended)
    monkeypatch.setattr(decide, "block_by_block", lambda *_: "")
    assert bool(verify(design, amended, budget=1)) is proved


def test_the_obvious_truncated_holm_graph_is_refuted():
    design = read_design(EXAMPLES / "truncated-holm.yaml")
    verdict = assert_refuted(design, read_graph(EXAMPLES / "truncated-holm-obvious.json"))
    assert verdict.witness.explanation.startswith(
        "Once H11 and H12 are rejected, H13 is tested at 2α/3 by the design and 5α/9 by the graph"
    )
    assert verdict.witness.p["H13"] == Fraction(3, 100)
    assert (verdict.largest_gap, verdict.rejects_more) == (Fraction(1, 9), "neither")


@pytest.mark.parametrize(
    "graph",
    [
        graph_of("1/2 1/2 0", "0 1-epsilon epsilon", "1 0 0", "0 0 0"),
        graph_of("1/2 1/2 0", "0 1-epsilon epsilon", "1-epsilon**2 0 epsilon**2", "1/3 0 0"),
        graph_of("0 1/2 1/2", "0 0 0", "0 0 1", "epsilon 1-epsilon 0", names="H3 H1 H2"),
    ],
)
def test_graphs_that_look_different_are_proved_alike(graph):
    assert verify(CASE_2, graph)
    assert verify(lower(CASE_2), graph)


def test_components_that_choose_together_along_a_path_are_refuted():
    design = read_design(EXAMPLES / "three-by-three-1.yaml")
    graph = lower(design)
    ends = (replace(graph.components[k], weight=Fraction(1, 2)) for k in (0, -1))
    assert_refuted(design, replace(graph, components=tuple(ends)))


def test_families_split_another_way_are_proved_alike():
    singles = design_of(A=family("H1", to={"B": 1}), B=family("H2", to={"C": 1}), C=family("H3"))
    assert verify(singles, design_of(F=family("H1 H2 H3", "fixed-sequence")))


def test_retesting_rejects_at_least_as_much():
    plain, retested = (read_design(EXAMPLES / f"{n}.yaml") for n in ("parallel", "parallel-retest"))
    assert assert_refuted(plain, retested).rejects_more == "second"


def test_neither_side_need_reject_more():
    first, second = (design_of(F=family(order, "fixed-sequence")) for order in ("A B", "B A"))
    assert assert_refuted(first, second).rejects_more == "neither"


def test_different_alphas_are_named():
    assert "alphas differ" in str(assert_refuted(CASE_2, CASE_2.with_alpha(0.025)))


def test_different_hypotheses_are_named():
    verdict = verify(CASE_2, read_design(EXAMPLES / "case-1.yaml"))
    assert verdict.equivalent is False
    assert "Only the second design has H4." in verdict.details


def test_co_primary_is_not_a_sequence():
    assert_refuted(
        *(design_of(F=family("A B", name)) for name in ("all-or-none", "fixed-sequence"))
    )


@pytest.mark.parametrize(
    ("members", "first", "second", "alike"),
    [
        ("A B", "hochberg", "hommel", True),
        ("A B C", "hochberg", "hommel", False),
        ("A B C D E", "hochberg", "hommel", False),
        ("A B", "holm", "hochberg", False),
    ],
)
def test_groups_are_compared_by_their_critical_values(members, first, second, alike):
    design, graph = design_of(F=family(members, first)), lower(design_of(F=family(members, second)))
    assert (verify if alike else assert_refuted)(design, graph).equivalent is alike


def test_plain_hochberg_on_a_truncated_holm_graph_is_another_procedure():
    design = design_of(
        F1=family("H1 H2", "hochberg", gamma=0.5, to={"F2": 1}), F2=family("H3 H4", "hochberg")
    )
    graph = lower(design)
    plain = tuple(replace(group, gamma=Fraction(1)) for group in graph.tests)
    assert_refuted(design, replace(graph, tests=plain))


def test_equal_critical_values_do_not_prove_a_truncated_hommel_gate():
    def gated(to):
        return design_of(F1=family("A B C", "hommel", gamma=0.5, share=1, to=to), F2=family("Z"))

    closed = replace(lower(gated({"F2": 1}), nearest=True), tests=lower(gated({})).tests)
    assert_refuted(gated({"F2": 1}), closed)


def test_a_large_design_is_proved_and_an_error_deep_in_it_is_found():
    spec = long_chain(30, 4)
    design = Design.from_dict(spec)
    assert verify(design)
    spec["families"]["F27"]["weights"] = ["1/4", "1/4", "1/5", "3/10"]
    assert_refuted(design, lower(Design.from_dict(spec)))


def test_a_large_symmetric_family_is_proved():
    members = " ".join(f"H{k}" for k in range(30))
    assert verify(
        design_of(F1=family(members, "hochberg", gamma=0.5, to={"F2": 1}), F2=family("Z"))
    )


def test_no_answer_in_the_budget_is_no_claim():
    design = read_design(EXAMPLES / "parallel-retest.yaml")
    verdict = verify(design, budget=1e-9)
    assert verdict.equivalent is None
    assert not verdict


def test_rounded_weights_differ_unless_a_tolerance_is_stated():
    design = design_of(F=family("H1 H2 H3", "holm"))
    graph = graph_of("0.333 0.333 0.333", "0 0.5 0.5", "0.5 0 0.5", "0.5 0.5 0")
    verdict = assert_refuted(design, graph)
    assert verdict.largest_gap == Fraction(1, 1000)
    assert "--tolerance 0.001" in str(verdict)
    assert "not identical" in verify(design, graph, tolerance=0.001).summary
    assert_refuted(design, graph, tolerance=0.0009)


class TestSymbolic:
    PAIRS = read_design(EXAMPLES / "simulation.yaml", parameters={"gamma": None})

    @staticmethod
    def bretz(inner):
        out = f"(1-{inner})/2"
        rows = (f"0 {inner} {out} {out}", f"{inner} 0 {out} {out}", "0 0 0 1", "0 0 1 0")
        return graph_of("1/2 1/2 0 0", *rows, names="H11 H12 H21 H22")

    @pytest.mark.parametrize("example", ["three-by-three-2", "diabetes-2"])
    def test_proved_for_every_gamma(self, example):
        verdict = verify(read_design(EXAMPLES / f"{example}.yaml", parameters={"gamma": None}))
        assert (verdict.equivalent, verdict.except_at) == (True, ())

    def test_a_value_where_the_graph_fails_is_excepted(self):
        assert verify(self.PAIRS, self.bretz("gamma")).except_at == ("γ = 1",)
        assert_refuted(self.PAIRS.with_parameters({"gamma": 1}), self.bretz("1"))

    def test_agreeing_at_one_value_is_no_proof(self):
        assert assert_refuted(self.PAIRS, self.bretz("1/2")).witness.parameters["gamma"] != 0.5

    def test_weights_tied_by_an_equation(self):
        design = design_of(
            parameters={"r1": None, "r2": None},
            F1=family("H1 H2", "holm", to={"F2": 1}),
            F2=family("H3 H4", "holm", weights=["r1", "r2"]),
        )
        rows = ("0 1 0 0", "1-epsilon 0 r1*epsilon r2*epsilon", "0 0 0 1", "0 0 1 0")
        verdict = verify(design, graph_of("1/2 1/2 0 0", *rows))
        assert (verdict.equivalent, verdict.except_at) == (True, ())

    def test_a_graph_takes_the_value_that_the_design_states(self):
        verdict = verify(read_design(EXAMPLES / "simulation.yaml"), self.bretz("gamma"))
        assert verdict
        assert "γ = 0.5 is taken from the design" in str(verdict)


def test_a_gate_that_only_the_other_side_can_open_stays_shut():
    gate = family("H1 H2", "bonferroni", weights=[1, 0], gate="serial", share="1/2", to={"F2": 1})
    design = design_of(F1=gate, F2=family("H3", share="1/2"))
    # Both test H1 and H3 at α/2, and only the graph ever tests H2.
    verdict = assert_refuted(design, graph_of("1/2 0 1/2", "0 1 0", "0 0 0", "0 0 0"))
    assert (verdict.rejects_more, verdict.largest_gap) == ("second", Fraction(1, 2))


def test_no_retest_follows_rejections_that_only_the_other_side_can_make():
    gate = family("H1 H2", "bonferroni", gate="serial", to={"F2": 1})
    serial = design_of(F1=gate, F2=family("H3"), retest=True)
    parallel = design_of(F1=gate | {"gate": "parallel"}, F2=family("H3"))
    assert assert_refuted(serial, parallel).rejects_more == "second"


def test_what_holds_at_one_parameter_value_is_not_claimed_for_all():
    pair = family("H1 H2", "holm", gamma="g")
    symbolic = design_of(F1=pair, parameters={"g": None})
    verdict = assert_refuted(symbolic, design_of(F1=pair | {"gamma": "1/4"}))
    assert verdict.rejects_more is None
    assert verdict.details and all(line.startswith("At g = 0.5: ") for line in verdict.details)


def test_a_parameter_that_cancels_in_the_limit_still_has_its_exception():
    edge = "r*epsilon/(r+epsilon)"
    graph = graph_of("1/2 1/2 0", "0 1 0", f"1-{edge} 0 {edge}", "0 0 0")
    assert verify(CASE_2, graph).except_at == ("r = 0",)


def test_a_tolerance_covers_the_sums_of_a_weighted_simes_test():
    simes = {"tests": [{"test": "simes", "hypotheses": ["H1", "H2", "H3"]}]}
    first, second = (graph_of(w, *["0 0 0"] * 3, **simes) for w in (".5 .3 .2", ".49 .29 .19"))
    assert not verify(first, second, tolerance="0.02")
    assert verify(first, second, tolerance="0.03").largest_gap == Fraction("0.03")
    even, rounded = (graph_of(w, *["0 0 0"] * 3, **simes) for w in ("1/3 " * 3, ".333 .333 .334"))
    assert verify(even, rounded, tolerance="0.001").largest_gap == Fraction(1, 1500)
