"""Find short, plausible p-values on which two procedures differ, and run both to be sure."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, islice, zip_longest
from typing import TypeAlias

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.exact.values import ONE, ZERO
from fbcompile.execution.execute import execute
from fbcompile.execution.run import rejected_by
from fbcompile.graph.intersections import intersections
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.states import reachable
from fbcompile.proof.budget import Budget
from fbcompile.proof.sides import side_of
from fbcompile.proof.survey import Pair
from fbcompile.proof.verdict import Witness
from fbcompile.strategy.base import Node, Strategy

PValues: TypeAlias = dict[str, Fraction]

_SMALL = Fraction(1, 1000)
_GRID_STATES = 300
_GRID_TRIES = 20_000


def shortest_between(low: Fraction, high: Fraction) -> Fraction:
    """A short decimal strictly between the two, so that no decision rests on a tie."""
    scale = 10
    while (value := Fraction(math.ceil(high * scale) - 1, scale)) <= low:
        scale *= 10
    return value


class WitnessSearch:
    def __init__(self, first: Strategy, second: Strategy, budget: Budget) -> None:
        self.strategies = (first, second)
        self.budget = budget
        self.names = list(dict.fromkeys([*first.tested, *second.tested]))
        self.alphas = [strategy.require_numbers() for strategy in self.strategies]
        self.large = Fraction(1, 2) if max(self.alphas) < Fraction(1, 2) else ONE
        self.tries = 0

    def can_run(self) -> bool:
        """Whether both executors are quick enough: a closed test may have too many states."""
        closed = [
            each for each in self.strategies if isinstance(each, HypothesisGraph) and each.tests
        ]
        try:
            return all(self.budget.step() for graph in closed for _ in intersections(graph))
        except InputError:  # Past the limit on intersections.
            return False

    def confirmed(self, p: Mapping[str, Fraction]) -> Witness | None:
        self.tries += 1
        full = {name: p.get(name, self.large) for name in self.names}
        first, second = (
            rejected_by(each, full) if isinstance(each, Design) else {*execute(each, full).rejected}
            for each in self.strategies
        )
        if first == second:
            return None
        return Witness(
            full,
            tuple(name for name in self.names if name in first),
            tuple(name for name in self.names if name in second),
        )

    def leading_to(self, pair: Pair, nodes: Sequence[Node]) -> PValues:
        """P-values that reject what is rejected in this state."""
        p: PValues = {}
        while pair.parent:
            node, pair = pair.rejected[-1], pair.parent
            level = self.alphas[0] * min(side[node] for side in pair.weights if node in side)
            p |= dict.fromkeys(nodes[node], min(_SMALL, shortest_between(ZERO, level)))
        return p

    def at_state(self, pair: Pair, nodes: Sequence[Node]) -> tuple[Witness, int] | None:
        """A witness from a state whose weights differ, and the node that it turns on."""
        gaps, path = pair.gaps(), self.leading_to(pair, nodes)
        for node in sorted(gaps, key=lambda node: -abs(gaps[node]))[:8]:
            low, high = sorted(self.alphas[0] * side.get(node, ZERO) for side in pair.weights)
            if found := self.confirmed(
                path | dict.fromkeys(nodes[node], shortest_between(low, high))
            ):
                return found, node
        return None

    def in_groups(self, pair: Pair, nodes: Sequence[Node]) -> Iterator[PValues]:
        """P-values that lead to a state, then put a group whose tests differ on its bounds."""
        path, (first, second) = self.leading_to(pair, nodes), pair.bounds
        groups = [g for g in (*first, *second) if pair.gaps() or first.get(g) != second.get(g)]
        values: dict[int, set[Fraction]] = defaultdict(set)
        for side in (0, 1):
            for node, shares in _critical_shares(pair, side):
                values[node].update(self.alphas[0] * share for share in shares)
        rng = random.Random(0)
        while groups:
            p = dict(path)
            for node in sorted(rng.choice(groups)):
                p |= dict.fromkeys(nodes[node], rng.choice([*sorted(values[node]), self.large]))
            yield p

    def on_grid(self, likely: Iterable[PValues] = ()) -> Witness | None:
        """Try p-values at the critical values, taking turns with the `likely` ones."""
        grid = self._grid()
        turns = chain.from_iterable(zip_longest(likely, self._candidates(grid)))
        for p in islice(filter(None, turns), _GRID_TRIES):
            if found := self.confirmed(p):
                return self._tidied(found, grid)
            if not self.budget.step():
                break
        return None

    def _candidates(self, grid: Mapping[str, list[Fraction]]) -> Iterator[PValues]:
        tiny = {name: min(_SMALL, shortest_between(ZERO, grid[name][0])) for name in self.names}
        yield tiny
        for name in self.names:
            yield tiny | {name: self.large}
        rng = random.Random(0)
        while True:
            yield {
                name: rng.choice([tiny[name], self.large, *rng.choices(grid[name], k=4)])
                for name in self.names
            }

    def _grid(self) -> dict[str, list[Fraction]]:
        """For each hypothesis, the critical values that either side can compare it with."""
        values: dict[str, set[Fraction]] = defaultdict(set)
        for strategy, alpha in zip(self.strategies, self.alphas, strict=True):
            nodes = strategy.nodes
            side = side_of(strategy, nodes, {})
            if side.opaque:
                for name in strategy.tested:
                    values[name].update(alpha * Fraction(k, 40) for k in range(1, 41))
                continue
            start = Pair((side.start, side.start), side.size)
            for pair in islice(reachable(start), _GRID_STATES):
                for node, shares in _critical_shares(pair, 0):
                    for name in nodes[node]:
                        values[name].update(alpha * share for share in shares)
        return {name: sorted(values[name]) or [min(self.alphas)] for name in self.names}

    def _tidied(self, found: Witness, grid: Mapping[str, list[Fraction]]) -> Witness:
        """Make each p-value that does not matter large, and the others short."""
        for name in self.names:
            p = found.p[name]
            below = max((value for value in grid[name] if value < p), default=ZERO)
            for value in (self.large, _SMALL, shortest_between(below, p)):
                if value == p or not self.budget.step():
                    break
                if simpler := self.confirmed({**found.p, name: value}):
                    found = simpler
                    break
        return found


def _critical_shares(pair: Pair, side: int) -> Iterator[tuple[int, Iterable[Fraction]]]:
    weights = pair.weights[side]
    for node, weight in weights.items():
        yield node, [weight]
    for members, bounds in pair.bounds[side].items():
        whole = sum((weights[node] for node in members), ZERO)
        for node in members:
            yield node, bounds or [whole, *(whole - weights[other] for other in members)]
