"""Endpoints in words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from fbcompile.common.wording import listing
from fbcompile.endpoints import months
from fbcompile.exact.printing import decimal_text
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Endpoint, Period

_METHODS = {
    "schoenfeld": "Schoenfeld's formula",
    "lachin-foulkes": "the formula of Lachin and Foulkes",
    "normal": "the normal approximation",
    "t": "the t distribution",
    "score": "the normal approximation to the score test of Farrington and Manning",
}
_ASSUMPTIONS = {
    "sd": "standard deviation {}",
    "se": "standard error {}",
    "control": "control rate {}",
    "control_median": "control median {} months",
    "control_incidence": "control incidence {} a year",
    "dropout": "dropout {} a year",
    "prevalence": "prevalence {}",
}
_RELATIONS = {
    "same_as": "It has the same statistic as {}.",
    "subgroup_of": "It is in a subgroup of {}.",
    "shares_control_with": "It shares its control arm with {}.",
}


def method_text(endpoint: Endpoint, enrolment: Sequence[Period]) -> str:
    rare = endpoint.method == "lachin-foulkes" and not months.is_timed(endpoint, enrolment)
    return _METHODS[endpoint.method] + (", with events taken as rare" if rare else "")


def methods_text(endpoints: Iterable[Endpoint]) -> str:
    """A sentence for a plot. Empty without endpoints."""
    methods = dict.fromkeys(_METHODS[endpoint.method] for endpoint in endpoints)
    return f"Power is by {', and by '.join(methods)}." if methods else ""


def assumptions_text(endpoint: Endpoint) -> str:
    """Such as 'hazard ratio 0.7, 416 events, allocation 2:1'. Empty if nothing is assumed."""
    said = []
    if endpoint.assumed is not None:
        said.append(f"{endpoint.measure.title} {endpoint.shown(endpoint.assumed)}")
    if endpoint.size:
        said.append(f"{decimal_text(endpoint.size, 7)} {endpoint.measure.unit}")
    if said and not endpoint.se:
        said.append(f"allocation {decimal_text(endpoint.allocation)}:1")
    for key, text in _ASSUMPTIONS.items():
        if (value := getattr(endpoint, key)) and (key != "prevalence" or value < 1):
            said.append(text.format(decimal_text(value, 7)))
    return ", ".join(said)


def endpoint_text(endpoint: Endpoint, enrolment: Sequence[Period]) -> str:
    """What it means and what is assumed of it, as sentences."""
    sentences = [f"The null hypothesis is that {endpoint.null_hypothesis}."]
    for key, text in _RELATIONS.items():
        if other := getattr(endpoint, key):
            sentences.append(text.format(other))
    if assumed := assumptions_text(endpoint):
        sentences.append(f"Assumed: {assumed}.")
    if endpoint.assumed is not None:
        sentences.append(f"Power is by {method_text(endpoint, enrolment)}.")
    return " ".join(sentences)


def enrolment_text(enrolment: Sequence[Period]) -> str:
    periods = (
        f"{decimal_text(each.subjects, 7)} in {decimal_text(each.months)}" for each in enrolment
    )
    subjects, length = sum(p.subjects for p in enrolment), sum(p.months for p in enrolment)
    parts = f" ({', then '.join(periods)})" if len(enrolment) > 1 else ""
    return f"Enrolment: {float(subjects):.7g} subjects in {float(length):g} months{parts}."


def size_text(
    endpoint: Endpoint, enrolment: Sequence[Period], size: int, by_month: float | None = None
) -> str:
    """A size, with its month, and the subjects that give it `by_month` or else as planned."""
    text = f"{size} {endpoint.measure.unit}"
    if endpoint.measure.unit == "subjects" and endpoint.prevalence < 1:
        return f"{text}, of {math.ceil(size / endpoint.prevalence)} enrolled"
    if not (size and months.is_timed(endpoint, enrolment)):
        return text
    month = months.month_of(endpoint, enrolment, size)
    text += f", at month {month:.1f}" if month < math.inf else ", which those enrolled never give"
    if not by_month and endpoint.size and size != endpoint.size:
        by_month = months.month_of(endpoint, enrolment, float(endpoint.size))
    if by_month and by_month < math.inf:
        subjects = math.ceil(round(months.subjects_for(endpoint, enrolment, size, by_month), 6))
        text += f"; or at month {by_month:.1f} with {subjects} subjects in the same periods"
    return text


def explain(strategy: Strategy) -> list[str]:
    enrolment = strategy.enrolment
    lines = [f"{k}: {endpoint_text(each, enrolment)}" for k, each in strategy.endpoints.items()]
    return [*lines, enrolment_text(enrolment)] if enrolment else lines


def lacking_text(names: Sequence[str], keys: Sequence[str]) -> str:
    opening = "The endpoints of {} have" if names[1:] else "The endpoint of {} has"
    return f"{opening.format(listing(names, most=None))} no {listing(map(repr, keys), 'or')}"
