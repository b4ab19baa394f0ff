"""What a boundary comes to in the trial's own terms."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

from fbcompile.common.wording import listing
from fbcompile.endpoints import checks, explain, months, power
from fbcompile.endpoints.effects import effect_of_z, missing_keys, size_of
from fbcompile.endpoints.power import Target
from fbcompile.exact.printing import rounded_text
from fbcompile.looks.sequential import SequentialTest
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import BoundaryRow


@dataclass(frozen=True)
class PlannedRow(BoundaryRow):
    """Each of these is None where it is not known. Without looks, `look` is empty."""

    size: float | None = None  # Events or subjects, at this look.
    effect: float | None = None  # The estimate that lies on the boundary.
    power: float | None = None  # The chance of crossing by this look, under the assumed effect.
    confidence: float | None = None  # Of the interval that ends at the margin on the boundary.
    month: float | None = None
    subjects: float | None = None  # Enrolled by then.
    futility_z: float | None = None
    futility_effect: float | None = None
    method: str | None = None
    size_needed: float | None = None  # At the last look, for the target.
    subjects_needed: float | None = None  # For those events by the target's month.

    def to_dict(self) -> dict[str, Any]:
        entries = super().to_dict()
        if not self.look:
            entries |= {"look": None, "information": self.size}
        inherited = {each.name for each in fields(BoundaryRow)}
        return entries | {key: value for key, value in vars(self).items() if key not in inherited}


class Planner:
    """Makes one hypothesis's rows."""

    def __init__(self, strategy: Strategy, test: SequentialTest, target: Target | None) -> None:
        self.strategy, self.test, self.target = strategy, test, target
        self.endpoint = strategy.endpoints.get(test.name)
        self.schedule = schedule = test.schedule
        if self.endpoint and schedule.information == (self.endpoint.size,) and not schedule.planned:
            # No boundary needs the count observed at a single look, but the effect at it does.
            seen = test.seen.get(schedule.looks[0])
            if seen and seen.information:
                self.schedule = replace(schedule, information=(seen.information,), planned=schedule)
        self.futility = power.futility_bounds(self.endpoint, self.schedule)

    @property
    def is_sized(self) -> bool:
        return self.target is not None and not keys_for_sizing(self.strategy, self.test.name)

    def rows(self, level: Fraction) -> tuple[PlannedRow, ...]:
        strategy, name, schedule = self.strategy, self.test.name, self.schedule
        bare = list(self.test.rows(level).values())
        chances: Sequence[float | None] = [None] * len(bare)
        if (drift := power.drift_at(strategy, name, level)) is not None:
            chances = power.power_by_look(schedule, [row.z for row in bare], drift, self.futility)
        needed = None
        if self.target and self.is_sized:
            needed = power.size_needed(strategy, name, schedule.as_planned, level, self.target)
        rows = []
        for row, chance, futility in zip(bare, chances, self.futility, strict=True):
            month, confidence = self._month(row), 1 - 2 * row.nominal_p / (strategy.sides or 1)
            stated = schedule.futility.get(row.look)
            planned = PlannedRow(
                **vars(row),
                size=self._size(row) if self.endpoint and self.endpoint.size else None,
                effect=self._effect(row, row.z),
                power=chance,
                confidence=confidence if row.nominal_p and confidence > 0 else None,
                month=month,
                subjects=months.enrolled(strategy.enrolment, month) if month else None,
                futility_z=futility,
                futility_effect=self._effect(row, futility) if stated is None else float(stated),
                method=self.endpoint.method if self.endpoint else None,
                size_needed=needed,
                subjects_needed=self._subjects(needed),
            )
            rows.append(planned)
        return tuple(rows)

    def _size(self, row: BoundaryRow) -> float:
        assert self.endpoint
        return size_of(self.endpoint) * self.schedule.fractions[self.schedule.looks.index(row.look)]

    def _effect(self, row: BoundaryRow, z: float | None) -> float | None:
        if z is None or not self.endpoint or missing_keys(self.endpoint):
            return None
        return effect_of_z(self.endpoint, z, self._size(row))

    def _month(self, row: BoundaryRow) -> float | None:
        endpoint, enrolment = self.endpoint, self.strategy.enrolment
        if not (endpoint and endpoint.size and months.is_timed(endpoint, enrolment)):
            return None
        month = months.month_of(endpoint, enrolment, self._size(row))
        return month if month < math.inf else None

    def _subjects(self, events: float | None) -> float | None:
        endpoint, enrolment = self.endpoint, self.strategy.enrolment
        month = self.target.month if self.target else None
        if not (events and month and endpoint and months.is_timed(endpoint, enrolment)):
            return None
        return months.subjects_for(endpoint, enrolment, events, month)

    def size_text(self, row: PlannedRow) -> str:
        assert self.endpoint and self.target
        aim = f"For {100 * self.target.power:g}% power at level {rounded_text(row.level)}"
        if row.size_needed is None:
            return f"{aim}, no size is enough."
        size, enrolment = math.ceil(row.size_needed), self.strategy.enrolment
        return f"{aim}: {explain.size_text(self.endpoint, enrolment, size, self.target.month)}."


