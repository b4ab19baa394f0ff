"""A hypothesis's boundary at a level, and the least level whose boundary a p-value crosses.

A two-sided test has the one-sided boundary of half its level, with each nominal p-value doubled.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts1, chebval

from fbcompile.common.numerics import root, upper_point, upper_tail
from fbcompile.exact.values import ONE
from fbcompile.kernel.paths import REACH, SMALLEST, Floats, Paths, lowest_useful
from fbcompile.kernel.schedule import Schedule

_HIGHEST = 1 - 1e-6  # The highest one-sided level that is tried; at 1, z would be infinite.
_TINIEST_P = 1e-250  # A smaller p-value, even 0, counts as this. That can only raise its level.
_MANY_LOOKS = 12  # With more, a rough boundary saves more time than it costs.
_ROUNDING = 1e-10  # What is left of an allowance is rounding error, if less than this part of it.


@dataclass(frozen=True)
class Boundary:
    """By look. Where nothing can be rejected, the nominal p-value is 0 and z is infinite."""

    nominal_p: tuple[float, ...]
    z: tuple[float, ...]
    spent: tuple[float, ...]  # The null chance of crossing by then.


@lru_cache(maxsize=50_000)
def boundary(schedule: Schedule, level: Fraction | float, sides: int | None) -> Boundary:
    sides = sides or 1
    setting = min(float(level) / sides, _HIGHEST)
    if schedule.spending and setting >= SMALLEST:
        setting = schedule.spending.setting(schedule.timing, setting)
    limits = _limits(schedule, sides)
    nominal, zs, spent = [], [], []
    for index, (paths, z) in enumerate(_walk(schedule, limits, setting)):
        share, limit = schedule.exact_shares[index], limits[index]
        p = sides * upper_tail(z) if share is None else share * Fraction(level)
        nominal.append(float(limit.p if z < limit.z else p))
        zs.append(max(z, limit.z))
        spent.append(float(_rounded(sides * (paths.crossed + paths.crossing(zs[-1])))))
    return Boundary(tuple(nominal), tuple(zs), tuple(spent))


@lru_cache(maxsize=50_000)
def repeated_p(schedule: Schedule, index: int, p: Fraction, sides: int | None) -> Fraction:
    """The least level whose boundary p crosses at this look, or 1.

    It is exact where the schedule has an exact share, and otherwise has 12 significant digits.
    """
    sides, share = sides or 1, schedule.exact_shares[index]
    limits = _limits(schedule, sides)
    if p == 1 or share == 0 or p > limits[index].p:
        return ONE
    if share:
        return min(ONE, p / share)
    assert schedule.spending
    one_sided = min(max(float(p) / sides, _TINIEST_P), _HIGHEST)
    observed = upper_point(one_sided)

    def shortfall(point: float) -> float:
        *_, (_, z) = _walk(schedule, limits, upper_tail(point), goal=index)
        return z - observed

    # The level is at least p, and the setting is at least the level over the number of looks.
    low, high = upper_point(_HIGHEST), upper_point(one_sided / len(schedule.timing.planned))
    fixed = sum(schedule.nominal.get(look, 0) for look in schedule.looks[:index]) / sides
    start = max(low, upper_point(one_sided + fixed))
    if len(schedule.information) > _MANY_LOOKS and not schedule.has_fixed_boundaries:
        start = root(lambda x: _rough_z(schedule, x)[index] - observed, low, high, start)
    point = root(shortfall, low, high, start)
    if point == low:
        return ONE
    return min(ONE, _rounded(sides * schedule.spending.level(schedule.timing, upper_tail(point))))


def _rough_z(schedule: Schedule, point: float) -> Floats:
    """At each look, by interpolation. It only gives a search its start, to shorten it."""
    whole = math.floor(point)
    return np.asarray(chebval(2 * (point - whole) - 1, _interpolant(schedule, whole)))


@lru_cache(maxsize=1000)
def _interpolant(schedule: Schedule, whole: int) -> Floats:
    """For the settings whose upper points lie from this whole number to the next."""
    nodes, last = chebpts1(9), len(schedule.information) - 1
    settings = [min(upper_tail(whole + (node + 1) / 2), _HIGHEST) for node in nodes]
    z = [[z for _, z in _walk(schedule, _limits(schedule, 1), each, last)] for each in settings]
    return np.asarray(chebfit(nodes, np.nan_to_num(z, posinf=REACH**2), len(nodes) - 1))


def inverse_normal(
    z: Sequence[float], observed: Sequence[Fraction], planned: Sequence[Fraction]
) -> float:
    """From the cumulative z at each look: its stages, weighted as the information was planned."""
    scores = [each * math.sqrt(amount) for each, amount in zip(z, observed, strict=True)]
    stages = zip(_steps(scores), _steps(observed), _steps(planned), strict=True)
    total = sum(math.sqrt(weight) * score / math.sqrt(gained) for score, gained, weight in stages)
    return total / math.sqrt(planned[-1])


def _steps(totals: Sequence[float | Fraction]) -> list[float]:
    return [float(now - before) for before, now in pairwise((0, *totals))]


@dataclass(frozen=True)
class _Limit:
    """The loosest that a look's boundary may be, whatever the level."""

    z: float = -math.inf
    p: Fraction | float = ONE


def _limits(schedule: Schedule, sides: int) -> list[_Limit]:
    least = schedule.spending.least_interim_z if schedule.spending else -math.inf
    limits = []
    for look in schedule.looks:
        if look in schedule.nominal:
            p = schedule.nominal[look]
            limits.append(_Limit(upper_point(float(p) / sides), p))
        elif look == schedule.as_planned.looks[-1]:
            limits.append(_Limit())
        else:
            limits.append(_Limit(least, sides * upper_tail(least)))
    return limits


def _walk(
    schedule: Schedule, limits: Sequence[_Limit], setting: float, goal: int | None = None
) -> Iterator[tuple[Paths, float]]:
    """At each look, the paths that arrive and the lowest z that the level can afford.

    That z is −∞ where a look can afford its limit, except at the `goal`. With a goal it ends at
    that look, and saves time by dropping paths too low to cross there.
    """
    count = len(schedule.information) if goal is None else goal + 1
    information = [float(each) for each in schedule.information[:count]]
    steps = [setting] * count  # With one look, or a level too small to spend.
    if schedule.spending and setting >= SMALLEST:
        steps = schedule.spending.steps(schedule.timing.part(0, count), setting)
    allowed = [
        setting if look in schedule.nominal else total
        for look, total in zip(schedule.looks, accumulate(steps), strict=False)
    ]
    least_z = upper_point(min(max(*allowed, SMALLEST), _HIGHEST))  # That of a single look.
    paths = Paths(information[0])
    for index in range(count):
        if (share := schedule.exact_shares[index]) is not None:
            z = Paths(information[index]).boundary(setting * float(share))
        elif schedule.has_fixed_boundaries:  # Earlier looks have not spent just their steps.
            left = min(allowed[index], _HIGHEST) - paths.crossed
            if left <= allowed[index] * _ROUNDING:
                z = math.inf
            elif index != goal and paths.crossing(limits[index].z) < left:
                z = -math.inf  # That spares a search.
            else:
                z = paths.boundary(left)
        else:
            z = paths.boundary(steps[index])
        yield paths, z
        if index + 1 < count:
            low = lowest_useful(information[index] / information[-1], least_z)
            low = -REACH if goal is None else low
            paths = paths.onward(low, max(z, limits[index].z), information[index + 1])


def _rounded(chance: float) -> Fraction:
    """To the 12 significant digits that the integration is good for."""
    return Fraction(f"{chance:.11e}")
