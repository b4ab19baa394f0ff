"""The null paths of a test statistic that have crossed no boundary so far.

At the latest look, Z has the standard normal density. We carry, on a grid of its values, the chance
that a path which ends there never crossed before. That chance cannot underflow, and nothing is
subtracted from 1, so tiny levels keep all their digits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from fbcompile.common.numerics import root, upper_point, upper_tail

Floats = NDArray[np.float64]

SMALLEST = 1e-280  # A chance below this counts as 0, since a float ends at 1e-308.
REACH = 8  # In standard deviations. A normal tail beyond it is below 1e-15.
_PANEL = 5  # The most standard deviations that one set of nodes covers,
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)  # which then gives 12 digits.
_BLOCK = 128  # Nodes that are worked on at once, so that close looks need little memory.
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


class Paths:
    """Those that arrive at a look with this information."""

    def __init__(self, information: float, before: tuple[Paths, float, float] | None = None):
        """`before` is the latest look that stopped any, and the range of z that went on from it."""
        self.information, self._before = information, before
        self._link, self._spread = 0.0, 1.0  # Z is link·(the earlier Z) + spread·(new noise).
        self.crossed = 0.0  # The chance of a crossing at an earlier look.
        if before:
            earlier, low, z = before
            self._link = math.sqrt(earlier.information / information)
            self._spread = math.sqrt((information - earlier.information) / information)
            self._nodes, weights = _grid(low, z, min(self._spread, earlier._spread))
            self._clear = weights * earlier._clear_at(self._nodes)
            self._mass = self._clear * np.exp(-0.5 * self._nodes**2) / _ROOT_TWO_PI
            self.crossed = earlier.crossed + earlier.crossing(z)

    def onward(self, low: float, z: float, information: float) -> Paths:
        """Those from `low` up to this look's boundary, on their way to the next look."""
        return Paths(information, (self, low, z) if upper_tail(z) else self._before)

    def crossing(self, z: float) -> float:
        """The chance of crossing first at this look, if its boundary is z."""
        if self._before is None:
            return upper_tail(z)
        likeliest = min(self._link * z, self._nodes[-1])  # Where those that cross come from.
        first = self._nodes.searchsorted(likeliest - REACH * self._spread)
        gaps = (z - self._link * self._nodes[first:]) / (self._spread * math.sqrt(2))
        return float(self._mass[first:] @ np.fromiter(map(math.erfc, gaps.tolist()), float)) / 2

    def boundary(self, chance: float) -> float:
        """The z at which `crossing` is this chance."""
        if chance < SMALLEST:
            return math.inf
        # Z is above the boundary on all that cross now, and on at most all that crossed before.
        low, high = max(upper_point(chance + self.crossed), -REACH), upper_point(chance)
        if self._before is None:
            return high
        return root(lambda z: upper_point(self.crossing(z)) - high, low, high, start=low)

    def _clear_at(self, values: Floats) -> Floats:
        """Given Z here, the earlier Z is normal about link·Z, with the same spread."""
        if self._before is None:
            return np.ones_like(values)
        earlier, centres = self._nodes / self._spread, values * (self._link / self._spread)
        parts = []
        for start in range(0, len(values), _BLOCK):
            block = centres[start : start + _BLOCK]
            near = slice(*earlier.searchsorted((block[0] - REACH, block[-1] + REACH)))
            kernel = block[:, None] - earlier[near]
            kernel *= kernel  # In place, since most of the time is spent here.
            kernel *= -0.5
            parts.append(np.exp(kernel, out=kernel) @ self._clear[near])
        return np.concatenate(parts) / (self._spread * _ROOT_TWO_PI)


def _grid(low: float, high: float, deviation: float) -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights, for a function that varies over this deviation."""
    panels = max(1, math.ceil((high - low) / (_PANEL * deviation)))
    half = max(0, high - low) / (2 * panels)
    nodes = low + half * (np.arange(1, 2 * panels, 2)[:, None] + _NODES)
    return nodes.ravel(), np.concatenate([half * _WEIGHTS] * panels)


def lowest_useful(fraction: float, least_z: float) -> float:
    """From below this, at this fraction of the last information, no path gets up to `least_z`."""
    return min(least_z, math.sqrt(fraction) * least_z) - REACH * math.sqrt(1 - fraction)


@lru_cache(maxsize=1000)
def first_crossings(information: Sequence[float], z: Sequence[float]) -> tuple[float, ...]:
    """The chance of first crossing these boundaries at each look."""
    paths, chances = Paths(information[0]), [upper_tail(z[0])]
    for index in range(1, len(z)):
        low = lowest_useful(paths.information / information[len(z) - 1], min(z))
        paths = paths.onward(low, z[index - 1], information[index])
        chances.append(paths.crossing(z[index]))
    return tuple(chances)
