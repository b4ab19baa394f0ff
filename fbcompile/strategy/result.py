"""What testing a design or a graph on p-values gives."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from fbcompile.common.display import DisplaysItself
from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import BoundaryRow, LookResult


@dataclass(frozen=True)
class HypothesisResult:
    name: str
    p: Fraction
    adjusted_p: Fraction | None  # None where a custom procedure leaves it unknown.
    rejected: bool
    critical_value: Fraction | None  # The last that p was compared with, if any.
    reason: str
    # With looks, `p` and `critical_value` are nominal: those of its latest test.
    look: str | None = None  # At which it was rejected.
    sequential_p: Fraction | None = None  # At the latest look.
    p_look: str | None = (
        None  # The look that `p` is from. Before its first, this is None and p is 1.
    )
    bound: float | None = None  # Its simultaneous confidence bound, which may be infinite.
    estimate: Fraction | None = None  # With a bound.
    margin: Fraction | None = None

    @property
    def bound_text(self) -> str:
        return (
            ""
            if self.bound is None
            else f"{self.bound:.5g}".replace("inf", "∞").replace("-∞", "−∞")
        )


@dataclass(frozen=True)
class FamilyResult:
    name: str
    level: Fraction
    passed: Mapping[str, Fraction]  # To each successor.
    retested: bool = False


@dataclass(frozen=True)
class Step:
    """A part of the trace."""

    title: str
    lines: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class Result(DisplaysItself):
    strategy: Strategy = field(compare=False)
    alpha: Fraction
    hypotheses: Mapping[str, HypothesisResult]
    families: Mapping[str, FamilyResult]  # Empty for a graph.
    trace: tuple[Step, ...]
    notes: tuple[str, ...] = ()
    bound_side: str | None = None  # "lower" or "upper", if the hypotheses have a `bound`.
    looks: tuple[LookResult, ...] = ()  # Those held so far.
    upcoming: tuple[BoundaryRow, ...] = ()  # What each hypothesis that is left faces next.

    @property
    def rejected(self) -> tuple[str, ...]:
        return tuple(name for name, outcome in self.hypotheses.items() if outcome.rejected)

    @property
    def adjusted_p(self) -> dict[str, Fraction | None]:
        return {name: outcome.adjusted_p for name, outcome in self.hypotheses.items()}

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "alpha": float(self.alpha),
            "hypotheses": [self._entries(outcome) for outcome in self.hypotheses.values()],
        }
        if self.bound_side:
            data["bound_side"] = self.bound_side
        if self.looks:
            data["looks"] = [look.to_dict() for look in self.looks]
            data["next"] = [row.to_dict() for row in self.upcoming]
        if self.families:
            data["families"] = [
                {
                    "name": family.name,
                    "level": float(family.level),
                    "passed": {target: float(amount) for target, amount in family.passed.items()},
                    "retested": family.retested,
                }
                for family in self.families.values()
            ]
        else:
            data["exact"] = self.strategy.exact
        return data | {"trace": [vars(step) for step in self.trace], "notes": self.notes}

    def _entries(self, outcome: HypothesisResult) -> dict[str, Any]:
        entries: dict[str, Any] = {
            "name": outcome.name,
            "p": None if self.looks and not outcome.p_look else float(outcome.p),
            "adjusted_p": None if outcome.adjusted_p is None else float(outcome.adjusted_p),
            "rejected": outcome.rejected,
            "reason": outcome.reason,
        }
        if outcome.sequential_p is not None:
            entries |= {
                "look": outcome.look,
                "sequential_p": float(outcome.sequential_p),
                "p_look": outcome.p_look,
            }
        if outcome.bound is not None:
            entries["bound"] = outcome.bound if math.isfinite(outcome.bound) else None
        return entries

    def rows(self) -> list[tuple[str, str, str, str]]:
        """Name, p-value, adjusted p-value and decision, as text for a table."""
        return [
            (name, self._p_text(each), self._adjusted_text(each.adjusted_p), self._decision(each))
            for name, each in self.hypotheses.items()
        ]

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header and `rows`, with the sequential p-values or the bounds if it has them."""
        header = ["Hypothesis", "Nominal p" if self.looks else "p", "Adjusted p", "Decision"]
        rows = [list(row) for row in self.rows()]
        if self.looks:
            header.insert(2, "Sequential p")
        if self.bound_side:
            header.append(f"{self.bound_side.title()} bound")
        for row, outcome in zip(rows, self.hypotheses.values(), strict=True):
            if outcome.sequential_p is not None:
                row.insert(2, decimal_text(outcome.sequential_p, 4) if outcome.p_look else "–")
            if self.bound_side:
                row.append(outcome.bound_text)
        return header, rows

    def _p_text(self, outcome: HypothesisResult) -> str:
        if not self.looks:
            return exact_text(outcome.p)
        return f"{exact_text(outcome.p)} ({outcome.p_look})" if outcome.p_look else "–"

    def _decision(self, outcome: HypothesisResult) -> str:
        if outcome.rejected:
            return f"rejected at {outcome.look}" if outcome.look else "rejected"
        plan = self.strategy.plan
        if not (plan and self.looks) or len(self.looks) == len(plan.looks):
            return "not rejected"
        ahead = plan.looks.index(plan.schedules[outcome.name].looks[-1]) >= len(self.looks)
        return "not yet rejected" if ahead or plan.look_back else "not rejected"

    def _adjusted_text(self, adjusted: Fraction | None) -> str:
        if adjusted is None:
            return "not known"
        digits = 4  # More, if rounding would put it on the wrong side of alpha.
        while (Fraction(decimal_text(adjusted, digits)) <= self.alpha) != (adjusted <= self.alpha):
            if adjusted == self.alpha:
                return exact_text(adjusted)
            digits += 1
        return decimal_text(adjusted, digits)

    def __str__(self) -> str:
        lines = []
        for step in self.trace:
            lines += [step.title, *(f"  {line}" for line in step.lines)]
        return "\n".join([*lines, f"Rejected: {listing(self.rejected, most=None)}.", *self.notes])

    def __repr__(self) -> str:
        return f"<Result at alpha {exact_text(self.alpha)}: rejects {listing(self.rejected)}>"
