"""Find the best point of a region, and a round one near it."""

from __future__ import annotations

import math
import warnings

import numpy as np
from scipy.optimize import minimize

from fbcompile.simulation.arrays import Floats
from fbcompile.tuning.region import FINEST, Region, moved
from fbcompile.tuning.trials import Score, Trials

ROUNDING_COST = 0.001  # The most that round values may lose, of an objective that runs to 1.
_ROUND_STEPS = (0.1, 0.05, 0.01, 0.005, 0.001)
_SCATTERED = 12  # Points to try for each parameter.
_CLIMBS = 3
_STEPS = 10  # In one climb.
_STRIDE = 10  # Power changes slowly, so a climb's first step is this many times the slope.


class Landscape:
    """The objective over a region, on fixed trials. Each point is scored once."""

    def __init__(self, region: Region, trials: Trials, size_factor: float) -> None:
        self.region, self.trials, self.size_factor = region, trials, size_factor
        self.seen: dict[tuple[float, ...], Score | None] = {}

    def score(self, point: Floats) -> Score | None:
        """None where the strategy is not valid."""
        if (key := tuple(point.tolist())) not in self.seen:
            strategy = self.region.strategy_at(point)
            self.seen[key] = self.trials.score(strategy, self.size_factor) if strategy else None
        return self.seen[key]

    def _parts(self, score: Score) -> tuple[Floats, Floats]:
        """The figures whose least is to be raised, and those that must not fall below 0.

        With a target, the sample size is set by whichever demand is furthest from being met.
        """
        goal = self.trials.scoring.goal
        if goal.target is None:
            return np.array([score.objective / goal.scale]), score.spare
        return np.append(score.spare, (score.objective - goal.target) / goal.scale), np.zeros(0)

    def rank(self, point: Floats) -> tuple[float, float]:
        """The larger the better."""
        if not (score := self.score(point)):
            return -math.inf, 0
        raised, kept = self._parts(score)
        return float(kept.min(initial=0)), float(raised.min())

    def climb(self, start: Floats, step: float) -> Floats:
        """The best point that a local search from `start` comes by.

        Close up, a simulated objective is a staircase, so its slopes are taken over a wide `step`.
        """
        region, visited = self.region, [start]
        low, width = region.low, region.high - region.low

        def scored(unit: Floats) -> Score:
            point = region.nearest(low + width * unit)
            for candidate in (point, region.nearest(point + (region.centre - point) / 100), start):
                if score := self.score(candidate):
                    visited.append(candidate)
                    return score
            raise AssertionError("A climb starts from a valid point.")

        def room(x: Floats) -> Floats:
            """x is a point of the unit cube, and last a floor under the figures to be raised."""
            raised, kept = self._parts(scored(x[:-1]))
            return np.concatenate([raised - x[-1], kept, region.slack(low + width * x[:-1])])

        def slopes(x: Floats) -> Floats:
            columns = []
            for index, (least, most) in enumerate(bounds):
                below, above = max(x[index] - step, least), min(x[index] + step, most)
                rise = room(moved(x, index, above)) - room(moved(x, index, below))
                columns.append(rise / (above - below))
            return np.array(columns).T

        bounds = [(0, 1)] * len(start) + [(-2, 2)]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            minimize(
                lambda x: -_STRIDE * x[-1],
                np.append((start - low) / width, self.rank(start)[1]),
                method="SLSQP",
                bounds=bounds,
                constraints={"type": "ineq", "fun": room, "jac": slopes},
                options={"maxiter": _STEPS, "ftol": _STRIDE * 1e-5},
            )
        return max(visited, key=self.rank)


def expected_scores(parameters: int) -> int:
    """About how many points `best_point` scores."""
    return parameters * (_SCATTERED + 2 * _STEPS * _CLIMBS)


def best_point(rough: Landscape, fine: Landscape, start: Floats) -> Floats:
    """Scatter points and climb from the best few on few trials, then finish on all of them."""
    region = fine.region
    size = len(region.names)
    units = np.random.default_rng(0).uniform(-0.1, 1.1, (_SCATTERED * size, size))
    points = [region.nearest(region.low + (region.high - region.low) * unit) for unit in units]
    distinct = {tuple(point): point for point in [start, *points] if rough.score(point)}
    leaders = sorted(distinct.values(), key=rough.rank, reverse=True)[:_CLIMBS]
    peaks = [rough.climb(point, 0.06) for point in leaders]
    return fine.climb(max([start, *peaks], key=fine.rank), 0.02)


def round_point(landscape: Landscape, best: Floats) -> Floats:
    """The coarsest rounding that costs next to nothing, and keeps the demands on power."""
    region, (met, top) = landscape.region, landscape.rank(best)
    least = met, top - ROUNDING_COST

    def rounded(point: Floats, index: int, step: float) -> Floats:
        step *= 10.0 ** (FINEST - region.digits[index])
        steps = round(point[index] / step, 9)
        ends = (step * way(steps) for way in (round, math.floor, math.ceil))
        return max((region.snapped(moved(point, index, x)) for x in ends), key=landscape.rank)

    # All at once first, since what one gives up may be what another needs.
    for step in _ROUND_STEPS:
        point = best
        for index in range(len(best)):
            point = rounded(point, index, step)
        if landscape.rank(point) >= least:
            break
    else:
        point = best
    for index in range(len(best)):
        coarser = (rounded(point, index, each) for each in _ROUND_STEPS if each >= step)
        point = next((each for each in coarser if landscape.rank(each) >= least), point)
    return point
