"""The plan of interim looks: when each hypothesis is tested, and how its alpha is spent."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any, Protocol

from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.exact.values import ONE
from fbcompile.kernel.schedule import Schedule
from fbcompile.strategy.spending_kinds import KINDS, kind_of, title

LEAST_GROWTH = Fraction(1, 10_000)  # Of information; closer looks need too fine a grid.


@dataclass(frozen=True)
class Plan:
    looks: tuple[str, ...]
    look_back: bool
    schedules: Mapping[str, Schedule] = field(hash=False)  # For every hypothesis.

    def to_dict(self) -> dict[str, Any]:
        """The keys of a design or graph file."""
        unstated = Schedule(self.looks[-1:], (ONE,))
        interim = {name: _entry(own) for name, own in self.schedules.items() if own != unstated}
        return {"looks": list(self.looks), "look_back": self.look_back, "interim": interim}


def _entry(schedule: Schedule) -> dict[str, Any]:
    def by_look(numbers: Iterable[tuple[str, Fraction]]) -> dict[str, str]:
        return {look: exact_text(number) for look, number in numbers}

    looks, spending, time = schedule.looks, schedule.spending, schedule.spending_time
    entry: dict[str, Any] = {"information": by_look(zip(looks, schedule.information, strict=True))}
    if spending and spending.kind in KINDS:
        entry["spending"] = spending.kind
        if isinstance(spending.parameter, Fraction):
            entry["parameter"] = exact_text(spending.parameter)
        elif spending.shares:
            entry["parameter"] = list(map(exact_text, spending.shares))
    if isinstance(time, tuple):
        entry["spending_time"] = by_look(zip(looks, time, strict=True))
    elif time:
        entry["spending_time"] = time
    optional = {
        "nominal": by_look(schedule.nominal.items()),
        "futility": by_look(schedule.futility.items()),
        "futility_z": by_look(schedule.futility_z.items()),
        "combination": schedule.combination,
    }
    return entry | {key: value for key, value in optional.items() if value}


def at_looks(numbers: Mapping[str, Fraction]) -> str:
    """As in '0.001 at IA1 and 0.002 at IA2'."""
    return listing((f"{exact_text(value)} at {look}" for look, value in numbers.items()), most=None)


def stalls(looks: Sequence[str], information: Sequence[Fraction]) -> Iterator[tuple[str, str]]:
    """Each look at which the information fails to grow, and how, to follow 'The information'."""
    for (first, before), (look, now) in pairwise(zip(looks, information, strict=False)):
        if now < before * (1 + LEAST_GROWTH):
            how = "does not grow" if now <= before else f"grows by less than {LEAST_GROWTH}"
            yield look, f"{how} from {first} ({exact_text(before)}) to {look} ({exact_text(now)})"


def falls(looks: Sequence[str], times: Sequence[Fraction]) -> Iterator[tuple[str, str]]:
    """Each look at which the spending time falls, and how."""
    for (first, before), (look, now) in pairwise(zip(looks, times, strict=False)):
        if now < before:
            yield (
                look,
                f"falls from {first} ({decimal_text(before)}) to {look} ({decimal_text(now)})",
            )


class Planned(Protocol):
    @property
    def plan(self) -> Plan | None: ...

    @property
    def sides(self) -> int | None: ...


def plan_differences(first: Planned, second: Planned) -> list[str]:
    """How two strategies' plans differ, as sentences. Hypotheses are matched by name."""
    one, other = first.plan, second.plan
    if one is None or other is None:
        which = "first" if one else "second"
        return [f"Only the {which} has interim looks."] if one or other else []
    found = [
        f"{what}: {mine} in the first, but {theirs} in the second."
        for what, mine, theirs in (
            ("The looks", listing(one.looks, most=None), listing(other.looks, most=None)),
            ("Look-back", *("on" if plan.look_back else "off" for plan in (one, other))),
            ("Sides", first.sides or 1, second.sides or 1),
        )
        if mine != theirs
    ]
    for name in {**one.schedules, **other.schedules}:
        mine, theirs = (_aspects(plan.schedules.get(name)) for plan in (one, other))
        if what := next((what for what in mine if mine[what] != theirs.get(what)), None):
            found.append(
                f"The {what} of {name}: {mine[what]} in the first, but {theirs[what]} in the "
                "second."
            )
    return found


def _aspects(schedule: Schedule | None) -> dict[str, str]:
    """All that bears on a result. The unit of information does: the observed must be in it."""
    if schedule is None:
        return {"looks": "none"}
    aspects = {"looks": listing(schedule.looks, most=None)}
    if schedule.spending:
        time = schedule.spending_time or "the information fraction"
        aspects["information"] = listing(map(exact_text, schedule.information), most=None)
        aspects["nominal p-values"] = at_looks(schedule.nominal) if schedule.nominal else "none"
        aspects["spending"] = title(kind_of(schedule.spending).same_as or schedule.spending)
        aspects["spending time"] = (
            time if isinstance(time, str) else listing(map(exact_text, time), most=None)
        )
        aspects["combination test"] = schedule.combination or "none"
        aspects["futility bounds"] = at_looks(schedule.futility) if schedule.futility else "none"
        aspects["futility z"] = at_looks(schedule.futility_z) if schedule.futility_z else "none"
    return aspects
