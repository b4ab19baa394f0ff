"""The null paths of a test statistic that have crossed no boundary so far.

At the latest look, Z has the standard normal density. We carry, on a grid of its values, the chance
that a path which ends there never crossed before. That chance cannot underflow, and nothing is
subtracted from 1, so tiny levels keep all their digits.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

Floats = NDArray[np.float64]

SMALLEST = 1e-280  # A chance below this counts as 0.
_LOWEST = -8.5  # Where the grid starts.
_REACH = 12  # In standard deviations: farther nodes add nothing.
_BLOCK = 400  # Rows of a kernel that are held at once.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


def upper_point(chance: float) -> float:
    return -float(ndtri(chance))


def upper_tail(z: float) -> float:
    return float(ndtr(-z))


@dataclass(frozen=True)
class _Grid:
    nodes: Floats
    clear: Floats  # The quadrature weight, times the chance of not having crossed.


class Paths:
    """Those that arrive at a look with this information."""

    def __init__(self, information: float, before: tuple[Paths, float] | None = None) -> None:
        """`before` is the latest look that had a finite boundary, and that boundary."""
        self.information, self._before = information, before
        self._grid: _Grid | None = None
        self._link, self._spread = 0.0, 1.0  # Z is link·(the earlier Z) + spread·(new noise).
        self.crossed = 0.0  # The chance of a crossing at an earlier look.
        if before:
            earlier, z = before
            self._link = math.sqrt(earlier.information / information)
            self._spread = math.sqrt((information - earlier.information) / information)
            self._grid = grid = earlier._below(z, self._spread)
            self._mass = grid.clear * np.exp(-0.5 * grid.nodes**2) / _ROOT_TWO_PI
            self._centres = grid.nodes * (self._link / self._spread)
            self.crossed = earlier.crossed + earlier.crossing(z)

    def onward(self, z: float, information: float) -> Paths:
        """Those that pass this look's boundary, on their way to the next look."""
        return Paths(information, (self, z) if z < math.inf else self._before)

    def crossing(self, z: float) -> float:
        """The chance of crossing first at this look, if its boundary is z."""
        if self._grid is None:
            return upper_tail(z)
        return float(self._mass @ ndtr(self._centres - z / self._spread))

    def boundary(self, chance: float) -> float:
        """The z at which `crossing` is this chance."""
        if chance < SMALLEST:
            return math.inf
        if self._grid is None:
            return upper_point(chance)
        target = math.log(chance)

        def excess(z: float) -> float:
            return math.log(max(self.crossing(z), 1e-320)) - target

        # Z is above the boundary on all that cross now, and on at most all that crossed before.
        low, high = upper_point(chance + self.crossed) - 0.01, upper_point(chance) + 0.01
        return float(brentq(excess, low, high, xtol=1e-13))

    def _below(self, z: float, next_spread: float) -> _Grid:
        """Gauss–Legendre panels up to z, each at most two deviations of either step wide."""
        panels = math.ceil((z - _LOWEST) / (2 * min(self._spread, next_spread)))
        half = (z - _LOWEST) / (2 * panels)
        nodes = (_LOWEST + half * (np.arange(1, 2 * panels, 2)[:, None] + _NODES)).ravel()
        weights = np.tile(half * _WEIGHTS, panels)
        return _Grid(nodes, weights * self._clear_at(nodes))

    def _clear_at(self, values: Floats) -> Floats:
        """Given Z here, the earlier Z is normal about link·Z, with the same spread."""
        if self._grid is None:
            return np.ones_like(values)
        earlier, centres = self._grid.nodes / self._spread, values * (self._link / self._spread)
        parts = []
        for start in range(0, len(values), _BLOCK):
            block = centres[start : start + _BLOCK]
            near = slice(*np.searchsorted(earlier, (block[0] - _REACH, block[-1] + _REACH)))
            kernel = np.exp(-0.5 * (block[:, None] - earlier[near]) ** 2)
            parts.append(kernel @ self._grid.clear[near])
        return np.concatenate(parts) / (self._spread * _ROOT_TWO_PI)
