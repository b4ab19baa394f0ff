"""The plan of interim looks: when each hypothesis is tested, and how its alpha is spent."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any, Protocol

from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.exact.values import ONE
from fbcompile.kernel.schedule import Schedule

LEAST_GROWTH = Fraction(
    1, 10_000
)  # Of information between looks; closer ones need too fine a grid.


@dataclass(frozen=True)
class Plan:
    looks: tuple[str, ...]
    look_back: bool
    schedules: Mapping[str, Schedule] = field(hash=False)  # For every hypothesis.

    def to_dict(self) -> dict[str, Any]:
        """The keys of a design or graph file."""
        unstated = Schedule(self.looks[-1:], (ONE,))
        interim = {name: own.to_dict() for name, own in self.schedules.items() if own != unstated}
        return {"looks": list(self.looks), "look_back": self.look_back, "interim": interim}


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
    """All that bears on a decision. The unit of information does: the observed must be in it."""
    if schedule is None:
        return {"looks": "none"}
    aspects = {"looks": listing(schedule.looks, most=None)}
    if schedule.spending:
        time = schedule.spending_time or "the information fraction"
        aspects["information"] = listing(map(exact_text, schedule.information), most=None)
        aspects["spending"] = str(schedule.spending)
        aspects["spending time"] = (
            time if isinstance(time, str) else listing(map(exact_text, time), most=None)
        )
    return aspects
