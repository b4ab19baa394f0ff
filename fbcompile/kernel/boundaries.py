"""A hypothesis's boundary at a level, and the least level whose boundary a p-value crosses.

A two-sided test has the one-sided boundary of half its level, with each nominal p-value doubled.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import islice

from scipy.optimize import brentq

from fbcompile.exact.values import ONE, ZERO
from fbcompile.kernel.paths import SMALLEST, Paths, upper_point, upper_tail
from fbcompile.kernel.schedule import Schedule
from fbcompile.kernel.shares import can_reject, exact_share
from fbcompile.kernel.spending import KINDS

_HIGHEST = 1 - 1e-6  # The highest one-sided level that is tried.
_TINIEST_P = 1e-250  # A smaller p-value, even 0, counts as this. That can only raise its level.


@dataclass(frozen=True)
class Boundary:
    """By look. Where nothing can be rejected, the nominal p-value is 0 and z is infinite."""

    nominal_p: tuple[float, ...]
    z: tuple[float, ...]
    spent: tuple[float, ...]  # The null chance of crossing by then.


@lru_cache(maxsize=50_000)
def boundary(schedule: Schedule, level: Fraction | float, sides: int | None) -> Boundary:
    sides = sides or 1
    nominal, zs, spent = [], [], []
    for index, (paths, z) in enumerate(_walk(schedule, min(float(level) / sides, _HIGHEST))):
        share = exact_share(schedule, index)
        nominal.append(sides * upper_tail(z) if share is None else float(share * Fraction(level)))
        zs.append(z)
        spent.append(float(f"{sides * (paths.crossed + paths.crossing(z)):.11e}"))
    return Boundary(tuple(nominal), tuple(zs), tuple(spent))


def repeated_p(schedule: Schedule, index: int, p: Fraction, sides: int | None) -> Fraction:
    """The least level whose boundary p crosses at this look, or 1.

    It is exact where `exact_share` gives a share, and otherwise has 12 significant digits.
    """
    if p == 1 or not can_reject(schedule, index):
        return ONE
    if share := exact_share(schedule, index):
        return min(ONE, p / share)
    sides = sides or 1
    level = _least_level(schedule, index, max(float(p) / sides, _TINIEST_P))
    return min(ONE, Fraction(f"{sides * level:.11e}"))


@lru_cache(maxsize=50_000)
def _least_level(schedule: Schedule, index: int, p: float) -> float:
    observed = upper_point(p)

    @lru_cache
    def shortfall(log_level: float) -> float:
        _, z = next(islice(_walk(schedule, math.exp(log_level)), index, None))
        # A fixed z holds over a range of levels, so a tie must lead on down to the least.
        return min(z, 40.0) - observed or -1e-16

    # No boundary lies below that of a single look, so the level is at least p.
    low, top = math.log(min(p, _HIGHEST)), math.log(_HIGHEST)
    if shortfall(low) <= 0:
        return p
    high, stride = low, 1.0
    while shortfall(high) > 0:
        if high == top:
            return 1.0
        low, high = high, min(high + stride, (high + top) / 2 if high < -0.5 else top)
        stride *= 3
    return math.exp(brentq(shortfall, low, high, xtol=1e-13, maxiter=500))


def _walk(schedule: Schedule, level: float) -> Iterator[tuple[Paths, float]]:
    """Each look's arriving paths and boundary, at a one-sided level. None uses a later look."""
    information = [float(each) for each in schedule.information]
    paths = Paths(information[0])
    for index in range(len(information)):
        z = _critical_z(schedule, index, level, paths) if level >= SMALLEST else math.inf
        yield paths, z
        if index + 1 < len(information):
            paths = paths.onward(z, information[index + 1])


def _critical_z(schedule: Schedule, index: int, level: float, paths: Paths) -> float:
    spending = schedule.spending
    if spending is None:
        return upper_point(level)
    if spending.kind == "split":
        nominal = level * float(spending.shares[index])
        return upper_point(nominal) if nominal >= SMALLEST else math.inf
    if spending.kind == "haybittle-peto":
        return _haybittle_peto(schedule, index, level, paths)
    if spending.kind == "cumulative":
        shares = (ZERO, *spending.shares)
        return paths.boundary(level * float(shares[index + 1] - shares[index]))
    function = KINDS[spending.kind].function
    assert function
    start, end = (ZERO, *schedule.times)[index : index + 2]
    if spending.kind == "hwang-shih-decani":  # With a large γ, a difference would lose the step.
        step = function(level, float(end - start), spending.number)
        return paths.boundary(step * math.exp(-spending.number * start))
    before, now = (
        function(level, float(time), spending.number) if time > 1e-20 else 0.0
        for time in (start, end)
    )
    return paths.boundary(now - before)


def _haybittle_peto(schedule: Schedule, index: int, level: float, paths: Paths) -> float:
    """A look may spend what is left, less what the plan keeps back for later interim looks.

    That is worked out from the planned information, so no later look moves an earlier boundary.
    """
    assert schedule.spending
    fixed = schedule.spending.number
    steps = _interim_steps((schedule.planned or schedule.information)[:-1], fixed, level)
    left = level - paths.crossed - sum(steps[index + 1 :])
    z = paths.boundary(left) if left > level * 1e-10 else math.inf  # Less is rounding error.
    return max(z, fixed) if index < len(steps) else z


@lru_cache(maxsize=1000)
def _interim_steps(information: Sequence[Fraction], fixed: float, level: float) -> list[float]:
    """What each spends at the fixed z, or at the higher one at which they spend just the level."""

    def steps(z: float) -> list[float]:
        arriving = [Paths(float(information[0]))]
        for later in information[1:]:
            arriving.append(arriving[-1].onward(z, float(later)))
        return [paths.crossing(z) for paths in arriving]

    if sum(at_fixed := steps(fixed)) <= level:
        return at_fixed
    highest = upper_point(level / len(information)) + 0.01
    return steps(brentq(lambda z: math.log(sum(steps(z)) / level), fixed, highest, xtol=1e-14))
