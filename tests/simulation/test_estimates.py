"""Simulated figures against values from theory."""

import pickle
import random
import tracemalloc
from fractions import Fraction
from math import prod, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

import fbcompile as fb
from fbcompile.simulation import engine
from fbcompile.simulation.draws.normal import pvalues
from fbcompile.simulation.results.runs import estimates
from tests.generate import BONFERRONI_BASED, PROCEDURES, design_of, family, random_design

ONE = design_of(F=family("H"))
# Each hypothesis is tested alone at 0.0125.
APART = design_of(
    F1=family("A B", "bonferroni", share="1/2"), F2=family("C D", "bonferroni", share="1/2")
)
THREE_BY_THREE = fb.read_design(fb.example_path("three-by-three-1"))


def assert_near(estimate, exact):
    assert abs(estimate - exact) <= 4 * estimate.se < 0.01


def everything(result):
    return {key: (estimate, estimate.se) for key, estimate in estimates(result)}


def test_every_figure_and_its_standard_error():
    means, trials = {"A": 2.5, "B": 0, "C": 3, "D": 1.5}, 400_000
    rules = {"win": "A and (C or D)"}
    result = fb.simulate(APART, means, success=rules, replicates=trials, seed=1)
    a, b, c, d = (norm.sf(norm.isf(0.0125) - mean) for mean in means.values())

    def some(*chances):
        return 1 - prod(1 - chance for chance in chances)

    expected = {
        ("fwer", ""): b,
        ("disjunctive_power", ""): some(a, c, d),
        ("conjunctive_power", ""): a * c * d,
        ("any_rejected", ""): some(a, b, c, d),
        ("all_rejected", ""): a * b * c * d,
        ("success", "win"): a * some(c, d),
        **{("power", name): chance for name, chance in zip(means, (a, b, c, d), strict=True)},
        ("any_in_family", "F1"): some(a, b),
        ("any_in_family", "F2"): some(c, d),
        ("all_in_family", "F1"): a * b,
        ("all_in_family", "F2"): c * d,
    }
    found = dict(estimates(result))
    average = found.pop(("average_power", ""))
    assert found.keys() == expected.keys()
    for key, estimate in found.items():
        assert_near(estimate, expected[key])
        assert estimate.se == pytest.approx(sqrt(estimate * (1 - estimate) / trials))
    assert_near(average, (a + c + d) / 3)
    variance = sum(chance * (1 - chance) for chance in (a, c, d)) / 9
    assert average.se == pytest.approx(sqrt(variance / trials), rel=0.01)


def test_the_standard_error_is_the_spread_over_seeds():
    # Three blocks a run, so blocks that shared their draws would show.
    options = {"correlation": 0.6, "replicates": 40_000, "threads": 1}
    runs = [fb.simulate(APART, {"A": 2, "C": 2}, seed=seed, **options) for seed in range(150)]
    spread = np.std([run.average_power for run in runs], ddof=1)
    assert spread == pytest.approx(runs[0].average_power.se, rel=0.2)


@settings(max_examples=120)
@given(st.integers(0, 2**32), st.sampled_from([1, 2]), st.sampled_from([-0.06, 0, 0.5, 0.9]))
def test_random_designs_keep_the_error_rate_within_alpha(seed, sides, correlation):
    rng, trials = random.Random(seed), 40_000
    design = random_design(rng, procedures=BONFERRONI_BASED if correlation < 0 else PROCEDURES)
    # Huge effects open every gate, which is where an error rate is highest.
    effects = {name: rng.choice((0, 0, 2.5, 9, 9)) for name in design.hypotheses}
    options = {"sides": sides, "correlation": correlation, "replicates": trials, "seed": seed}
    result, alpha = fb.simulate(design, effects, **options), float(design.alpha)
    assert result.fwer <= alpha + 4 * sqrt(alpha * (1 - alpha) / trials)
    assert result.fwer >= max((result.power[name] for name in result.true_nulls), default=0)


def test_all_of_alpha_reaches_the_last_family():
    effects = dict.fromkeys(THREE_BY_THREE.hypotheses[:-1], 20)
    assert_near(fb.simulate(THREE_BY_THREE, effects, seed=2).fwer, 0.05)


