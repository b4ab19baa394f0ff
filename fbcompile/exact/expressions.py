"""Read a user's number or arithmetic expression, exactly and without evaluating any code."""

from __future__ import annotations

import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from fbcompile.common import limits
from fbcompile.common.errors import InputError, LimitError
from fbcompile.exact.floats import unround
from fbcompile.exact.printing import python_text
from fbcompile.exact.values import Value, is_symbolic, tidy

Lookup: TypeAlias = Callable[[str], Value]

NAME = re.compile(r"[^\W\d]\w*")
_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{NAME.pattern}|\*\*|\S")
# A comma is a decimal mark unless it could set off thousands, as in 1/1,000.
_DECIMAL_COMMA = re.compile(r"(?<![\w.,])(0|[0-9]++(?!,[0-9]{3}(?![0-9eE]))),(?=[0-9]++(?![.,]))")
# Some journals raise the point, as in 2·5%. Elsewhere between digits it could mean either.
_RAISED_POINT = re.compile(r"((?<![\w.])0|^[0-9]+(?=·[0-9]+ ?%?$))·(?=[0-9])")
_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("×·⋅", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | {"^": "**", "½": " (1/2)", "⅓": " (1/3)", "⅔": " (2/3)", "¼": " (1/4)", "¾": " (3/4)"}
)
_MOST_TERM_PAIRS = 10 * limits.EXPRESSION_TERMS  # Cancelling a fraction costs about this.
_HOW = "Write a number such as 0.5, 1/3 or 80%, or arithmetic such as 1 - r1."


def decimal(text: str) -> Fraction:
    """An unsigned decimal such as .0120 or 1e-05, exactly as written."""
    match = _NUMBER.fullmatch(text)
    if not match:
        raise InputError(f"'{text[:40]}' is not a number.", _HOW)
    digits, exponent = match[1], match[2] or "0"
    if len(exponent) > 6 or len(digits) + abs(int(exponent)) > limits.NUMBER_DIGITS:
        raise _too_large(text)
    return Fraction(text)


def evaluate(raw: object, lookup: Lookup | None = None) -> Value:
    """The value of text or of a Python number. `lookup` gives the value of each name."""
    if isinstance(raw, numbers.Rational) and not isinstance(raw, bool):
        return _sized(Fraction(int(raw.numerator), int(raw.denominator)), "the number")
    if hasattr(raw, "free_symbols") and hasattr(raw, "is_Atom"):
        raw = str(raw)
    if isinstance(raw, bool) or not isinstance(raw, str | numbers.Real | Decimal):
        raise InputError("a single number is needed here.", _HOW)
    return _Parser(str(raw), lookup).parse()


def names_in(raw: object) -> set[str]:
    """The parameters that a user's number mentions."""
    if isinstance(raw, numbers.Number):
        return set()
    return set(filter(NAME.fullmatch, _tokens(str(raw))))


def check_summable(values: Iterable[Value]) -> None:
    """Over a common denominator, a sum can be vastly larger than any of its terms."""
    bottoms = {
        value.as_numer_denom()[1].as_content_primitive()[1]  # type: ignore[union-attr]
        for value in set(filter(is_symbolic, values))
    }
    terms = math.prod(len(bottom.as_ordered_terms()) for bottom in bottoms)
    if terms > limits.COMMON_DENOMINATOR_TERMS:
        raise LimitError(
            "these have too many different denominators to be added up.",
            "Give some of the parameters values.",
        )


def _tokens(text: str) -> list[str]:
    text = _RAISED_POINT.sub(r"\1.", text)
    text = _SUPERSCRIPT.sub(lambda power: f"**{unicodedata.normalize('NFKC', power[0])} ", text)
    plain = _DECIMAL_COMMA.sub(r"\1.", text.translate(_TYPOGRAPHY))
    return [token[0] for token in _TOKEN.finditer(plain)]


def _too_large(text: str) -> InputError:
    return LimitError(
        f"'{text[:40]}' is too large or too complex to work with.",
        f"Simplify it. Numbers may have {limits.NUMBER_DIGITS} digits, and expressions "
        f"{limits.EXPRESSION_LENGTH} characters, {limits.EXPRESSION_DEPTH} levels of nesting and "
        f"{limits.EXPRESSION_TERMS} terms when multiplied out.",
    )


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


_MOST_BITS = math.ceil(limits.NUMBER_DIGITS * math.log2(10))


def _sized(value: Fraction, text: str) -> Fraction:
    if _bits(value) > _MOST_BITS:
        raise _too_large(text)
    return value


@dataclass(frozen=True)
class _Part:
    """A value, with bounds on how large it would be when multiplied out."""

    value: Value
    top_terms: int = 1
    bottom_terms: int = 1
    degree: int = 0
    bits: int = 1


