"""One hypothesis's group sequential test: its schedule as it has run, and its p-values."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from fbcompile.common.errors import InputError
from fbcompile.common.numerics import upper_point, upper_tail
from fbcompile.exact.reported import Reported, p_stated, p_text
from fbcompile.exact.values import ONE
from fbcompile.kernel.boundaries import boundary, inverse_normal, repeated_p
from fbcompile.kernel.schedule import Schedule
from fbcompile.looks.observed import Observations, as_observed, plan_of
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import BoundaryRow, Observation, chance_text


@dataclass(frozen=True)
class SequentialTest:
    name: str
    schedule: Schedule
    seen: Mapping[str, Observation]
    sides: int | None

    @property
    def skipped(self) -> list[str]:
        return [look for look, seen in self.seen.items() if seen.skipped]

    @cached_property
    def reported(self) -> dict[str, Fraction]:
        """The p-values as given, in the order of its looks."""
        given = {look: self.seen[look].p for look in self.schedule.looks if look in self.seen}
        return {look: p for look, p in given.items() if p is not None}

    @cached_property
    def p(self) -> dict[str, Fraction]:
        """Those that meet its boundaries: as given, or from the combination of its stages."""
        found = dict(self.reported)
        for look, z in self.combined.items():
            if not self._is_directed(look):
                z = abs(z)
            p = min(ONE, Fraction(f"{(self.sides or 1) * upper_tail(z):.11e}"))
            found[look] = Reported.of(p, f"≈{chance_text(p)}")
        return found

    @cached_property
    def z(self) -> dict[str, float]:
        """The statistics behind `p`, at the looks where benefit is known to be positive."""
        return {look: self.combined.get(look, z) for look, z in self.ordinary_z.items()}

    @cached_property
    def ordinary_z(self) -> dict[str, float]:
        """The same, before any combination of stages."""
        found = {look: self._signed(look) for look in self.reported if self._is_directed(look)}
        return {look: z for look, z in found.items() if z is not None}

    def observed_fraction(self, look: str) -> Fraction:
        """Under a combination test, the schedule keeps the planned one."""
        schedule = self.schedule
        information = (
            self.seen[look].information or schedule.information[schedule.looks.index(look)]
        )
        return information / schedule.as_planned.information[-1]

    @cached_property
    def combined(self) -> dict[str, float]:
        """The combined z, at each look where the combination changes the p-value."""
        if not self.schedule.combination:
            return {}
        plan = dict(zip(self.schedule.looks, self.schedule.information, strict=True))
        looks, found = list(self.reported), {}
        for count, look in enumerate(looks[1:], 2):
            planned = [plan[each] for each in looks[:count]]
            observed = [self.seen[each].information or plan[each] for each in looks[:count]]
            # A result that is missing, or on the harmful side, makes no claim.
            if observed != planned and self.reported[look] < 1:
                z = [self._stage_z(each, look) for each in looks[:count]]
                found[look] = inverse_normal(z, observed, planned)
        return found

    def _is_directed(self, look: str) -> bool:
        return self.sides != 2 or self.seen[look].directed

    def _signed(self, look: str) -> float | None:
        p, z = self.reported[look], self.seen[look].z
        if self.sides == 2 or p in (0, 1):
            return z
        return upper_point(float(p))

    def _stage_z(self, look: str, latest: str) -> float:
        z, p = self._signed(look), self.reported[look]
        # An earlier z can count against the combination, so a bound on its p-value will not do.
        if z is None or math.isinf(z) or (look != latest and p_text(p)[0] in "<>≤≥"):
            message = f"The combination test of {self.name} needs a signed z at {look}, which "
            fix = "Give its z, or its exact p-value"
            if self.sides == 2:
                fix += " with its estimate and an entry in 'endpoints'"
            message += f"{p_stated(p)} does not give."
            raise InputError(message, f"{fix}.", self.seen[look].origin)
        return z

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
            seen = self.seen.get(look, Observation(None))
            if seen.skipped:
                continue
            rows[look] = BoundaryRow(
                hypothesis=self.name,
                level=level,
                look=look,
                information=seen.information or schedule.information[index],
                observed=seen.information is not None,
                fraction=fractions[index],
                spending_time=times[index] if timed else None,
                z=found.z[index],
                nominal_p=found.nominal_p[index],
                spent=found.spent[index],
            )
        return rows


def sequential_tests(strategy: Strategy, observed: Observations) -> dict[str, SequentialTest]:
    schedules = as_observed(plan_of(strategy), observed)
    return {
        name: SequentialTest(name, schedules[name], observed.get(name, {}), strategy.sides)
        for name in strategy.tested
    }
