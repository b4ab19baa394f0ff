"""What `test` says of an endpoint at an interim look."""

import math

import pytest
from scipy.special import ndtr

import fbcompile as fb
from tests.endpoints.test_table import SURVIVAL, column, trial
from tests.paths import EXAMPLES

COMBINED = {"combination": "inverse-normal"}


def outcome(design, write, *looks):
    rows = "".join(f"H,L{k},{events},{ndtr(-z):.12f}\n" for k, (events, z) in enumerate(looks, 1))
    table = write("p.csv", f"hypothesis,look,information,p\n{rows}")
    return fb.run(design, table).hypotheses["H"]


def test_the_trend_under_a_combination_is_that_of_the_events_observed(write):
    design = trial(SURVIVAL, [100, 200], COMBINED)
    # By hand: the second stage has 100 events, so its z has the mean 1.5·√(100/150).
    needed = column(design, "z")[1] * math.sqrt(2) - 1.5
    expected = ndtr(1.5 * math.sqrt(100 / 150) - needed)
    assert outcome(design, write, (150, 1.5)).conditional_power_trend == pytest.approx(expected)


@pytest.mark.parametrize(("ratio", "futile_at"), [(0.89, None), (0.91, "L2")])
def test_futility_under_a_combination_goes_by_the_ordinary_estimate(write, ratio, futile_at):
    design = trial(SURVIVAL, [100, 200, 300], COMBINED | {"futility": {"L2": 0.9}})
    z = -math.log(ratio) * math.sqrt(800) / 2
    for first in (-2, 2):  # It moves the combined z, and not the estimate.
        assert outcome(design, write, (100, first), (800, z)).futile_at == futile_at


def test_a_plan_in_fractions_announces_its_next_look_as_a_count(cli, write):
    table = write("p.csv", "hypothesis,look,information,p\nCOVID,IA1,60,0.01\n")
    assert "if its information is 105.7." in cli("test", EXAMPLES / "cove.yaml", table).out
