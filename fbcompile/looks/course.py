"""One hypothesis's course through the looks: its schedule as run, and its p-values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from fbcompile.kernel.boundaries import boundary, repeated_p
from fbcompile.kernel.schedule import Schedule
from fbcompile.strategy.by_look import BoundaryRow, Observation


@dataclass(frozen=True)
class Course:
    name: str
    schedule: Schedule
    seen: Mapping[str, Observation]
    sides: int | None

    @cached_property
    def p(self) -> dict[str, Fraction]:
        """Nominal, in the order of its looks."""
        given = {look: self.seen[look].p for look in self.schedule.looks if look in self.seen}
        return {look: p for look, p in given.items() if p is not None}

    @cached_property
    def repeated(self) -> dict[str, Fraction]:
        place = self.schedule.looks.index
        return {
            look: repeated_p(self.schedule, place(look), p, self.sides)
            for look, p in self.p.items()
        }

    def rows(self, level: Fraction) -> dict[str, BoundaryRow]:
        """Its boundary at this level, by look."""
        schedule, found = self.schedule, boundary(self.schedule, level, self.sides)
        timed = schedule.spending is not None and schedule.spending.timed
        fractions, times = schedule.fractions, schedule.times
        rows = {}
        for index, look in enumerate(schedule.looks[: len(found.z)]):
            observed = self.seen.get(look, Observation(None)).information
            rows[look] = BoundaryRow(
                hypothesis=self.name,
                level=level,
                look=look,
                information=observed or schedule.information[index],
                observed=observed is not None,
                fraction=fractions[index],
                spending_time=times[index] if timed else None,
                z=found.z[index],
                nominal_p=found.nominal_p[index],
                spent=found.spent[index],
            )
        return rows
