"""Write values as text: for programs, and for people."""

from __future__ import annotations

import re
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from fbcompile.exact.values import Value, is_symbolic, symbol, tidy

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma "
    "tau upsilon phi chi psi omega"
)
GREEK = dict(zip(_LETTERS.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items()}
_HIGHEST_FACTORED = 40  # Degree. Factoring a higher one can take minutes.
ROUNDED = "≈"
_LARGEST_DENOMINATOR = 250  # Of a fraction that is easier to read than its decimal.
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def python_text(value: Value) -> str:
    """Arithmetic in Python's syntax, such as (1 - epsilon)/2."""
    return _factored(value) if is_symbolic(value) else str(value)


@lru_cache(maxsize=50_000)
def _factored(value: Any) -> str:
    import sympy

    coefficient = Fraction(1)
    top: list[str] = []
    bottom: list[str] = []
    for part, factors, sign in zip(value.as_numer_denom(), (top, bottom), (1, -1), strict=True):
        is_small = part.is_Number or sympy.total_degree(part) <= _HIGHEST_FACTORED
        constant, found = (sympy.factor_list if is_small else sympy.sqf_list)(part)
        for factor, power in sorted(found, key=lambda pair: (not pair[0].is_Atom, str(pair[0]))):
            if factor.as_coeff_Add()[0] < 0:  # 1 - gamma reads better than gamma - 1.
                factor, constant = -factor, constant * (-1) ** power
            text = str(factor) if factor.is_Atom else f"({_sum_text(factor)})"
            factors.append(text if power == 1 else f"{text}**{power}")
        coefficient *= tidy(constant) ** sign
    if abs(coefficient.numerator) != 1 or not top:
        top.insert(0, str(abs(coefficient.numerator)))
    if coefficient.denominator != 1:
        bottom.insert(0, str(coefficient.denominator))
    text = ("-" if coefficient < 0 else "") + "*".join(top)
    if bottom:
        return f"{text}/{bottom[0]}" if len(bottom) == 1 else f"{text}/({'*'.join(bottom)})"
    return text[1:-1] if top == [text] and text.endswith(")") else text


def _sum_text(polynomial: Any) -> str:
    def position(term: Any) -> tuple[bool, bool, str]:
        return not term.is_Number, term.could_extract_minus_sign(), str(term.as_coeff_Mul()[1])

    terms = sorted(polynomial.args, key=position)
    return " + ".join(map(str, terms)).replace("+ -", "- ")


def pretty_name(name: str) -> str:
    """γ₁ for gamma1."""
    match = re.fullmatch(r"([^\W\d_]+)_?([0-9]*)", name)
    if not match:
        return name
    letter = GREEK.get(match[1], match[1]) if match[1].islower() else match[1]
    return letter + match[2].translate(_SUBSCRIPTS)


def pretty(value: Value) -> str:
    """A value with real symbols, such as 4ε/15 or (1−γ)/2."""
    text = python_text(value)
    text = re.sub(r"\*\*([0-9]+)", lambda power: power[1].translate(_SUPERSCRIPTS), text)
    text = re.sub(r"[^\W\d][^\W⁰¹²³⁴⁵⁶⁷⁸⁹]*", lambda name: pretty_name(name[0]), text)
    # A dot stays only where two names would run together.
    text = re.sub(r"(?<=[A-Za-z_])\*(?=\w)|\*(?=[A-Za-z]{2})", "·", text)
    return text.replace("*", "").replace(" - ", "−").replace("-", "−").replace(" + ", "+")


def shown(value: Value) -> str:
    """Like `pretty`, but a number is a decimal if it has one."""
    return pretty(value) if is_symbolic(value) else exact_text(value)


def gamma_text(gamma: Value) -> str:
    text = shown(gamma)
    return text if text == "γ" else f"γ = {text}"


def of_alpha(share: Value) -> str:
    """A share as a multiple of alpha, such as 4α/5."""
    if is_symbolic(share):
        return pretty(tidy(share * symbol("alpha")))
    if share == 0:
        return "0"
    if share.denominator > 1000:
        return f"{decimal_text(share)}α"
    top = "α" if share.numerator == 1 else f"{share.numerator}α"
    return top if share.denominator == 1 else f"{top}/{share.denominator}"


@lru_cache(maxsize=10_000)
def rounded_text(number: Fraction, digits: int = 4) -> str:
    """A decimal as a protocol prints it: 0.024905 as it is, but a longer one as ≈0.01667."""
    if Fraction(9, 10) < number < 1:  # What matters there is how far it is from 1.
        short, rough = (1 - Fraction(decimal_text(1 - number, count)) for count in (4, digits - 1))
    else:
        short, rough = (Fraction(decimal_text(number, count)) for count in (5, digits))
    return exact_text(number) if short == number else ROUNDED + exact_text(rough)


def weight_text(weight: Value) -> str:
    """A weight as a protocol prints it: 0.7, 0.999, 1/3, 0.6ε, or ≈0.318 for a long one."""
    if is_symbolic(weight):
        return _with_decimal_factor(pretty(weight))
    text = rounded_text(weight, 3)
    is_simple = weight.denominator <= _LARGEST_DENOMINATOR
    return pretty(weight) if text.startswith(ROUNDED) and is_simple else text


def level_text(share: Value, alpha: Fraction | None) -> str:
    """A level as a protocol prints it: 0.048 or ≈0.0167, and without an alpha 0.96α or α/3."""
    if is_symbolic(share):
        return _with_decimal_factor(of_alpha(share))
    if alpha is not None:
        return rounded_text(share * alpha, 3)
    text = weight_text(share)
    is_part = share.numerator <= 1 and share.denominator <= _LARGEST_DENOMINATOR
    return of_alpha(share) if is_part or "/" in text else f"{text}α"


def _with_decimal_factor(text: str) -> str:
    """0.7(1−ε) for 7(1−ε)/10."""
    if not (found := re.fullmatch(r"([0-9]+)([^/]+)/([0-9]+)", text)):
        return text
    factor = weight_text(Fraction(int(found[1]), int(found[3])))
    return text if "/" in factor else factor + found[2]


def decimal_text(number: Fraction, digits: int = 5) -> str:
    """The number as a decimal, rounded to significant digits for display."""
    rounded = Context(prec=digits).divide(number.numerator, number.denominator)
    return _decimal_notation(rounded, digits)


def exact_text(number: Fraction) -> str:
    """The number with no rounding: as a decimal if it has one, else as a fraction."""
    digits = number.numerator.bit_length() + number.denominator.bit_length() + 1
    rounded = Context(prec=digits).divide(number.numerator, number.denominator)
    return _decimal_notation(rounded, digits) if Fraction(rounded) == number else str(number)


def _decimal_notation(number: Decimal, digits: int) -> str:
    number = number.normalize(Context(prec=digits))
    return format(number, "e" if number and number.adjusted() < -8 else "f")


def told_apart(first: Fraction, second: Fraction) -> tuple[str, str]:
    """Both as decimals, with enough digits that unequal numbers never look equal."""
    digits = 5
    while first != second and decimal_text(first, digits) == decimal_text(second, digits):
        digits += 1
    return decimal_text(first, digits), decimal_text(second, digits)
