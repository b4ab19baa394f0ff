import random
from dataclasses import replace
from fractions import Fraction as F

import pytest

from fbcompile.common.errors import InputError
from fbcompile.execution.execute import execute
from fbcompile.kernel.graphs import Group
from fbcompile.parametric.joint import Joint
from tests.generate import design_of, family, graph_of, random_graph
from tests.oracle import subsets

PAIR = {"test": "parametric", "hypotheses": ["H1", "H2"], "correlation": [[1, 0], [0, 1]]}


def holm_pair(group=PAIR, **keys):
    return graph_of("1/2 1/2", "0 1", "1 0", **{"sides": 1, "tests": [group], **keys})


@pytest.mark.parametrize("seed", range(40))
def test_reachable_states_give_the_whole_closure(seed):
    """Independent statistics need no integral, so every subset can be tested by hand."""
    rng = random.Random(seed)
    graph = random_graph(rng, 5)
    names, cut = graph.hypotheses, rng.randint(2, 4)
    groups = [names[:cut], names[cut:]]
    tests = tuple(Group("parametric", g, joint=Joint.equal(g, F(0), None, 1)) for g in groups)
    p = {name: F(rng.randint(1, 300), 3000) for name in names}

    def intersection_p(members):
        state = graph.start.state
        for index, name in enumerate(names):
            state = state if name in members else state.without(index)
        least = 1
        for group in groups:
            if held := {names[k]: w for k, w in state.weights.items() if names[k] in group}:
                ratio, none = min(p[name] / weight for name, weight in held.items()), 1
                for weight in held.values():
                    none *= 1 - ratio * weight
                least = min(least, (1 - none) / sum(held.values()))
        return least

    closure = {members: intersection_p(members) for members in map(tuple, subsets(names))}
    expected = {name: max(v for members, v in closure.items() if name in members) for name in names}
    found = execute(replace(graph, sides=1, tests=tests), p).adjusted_p
    assert found == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_holms_graph_with_a_group_is_step_down_dunnett(seed):
    rng, keys = random.Random(seed), {"control": 9, "arms": [4, 9, 20], "df": 12}
    design = design_of(sides=2, F=family("H1 H2 H3", "dunnett", **keys))
    group = {"test": "parametric", "hypotheses": ["H3", "H1", "H2"], **keys, "arms": [20, 4, 9]}
    graph = graph_of("1/3 1/3 1/3", "0 1/2 1/2", "1/2 0 1/2", "1/2 1/2 0", sides=2, tests=[group])
    p = {name: F(rng.randint(0, 9), 200) for name in design.tested}
    assert execute(graph, p).adjusted_p == execute(design, p).adjusted_p


@pytest.mark.parametrize(
    "strategy",
    [
        lambda: holm_pair(alpha="0.0199"),
        lambda: design_of("0.0199", sides=1, F=family("H1 H2", "dunnett", correlation=0)),
    ],
)
@pytest.mark.parametrize(
    ("first", "second", "close"),
    [
        ("0.01", "0.5", True),  # 1 - 0.99² is alpha.
        ("0.0100000001", "0.5", True),
        ("0.0100001", "0.5", False),
        ("0.001", "0.0199", False),  # A tie, but an exact one.
    ],
)
def test_a_close_call_is_named(strategy, first, second, close):
    notes = execute(strategy(), {"H1": F(first), "H2": F(second)}).notes
    assert any(note.startswith("Too close to call: H1.") for note in notes) == close
    assert close or not notes


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sides": None}, "one-sided or two-sided"),
        ({"looks": ["A", "B"]}, "cannot be combined with looks"),
        ({"merged": {"H1": ["X", "Y"]}}, "merged node H1"),
        ({"group": PAIR | {"gamma": 0.5}}, "cannot be truncated"),
        ({"group": PAIR | {"test": "simes"}}, "correlation"),
    ],
)
def test_what_the_rule_does_not_cover_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        holm_pair(**keys)
