import re
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from fbcompile.common.errors import InputError
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.values import symbol

VALUES = {
    "0.1": "1/10", ".5": "1/2", "1e-3": "1/1000", "80%": "4/5", "2,5 %": "1/40", "0,125": "1/8",
    "2·5%": "1/40", "1·0": "1", "1 − 0·25": "3/4", "1 – ⅓": "2/3", "2 × 10⁻³": "1/500",
    "1/2/4": "1/8", "1-1/4-1/4": "1/2", "-2**2": "-4", "2^3^2": "512", "2**-1": "1/2",
    "0.333": "333/1000", "0.3333333333333333": "1/3", "0.666666666666667": "2/3",
    0.1: "1/10", 1 - 0.9: "1/10", Decimal("0.05"): "1/20", sympy.Rational(2, 7): "2/7",
}  # fmt: skip


@pytest.mark.parametrize("raw", VALUES)
def test_values(raw):
    assert evaluate(raw) == Fraction(VALUES[raw])


def test_parameters_stay_symbolic():
    assert evaluate("(1 - r²)/(1 + r)", symbol) == 1 - sympy.Symbol("r")
    assert evaluate("r/2 + (1 - r)/2", symbol) == Fraction(1, 2)


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        ("", "missing"),
        ("1/(r - r)", "divides by zero"),
        ("0**-1", "divides by zero"),
        ("2**0.5", "not exact"),
        ("2r", "Write * for multiplication"),
        ("1½", "out of place"),
        ("1 000", "out of place"),
        ("1/1,000", "thousands without a comma"),
        ("1 - 2·5%", "could mean two things"),
        ("(1", "ends too soon"),
        ("__import__('os').getcwd()", "is not a number"),
        (True, "a single number"),
        ([1], "a single number"),
        ("9**9**9", "too large"),
        ("1e999999999", "too large"),
        ("9" * 1001, "too large"),
        ("1e900*1e900", "too large"),
        ("(" * 50 + "1" + ")" * 50, "too large"),
        ("-" * 50 + "1", "too large"),
        ("1+" * 1000 + "1", "too large"),
        ("(a + b + c + d)**100", "too large"),
        ("(r**400)**400", "too large"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(raw, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        evaluate(raw, symbol)


def joined(parts):
    (left, a), sign, (right, b) = parts
    value = {"+": a + b, "-": a - b, "*": a * b, "/": a / b if b else None}[sign]
    return (left, a) if value is None else (f"({left} {sign} {right})", value)


TREES = st.recursive(
    st.integers(0, 9999).map(lambda k: (f"{k // 100}.{k % 100:02}", Fraction(k, 100))),
    lambda inner: st.tuples(inner, st.sampled_from("+-*/"), inner).map(joined),
    max_leaves=12,
)
PIECES = [*"0129.,eE+-*/^()% rsε−·½²⁻₁٣\\", "**", "epsilon", "99", "1e9", "0.3333333333333333"]


@given(TREES)
def test_arithmetic_agrees_with_fractions(tree):
    text, value = tree
    assert evaluate(text) == evaluate(text.replace(".", ",")) == value


@given(st.text() | st.floats() | st.lists(st.sampled_from(PIECES)).map("".join))
def test_any_input_gives_an_exact_value_or_our_error(raw):
    with suppress(InputError):
        value = evaluate(raw, symbol)
        assert isinstance(value, Fraction) or not value.atoms(sympy.Float)
