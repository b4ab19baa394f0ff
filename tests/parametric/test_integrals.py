import json
import math
import random
from fractions import Fraction as F

import numpy as np
import pytest
from scipy.special import erfc, ndtri

from fbcompile.parametric import any_correlation, shared_control
from fbcompile.parametric.intersection import any_below, nominal_levels
from fbcompile.parametric.joint import Joint
from fbcompile.parametric.keys import read_joint
from tests.paths import DATA

MVTNORM = json.loads((DATA / "parametric" / "mvtnorm.json").read_text(encoding="utf-8"))


def joint_of(matrix, df=None, sides=1):
    keys = {"correlation": matrix} | ({"df": df} if df else {})
    return read_joint(keys, "ABCDEFG"[: len(matrix)], sides, None)


def chance(joint, *levels):
    return any_below(joint, dict(zip(joint.names, map(F, levels), strict=True)))


@pytest.mark.parametrize("case", MVTNORM)
def test_any_matrix_agrees_with_mvtnorm(case):
    found = chance(joint_of(case["correlation"], case["df"], case["sides"]), *case["levels"])
    missed = abs(found.value - case["chance"])
    assert missed < found.error + case["error"]
    assert missed < (2 * case["error"] if len(case["levels"]) <= 5 else 2e-5)


@pytest.mark.parametrize("seed", range(60))
def test_the_two_integrals_agree_at_the_extremes(seed):
    rng = random.Random(seed)
    df, size = rng.choice((None, None, F(1), F(3), F(10**6))), rng.randint(2, 3)
    sizes = ("0.3", "0.79", "0.81", "0.99", "0.9999", "0.99999999", "1")
    loadings = [rng.choice((-1, 1, 1)) * F(rng.choice(sizes)) for _ in range(size + 2 * (not df))]
    matrix = [[a * b for b in loadings] for a in loadings]
    for i, row in enumerate(matrix):
        row[i] = 1
    joint, scale = joint_of(matrix, df, rng.randint(1, 2)), rng.choice((0.8, 0.01, 1e-5, 1e-30))
    levels = [scale * rng.choice((1, 1, rng.random())) for _ in loadings]
    first = shared_control.any_below(joint, levels)
    assert abs(any_correlation.by_quadrature(joint, levels) - first) < 1e-6 * sum(levels)


@pytest.mark.parametrize("df", [None, 1, "2.5"])
def test_orthants_follow_the_arcsine_law(df):
    r = (-0.3, 0.6, 0.5)
    joint = joint_of([[1, r[0], r[1]], [r[0], 1, r[2]], [r[1], r[2], 1]], df)
    expected = 7 / 8 - sum(map(math.asin, r)) / (4 * math.pi)
    assert chance(joint, 0.5, 0.5, 0.5).value == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("p", [F(1, 100), F(1, 10**12), F(1, 10**50)])
@pytest.mark.parametrize(
    ("r", "sides", "expected"),
    [(0, 1, lambda p: 2 * p - p * p), (1, 1, lambda p: p), (-1, 1, lambda p: 2 * p), (-1, 2, F)],
)
def test_small_chances_keep_their_digits(p, r, sides, expected):
    found = chance(Joint.equal("AB", F(r), None, sides), p, p).value
    assert abs(found / expected(p) - 1) < 1e-8


def test_what_needs_no_integral_is_exact():
    joint = Joint.equal("AB", F(1, 2), F(7), 1)
    assert any_below(joint, {"A": F(1, 30)}) == (F(1, 30), 0)
    assert chance(joint, 0, 0) == (0, 0)
    assert chance(joint, 1, "0.1") == (1, 0)
    assert nominal_levels(joint, {"B": F(1, 30)}) == {"B": F(1, 30)}


def test_past_the_reach_of_floats_bonferroni_stands_in():
    tiny = F(1, 10**400)
    assert chance(Joint.equal("AB", F(1, 2), None, 1), tiny, tiny) == (2 * tiny, tiny)


def test_nominal_levels_of_independent_tests_solve_a_quadratic():
    # x + 3x - 3x² = 0.04
    x = (4 - math.sqrt(16 - 12 * 0.04)) / 6
    found = nominal_levels(Joint.equal("AB", F(0), None, 1), {"A": F("0.01"), "B": F("0.03")})
    assert found == pytest.approx({"A": x, "B": 3 * x}, rel=1e-8)


@pytest.mark.parametrize(("size", "p"), [(7, "0.004"), (8, "0.3"), (10, "0.1")])
def test_the_lattice_allows_for_its_error_with_negative_correlations(size, p):
    # The integral over a common factor still holds when its loading is imaginary.
    x, weights = np.polynomial.hermite_e.hermegauss(150)
    inside = erfc((ndtri(float(p)) + 1j * math.sqrt(0.1) * x) / math.sqrt(2 * 1.1)) / 2
    expected = 1 - (inside**size @ weights).real / weights.sum()
    found = chance(Joint.equal("ABCDEFGHIJ"[:size], F(-1, 10), None, 1), *[p] * size)
    assert abs(found.value - expected) < found.error
