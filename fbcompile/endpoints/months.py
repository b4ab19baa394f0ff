"""When subjects join and events are expected, with exponential survival and dropout."""

from __future__ import annotations

import math
from collections.abc import Sequence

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
    return bool(enrolment and endpoint.control_median) and endpoint.assumed is not None


def hazards(endpoint: Endpoint) -> tuple[float, float]:
    """By the month, in the control arm and in the experimental arm."""
    assert endpoint.control_median and endpoint.assumed is not None
    control = math.log(2) / endpoint.control_median
    return control, control * math.exp(endpoint.scaled(endpoint.assumed))


def events_by_arm(
    endpoint: Endpoint, enrolment: Sequence[Period], month: float, hazards: tuple[float, float]
) -> tuple[float, float]:
    dropout = -math.log(1 - endpoint.dropout) / 12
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


def most_events(endpoint: Endpoint, enrolment: Sequence[Period]) -> float:
    return sum(events_by_arm(endpoint, enrolment, _LONGEST, hazards(endpoint)))


def month_of(endpoint: Endpoint, enrolment: Sequence[Period], events: float) -> float:
    """When so many events are expected. Infinite if that is never."""
    if events >= most_events(endpoint, enrolment) * (1 - 1e-12):
        return math.inf

    def excess(log_month: float) -> float:
        by_arm = events_by_arm(endpoint, enrolment, math.exp(log_month), hazards(endpoint))
        return sum(by_arm) / events - 1

    return math.exp(root(excess, -math.log(_LONGEST), math.log(_LONGEST), start=3))
