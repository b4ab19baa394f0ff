"""How the objective changes with each parameter while the others keep their best values."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fbcompile.simulation.arrays import Floats
from fbcompile.simulation.results.figures import Estimate
from fbcompile.tuning.region import Region, moved
from fbcompile.tuning.trials import Trials

FLAT = 0.005  # A loss that hardly matters, of an objective that runs to 1.
POINTS = 15


@dataclass(frozen=True)
class Curve:
    values: tuple[float, ...]
    objective: tuple[Estimate, ...]
    enough_power: tuple[bool, ...]  # Whether every least power is met.
    flat: tuple[float, float]  # The stretch around the best value that loses at most FLAT.


def curve_through(best: Floats, index: int, region: Region, trials: Trials, size: float) -> Curve:
    grid = np.linspace(*region.segment(best, index), POINTS)
    points = [best, *(region.snapped(moved(best, index, value)) for value in grid)]
    strategies = {float(point[index]): region.strategy_at(point) for point in points}
    valid = {value: strategy for value, strategy in strategies.items() if strategy}
    scores = dict(zip(valid, trials.scores(list(valid.values()), size), strict=True))
    values = sorted(scores)
    margins = [scores[value].gain + FLAT * trials.scoring.goal.scale for value in values]
    at, digits = values.index(best[index]), region.digits[index] - 2
    low = _edge(values[at::-1], margins[at::-1], digits)
    high = _edge(values[at:], margins[at:], digits)
    return Curve(
        tuple(values),
        tuple(scores[value].objective for value in values),
        tuple(not scores[value].shortfall for value in values),
        (min(low, values[at]), max(high, values[at])),
    )


def _edge(values: list[float], margins: list[float], digits: int) -> float:
    """Where the margin first falls below 0, by a straight line between the two points there."""
    for k, margin in enumerate(margins):
        if margin < 0:
            return round(
                float(np.interp(0, [margin, margins[k - 1]], [values[k], values[k - 1]])), digits
            )
    return values[-1]
