"""Find short, plausible p-values on which two procedures differ, and run both to be sure."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice, zip_longest
from typing import TypeAlias

from fbcompile.common.errors import InputError
from fbcompile.exact.values import ONE, ZERO
from fbcompile.execution.execute import rejected_by
from fbcompile.kernel.graphs import reachable
from fbcompile.parametric.intersection import LATTICE_ERROR, MOST_BY_QUADRATURE, QUADRATURE_ERROR
from fbcompile.proof.budget import Budget
from fbcompile.proof.grid import clear_of, critical_values, shortest_between
from fbcompile.proof.sides import side_of
from fbcompile.proof.survey import Pair
from fbcompile.proof.verdict import Witness
from fbcompile.strategy.base import Node, Strategy

PValues: TypeAlias = dict[str, Fraction]

_SMALL = Fraction(1, 1000)
_GRID_STATES = 300
_GRID_TRIES = 20_000


class WitnessSearch:
    def __init__(self, first: Strategy, second: Strategy, budget: Budget) -> None:
        self.strategies = (first, second)
        self.budget = budget
        self.names = list(dict.fromkeys([*first.tested, *second.tested]))
        self.alphas = [strategy.require_numbers() for strategy in self.strategies]
        self.large = Fraction(1, 2) if max(self.alphas) < Fraction(1, 2) else ONE
        self.tries = 0
        self.margin = max(map(_margin, self.strategies))

    def can_run(self) -> bool:
        """Whether both executors are quick enough: a closed test may have too many states."""
        closed = [each for each in self.strategies if each.simes_groups or each.joints]
        try:
            return all(self.budget.step() for each in closed for _ in each.intersections())
        except InputError:  # Past the limit on intersections.
            return False

    def confirmed(self, p: Mapping[str, Fraction]) -> Witness | None:
        self.tries += 1
        full = {name: p.get(name, self.large) for name in self.names}
        first, second = self._rejected(full)
        if first == second:
            return None
        for factor in (1 - self.margin, 1 + self.margin) if self.margin else ():
            if self._rejected({k: min(ONE, v * factor) for k, v in full.items()}) != [
                first,
                second,
            ]:
                return None
        return Witness(
            full,
            tuple(name for name in self.names if name in first),
            tuple(name for name in self.names if name in second),
            kind="sequential p-values" if self.strategies[0].plan else "p-values",
        )

    def _rejected(self, p: PValues) -> list[set[str]]:
        return [rejected_by(each, p) for each in self.strategies]

    def _worth_trying(self, critical: Iterable[Fraction]) -> list[Fraction]:
        return clear_of(critical) if self.margin else sorted(critical)

    def leading_to(self, pair: Pair, nodes: Sequence[Node]) -> PValues:
        """P-values that reject what is rejected in this state."""
        p: PValues = {}
        while pair.parent:
            node, pair = pair.rejected[-1], pair.parent
            # A node with no weight yet must be small enough for any that it may get.
            shares = [side[node] for side in pair.weights if node in side] or [_SMALL]
            level = self.alphas[0] * min(shares)
            if node in pair.parametric():  # Its critical value can be below its weight.
                level /= len(nodes)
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
        differ = pair.weights[0] != pair.weights[1]
        groups = [g for g in (*first, *second) if differ or first.get(g) != second.get(g)]
        values: dict[int, set[Fraction]] = defaultdict(set)
        for side in (0, 1):
            for node, critical in critical_values(pair, side, self.alphas[0], nodes):
                values[node].update(critical)
        choices = {node: [*self._worth_trying(own), self.large] for node, own in values.items()}
        rng = random.Random(0)
        while groups:
            p = dict(path)
            for node in sorted(rng.choice(groups)):
                p |= dict.fromkeys(nodes[node], rng.choice(choices[node]))
            yield p

    def on_grid(self, likely: Iterable[PValues] = ()) -> Witness | None:
        """Try p-values at the critical values, taking turns with the `likely` ones."""
        turns = chain.from_iterable(zip_longest(likely, self._candidates()))
        for p in islice(filter(None, turns), _GRID_TRIES):
            if found := self.confirmed(p):
                return self._tidied(found)
            if not self.budget.step():
                break
        return None

    def _candidates(self) -> Iterator[PValues]:
        grid = self._grid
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

    @cached_property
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
            # Each parametric critical value takes a search among integrals.
            for pair in islice(reachable(start), _GRID_STATES // (10 if self.margin else 1)):
                for node, critical in critical_values(pair, 0, alpha, nodes):
                    for name in nodes[node]:
                        values[name].update(critical)
                if not self.budget.step():
                    break
        return {name: self._worth_trying(values[name] or self.alphas) for name in self.names}

    def _tidied(self, found: Witness) -> Witness:
        """Make each p-value that does not matter large, and the others short."""
        for name in self.names:
            p = found.p[name]
            below = max((value for value in self._grid[name] if value < p), default=ZERO)
            for value in (self.large, _SMALL, shortest_between(below, p)):
                if value == p or not self.budget.step():
                    break
                if simpler := self.confirmed({**found.p, name: value}):
                    found = simpler
                    break
        return found


def _margin(strategy: Strategy) -> Fraction:
    """How far, relatively, p-values must be from every critical value that is an integral."""
    margins = [
        100 * QUADRATURE_ERROR
        if joint.loadings is not None or len(joint.names) <= MOST_BY_QUADRATURE
        else 3 * LATTICE_ERROR
        for joint in strategy.joints
    ]
    return max(margins, default=ZERO)
