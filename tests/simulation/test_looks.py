"""Looks: the draws, each trial against `run_looks`, and rates that are known."""

import csv
import io
import random
from fractions import Fraction
from math import sqrt

import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import multivariate_normal, norm

import fbcompile as fb
from fbcompile import lower
from fbcompile.design.model import Design
from fbcompile.looks.run import Observation, run_looks
from fbcompile.simulation.deciders import looks
from fbcompile.simulation.deciders.choose import runner_for
from fbcompile.simulation.draws.interim import Point
from fbcompile.simulation.draws.scenario import Scenario
from fbcompile.simulation.draws.statistics import Sampler
from fbcompile.simulation.setting import setting_for
from tests.generate import (
    design_of,
    family,
    graph_of,
    random_recycling_spec,
    random_restricted_spec,
    random_spec,
)

LOOKS = ["IA1", "IA2", "Final"]
SPENDING = [
    {"spending": "obrien-fleming"},
    {"spending": "pocock"},
    {"spending": "hwang-shih-decani", "parameter": -4},
    {"spending": "haybittle-peto", "parameter": 3},
]


def plan(rng, names):
    interim = {}
    for name in names:
        own = sorted(rng.sample(LOOKS, rng.choice((1, 2, 3, 3))), key=LOOKS.index)
        amounts = sorted(rng.sample((2, 3, 5), len(own)))
        interim[name] = {"information": dict(zip(own, amounts, strict=True))}
        interim[name] |= rng.choice(SPENDING) if own[1:] else {}
    return {
        "looks": LOOKS,
        "interim": interim,
        "look_back": rng.random() < 0.5,
        "sides": rng.choice((1, 2)),
    }


def drawn(strategy, scenario, trials):
    statistics, (truth,) = setting_for({"": strategy}, [scenario], None)
    return statistics, Sampler(statistics, truth)(statistics.noise(1, 0, trials))


def assert_same_looks(strategy, trials=6):
    effects = dict.fromkeys(strategy.tested, 2.9)
    statistics, sample = drawn(strategy, Scenario(effects, correlation=0.3), trials)
    by_look = np.array(runner_for(strategy, statistics)(sample))
    names, p = statistics.names, statistics.sides * ndtr(-sample.z)
    row_of = {point: row for row, point in enumerate(statistics.interim, len(names))}
    for trial in range(trials):
        observed = {}
        for row, name in enumerate(names):
            own = strategy.plan.schedules[name]
            rows = [row_of.get(Point(row, fraction), row) for fraction in own.fractions]
            values = (Observation(Fraction(value)) for value in p[rows, trial])
            observed[name] = dict(zip(own.looks, values, strict=True))
        result = run_looks(strategy, observed)
        for row, name in enumerate(names):
            look = result.hypotheses[name].look
            first = LOOKS.index(look) if look else len(LOOKS)
            assert by_look[:, row, trial].tolist() == [k >= first for k in range(len(LOOKS))]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("make", [random_spec, random_recycling_spec, random_restricted_spec])
def test_random_designs(make, seed):
    rng = random.Random(seed)
    spec = make(rng, families=2)
    assert_same_looks(Design.from_dict(spec | plan(rng, Design.from_dict(spec).tested)))


@pytest.mark.parametrize("seed", range(4))
def test_graphs_and_a_search_among_many_boundaries(seed, monkeypatch):
    monkeypatch.setattr(looks, "_FEW", 0)
    monkeypatch.setattr(looks, "_TABULATED", 0)
    keys = plan(random.Random(seed), ["H1", "H2", "H3"])
    keys["tests"] = [{"test": "simes", "hypotheses": ["H1", "H2"]}] * (seed % 2)
    assert_same_looks(graph_of("1/2 1/3 1/6", "0 1/2 1/2", "1/4 0 3/4", "1 0 0", **keys), 12)


def two_endpoints(**keys):
    interim = {
        "PFS": {"information": {"IA1": 300, "IA2": 400}, "spending": "pocock"},
        "OS": {"information": {"IA1": 100, "IA2": 250, "Final": 400}, "spending": "obf"},
    }
    return design_of("0.025", F=family("PFS OS", "holm"), looks=LOOKS, interim=interim, **keys)


def test_the_statistics_are_correlated_brownian_motions():
    effects = {"OS": 2, "PFS": 3}
    _, sample = drawn(two_endpoints(sides=1), Scenario(effects, correlation=0.6), 16384)
    rows = [("OS", 1), ("PFS", 1), ("OS", 1 / 4), ("OS", 5 / 8), ("PFS", 3 / 4)]
    means = [effects[name] * sqrt(t) for name, t in rows]
    expected = [
        [(1 if a == b else 0.6) * min(s, t) / sqrt(s * t) for b, t in rows] for a, s in rows
    ]
    assert sample.z.mean(axis=1) == pytest.approx(means, abs=0.03)
    assert np.cov(sample.z) == pytest.approx(np.array(expected), abs=0.035)


