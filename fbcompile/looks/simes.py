"""Whether Simes' inequality holds for the sequential p-values of each pair in a group.

It need not, even for positively correlated normal statistics: a small sequential p-value may come
from an interim look, and a middling one from the last.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from fbcompile.common.errors import InputError
from fbcompile.kernel.schedule import Schedule
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.plan import Plan

_MOST_WORK = 250  # Pairs, and the looks of those that are integrated: about two seconds.
_MOST_STATES = 8  # Of the rest of the strategy, in which a group's levels are found.

Pair = tuple[str, str]


@dataclass(frozen=True)
class SimesCheck:
    """The pair whose error rate is highest for its level, if any could be worked out."""

    pair: Pair | None = None
    level: float = 0
    error: float = 0
    correlation: float = 0
    exceeds: bool = False
    complete: bool = True  # Or else some pairs, or some of their levels, were left out.

    @property
    def text(self) -> str:
        if self.pair and self.exceeds:
            return (
                f"The Simes inequality fails for the sequential p-values of {self.pair[0]} and "
                f"{self.pair[1]}: tested together at {self.level:.4g}, they err at a rate of "
                f"{self.error:.4g} if their statistics have a correlation of {self.correlation:g}. "
                "So control of the familywise error rate is not shown."
            )
        start = "With looks, a Hochberg, Hommel or Simes test needs the Simes inequality for "
        start += "sequential p-values, which is not proved."
        if not self.pair:
            return f"{start} It could not be checked for this plan."
        which = "each pair" if self.complete else "some pairs only, since not all could be"
        return (
            f"{start} It was checked numerically for {which}, over correlations from 0 to 1, and "
            f"none passed its level: the largest error is {self.error:.4g}, at a level of "
            f"{self.level:.4g}. Sets of three or more were not checked."
        )


def simes_check(strategy: Strategy) -> SimesCheck | None:
    """None if no Hochberg, Hommel or Simes test takes a hypothesis with several looks."""
    plan = strategy.plan
    if plan is None or not any(plan.schedules[name].spending for name in _grouped(strategy)):
        return None
    from fbcompile.looks.pairs import PairTest, largest_error

    try:
        cases = _cases(strategy, plan)
    except InputError:  # Its levels are not numbers, or a custom procedure does not give them.
        return SimesCheck(complete=False)
    alpha, sides = strategy.require_numbers(), strategy.sides or 1
    found: dict[PairTest, SimesCheck] = {}
    work, complete = 0, True
    for case in cases:
        if work > _MOST_WORK:
            complete = False
            break
        first, second = case.pair
        shares = strategy.levels_after(case.gone - {first, second})
        alone = alpha * shares[first], alpha * shares[second]
        schedules = plan.schedules[first], plan.schedules[second]
        test = PairTest(schedules, alone, sum(alone) * case.together, sides)
        work += 1
        if all(alone) and test not in found:
            work += sum(len(schedule.looks) for schedule in schedules)
            if largest := largest_error(test):
                found[test] = SimesCheck(case.pair, float(sum(alone)), *largest)
            else:
                complete = False
    worst = max(found.values(), key=_excess, default=SimesCheck())
    return replace(worst, complete=complete)


def _excess(check: SimesCheck) -> tuple[bool, float]:
    return check.exceeds, round(check.error / check.level, 4)  # Of equals, the first is kept.


def _grouped(strategy: Strategy) -> list[str]:
    return [name for names, _ in strategy.simes_groups if len(names) > 1 for name in names]


class _Case(NamedTuple):
    pair: Pair
    gone: set[str]  # Rejected, but for the pair.
    together: Fraction  # The level that rejects both, as a part of the sum of their own.


def _cases(strategy: Strategy, plan: Plan) -> list[_Case]:
    """Those at the highest levels first, and of those the likeliest to fail."""
    from fbcompile.looks.pairs import delay

    alpha = strategy.require_numbers()
    risk = {name: delay(plan.schedules[name], alpha, strategy.sides) for name in _grouped(strategy)}
    ranked = []
    for names, gamma in strategy.simes_groups:
        floor = (1 - gamma) / len(names)
        together = (gamma + floor) / (gamma + 2 * floor)
        for rank, (gone, shares) in enumerate(_states(strategy, names)):
            for pair in _pairs(plan, shares):
                order = rank, -abs(risk[pair[0]] - risk[pair[1]])
                ranked.append((order, _Case(pair, {*gone, *names}, together)))
    return [case for _, case in sorted(ranked, key=lambda entry: entry[0])]


def _states(
    strategy: Strategy, names: Sequence[str]
) -> Iterator[tuple[set[str], dict[str, Fraction]]]:
    """The group's shares once all the others have fallen, and as they fall in their order."""
    others = [node for node in strategy.nodes if node[0] not in names]
    stride = max(1, math.ceil(len(others) / _MOST_STATES))
    seen = []
    for count in (*range(len(others), 0, -stride), 0):
        gone = {name for node in others[:count] for name in node}
        levels = strategy.levels_after(gone)
        shares = {name: levels[name] for name in names}
        if any(shares.values()) and shares not in seen:
            seen.append(shares)
            yield gone, shares


def _pairs(plan: Plan, shares: Mapping[str, Fraction]) -> list[Pair]:
    """Members with the same schedule and share stand for each other."""
    alike: dict[tuple[Schedule, Fraction], list[str]] = {}
    for name, share in shares.items():
        alike.setdefault((plan.schedules[name], share), []).append(name)
    pairs = list(combinations((names[0] for names in alike.values()), 2))
    pairs += [(names[0], names[1]) for names in alike.values() if len(names) > 1]
    return [pair for pair in pairs if any(plan.schedules[name].spending for name in pair)]
