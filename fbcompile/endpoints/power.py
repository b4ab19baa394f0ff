"""One hypothesis's chances over its looks, and the size that it needs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from fbcompile.common.numerics import root, upper_point
from fbcompile.endpoints import months
from fbcompile.endpoints.effects import mean_of_z, missing_keys, size_of, z_of_effect
from fbcompile.kernel.boundaries import boundary
from fbcompile.kernel.paths import REACH, Paths
from fbcompile.kernel.schedule import Schedule
from fbcompile.looks.sequential import SequentialTest
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Endpoint

_LARGEST = 1e12  # Of a size that is sought.


class Target(NamedTuple):
    power: float
    month: float | None = None  # By which the events should come, if more or fewer are enrolled.


def crossing_chances(
    information: Sequence[float],
    efficacy: Sequence[float],
    drift: float,
    futility: Sequence[float | None] | None = None,
    given: tuple[float, float] = (0.0, 0.0),
) -> list[float]:
    """The chance of first crossing at each look, if testing ends at a futility bound.

    The bounds are z values, and the mean of z is drift·√information. `given` is the information
    and the z at an earlier look, from which the paths then start.
    """
    start, start_z = given

    def centred(z: float, amount: float) -> float:
        """The bound for the standardised increment since the start, which has no drift."""
        gained = amount - start
        score = z * math.sqrt(amount) - start_z * math.sqrt(start) - drift * gained
        return min(max(score / math.sqrt(gained), -REACH), REACH)

    chances = []
    before: tuple[Paths, float, float] | None = None
    futility = futility or [None] * len(information)
    for amount, upper, lower in zip(information, efficacy, futility, strict=True):
        paths = Paths(amount - start, before)
        high = centred(upper, amount)
        low = -REACH if lower is None else min(centred(lower, amount), high)
        chances.append(paths.crossing(high) if upper < math.inf else 0.0)
        before = paths, low, high
    return chances


def futility_bounds(
    endpoint: Endpoint | None, schedule: Schedule, size: float | None = None
) -> list[float | None]:
    """As z, by look. One that is stated as an effect is None until the standard error is known."""
    if endpoint and size is None and not missing_keys(endpoint):
        size = size_of(endpoint)
    bounds: list[float | None] = []
    for look, fraction in zip(schedule.looks, schedule.fractions, strict=False):
        if look in schedule.futility_z:
            bounds.append(float(schedule.futility_z[look]))
        elif look in schedule.futility and endpoint and size:
            bounds.append(z_of_effect(endpoint, schedule.futility[look], size * fraction))
        else:
            bounds.append(None)
    return bounds


def drift_at(strategy: Strategy, name: str, level: Fraction) -> float | None:
    """The mean of its z at the planned size, under the assumed effect. None if it is not known."""
    endpoint = strategy.endpoints.get(name)
    if endpoint is None or endpoint.assumed is None or missing_keys(endpoint):
        return None
    one_sided = float(level) / (strategy.sides or 1)
    return mean_of_z(endpoint, strategy.enrolment, size_of(endpoint), one_sided)


def power_by_look(
    schedule: Schedule, zs: Sequence[float], drift: float, futility: Sequence[float | None]
) -> list[float]:
    """The chance of having crossed by each look, if testing ends at a futility bound."""
    chances = crossing_chances(list(map(float, schedule.fractions)), zs, drift, futility)
    return [min(chance, 1.0) for chance in accumulate(chances)]


def conditional_power(
    strategy: Strategy, test: SequentialTest, level: Fraction, look: str
) -> tuple[float | None, float | None]:
    """The chance of crossing later, under the assumed effect and under the trend.

    Futility bounds are not followed.
    """
    schedule, z = test.schedule, test.z[look]
    now, fractions = schedule.looks.index(look), list(map(float, schedule.fractions))
    if not level or not fractions[now + 1 :] or len(fractions) < len(schedule.looks):
        return None, None
    later = boundary(schedule, level, strategy.sides).z[now + 1 :]

    def chance(drift: float) -> float:
        found = crossing_chances(fractions[now + 1 :], later, drift, given=(fractions[now], z))
        return min(sum(found), 1.0)

    assumed = drift_at(strategy, test.name, level)
    trend = test.ordinary_z[look] / math.sqrt(test.observed_fraction(look))
    return None if assumed is None else chance(assumed), chance(trend)


def size_needed(
    strategy: Strategy, name: str, schedule: Schedule, level: Fraction, target: Target
) -> float | None:
    """At its last look: that of one test, raised for the looks. None if no size will do."""
    endpoint, one_sided = strategy.endpoints[name], float(level) / (strategy.sides or 1)
    enrolment = strategy.enrolment
    wanted = upper_point(one_sided) + upper_point(1 - target.power)
    zs = boundary(schedule, level, strategy.sides).z

    def for_one_test(end: float = 0) -> float | None:
        return _least(lambda n: mean_of_z(endpoint, enrolment, n, one_sided, end) / wanted - 1)

    def over_looks(single: float | None) -> float | None:
        if single is None or len(zs) == 1:
            return single

        def excess(size: float) -> float:
            drift = wanted * math.sqrt(size / single)
            futility = futility_bounds(endpoint, schedule, size)
            return power_by_look(schedule, zs, drift, futility)[-1] - target.power

        return _least(excess, single)

    if target.month and months.is_timed(endpoint, enrolment):
        return over_looks(for_one_test(end=months.events_by(endpoint, enrolment, target.month)))
    size = over_looks(for_one_test())
    if size and endpoint.method == "lachin-foulkes":  # Its variances are those at the last look.
        size = over_looks(for_one_test(end=size))
    return size


def _least(excess: Callable[[float], float], size: float = 1) -> float | None:
    """The size at which `excess` rises to 0, sought by doubling from `size`."""
    while excess(size) < 0:
        size *= 2
        if size > _LARGEST:
            return None
    high = math.log(size)
    return math.exp(root(lambda log: excess(math.exp(log)), high - 10, high, start=high))
