"""From an effect to a z statistic, and back. Benefit is positive, and levels are one-sided.

A deviation is the standard error of the estimate, times the root of the size.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from fbcompile.common.numerics import root, upper_point, upper_tail
from fbcompile.endpoints import months
from fbcompile.strategy.endpoint import Endpoint, Period

_TINY = 1e-300  # Stands for a chance or a count that a float has lost.
_LEAST_DF = 1  # Of a t statistic. Only a search for a size, or a very early look, has fewer.


def missing_keys(endpoint: Endpoint) -> list[str]:
    """Those without which its standard error is not known."""
    needed: list[str] = [key for key in ("sd", "control", "se") if key in endpoint.measure.keys]
    if "se" not in needed:
        needed.append("size")
    return [key for key in needed if getattr(endpoint, key) is None]


def size_of(endpoint: Endpoint) -> float:
    """With `se` the size need not be known, and then it is the unit."""
    return float(endpoint.size or 1)


def mean_of_z(
    endpoint: Endpoint, enrolment: Sequence[Period], size: float, level: float, end: float = 0
) -> float:
    """The mean at which a z-test at this level has the power that the endpoint's own test has.

    Events fall to the arms as they do by the `end`th of them, which by default is the last.
    """
    assert endpoint.assumed is not None
    if endpoint.assumed == endpoint.margin or size == 0:
        return 0.0
    null, alternative = _deviations(endpoint, enrolment, end or size)
    shift, critical = endpoint.benefit(endpoint.assumed) * math.sqrt(size), upper_point(level)
    if endpoint.method == "t":
        return critical + _probit_of_t_power(shift / alternative, _df(size), level)
    return critical + (shift - critical * null) / alternative


def _deviations(
    endpoint: Endpoint, enrolment: Sequence[Period], size: float
) -> tuple[float, float]:
    """Under the null hypothesis, and under the assumed effect."""
    assert endpoint.assumed is not None
    if endpoint.method == "lachin-foulkes":
        return _lachin_foulkes(endpoint, enrolment, size)
    null = _null_deviation(endpoint, float(endpoint.assumed))
    if endpoint.control is None:
        return null, null
    return null, _rates_deviation(endpoint, float(endpoint.control), float(endpoint.assumed))


def _null_deviation(endpoint: Endpoint, effect: float) -> float:
    """What the test divides by, when it sees this effect."""
    r = float(endpoint.allocation)
    if endpoint.se:
        return endpoint.se * math.sqrt(size_of(endpoint))
    if endpoint.control is None:
        return (endpoint.sd or 1) * (1 + r) / math.sqrt(r)
    return _rates_deviation(endpoint, _null_control_rate(endpoint, effect), float(endpoint.margin))


def _rates_deviation(endpoint: Endpoint, control: float, difference: float) -> float:
    r, experimental = float(endpoint.allocation), control + difference
    return math.sqrt((1 + r) * (experimental * (1 - experimental) / r + control * (1 - control)))


def _null_control_rate(endpoint: Endpoint, difference: float) -> float:
    """The likeliest control rate if the arms differ by the margin (Farrington and Manning)."""
    assert endpoint.control is not None
    r, control, margin = map(float, (endpoint.allocation, endpoint.control, endpoint.margin))

    def falling_likelihood(rate: float) -> float:
        """Its slope, times the two variances so that it stays finite."""
        other = rate + margin
        from_experimental = r * (other - control - difference) * rate * (1 - rate)
        return from_experimental + (rate - control) * other * (1 - other)

    low, high = max(0, -margin) + 1e-14, min(1, 1 - margin) - 1e-14
    return root(falling_likelihood, low, high, start=(low + high) / 2)


def _lachin_foulkes(
    endpoint: Endpoint, enrolment: Sequence[Period], size: float
) -> tuple[float, float]:
    assert endpoint.assumed is not None
    r = float(endpoint.allocation)
    null_ratio, ratio = (math.exp(endpoint.scaled(x)) for x in (endpoint.margin, endpoint.assumed))
    if not months.is_timed(endpoint, enrolment):  # Events are then taken to be rare.
        null, alternative = ((1 + r * each) / math.sqrt(r * each) for each in (null_ratio, ratio))
        return null, alternative
    month, hazards = months.month_of(endpoint, enrolment, size), months.hazards(endpoint)
    control = hazards[0] * (1 + r * ratio) / (1 + r * null_ratio)  # The same mean hazard.
    if_null = months.events_by_arm(endpoint, enrolment, month, (control, control * null_ratio))
    events = months.events_by_arm(endpoint, enrolment, month, hazards)

    def deviation(by_arm: tuple[float, float]) -> float:
        return math.sqrt(sum(max(sum(events), _TINY) / max(each, _TINY) for each in by_arm))

    return deviation(if_null), deviation(events)


def _df(size: float) -> float:
    return max(size - 2, _LEAST_DF)


def _probit_of_t_power(noncentrality: float, df: float, level: float) -> float:
    from scipy.special import nctdtr, stdtrit

    critical = -float(stdtrit(df, level))
    failure = float(nctdtr(df, noncentrality, critical))
    if 1e-12 < failure < 1 - 1e-12:
        return upper_point(failure)
    # So far out the noncentral t has no digits left, and its normal approximation does as well.
    return (noncentrality - critical * (1 - 1 / (4 * df))) / math.sqrt(1 + critical**2 / (2 * df))


def z_of_effect(endpoint: Endpoint, effect: Fraction | float, size: float) -> float:
    """The z of an estimate. For a t statistic, it is the z that has the same p-value."""
    z = endpoint.benefit(effect) * math.sqrt(size) / _null_deviation(endpoint, float(effect))
    if endpoint.method == "t":
        from scipy.special import stdtr

        z = math.copysign(upper_point(max(float(stdtr(_df(size), -abs(z))), _TINY)), z)
    return z + 0.0  # Never -0.


def effect_of_z(endpoint: Endpoint, z: float, size: float) -> float | None:
    """The estimate that has this z. None if there is none."""
    if not math.isfinite(z):
        return None
    if endpoint.control is not None:
        low, high = -float(endpoint.control), 1 - float(endpoint.control)

        def excess(effect: float) -> float:
            return endpoint.sign * (z_of_effect(endpoint, effect, size) - z)

        return root(excess, low, high, start=0) if excess(low) < 0 < excess(high) else None
    if endpoint.method == "t":
        from scipy.special import stdtrit

        z = math.copysign(float(stdtrit(_df(size), upper_tail(abs(z)))), z)
    effect = endpoint.with_benefit(z * _null_deviation(endpoint, 0) / math.sqrt(size))
    return effect if math.isfinite(effect) else None
