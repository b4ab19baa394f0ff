import random
from fractions import Fraction

import pytest

from fbcompile import InputError, run
from fbcompile.common import limits
from fbcompile.graph.numeric_epsilon import read_as_epsilon
from fbcompile.kernel.graphs import reachable
from tests import oracle
from tests.generate import graph_of, random_graph

HOLM_3 = ("1/3 1/3 1/3", "0 1/2 1/2", "1/2 0 1/2", "1/2 1/2 0")


@pytest.mark.parametrize("seed", range(80))
def test_shortcut_is_the_closed_test_in_the_limit(seed):
    rng = random.Random(seed)
    graph = random_graph(rng, rng.randint(2, 5))
    p = {name: Fraction(rng.randint(0, 40), 1000) for name in graph.hypotheses}
    assert run(graph, p).adjusted_p == oracle.closed_test(graph, p)


def test_every_reachable_state_is_visited_once():
    assert len(list(reachable(graph_of(*HOLM_3).start.state))) == 8
    sequence = graph_of("1 0 0", "0 1 0", "0 0 1", "0 0 0")
    assert [list(s.weights) for s in reachable(sequence.start.state)] == [[0], [1], [2], []]


def test_a_shut_epsilon_gate_does_not_leak():
    graph = graph_of("1/2 1/2 0", "0 1 0", "1-epsilon 0 epsilon", "0 0 0")
    assert run(graph, {"H1": 0.9, "H2": 0.01, "H3": 0}).rejected == ("H2",)


def test_simes_with_unequal_weights_is_the_weighted_test():
    tests = [{"test": "simes", "hypotheses": ["H1", "H2"]}]
    graph = graph_of("4/5 1/5", "0 1", "1 0", tests=tests)
    # The intersection has min(0.03/(4/5), 0.2/1) = 0.0375.
    assert run(graph, {"H1": 0.03, "H2": 0.2}).adjusted_p["H1"] == Fraction(3, 80)


def test_hochberg_with_unequal_weights_is_refused():
    graph = graph_of(
        "4/5 1/5", "0 1", "1 0", tests=[{"test": "hochberg", "hypotheses": ["H1", "H2"]}]
    )
    with pytest.raises(InputError, match="unequal weights"):
        run(graph, {"H1": 0.03, "H2": 0.2})


def test_a_closed_test_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "CLOSED_TEST_INTERSECTIONS", 4)
    graph = graph_of(*HOLM_3, tests=[{"test": "simes", "hypotheses": ["H1", "H2", "H3"]}])
    with pytest.raises(InputError, match="limit"):
        run(graph, dict.fromkeys(graph.hypotheses, 0.01))


@pytest.mark.parametrize(
    ("rows", "keys", "message"),
    [
        (("1 0 0", "0 0 0", "0.6 0 0.5", "0 0 0"), {}, "Row H2 sums to 1.1"),
        (("1 0 0", "0 0 0", "1 0 epsilon", "0 0 0"), {}, "Row H2 sums to 1+ε"),
        (("1 0", "0 1", "0 0.5"), {}, "Row H2 has 0.5 on the diagonal"),
        (("1 0", "0 -epsilon", "0 0"), {}, "Row H1 has −ε"),
        (("1 0", "0 1/epsilon", "0 0"), {}, "Row H1"),
        (("0.6 0.6", "0 1", "1 0"), {}, "weights sums to 1.2"),
        (("1 0", "0 1", "1"), {}, "Row H2 has 1 entries"),
        (("1 0", "0 1", "1 0"), {"names": "A A"}, "'A' is repeated"),
        (("1 0", "0 1", "1 0"), {"merged": {"H1": ["H2", "H3"]}}, "'H2' is repeated"),
        (("1 0", "0 1", "1 0"), {"tests": [{"test": "simes", "hypotheses": ["X"]}]}, "'X'"),
        (("1 0", "0 1", "1 0"), {"tests": [{"test": "dunnett", "hypotheses": []}]}, "dunnett"),
    ],
)
def test_an_invalid_graph_is_refused_with_its_row(rows, keys, message):
    with pytest.raises(InputError) as raised:
        graph_of(*rows, **keys)
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("number", "numeric", "symbolic"),
    [
        ("1e-4", "0 0.9999 5e-5 5e-5", "0 1-epsilon epsilon/2 epsilon/2"),
        ("1e-3", "0 0.4995 0.4995 0.001", "0 (1-epsilon)/2 (1-epsilon)/2 epsilon"),
        ("1e-3", "0 0.369 0.63 0.001", "0 37/100-epsilon 63/100 epsilon"),
        ("1e-3", "0 0.999 0.0005 0", "0 1-epsilon epsilon/2 0"),
        ("1e-3", "0 0.999 0.000999 0.000001", "0 1-epsilon epsilon*(1-epsilon) epsilon**2"),
        ("1e-3", "0 0.37 0.5 0", "0 0.37 0.5 0"),
        ("1e-3", "0 0.999999 1e-6 0", "0 1-epsilon**2 epsilon**2 0"),
    ],
)
def test_a_stated_number_is_read_as_epsilon(number, numeric, symbolic):
    rest = ["0 0 0 0"] * 3
    read, _ = read_as_epsilon(graph_of("1 0 0 0", numeric, *rest), number)
    assert read == graph_of("1 0 0 0", symbolic, *rest)
