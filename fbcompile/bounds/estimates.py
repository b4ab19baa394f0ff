"""One hypothesis's estimate: its Wald test, its intervals, and whether it fits its p-value."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import product

from fbcompile.common.errors import InputError
from fbcompile.common.numerics import upper_point, upper_tail
from fbcompile.exact.printing import decimal_text
from fbcompile.exact.values import ZERO
from fbcompile.strategy.endpoint import Endpoint
from fbcompile.strategy.result import Interval

SIGNS = {"lower": 1, "upper": -1}  # The direction in which an effect is shown.
USUAL_CONFIDENCE = Fraction(95, 100)
_HUGE = Fraction(10**100)
_SLACK = 1e-5  # Relative, for the arithmetic of the program that made the p-value.
_SMALLEST_P = 1e-15  # Programs that subtract from 1 cannot tell smaller ones apart.
_UNLIKE = 1.1  # The most by which two half-widths of one Wald interval may differ, past rounding.

_Range = tuple[float, float]


def side_of(endpoint: Endpoint) -> str:
    """That of the confidence bound which shows a benefit."""
    return "lower" if endpoint.better == "higher" else "upper"


@dataclass(frozen=True)
class Estimate:
    """(estimate − effect)/se is normal, or t with `df`. The null hypothesis ends at `margin`.

    With an `endpoint`, that holds on its analysis scale, and only `se` is written on that scale.
    """

    estimate: Fraction
    se: Fraction | None
    df: Fraction | None = None
    margin: Fraction = ZERO
    # The decimal places to which "p", "estimate" and the rest were written, where that is known.
    places: Mapping[str, int] = field(default_factory=dict)
    p_range: tuple[Fraction, Fraction] | None = None  # For a p-value such as <0.0001.
    limits: tuple[Fraction, Fraction] | None = None
    confidence: Fraction = USUAL_CONFIDENCE
    endpoint: Endpoint | None = None

    def require_sound(self, name: str) -> None:
        numbers = [abs(x) for x in (self.estimate, self.se, self.margin, self.df) if x]
        numbers += [abs(x) for x in self.limits or () if x]
        if any(not 1 / _HUGE <= number <= _HUGE for number in numbers):
            message = f"A number given for {name} is above 1e100, or below 1e-100."
            raise InputError(message, "Use another unit.")
        if self.limits and not self.limits[0] <= self.estimate <= self.limits[1]:
            raise InputError(
                f"The estimate of {name}, {self}, is not between its lower and upper limits.",
                "Give all three on the measure's own scale, with the smaller limit as lower.",
            )

    @property
    def side(self) -> str:
        assert self.endpoint
        return side_of(self.endpoint)

    @cached_property
    def doubt(self) -> str | None:
        """Why it has no standard error that a Wald test could rest on, if so."""
        if self.se is None and self.limits is None:
            return "it has no standard error or interval"
        effects = (self.estimate, *(self.limits or ()))
        if self.endpoint and any(map(self.endpoint.impossible, effects)):
            return "it reaches the end of its scale"
        if self.limits is None:
            return None
        if self.estimate in self.limits:
            return "its interval has too few digits"
        below, above = (self._distances(limit) for limit in ("lower", "upper"))
        if not _alike(below, above):
            return "its interval is too lopsided to be Wald's"
        if self.se:
            least, most = (float(se) * self._quantile for se in self._unrounded("se", self.se))
            if not _alike((least, most), (min(below + above), max(below + above))):
                return "its standard error does not fit its interval"
        return None

    @cached_property
    def standard_error(self) -> float:
        if self.se:
            return float(self.se)
        assert self.limits
        lower, upper = map(self._scaled, self.limits)
        return abs(upper - lower) / (2 * self._quantile)

    def statistic(self, side: str) -> float:
        """Wald's, positive where the estimate is beyond its margin as a bound on `side` shows."""
        beyond = self._scaled(self.estimate) - self._scaled(self.margin)
        return self._direction(side) * beyond / self.standard_error

    def p(self, side: str) -> float:
        """One-sided."""
        return _tail(self.statistic(side), self.df)

    def p_limits(self, side: str) -> _Range:
        """The least and the most one-sided p-value of any numbers that round to these."""
        # A short margin is a definition, but a long one, such as log(1.3), was rounded.
        is_rounded = _places(self.margin) > 2 and not self.endpoint
        margins = self._unrounded("margin", self.margin) if is_rounded else (self.margin,)
        dfs = self._unrounded("df", self.df, 0) if self.df and not self.endpoint else (self.df,)
        found = [self.p(side)]
        for effect, margin, df in product(self._rounded_from("estimate"), margins, dfs):
            beyond = self._direction(side) * (effect - self._scaled(margin))
            found += [_tail(beyond / se, df) for se in self._standard_errors(effect)]
        return min(found), max(found)

    def _standard_errors(self, effect: float) -> list[float]:
        """An interval gives them by its limit on the margin's side, so as to agree with it."""
        if not self.limits:
            assert self.se
            return list(map(float, self._unrounded("se", self.se)))
        limits = self._rounded_from("lower" if self.margin < self.estimate else "upper")
        return [max(abs(limit - effect), 1e-150) / self._quantile for limit in limits]

    def bound(self, side: str, level: Fraction | float) -> float:
        """The one-sided bound that misses the effect with the chance `level`."""
        distance = _point(float(level), self.df) * self.standard_error
        bound = self._scaled(self.estimate) - self._direction(side) * distance
        return self.endpoint.unscaled(bound) if self.endpoint else bound

    def interval(self, confidence: Fraction) -> Interval | None:
        """The reported one, if it has this confidence."""
        if self.limits and confidence == self.confidence:
            return Interval(float(self.limits[0]), float(self.limits[1]), float(confidence))
        if self.doubt:
            return None
        lower, upper = (self.bound(side, (1 - confidence) / 2) for side in SIGNS)
        return Interval(lower, upper, float(confidence)) if math.isfinite(upper - lower) else None

    def check(self, name: str, p: Fraction, side: str, sides: int = 1) -> None:
        """Refuse a p-value that no numbers which round to these would give."""
        self.require_sound(name)
        least, most = self.p_range or self._unrounded("p", p, 2 if p else 3)

        def fits(side: str, sides: int) -> bool:
            low, high = (sides * implied for implied in self.p_limits(side))
            return low <= most * (1 + _SLACK) + _SMALLEST_P and high * (1 + _SLACK) >= least

        other = "upper" if side == "lower" else "lower"
        if fits(side, sides) or (sides == 2 and fits(other, sides)):
            return
        fix = "Give the estimate, se, df and margin of the very test that made the p-value."
        if fits(other, sides) and not self.endpoint:
            fix = (
                f"It fits the other direction: ask for {other} bounds, or if only some effects "
                "point that way, change the signs of their estimates and margins."
            )
        elif sides == 1 and (fits(side, 2) or fits(other, 2)):
            fix = "It looks two-sided. Give one-sided p-values, and the one-sided alpha."
        raise InputError(
            f"The estimate of {name} contradicts its p-value of {decimal_text(p)}: for {side} "
            f"bounds, {self} gives the {'one' if sides == 1 else 'two'}-sided p-value "
            f"{self.p(side) if sides == 1 else 2 * min(self.p(side), self.p(other)):.5g}.",
            fix,
        )

    def as_logarithm(self) -> float | None:
        """The size of its Wald statistic, had it been written as the logarithm of a ratio."""
        se = self.se or (self.limits and (self.limits[1] - self.limits[0]) / 2 / self._quantile)
        return abs(float(self.estimate - Fraction(self._scaled(self.margin))) / se) if se else None

    @cached_property
    def _quantile(self) -> float:
        return _point(float(1 - self.confidence) / 2, self.df)

    def _scaled(self, effect: Fraction) -> float:
        return self.endpoint.scaled(effect) if self.endpoint else float(effect)

    def _direction(self, side: str) -> int:
        """On the analysis scale, which runs against a vaccine efficacy."""
        return -SIGNS[side] if self.endpoint and self.endpoint.measure.is_efficacy else SIGNS[side]

    def _distances(self, limit: str) -> _Range:
        """The least and the most that a limit may lie from the estimate."""
        pairs = product(self._rounded_from(limit), self._rounded_from("estimate"))
        distances = [abs(end - effect) for end, effect in pairs]
        return min(distances), max(distances)

    def _rounded_from(self, key: str) -> list[float]:
        """The ends of what an estimate or a limit may have been, on the analysis scale."""
        values = dict(
            zip(("estimate", *SIGNS), (self.estimate, *(self.limits or ())), strict=False)
        )
        return list(map(self._scaled, self._unrounded(key, values[key])))

    def _unrounded(self, key: str, value: Fraction, fewest: int = 1) -> tuple[Fraction, Fraction]:
        """What it may have been before rounding. A whole number is taken as 2.0, not as 2 ± ½."""
        if abs(value) >= 10:
            fewest = 0
        half = Fraction(1, 2 * 10 ** max(_places(value), self.places.get(key, 0), fewest))
        return value - half, value + half

    def __str__(self) -> str:
        parts = [" to ".join(map(decimal_text, self.limits))] if self.limits else []
        others = (("se", self.se), ("df", self.df), ("margin", not self.endpoint and self.margin))
        parts += [f"{key} {decimal_text(value)}" for key, value in others if value]
        return decimal_text(self.estimate) + (f" ({', '.join(parts)})" if parts else "")


def _alike(one: _Range, other: _Range) -> bool:
    return one[0] <= _UNLIKE * other[1] and other[0] <= _UNLIKE * one[1]


def _places(value: Fraction) -> int:
    return next((n for n in range(400) if 10**n % value.denominator == 0), 400)


def _tail(statistic: float, df: Fraction | None) -> float:
    if not df:
        return upper_tail(statistic)
    from scipy.special import stdtr

    return float(stdtr(float(df), -statistic))


def _point(chance: float, df: Fraction | None) -> float:
    if not df or not chance:
        return upper_point(chance) if chance else math.inf
    from scipy.special import stdtrit

    return -float(stdtrit(float(df), chance))