def halfway(alpha, sides):
    interim = {"A": {"information": {"Half": 1, "End": 2}, "spending": "obrien-fleming"}}
    return design_of(alpha, F=family("A"), looks=["Half", "End"], interim=interim, sides=sides)


@pytest.mark.parametrize(("alpha", "sides"), [("0.025", 1), ("0.05", 2)])
def test_one_hypothesis_against_the_published_boundary(alpha, sides):
    # Lan and DeMets (1983), at half and all of the information.
    bounds, means = np.array([2.9626, 1.9686]), 2.8 * np.sqrt([0.5, 1])
    stands = multivariate_normal(means, [[1, sqrt(0.5)], [sqrt(0.5), 1]]).cdf(bounds)
    power = fb.simulate(halfway(alpha, sides), {"A": 2.8}, replicates=400_000, seed=1).power_by_look
    null = fb.simulate(halfway(alpha, sides), replicates=400_000, seed=1).fwer_by_look
    for found, expected in (
        (power["A"]["Half"], norm.sf(bounds[0] - means[0])),
        (power["A"]["End"], 1 - stands),
        (null["Half"], sides * norm.sf(bounds[0])),
        (null["End"], float(alpha)),
    ):
        assert abs(found - expected) < 4 * found.se


@pytest.mark.parametrize("look_back", [True, False])
@pytest.mark.parametrize("effects", [{}, {"PFS": 2.5}, {"OS": 2.5}, {"PFS": 20}, {"OS": 20}])
def test_the_error_rate_holds_under_partial_nulls(effects, look_back):
    design = two_endpoints(sides=1, look_back=look_back)
    fwer = fb.simulate(design, effects, correlation=0.5, replicates=300_000, seed=2).fwer
    assert fwer < 0.025 + 3 * fwer.se
    if 20 in effects.values():  # It falls at once, and the other then spends all of alpha.
        assert fwer > 0.025 - 3 * fwer.se


def test_looking_back_never_rejects_less_and_a_graph_decides_as_its_design():
    options = {"effects": {"PFS": 2.3, "OS": 3}, "replicates": 50_000, "seed": 1}
    back, onward = (two_endpoints(sides=1, look_back=each) for each in (True, False))
    found = fb.simulate(back, **options).power_by_look
    assert found == fb.simulate(lower(back), **options).power_by_look
    without = fb.simulate(onward, **options).power_by_look["PFS"]
    assert found["PFS"]["Final"] > found["PFS"]["IA2"] > without["IA2"] == without["Final"]


def test_the_last_look_has_the_draws_of_a_trial_without_looks(simulate, write):
    fixed = design_of("0.025", F=family("A"), sides=1)
    late = halfway("0.025", 1).to_dict()
    late["interim"]["A"] |= {"spending": "cumulative", "parameter": [0, 1]}
    files = write("fixed.json", fixed.to_dict()), write("late.json", late)
    first, second = simulate(*files, "--effect=A=2", "--json").json["results"]
    assert "power_by_look" not in first
    assert second["power_by_look"] == {"A": {"Half": 0, "End": first["power"]["A"]}}
    assert second["difference"]["standard_errors"]["power"] == {"A": 0}
    assert first["power"] == simulate(files[0], "--effect=A=2", "--json").json["power"]


def test_the_table_and_the_csv_have_every_look(simulate, write):
    arguments = write("d.json", two_endpoints(sides=1).to_dict()), "--effect=OS=3", "--success=OS"
    data = simulate(*arguments, "--json").json
    rows = list(csv.DictReader(io.StringIO(simulate(*arguments, "--csv").out)))
    listed = {
        row["look"]: float(row["estimate"])
        for row in rows
        if (row["figure"], row["of"]) == ("power_by_look", "OS")
    }
    assert listed == data["power_by_look"]["OS"] == data["success_by_look"]["OS"]
    assert data["fwer_by_look"] == data["power_by_look"]["PFS"]
    line = simulate(*arguments).out.splitlines()[-1].split()
    assert line[:3] + line[3::2] == ["Power", "of", "OS", *(f"{x:.4f}" for x in listed.values())]


def test_two_sided_boundaries_that_the_file_does_not_ask_for_are_pointed_out():
    assert "other boundaries" in fb.simulate(two_endpoints(), sides=2, replicates=10).notes[0]


def test_too_many_boundaries_are_refused(monkeypatch):
    monkeypatch.setattr(looks, "MOST_BOUNDARIES", 3)
    with pytest.raises(fb.InputError, match="so many levels"):
        fb.simulate(two_endpoints(sides=1))
