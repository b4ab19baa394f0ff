"""Where each hypothesis stands after a test: the level that it held, and whether it is pending."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.strategy.result import Result


def with_status(result: Result) -> Result:
    pending = _pending(result)
    levels = _levels(result, pending)
    outcomes = {
        name: replace(outcome, level=levels.get(name), pending=name in pending)
        for name, outcome in result.hypotheses.items()
    }
    return replace(result, hypotheses=outcomes)


def _levels(result: Result, pending: set[str]) -> dict[str, Fraction]:
    """Each one's level at its last test, or now if it is pending. A closed test may have none."""
    if result.looks:
        latest = {test.hypothesis: test for look in result.looks for test in look.tests}
        levels = {
            name: test.boundary.level
            for name, test in latest.items()
            if test.boundary and name not in pending
        }
    else:
        levels = {
            name: outcome.critical_value
            for name, outcome in result.hypotheses.items()
            if outcome.critical_value is not None
        }
    if set(result.hypotheses) - set(levels) - set(result.rejected):
        levels = _levels_left(result) | levels
    funded = result.strategy.funded_after(result.rejected)
    return {name: level for name, level in levels.items() if level or name not in funded}


def _levels_left(result: Result) -> dict[str, Fraction]:
    try:
        shares = result.strategy.levels_after(result.rejected)
    except InputError:  # A custom procedure tells only its family's level.
        members = result.strategy.members_by_family
        return {
            name: family.level
            for family in result.families.values()
            if not family.level
            for name in members[family.name]
        }
    return {name: result.alpha * share for name, share in shares.items()}


def _pending(result: Result) -> set[str]:
    plan = result.strategy.plan
    if not (plan and result.looks):
        return set()
    to_come = set(plan.looks[plan.looks.index(result.looks[-1].name) + 1 :]) - set(result.skipped)
    left = {name: each for name, each in result.hypotheses.items() if not each.rejected}
    pending = {name for name in left if to_come & set(plan.schedules[name].looks)}
    if pending and plan.look_back:  # Alpha that arrives later may reject on an earlier p-value.
        pending |= {name for name, each in left.items() if (each.sequential_p or 0) <= result.alpha}
    return pending
