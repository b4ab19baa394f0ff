"""The normal tail, its inverse and a root finder.

scipy has these, but importing it takes longer than all of a trial's boundaries do.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

_TOLERANCE = 1e-13  # Of a root. Ours are z values, so this is near the precision of a float.
_SHORT = 1e-4  # No stride counts as shorter, so that a kink costs at most so many digits.
_SECANT_STEPS = 30  # After so many, only bisection is used, which is sure to end.


def upper_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def upper_point(chance: float) -> float:
    """The z with this upper tail."""
    if chance <= 0:
        return math.inf
    return -_normal_quantile()(chance) if chance < 1 else -math.inf


@cache
def _normal_quantile() -> Callable[[float], float]:
    from statistics import NormalDist  # Late, as a test without looks never needs it.

    return NormalDist().inv_cdf


def root(rising: Callable[[float], float], low: float, high: float, start: float) -> float:
    """Where a rising function passes 0, or the nearer end if it does not. It may be infinite.

    Secant steps are taken while they stay in the bracket. The first assumes a slope of 1.
    """
    x, slope, stride = start, 1.0, 1.0
    value = rising(x)
    tried = {x}
    while True:
        low, high = (low, x) if value > 0 else (x, high)
        if high - low < _TOLERANCE:
            return low
        following = (low + high) / 2
        if 0 < slope < math.inf and len(tried) < _SECANT_STEPS:
            secant = min(max(x - value / slope, low), high)
            # The error after a secant step is about its length times that of the one before.
            if abs(value / slope) * min(1, max(stride, _SHORT)) < _TOLERANCE:
                return secant
            if secant not in tried:
                following = secant
        before, value = value, rising(following)
        slope, stride = (value - before) / (following - x), abs(following - x)
        x = following
        tried.add(x)
