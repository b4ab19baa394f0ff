"""What was seen at the looks so far, and each schedule as it has really run."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeAlias

from fbcompile.common.errors import InputError
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import ONE
from fbcompile.kernel.schedule import Schedule
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import Observation
from fbcompile.strategy.plan import Plan, falls, stalls

_OTHER_UNIT = 10  # Information this many times off its plan is taken to be in another unit.


Observations: TypeAlias = Mapping[str, Mapping[str, Observation]]  # By hypothesis, then by look.


def plan_of(strategy: Strategy) -> Plan:
    """Its plan, once we know that boundaries can be found for it."""
    plan = strategy.plan
    if plan is None:
        fix = "Add 'looks' and 'interim' to its file."
        raise InputError(f"The {strategy.kind} has no interim looks.", fix, strategy.origin)
    level = strategy.require_numbers() / (strategy.sides or 1)
    for name, schedule in plan.schedules.items():
        if schedule.spending and level > (most := schedule.spending.highest_level):
            raise InputError(
                f"Above a one-sided alpha of {most}, the {schedule.spending.kind} spending of "
                f"{name} is not known to hold the error rate when alpha is passed on.",
                "Check alpha.",
                schedule.origin or strategy.origin,
            )
    return plan


def skipping(plan: Plan, observed: Observations, looks: Collection[str]) -> Observations:
    """With a mark, for each hypothesis that was to be tested there, that a look was not held."""
    marked = {name: dict(seen) for name, seen in observed.items()}
    for name, schedule in plan.schedules.items():
        for look in schedule.looks:
            if look in looks:
                own = marked.setdefault(name, {})
                assert look not in own or own[look].p is None  # The reader refuses that.
                own[look] = Observation(None, skipped=True)
    return marked


def skipped_looks(plan: Plan, observed: Observations) -> tuple[str, ...]:
    marked = {look for seen in observed.values() for look, own in seen.items() if own.skipped}
    return tuple(look for look in plan.looks if look in marked)


def as_observed(plan: Plan, observed: Observations) -> dict[str, Schedule]:
    """Each schedule with what was observed in place of what was planned.

    A schedule's information ends early if the plan for a look to come is already overtaken.
    """
    schedules = dict(plan.schedules)
    for name, seen in observed.items():
        if name not in schedules:
            raise InputError(f"'{name}' is not a hypothesis.", did_you_mean(name, schedules))
        for look, observation in seen.items():
            _check(name, look, observation, plan)
        if seen and schedules[name].spending:
            schedules[name] = _as_run(name, schedules[name], seen)
    return schedules


def _check(name: str, look: str, seen: Observation, plan: Plan) -> None:
    schedule, origin = plan.schedules[name], seen.origin
    if look not in plan.looks:
        raise InputError(f"'{look}' is not a look.", did_you_mean(look, plan.looks), origin)
    if look not in schedule.looks:
        raise InputError(
            f"{name} is not tested at {look}: the plan tests it at {listing(schedule.looks)}.",
            "Remove this entry, or correct its look.",
            origin,
        )
    index = schedule.looks.index(look)
    if seen.spending_time is not None and not 0 <= seen.spending_time <= 1:
        message = f"The spending time of {name} at {look} must be from 0 to 1."
        raise InputError(message, "Give it as a fraction, such as 0.6.", origin)
    if schedule.combination and seen.spending_time not in (None, schedule.times[index]):
        raise InputError(
            f"The spending time of {name} at {look} is not the planned one.",
            "Remove it: a combination test keeps its planned boundaries.",
            origin,
        )
    if seen.information is None:
        return
    place = f"The information of {name} at {look}"
    if seen.information <= 0:
        raise InputError(f"{place} must be above 0.", "Give the total so far.", origin)
    planned = schedule.information[index]
    if schedule.spending and not 1 / _OTHER_UNIT <= seen.information / planned <= _OTHER_UNIT:
        raise InputError(
            f"{place} is {exact_text(seen.information)}, but {exact_text(planned)} was planned.",
            "Give the planned and the observed information in one unit, such as events.",
            origin,
        )


def _as_run(name: str, planned: Schedule, seen: Mapping[str, Observation]) -> Schedule:
    assert planned.spending
    unseen = Observation(None)
    places = [k for k, look in enumerate(planned.looks) if not seen.get(look, unseen).skipped]
    looks = tuple(planned.looks[place] for place in places)
    if not looks:
        return planned
    held = max((index + 1 for index, look in enumerate(looks) if look in seen), default=0)
    information, times = [], []
    for place, look in zip(places, looks, strict=True):
        own = seen.get(look, unseen)
        information.append(own.information or planned.information[place])
        time = min(ONE, information[-1] / planned.information[-1])
        if isinstance(planned.spending_time, tuple) or look == planned.looks[-1]:
            time = planned.times[place]
        elif planned.spending_time == "minimum":
            time = min(time, planned.fractions[place])
        stated = own.spending_time if planned.spending.timed else None
        times.append(time if stated is None else stated)
    if planned.combination:  # Its boundaries are the planned ones.
        times = [planned.times[place] for place in places]
    known = len(looks)
    for what, faults in (
        ("information", stalls(looks, information)),
        ("spending time", falls(looks, times)),
    ):
        for look, how in faults:
            if looks.index(look) < held:
                fix = (
                    f"Give the {what} so far at each look. Where none is given, the plan's counts."
                )
                raise InputError(f"The {what} of {name} {how}.", fix, seen.get(look, unseen).origin)
            known = min(known, looks.index(look))
    if planned.combination:
        information, known = [planned.information[place] for place in places], len(looks)
    return replace(
        planned,
        looks=looks,
        information=tuple(information[:known]),
        spending_time=tuple(times[:known]),
        planned=planned,
    )
