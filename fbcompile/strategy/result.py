"""What testing a design or a graph on p-values gives."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from fbcompile.common.display import Tabular
from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.exact.reported import p_text
from fbcompile.kernel.loop import Round
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import BoundaryRow, LookResult
from fbcompile.strategy.table_read import TableRead

Status: TypeAlias = Literal["rejected", "not rejected", "not tested", "pending"]


def effect_text(effect: float | Fraction, digits: int = 4) -> str:
    if math.isinf(effect):
        return "∞" if effect > 0 else "−∞"
    short = decimal_text(Fraction(effect), 6)  # What was reported keeps its digits.
    is_short = math.isclose(float(short), effect, rel_tol=1e-12)
    return short if is_short else decimal_text(Fraction(effect), digits)


def percent_text(confidence: float | Fraction) -> str:
    """With digits enough to tell it from 100%."""
    missed = Fraction(decimal_text(100 * (1 - Fraction(confidence)), 3))
    return f"{exact_text(100 - missed)}%"


@dataclass(frozen=True)
class Interval:
    """A two-sided confidence interval, on the measure's own scale."""

    lower: float
    upper: float
    confidence: float  # Such as 0.95.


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
    estimate: Fraction | None = None  # From the row that `p` is from.
    margin: Fraction | None = None
    interval: Interval | None = None  # As reported, or from the standard error.
    boundary_interval: Interval | None = None  # At the confidence of its test; not simultaneous.
    level: Fraction | None = None  # The alpha that it held at its last test, if it had just one.
    pending: bool = False  # A look to come may still reject it.
    p_written: str | None = None  # If not as `p` prints: <0.0001, or rounded from an estimate.
    p_from: str = "p"  # Or "z", "se" or "interval"; or "missing", which counts as 1.
    wrong_side: bool = False  # Its estimate is on the wrong side of its margin: no claim.
    conditional_power: float | None = None  # Under the assumed effect,
    conditional_power_trend: float | None = None  # and under the one seen so far.
    bound_side: str | None = None  # With `endpoints`, that on which benefit is bounded.
    futile_at: str | None = None  # The first look at which it crossed its futility bound.

    @property
    def status(self) -> Status:
        if self.rejected:
            return "rejected"
        if self.pending:
            return "pending"
        return "not tested" if self.level == 0 else "not rejected"

    @property
    def lower(self) -> float | None:
        return self.interval.lower if self.interval else None

    @property
    def upper(self) -> float | None:
        return self.interval.upper if self.interval else None

    @property
    def confidence(self) -> float | None:
        return self.interval.confidence if self.interval else None

    @property
    def has_p(self) -> bool:
        """Not before its first look, where `p` is 1."""
        return self.sequential_p is None or self.p_look is not None

    @property
    def p_text(self) -> str:
        return (self.p_written or p_text(self.p)) if self.has_p else "–"

    @property
    def decision(self) -> str:
        """Its status, with the look of a rejection or the direction that bars one."""
        if self.rejected and self.look:
            return f"rejected at {self.look}"
        if self.wrong_side and self.status != "not tested":
            return f"{self.status} (wrong direction)"
        return self.status

    @property
    def bound_text(self) -> str:
        return "" if self.bound is None else effect_text(self.bound, 5)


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
class Result(Tabular):
    strategy: Strategy = field(compare=False)
    alpha: Fraction
    hypotheses: Mapping[str, HypothesisResult]
    families: Mapping[str, FamilyResult]  # Empty for a graph.
    trace: tuple[Step, ...]
    notes: tuple[str, ...] = ()
    bound_side: str | None = None  # "lower" or "upper", if the hypotheses have a `bound`.
    looks: tuple[LookResult, ...] = ()  # Those held so far.
    upcoming: tuple[BoundaryRow, ...] = ()  # What each hypothesis that is left faces next.
    skipped: tuple[str, ...] = ()  # The looks that were not held.
    read: TableRead | None = field(default=None, compare=False)
    events: tuple[Round, ...] = field(default=(), compare=False)

    @property
    def rejected(self) -> tuple[str, ...]:
        return tuple(name for name, outcome in self.hypotheses.items() if outcome.rejected)

    @property
    def looks_to_come(self) -> list[str]:
        planned = self.strategy.plan.looks if self.strategy.plan else ()
        past = {*self.skipped, *(look.name for look in self.looks)}
        return [look for look in planned if look not in past]

    @property
    def bound_confidence(self) -> Fraction:
        """Each bound is one-sided, so a two-sided test gives it half of its level."""
        return 1 - self.alpha / (self.strategy.sides or 1)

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
            data["skipped"] = list(self.skipped)
        if self.read:
            data["read"] = self.read.to_dict()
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
            "p": float(outcome.p) if outcome.has_p else None,
            "adjusted_p": _float(outcome.adjusted_p) if outcome.has_p else None,
            "rejected": outcome.rejected,
            "reason": outcome.reason,
            "status": outcome.status,
            "level": _float(outcome.level),
            "p_text": outcome.p_text if outcome.has_p else None,
            "p_from": outcome.p_from if outcome.has_p else None,
            "estimate": _float(outcome.estimate),
            "lower": outcome.lower,
            "upper": outcome.upper,
            "confidence": outcome.confidence,
            "boundary_interval": outcome.boundary_interval and asdict(outcome.boundary_interval),
            "wrong_side": outcome.wrong_side,
            "conditional_power": outcome.conditional_power,
        }
        if outcome.sequential_p is not None:
            entries |= {
                "look": outcome.look,
                "sequential_p": float(outcome.sequential_p),
                "p_look": outcome.p_look,
                "conditional_power_trend": outcome.conditional_power_trend,
                "futile_at": outcome.futile_at,
            }
        if outcome.bound is not None:
            entries["bound"] = outcome.bound if math.isfinite(outcome.bound) else None
            entries["bound_side"] = outcome.bound_side
        return entries

    def rows(self) -> list[tuple[str, str, str, str]]:
        """Name, p-value, adjusted p-value and decision, as text for a table."""
        return [
            (name, self._p_text(each), self.adjusted_text(each), each.decision)
            for name, each in self.hypotheses.items()
        ]

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header and `rows`, with the estimates, sequential p-values or bounds if it has them."""
        outcomes = self.hypotheses.values()
        names, p, adjusted, decisions = map(list, zip(*self.rows(), strict=True))
        columns = {"Hypothesis": names}
        if any(self.estimate_text(each) != "–" for each in outcomes):
            levels = {each.confidence for each in outcomes} - {None}
            level = f"{percent_text(levels.pop() or 0)} " if len(levels) == 1 else ""
            heading = f"Estimate ({level}CI)" if level or levels else "Estimate"
            columns[heading] = [self.estimate_text(each, not level) for each in outcomes]
        columns["Nominal p" if self.looks else "p"] = p
        if self.looks:
            columns["Sequential p"] = [
                decimal_text(each.sequential_p, 4)
                if each.sequential_p is not None and each.has_p
                else "–"
                for each in outcomes
            ]
        columns |= {"Adjusted p": adjusted, "Decision": decisions}
        if self.bound_side:
            is_mixed = any(each.bound_side != self.bound_side for each in outcomes)
            heading = "Bound" if is_mixed else f"{self.bound_side.title()} bound"
            columns[heading] = [self.bound_text(each, is_mixed) for each in outcomes]
        return list(columns), list(map(list, zip(*columns.values(), strict=True)))

    def effect_text(self, outcome: HypothesisResult, effect: float | Fraction) -> str:
        """An effect on the scale of this hypothesis, with a vaccine efficacy in percent."""
        endpoint = self.strategy.endpoints.get(outcome.name)
        if endpoint and endpoint.measure.is_efficacy and math.isfinite(effect):
            return f"{effect_text(100 * effect, 3)}%"
        return effect_text(effect)

    def interval_text(self, outcome: HypothesisResult, interval: Interval) -> str:
        return " to ".join(self.effect_text(outcome, x) for x in (interval.lower, interval.upper))

    def estimate_text(self, outcome: HypothesisResult, with_confidence: bool = False) -> str:
        """Such as 0.72 (0.56 to 0.92). Only a hypothesis with an endpoint has a known scale."""
        if outcome.estimate is None or outcome.name not in self.strategy.endpoints:
            return "–"
        text = self.effect_text(outcome, outcome.estimate)
        if not outcome.interval:
            return text
        level = f"{percent_text(outcome.interval.confidence)}: " if with_confidence else ""
        return f"{text} ({level}{self.interval_text(outcome, outcome.interval)})"

    def bound_text(self, outcome: HypothesisResult, with_side: bool = False) -> str:
        text = outcome.bound_text
        if outcome.bound is not None and outcome.name in self.strategy.endpoints:
            text = self.effect_text(outcome, outcome.bound)
        return f"{'>' if outcome.bound_side == 'lower' else '<'} {text}" if with_side else text

    def _p_text(self, outcome: HypothesisResult) -> str:
        return f"{outcome.p_text} ({outcome.p_look})" if outcome.p_look else outcome.p_text

    def adjusted_text(self, outcome: HypothesisResult) -> str:
        adjusted = outcome.adjusted_p
        if not outcome.has_p:
            return "–"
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
        lines += [f"Rejected: {listing(self.rejected, most=None)}.", *self.notes]
        if self.read and (self.read.file or self.read.unused):
            lines += self.read.lines()
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Result at alpha {exact_text(self.alpha)}: rejects {listing(self.rejected)}>"


def _float(number: Fraction | None) -> float | None:
    return None if number is None else float(number)
