"""Tell the run of a design as a result, with a trace that a clinician can follow."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import decimal_text, exact_text, pretty, shown, told_apart
from fbcompile.exact.values import ZERO
from fbcompile.execution.adjusted import adjusted_pvalues
from fbcompile.execution.family_test import FamilyTest, tested_at
from fbcompile.execution.recycling import adjusted_with_recycling, rounds
from fbcompile.execution.restricted import run_restricted
from fbcompile.execution.run import run_families
from fbcompile.parametric.intersection import too_close_note
from fbcompile.procedures.base import Comparison, PValues
from fbcompile.strategy.result import FamilyResult, HypothesisResult, Result, Step


def run_design(design: Design, p: PValues) -> Result:
    if design.mixture:
        return run_restricted(design, p)
    adjusted = (adjusted_with_recycling if design.recycles else adjusted_pvalues)(design, p)
    record = _Record(design, p, adjusted)
    steps = tuple(record.by_round() if design.recycles else record.by_family())
    notes = [too_close_note(record.close)] if record.close else []
    if unknown := [name for name, value in adjusted.items() if value is None]:
        notes.append(
            f"There are no exact adjusted p-values for {listing(unknown)}: they depend on a custom "
            "procedure that has no `adjust` function."
        )
    outcomes = {name: record.outcomes[name] for name in design.hypotheses}
    families = {family.name: record.families[family.name] for family in design.families}
    return Result(design, design.alpha, outcomes, families, steps, tuple(notes))


@dataclass
class _Record:
    design: Design
    p: PValues
    adjusted: Mapping[str, Fraction | None]
    outcomes: dict[str, HypothesisResult] = field(default_factory=dict)
    families: dict[str, FamilyResult] = field(default_factory=dict)
    close: dict[str, None] = field(default_factory=dict)

    def by_family(self) -> Iterator[Step]:
        for test in run_families(self.design, self.p):
            lines = [_level_line(test, self.design.alpha), *self.decisions(test)]
            if test.passed and test.level:
                lines.append(_passing_line(test))
            again = ", retested" if test.is_retest else ""
            level = f"{test.procedure.title} at level {decimal_text(test.level)}"
            yield Step(f"{test.family.title}{again}: {level}", tuple(lines))

    def by_round(self) -> Iterator[Step]:
        """It shows critical values, since a family's level counts alpha that comes round again."""
        for number, tests in enumerate(rounds(self.design, self.p), 1):
            for test in tests:
                again = ", again with more alpha" * (test.family.name in self.families)
                lines = self.decisions(test)
                if test.passed:
                    lines.append(_recycling_line(test))
                title = f"Round {number}. {test.family.title}{again}: {test.procedure.title}"
                yield Step(title, tuple(lines))
        untested = [each for each in self.design.families if each.name not in self.families]
        lines = [
            line for each in untested for line in self.decisions(tested_at(each, self.p, ZERO))
        ]
        yield Step("No level rises any more, so testing ends", tuple(lines))

    def decisions(self, test: FamilyTest) -> list[str]:
        lines = []
        for each in test.comparisons:
            name = each.hypothesis
            if name in self.outcomes and self.outcomes[name].rejected:
                continue
            if each.close:
                self.close[name] = None
            reason = _reason(each, self.p[name], self.design.alpha)
            lines.append(f"{name} is {'' if each.rejected else 'not '}rejected: {reason}.")
            self.outcomes[name] = HypothesisResult(
                name, self.p[name], self.adjusted[name], each.rejected, each.critical, reason
            )
        name = test.family.name
        passed = self.families[name].passed if test.is_retest else test.passed
        self.families[name] = FamilyResult(name, test.level, passed, test.is_retest)
        return lines


def _level_line(test: FamilyTest, alpha: Fraction) -> str:
    if test.is_retest:
        return "Every later family is wholly rejected, so it is tested again at the level it had."
    own = test.family.share * alpha
    sources = [f"{decimal_text(own)} of its own"] if own else []
    sources += [f"{decimal_text(got)} from {name}" for name, got in test.received.items() if got]
    if sources:
        return f"Its level is {listing(sources)}."
    closed = f", and {listing(test.received)} passed nothing on" if test.received else ""
    return f"It has no alpha of its own{closed}, so it is not tested."


def _reason(comparison: Comparison, p: Fraction, alpha: Fraction) -> str:
    critical, given = comparison.critical, f"p = {exact_text(p)}"
    if critical is None:
        small = not comparison.rejected and p <= alpha
        return (
            f"although {given}, {comparison.reason}" if small else f"{comparison.reason} ({given})"
        )
    if critical == 0:
        return f"its level is 0, which rejects nothing ({given})"
    text = f"{given} {'≤' if p <= critical else '>'} {told_apart(p, critical)[1]}"
    return f"{text}; {comparison.reason}" if comparison.reason else text


def _passing_line(test: FamilyTest) -> str:
    accepted, family = test.accepted, test.family
    if not any(test.passed.values()):
        cause = "the gate is serial" if family.serial else "the whole level is spent"
        return f"With {listing(accepted)} not rejected, {cause}, so nothing is passed on."
    amounts = listing(f"{decimal_text(amount)} to {name}" for name, amount in test.passed.items())
    if not accepted:
        return f"All are rejected, so the whole level is free. It passes {amounts}."
    free = decimal_text(test.level * family.freed(accepted))
    return f"With {listing(accepted)} not rejected, {free} is free. It passes {amounts}."


def _recycling_line(test: FamilyTest) -> str:
    if not any(test.passed.values()):
        return _passing_line(test)
    family, accepted = test.family, test.accepted
    where = listing(f"{shown(part)} to {name}" for name, part in family.exits.items())
    where = (
        f"on to {listing(family.exits)}" if list(family.exits.values()) == [1] else f"on: {where}"
    )
    if not accepted:
        return f"All are rejected, so any alpha that reaches {family.name} goes {where}."
    part = pretty(family.freed(accepted))
    return (
        f"With {listing(accepted)} not rejected, {part} of the alpha that reaches it goes {where}."
    )