@pytest.mark.parametrize("mean", [0, 0.3, 2.8, -2.8])
def test_two_sided_tests_reject_in_both_tails(mean):
    result = fb.simulate(ONE, {"H": mean}, sides=2, seed=3)
    assert_near(result.power["H"], norm.sf(1.959964 - mean) + norm.cdf(-1.959964 - mean))
    assert result.true_nulls == (() if mean else ("H",))


def test_sides_come_from_the_design_unless_given():
    design = fb.Design.from_dict(ONE.to_dict() | {"sides": 2})
    assert (fb.simulate(design).sides, fb.simulate(ONE).sides) == (2, 1)
    changed = fb.simulate(design, sides=1)
    assert changed.sides == 1
    assert "The design says sides: 2" in changed.notes[0]


def test_a_negative_mean_is_a_true_one_sided_null():
    result = fb.simulate(ONE, {"H": -0.5}, seed=4)
    assert_near(result.fwer, norm.sf(1.644854 + 0.5))
    assert result.average_power is result.disjunctive_power is result.conjunctive_power is None
    assert "negative mean is a true null" in str(result)


@pytest.mark.parametrize(
    ("power", "sides", "mean"),
    # z(0.95) + z(0.8) and z(0.975) + z(0.9), from tables. At 10% the far tail counts too.
    [("80%", 1, 2.4865), (0.9, 2, 3.2415), (0.1, 2, 0.6524), (0.05, 1, 0), (0.05, 2, 0)],
)
def test_marginal_power_as_input(power, sides, mean):
    result = fb.simulate(ONE, power={"H": power}, sides=sides, seed=5)
    assert result.effects["H"] == pytest.approx(mean, abs=1e-4)
    assert_near(result.power["H"], 0.8 if power == "80%" else power)
    assert bool(result.true_nulls) == (mean == 0)


def test_marginal_power_is_at_the_full_alpha():
    assert fb.simulate(APART, power={"A": 0.8}).effects["A"] == pytest.approx(2.4865, abs=1e-4)


@pytest.mark.parametrize(("limit", "error"), [(7, 1e-8), (36, 1e-5)])
def test_p_values_are_accurate(limit, error):
    z = np.random.default_rng(1).uniform(-limit, limit, (2, 50_000))
    assert abs(pvalues(z, 1) / norm.sf(z) - 1).max() < error
    assert abs(pvalues(abs(z), 2) / norm.sf(abs(z)) / 2 - 1).max() < error


@pytest.mark.parametrize("as_graph", [False, True])
def test_a_seed_gives_the_same_figures_on_any_number_of_threads(as_graph):
    strategy = fb.lower(THREE_BY_THREE) if as_graph else THREE_BY_THREE
    effects = dict.fromkeys(THREE_BY_THREE.hypotheses[1:], 3)

    def figures(strategy, **options):
        result = fb.simulate(strategy, effects, correlation=0.4, replicates=90_001, **options)
        return everything(result)

    expected = figures(THREE_BY_THREE, seed=7, threads=1)
    for threads in (2, 3, 64, None):
        assert figures(strategy, seed=7, threads=threads) == expected
    assert figures(strategy, seed=8) != expected


def test_a_run_with_no_seed_can_be_repeated():
    first = fb.simulate(APART)
    assert f"seed {first.seed}," in str(first)
    assert everything(fb.simulate(APART, seed=first.seed)) == everything(first)
    assert len({fb.simulate(ONE, replicates=1).seed for _ in range(5)}) > 1


def test_the_order_in_a_file_does_not_change_the_draws():
    ahead, behind = (design_of(F=family(names, "holm")) for names in ("A B C", "C B A"))
    first, second = (fb.simulate(design, {"A": 2}, seed=1) for design in (ahead, behind))
    assert everything(first) == everything(second)
    assert list(second.power) == ["C", "B", "A"]


