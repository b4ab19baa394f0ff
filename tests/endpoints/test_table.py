"""The boundary table in the trial's own terms. The reference cases hold more of its values."""

import math
import subprocess
import sys

import pytest
from scipy.special import ndtr

import fbcompile as fb
from fbcompile.endpoints.power import crossing_chances
from tests.paths import EXAMPLES, ROOT

SURVIVAL = {"measure": "hazard-ratio", "assumed": 0.72}


def trial(endpoint, information=None, interim=None, **keys):
    if information:
        looks = {f"L{k}": amount for k, amount in enumerate(information, 1)}
        own = {"information": looks, "spending": "obrien-fleming"} | (interim or {})
        keys |= {"looks": list(looks), "interim": {"H": own}}
    endpoints = {"H": endpoint} if endpoint else None
    return fb.Design({"F": {"hypotheses": ["H"]}}, 0.025, endpoints=endpoints, **keys)


def column(design, name, **options):
    return [getattr(row, name) for row in fb.boundaries(design, **options).rows]


@pytest.mark.parametrize(
    ("endpoint", "effects", "powers", "size"),
    [
        (
            {"measure": "risk-difference", "control": 0.1, "assumed": -0.01, "margin": 0.05}
            | {"allocation": 3, "size": 1000},
            [-0.04032317, -0.006477455, 0.009196732],
            [0.07245598, 0.5281652, 0.8463247],
            1196.553,
        ),
        (
            {"measure": "mean-difference", "sd": 5, "assumed": -3, "method": "t"}
            | {"allocation": 2, "size": 90},
            [-6.516068, -3.362636, -2.268903],
            [0.04663459, 0.4125357, 0.749609],
            135.1859,
        ),
    ],
)
def test_lower_is_better_as_in_rpact(endpoint, effects, powers, size):
    rows = fb.boundaries(trial(endpoint | {"better": "lower"}, [0.4, 0.7, 1]), target=0.9).rows
    assert [row.effect for row in rows] == pytest.approx(effects, rel=1e-5)
    assert [row.power for row in rows] == pytest.approx(powers, rel=1e-5)
    assert rows[0].size_needed == pytest.approx(size, rel=1e-5)


def test_non_inferiority_with_dropout_as_in_gsdesign():
    endpoint = {"measure": "hazard-ratio", "assumed": 0.95, "margin": 1.25, "size": 642.0713}
    endpoint |= {"control_median": 10, "dropout": 0.1, "method": "lachin-foulkes"}
    design = trial(endpoint, allocation=2, enrolment=[{"months": 18, "subjects": 930.9454}])
    (row,) = fb.boundaries(design, target=0.9).rows
    assert (row.power, row.month, row.size_needed) == pytest.approx((0.9, 30, 642.0713), rel=1e-5)


def test_lachin_foulkes_over_looks_needs_the_events_that_gsdesign_gives():
    endpoint = SURVIVAL | {"assumed": 0.7, "control_median": 13, "method": "lachin-foulkes"}
    keys = {"allocation": 2, "enrolment": [{"months": 12, "subjects": 583.5879}]}
    design = trial(endpoint, [242, 332, 416], **keys)
    assert column(design, "size_needed", levels=0.0155, target=0.9)[0] == pytest.approx(
        415.58, abs=0.02
    )


def test_any_ratio_is_planned_from_its_standard_error():
    endpoint = {"measure": "ratio", "better": "higher", "margin": 0.67, "assumed": 1, "se": 0.1}
    (row,) = fb.boundaries(trial(endpoint | {"size": 200}), target=0.9).rows
    # By hand: 0.67·exp(0.196); Φ(4.00478 − 1.95996); 200·(3.24152/4.00478)².
    assert (row.effect, row.power, row.size_needed) == pytest.approx(
        (0.815070, 0.979564, 131.030), rel=1e-5
    )
    assert column(trial(endpoint), "power") == [pytest.approx(row.power)]


@pytest.mark.parametrize(
    "bounds", [{"futility_z": {"L1": 0, "L2": 0.8}}, {"futility": {"L1": 1, "L2": 0.9088032}}]
)
def test_futility_on_either_scale_raises_the_size_as_in_rpact(bounds):
    design = trial(SURVIVAL | {"size": 419.9262}, [1, 2, 3], bounds)
    rows = fb.boundaries(design, target=0.9).rows
    assert [row.futility_z for row in rows[:2]] == pytest.approx([0, 0.8], abs=1e-5)
    assert [row.futility_effect for row in rows[:2]] == pytest.approx([1, 0.9088032], rel=1e-5)
    assert (rows[-1].power, rows[0].size_needed) == pytest.approx((0.9, 419.9262), rel=1e-5)


