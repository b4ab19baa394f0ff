"""Deciding from estimates, and what is shown beside the decisions. All results are made up."""

import math
import random
from statistics import NormalDist

import pytest

import fbcompile as fb
from fbcompile.figures.plots.forest import forest
from tests.api.trials import FALL, HAZARD, RATE, RISE, TWO_LOOKS, run, sequence, statuses
from tests.generate import design_of, family
from tests.readers.reading import refusal

NORMAL = NormalDist()
SURVIVAL = sequence(OS=HAZARD, PFS=HAZARD)
INFERIORITY = sequence(1, NI=HAZARD | {"margin": 1.3}, Sup={"same_as": "NI", "margin": 1})
VACCINE = sequence(V={"measure": "vaccine-efficacy", "margin": 0.3})
LIMITS = "hypothesis,estimate,lower,upper\n"


def drawn(result):
    return fb.draw(result.strategy, result=result)._repr_mimebundle_()["image/svg+xml"]


def test_a_significant_harm_is_no_claim_and_passes_no_alpha():
    result = run(SURVIVAL, "hypothesis,p,estimate\nOS,0.002,1.5\nPFS,0.001,0.6")
    harm = result.to_dict()["hypotheses"][0]
    assert statuses(result) == ["not rejected", "not tested"]
    assert (harm["p"], harm["adjusted_p"], harm["wrong_side"]) == (0.002, 1, True)
    assert "wrong direction" in drawn(result)


def test_an_unchecked_direction_is_said_once():
    for design in (SURVIVAL, sequence(OS=None, PFS=None)):
        notes = fb.run(design, {"OS": 0.002, "PFS": 0.001}).notes
        assert [note[:43] for note in notes] == ["The direction of OS and PFS was not checked"]


@pytest.mark.parametrize(
    ("design", "text", "z"),
    [
        (sequence(A=FALL), "hypothesis,estimate,se\nA,-1.200,0.400", 3),
        (sequence(A=FALL | {"margin": 0.3}), LIMITS + "A,-0.100,-0.296,0.096", 4),
        (sequence(A=RISE), "hypothesis,z\nA,2.50", 2.5),
        (sequence(A=RATE), LIMITS + "A,12.00%,4.16%,19.84%", 3),
        (sequence(A=HAZARD), "hypothesis,estimate,se\nA,0.500,0.200", math.log(2) / 0.2),
        (sequence(A=RISE), 'h,Difference (90% CI)\nA,"1.000 (0.342, 1.658)"', 2.5),
        (VACCINE, "hypothesis,estimate,se\nV,65.0%,0.200", math.log(0.7 / 0.35) / 0.2),
    ],
)
def test_the_wald_test_by_hand(design, text, z):
    (outcome,) = run(design, text).hypotheses.values()
    assert outcome.rejected
    assert -NORMAL.inv_cdf(outcome.p / 2) == pytest.approx(z, abs=2e-3)


def test_degrees_of_freedom_give_a_t_test():
    """From tables, t(0.025, 10) = 2.228."""
    design = sequence(A=RISE)
    assert run(design, "hypothesis,estimate,se,df\nA,2.240,1.000,10").rejected
    assert not run(design, "hypothesis,estimate,se,df\nA,2.220,1.000,10").rejected


@pytest.mark.parametrize("name", ["NI", "Sup"])
def test_one_row_serves_non_inferiority_and_superiority(name):
    result = run(INFERIORITY, f"{LIMITS}{name},1.02,0.89,1.17")
    assert statuses(result) == ["rejected", "not rejected"]
    assert [each.upper for each in result.hypotheses.values()] == [1.17, 1.17]


def test_a_p_value_serves_only_its_own_margin():
    assert "no p-value for Sup" in refusal(run, INFERIORITY, "hypothesis,p\nNI,0.001")
    result = run(INFERIORITY, "hypothesis,p,estimate,lower,upper\nNI,0.0003,1.02,0.89,1.17")
    assert [each.p_from for each in result.hypotheses.values()] == ["p", "interval"]


