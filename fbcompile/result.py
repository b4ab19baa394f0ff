"""What testing a design or a graph on p-values gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.notebook import DisplaysItself
from fbcompile.wording import listing

if TYPE_CHECKING:
    from fbcompile.design.model import Design
    from fbcompile.graph.model import HypothesisGraph


@dataclass(frozen=True)
class HypothesisResult:
    name: str
    p: Fraction
    adjusted_p: Fraction | None  # None where a custom procedure leaves it unknown.
    rejected: bool
    critical_value: Fraction | None  # The last that p was compared with, if any.
    reason: str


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
    strategy: Design | HypothesisGraph = field(compare=False)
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
