"""Measure what a number for ε costs in a graph of any shape, state by state."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.exact.values import EPSILON, ZERO, is_symbolic
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.bretz import Component

MOST_STATES = 2**18  # Times the components. Past that, only states with two nodes left are taken.
MOST_NODES = 80
_ALL_BUT_ZERO = Fraction(1, 10**30)
_NO_WEIGHT = 1e-20


class States:
    """The weights in each state, in the limit ε → 0."""

    def __init__(self, graph: HypothesisGraph) -> None:
        self.graph, size = graph, len(graph.hypotheses)
        self.complete = 2**size * len(graph.components) <= MOST_STATES
        if size**5 * len(graph.components) > MOST_NODES**5:
            raise InputError(
                "The graph is too large to find what a number for ε, or rounding, would cost.",
                "Use --to r, which needs no such number.",
                graph.origin,
            )
        self.limit = self._weights(_ALL_BUT_ZERO)[0]
        self.least_weight = float(self.limit[self.limit > _NO_WEIGHT].min(initial=1))

    def errors(self, epsilon: Fraction) -> tuple[float, float]:
        """The most weight that goes astray, and the most steps that weight takes on average.

        Each step costs one rounding. Raises InputError if the graph is not valid at this ε.
        """
        weights, steps = self._weights(epsilon)
        gaps = weights - self.limit
        astray = max(np.maximum(sign * gaps, 0).sum(axis=1).max() for sign in (1, -1))
        if not self.complete:  # Where more are left, several edges can leak at once.
            rows = (row for part in self.graph.components for row in part.edges)
            astray *= 1 + sum(any(map(is_symbolic, row.values())) for row in rows)
        return float(astray), float(steps.max())

    def _weights(self, epsilon: Fraction) -> tuple[Any, Any]:
        size = len(self.graph.hypotheses)
        parts = self.graph.substituted({EPSILON: epsilon}).components
        most = size if self.complete else 2
        found: Any = sum(float(part.weight) * _walk(part, most) for part in parts)
        return found[:, :size], found[:, -1]


def _walk(part: Component, most: int) -> Any:
    """A row for each state with 1 to `most` nodes left: weights, what is lost, and steps taken.

    Nothing is subtracted, so the result is accurate however small an edge is.
    """
    rows = [[*row, 1 - sum(row, ZERO), 1] for row in (*part.transitions, part.weights)]
    states, left = np.array([rows], dtype=float), np.zeros(1, dtype=int)
    for node in range(len(part.weights)):
        onward, others = states[:, 0].copy(), states[:, 1:]
        onward[:, node] = 0
        stuck = ~onward[:, :-1].any(axis=1)
        onward[stuck, -2:] = 1, 0
        onward /= onward[:, :-1].sum(axis=1, keepdims=True)
        rejected = others + others[:, :, node, None] * onward[:, None]
        rejected[:, :, node] = 0
        stays = left < most
        states = np.concatenate([others[stays], rejected])
        left = np.concatenate([left[stays] + 1, left])
    return states[left > 0, 0]
