"""The family-level procedure, in exact arithmetic."""

from __future__ import annotations

from fractions import Fraction

from fbcompile.design.model import Design
from fbcompile.execution.family_test import FamilyTest, compared, tested_at
from fbcompile.execution.recycling import rounds
from fbcompile.execution.restricted import run_restricted
from fbcompile.procedures.base import PValues


def run_families(design: Design, p: PValues) -> list[FamilyTest]:
    if design.recycles:
        return [test for tests in rounds(design, p) for test in tests]
    assert not design.mixture
    received: dict[str, dict[str, Fraction]] = {family.name: {} for family in design.families}
    tests = []
    for family in design.families:
        level = design.alpha * family.share + sum(received[family.name].values())
        tests.append(tested_at(family, p, level, received[family.name]))
        for target, amount in tests[-1].passed.items():
            received[target][family.name] = amount
    return tests + _retests(tests, p) if design.retest else tests


def _retests(tests: list[FamilyTest], p: PValues) -> list[FamilyTest]:
    retests: list[FamilyTest] = []
    if tests[-1].accepted:
        return retests
    for first in reversed(tests[:-1]):
        if first.accepted:
            procedure = first.procedure.retested()
            comparisons = compared(procedure, p, first.level)
            retests.append(
                FamilyTest(first.family, procedure, first.level, {}, comparisons, {}, True)
            )
            if retests[-1].accepted:
                break
    return retests


def rejected_by(design: Design, p: PValues) -> set[str]:
    if design.mixture:
        return set(run_restricted(design, p).rejected)
    tests = run_families(design, p)
    return {each.hypothesis for test in tests for each in test.comparisons if each.rejected}
