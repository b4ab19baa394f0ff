"""What to bear in mind about the looks as they have run."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.exact.values import ONE, ZERO
from fbcompile.kernel.schedule import Schedule
from fbcompile.looks.observed import Observations, as_observed, skipped_looks
from fbcompile.looks.sequential import SequentialTest
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import Observation
from fbcompile.strategy.plan import Plan


def looks_notes(strategy: Strategy, observed: Observations) -> Iterator[str]:
    yield from sides_notes(strategy)
    if (plan := strategy.plan) is None:
        return
    yield from _skip_notes(plan, observed)
    schedules = as_observed(plan, observed)
    for name, seen in observed.items():
        yield from _spending_notes(name, schedules[name], seen)
    yield from _combination_notes(plan, observed)


def _spending_notes(name: str, schedule: Schedule, seen: Mapping[str, Observation]) -> list[str]:
    notes = []
    if schedule.spending and schedule.spending.timed:
        early = [
            look
            for look, time in zip(schedule.looks[:-1], schedule.times, strict=False)
            if time == 1
        ]
        if early and early[0] in seen:
            notes.append(
                f"{name} reached spending time 1 at {early[0]}, so its whole level is spent there "
                "and no later p-value can reject it."
            )
        last = seen.get(schedule.as_planned.looks[-1])
        if last and not last.skipped and schedule.times[-1] < 1:
            notes.append(
                f"{name} ends at spending time {decimal_text(schedule.times[-1])}, so part of its "
                "level is never spent."
            )
    elif any(each.spending_time not in (None, 1) for each in seen.values()):
        why = "its spending goes by look" if schedule.spending else "it has one look"
        notes.append(f"The spending time given for {name} is not used, since {why}.")
    if seen and (whole := part_split(schedule)) < 1:
        notes.append(
            f"The shares of {name} come to {decimal_text(whole)}, so it is tested at only that "
            "part of its level. Each share is multiplied by the level."
        )
    if ahead := schedule.looks[len(schedule.information) :]:
        notes.append(
            f"{name} has already overtaken its plan for {ahead[0]}, so there is no boundary for "
            f"{listing(ahead)} until the information and spending time there are given. If that "
            "is a surprise, check that the plan and the table give information in one unit."
        )
    return notes


def part_split(schedule: Schedule) -> Fraction:
    """How much of its level a Bonferroni split gives out; 1 for any other kind."""
    spending = schedule.spending
    return sum(spending.shares, ZERO) if spending and spending.bonferroni else ONE


def _skip_notes(plan: Plan, observed: Observations) -> Iterator[str]:
    skipped = skipped_looks(plan, observed)
    if skipped:
        yield (
            f"{listing(skipped)} {'were' if skipped[1:] else 'was'} not held. A skipped look "
            "spends nothing, and the next one catches up. That is valid only if skipping it did "
            "not depend on the treatment effects seen."
        )
    for name, schedule in plan.schedules.items():
        own = [look for look in schedule.looks if look in skipped]
        if len(own) == len(schedule.looks):
            yield f"{name} was to be tested only at {listing(own)}, so it cannot be rejected."
        elif own and schedule.spending and schedule.spending.bonferroni:
            yield f"{name} has a split of its level, so its share for {listing(own)} is lost."
        elif schedule.looks[-1] in own:
            yield (
                f"{own[-1]} was the last look of {name}, so the rest of its level is never spent."
            )


def _combination_notes(plan: Plan, observed: Observations) -> Iterator[str]:
    for name, seen in observed.items():
        tested = [own for own in seen.values() if own.p is not None]
        if not plan.schedules[name].combination or len(tested) < 2:
            continue
        yield (
            f"After its first look, {name} is tested on the inverse normal combination of its "
            "stages, with the planned weights and boundaries. If its size was changed on unblinded "
            "data, its ordinary estimate is biased, and its ordinary interval does not hold."
        )
        if any(own.information is None for own in tested):
            yield (
                f"The information of {name} is not given at every look, so its size is taken to "
                "be as planned. If it was changed, this result is not valid: give the information."
            )


def sides_notes(strategy: Strategy) -> list[str]:
    """An alpha above 0.025 is often two-sided, and spending it as one-sided is then too lax."""
    if strategy.sides or not strategy.alpha or strategy.alpha <= Fraction(1, 40):
        return []
    spends = strategy.plan and any(each.spending for each in strategy.plan.schedules.values())
    if not spends and all(each.assumed is None for each in strategy.endpoints.values()):
        return []
    return [
        f"'sides' is not stated, so alpha = {exact_text(strategy.alpha)} is spent as one-sided. If "
        "it is two-sided, add sides: 2, which changes the boundaries."
    ]


def planned_information_notes(tests: Mapping[str, SequentialTest]) -> Iterator[str]:
    assumed = []
    for name, test in tests.items():
        spending = test.schedule.spending
        if not spending or spending.bonferroni or test.schedule.combination:
            continue  # The information does not matter, or there is a note on it already.
        if looks := [look for look in test.p if test.seen[look].information is None]:
            assumed.append(f"{name} ({', '.join(looks)})")
    if assumed:
        yield (
            f"The planned information stands in for the observed for {listing(assumed)}. If they "
            "differ, add an 'information' column: the boundaries depend on it."
        )
