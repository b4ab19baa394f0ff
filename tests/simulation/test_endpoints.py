"""Simulating and tuning from the assumptions in the file."""

import math

import pytest
from scipy.stats import multivariate_normal, norm

import fbcompile as fb
from tests.paths import EXAMPLES

SURVIVAL = {"measure": "hazard-ratio"}
MEANS = {"measure": "mean-difference", "better": "higher", "sd": 1, "size": 200}
ONE_STATISTIC = {
    "A": SURVIVAL | {"margin": 1.3, "assumed": 1, "size": 400},
    "B": {"same_as": "A", "margin": 1},
}


def design(endpoints, procedure="fixed-sequence", names="AB", alpha=0.025, **keys):
    families = {"F": {"hypotheses": list(names), "procedure": procedure}}
    return fb.Design(families, alpha, endpoints=endpoints, **keys)


def simulated(strategy, *effects, **options):
    return fb.simulate(strategy, *effects, seed=1, replicates=40_000, threads=1, **options)


def near(estimate, expected):
    return abs(estimate - expected) <= 4 * estimate.se + 1e-9


def test_a_changed_effect_holds_for_all_on_that_statistic():
    result = simulated(design(ONE_STATISTIC))
    assert result.true_nulls == ("B",) and near(result.fwer, 0.025)
    changed = simulated(design(ONE_STATISTIC), assume={"B": 0.8})
    assert changed.effects == pytest.approx(
        {"A": 10 * math.log(1.3 / 0.8), "B": -10 * math.log(0.8)}
    )
    assert "Schoenfeld" in str(changed)


def test_given_means_take_the_place_of_the_file():
    result = simulated(design(ONE_STATISTIC), {"B": 2})
    assert result.effects == {"A": 0, "B": 2} and "are not used" in str(result)


def test_scenarios_assume_effects(cli, write):
    scenarios = "scenarios: {Plan: {}, Weak: {assume: {eGFR: 0.7}}, None: {effects: {}}}"
    options = "--scenarios", write("s.yaml", scenarios), "--replicates", 10, "--json"
    runs = cli("simulate", EXAMPLES / "lixivaptan.yaml", *options).json["results"]
    mean = 1.4 / 6.2 * math.sqrt(1314 * 2) / 3
    assert [run["effects"]["eGFR"] for run in runs] == pytest.approx([mean, mean / 2, 0])


def test_two_sided_power_counts_benefit_alone():
    strategy = design({"A": MEANS | {"assumed": 0.05}}, alpha=0.05, sides=2)
    assert near(simulated(strategy).power["A"], norm.sf(1.959964 - 0.05 * math.sqrt(50)))
    assert near(simulated(strategy, power={"A": 0.1}).power["A"], 0.1)
    harmful = simulated(strategy, assume={"A": -0.5})
    assert harmful.power["A"] == 0 and "A" in harmful.true_nulls


def test_relations_combine_and_leave_the_other_pairs_to_the_user():
    endpoints = {
        "A": MEANS,
        "B": MEANS | {"shares_control_with": "A", "allocation": 2},
        "C": MEANS | {"shares_control_with": "A"},
        "D": MEANS | {"subgroup_of": "A", "size": 50},
        "E": {"same_as": "D", "better": "lower"},
    }
    strategy = design(endpoints, names="ABCDEG")
    found = fb.simulate(strategy, replicates=1).correlation
    assert [found["B"][name] for name in "ACD"] == pytest.approx([3**-0.5, 3**-0.5, 3**-0.5 / 2])
    assert [found["A"][name] for name in "CDEG"] == pytest.approx([0.5, 0.5, -0.5, 0])
    with pytest.raises(fb.InputError, match="cannot hold together"):
        fb.simulate(strategy, correlation=0.5)
    found = fb.simulate(design(ONE_STATISTIC, names="ABG"), correlation=0.3, replicates=1)
    assert found.correlation["A"] == {"A": 1, "B": 1, "G": 0.3}