def test_no_size_overcomes_a_futility_bound_beyond_the_assumed_effect():
    design = trial(
        SURVIVAL, [1, 2], {"futility": {"L1": 0.6}, "spending": "cumulative", "parameter": [0, 1]}
    )
    assert "no size is enough" in str(fb.boundaries(design, target=0.9))


def test_cove_goes_from_its_assumptions_to_its_size_and_table(cli, write):
    text = (EXAMPLES / "cove.yaml").read_text(encoding="utf-8")
    no_size = write("cove.yaml", text.replace("size: 151, ", ""))
    assert "151 events" in cli("boundaries", no_size, "--target", "90%").out
    refused = cli("boundaries", no_size)
    assert refused.code == 2 and "is in fractions" in refused.err
    table = cli("boundaries", EXAMPLES / "cove.yaml").out
    for words in ("74.1%", "56.5%", "49.5%", "30% or less", "Lachin and Foulkes"):
        assert words in table


def test_lixivaptan_needs_the_subjects_that_its_protocol_prints(cli):
    outcome = cli("boundaries", EXAMPLES / "lixivaptan.yaml", "--target", 0.9)
    assert (
        "1314 subjects." in outcome.out and "Slope and TKV have no 'assumed' or 'sd'" in outcome.out
    )
    row = cli("boundaries", EXAMPLES / "lixivaptan.yaml", "--json").json["boundaries"][0]
    assert (row["look"], row["month"], row["confidence"]) == (None, None, 0.99)
    assert "size_needed" not in row


def test_a_count_observed_at_a_single_look_sets_the_effect(write):
    table = write("events.csv", "hypothesis,look,information\nH,L1,400\n")
    design = trial(SURVIVAL, [380], {"spending": None})
    # By hand: exp(−1.95996·2/√400).
    assert column(design, "effect", pvalues=table) == pytest.approx([0.822015])


def test_a_hypothesis_whose_only_look_is_skipped_has_no_rows(cli, write):
    table = write("p.csv", "hypothesis,look,p\nOS,IA2,0.0001\nPFS,IA2,0.5\n")
    options = "--pvalues", table, "--skip", "IA1", "--target", 0.9, "--json"
    rows = cli("boundaries", EXAMPLES / "keynote-189.yaml", *options).json["boundaries"]
    found = {(row["hypothesis"], row["look"]) for row in rows}
    assert found == {("PFS", "IA2"), ("OS", "IA2"), ("OS", "Final")}


def test_check_states_each_null_hypothesis_and_warns_of_distant_dates(write):
    text = (EXAMPLES / "keynote-189.yaml").read_text(encoding="utf-8")
    checked = fb.check(EXAMPLES / "keynote-189.yaml")
    assert "the hazard ratio is 1 or more" in str(checked) and "far apart" not in str(checked)
    assert "IA1 fall far apart" in str(fb.check(write("d.yaml", text.replace("6.5}", "3}"))))


def test_a_subgroup_without_its_prevalence_is_warned_of():
    endpoints = {"F": SURVIVAL | {"control_median": 9, "size": 300}, "B": {"subgroup_of": "A"}}
    families = {"F": {"hypotheses": ["A", "B"], "procedure": "holm"}}
    design = fb.Design(
        families, 0.025, endpoints=endpoints, enrolment=[{"months": 9, "subjects": 600}]
    )
    assert "months of B count all who are enrolled" in str(fb.check(design))


def test_events_that_are_never_reached_are_refused():
    # By hand: with equal hazards of the event and of dropout, control gives half of its 200.
    endpoint = {"measure": "hazard-ratio", "assumed": 0.5, "control_median": 12, "dropout": 0.5}
    design = trial(endpoint | {"size": 170}, enrolment=[{"months": 12, "subjects": 400}])
    assert not fb.check(design).valid
    for verb in (fb.boundaries, fb.simulate):
        with pytest.raises(fb.InputError, match=r"never reaches its 170 events.* 166\.7"):
            verb(design)


def test_futility_that_cannot_be_meant_is_caught():
    with pytest.raises(fb.DesignError, match="has no endpoint"):
        trial(None, [100, 200], {"futility": {"L1": 1}})
    with pytest.raises(fb.DesignError, match="above 0"):
        trial(SURVIVAL, [100, 200], {"futility": {"L1": 0}})
    assert "no trial would go on" in str(fb.check(trial(None, [1, 2], {"futility_z": {"L1": 4}})))


