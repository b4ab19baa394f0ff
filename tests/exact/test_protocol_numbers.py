"""Numbers as a protocol prints them. Expected values are worked out by hand."""

from fractions import Fraction

import pytest

from fbcompile.exact.printing import level_text, weight_text
from fbcompile.exact.values import symbol, tidy


@pytest.mark.parametrize(
    ("weight", "text"),
    [
        ("0", "0"),
        ("1", "1"),
        ("0.7", "0.7"),
        ("0.999", "0.999"),
        ("0.99999999", "0.99999999"),
        ("0.000001", "0.000001"),
        ("1/3", "1/3"),
        ("14/15", "14/15"),
        ("0.318309886183791", "≈0.318"),
        ("0.999987654321", "≈0.999988"),
        ("334/667", "≈0.501"),
    ],
)
def test_weights(weight, text):
    assert weight_text(Fraction(weight)) == text


@pytest.mark.parametrize(
    ("share", "alpha", "text"),
    [
        ("24/25", "0.05", "0.048"),
        ("0.9962", "0.025", "0.024905"),
        ("1/3", "0.05", "≈0.0167"),
        ("0", "0.05", "0"),
        ("24/25", None, "0.96α"),
        ("1", None, "α"),
        ("1/2", None, "α/2"),
        ("2/3", None, "2α/3"),
        ("0.001", None, "0.001α"),
        ("0.318309886183791", None, "≈0.318α"),
    ],
)
def test_levels(share, alpha, text):
    assert level_text(Fraction(share), alpha and Fraction(alpha)) == text


def test_the_factor_of_a_symbol_is_a_decimal_where_it_has_one():
    rest = 1 - symbol("epsilon")
    texts = [weight_text(tidy(rest * Fraction(factor))) for factor in ("0.7", "2/3", "1/2")]
    assert texts == ["0.7(1−ε)", "2(1−ε)/3", "(1−ε)/2"]