@pytest.mark.parametrize(
    ("related", "early", "correlation"), [("same_as", 200, 1), ("subgroup_of", 100, 0.5**0.5)]
)
def test_one_that_ends_early_is_tied_to_the_other_at_that_look(related, early, correlation):
    interim = {
        "A": {
            "information": {"IA": 200, "Final": 400},
            "spending": "split",
            "parameter": [0.5, 0.5],
        },
        "B": {"information": {"IA": early}},
    }
    endpoints = {"F": SURVIVAL | {"assumed": 0.7}, "B": {related: "A"}}
    strategy = design(endpoints, "bonferroni", looks=["IA", "Final"], interim=interim)
    both = simulated(strategy, success="A and B").success_by_look["A and B"]["IA"]
    a, b = (-math.log(0.7) * math.sqrt(events) / 2 for events in (200, early))
    law = multivariate_normal(cov=[[1, correlation], [correlation, 1]], allow_singular=True)
    assert near(both, law.cdf([a - norm.isf(0.00625), b - norm.isf(0.0125)]))


@pytest.mark.parametrize("sides", [1, 2])
def test_following_futility_costs_the_power_that_rpact_gives(sides):
    plan = {"information": {"L1": 130, "L2": 260, "L3": 390}, "spending": "obrien-fleming"}
    plan |= {"futility": {"L1": 1}, "futility_z": {"L2": 0.8}}
    keys = {"looks": ["L1", "L2", "L3"], "interim": {"A": plan}, "sides": sides}
    strategy = design({"A": SURVIVAL | {"assumed": 0.72}}, alpha=0.025 * sides, **keys)
    assert near(simulated(strategy, futility=True).power["A"], 0.878222983)
    assert simulated(strategy).power["A"] > 0.89


def test_the_size_that_tuning_finds_gives_its_target():
    """For rates, the mean of z does not simply grow as the root of the size."""
    rates = {"measure": "risk-difference", "better": "higher", "control": 0.05, "assumed": 0.2}
    strategy = design({"A": rates | {"size": 1000, "allocation": 3}})
    tuned = fb.tune(strategy, target=0.9, seed=1, replicates=40_000)
    exact = fb.boundaries(strategy, target=0.9).rows[0].size_needed
    assert tuned.sizes["A"] == pytest.approx(exact, rel=0.02)
    assert f"A: {tuned.sizes['A']} subjects. Its Monte Carlo standard error is" in str(tuned)


def test_a_rule_can_count():
    strategy = design(None, "bonferroni", ["A", "B", "H1,2"])
    written_out = "A and B or A and H1,2 or B and H1,2"
    counted = ["at least 2 of (A,B, H1,2)", "At least 1 of (A and B, 'H1,2' and (A or B))"]
    result = simulated(strategy, {"A": 2, "B": 2, "H1,2": 2}, success=[written_out, *counted])
    assert len(set(result.success.values())) == 1 and 0.1 < result.success[written_out] < 0.9


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"assume": {"A": 70}}, "write 0.7"),
        ({"assume": {"A": 0.8, "B": 0.9}}, "one statistic"),
        ({"assume": {"C": 0.8}}, "no such hypothesis"),
        ({"assume": {"A": 0.8}, "power": {"A": 0.9}}, "Keep one"),
        ({"futility": True}, "no futility bound"),
        ({"success": "at least 3 of (A, B)"}, "3 of 2"),
        ({"success": "at least 2 of (A, A)"}, "twice"),
        ({"success": "at least two of (A, B)"}, "needs a number"),
    ],
)
def test_a_bad_call_is_refused(options, words):
    with pytest.raises(fb.InputError, match=words):
        fb.simulate(design(ONE_STATISTIC), **options)


def test_files_with_other_assumptions_are_not_run_on_the_same_trials(cli, write):
    first = EXAMPLES / "cove.yaml"
    other = write("other.yaml", first.read_text(encoding="utf-8").replace("60%", "70%"))
    outcome = cli("simulate", first, other)
    assert outcome.code == 2 and "differ in their endpoints" in outcome.err


def test_tuning_grows_the_enrolment_with_the_events():
    """The 100 subjects could never give the events, so their split would be the allocation's."""
    endpoint = {"measure": "hazard-ratio", "assumed": 0.5, "method": "lachin-foulkes"}
    endpoint |= {"allocation": 3, "control_median": 60, "size": 20}
    enrolment = [{"months": 6, "subjects": 100}]
    families = {"F": {"hypotheses": ["A"]}}
    design = fb.Design(families, 0.025, endpoints={"A": endpoint}, enrolment=enrolment)
    month = fb.boundaries(design).rows[0].month
    exact = fb.boundaries(design, target=0.99, by_month=month).rows[0].size_needed
    assert fb.tune(design, target=0.99, seed=1).sizes["A"] == pytest.approx(exact, rel=0.025)
