"""Arithmetic on values. Sympy is loaded only when a value really is symbolic."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from fbcompile.common.errors import InputError

# A Fraction, or a sympy expression that holds at least one symbol. `tidy` restores this
# after arithmetic, and two tidy values are equal exactly when they are the same function.
Value: TypeAlias = Fraction | Any

ZERO = Fraction(0)
ONE = Fraction(1)
EPSILON = "epsilon"
EPSILON_NAMES = (EPSILON, "ε")
NOT_NUMBERS = ("na", "nan", "inf", "infinity", "null", "none", "true", "false")


def is_reserved(name: str) -> bool:
    """Whether a graph file gives the name a meaning, so that no parameter can have it."""
    return name.casefold() in EPSILON_NAMES + NOT_NUMBERS


def symbol(name: str) -> Value:
    import sympy

    return sympy.Symbol(name)


def is_symbolic(value: Value) -> bool:
    return type(value) is not Fraction and type(value) is not int


def symbols_in(value: Value) -> set[str]:
    expression: Any = value
    return {item.name for item in expression.free_symbols} if is_symbolic(value) else set()


def tidy(value: Value) -> Value:
    return value if type(value) is Fraction else _canonical(value)


@lru_cache(maxsize=200_000, typed=True)
def _canonical(value: Any) -> Value:
    if isinstance(value, int):
        return Fraction(value)
    import sympy

    if value.free_symbols and value.is_polynomial() and not value.has(sympy.zoo, sympy.nan):
        ring, *_ = sympy.ring(sorted(value.free_symbols, key=str), sympy.QQ)
        value = ring.from_expr(value).as_expr()  # What `cancel` gives, many times faster.
    elif not value.is_Atom:
        value = sympy.cancel(sympy.together(value))
    if value.has(sympy.zoo, sympy.nan):
        raise InputError("An expression divides by zero.", "Change it, or its parameters' values.")
    return Fraction(int(value.p), int(value.q)) if value.is_Rational else value


def total(values: Iterable[Value]) -> Value:
    # Adding fractions is slow, and a long row has few denominators.
    tops: dict[int, int] = {}
    symbolic = []
    for value in values:
        if is_symbolic(value):
            symbolic.append(value)
        else:
            top, bottom = value.as_integer_ratio()
            tops[bottom] = tops.get(bottom, 0) + top
    common = math.lcm(*tops)
    number = Fraction(sum([top * (common // bottom) for bottom, top in tops.items()]), common)
    return tidy(sum(symbolic, number))


def substitute(value: Value, values: Mapping[str, Value]) -> Value:
    return _substitute(value, tuple(values.items())) if is_symbolic(value) else value


@lru_cache(maxsize=50_000)
def _substitute(value: Any, values: tuple[tuple[str, Value], ...]) -> Value:
    import sympy

    zero = sympy.Integer(0)  # Adding it turns a Fraction into a sympy number.
    return tidy(value.xreplace({sympy.Symbol(name): zero + given for name, given in values}))


def leading_term(value: Value) -> tuple[int, Value]:
    """(k, c) such that the value is c·ε^k to first order as ε → 0."""
    return _leading_term(value) if is_symbolic(value) else (0, value)


@lru_cache(maxsize=50_000)
def _leading_term(value: Any) -> tuple[int, Value]:
    import sympy

    ((top_order,), top), ((bottom_order,), bottom) = (
        sympy.Poly(part, sympy.Symbol(EPSILON)).terms()[-1] for part in value.as_numer_denom()
    )
    return top_order - bottom_order, tidy(top / bottom)


def is_negative(value: Value) -> bool:
    """Whether the value is below 0 for every small ε, whatever its parameters are."""
    coefficient = leading_term(value)[1]
    return not is_symbolic(coefficient) and coefficient < 0
