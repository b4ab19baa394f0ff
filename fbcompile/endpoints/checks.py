"""What is wrong or doubtful about the endpoints, once they are read."""

from __future__ import annotations

import math
from collections.abc import Iterator

from fbcompile.common.errors import InputError, Problem
from fbcompile.common.wording import listing
from fbcompile.endpoints import months
from fbcompile.endpoints.effects import missing_keys
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import LEAST_COUNT

_FAR_MONTHS, _FAR_PART = 2, 0.15  # Two dates for one look are far apart if they pass both.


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
            most = months.events_by(endpoint, strategy.enrolment)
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
    return [
        *_far_apart(strategy),
        *_futile_if_rejected(strategy),
        *_against_enrolment(strategy),
        *_against_information(strategy),
        *_unequal_controls(strategy),
    ]


def _against_enrolment(strategy: Strategy) -> Iterator[Problem]:
    for name, endpoint in strategy.endpoints.items():
        most = months.enrolled(strategy.enrolment) * endpoint.prevalence
        if most and endpoint.measure.unit == "subjects" and (endpoint.size or 0) > most + 1:
            message = f"{name} needs more subjects than the {most:.7g} who are enrolled for it."
            yield Problem(message, "Check 'size' and 'enrolment'.", endpoint.origin)
        partial = endpoint.subgroup_of or endpoint.shares_control_with
        if partial and endpoint.prevalence == 1 and months.is_timed(endpoint, strategy.enrolment):
            message = f"The months of {name} count all who are enrolled, but it covers only some."
            fix = "Give the part in its subgroup, or in its two arms, as 'prevalence'."
            yield Problem(message, fix, endpoint.origin)


def _against_information(strategy: Strategy) -> Iterator[Problem]:
    """A new size may have been put in one place and not the other."""
    if strategy.plan is None:
        return
    for name, endpoint in strategy.endpoints.items():
        last = strategy.plan.schedules[name].information[-1]
        if endpoint.size and last >= LEAST_COUNT and abs(endpoint.size - last) > 1:
            yield Problem(
                f"The power of {name} is for {decimal_text(endpoint.size, 7)} "
                f"{endpoint.measure.unit}, but its information ends at {exact_text(last)}, and "
                "`test` spends alpha by that.",
                "Make them agree, unless the information is in another unit.",
                endpoint.origin,
            )


def _unequal_controls(strategy: Strategy) -> Iterator[Problem]:
    """Arms that end at different looks, or count events, may well differ."""
    plan = strategy.plan
    for name, endpoint in strategy.endpoints.items():
        other = endpoint.shares_control_with
        if not other or endpoint.measure.unit != "subjects":
            continue
        if plan and plan.schedules[name].looks[-1] != plan.schedules[other].looks[-1]:
            continue
        arms = endpoint, strategy.endpoints[other]
        controls = [float(arm.size / (1 + arm.allocation)) for arm in arms if arm.size]
        if controls and max(controls) > min(controls) + 1:
            yield Problem(
                f"{name} and {other} share a control arm, but by their sizes it has "
                f"{controls[0]:.0f} and {controls[1]:.0f} subjects. Their correlation is taken "
                "as if all were shared.",
                "Give each 'size' for its two arms, with its own 'allocation'.",
                endpoint.origin,
            )


def _futile_if_rejected(strategy: Strategy) -> Iterator[Problem]:
    if not (strategy.plan and strategy.alpha):
        return
    for name, schedule in strategy.plan.schedules.items():
        if not schedule.has_futility:
            continue
        from fbcompile.endpoints.power import futility_bounds  # These load numpy.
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
