"""The normal distribution: p-values in bulk, and the mean that gives a marginal power."""

import math
from fractions import Fraction
from functools import cache
from statistics import NormalDist

import numpy as np

from fbcompile.simulation.arrays import Floats

_LOWEST, _HIGHEST = -9, 37  # The tail is 1 at one end, and still above 0 at the other.
_STEPS = 1024  # Grid points in a unit of z.
_CACHED = 16384  # Values at a time, so that the work stays in the processor's cache.


def _tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


@cache
def _grid() -> tuple[Floats, Floats]:
    """The upper tail at each grid point, and its slope per step."""
    z = np.arange(_LOWEST * _STEPS, _HIGHEST * _STEPS + 1) / _STEPS
    density = np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    return np.fromiter(map(_tail, z.tolist()), float), -density / _STEPS


def pvalues(z: Floats, sides: int) -> Floats:
    """`sides` times the upper tail, which is never 0."""
    p, rows = np.empty(z.shape), max(1, _CACHED // z.shape[1])
    for start in range(0, len(z), rows):
        _into_upper_tail(np.multiply(z[start : start + rows], _STEPS, out=p[start : start + rows]))
    if sides == 2:
        p *= 2
    return p


def _into_upper_tail(steps: Floats) -> None:
    """Taylor's series from the nearest grid point; erfc would cost more than the draws do.

    Up to z = 7, the relative error is below 1e-8.
    """
    tails, slopes = _grid()
    steps.clip(_LOWEST * _STEPS, _HIGHEST * _STEPS, out=steps)
    nearest = np.rint(steps)
    index = nearest.astype(np.intp)
    index -= _LOWEST * _STEPS
    steps -= nearest  # From here on, the offset from the grid point.
    nearest *= steps
    nearest *= -0.5 / _STEPS**2
    nearest += 1  # The slope half way, over the slope at the grid point.
    steps *= nearest
    steps *= slopes.take(index, mode="clip", out=nearest)
    steps += tails.take(index, mode="clip", out=nearest)


def mean_for_power(power: Fraction, alpha: Fraction, sides: int) -> float:
    """The mean at which one z-test at the level alpha rejects with this probability."""
    if power == alpha:
        return 0.0
    quantile = NormalDist().inv_cdf
    critical = -quantile(float(alpha / sides))
    one_tail = critical + quantile(float(power))
    if sides == 1:
        return one_tail
    low, high = 0.0, one_tail
    for _ in range(60):
        middle = (low + high) / 2
        too_weak = _tail(critical - middle) + _tail(critical + middle) < power
        low, high = (middle, high) if too_weak else (low, middle)
    return high
