"""Walk through the states of two procedures together, and note where their tests differ."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate

from fbcompile.exact.values import ONE, ZERO, Value, tidy
from fbcompile.kernel.graphs import reachable
from fbcompile.proof.budget import Budget
from fbcompile.proof.machines import Bounds, Machine, Parametric, scaled_bounds


class Pair:
    """Both procedures in one state. Weights are shares of the first one's alpha."""

    __slots__ = ("bounds", "machines", "parent", "ratio", "rejected", "size", "weights")

    def __init__(
        self,
        machines: tuple[Machine, Machine],
        size: int,
        ratio: Fraction = ONE,
        rejected: tuple[int, ...] = (),
        parent: Pair | None = None,
    ) -> None:
        """Nodes from `size` on are sinks. `ratio` is the second alpha over the first."""
        self.machines, self.size, self.ratio = machines, size, ratio
        self.rejected, self.parent = rejected, parent
        first, second = machines
        weights, bounds = second.weights, second.bounds
        if ratio != 1:
            weights = {node: tidy(ratio * weight) for node, weight in weights.items()}
            bounds = scaled_bounds(bounds, ratio)
        self.weights: tuple[Mapping[int, Value], Mapping[int, Value]] = (first.weights, weights)
        self.bounds: tuple[Bounds, Bounds] = (first.bounds, bounds)

    @property
    def agrees(self) -> bool:
        return self.weights[0] == self.weights[1] and self.bounds[0] == self.bounds[1]

    def testable(self) -> Iterable[int]:
        return [node for node in self.weights[0].keys() | self.weights[1] if node < self.size]

    def without(self, node: int, kept: int = 0) -> Pair:
        first, second = self.machines
        machines = first.without(node, kept), second.without(node, kept)
        return type(self)(machines, self.size, self.ratio, (*self.rejected, node), self)

    def parametric(self) -> set[int]:
        """The nodes whose weight, on one side or both, is not the level that they are tested at."""
        tests = [test for side in self.bounds for test in side.items()]
        return {node for nodes, test in tests if isinstance(test, Parametric) for node in nodes}

    def gaps(self) -> dict[int, Fraction]:
        """By how much the first weight exceeds the second, for each node where they differ."""
        first, second = self.weights
        nodes = set(self.testable()) - self.parametric()
        gaps = ((node, first.get(node, ZERO) - second.get(node, ZERO)) for node in sorted(nodes))
        return {node: gap for node, gap in gaps if gap}

    def group_gap(self) -> Fraction | None:
        """The largest difference in a group's bounds; None if the groups themselves differ."""
        if self.bounds[0].keys() != self.bounds[1].keys():
            return None
        gaps = [ZERO]
        for nodes, test in self.bounds[0].items():
            other = self.bounds[1][nodes]
            if isinstance(test, Parametric) or isinstance(other, Parametric):
                if test != other or any(self.weights[0][n] != self.weights[1][n] for n in nodes):
                    return None
                continue
            # A weighted Simes test sums weights in the order of the p-values: take the worst.
            order = sorted(nodes, key=lambda node: self.weights[0][node] - self.weights[1][node])
            for ranked in (order, order[::-1]):
                first, second = (
                    bounds or accumulate([weights[node] for node in ranked])
                    for weights, bounds in zip(self.weights, (test, other), strict=True)
                )
                gaps += [abs(a - b) for a, b in zip(first, second, strict=True)]
        return max(gaps)


class IntersectionPair(Pair):
    """A pair that leads on to every intersection, whether or not rejections can reach it."""

    def testable(self) -> Iterable[int]:
        return [node for node in range(self.size) if node not in self.rejected]


def _are_twins(start: Pair, one: int, other: int) -> bool:
    return all(machine.interchangeable(one, other) for machine in start.machines)


def states_of(start: Pair, nodes: Sequence[int]) -> tuple[Iterator[Pair], bool]:
    """The reachable states, and whether some are left out as mirror images of others."""
    classes: list[list[int]] = []
    for node in nodes:
        for members in classes:
            if _are_twins(start, members[0], node):
                members.append(node)
                break
        else:
            classes.append([node])
    twins = {node: sum(1 << k for k in members) for members in classes for node in members}
    return reachable(start, twins), len(classes) < len(nodes)


@dataclass
class Survey:
    numeric: bool  # If not, levels can only be told equal or unequal.
    tolerance: Fraction = ZERO
    states: int = 0
    complete: bool = False
    symmetric: bool = False
    parting: Pair | None = None  # Of the states that differ, the one with the fewest rejections.
    largest_gap: Fraction = ZERO
    higher: set[int] = field(default_factory=set)  # The sides that somewhere test at more.
    groups_differ: bool = False  # In their members or laws, which no tolerance makes up for.
    has_groups: bool = False
    thorough: bool = True  # Whether to go on after a difference, to measure it.

    @property
    def agrees(self) -> bool:
        return self.complete and not self.parting

    def visit(self, pair: Pair) -> None:
        self.has_groups = self.has_groups or any(pair.bounds)
        if pair.agrees:
            return
        if self.numeric:
            gaps, group_gap = pair.gaps().values(), pair.group_gap()
            self.higher.update(int(gap.numerator < 0) for gap in gaps)
            self.groups_differ |= group_gap is None
            largest = max([group_gap or ZERO, *map(abs, gaps)])
            self.largest_gap = max(self.largest_gap, largest)
            if group_gap is not None and largest <= self.tolerance:
                return
        if self.parting is None or len(pair.rejected) < len(self.parting.rejected):
            self.parting = pair

    def probe(self, start: Pair, order: Sequence[int], budget: Budget) -> None:
        """Follow one path, always rejecting the first node in `order` that can be."""
        pair = start
        while budget.step() and self.parting is None:
            self.visit(pair)
            testable = set(pair.testable())
            node = next((node for node in order if node in testable), None)
            if node is None:
                return
            pair = pair.without(node)

    def explore(self, start: Pair, budget: Budget, hints: Iterable[Sequence[int]] = ()) -> None:
        """Visit every state, unless time runs out or the answer is clear and the rest is large."""
        nodes = list(range(start.size))
        # A full search could spend all its time in one corner, unless it is a single path.
        if start.size > 12 and not all(_are_twins(start, 0, node) for node in nodes[1:]):
            rng = random.Random(0)
            for order in (
                *hints,
                nodes,
                nodes[::-1],
                *(rng.sample(nodes, len(nodes)) for _ in "abc"),
            ):
                if self.parting is None:
                    self.probe(start, order, budget)
        spare = max(50, 600_000 // start.size**2) if self.numeric else 0
        spare, measuring = spare if self.thorough else min(spare, 50), budget.part(0.5)
        states, self.symmetric = states_of(start, nodes)
        for pair in states:
            if self.states and not budget.step():
                return
            self.states += 1
            self.visit(pair)
            if self.parting and ((spare := spare - 1) < 0 or measuring.left < 0):
                return
        self.complete = True