@pytest.mark.parametrize("seed", range(10))
def test_a_decision_from_rounded_numbers_is_that_of_the_true_ones(seed):
    rng, design = random.Random(seed), sequence(1, A=HAZARD | {"margin": 1.3})
    for _ in range(20):
        se, z = rng.uniform(0.04, 0.3), rng.gauss(1.96, 0.15)
        cells = [f"{1.3 * math.exp((shift - z) * se):.2f}" for shift in (0, -1.959964, 1.959964)]
        try:
            assert bool(run(design, f"{LIMITS}A,{','.join(cells)}").rejected) == (z > 1.959964)
        except fb.InputError as error:
            assert "digits rounded away" in str(error)
            assert abs(z - 1.96) < 0.25


@pytest.mark.parametrize(
    ("design", "text", "cause"),
    [
        (INFERIORITY, LIMITS + "NI,1.15,1.02,1.30", "depends on the digits rounded away"),
        (INFERIORITY, LIMITS + "NI,1.00,0.95,1.25", "too lopsided"),
        (INFERIORITY, LIMITS + "NI,1.00,1.17,0.89", "not between its lower and upper"),
        (INFERIORITY, "hypothesis,p,estimate\nNI,0.001,1.4\nSup,0.5,", "lies in the null"),
        (INFERIORITY, "hypothesis,p,margin\nNI,0.001,1.5\nSup,0.5,", "the margin 1.5"),
        (sequence(A=RISE), "hypothesis,z\nA,1.96", "depends on the digits rounded away"),
        (sequence(A=RISE), "hypothesis,p,estimate\nA,0.01,0.0", "tell it from the margin"),
        (sequence(A=RISE), "hypothesis,z,estimate\nA,3,-1", "opposite directions"),
        (sequence(A=RISE), "hypothesis,estimate,se\nA,3%,1", "without %"),
        (sequence(A=RISE), "hypothesis,estimate,lower,upper,se\nA,3,1,5,0.5", "does not fit"),
        (sequence(A=HAZARD), "hypothesis,z\nA,3.1", "--positive-z"),
        (sequence(A=HAZARD), "hypothesis,estimate,se\nA,-0.33,0.1", "not its logarithm"),
        (sequence(A=HAZARD), "hypothesis,p,estimate,se\nA,0.009,0.33,0.126", "as a logarithm"),
        (VACCINE, LIMITS + "V,94.1,89.3,96.8", "Write % after a percentage"),
        (VACCINE, "h,HR,lower,upper\nV,0.6,0.4,0.9", "its estimate is given as 'HR'"),
        (sequence(A=None), "hypothesis,estimate,se,margin\nA,3,1,0.1", "no raw p-values"),
    ],
)
def test_what_cannot_be_decided(design, text, cause):
    assert cause in refusal(run, design, text)


@pytest.mark.parametrize(("meaning", "rejected"), [("benefit", ("A",)), ("harm", ())])
def test_the_sign_of_z_where_lower_is_better(meaning, rejected):
    assert run(sequence(A=HAZARD), "hypothesis,z\nA,3.1", positive_z=meaning).rejected == rejected


def test_the_interval_that_goes_with_a_boundary():
    """gsDesign: z = 2.962588 and a nominal 0.001525 at half the information."""
    design = sequence(2, TWO_LOOKS, A=HAZARD)
    result = run(design, "hypothesis,look,p,estimate,se\nA,IA1,0.011,0.7,0.14")
    found = result.hypotheses["A"].boundary_interval
    expected = [0.7 * math.exp(sign * 2.962588 * 0.14) for sign in (-1, 1)]
    assert [found.lower, found.upper] == pytest.approx(expected, rel=1e-6)
    assert found.confidence == pytest.approx(1 - 2 * 0.001525, abs=1e-6)
    assert "not simultaneous" in str(result)


def test_a_bound_on_a_p_value_is_shown_as_that():
    design = sequence(1, A=None)
    result = fb.run(design, {"A": "<.0001"})
    assert result.rows()[0][1] == "<0.0001"
    assert "p < 0.0001" in str(result)
    assert "p&lt;0.0001" in drawn(result)


