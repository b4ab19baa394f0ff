"""Interim looks, as a stage in front of any decider.

A strategy compares a p-value only with the levels that it can reach. So a statistic's repeated
p-value can be replaced by the least of those levels whose boundary it crosses.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from fbcompile.common.errors import LimitError
from fbcompile.looks.boundaries import boundary
from fbcompile.looks.levels import reachable_levels
from fbcompile.looks.observed import plan_of
from fbcompile.simulation.arrays import Decider, Flags, Floats, Integers, count_rows
from fbcompile.simulation.draws.interim import Point
from fbcompile.simulation.draws.statistics import Sample, Statistics
from fbcompile.strategy.base import Strategy

MOST_BOUNDARIES = 20_000
_JUST_BELOW = 1 - 1e-12  # A decider's own floats for a level may be a few digits short of it.
_FEW = 64  # So many comparisons are quicker than a search.


class LooksRunner:
    def __init__(self, strategy: Strategy, statistics: Statistics, decide: Decider) -> None:
        plan, names, levels = plan_of(strategy), statistics.names, _levels(strategy)
        self.decide, self.batch, self.look_back = decide, decide.batch, plan.look_back
        row_of = {point: row for row, point in enumerate(statistics.interim, len(names))}
        # For each hypothesis, its p-value by the number of its boundaries that are crossed.
        self.pvalues = [np.array([1, *levels[name][::-1]], float) * _JUST_BELOW for name in names]
        # For each look: the hypothesis, the row of its statistic, and its boundaries rising.
        self.tests: dict[str, list[tuple[int, int, Floats]]] = {look: [] for look in plan.looks}
        for row, name in enumerate(names):
            schedule = plan.schedules[name]
            z = [boundary(schedule, level, statistics.sides).z for level in levels[name][::-1]]
            for index, fraction in enumerate(schedule.fractions):
                own = row, row_of.get(Point(row, fraction), row), np.array([b[index] for b in z])
                self.tests[schedule.looks[index]].append(own)

    def __call__(self, sample: Sample) -> list[Flags]:
        shape = len(self.pvalues), sample.trials
        crossed, p = np.zeros(shape, np.uint16), np.empty(shape)
        rejected, by_look = np.zeros(shape, bool), []
        for tests in self.tests.values():
            # Without look-back, only a rejected hypothesis keeps its value from an earlier look.
            crossed *= rejected | self.look_back
            for row, statistic, bounds in tests:
                now = _count_crossed(sample.z[statistic], bounds)
                np.maximum(crossed[row], now * (~rejected[row] | self.look_back), out=crossed[row])
            for row, values in enumerate(self.pvalues):
                values.take(crossed[row], out=p[row], mode="clip")
            rejected = rejected | self.decide(p)
            by_look.append(rejected)
        return by_look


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
