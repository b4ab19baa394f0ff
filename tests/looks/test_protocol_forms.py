"""Classical boundaries, nominal p-values, skipped looks and the combination test.

Values are from rpact 4.4.0 and gsDesign 3.9.0, as each test says.
"""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.special import ndtr

import fbcompile as fb
from fbcompile import InputError
from fbcompile.kernel.boundaries import boundary, inverse_normal, repeated_p
from fbcompile.looks.observed import as_observed, plan_of, skipping
from fbcompile.looks.run import run_looks
from fbcompile.looks.sequential import sequential_tests
from tests.looks.plans import SPENDINGS, observed, run, schedule_of, single

PLANNED, SEEN = (20, 45, 70, 100), (25, 40, 80, 110)
ALPHA = Fraction(1, 40)
NOMINAL = {"L1": 0.001, "L2": 0.004}
FORMS = {
    "steep": (("wang-tsiatis", -0.5), {}),
    "pocock": (("classical-pocock",), {}),
    "rising": (("wang-tsiatis", 1), {}),
    "nominal first": (("obrien-fleming",), {"nominal": NOMINAL}),
    "nominal alone": ((None,), {"nominal": NOMINAL | {"L3": 0.01}}),
}


def as_run(design, information, skip=()):
    seen = observed(H=[amount and (1, amount) for amount in information])
    return as_observed(design.plan, skipping(design.plan, seen, skip))["H"]


@pytest.mark.parametrize(
    ("spending", "level", "z"),
    [
        (("WT", -0.3), 0.01, (8.456746038, 4.420356273, 3.104193986, 2.333604670)),
        (("WT", 0.25), 0.01, (3.642471880, 2.974065836, 2.663049239, 2.435867756)),
        (("WT", 0.8), 0.01, (2.361993819, 3.012544787, 3.439530541, 3.827980864)),
    ],
)
def test_wang_tsiatis_is_as_in_gsdesign(spending, level, z):
    assert boundary(schedule_of(PLANNED, *spending), level, 1).z == pytest.approx(z, abs=1e-7)


def test_the_classical_boundaries_are_as_in_rpact():
    """It counts a path that crosses on both sides once, which shows in the sixth digit."""
    z = boundary(schedule_of(PLANNED, "classical-obrien-fleming"), 0.05, 2).z
    assert z == pytest.approx((4.502810900, 3.001873934, 2.406853667, 2.013718253), abs=1e-7)
    z = boundary(schedule_of(PLANNED, "classical-pocock"), 0.05, 2).z
    assert z == pytest.approx([2.376836704] * 4, abs=5e-5)


def test_off_its_plan_wang_tsiatis_spends_the_planned_errors():
    """gsDesign's sfPoints, given what its own Wang–Tsiatis design spends."""
    design = single(PLANNED, "WT", 0.25)
    z = boundary(as_run(design, SEEN), ALPHA, 1).z
    assert z == pytest.approx((3.144055351, 2.554032625, 2.327263948, 2.101222116), abs=1e-7)
    z = boundary(as_run(design, (25, None, 80, 110), ["L2"]), ALPHA, 1).z
    assert z == pytest.approx((3.144055351, 2.218992524, 2.079652243), abs=1e-7)


def test_a_spending_function_takes_over_from_nominal_p_values():
    """rpact's asUser, given what the two fixed looks spend."""
    found = boundary(schedule_of(PLANNED, nominal=NOMINAL), ALPHA, 1)
    assert found.z == pytest.approx((3.090232306, 2.6520698, 2.648842268, 2.019959427), abs=1e-7)
    assert found.nominal_p[:2] == (0.001, 0.004)


def test_nominal_p_values_hold_as_far_as_the_level_allows():
    schedule = schedule_of(PLANNED, nominal=NOMINAL)
    assert boundary(schedule, 0.0005, 1).nominal_p == (0.0005, 0, 0, 0)
    found = boundary(schedule, 0.003, 1)
    assert found.spent[1:] == pytest.approx([0.003] * 3) and found.nominal_p[2:] == (0, 0)


@pytest.mark.parametrize("sides", [1, 2])
def test_a_p_value_at_its_stated_nominal_value_rejects_and_a_hair_more_does_not(sides):
    design = single(PLANNED, nominal=NOMINAL, sides=sides)
    for earlier, stated in (([], "0.001"), ([0.5], "0.004")):
        result = run(design, H=[*earlier, stated])
        assert result.rejected and "exact tie" in result.notes[-1]
        assert not run(design, H=[*earlier, f"{stated}00000000000000001"]).rejected


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("seen", "skip"), [((), ()), (SEEN, ()), ((44, 46, 95, 96), ()), ((25, None, 80), ["L2"])]
)
def test_it_loosens_with_the_level_and_repeated_p_values_invert_it(form, seen, skip):
    spending, keys = FORMS[form]
    schedule = as_run(single(PLANNED, *spending, **keys), seen, skip)
    levels = np.geomspace(1e-5, 0.15, 14)
    found = [boundary(schedule, level, 1) for level in levels]
    assert (np.diff([each.nominal_p for each in found], axis=0) >= 0).all()
    assert [each.spent[-1] for each in found] == pytest.approx(levels, rel=1e-9)
    last = Fraction(found[-2].nominal_p[-1])
    least = repeated_p(schedule, len(schedule.looks) - 1, last, 1)
    assert float(least) == pytest.approx(levels[-2], rel=1e-9)


