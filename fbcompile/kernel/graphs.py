"""A graph's levels in a state, and its closed test. It shares no algorithm with `families.py`."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple, Protocol, Self, TypeVar

from fbcompile.common import limits
from fbcompile.common.errors import InputError, LimitError
from fbcompile.common.wording import listing
from fbcompile.exact.values import ONE, ZERO, Value, tidy
from fbcompile.kernel import bretz
from fbcompile.kernel.local_tests import AllOrNone
from fbcompile.kernel.loop import Allocation, Procedure, PValues, Rejection
from fbcompile.parametric.intersection import Computed, intersection_p
from fbcompile.parametric.joint import Joint


@dataclass(frozen=True)
class Group:
    """Hypotheses that the closed test treats by "hochberg", "simes" or "parametric"."""

    test: str
    hypotheses: tuple[str, ...]
    gamma: Value = ONE
    joint: Joint | None = None  # Of their statistics, if the test is parametric.


class GraphState:
    """The weight of each node, by its number, summed over the components."""

    __slots__ = ("mixture", "weights")

    def __init__(self, mixture: Sequence[tuple[Value, bretz.Chain]]) -> None:
        self.mixture = mixture
        # Only those above 0.
        self.weights = bretz.mixed_limits([(part, chain[bretz.START]) for part, chain in mixture])

    @classmethod
    def initial(cls, components: Iterable[bretz.Component]) -> GraphState:
        return cls([(part.weight, bretz.chain_of(part)) for part in components if part.weight])

    def testable(self) -> Iterable[int]:
        return self.weights

    def without(self, node: int, kept: int = 0) -> GraphState:
        return GraphState(
            [(part, bretz.without(chain, node, kept)) for part, chain in self.mixture]
        )


@dataclass(frozen=True)
class Shortcut:
    """With Bonferroni tests alone, each node is tested at its weight (Bretz and others 2009)."""

    nodes: Mapping[str, AllOrNone]  # In the order of their numbers. Most have one hypothesis.
    state: GraphState

    @cached_property
    def allocations(self) -> tuple[Allocation, ...]:
        weights = self.state.weights
        return tuple(
            Allocation(name, node, weights[number], node.members)
            for number, (name, node) in enumerate(self.nodes.items())
            if number in weights
        )

    def after(self, rejected: Collection[str]) -> Shortcut:
        state = self.state
        for number, node in enumerate(self.nodes.values()):
            if node.members[0] in rejected:
                state = state.without(number)
        return Shortcut(self.nodes, state)

    def first_of(self, due: Iterator[Rejection]) -> Iterable[Rejection]:
        return sorted(due, key=lambda rejection: min(rejection.needed.values()))[:1]


class Branching(Protocol):
    def testable(self) -> Iterable[int]: ...

    def without(self, node: int, kept: int) -> Self: ...


S = TypeVar("S", bound=Branching)


def reachable(start: S, twins: Mapping[int, int] | None = None) -> Iterator[S]:
    """Each state that rejections can lead to, once.

    `twins` gives the bit set of the nodes that a node is interchangeable with. Of states that
    differ only by such a swap, one is visited.
    """
    state = start
    kept = 0
    pending: list[tuple[S, int, int]] = []
    while True:
        yield state
        branches = []
        for node in sorted(state.testable()):
            if not kept >> node & 1:
                branches.append((state, node, kept))
                # That branch holds every state without this node, so later ones keep it.
                kept |= twins[node] if twins else 1 << node
        pending += reversed(branches)
        if not pending:
            return
        parent, node, kept = pending.pop()
        state = parent.without(node, kept)


class Intersection(NamedTuple):
    state: GraphState
    members: frozenset[int]

    def testable(self) -> Iterable[int]:
        return self.state.weights

    def without(self, node: int, kept: int) -> Intersection:
        return Intersection(self.state.without(node, kept), self.members - {node})


def intersections(whole: Intersection) -> Iterator[Intersection]:
    """Only reachable states: any other intersection has the test of a larger one among them.

    That needs no consonance. Taking out a node of weight 0 changes no weight, and the test of an
    intersection, a parametric one too, depends only on the weights above 0.
    """
    most = limits.CLOSED_TEST_INTERSECTIONS
    for count, found in enumerate(reachable(whole), 1):
        # Each subset of the nodes that have weight leads to a state of its own.
        if max(count, 2 ** len(found.state.weights)) > most:
            message = f"The closed test has over {most:,} intersections, which is the limit."
            raise LimitError(message, "Use the family design instead; it needs no closed test.")
        yield found


def group_bounds(group: Group, weights: Sequence[Value]) -> tuple[Value, ...] | None:
    """The shares of alpha for a group's ordered p-values, given its weights above 0.

    None stands for the weighted Simes test, whose bounds depend on the order of the p-values.
    """
    count, size, gamma = len(weights), len(group.hypotheses), group.gamma
    if any(weight != weights[0] for weight in weights):
        if group.test == "simes" and gamma == 1:
            return None
        raise InputError(
            f"The {group.test} group {listing(group.hypotheses)} has unequal weights in some "
            "intersections, where its test is not defined.",
            "Make the graph symmetric in the group, or use a simes test with no gamma.",
        )
    # Together they hold the part γ + (1 − γ)·k/n of the level of the family that they stand for.
    scale = weights[0] * count / (gamma + (1 - gamma) * Fraction(count, size))
    steps = (
        Fraction(1, count - rank) if group.test == "hochberg" else Fraction(rank + 1, count)
        for rank in range(count)
    )
    return tuple(tidy(scale * (gamma * step + (1 - gamma) / size)) for step in steps)


@dataclass
class Hardest:
    """Of the intersections that hold a node, the one with the largest p-value."""

    p: Fraction
    members: frozenset[int]
    low: Fraction = ZERO  # Given the errors of integrals, the largest p-value is from this
    high: Fraction = ZERO  # to this.


class ClosedTest(Procedure):
    """Of the nodes that are left. Each intersection is tested group by group, at its weights."""

    def __init__(self, start: Shortcut, groups: Sequence[Group], left: Collection[str]) -> None:
        self.start, self.groups, self.names = start, groups, list(start.nodes)
        self.members = [node.members for node in start.nodes.values()]
        self.left = frozenset(k for k, members in enumerate(self.members) if members[0] in left)
        # What the latest run found.
        self.hardest: dict[int, Hardest] = {}
        self.count = 0

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        node_p = [max(p[name] for name in members) for members in self.members]
        ranked = [
            sorted(map(self.names.index, group.hypotheses), key=node_p.__getitem__)
            for group in self.groups
        ]
        self.hardest, self.count = {}, 0
        for state, members in intersections(Intersection(self.start.state, self.left)):
            self.count += 1
            tests = self._pvalues(dict(state.weights), ranked, node_p)
            least = min(test.value for test in tests)
            low = min(test.value - test.error for test in tests)
            high = min(test.value + test.error for test in tests)
            for node in members:
                known = self.hardest.setdefault(node, Hardest(least, members))
                if high > known.low:  # Otherwise it changes nothing.
                    known.low, known.high = max(low, known.low), max(high, known.high)
                    if least > known.p:
                        known.p, known.members = least, members
        return {name: own.p for node, own in self.hardest.items() for name in self.members[node]}

    def _pvalues(
        self, bounds: dict[int, Fraction], ranked: Sequence[list[int]], p: Sequence[Fraction]
    ) -> list[Computed]:
        """The least of these is the intersection's. `bounds` start as its weights."""
        tests = []
        for group, nodes in zip(self.groups, ranked, strict=True):
            present = [node for node in nodes if node in bounds]
            if present and group.joint:
                held = {self.names[node]: bounds.pop(node) for node in present}
                own = {self.names[node]: p[node] for node in present}
                tests.append(intersection_p(group.joint, held, own))
            elif present:
                weights = [bounds[node] for node in present]
                shares = group_bounds(group, weights) or accumulate(weights)
                bounds.update(zip(present, shares, strict=True))
        return [*tests, Computed(min([ONE, *(p[node] / bound for node, bound in bounds.items())]))]

    def sure_shares(self, left: Sequence[str], share: Value, alpha: Fraction) -> dict[str, Value]:
        gone = {name for node in self.left for name in self.members[node]}.difference(left)
        allocations = self.start.after(gone).allocations
        return {name: share * each.share for each in allocations for name in each.left}
