"""Recover the fraction that a computer rounded to a float."""

from decimal import Context
from fractions import Fraction

_SHORT = Context(prec=13)
_SHORTER = Context(prec=9)


def unround(number: Fraction) -> Fraction:
    """0.3333333333333333 as 1/3. A decimal of up to 13 significant digits stays as it is."""
    if _rounded(number, _SHORT) == number:
        return number
    # R's write.csv keeps 15 digits; a subtraction such as 1 - 0.9 errs by about 1e-16.
    error = abs(number) * Fraction(5, 10**15)
    if abs(number) > Fraction(1, 10**6):
        error = max(error, Fraction(2, 10**16))
    simple = number.limit_denominator(10**6)
    if abs(simple - number) <= error:
        return simple
    for divisor in range(1, 100):  # Such as (1 - 1e-8)/7.
        simple = _rounded(number * divisor, _SHORTER) / divisor
        if abs(simple - number) <= error:
            return simple
    return number


def _rounded(number: Fraction, context: Context) -> Fraction:
    return Fraction(context.divide(number.numerator, number.denominator))