def test_each_wang_tsiatis_step_grows_up_to_the_highest_level():
    """That is what makes it loosen whatever the observed information is."""
    rng = random.Random(0)
    for _ in range(25):
        gains = [round(10 ** rng.uniform(0, 2)) for _ in range(rng.choice((2, 3, 6, 25)))]
        schedule = schedule_of(np.cumsum(gains).tolist(), "WT", rng.choice((-0.5, 0, 0.25, 0.5, 1)))
        spending, timing = schedule.spending, schedule.timing
        top = spending.setting(timing, spending.highest_level)
        steps = [spending.steps(timing, top * part) for part in (0.001, 0.1, 0.5, 0.9, 0.99, 1)]
        assert (np.diff(steps, axis=0) >= 0).all()
    with pytest.raises(InputError, match="not known to hold"):
        plan_of(single(PLANNED, "classical-pocock", alpha=0.2))


@pytest.mark.parametrize("spending", [*SPENDINGS, ("WT", 0.1)], ids=lambda each: each[0])
@pytest.mark.parametrize("level", [0.002, 0.025])
def test_a_skipped_look_moves_no_earlier_boundary_and_the_next_catches_up(spending, level):
    design = single((40, 70, 100), *spending)
    before = boundary(as_run(design, (45,)), level, 1)
    after = boundary(as_run(design, (45, None, 104), ["L2"]), level, 1)
    assert after.z[0] == before.z[0]
    if spending[0] == "split":
        assert after.nominal_p == pytest.approx((0.2 * level, 0.5 * level))
    else:
        assert after.spent[1] == pytest.approx(level, rel=1e-9)


def test_skipping_the_last_look_leaves_the_rest_unspent():
    design = single((40, 70, 100), "HP", 3)
    assert boundary(as_run(design, (40, 70), ["L3"]), ALPHA, 1).z == (3, 3)


def test_a_skipped_look_may_have_been_overtaken():
    design = single((40, 50, 100))
    result = run_looks(design, skipping(design.plan, observed(H=[(0.3, 60), None, 0.02]), ["L2"]))
    twin = run(single((40, None, 100)), H=[(0.3, 60), None, 0.02])
    assert result.hypotheses["H"].sequential_p == twin.hypotheses["H"].sequential_p
    assert any("did not depend on the treatment effects" in note for note in result.notes)


@pytest.mark.parametrize(("look", "words"), [("L1", "was held"), ("L9", "no look 'L9'")])
def test_only_a_planned_look_with_no_result_can_be_skipped(write, look, words):
    table = write("p.csv", "hypothesis,look,p\nH,L1,0.3\n")
    with pytest.raises(InputError, match=words):
        fb.run(single((1, 2)), table, skip=[look])


def combination(information, *spending, **keys):
    return single(information, *spending, combination="inverse-normal", **keys)


def sequential_test(design, seen):
    return sequential_tests(design, seen)["H"]


def test_the_combination_is_as_in_rpact():
    seen = observed(H=[(ndtr(-1.1), 60), (ndtr(-1.7), 150), (ndtr(-2.3), 330)])
    test = sequential_test(combination((60, 120, 200), "WT", 0.1), seen)
    assert list(test.z.values()) == pytest.approx([1.1, 1.694612743, 2.300748257], abs=1e-8)
    repeated = list(map(float, test.repeated.values()))
    assert repeated == pytest.approx([0.3427995, 0.1040800, 0.0117779], abs=1e-6)


def test_a_two_sided_combination_needs_signs_and_heeds_them():
    design = combination((100, 200), sides=2)
    seen = observed(H=[(2 * ndtr(-1), 100), (2 * ndtr(-2.2), 500)])
    with pytest.raises(InputError, match="needs a signed z at L1"):
        run_looks(design, seen)

    def combined_p(first):
        signed = zip(seen["H"].items(), (first, 2.2), strict=True)
        own = {look: replace(each, z=z, directed=True) for (look, each), z in signed}
        return float(sequential_test(design, {"H": own}).p["L2"])

    for first in (1, -1):
        stage = (2.2 * math.sqrt(500) - 10 * first) / 20
        assert combined_p(first) == pytest.approx(2 * ndtr(-(first + stage) / math.sqrt(2)))


def test_the_error_rate_holds_under_the_worst_change_of_size_only_with_the_combination():
    """Each trial takes the size at which the ordinary test is likeliest to err."""
    trials, sizes = 400_000, np.array([101, 125, 200, 500, 2000])
    first, second = np.random.default_rng(2).standard_normal((2, trials))
    design = combination((100, 200))
    early, last = boundary(design.plan.schedules["H"], ALPHA, 1).z
    needed = (last * np.sqrt(sizes) - 10 * first[:, None]) / np.sqrt(sizes - 100)
    choice = needed.argmin(axis=1)
    size = sizes[choice]
    ordinary = (10 * first + np.sqrt(size - 100) * second) / np.sqrt(size)
    # The combination is linear in the two z values.
    weights = np.array(
        [[inverse_normal(z, (100, n), (100, 200)) for n in sizes.tolist()] for z in np.eye(2)]
    )
    combined = weights[0, choice] * first + weights[1, choice] * ordinary
    rejected = (first >= early) | (combined >= last)
    assert rejected.mean() == pytest.approx(0.025, abs=3.5 * math.sqrt(0.025 / trials))
    assert ((first >= early) | (ordinary >= last)).mean() > 0.045
    for k in np.flatnonzero((ordinary >= last) != (combined >= last))[:20]:
        result = run(design, H=[(ndtr(-first[k]), 100), (ndtr(-ordinary[k]), size[k])])
        assert bool(result.rejected) == rejected[k]
