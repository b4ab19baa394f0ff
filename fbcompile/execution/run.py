"""The family-level procedure, in exact arithmetic."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.values import ZERO
from fbcompile.procedures.base import Comparison, Procedure, PValues


@dataclass(frozen=True)
class FamilyTest:
    """One test, or retest, of a family."""

    family: Family
    procedure: Procedure
    level: Fraction
    received: dict[str, Fraction]
    comparisons: list[Comparison]
    passed: dict[str, Fraction]
    is_retest: bool = False

    @property
    def accepted(self) -> list[str]:
        return [each.hypothesis for each in self.comparisons if not each.rejected]


def run_families(design: Design, p: PValues) -> list[FamilyTest]:
    received: dict[str, dict[str, Fraction]] = {family.name: {} for family in design.families}
    tests = []
    for family in design.families:
        level = design.alpha * family.share + sum(received[family.name].values())
        comparisons = _compare(family.procedure, p, level)
        accepted = [each.hypothesis for each in comparisons if not each.rejected]
        freed = level * family.freed(accepted) if level else ZERO
        passed = {target: freed * coefficient for target, coefficient in family.to.items()}
        for target, amount in passed.items():
            received[target][family.name] = amount
        tests.append(
            FamilyTest(family, family.procedure, level, received[family.name], comparisons, passed)
        )
    return tests + _retests(tests, p) if design.retest else tests


def _compare(procedure: Procedure, p: PValues, level: Fraction) -> list[Comparison]:
    if level == 0:
        reason = "no alpha reached its family"
        return [Comparison(name, None, False, reason) for name in procedure.members]
    return procedure.run(p, level)


def _retests(tests: list[FamilyTest], p: PValues) -> list[FamilyTest]:
    retests: list[FamilyTest] = []
    if tests[-1].accepted:
        return retests
    for first in reversed(tests[:-1]):
        if first.accepted:
            procedure = first.procedure.retested()
            comparisons = _compare(procedure, p, first.level)
            retests.append(
                FamilyTest(first.family, procedure, first.level, {}, comparisons, {}, True)
            )
            if retests[-1].accepted:
                break
    return retests


def rejected_by(design: Design, p: PValues) -> set[str]:
    tests = run_families(design, p)
    return {each.hypothesis for test in tests for each in test.comparisons if each.rejected}
