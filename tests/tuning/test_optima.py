"""Tuning against optima that are known in closed form, and against a grid."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import norm

import fbcompile as fb
from tests.generate import design_of, family, graph_of

ALPHA = 0.025


def bonferroni(names, *weights, **keys):
    free = dict.fromkeys(name for name in "abcw" if name in "".join(weights))
    return design_of(ALPHA, parameters=free, F=family(names, "bonferroni", weights=weights), **keys)


PAIR = bonferroni("A B", "w", "1 - w")


def power(mean, weight):
    return norm.sf(norm.isf(ALPHA * weight) - mean)


def best_weights(means):
    """Spjøtvoll (1972): for average power, each critical z is mean/2 + c/mean."""
    means = np.array(means)
    c = brentq(lambda c: norm.sf(means / 2 + c / means).sum() - ALPHA, 0, 20)
    return norm.sf(means / 2 + c / means) / ALPHA


def highest(objective):
    found = minimize_scalar(lambda w: -objective(w), bounds=(1e-9, 1 - 1e-9))
    return found.x, -found.fun


def assert_near(estimate, exact):
    assert abs(estimate - exact) <= 4 * estimate.se


@pytest.mark.parametrize(
    "strategy",
    [
        bonferroni("H1 H2 H3", "a", "b", "1 - a - b"),
        bonferroni("H1 H2 H3", "a", "b", "c"),
        graph_of("a b 1-a-b", *["0 0 0"] * 3, alpha=ALPHA),
        graph_of("a (1-a)*b (1-a)*(1-b)", *["0 0 0"] * 3, alpha=ALPHA),
    ],
    ids=["a simplex", "an equation", "a graph", "products"],
)
def test_bonferroni_weights_for_average_power(strategy):
    means = [4.2, 2.6, 1.2]
    tuning = fb.tune(strategy, dict(zip(["H1", "H2", "H3"], means, strict=True)), seed=1)
    most = power(np.array(means), best_weights(means)).mean()
    for choice, loss in ((tuning, 0.0005), (tuning.rounded, 0.0015)):
        weights = np.array(fb.lower(choice.strategy).components[0].weights, float)
        exact = power(np.array(means), weights).mean()
        assert most - loss < exact <= most
        assert_near(choice.objective, exact)
    assert all(value * 100 % 1 == 0 for value in tuning.rounded.values.values())


def test_a_rule_its_gain_and_how_flat_it_is():
    def both(w):
        return power(4, w) * power(2.5, 1 - w)

    tuning = fb.tune(PAIR, {"A": 4, "B": 2.5}, success=["A and B", "A"], start={"w": 0.7}, seed=1)
    where, most = highest(both)
    found = tuning.parameters["w"]
    assert found == pytest.approx(where, abs=0.04)
    assert_near(tuning.gain, both(found) - both(0.7))
    assert_near(tuning.rounding_cost, both(found) - both(tuning.rounded.parameters["w"]))
    assert tuning.gain.se < tuning.objective.se
    edges = [brentq(lambda w: both(w) - most + 0.005, where, end) for end in (1e-9, 1 - 1e-9)]
    curve = tuning.curves["w"]
    assert curve.flat == pytest.approx(edges, abs=0.03)
    assert curve.objective == pytest.approx(list(map(both, curve.values)), abs=0.006)


def test_weighted_rules_in_weighted_scenarios():
    def worth(w, a, b):
        return 3 * power(a, w) * power(b, 1 - w) + (power(a, w) + power(b, 1 - w)) / 2

    def expected(w):
        return (3 * worth(w, 4, 2) + worth(w, 2.5, 3.5)) / 4

    scenarios = {
        "Likely": {"effects": {"A": 4, "B": 2}, "weight": 3},
        "Less so": {"effects": {"A": 2.5, "B": 3.5}},
        "Ignored": {"effects": {"A": 1}, "weight": 0},
        "Null": {},
    }
    objective = {"A and B": 3, "average power": 1}
    tuning = fb.tune(PAIR, scenarios=scenarios, objective=objective, seed=1)
    assert expected(tuning.parameters["w"]) > highest(expected)[1] - 0.002
    assert_near(tuning.objective, expected(tuning.parameters["w"]))
    assert tuning.weights == {"Likely": 0.75, "Less so": 0.25}
    assert "leaves out 'Null'" in tuning.notes[0]
    assert_near(tuning.results["Null"].fwer, ALPHA)


def test_a_least_power_binds():
    tuning = fb.tune(PAIR, {"A": 3, "B": 3}, success="B", least_power={"A": "70%"}, seed=1)
    needed = norm.sf(3 - norm.ppf(0.7)) / ALPHA
    assert tuning.reached and tuning.parameters["w"] == pytest.approx(needed, abs=0.01)
    assert tuning.rounded.values["w"] >= tuning.values["w"] - Fraction(1, 1000)
    curve = tuning.curves["w"]
    assert not curve.enough_power[0] and curve.enough_power[-1]


def test_a_least_power_that_the_fresh_trials_miss_is_pointed_out():
    missed = []
    for seed in range(6):
        options = {"least_power": {"A": 0.8}, "success": "B", "replicates": 5000, "seed": seed}
        tuning = fb.tune(PAIR, {"A": 3, "B": 1.5}, **options)
        missed.append(any(each.results[""].power["A"] < 0.8 for each in (tuning, tuning.rounded)))
        assert ("short of 0.8" in str(tuning)) == missed[-1]
    assert set(missed) == {True, False}


def test_a_least_power_that_no_weight_gives():
    tuning = fb.tune(PAIR, {"A": 2, "B": 3}, least_power={"A": 0.8}, replicates=20_000, seed=1)
    assert not tuning.reached and tuning.parameters["w"] > 0.99


@pytest.mark.parametrize(("mean", "sides"), [(2, 1), (5, 1), (0.2, 1), (-2, 2)])
def test_the_sample_size_of_one_test(mean, sides):
    design = design_of(ALPHA * sides, F=family("A"), sides=sides)
    tuning = fb.tune(design, {"A": mean}, target=0.9, seed=1)
    shift = norm.isf(ALPHA) + norm.ppf(0.9)
    assert_near(tuning.size_factor, (shift / mean) ** 2)
    slope = norm.pdf(norm.ppf(0.9)) * shift / 2 / tuning.size_factor
    assert tuning.size_factor.se == pytest.approx(np.sqrt(0.09 / 100_000) / slope, rel=0.15)
    assert 0.9 <= tuning.objective < 0.9005 and tuning.parameters == {}


def test_the_weight_and_the_sample_size_together():
    def size(w):
        return brentq(lambda n: power(4 * n**0.5, w) * power(2 * n**0.5, 1 - w) - 0.8, 0.1, 20)

    tuning = fb.tune(PAIR, {"A": 4, "B": 2}, success="A and B", target=0.8, seed=1)
    assert size(tuning.parameters["w"]) < -highest(lambda w: -size(w))[1] * 1.003
    for choice in (tuning, tuning.start, tuning.rounded):
        assert_near(choice.size_factor, size(choice.parameters["w"]))


def test_a_least_power_can_decide_the_sample_size():
    design = PAIR.with_parameters({"w": 0.5})
    options = {"success": "A", "least_power": {"B": 0.8}, "target": 0.8, "seed": 1}
    tuning = fb.tune(design, {"A": 4, "B": 2}, **options)
    assert_near(tuning.size_factor, ((norm.isf(ALPHA / 2) + norm.ppf(0.8)) / 2) ** 2)


def test_the_least_size_balances_the_target_and_a_least_power():
    def size(w):
        shifts = norm.isf(ALPHA * np.array([w, 1 - w])) + norm.ppf([0.9, 0.7])
        return max((shifts / [3, 2.5]) ** 2)

    options = {"success": "A", "least_power": {"B": 0.7}, "target": 0.9, "start": {"w": 0.9}}
    tuning = fb.tune(PAIR, {"A": 3, "B": 2.5}, seed=1, **options)
    assert size(tuning.parameters["w"]) < -highest(lambda w: -size(w))[1] * 1.005


def test_no_point_of_a_grid_is_better_for_a_design_with_recycling_and_looks():
    schedule = {"information": {"IA": 1, "Final": 2}, "spending": "pocock"}
    design = design_of(
        ALPHA,
        parameters={"s": None, "gamma": None},
        F1=family("A B", "holm", gamma="gamma", share="s", to={"F2": 1}),
        F2=family("C D", "fixed-sequence", share="1 - s", recycle={"F1": 1}),
        looks=["IA", "Final"],
        interim={"F1": schedule},
        sides=1,
    )
    options = {"effects": {"A": 3.6, "B": 1.5, "C": 2.6, "D": 3}, "replicates": 30_000, "seed": 1}
    tuning = fb.tune(design, **options)
    grid = [
        fb.simulate(design.with_parameters({"s": s / 5, "gamma": gamma / 3}), **options)
        for s, gamma in product(range(6), range(4))
    ]
    powers = [each.average_power for each in grid]
    assert tuning.objective > max(powers) - 0.002 > min(powers) + 0.05
    # The fresh trials are those of `simulate`.
    assert tuning.objective == pytest.approx(fb.simulate(tuning.strategy, **options).average_power)


def test_the_gain_does_not_flatter_when_there_is_none_to_be_had():
    gains = [
        fb.tune(PAIR, {"A": 2.5, "B": 2.5}, replicates=200, seed=seed).gain for seed in range(20)
    ]
    assert np.mean(gains) < 0.001 and min(gains) < 0


def test_a_seed_repeats_on_any_number_of_threads_and_kept_trials_change_nothing(monkeypatch):
    def tuned(**options):
        return fb.tune(PAIR, {"A": 3, "B": 2}, replicates=40_000, **options).to_dict()

    first = tuned(threads=1)
    monkeypatch.setattr("fbcompile.tuning.trials._KEPT", 0)
    assert tuned(threads=3, seed=first["seed"]) == first


@pytest.mark.parametrize("run", [fb.tune, fb.simulate])
def test_progress_is_told_and_can_stop_the_run(run):
    design, told = PAIR.with_parameters({"w": 0.5}), []
    run(design, {"A": 3}, replicates=1000, progress=lambda *both: told.append(both))
    assert told == sorted(told) and told[-1][0] == told[-1][1]

    def stop(done, total):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        run(design, {"A": 3}, replicates=10**12, progress=stop)
