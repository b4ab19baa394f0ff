from fractions import Fraction

import pytest

from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text, of_alpha, pretty, python_text, told_apart
from fbcompile.exact.values import leading_term, symbol


@pytest.mark.parametrize(
    ("written", "python", "display"),
    [
        ("1/2 - epsilon/2", "(1 - epsilon)/2", "(1−ε)/2"),
        ("epsilon*4/15", "4*epsilon/15", "4ε/15"),
        ("epsilon - epsilon*r1", "epsilon*(1 - r1)", "ε(1−r₁)"),
        ("1 - 2*gamma + gamma**2", "(1 - gamma)**2", "(1−γ)²"),
        ("a/(2 - 2*b)", "a/(2*(1 - b))", "a/(2(1−b))"),
        ("a*b", "a*b", "a·b"),
        ("gamma - 1", "-(1 - gamma)", "−(1−γ)"),
    ],
)
def test_expressions_are_written_readably_and_read_back(written, python, display):
    value = evaluate(written, symbol)
    assert (python_text(value), pretty(value)) == (python, display)
    assert evaluate(python, symbol) == value


@pytest.mark.parametrize(
    ("written", "order", "coefficient"),
    [
        ("1 - epsilon", 0, 1),
        ("epsilon*(1 - epsilon)/3", 1, "1/3"),
        ("epsilon**3/(2*epsilon + epsilon**2)", 2, "1/2"),
    ],
)
def test_leading_terms(written, order, coefficient):
    assert leading_term(evaluate(written, symbol)) == (order, Fraction(coefficient))


@pytest.mark.parametrize("text", ["0", "1", "100", "0.0125", "1/3", "1e-300", "0.00001"])
def test_exact_text_loses_nothing(text):
    assert exact_text(Fraction(text)) == text


def test_shares_and_near_ties():
    assert [of_alpha(Fraction(text)) for text in ("1", "1/3", "4/5")] == ["α", "α/3", "4α/5"]
    assert told_apart(Fraction(1, 60), Fraction("0.016667")) == ("0.0166667", "0.016667")
