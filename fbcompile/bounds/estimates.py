"""One hypothesis's estimate: its marginal bound, and whether it fits its p-value."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product

from fbcompile.common.errors import InputError
from fbcompile.exact.printing import decimal_text
from fbcompile.exact.values import ZERO

SIGNS = {"lower": 1, "upper": -1}  # The direction in which an effect is shown.
_HUGE = Fraction(10**100)
_SLACK = 1e-5  # Relative, for the arithmetic of the program that made the p-value.
_SMALLEST_P = 1e-15  # Programs that subtract from 1 cannot tell smaller ones apart.


@dataclass(frozen=True)
class Estimate:
    """(estimate − effect)/se is normal, or t with `df`. The null hypothesis ends at `margin`."""

    estimate: Fraction
    se: Fraction
    df: Fraction | None = None
    margin: Fraction = ZERO
    # The decimal places to which "p", "estimate" and "se" were written, where that is known.
    places: Mapping[str, int] = field(default_factory=dict)
    p_range: tuple[Fraction, Fraction] | None = None  # For a p-value such as <0.0001.

    def bound(self, side: str, level: Fraction) -> float:
        """The one-sided bound that misses the effect with the chance `level`."""
        from scipy.special import ndtri, stdtrit

        if not float(level):
            return -SIGNS[side] * math.inf
        quantile = stdtrit(float(self.df), float(level)) if self.df else ndtri(float(level))
        return float(self.estimate) + SIGNS[side] * float(quantile) * float(self.se)

    def check(self, name: str, p: Fraction, side: str) -> None:
        """Refuse a p-value that no numbers which round to these would give."""
        if max(abs(self.estimate), self.se, abs(self.margin), self.df or 0) > _HUGE:
            raise InputError(f"A number given for {name} is above 1e100.", "Use a larger unit.")
        least, most = self.p_range or self._unrounded("p", p, 2 if p else 3)

        def fits(sign: int, sides: int = 1) -> bool:
            low, high = (sides * implied for implied in self._implied_range(sign))
            return low <= most * (1 + _SLACK) + _SMALLEST_P and high * (1 + _SLACK) >= least

        sign = SIGNS[side]
        if fits(sign):
            return
        fix = "Give the estimate, se, df and margin of the very test that made the p-value."
        if fits(-sign):
            other = "upper" if side == "lower" else "lower"
            fix = (
                f"It fits the other direction: ask for {other} bounds, or if only some effects "
                "point that way, change the signs of their estimates and margins."
            )
        elif fits(sign, 2) or fits(-sign, 2):
            fix = "It looks two-sided. Give one-sided p-values, and the one-sided alpha."
        implied = _tail(sign * (self.estimate - self.margin) / self.se, self.df)
        raise InputError(
            f"The estimate of {name} contradicts its p-value of {decimal_text(p)}: for {side} "
            f"bounds, {self} gives the one-sided p-value {implied:.5g}.",
            fix,
        )

    def _implied_range(self, sign: int) -> tuple[float, float]:
        # A short margin is a definition, but a long one, such as log(1.3), was rounded.
        margins = self._unrounded("margin", self.margin) if _places(self.margin) > 2 else None
        corners = product(
            self._unrounded("estimate", self.estimate),
            margins or (self.margin,),
            self._unrounded("se", self.se),
            self._unrounded("df", self.df, 0) if self.df else (None,),
        )
        implied = [_tail(sign * (effect - margin) / se, df) for effect, margin, se, df in corners]
        return min(implied), max(implied)

    def _unrounded(self, key: str, value: Fraction, fewest: int = 1) -> tuple[Fraction, Fraction]:
        """What it may have been before rounding. A whole number is taken as 2.0, not as 2 ± ½."""
        if abs(value) >= 10:
            fewest = 0
        half = Fraction(1, 2 * 10 ** max(_places(value), self.places.get(key, 0), fewest))
        return value - half, value + half

    def __str__(self) -> str:
        parts = (("se", self.se), ("df", self.df), ("margin", self.margin))
        given = ", ".join(f"{key} {decimal_text(value)}" for key, value in parts if value)
        return f"{decimal_text(self.estimate)} ({given})"


def _places(value: Fraction) -> int:
    return next((n for n in range(400) if 10**n % value.denominator == 0), 400)


def _tail(statistic: Fraction, df: Fraction | None) -> float:
    from scipy.special import ndtr, stdtr

    below = -float(max(-_HUGE, min(_HUGE, statistic)))
    return float(stdtr(float(df), below) if df else ndtr(below))
