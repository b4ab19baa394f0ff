"""A p-value that is tested as one number, but shown as it was reported."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from fbcompile.exact.approximate import Approximate
from fbcompile.exact.printing import ROUNDED, decimal_text, exact_text


class Reported(Fraction):
    """Such as <0.0001, which is tested as 0.0001. Arithmetic on it gives a plain fraction."""

    text = ""

    @classmethod
    def of(cls, value: Fraction, text: str) -> Reported:
        reported = cls(value)
        reported.text = text
        return reported

    def __repr__(self) -> str:
        return self.text

    def __reduce__(self) -> tuple[Any, ...]:
        return Reported.of, (Fraction(self), self.text)

    def __deepcopy__(self, memo: object) -> Reported:
        return self


def p_text(p: Fraction) -> str:
    """For a table."""
    if isinstance(p, Approximate):
        return ROUNDED + decimal_text(p, 4)
    return p.text if isinstance(p, Reported) else exact_text(p)


def p_stated(p: Fraction) -> str:
    """For a sentence: p = 0.012, or p < 0.0001."""
    text = p_text(p)
    return f"p {text[0]} {text[1:]}" if text[0] in "<>≤≥≈" else f"p = {text}"