class _Parser:
    def __init__(self, text: str, lookup: Lookup | None) -> None:
        if len(text) > limits.EXPRESSION_LENGTH:
            raise _too_large(text)
        self.text = text.strip()
        if re.search(r"(?<![\w.])[0-9]+·[0-9]", _RAISED_POINT.sub(r"\1.", self.text)):
            fix = "Write . for a decimal point, or * for multiplication."
            raise InputError(f"the dot in '{self.text[:60]}' could mean two things.", fix)
        self.lookup = lookup
        self.tokens = _tokens(self.text)[::-1]

    def parse(self) -> Value:
        part = self.sum(0)
        if self.tokens:
            raise self.unexpected()
        return tidy(part.value)

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else None

    def unexpected(self) -> InputError:
        if not self.text:
            return InputError("the number is missing.", _HOW)
        token = self.tokens[-1] if self.tokens else ""
        cause = f"'{token[:40]}' is out of place" if token else "it ends too soon"
        fix = _HOW
        if token == "," and re.search(r"(?<![0-9.])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])", self.text):
            fix = "Write thousands without a comma, and decimals with a point."
        elif token == ",":
            fix = "Write a decimal point, not a comma."
        elif token == "(" or NAME.fullmatch(token):
            fix = "Write * for multiplication, as in 2*r1."
        return InputError(f"'{self.text[:60]}' is not a number: {cause}.", fix)

    def checked(self, value: Value, top: int, bottom: int, degree: int, bits: int) -> _Part:
        if not is_symbolic(value):
            return _Part(_sized(value, self.text), bits=_bits(value))
        self.require_small(top, bottom, degree, bits)
        return _Part(value, top, bottom, degree, bits)

    def require_small(self, top: int, bottom: int, degree: int, bits: int) -> None:
        too_many = max(top, bottom) > limits.EXPRESSION_TERMS or top * bottom > _MOST_TERM_PAIRS
        if too_many or degree > limits.EXPRESSION_DEGREE or bits > 4 * _MOST_BITS:
            raise _too_large(self.text)

    def sum(self, depth: int) -> _Part:
        left = self.product(depth)
        while sign := self.take("+", "-"):
            right = self.product(depth)
            left = self.checked(
                left.value + right.value if sign == "+" else left.value - right.value,
                left.top_terms * right.bottom_terms + right.top_terms * left.bottom_terms,
                left.bottom_terms * right.bottom_terms,
                max(left.degree, right.degree),
                left.bits + right.bits,
            )
        return left

    def product(self, depth: int) -> _Part:
        left = self.signed(depth)
        while operator := self.take("*", "/"):
            right = self.signed(depth)
            if operator == "/":
                right = self.inverse(right)
            left = self.checked(
                left.value * right.value,
                left.top_terms * right.top_terms,
                left.bottom_terms * right.bottom_terms,
                left.degree + right.degree,
                left.bits + right.bits,
            )
        return left

    def inverse(self, part: _Part) -> _Part:
        if tidy(part.value) == 0:
            raise InputError(f"'{self.text[:60]}' divides by zero.", "Change the divisor.")
        return _Part(1 / part.value, part.bottom_terms, part.top_terms, part.degree, part.bits)

    def signed(self, depth: int) -> _Part:
        if depth > limits.EXPRESSION_DEPTH:
            raise _too_large(self.text)
        if sign := self.take("+", "-"):
            part = self.signed(depth + 1)
            value = -part.value if sign == "-" else part.value
            return _Part(value, part.top_terms, part.bottom_terms, part.degree, part.bits)
        base = self.atom(depth)
        return self.power(base, self.signed(depth + 1)) if self.take("**") else base

    def power(self, base: _Part, exponent: _Part) -> _Part:
        times = tidy(exponent.value)
        if is_symbolic(times) or times.denominator != 1:
            raise InputError(
                f"'{self.text[:60]}' has the power {python_text(times)}, so it is not exact.",
                "Use a whole number as the power.",
            )
        if times < 0:
            base = self.inverse(base)
        count = abs(int(times))
        if count * base.bits > 4 * _MOST_BITS:
            raise _too_large(self.text)
        size = (
            math.comb(base.top_terms + count - 1, count),
            math.comb(base.bottom_terms + count - 1, count),
            base.degree * count,
            base.bits * count,
        )
        self.require_small(*size)
        return self.checked(base.value**count, *size)

    def atom(self, depth: int) -> _Part:
        if self.take("("):
            part = self.sum(depth + 1)
            if not self.take(")"):
                raise self.unexpected()
            return part
        token = self.tokens[-1] if self.tokens else ""
        if _NUMBER.fullmatch(token):
            number = unround(decimal(self.tokens.pop()))
            return self.checked(number / 100 if self.take("%") else number, 1, 1, 0, 1)
        if not NAME.fullmatch(token):
            raise self.unexpected()
        if self.lookup is None:
            raise InputError(f"'{self.text[:60]}' is not a number.", "Write a number such as 0.5.")
        value = self.lookup(self.tokens.pop())
        if not is_symbolic(value):
            return self.checked(value, 1, 1, 0, 1)
        top, bottom = (len(part.as_ordered_terms()) for part in value.as_numer_denom())  # type: ignore[union-attr]
        return _Part(value, top, bottom, 1)
