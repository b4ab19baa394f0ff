"""Tell what happened at each look in nominal p-values and boundaries. It decides nothing."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.exact.reported import p_stated
from fbcompile.exact.values import ZERO
from fbcompile.execution.trace import decision_line
from fbcompile.kernel.loop import PValues, Rejection
from fbcompile.looks.decide import History
from fbcompile.looks.sequential import SequentialTest
from fbcompile.procedures.base import Procedure
from fbcompile.strategy.by_look import BoundaryRow, LookResult, LookTest, z_text
from fbcompile.strategy.endpoint import as_count
from fbcompile.strategy.plan import Plan
from fbcompile.strategy.result import Step


class LooksTrace:
    """The rejections of a look are told in an order in which each meets a level already held."""

    def __init__(
        self,
        history: History,
        plan: Plan,
        sequential: Mapping[str, SequentialTest],
        skipped: Collection[str],
    ) -> None:
        self.history, self.plan, self.sequential = history, plan, sequential
        self.strategy, self.alpha = history.strategy, history.alpha
        self.mates = {name: node for node in self.strategy.nodes for name in node}
        self.rejected: set[str] = set()
        self.levels = self._levels()
        self.looks: list[LookResult] = []
        self.steps: list[Step] = []
        to_come = []
        for number, look in enumerate(plan.looks, 1):
            title = f"{look} (look {number} of {len(plan.looks)})"
            if look in skipped:
                self.steps.append(Step(title, ("Not held.",)))
            elif look in history.looks:
                self._tell(history.looks.index(look), title)
            else:
                to_come.append(look)
        self.upcoming, lines = self._ahead(to_come)
        if lines:
            self.steps.append(Step("Next", tuple(lines)))

    def _levels(self) -> dict[str, Fraction]:
        """What those that are left hold now. A custom procedure does not say."""
        try:
            shares = self.strategy.levels_after(self.rejected)
        except InputError:
            return {}
        return {name: self.alpha * share for name, share in shares.items()}

    def _tell(self, index: int, title: str) -> None:
        look, tests, lines = self.history.looks[index], [], []
        for item in self._tests_and_passes(index):
            if isinstance(item, LookTest):
                tests.append(item)
                item = decision_line(item.hypothesis, item.rejected, item.reason)
            lines.append(item)
        seen = {name: own.seen[look] for name, own in self.sequential.items() if look in own.seen}
        self.looks.append(LookResult(look, seen, tuple(tests)))
        self.steps.append(Step(title, tuple(lines or ["Nothing is left to test at this look."])))

    def _tests_and_passes(self, index: int) -> Iterator[LookTest | str]:
        look, p = self.history.looks[index], self.history.trial.looks[index]
        rounds = [each for each in self.history.rounds if each.look == index]
        fell = {name: one for each in rounds for one in each.rejections for name in one.needed}
        counted = {**p, **dict.fromkeys(self.rejected, ZERO)}
        waiting = [name for name in self.strategy.tested if name in fell]
        while waiting:
            batch = [name for name in waiting if self._falls_alone(name, p)]
            for name in batch:
                yield self._test(name, look, True, self.levels[name])
            if not batch:
                batch = self._together(waiting, fell)
                for name in batch:
                    level = self._step_up_level(name, fell[name], counted)
                    helped = self._helped(name, batch) if self.levels else ""
                    yield self._test(name, look, True, level, helped)
            waiting = [name for name in waiting if name not in batch]
            self.rejected.update(batch)
            before, self.levels = self.levels, self._levels()
            risen = [
                f"{name} at {decimal_text(level)}"
                for name, level in self.levels.items()
                if level > before.get(name, ZERO)
            ]
            if risen:
                yield f"Alpha passes on: now testing {listing(risen)}."
        for name, own in self.sequential.items():
            if name not in self.rejected and self._usable(own, look):
                yield self._test(name, look, False, self.levels.get(name))

    def _falls_alone(self, name: str, p: PValues) -> bool:
        level = self.levels.get(name)
        return bool(level and all(p[mate] <= level for mate in self.mates[name]))

    def _together(self, waiting: list[str], fell: Mapping[str, Rejection]) -> list[str]:
        """Those that a step-up or Simes test rejects, though none falls on its own."""
        holding = [name for name in waiting if self.levels.get(name)] or waiting
        least = min(fell[name].needed[name] for name in holding)
        return [name for name in holding if fell[name].needed[name] == least]

    def _step_up_level(self, name: str, rejection: Rejection, p: PValues) -> Fraction | None:
        """What its family's test compared it with. A closed test has no one such level."""
        procedure, level = rejection.allocation.procedure, self.alpha * rejection.allocation.share
        if not isinstance(procedure, Procedure):
            return None
        standing = set(rejection.allocation.left) - set(rejection.needed)
        made = procedure.comparisons(p, level, set(procedure.members) - standing)
        return next(each.critical for each in made if each.hypothesis == name)

    def _helped(self, name: str, batch: list[str]) -> str:
        if name not in self.strategy.simes_tested:
            return "the closed test rejects every intersection with it"
        others = [other for other in batch if other != name]
        company = listing(others) if others else "the rest of its group"
        return f"a step-up or Simes test takes it together with {company}"

    def _usable(self, own: SequentialTest, look: str) -> list[str]:
        """The looks whose p-values count at this one."""
        so_far = self.plan.looks[: self.plan.looks.index(look) + 1]
        return [each for each in (so_far if self.plan.look_back else [look]) if each in own.p]

    def _test(
        self, name: str, now: str, rejected: bool, level: Fraction | None, helped: str = ""
    ) -> LookTest:
        own = self.sequential[name]
        usable = self._usable(own, now)
        crossing = [look for look in usable if level and own.repeated[look] <= level]
        if rejected and not crossing:
            level, crossing = None, [min(usable, key=own.repeated.__getitem__)]
        look = (crossing or usable)[-1]
        p, row = own.p[look], None if level is None else own.rows(level)[look]
        shown = p_stated(p) + ("" if look == now else f" from {look}")
        if look in own.combined:
            shown = f"the combined {shown}"
        if row is None:
            least = decimal_text(own.repeated[look])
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
        return LookTest(name, p, look, own.repeated[look], row, rejected, reason)

    def _ahead(self, looks: Collection[str]) -> tuple[list[BoundaryRow], list[str]]:
        upcoming, lines = [], []
        for name, own in self.sequential.items():
            if name in self.rejected or not looks:
                continue
            look = next((each for each in own.schedule.looks if each in looks), None)
            level = self.levels.get(name)
            if look is None:
                hope = "; it can still fall by look-back if its level rises"
                lines.append(
                    f"{name} has no look left{hope if self.plan.look_back and own.p else ''}."
                )
            elif level == 0:
                lines.append(f"{name} is next analysed at {look}, but no alpha has reached it yet.")
            elif level is None or look not in (rows := own.rows(level)):
                lines.append(
                    f"{name} is next tested at {look}, where its boundary is not yet known."
                )
            else:
                upcoming.append(row := rows[look])
                line = f"{name} at {look} faces {_boundary_text(row)}"
                if own.schedule.spending and not own.schedule.combination:
                    endpoint = self.strategy.endpoints.get(name)
                    count = as_count(row.information, own.schedule, endpoint)
                    line += f", if its information is {exact_text(count)}"
                lines.append(f"{line}.")
        return upcoming, lines


def _boundary_text(row: BoundaryRow, p: Fraction | None = None) -> str:
    level = decimal_text(row.level)
    return f"{row.nominal_text(p)}, the boundary of level {level} (z = {z_text(row.z)})"
