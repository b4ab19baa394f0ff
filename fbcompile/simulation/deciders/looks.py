"""Interim looks, as a stage in front of any decider.

A strategy compares a p-value only with the levels that it can reach. So a statistic's repeated
p-value can be replaced by the least of those levels whose boundary it crosses.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from fbcompile.common.errors import LimitError
from fbcompile.kernel.boundaries import boundary
from fbcompile.looks.levels import reachable_levels
from fbcompile.looks.observed import plan_of
from fbcompile.simulation.arrays import Decider, Flags, Floats, Integers, count_rows
from fbcompile.simulation.deciders.restricted import FALLEN
from fbcompile.simulation.draws.statistics import Sample, Statistics
from fbcompile.strategy.base import Strategy

MOST_BOUNDARIES = 20_000
_JUST_BELOW = 1 - 1e-12  # A decider's own floats for a level may be a few digits short of it.
_TABULATED = 2**15  # With so few ways to cross the boundaries, each is decided once.
_FEW = 64  # So many comparisons are quicker than a search.


class LooksRunner:
    def __init__(self, strategy: Strategy, statistics: Statistics, decide: Decider) -> None:
        plan, names, levels = plan_of(strategy), statistics.names, _levels(strategy)
        self.decide, self.batch, self.look_back = decide, decide.batch, plan.look_back
        # For each hypothesis, its p-value by the number of its boundaries that are crossed.
        self.pvalues = [np.array([1, *levels[name][::-1]], float) * _JUST_BELOW for name in names]
        self.fallen = np.array([[len(own)] for own in self.pvalues], np.uint16)
        if not self.look_back:  # One more number stands for a rejection at an earlier look.
            self.pvalues = [np.append(own, FALLEN) for own in self.pvalues]
        # For each look: the hypothesis, the row of its statistic, and its boundaries rising.
        self.tests: dict[str, list[tuple[int, int, Floats]]] = {look: [] for look in plan.looks}
        for row, name in enumerate(names):
            schedule = plan.schedules[name]
            z = [boundary(schedule, level, statistics.sides).z for level in levels[name][::-1]]
            for index, fraction in enumerate(schedule.fractions):
                own = row, statistics.row(name, fraction), np.array([b[index] for b in z])
                self.tests[schedule.looks[index]].append(own)
        sizes = list(map(len, self.pvalues))
        self.table: Flags | None = None
        if math.prod(sizes) <= min(_TABULATED, decide.batch):
            self.table = self._decided(np.indices(sizes).reshape(len(sizes), -1))
            strides = [math.prod(sizes[row + 1 :]) for row in range(len(sizes))]
            self.strides = np.array(strides, np.uint16)[:, None]

    def __call__(self, sample: Sample) -> list[Flags]:
        crossed = np.zeros((len(self.pvalues), sample.trials), np.uint16)
        rejected, by_look = np.zeros(crossed.shape, bool), []
        for tests in self.tests.values():
            if not self.look_back:
                crossed = self.fallen * rejected
            for row, statistic, bounds in tests:
                now = _count_crossed(sample.z[statistic], bounds)
                np.maximum(crossed[row], now, out=crossed[row])
            rejected = rejected | self._decided(crossed)
            by_look.append(rejected)
        return by_look

    def _decided(self, crossed: Integers) -> Flags:
        if self.table is not None:
            places: Integers = (self.strides * crossed).sum(axis=0, dtype=np.uint16)
            return self.table.take(places, axis=1)
        return self.decide(np.array(list(map(np.take, self.pvalues, crossed))))


def _levels(strategy: Strategy) -> dict[str, tuple[Fraction, ...]]:
    fix = "Give the members of large families equal weights, or simulate it without its looks."
    message = f"With looks, a {strategy.kind} that can reach so many levels cannot be simulated"
    try:
        levels = reachable_levels(strategy)
    except LimitError:
        raise LimitError(f"{message}: they cannot be listed.", fix, strategy.origin) from None
    if sum(map(len, levels.values())) > MOST_BOUNDARIES:
        raise LimitError(f"{message}: the limit is {MOST_BOUNDARIES:,}.", fix, strategy.origin)
    return levels


def _count_crossed(z: Floats, bounds: Floats) -> Integers:
    if len(bounds) <= _FEW:
        return count_rows(z >= bounds[:, None])
    return np.searchsorted(bounds, z, side="right").astype(np.uint16)