@pytest.mark.parametrize("trials", [1, 7, 9, 16_384, 16_385])
def test_every_trial_is_counted_once(trials):
    result = fb.simulate(APART, {"A": 50, "B": -50}, success="not B", replicates=trials, seed=1)
    assert result.power["A"] == result.success["not B"] == result.average_power == 1
    assert result.power["B"] == 0


def test_more_hypotheses_than_a_byte_can_count():
    names = [f"H{k}" for k in range(300)]
    design = design_of(F=family(" ".join(names), "holm"))
    result = fb.simulate(design, dict.fromkeys(names[1:], 20), replicates=20_000, seed=1)
    assert result.average_power == result.conjunctive_power == 1
    assert_near(result.fwer, 0.05)


def test_a_custom_procedure_is_simulated():
    def bonferroni(p, level):
        return [name for name in p if p[name] <= level / len(p)]

    mine = fb.CustomProcedure("Mine", bonferroni, lambda a, members: Fraction(len(a), len(members)))
    custom, built_in = (
        design_of(F1=family("A B", procedure, to={"F2": 1}), F2=family("C"))
        for procedure in (mine, "bonferroni")
    )
    first, second = (
        fb.simulate(design, {"A": 2, "C": 2}, replicates=600, seed=1)
        for design in (custom, built_in)
    )
    assert everything(first) == everything(second)


def test_an_inexact_graph_says_so():
    gated = design_of(F1=family("A B", "bonferroni", gate="serial", to={"F2": 1}), F2=family("C"))
    result = fb.simulate(fb.lower(gated, nearest=True), replicates=10)
    assert not result.exact
    assert "inexact" in str(result) and "inexact" in repr(result)


def test_memory_does_not_grow_with_the_number_of_trials(monkeypatch):
    def peak(trials):
        tracemalloc.start()
        try:
            fb.simulate(APART, {"A": 2}, replicates=trials, seed=1, threads=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    # This allocation is no part of the work, and would hide its peak.
    monkeypatch.setattr(engine, "_LARGE_ARRAY", 0)
    few = peak(50_000)
    assert peak(5_000_000) < few + 100_000 < 5_000_000


def test_a_result_can_be_saved():
    result = fb.simulate(APART, {"A": 2}, replicates=100)
    assert everything(pickle.loads(pickle.dumps(result))) == everything(result)


@pytest.mark.parametrize("written", ["20,000", "2e4", "0.2E+5", "20_000", 2e4, np.int64(20_000)])
def test_ways_to_write_the_number_of_trials(written):
    assert fb.simulate(ONE, replicates=written).replicates == 20_000


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"effects": {"h": 1}}, "Did you mean 'H'"),
        ({"effects": [2.2]}, "by its hypothesis's name"),
        ({"effects": {"H": float("nan")}}, "The effect of H"),
        ({"effects": {"H": 1e9}}, "mean of the z statistic"),
        ({"effects": {"H": "80%"}}, "give it as power"),
        ({"effects": {"H": 1}, "power": {"H": 0.9}}, "both an effect and a power"),
        ({"power": {"H": 80}}, "must be below 1"),
        ({"power": {"H": "1 - 1e-30"}}, "must be below 1"),
        ({"power": {"H": 0}}, "For a true null, leave it out"),
        ({"power": {"H": 0.01}, "sides": 2}, "For a true null, leave it out"),
        ({"success": [1]}, "must be text"),
        ({"sides": 3}, "from 1 to 2"),
        ({"threads": 0}, "threads cannot be '0'"),
        ({"seed": -1}, "seed cannot be '-1'"),
        ({"seed": "2026-12-21"}, "seed cannot be"),
        *(({"replicates": n}, "whole number") for n in (0, 1.5, True, "10.000", "10,00", "1e13")),
    ],
)
def test_refusals(options, said):
    with pytest.raises(fb.InputError, match=said):
        fb.simulate(ONE, **options)


def test_what_cannot_be_simulated():
    with pytest.raises(fb.InputError, match="read_design"):
        fb.simulate("design.yaml")
    with pytest.raises(fb.InputError, match="alpha is too small"):
        fb.simulate(ONE.with_alpha("1e-400"), power={"H": 0.9})
