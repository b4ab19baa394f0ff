"""When subjects join and events are expected, with exponential survival and dropout."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from fbcompile.common.numerics import root
from fbcompile.strategy.endpoint import Endpoint, Period

_LONGEST = 1e9  # Months. What has not happened by then never does.


def enrolled(enrolment: Sequence[Period], month: float = math.inf) -> float:
    subjects = start = 0.0
    for period in enrolment:
        subjects += period.subjects * min(max((month - start) / period.months, 0), 1)
        start += period.months
    return subjects


def is_timed(endpoint: Endpoint, enrolment: Sequence[Period]) -> bool:
    """Whether enough is known to say when its events come."""
    has_hazard = endpoint.control_median or endpoint.control_incidence
    return bool(enrolment and has_hazard) and endpoint.assumed is not None


def hazards(endpoint: Endpoint) -> tuple[float, float]:
    """By the month, in the control arm and in the experimental arm."""
    assert endpoint.assumed is not None
    if endpoint.control_median:
        control = math.log(2) / endpoint.control_median
    else:
        assert endpoint.control_incidence
        control = _monthly_hazard(endpoint.control_incidence)
    return control, control * math.exp(endpoint.scaled(endpoint.assumed))


def _monthly_hazard(part_in_a_year: Fraction) -> float:
    return -math.log1p(-part_in_a_year) / 12


def events_by_arm(
    endpoint: Endpoint, enrolment: Sequence[Period], month: float, hazards: tuple[float, float]
) -> tuple[float, float]:
    dropout = _monthly_hazard(endpoint.dropout)
    control, experimental = (_events(enrolment, month, each, dropout) for each in hazards)
    share = endpoint.prevalence / (1 + endpoint.allocation)
    return control * share, experimental * share * endpoint.allocation


def _events(enrolment: Sequence[Period], month: float, hazard: float, dropout: float) -> float:
    """If all who join had these hazards."""
    leaving, events, start = hazard + dropout, 0.0, 0.0
    for period in enrolment:
        joining = min(month - start, float(period.months))  # How much of the period has passed.
        if joining > 0:
            since = month - start - joining
            staying = math.exp(-leaving * since) * -math.expm1(-leaving * joining) / leaving
            events += period.subjects / period.months * (joining - staying)
        start += period.months
    return events * hazard / leaving


def events_by(endpoint: Endpoint, enrolment: Sequence[Period], month: float = _LONGEST) -> float:
    return sum(events_by_arm(endpoint, enrolment, month, hazards(endpoint)))


def subjects_for(
    endpoint: Endpoint, enrolment: Sequence[Period], events: float, month: float
) -> float:
    """How many must be enrolled, in the same periods, for so many events by this month."""
    return enrolled(enrolment) * events / events_by(endpoint, enrolment, month)


def month_of(endpoint: Endpoint, enrolment: Sequence[Period], events: float) -> float:
    """When so many events are expected. Infinite if that is never."""
    if events >= events_by(endpoint, enrolment) * (1 - 1e-12):
        return math.inf

    def excess(log_month: float) -> float:
        return events_by(endpoint, enrolment, math.exp(log_month)) / events - 1

    return math.exp(root(excess, -math.log(_LONGEST), math.log(_LONGEST), start=3))
