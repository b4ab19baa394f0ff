"""Tell what happened at each look in nominal p-values and boundaries. It decides nothing."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.execution.what_if import state_after
from fbcompile.looks.course import Course
from fbcompile.looks.decide import Round
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import BoundaryRow, LookResult, LookTest, z_text
from fbcompile.strategy.plan import Plan
from fbcompile.strategy.result import Step


@dataclass(frozen=True)
class Story:
    looks: tuple[LookResult, ...]
    steps: tuple[Step, ...]
    upcoming: tuple[BoundaryRow, ...]


class Teller:
    def __init__(self, strategy: Strategy, plan: Plan, courses: Mapping[str, Course]) -> None:
        self.strategy, self.plan, self.courses = strategy, plan, courses
        self.alpha = strategy.require_numbers()
        self.mates = {name: node for node in strategy.nodes for name in node}
        self.rejected: list[str] = []
        self.levels = self._levels()

    def _levels(self) -> dict[str, Fraction]:
        """What those that are left hold now. A custom procedure does not say."""
        try:
            shares = state_after(self.strategy, self.rejected).levels
        except InputError:
            return {}
        return {name: self.alpha * share for name, share in shares.items()}

    def tell(self, rounds: list[Round]) -> Story:
        looks, steps = [], []
        for each in rounds:
            tests, lines = [], []
            for item in self._events(each):
                if isinstance(item, LookTest):
                    tests.append(item)
                    verb = "is" if item.rejected else "is not"
                    item = f"{item.hypothesis} {verb} rejected: {item.reason}."
                lines.append(item)
            seen = {n: c.seen[each.look] for n, c in self.courses.items() if each.look in c.seen}
            looks.append(LookResult(each.look, seen, tuple(tests)))
            title = f"{each.look} (look {len(looks)} of {len(self.plan.looks)})"
            steps.append(Step(title, tuple(lines or ["Nothing is left to test at this look."])))
        upcoming, lines = self._ahead(self.plan.looks[len(rounds) :])
        if lines:
            steps.append(Step("Next", tuple(lines)))
        return Story(tuple(looks), tuple(steps), tuple(upcoming))

    def _events(self, round: Round) -> Iterator[LookTest | str]:
        outcomes, waiting = round.result.hypotheses, list(round.fallen)
        while waiting:
            alone = [
                name
                for name in waiting
                if all(
                    outcomes[mate].p <= (self.levels.get(mate) or -1) for mate in self.mates[name]
                )
            ]
            batch = alone or self._together(waiting, round)
            for name in batch:
                level = self.levels[name] if alone else outcomes[name].critical_value
                helped = "" if alone or not self.levels else self._helped(name, batch)
                yield self._test(name, round, level, helped)
            waiting = [name for name in waiting if name not in batch]
            self.rejected += batch
            before, self.levels = self.levels, self._levels()
            risen = [
                f"{name} at {decimal_text(level)}"
                for name, level in self.levels.items()
                if level > before[name]
            ]
            if risen:
                yield f"Alpha passes on: now testing {listing(risen)}."
        for name, course in self.courses.items():
            if name not in self.rejected and self._usable(course, round.look):
                yield self._test(name, round, self.levels.get(name), "")

    def _together(self, waiting: list[str], round: Round) -> list[str]:
        """Those that a step-up or Simes test rejects, though none falls on its own."""
        holding = [name for name in waiting if self.levels.get(name)] or waiting
        adjusted = round.result.adjusted_p
        least = min(adjusted[name] or 0 for name in holding)
        return [name for name in holding if (adjusted[name] or 0) == least]

    @staticmethod
    def _helped(name: str, batch: list[str]) -> str:
        others = [other for other in batch if other != name]
        company = listing(others) if others else "the rest of its group"
        return f"a step-up or Simes test takes it together with {company}"

    def _usable(self, course: Course, look: str) -> list[str]:
        """The looks whose p-values count at this one."""
        so_far = self.plan.looks[: self.plan.looks.index(look) + 1]
        return [each for each in (so_far if self.plan.look_back else [look]) if each in course.p]

    def _test(self, name: str, round: Round, level: Fraction | None, helped: str) -> LookTest:
        course, rejected = self.courses[name], name in round.fallen
        usable = self._usable(course, round.look)
        crossing = [look for look in usable if level and course.repeated[look] <= level]
        if rejected and not crossing:
            level, crossing = None, [min(usable, key=course.repeated.__getitem__)]
        look = (crossing or usable)[-1]
        p, row = course.p[look], None if level is None else course.rows(level)[look]
        shown = f"p = {exact_text(p)}" + ("" if look == round.look else f" from {look}")
        if row is None:
            least = decimal_text(course.repeated[look])
            reason = f"{shown} crosses the boundaries of level {least} and up"
        elif not level:
            reason = f"no alpha has reached it ({shown})"
        elif not row.nominal_p:
            reason = f"level {decimal_text(level)} has nothing to spend at {look} ({shown})"
        else:
            reason = f"{shown} {'≤' if crossing else '>'} {_boundary_text(row, p)}"
        if crossing and not rejected:
            mates = [mate for mate in self.mates[name] if mate != name]
            helped = (
                f"but it falls only with {listing(mates)}"
                if mates
                else "but an intersection with it stands"
            )
        reason += f"; {helped}" if helped else ""
        return LookTest(name, p, look, course.repeated[look], row, rejected, reason)

    def _ahead(self, looks: Collection[str]) -> tuple[list[BoundaryRow], list[str]]:
        upcoming, lines = [], []
        for name, course in self.courses.items():
            if name in self.rejected or not looks:
                continue
            look = next((each for each in course.schedule.looks if each in looks), None)
            level = self.levels.get(name)
            if look is None:
                hope = "; it can still fall by look-back if its level rises"
                lines.append(f"{name} has no look left{hope if self.plan.look_back else ''}.")
            elif level == 0:
                lines.append(f"{name} is next analysed at {look}, but no alpha has reached it yet.")
            elif level is None or look not in (rows := course.rows(level)):
                lines.append(
                    f"{name} is next tested at {look}, where its boundary is not yet known."
                )
            else:
                upcoming.append(row := rows[look])
                line = f"{name} at {look} faces {_boundary_text(row)}"
                if course.schedule.spending:
                    line += f", if its information is {exact_text(row.information)}"
                lines.append(f"{line}.")
        return upcoming, lines


def _boundary_text(row: BoundaryRow, p: Fraction | None = None) -> str:
    level = decimal_text(row.level)
    return f"{row.nominal_text(p)}, the boundary of level {level} (z = {z_text(row.z)})"
