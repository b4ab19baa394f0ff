"""On the same draws, the vectorised paths decide as the exact executors do."""

import random
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from fbcompile import lower
from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.execution.execute import execute, rejected_by
from fbcompile.qualification.reference import cases_on
from fbcompile.readers.graphs.keys import graph_from_dict
from fbcompile.simulation.deciders import choose, recycling
from fbcompile.simulation.deciders.choose import TABLE_ROOM, decider_for, runner_for
from fbcompile.simulation.deciders.tabulated import tabulated
from fbcompile.simulation.draws.statistics import Sample, Statistics
from tests.generate import (
    PROCEDURES,
    design_of,
    family,
    random_design,
    random_family,
    random_recycling_spec,
    random_restricted_spec,
    random_spec,
    split,
)

seeds = st.integers(0, 2**32)


def draws(seed, size, trials):
    """Statistics near the critical values, with ties, and some too large for a float's tail."""
    rng = np.random.default_rng(seed)
    z = rng.normal(rng.uniform(1.8, 3.4, trials), 0.6, (size, trials))
    z[rng.random(z.shape) < 0.08] = 50
    z[rng.random(z.shape) < 0.04] = -1
    return np.where(rng.random(z.shape) < 0.1, z[0], z)


def assert_same_decisions(strategy, seed, trials=25, *, oracle=None, sides=1, rooms=(TABLE_ROOM,)):
    names = list(strategy.tested)
    random.Random(seed).shuffle(names)
    z = draws(seed, len(names), trials)
    oracle = oracle or strategy
    expected = []
    for column in (ndtr(-z) if sides == 1 else 2 * ndtr(-abs(z))).T.tolist():
        p = dict(zip(names, map(Fraction, column), strict=True))
        found = (
            rejected_by(oracle, p) if isinstance(oracle, Design) else execute(oracle, p).rejected
        )
        expected.append([name in found for name in names])
    sample = Sample(z if sides == 1 else abs(z), len(names), sides)
    for room in rooms:
        assert decider_for(strategy, names, room)(sample.p).T.tolist() == expected
    (chosen,) = runner_for(strategy, Statistics(names, sides))(sample)
    assert chosen.T.tolist() == expected
    return np.array(expected)


@settings(max_examples=150)
@given(seeds, st.sampled_from([1, 2]))
def test_random_designs(seed, sides):
    design = random_design(random.Random(seed), procedures=PROCEDURES, members=5)
    assert_same_decisions(design, seed, sides=sides)


@settings(max_examples=40)
@given(seeds, st.sampled_from([1, 2]))
def test_designs_whose_critical_values_are_tabulated(seed, sides):
    spec = random_spec(random.Random(seed), procedures=("holm", "bonferroni"), retest=0)
    for each in spec["families"].values():
        each.pop("weights", None)
    design = Design.from_dict(spec)
    assert tabulated(design, design.tested, sides)
    assert_same_decisions(design, seed, sides=sides)


@settings(max_examples=60)
@given(seeds)
def test_retesting(seed):
    assert_same_decisions(random_design(random.Random(seed), retest=1), seed, 60)


@settings(max_examples=70)
@given(seeds, st.sampled_from([0, 16]))
def test_recycling(seed, tabulated):
    spec = random_recycling_spec(random.Random(seed), families=5)
    with mock.patch.object(recycling, "_TABULATED", tabulated):
        assert_same_decisions(Design.from_dict(spec), seed, 30)


@settings(max_examples=35)
@given(seeds)
def test_restrictions(seed):
    assert_same_decisions(Design.from_dict(random_restricted_spec(random.Random(seed))), seed, 20)


def test_a_restriction_holds_where_hommel_rejects_only_an_intersection():
    first = family("A B C", "hommel", gamma="0.9", to={"F2": 1})
    design = design_of(
        "0.019", F1=first, F2=family("D", requires_any=list("ABC")), mixture="standard"
    )
    # Before its restriction is applied, D adjusts to 0.01784, and afterwards to 0.01986.
    p = np.array([[0.0096], [0.0113], [0.0278], [0.0001]])
    assert not decider_for(design, list("ABCD"))(p).any()
    assert decider_for(design.with_alpha("0.02"), list("ABCD"))(p)[3]


@pytest.mark.parametrize("size", [2, 6, 20])
@pytest.mark.parametrize("procedure", PROCEDURES)
def test_every_procedure_and_the_level_it_passes_on(procedure, size):
    # A Bonferroni family with unequal weights shows small changes in the level it receives.
    gauge = {
        "hypotheses": list("ABCD"),
        "procedure": "bonferroni",
        "weights": ["1/15", "2/15", "4/15", "8/15"],
    }
    for seed in range(5):
        first = random_family(random.Random(seed), 1, [procedure], size) | {"to": {"F2": 1}}
        rejected = assert_same_decisions(Design({"F1": first, "F2": gauge}, "0.05"), seed, 40)
        assert 0 < rejected.mean() < 1


