import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

from fbcompile.kernel.boundaries import boundary, repeated_p
from fbcompile.looks.observed import as_observed
from tests.looks.plans import SPENDINGS, observed, schedule_of, single

ALPHA = Fraction(1, 40)


def crossing_at_third(information, z):
    """Given the middle statistic the other two are independent, so one adaptive integral does."""
    before, after = (math.sqrt(a / b) for a, b in pairwise(information))

    def integrand(x):
        clear = ndtr((z[0] - before * x) / math.sqrt(1 - before**2))
        return math.exp(-x * x / 2) * clear * ndtr((after * x - z[2]) / math.sqrt(1 - after**2))

    edges = np.linspace(-6, z[1], 80)
    parts = (quad(integrand, a, b, epsabs=0, epsrel=1e-12)[0] for a, b in pairwise(edges))
    return sum(parts) / math.sqrt(2 * math.pi)


@pytest.mark.parametrize("level", [0.3, 0.025, 1e-6, 1e-40])
@pytest.mark.parametrize("information", [(0.2, 0.6, 1), (0.998, 0.999, 1), (0.01, 0.9999, 1)])
def test_the_last_look_spends_its_step_by_adaptive_quadrature(information, level):
    z = boundary(schedule_of(information, "power", 2), level, 1).z
    step = level * (1 - information[1] ** 2)
    assert crossing_at_third(information, z) == pytest.approx(step, rel=1e-9, abs=0)


def test_two_sided_spending_halves_the_level_and_doubles_the_p_value():
    found = boundary(schedule_of((1, 2)), 2 * ALPHA, 2)
    assert found.nominal_p[0] == pytest.approx(0.00305, abs=5e-6)  # Not 0.00557.
    assert found.z == boundary(schedule_of((1, 2)), ALPHA, 1).z
    assert found.spent[1] == pytest.approx(0.05, rel=1e-11)


def test_a_split_gives_plain_shares_of_the_level():
    found = boundary(schedule_of((1, 2, 3), "split", [0.2, 0, 0.8]), ALPHA, 1)
    assert found.nominal_p == (0.005, 0, 0.02)
    assert 0.02 < found.spent[2] < 0.025


def test_haybittle_peto_rises_until_the_interim_looks_spend_just_the_level():
    found = boundary(schedule_of((1, 2, 3), "haybittle-peto", 3), 0.002, 1)
    assert found.z[0] == pytest.approx(found.z[1]) and found.z[0] > 3 and found.z[2] == math.inf
    assert found.spent[1] == pytest.approx(0.002, rel=1e-10)


@pytest.mark.parametrize("spending", SPENDINGS, ids=lambda pair: pair[0])
@pytest.mark.parametrize("level", [0.002, 0.025])
def test_later_information_moves_no_earlier_boundary_and_never_overspends(spending, level):
    plan = single((40, 70, 100), *spending).plan
    found = [
        boundary(as_observed(plan, observed(H=seen))["H"], level, 1)
        for seen in ([(1, 35)], [(1, 35), (1, 50), (1, 90)], [(1, 35), (1, 95), (1, 130)])
    ]
    assert found[0].z[0] == found[1].z[0] == found[2].z[0]
    assert all(each.spent[-1] <= level * (1 + 1e-10) for each in found)


@pytest.mark.parametrize("spending", SPENDINGS, ids=lambda pair: pair[0])
def test_no_boundary_tightens_as_the_level_rises(spending):
    plan = single((40, 70, 100), *spending).plan
    for seen in ([], [(1, 20), (1, 90), (1, 95)], [(1, 60), (1, 65), (1, 140)]):
        schedule = as_observed(plan, observed(H=seen))["H"]
        levels = [*np.geomspace(1e-8, 0.1, 25), *np.linspace(0.15, 0.99, 12)]
        nominal = np.array([boundary(schedule, level, 1).nominal_p for level in levels])
        assert (np.diff(nominal, axis=0) >= 0).all()


@pytest.mark.parametrize(
    ("planned", "seen"),
    [((31, 46, 65, 76, 96), (14, 70, 97, 100, 108)), ((20, 25, 27, 59, 62), (14, 27, 75, 93, 103))],
)
def test_a_raised_haybittle_peto_boundary_does_not_tighten_off_its_plan(planned, seen):
    plan = single(planned, "haybittle-peto", 2).plan
    schedule = as_observed(plan, observed(H=[(1, amount) for amount in seen]))["H"]
    nominal = np.array([boundary(schedule, x, 1).nominal_p for x in np.geomspace(1e-5, 0.2, 30)])
    assert (np.diff(nominal, axis=0) >= 0).all()