def test_a_full_table_imports_no_scipy():
    script = (
        "import sys, fbcompile as f;"
        "f.boundaries(f.read_design('examples/keynote-189.yaml'), target=0.9);"
        "assert 'scipy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_chances_under_a_drift_are_as_in_gsdesign():
    found = crossing_chances((100, 180, 400), (3.2, 2.6, 2), 0.15, (-0.5, 0.6, None))
    assert found == pytest.approx((0.04456546276, 0.23756592739, 0.52810709694), abs=1e-8)


def test_conditional_power_for_one_look_to_come_is_a_normal_tail():
    (found,) = crossing_chances([400], [2], 0.15, given=(100, 1.2))
    assert found == pytest.approx(ndtr((12 + 0.15 * 300 - 40) / math.sqrt(300)))


@pytest.mark.parametrize(
    ("method", "events", "subjects"),
    [("lachin-foulkes", 274.2333, 1084.555), ("schoenfeld", 291.6349, 1153.376)],
)
def test_the_subjects_for_a_month_are_as_in_gsdesign_and_rpact(method, events, subjects):
    """gsSurv and getSampleSizeSurvival, with 18 months of follow-up after 12 of enrolment."""
    endpoint = {"measure": "vaccine-efficacy", "margin": 0.1, "assumed": 0.4, "method": method}
    endpoint |= {"control_incidence": 0.2, "dropout": 0.05, "allocation": 2}
    enrolment = [{"months": 4, "subjects": 4}, {"months": 8, "subjects": 24}]  # Only a shape.
    design = trial(endpoint, [0.35, 0.7, 1], enrolment=enrolment)
    row = fb.boundaries(design, target=0.9, by_month=30).rows[-1]
    assert (row.size_needed, row.subjects_needed) == pytest.approx((events, subjects), rel=2e-4)


@pytest.mark.parametrize(
    ("example", "options", "words"),
    [
        ("cove", ["--by-month", 6], "no target"),
        ("cove", ["--target", 0.9, "--by-month", 2], "before enrolment ends"),
        ("lixivaptan", ["--target", 0.9, "--by-month", 6], "no events can be timed"),
    ],
)
def test_a_month_that_cannot_be_used_is_refused(cli, example, options, words):
    outcome = cli("boundaries", EXAMPLES / f"{example}.yaml", *options)
    assert outcome.code == 2 and words in outcome.err


def test_a_look_can_be_skipped_before_there_is_any_result(cli):
    rows = cli("boundaries", EXAMPLES / "cove.yaml", "--skip", "IA1", "--json").json["boundaries"]
    assert [row["look"] for row in rows] == ["IA2", "Final"]
    # By hand: O'Brien and Fleming's function at 0.7, 2 − 2Φ(2.241403/√0.7).
    assert rows[0]["nominal_p"] == pytest.approx(0.00738449)


def test_a_size_that_is_not_the_information_is_warned_of():
    def warnings(size, information):
        return [each.message for each in fb.check(trial(SURVIVAL | size, information)).warnings]

    (message,) = warnings({"size": 500}, [100, 300])
    assert "for 500 events, but its information ends at 300" in message
    assert not warnings({"size": 500}, [0.5, 1]) and not warnings({}, [100, 300])


def test_a_shared_control_of_two_sizes_is_warned_of():
    def warnings(**second):
        first = {"measure": "mean-difference", "better": "higher", "size": 300}
        endpoints = {"A": first, "B": first | {"shares_control_with": "A"} | second}
        families = {"F": {"hypotheses": ["A", "B"], "procedure": "holm"}}
        return fb.check(fb.Design(families, 0.025, endpoints=endpoints)).warnings

    assert "225 and 150 subjects" in warnings(size=450)[0].message
    assert not warnings(size=450, allocation=2)


def test_plots_name_their_methods(cli, tmp_path):
    plot = tmp_path / "plot.svg"
    cli("boundaries", EXAMPLES / "cove.yaml", "--plot", plot)
    assert "Fleming spending" in plot.read_text(encoding="utf-8")
    cli("simulate", EXAMPLES / "cove.yaml", "--replicates", 100, "--plot", plot)
    assert "Lachin" in plot.read_text(encoding="utf-8")


def test_a_size_at_an_alpha_that_may_be_two_sided_is_warned_of():
    design = trial(SURVIVAL).with_alpha(0.05)
    assert "add sides: 2" in str(fb.boundaries(design, target=0.9))
    assert "add sides: 2" in fb.check(design).warnings[0].message
