"""Endpoints in words, and what is wrong or doubtful about them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from fbcompile.common.errors import InputError, Problem
from fbcompile.common.wording import listing
from fbcompile.endpoints import months
from fbcompile.endpoints.effects import missing_keys
from fbcompile.exact.printing import decimal_text, exact_text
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
    "dropout": "dropout {} a year",
    "prevalence": "prevalence {}",
}
_RELATIONS = {
    "same_as": "It has the same statistic as {}.",
    "subgroup_of": "It is in a subgroup of {}.",
    "shares_control_with": "It shares its control arm with {}.",
}
_FAR_MONTHS, _FAR_PART = 2, 0.15  # Two dates for one look are far apart if they pass both.


def method_text(endpoint: Endpoint, enrolment: Sequence[Period]) -> str:
    rare = endpoint.method == "lachin-foulkes" and not months.is_timed(endpoint, enrolment)
    return _METHODS[endpoint.method] + (", with events taken as rare" if rare else "")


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


def size_text(endpoint: Endpoint, enrolment: Sequence[Period], size: int) -> str:
    """Another size than the planned one, with what it means for the months and the subjects."""
    text = f"{size} {endpoint.measure.unit}"
    if endpoint.measure.unit == "subjects" and endpoint.prevalence < 1:
        return f"{text}, of {math.ceil(size / endpoint.prevalence)} enrolled"
    if not (size and months.is_timed(endpoint, enrolment)):
        return text
    month = months.month_of(endpoint, enrolment, size)
    text += f", at month {month:.1f}" if month < math.inf else ", which those enrolled never give"
    if endpoint.size and size != endpoint.size:
        planned = months.month_of(endpoint, enrolment, float(endpoint.size))
        subjects = math.ceil(months.enrolled(enrolment) * size / endpoint.size)
        if planned < math.inf:
            text += f"; or at month {planned:.1f} with {subjects} subjects in the same periods"
    return text


def explain(strategy: Strategy) -> list[str]:
    enrolment = strategy.enrolment
    lines = [f"{k}: {endpoint_text(each, enrolment)}" for k, each in strategy.endpoints.items()]
    return [*lines, enrolment_text(enrolment)] if enrolment else lines


def problems(strategy: Strategy, sizing: bool = False) -> Iterator[Problem]:
    """What stops any planning. If the job is `sizing`, there need be no size yet."""
    for name, endpoint in strategy.endpoints.items():
        if endpoint.assumed is None:
            continue
        schedule = strategy.plan.schedules[name] if strategy.plan else None
        if schedule and schedule.looks[1:] and "size" in missing_keys(endpoint) and not sizing:
            yield Problem(
                f"The information of {name} ends at {exact_text(schedule.information[-1])}, so it "
                f"is in fractions, but its power needs a count of {endpoint.measure.unit}.",
                "Give the counts, or add 'size' to its endpoint. `boundaries --target` finds it.",
                schedule.origin or endpoint.origin,
            )
        if not (endpoint.size and months.is_timed(endpoint, strategy.enrolment)):
            continue
        if months.month_of(endpoint, strategy.enrolment, float(endpoint.size)) == math.inf:
            most = months.most_events(endpoint, strategy.enrolment)
            yield Problem(
                f"{name} never reaches its {decimal_text(endpoint.size, 7)} events: however long "
                f"they are followed, those enrolled give {most:.1f}.",
                "Enrol more subjects or plan fewer events. Check 'dropout' and 'prevalence'.",
                endpoint.origin,
            )


def require_plannable(strategy: Strategy, sizing: bool = False) -> None:
    for problem in problems(strategy, sizing):
        raise InputError(problem.message, problem.fix, problem.origin or strategy.origin)


def warnings(strategy: Strategy) -> list[Problem]:
    found = [*_far_apart(strategy), *_futile_if_rejected(strategy)]
    for name, endpoint in strategy.endpoints.items():
        most = months.enrolled(strategy.enrolment) * endpoint.prevalence
        if most and endpoint.measure.unit == "subjects" and (endpoint.size or 0) > most + 1:
            message = f"{name} needs more subjects than the {most:.7g} who are enrolled for it."
            found.append(Problem(message, "Check 'size' and 'enrolment'.", endpoint.origin))
        partial = endpoint.subgroup_of or endpoint.shares_control_with
        if partial and endpoint.prevalence == 1 and months.is_timed(endpoint, strategy.enrolment):
            message = f"The months of {name} count all who are enrolled, but it covers only some."
            fix = "Give the part in its subgroup, or in its two arms, as 'prevalence'."
            found.append(Problem(message, fix, endpoint.origin))
    return found


def _futile_if_rejected(strategy: Strategy) -> Iterator[Problem]:
    if not (strategy.plan and strategy.alpha):
        return
    for name, schedule in strategy.plan.schedules.items():
        if not (schedule.futility or schedule.futility_z):
            continue
        from fbcompile.endpoints.power import futility_bounds
        from fbcompile.kernel.boundaries import boundary

        lower = futility_bounds(strategy.endpoints.get(name), schedule)
        upper = boundary(schedule, strategy.alpha, strategy.sides).z
        for look, low, high in zip(schedule.looks, lower, upper, strict=True):
            if low is not None and low >= high:
                message = (
                    f"The futility bound of {name} at {look} (z = {low:.2f}) is beyond its "
                    f"boundary at the full alpha (z = {high:.2f}), so no trial would go on."
                )
                yield Problem(message, "Check the bound's side and scale.", schedule.origin)


def _far_apart(strategy: Strategy) -> Iterator[Problem]:
    """A look is one day for all endpoints. Without looks, each may have its own day."""
    plan, enrolment = strategy.plan, strategy.enrolment
    if plan is None:
        return
    by_look: dict[str, dict[str, float]] = {look: {} for look in plan.looks}
    for name, endpoint in strategy.endpoints.items():
        if endpoint.size and months.is_timed(endpoint, enrolment):
            schedule = plan.schedules[name]
            for look, fraction in zip(schedule.looks, schedule.fractions, strict=True):
                month = months.month_of(endpoint, enrolment, float(endpoint.size * fraction))
                if month < math.inf:
                    by_look[look][name] = month
    for look, dates in by_look.items():
        first, last = min(dates.values(), default=0), max(dates.values(), default=0)
        if last - first > max(_FAR_MONTHS, _FAR_PART * last):
            each = listing(f"month {month:.1f} for {name}" for name, month in dates.items())
            message = f"The events planned for {look} fall far apart in time: {each}."
            fix = "A look is one day for all endpoints. Check their events and medians."
            yield Problem(message, fix, strategy.origin)


def lacking_text(name: str, keys: Sequence[str]) -> str:
    return f"The endpoint of {name} has no {listing(map(repr, keys), 'or')}"
