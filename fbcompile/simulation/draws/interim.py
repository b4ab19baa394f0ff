"""Statistics at interim looks.

Each hypothesis has a Brownian motion B, whose z at the information fraction t is B(t)/√t. B(1) is
drawn as without looks. Then B(t) is t·B(1) plus a Brownian bridge, which is independent of B(1).
A hypothesis that ends before a related one stops short of B(1), at its reach.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fbcompile.common.errors import LimitError
from fbcompile.simulation.arrays import Floats
from fbcompile.simulation.draws.correlation import CorrelationMatrix, matrix_of, root_mixer
from fbcompile.strategy.plan import Plan

MOST_POINTS = 1000


class Point(NamedTuple):
    row: int  # That of its hypothesis.
    fraction: Fraction


def interim_points(
    plans: Sequence[Plan], names: Sequence[str], reach: Mapping[str, Fraction]
) -> list[Point]:
    points = {
        Point(row, part)
        for plan in plans
        for row, name in enumerate(names)
        for fraction in plan.schedules[name].fractions
        if (part := fraction * reach.get(name, 1)) < 1
    }
    if len(points) > MOST_POINTS:
        message = f"There are {len(points):,} interim statistics; the limit is {MOST_POINTS:,}."
        raise LimitError(message, "Simulate fewer hypotheses, looks or plans at a time.")
    return sorted(points)


class Bridge:
    def __init__(
        self,
        points: Sequence[Point],
        correlation: Fraction | CorrelationMatrix,
        names: Sequence[str],
    ) -> None:
        self.rows = [point.row for point in points]
        t = np.array([float(point.fraction) for point in points])
        between = matrix_of(correlation, names)[np.ix_(self.rows, self.rows)]
        self.slopes = np.sqrt(t)
        covariance = between * (np.minimum.outer(t, t) - np.outer(t, t))
        self.mix = root_mixer(covariance / np.outer(self.slopes, self.slopes))

    def fill(self, noise: Floats, last: Floats) -> None:
        """Overwrite `noise` with z at the points, given z at each hypothesis's last look."""
        for z, row, slope in zip(self.mix(noise), self.rows, self.slopes, strict=True):
            z += slope * last[row]
