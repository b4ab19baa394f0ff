"""Weights as a figure prints them: never rounded, and as fractions unless those are unwieldy."""

from __future__ import annotations

from fbcompile.exact.printing import exact_text, of_alpha, pretty
from fbcompile.exact.values import Value, is_symbolic

_LARGEST_DENOMINATOR = 250


def weight_text(value: Value) -> str:
    """4/15, but 0.333 for 333/1000."""
    if is_symbolic(value) or value.denominator <= _LARGEST_DENOMINATOR:
        return pretty(value)
    return min(exact_text(value), pretty(value), key=len)


def level_text(share: Value) -> str:
    """4α/15, or 0.333α."""
    if is_symbolic(share) or share.denominator <= _LARGEST_DENOMINATOR:
        return of_alpha(share)
    top, bar, bottom = weight_text(share).partition("/")
    return f"{'' if top == '1' else top}α{bar}{bottom}"