def test_a_hundred_hypotheses_behind_parallel_gates():
    rng = random.Random(1)
    families = {}
    for index in range(1, 21):
        names = [f"H{index}.{k}" for k in range(5)]
        to = {f"F{index + 1}": 1} if index < 20 else {}
        families[f"F{index}"] = {
            "hypotheses": names, "procedure": "bonferroni", "weights": split(rng, 5), "to": to,
        }  # fmt: skip
    design = Design(families, "0.2")
    assert assert_same_decisions(design, 1, 40).all(axis=0).sum() < 50
    assert_same_decisions(lower(design), 1, 40, oracle=design)


@settings(max_examples=60)
@given(seeds)
def test_lowered_graphs(seed):
    design = random_design(random.Random(seed), families=3, retest=0.3)
    graph = lower(design, nearest=True)
    oracle = design if graph.exact else graph
    assert_same_decisions(graph, seed, 15, oracle=oracle, rooms=(TABLE_ROOM, 0))


def random_row(rng, size, skip=None):
    """Sparse, sometimes short of 1, with entries of the orders 1, ε and ε²."""
    targets = [j for j in range(size) if j != skip and rng.random() < 0.5]
    row = ["0"] * size
    if targets:
        small = [j for j in targets[1:] if rng.random() < 0.4]
        large = [j for j in targets if j not in small]
        for j in small:
            row[j] = rng.choice(["epsilon", "2*epsilon", "epsilon**2"])
        rest = " - ".join(["1", *(row[j] for j in small)])
        for j, part in zip(large, split(rng, len(large), whole=False), strict=True):
            row[j] = f"({rest})*{part}"
    return row


def random_graph(rng, *, groups):
    size = rng.randint(1, 6)
    names = [f"N{k}" for k in range(size)]
    spec = {"alpha": "0.05", "hypotheses": names}
    spec["components"] = [
        {
            "weight": weight,
            "weights": random_row(rng, size),
            "transitions": [random_row(rng, size, i) for i in range(size)],
        }
        for weight in split(rng, rng.choice((1, 1, 2, 3)), zeros=True)
    ]
    if rng.random() < 0.3:
        spec["merged"] = {rng.choice(names): ["A", "B"]}
    if groups:
        spec["tests"] = [{"test": "simes", "hypotheses": rng.sample(names, rng.randint(1, size))}]
    return graph_from_dict(spec)


@settings(max_examples=80)
@given(seeds)
def test_random_graphs_with_cycles_epsilon_and_entanglement(seed):
    graph = random_graph(random.Random(seed), groups=False)
    assert_same_decisions(graph, seed, 15, rooms=(TABLE_ROOM, 0))


@settings(max_examples=30)
@given(seeds)
def test_random_graphs_with_weighted_simes_groups(seed):
    assert_same_decisions(random_graph(random.Random(seed), groups=True), seed, 15)


@settings(max_examples=60)
@given(seeds)
def test_symmetric_cycles_whose_epsilon_edges_differ(seed):
    rng = random.Random(seed)
    size, leak = rng.randint(2, 4), rng.choice(["0", "0", "1/3"])
    rows = []
    for i in range(size):
        exits = [rng.choice(["0", "epsilon", "3*epsilon", "epsilon**2"]) for _ in range(2)]
        exits[0] += f" + {leak}"
        inner = f"(1 - ({exits[0]}) - {exits[1]})/{size - 1}"
        rows.append([*("0" if j == i else inner for j in range(size)), *exits])
    spec = {
        "alpha": "0.05",
        "hypotheses": [f"N{k}" for k in range(size + 2)],
        "weights": [f"1/{size}"] * size + [0, 0],
        "transitions": rows + [[0] * (size + 2)] * 2,
    }
    assert_same_decisions(graph_from_dict(spec), seed, 30)


def test_published_graphs():
    cases = cases_on("gatekeeping") + cases_on("recycling") + cases_on("graphs")
    cases = [case for case in cases if "Bretz" in case["source"]]
    graphs = [graph_from_dict(case["graph"]) for case in cases if "graph" in case]
    assert len(graphs) > 5
    for graph in graphs:
        assert_same_decisions(graph, 3)


@pytest.mark.parametrize("small", [8, 100], ids=["lifted", "as it stands"])
@pytest.mark.parametrize("weights", [["1/24"] * 24, ["1/36", "2/36"] * 12])
def test_a_cycle_with_too_many_states_for_a_table(weights, small, monkeypatch):
    monkeypatch.setattr(choose, "_SMALL", small)
    first = {"hypotheses": [f"H{k}" for k in range(24)], "procedure": "holm", "to": {"F2": 1}}
    first["weights"] = weights
    design = Design({"F1": first, "F2": {"hypotheses": ["Last"]}}, "0.2")
    rejected = assert_same_decisions(lower(design), 2, 40, oracle=design)
    assert rejected.all(axis=1).any()


def test_a_group_too_large_for_the_closed_test_is_run_as_its_design():
    design = design_of(F=family(" ".join(f"H{k}" for k in range(20)), "hochberg"))
    assert_same_decisions(lower(design), 1, oracle=design)


def test_a_graph_beyond_the_range_of_floats_is_refused():
    rows = [["0", "1 - 1e-400", "1e-400"], ["1", "0", "0"], ["0", "0", "0"]]
    spec = {"alpha": 0.05, "hypotheses": list("ABC"), "weights": [1, 0, 0], "transitions": rows}
    with pytest.raises(InputError, match="too small to simulate"):
        decider_for(graph_from_dict(spec), list("ABC"))
