"""Tell the run of a design as a result, with a trace that a clinician can follow."""

from __future__ import annotations

from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import decimal_text, exact_text, told_apart
from fbcompile.execution.adjusted import adjusted_pvalues
from fbcompile.execution.run import FamilyTest, run_families
from fbcompile.procedures.base import Comparison, PValues
from fbcompile.strategy.result import FamilyResult, HypothesisResult, Result, Step


def run_design(design: Design, p: PValues) -> Result:
    tests = run_families(design, p)
    adjusted = adjusted_pvalues(design, p)
    outcomes: dict[str, HypothesisResult] = {}
    families: dict[str, FamilyResult] = {}
    steps = []
    for test in tests:
        lines = [_level_line(test, design.alpha)]
        for each in test.comparisons:
            name = each.hypothesis
            if name in outcomes and outcomes[name].rejected:
                continue
            reason = _reason(each, p[name], design.alpha)
            lines.append(f"{name} is {'' if each.rejected else 'not '}rejected: {reason}.")
            outcomes[name] = HypothesisResult(
                name, p[name], adjusted[name], each.rejected, each.critical, reason
            )
        if test.passed and test.level:
            lines.append(_passing_line(test))
        steps.append(Step(_title(test), tuple(lines)))
        name = test.family.name
        passed = families[name].passed if test.is_retest else test.passed
        families[name] = FamilyResult(name, test.level, passed, test.is_retest)
    notes = []
    if unknown := [name for name, value in adjusted.items() if value is None]:
        notes.append(
            f"There are no exact adjusted p-values for {listing(unknown)}: they depend on a custom "
            "procedure that has no `adjust` function."
        )
    ordered = {name: outcomes[name] for name in design.hypotheses}
    return Result(design, design.alpha, ordered, families, tuple(steps), tuple(notes))


def _title(test: FamilyTest) -> str:
    family = test.family
    name = f"{family.name} ({family.label})" if family.label else family.name
    again = ", retested" if test.is_retest else ""
    return f"{name}{again}: {test.procedure.title} at level {decimal_text(test.level)}"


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
    critical, shown = comparison.critical, f"p = {exact_text(p)}"
    if critical is None:
        small = not comparison.rejected and p <= alpha
        return (
            f"although {shown}, {comparison.reason}" if small else f"{comparison.reason} ({shown})"
        )
    if critical == 0:
        return f"its level is 0, which rejects nothing ({shown})"
    text = f"{shown} {'≤' if p <= critical else '>'} {told_apart(p, critical)[1]}"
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
