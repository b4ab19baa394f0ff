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


def into_pvalues(z: Floats, means: Floats, sides: int) -> Floats:
    """Overwrite `z` with the p-values of `z + means`, none of them 0."""
    rows = max(1, _CACHED // z.shape[1])
    for start in range(0, len(z), rows):
        part = z[start : start + rows]
        part += means[start : start + rows, None]
        if sides == 2:
            np.abs(part, out=part)
        _into_upper_tail(part)
        if sides == 2:
            part *= 2
    return z


def _into_upper_tail(z: Floats) -> None:
    """Taylor's series from the nearest grid point; erfc would cost more than the draws do.

    Up to z = 7, the relative error is below 1e-8.
    """
    tails, slopes = _grid()
    z.clip(_LOWEST, _HIGHEST, out=z)
    z *= _STEPS
    nearest = np.rint(z)
    index = nearest.astype(np.intp)
    index -= _LOWEST * _STEPS
    z -= nearest  # From here on, the offset in steps.
    nearest *= z
    nearest *= -0.5 / _STEPS**2
    nearest += 1  # The slope half way, over the slope at the grid point.
    z *= nearest
    z *= slopes.take(index)
    z += tails.take(index)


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
