"""The run of a design in words that a clinician can follow, and what each family had."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from fbcompile.common.wording import listing
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.printing import decimal_text, pretty, shown
from fbcompile.exact.reported import p_stated
from fbcompile.exact.values import ZERO
from fbcompile.execution.trace import Trace, comparison_text, decision_line
from fbcompile.kernel.loop import PValues, Round, rejected_in
from fbcompile.procedures.base import Comparison, Procedure
from fbcompile.strategy.result import FamilyResult, Step


@dataclass(frozen=True)
class FamilyTest:
    """One test, or retest, of a family."""

    family: Family
    level: Fraction
    rejected: Set[str]  # In the whole design, once it is over.
    received: dict[str, Fraction] = field(default_factory=dict)
    is_retest: bool = False
    round: int = 0  # From 1, with recycling.

    @property
    def procedure(self) -> Procedure:
        return self.family.procedure.untruncated() if self.is_retest else self.family.procedure

    @cached_property
    def passed(self) -> dict[str, Fraction]:
        left = [name for name in self.family.hypotheses if name not in self.rejected]
        exits = {} if self.is_retest else self.family.exits
        freed = self.level * self.family.freed(left) if self.level and exits else ZERO
        return {target: freed * coefficient for target, coefficient in exits.items()}

    def comparisons(self, p: PValues) -> list[Comparison]:
        if not self.level:
            reason = "no alpha reached its family"
            return [Comparison(name, None, False, reason) for name in self.family.hypotheses]
        return self.procedure.comparisons(p, self.level, self.rejected)


def family_tests(design: Design, rounds: Sequence[Round]) -> Iterator[FamilyTest]:
    return (_by_round if design.recycles else _by_family)(design, rounds)


def _by_family(design: Design, rounds: Sequence[Round]) -> Iterator[FamilyTest]:
    made = [each for round in rounds for each in round.rejections]
    first = {name for each in made if not each.allocation.is_retest for name in each.needed}
    shares = design.start.after(first).shares
    received: dict[str, dict[str, Fraction]] = {name: {} for name in shares}
    for family in design.families:
        test = FamilyTest(family, design.alpha * shares[family.name], first, received[family.name])
        for target, amount in test.passed.items():
            received[target][family.name] = amount
        yield test
    retested = {each.name for round in rounds for each in round.allocations if each.is_retest}
    for family in reversed(design.families):
        if family.name in retested and not first.issuperset(family.hypotheses):
            level = design.alpha * shares[family.name]
            yield FamilyTest(family, level, rejected_in(rounds), is_retest=True)


def _by_round(design: Design, rounds: Sequence[Round]) -> Iterator[FamilyTest]:
    """The families whose level has risen, and last those that no alpha reached."""
    by_name = {family.name: family for family in design.families}
    shares, rejected = dict.fromkeys(by_name, ZERO), frozenset[str]()
    for number, round in enumerate(rounds, 1):
        rejected = rejected.union(round.rejected)
        for each in round.allocations:
            if each.share > shares[each.name]:
                shares[each.name] = each.share
                level = design.alpha * each.share
                yield FamilyTest(by_name[each.name], level, rejected, round=number)
    for name, share in shares.items():
        if not share:
            yield FamilyTest(by_name[name], ZERO, rejected)


def family_results(design: Design, rounds: Sequence[Round]) -> dict[str, FamilyResult]:
    found: dict[str, FamilyResult] = {}
    if design.restrictions:
        for local in design.restrictions.local_tests(set(design.tested) - rejected_in(rounds)):
            name, level = local.family.name, design.alpha * local.share
            passed = {to: level * local.freed * g for to, g in local.family.to.items()}
            found[name] = FamilyResult(name, level, passed)
        return found
    for test in family_tests(design, rounds):
        name = test.family.name
        if test.is_retest:
            found[name] = replace(found[name], retested=True)
        else:
            found[name] = FamilyResult(name, test.level, test.passed)
    return {family.name: found[family.name] for family in design.families}


def design_trace(design: Design, p: PValues, rounds: Sequence[Round]) -> Trace:
    trace, unreached = Trace(), []
    fallen: set[str] = set()
    for test in family_tests(design, rounds):
        family, lines = test.family, []
        is_first = family.hypotheses[0] not in trace.told
        comparisons = test.comparisons(p)
        for each in (each for each in comparisons if each.hypothesis not in fallen):
            name = each.hypothesis
            trace.told[name] = each.critical, _reason(each, p[name], design.alpha)
            lines.append(decision_line(name, each.rejected, trace.told[name][1]))
            if each.close and name not in trace.close:
                trace.close.append(name)
        fallen.update(each.hypothesis for each in comparisons if each.rejected)
        accepted = [each.hypothesis for each in comparisons if not each.rejected]
        if not design.recycles:
            title = f"{family.title}{', retested' * test.is_retest}: {test.procedure.title}"
            passing = [_passing_line(test, accepted)] if test.passed and test.level else []
            lines = [_level_line(test, design.alpha), *lines, *passing]
            trace.steps.append(Step(f"{title} at level {decimal_text(test.level)}", tuple(lines)))
        elif test.level:  # That counts alpha which comes round again, so it is not shown.
            again = "" if is_first else ", again with more alpha"
            title = f"Round {test.round}. {family.title}{again}: {test.procedure.title}"
            passing = [_recycling_line(test, accepted)] if test.passed else []
            trace.steps.append(Step(title, (*lines, *passing)))
        else:
            unreached += lines
    if design.recycles:
        trace.steps.append(Step("No level rises any more, so testing ends", tuple(unreached)))
    return trace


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
    critical, given = comparison.critical, p_stated(p)
    if critical is None:
        small = not comparison.rejected and p <= alpha
        return (
            f"although {given}, {comparison.reason}" if small else f"{comparison.reason} ({given})"
        )
    if critical == 0:
        return f"its level is 0, which rejects nothing ({given})"
    text = comparison_text(p, critical)
    return f"{text}; {comparison.reason}" if comparison.reason else text


def _passing_line(test: FamilyTest, accepted: Sequence[str]) -> str:
    family = test.family
    if not any(test.passed.values()):
        cause = "the gate is serial" if family.serial else "the whole level is spent"
        return f"With {listing(accepted)} not rejected, {cause}, so nothing is passed on."
    amounts = listing(f"{decimal_text(amount)} to {name}" for name, amount in test.passed.items())
    if not accepted:
        return f"All are rejected, so the whole level is free. It passes {amounts}."
    free = decimal_text(test.level * family.freed(accepted))
    return f"With {listing(accepted)} not rejected, {free} is free. It passes {amounts}."


def _recycling_line(test: FamilyTest, accepted: Sequence[str]) -> str:
    if not any(test.passed.values()):
        return _passing_line(test, accepted)
    family = test.family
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
