"""What testing a design or a graph on p-values gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from fbcompile.common.display import DisplaysItself
from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.strategy.base import Strategy


@dataclass(frozen=True)
class HypothesisResult:
    name: str
    p: Fraction
    adjusted_p: Fraction | None  # None where a custom procedure leaves it unknown.
    rejected: bool
    critical_value: Fraction | None  # The last that p was compared with, if any.
    reason: str
    look: str | None = None  # At which it was rejected, if there are looks.
    sequential_p: Fraction | None = None  # At the latest look, if there are looks.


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

    @property
    def rejected(self) -> tuple[str, ...]:
        return tuple(name for name, outcome in self.hypotheses.items() if outcome.rejected)

    @property
    def adjusted_p(self) -> dict[str, Fraction | None]:
        return {name: outcome.adjusted_p for name, outcome in self.hypotheses.items()}

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "alpha": float(self.alpha),
            "hypotheses": [
                {
                    "name": outcome.name,
                    "p": float(outcome.p),
                    "adjusted_p": None if outcome.adjusted_p is None else float(outcome.adjusted_p),
                    "rejected": outcome.rejected,
                    "reason": outcome.reason,
                }
                for outcome in self.hypotheses.values()
            ],
        }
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

    def rows(self) -> list[tuple[str, str, str, str]]:
        """Name, p-value, adjusted p-value and decision, as text for a table."""
        return [
            (
                name,
                exact_text(outcome.p),
                self._adjusted_text(outcome.adjusted_p),
                "rejected" if outcome.rejected else "not rejected",
            )
            for name, outcome in self.hypotheses.items()
        ]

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