def keys_for_sizing(strategy: Strategy, name: str) -> list[str]:
    """Those that are still needed before its size can be found."""
    endpoint = strategy.endpoints.get(name)
    if endpoint is None:
        return ["measure"]
    keys = [key for key in missing_keys(endpoint) if key != "size"]
    if "se" in endpoint.measure.keys and not endpoint.size:
        keys.append("size")
    return keys if endpoint.assumed is not None else ["assumed", *keys]


def table_notes(
    strategy: Strategy, rows: Sequence[PlannedRow], target: Target | None
) -> Iterator[str]:
    """What the added columns mean, and why some are empty."""
    names = {row.hypothesis for row in rows}
    yield from _lacking_notes(strategy, names, target)
    schedules = strategy.plan.schedules if strategy.plan else {}
    if combined := [k for k in strategy.endpoints if k in schedules and schedules[k].combination]:
        yield f"The effects and power of {listing(combined)} hold only at the planned sizes."
    if any(row.effect is not None for row in rows):
        yield "The effect shown is roughly the estimate that just crosses; the p-value decides."
        if any(row.method == "lachin-foulkes" for row in rows):
            yield "For events, the effect at a bound is always by Schoenfeld's formula."
    if any(row.power is not None for row in rows):
        futile = any(row.futility_z is not None for row in rows)
        where = "by that look at that level" if strategy.plan else "at that level"
        proviso = ", if testing ends at a futility bound" if futile else ""
        yield (
            f"Power is the chance of crossing {where}, under the assumed effect{proviso}. It "
            "leaves out the chance of reaching the level, which a simulation of the whole strategy "
            "counts."
        )
    if names & strategy.endpoints.keys():
        yield "The confidence is that of the interval for that boundary, which is not simultaneous."
    if any(row.month for row in rows):
        yield f"{explain.enrolment_text(strategy.enrolment)} Months assume exponential survival."
    if any(row.futility_z is not None or row.futility_effect is not None for row in rows):
        yield "Futility bounds are non-binding: they move no other boundary."
    yield from (warning.message for warning in checks.warnings(strategy))


def _lacking_notes(
    strategy: Strategy, names: Collection[str], target: Target | None
) -> Iterator[str]:
    """Hypotheses that lack the same keys share a note."""
    lacking: dict[tuple[tuple[str, ...], str], list[str]] = {}
    for name, endpoint in strategy.endpoints.items():
        if target and (keys := keys_for_sizing(strategy, name)):
            result = "the size needed is not known"
        else:
            keys, result = missing_keys(endpoint), "no effect or power is given"
        if keys and name in names:
            lacking.setdefault((tuple(keys), result), []).append(name)
    for (missing, result), group in lacking.items():
        yield f"{explain.lacking_text(group, missing)}, so {result}."