def test_each_status():
    interim = {"A": TWO_LOOKS} | {name: {"information": {"IA1": 1}} for name in "BCD"}
    design = design_of(
        "0.025",
        looks=["IA1", "Final"],
        interim=interim,
        F=family("A E", "holm", share="1/2"),
        G=family("B C D", "fixed-sequence", share="1/2"),
    )
    result = fb.run(design, {"IA1": {"A": 0.2, "B": 0.001, "C": 0.3, "D": 0.001}})
    assert statuses(result) == ["pending", "pending", "rejected", "not rejected", "not tested"]
    assert result.rows()[1] == ("E", "–", "–", "pending")
    assert result.to_dict()["hypotheses"][1]["adjusted_p"] is None
    figure = drawn(result)
    assert all(sign in figure for sign in "✓✗⊘○")


def test_alpha_may_reach_a_hypothesis_that_has_no_sure_level():
    design = design_of(
        "0.025",
        mixture="modified",
        F=family("A B", "bonferroni", to={"G": 1}),
        G=family("C", requires=["A", "B"], to={"H": 1}),
        H=family("D"),
    )
    p = {"A": 0.5, "B": 0.001, "C": 0.001}
    assert statuses(fb.run(design, p | {"D": 0.02}))[2:] == ["not tested", "not rejected"]
    assert "D" in fb.run(design, p | {"D": 0.01}).rejected


@pytest.mark.parametrize(
    ("bound", "row", "look"),
    [
        ({"futility": {"IA1": 0.9}}, "0.4,0.95", "IA1"),
        ({"futility": {"IA1": 0.9}}, "0.1,0.85", None),
        ({"futility": {"IA1": 0.9}}, "0.3,", "IA1"),  # z = 0.52 is a ratio of 0.93 at 200 events.
        ({"futility_z": {"IA1": 0.5}}, "0.3,", None),
        ({"futility_z": {"IA1": 0.5}}, "0.32,", "IA1"),
    ],
)
def test_a_futility_bound_is_said_to_be_crossed(bound, row, look):
    design = sequence(1, TWO_LOOKS | bound, A=HAZARD)
    result = run(design, f"hypothesis,look,p,estimate\nA,IA1,{row}")
    assert (result.hypotheses["A"].futile_at, statuses(result)) == (look, ["pending"])
    assert ("futility bound is crossed" in " ".join(result.notes)) == bool(look)


@pytest.mark.parametrize("text", ["A,IA1,0.2,0.8", "A,IA1,0.2,1.2"])
def test_conditional_power_by_hand(text):
    """Half-way, the last z is normal about z/√2 + drift/2, with the variance 1/2."""
    design = sequence(2, TWO_LOOKS, A=HAZARD | {"assumed": 0.7})
    outcome = run(design, f"hypothesis,look,p,estimate\n{text}").hypotheses["A"]
    z = NORMAL.inv_cdf(0.9) * (1 if outcome.estimate < 1 else -1)
    mean = z / math.sqrt(2) - math.log(0.7) * 10 / 2
    assert outcome.conditional_power == pytest.approx(
        NORMAL.cdf((mean - 1.968596) * math.sqrt(2)), abs=1e-5
    )


def test_each_bound_is_on_its_own_side_and_scale():
    design = sequence(2, None, "bonferroni", A=HAZARD, B=RISE)
    result = run(design, "hypothesis,estimate,se\nA,0.800,0.200\nB,1.000,1.000", bounds="lower")
    z = NORMAL.inv_cdf(1 - 0.0125)
    bounds = [each.bound for each in result.hypotheses.values()]
    assert bounds == pytest.approx([0.8 * math.exp(0.2 * z), 1 - z])
    plot = forest(result, "svg").decode()
    assert "Hazard ratio (lower is better)" in plot and "Simultaneous 97.5% bound" in plot
    assert "Ask for upper" in refusal(run, SURVIVAL, "hypothesis,p\nOS,0.1", bounds="lower")


def test_our_own_json_is_read_back_with_its_direction(write):
    first = run(SURVIVAL, "hypothesis,p,estimate\nOS,0.002,1.5\nPFS,0.001,0.6")
    assert statuses(fb.run(SURVIVAL, write("r.json", first.to_dict()))) == statuses(first)