@pytest.mark.parametrize("growth", [1.01, 1.3, 3])
def test_each_of_24_interim_looks_spends_more_as_their_common_z_falls(growth):
    information = [round(growth**k, 4) for k in range(25)]
    found = [boundary(schedule_of(information, "HP", z), 0.9, 1) for z in (4, 3, 2.5, 2.1, 2)]
    steps = np.diff([(0, *each.spent[:-1]) for each in found])
    assert (np.diff(steps, axis=0) > 0).all()


@pytest.mark.parametrize("spending", [each for each in SPENDINGS if each[0] != "haybittle-peto"])
@pytest.mark.parametrize("sides", [1, 2])
def test_the_repeated_p_value_of_a_boundary_is_its_level(spending, sides):
    schedule = schedule_of((40, 70, 100), *spending)
    for level in (1e-30, 1e-4, 0.025, 0.6):
        for index, p in enumerate(boundary(schedule, level, sides).nominal_p):
            found = repeated_p(schedule, index, Fraction(p), sides)
            assert float(found) == pytest.approx(level, rel=1e-10, abs=0)


def test_repeated_p_values_by_hand():
    fixed = schedule_of((3, 4), "haybittle-peto", 3)
    assert repeated_p(fixed, 0, Fraction("0.0014"), 1) == 1  # z = 2.99 never crosses.
    assert float(repeated_p(fixed, 0, Fraction("0.001"), 1)) == pytest.approx(0.001)
    half = float(repeated_p(schedule_of((1, 2)), 0, Fraction("0.001"), 1))
    assert half == pytest.approx(2 * ndtr(ndtri(0.0005) * math.sqrt(0.5)), rel=1e-10)
    shares = schedule_of((1, 2, 3), "cumulative", [0, "1/3", 1])
    assert repeated_p(shares, 0, Fraction(0), 1) == 1
    assert repeated_p(shares, 1, Fraction(1, 700), 1) == Fraction(3, 700)


@pytest.mark.parametrize("spending", SPENDINGS, ids=lambda pair: pair[0])
def test_extreme_p_values_keep_their_order(spending):
    schedule = schedule_of((1, 70, 100), *spending)
    ps = map(Fraction, ("0", "1e-400", "1e-200", "1e-20", "0.5", "0.999999999", "1"))
    found = np.array([[repeated_p(schedule, k, p, 1) for k in range(3)] for p in ps])
    assert (np.diff(found, axis=0) >= 0).all() and (found[-1] == 1).all()
    assert found[0, 1] < 1e-100


def test_not_even_zero_crosses_a_boundary_that_is_given_as_infinite():
    schedule, level = schedule_of((1, 300)), Fraction("0.025")
    assert boundary(schedule, level, 1).z[0] == math.inf
    assert repeated_p(schedule, 0, Fraction(0), 1) > level
    # Up to this level the interim look spends it all.
    fixed = schedule_of((1, 2), "haybittle-peto", 3)
    assert float(repeated_p(fixed, 1, Fraction(0), 1)) == pytest.approx(ndtr(-3))


def test_a_tie_with_a_fixed_boundary_needs_the_least_level_that_has_it():
    schedule = schedule_of((164, 187, 322, 373, 378), "haybittle-peto", "3.29")
    p = boundary(schedule, 0.0025, 1).nominal_p[2]
    assert p < repeated_p(schedule, 2, Fraction(p), 1) < 4 * p  # Bonferroni, over four looks.


def test_a_step_in_the_error_keeps_its_digits_when_nearly_all_is_spent():
    # The first look spends all but exp(-40·0.95) of the level, which is below a float's precision.
    first, last = boundary(schedule_of((95, 100), "hwang-shih-decani", 40), 0.025, 1).z
    r, spread = math.sqrt(0.95), math.sqrt(0.05)

    def crossing(x):
        return math.exp(-x * x / 2) / math.sqrt(2 * math.pi) * ndtr((r * x - last) / spread)

    found = quad(crossing, first - 2, first, epsabs=0)[0]
    assert found == pytest.approx(0.025 * (math.exp(-38) - math.exp(-40)), rel=1e-7, abs=0)


def test_the_most_looks_spend_the_whole_level():
    found = boundary(schedule_of(range(1, 26)), ALPHA, 1)
    wanted = [2 * ndtr(ndtri(0.0125) / math.sqrt(k / 25)) for k in range(1, 26)]
    assert found.spent == pytest.approx(wanted, rel=1e-10, abs=0)


@pytest.mark.parametrize("spending", [("obrien-fleming",), ("power", 50), ("exponential", 10)])
def test_with_many_looks_a_repeated_p_value_is_still_the_level_of_its_boundary(spending):
    """The search then starts from an interpolated boundary."""
    schedule = schedule_of(range(1, 16), *spending)
    for level in (Fraction("1e-9"), Fraction("0.025")):
        nominal = boundary(schedule, level, 1).nominal_p
        for index in (12, 14):
            found = repeated_p(schedule, index, Fraction(nominal[index]), 1)
            assert found == pytest.approx(level, rel=1e-9, abs=0)
