"""The critical values of the step-up test of Dunnett and Tamhane (1992)."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from fbcompile.parametric.intersection import SHARED_CONTROL_ERROR, TINY, Computed, root, rounded
from fbcompile.parametric.joint import Joint


def critical_value(joint: Joint, count: int, level: Fraction) -> Fraction:
    """What the `count`-th largest p-value is compared with."""
    if count == 1 or level < TINY:
        return level / count
    return min(level, rounded(_critical_values(joint, count, float(level))[-1]))


def needed_level(joint: Joint, count: int, p: Fraction, most: Computed) -> Computed:
    """The level at which the `count`-th largest p-value is its critical value, if below `most`."""
    if p < TINY:
        return min(most, Computed(p * count, p * (count - 1)))

    def excess(level: float) -> float:
        return _critical_values(joint, count, level)[-1] / float(p) - 1

    # Search upwards: with few degrees of freedom, critical values fall again at levels near 1.
    low, high = float(p), min(float(most.value), count * float(p))
    while high < float(most.value) and excess(high) < 0:
        low, high = high, min(float(most.value), 1.2 * high)
    found = root(excess, low, high)
    if found >= float(most.value):
        return most
    needed = max(p, rounded(found))
    return min(most, Computed(needed, needed * SHARED_CONTROL_ERROR))


@lru_cache(maxsize=10_000)
def _critical_values(joint: Joint, count: int, level: float) -> tuple[float, ...]:
    """Each makes the error rate just `level` when so many null hypotheses are true."""
    from fbcompile.parametric.shared_control import any_ordered_below

    if count == 1 or level >= 1:
        return (level,) * count
    earlier, among = _critical_values(joint, count - 1, level), joint.among(joint.names[:count])

    def excess(last: float) -> float:
        return any_ordered_below(among, (*earlier, last)) / level - 1

    return (*earlier, root(excess, 0, earlier[-1]))
