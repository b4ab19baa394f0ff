import math
import random
from fractions import Fraction as F
from statistics import NormalDist

import pytest

from fbcompile import lower
from fbcompile.bounds.estimates import Estimate
from fbcompile.bounds.simultaneous import Analysis, require_covered
from fbcompile.bounds.simultaneous import bounded as with_analyses
from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.execution.execute import execute
from fbcompile.execution.what_if import state_after
from fbcompile.figures.plots.forest import forest
from fbcompile.reporting.bounds import describe_bounds
from fbcompile.reporting.document import Document, NumberedTable
from tests.bounds import coverage
from tests.generate import design_of, family, graph_of, random_design, random_recycling_spec
from tests.oracle import subsets

COVERED = ("bonferroni", "holm", "fixed-sequence", "fallback")
NORMAL = NormalDist()


def with_bounds(result, side, estimates):
    analyses = {name: [Analysis(e, result.hypotheses[name].p)] for name, e in estimates.items()}
    return with_analyses(result, side, analyses)


def bounded(strategy, z):
    """Lower bounds from estimates whose standard error is 1."""
    z = dict(zip(strategy.tested, z, strict=True))
    p = {name: F(NORMAL.cdf(-value)) for name, value in z.items()}
    estimates = {name: Estimate(F(value), F(1)) for name, value in z.items()}
    return with_bounds(execute(strategy, p), "lower", estimates)


def bounds(strategy, z):
    return {name: outcome.bound for name, outcome in bounded(strategy, z).hypotheses.items()}


def gated(alpha="0.05", retest=False, **first):
    first = family("A B", **{"procedure": "bonferroni", "to": {"G": 1}} | first)
    return design_of(alpha, retest=retest, F=first, G=family("C"))


@pytest.mark.parametrize(
    ("design", "z", "levels"),
    [
        (gated(), (3, 1, 1), {"B": 0.025, "C": 0.025}),
        (gated(gate="serial"), (3, 1, 1), {"B": 0.025, "C": 0}),
        (gated(retest=True), (3, 1, 1), {"B": 0.025, "C": 0.025}),
        (gated(retest=True), (3, 1, 3), {"B": 0.05}),
        (gated(retest=True), (3, 1.8, 3), {"A": 0.025}),
        (gated(procedure="holm", gamma=0.5), (3, 1, 1), {"B": 0.0375, "C": 0.0125}),
        (gated(procedure="fixed-sequence"), (1, 3, 3), {"A": 0.05, "B": 0, "C": 0}),
    ],
)
def test_final_levels_worked_by_hand(design, z, levels):
    expected = dict.fromkeys("ABC", 0)
    for name, level in levels.items():
        expected[name] = z["ABC".index(name)] + NORMAL.inv_cdf(level) if level else -math.inf
    assert bounds(design, z) == pytest.approx(expected)


def covered_design(seed):
    rng = random.Random(seed)
    if seed % 2:
        return Design.from_dict(random_recycling_spec(rng, procedures=COVERED, families=3))
    return random_design(rng, procedures=COVERED, families=3, serial=0.3, retest=0.4)


@pytest.mark.parametrize("seed", range(40))
def test_the_levels_meet_the_rules_conditions(seed):
    design, rng = covered_design(seed), random.Random(seed)
    states = list(subsets(design.tested))
    for rejected in rng.sample(states, min(20, len(states))):
        levels = state_after(design, rejected).levels
        assert sum(levels.values()) <= 1
        for name in levels:
            later = state_after(design, {*rejected, name}).levels
            assert all(later[other] >= levels[other] for other in later)
    for _ in range(10):
        result = bounded(design, [rng.gauss(2.5, 1) for _ in design.tested])
        for outcome in result.hypotheses.values():
            assert (outcome.bound >= 0) == outcome.rejected


@pytest.mark.parametrize("seed", range(0, 40, 2))
def test_a_design_and_its_graph_give_the_same_bounds(seed):
    rng = random.Random(seed)
    design = random_design(rng, procedures=COVERED, serial=0, retest=0.4)
    graph = lower(design)
    assert graph.tested == design.tested
    for mean in (2, 3, 6):
        z = [rng.gauss(mean, 1) for _ in design.tested]
        assert bounds(graph, z) == bounds(design, z)


@pytest.mark.parametrize(
    ("strategy", "effects"),
    [
        (gated("0.2", retest=True), (5, 0, 5)),
        (gated("0.2", gate="serial"), (0, -1, 2)),
        (gated("0.2", procedure="holm", gamma=0.5), (4, -0.5, -0.5)),
        (graph_of("1/2 1/2 0", "0 1/2 1/2", "1/2 0 1/2", "1 0 0", alpha="0.2"), (5, 5, 5)),
        (
            design_of(
                "0.2",
                F=family("A B", "fixed-sequence", share="1/2", recycle={"G": 1}),
                G=family("C", share="1/2", recycle={"F": 1}),
            ),
            (5, -1, 5),
        ),
    ],
)
def test_coverage_is_the_confidence_level(strategy, effects):
    """In each of these cases nearly all of alpha is at stake, so the bounds are nearly sharp."""
    rng, trials, missed = random.Random(1), 1500, 0
    for _ in range(trials):
        found = bounds(strategy, [rng.gauss(effect, 1) for effect in effects]).values()
        missed += any(bound >= effect for bound, effect in zip(found, effects, strict=True))
    assert 0.16 < missed / trials < 0.2 + 2.5 * math.sqrt(0.16 / trials)


def one(p, estimate, se, side="lower", **keys):
    result = execute(design_of("0.025", F=family("A")), {"A": F(p)})
    return with_bounds(result, side, {"A": Estimate(F(estimate), F(se), **keys)})


@pytest.mark.parametrize("seed", range(30))
def test_honest_rounding_is_allowed(seed):
    rng = random.Random(seed)
    se, z, places = rng.uniform(0.1, 3), rng.uniform(-1, 6), rng.randint(1, 4)
    p = f"{NORMAL.cdf(-z):.{rng.randint(3, 5)}f}"
    outcome = one(p, f"{z * se:.{places}f}", f"{se:.{places}f}").hypotheses["A"]
    assert outcome.bound >= 0 if outcome.rejected else outcome.bound <= 0


def test_rounding_never_puts_a_standing_hypothesis_past_its_margin():
    result = one("0.026", "2.0", "1.0")
    assert result.hypotheses["A"].bound == 0
    assert "only rounding" in result.trace[-1].lines[0]


def test_a_limit_allows_any_p_value_below_it():
    assert one("0.0001", "9", "1", p_range=(F(0), F("0.0001"))).hypotheses["A"].bound > 7


@pytest.mark.parametrize(
    ("given", "keys", "hint"),
    [
        (("0.0228", "-2", "1"), {}, "ask for upper bounds"),
        (("0.0455", "2", "1"), {}, "two-sided"),
        (("0.001", "2", "1"), {}, "the very test"),
        (("0.0228", "2", "1"), {"margin": F(1, 2)}, "the very test"),
        (("0.0228", "2", "1"), {"df": F(3)}, "the very test"),
        (("0.026", "2", "1"), {"places": {"estimate": 3, "se": 3}}, "the very test"),
        (("0.0001", "9", "1"), {}, "the very test"),
    ],
)
def test_an_estimate_that_contradicts_its_p_value_is_refused(given, keys, hint):
    with pytest.raises(InputError, match=f"(?s)estimate of A contradicts.*{hint}"):
        one(*given, **keys)


def test_only_a_hypothesis_without_alpha_can_lack_an_estimate():
    result = execute(gated(), dict.fromkeys("ABC", F(1, 2)))
    given = dict.fromkeys("AB", Estimate(F(0), F(1)))
    assert with_bounds(result, "upper", given).hypotheses["C"].bound == math.inf
    with pytest.raises(InputError, match="no estimate for B"):
        with_bounds(result, "upper", {"A": given["A"]})


@pytest.mark.parametrize(
    ("strategy", "reason"),
    [
        (lambda: design_of(sides=2, F=family("A")), "two-sided"),
        (lambda: gated(procedure="all-or-none"), "co-primary"),
        (lambda: lower(gated(procedure="all-or-none")), "co-primary"),
        (lambda: gated(procedure="hommel"), "Hommel"),
        (lambda: gated(procedure="hochberg", gamma=0, retest=True), "Hochberg"),
        (lambda: lower(gated(procedure="hochberg")), "hochberg group"),
        (lambda: design_of(sides=1, F=family("A B", "dunnett-single-step")), "Dunnett"),
        (
            lambda: design_of(
                mixture="standard", F=family("A", to={"G": 1}), G=family("B", requires=["A"])
            ),
            "restrictions",
        ),
    ],
)
def test_a_strategy_outside_the_rule_is_refused(strategy, reason):
    made = strategy()
    with pytest.raises(InputError, match=f"no simultaneous confidence bounds.*{reason}"):
        require_covered(made)


def test_the_report_and_the_plot_show_each_bound():
    result, document = bounded(gated(gate="serial"), (3, 1, 1)), Document("")
    describe_bounds(document, result)
    (table,) = (part for part in document.parts if isinstance(part, NumberedTable))
    shown = ["0", "−0.95996", "−∞"]
    assert [row[3].replace("-", "−") for row in table.rows] == shown
    plot = forest(result, "svg")
    assert all(f"({text})<" in plot.decode() for text in shown)
    assert forest(result, "svg") == plot


def test_an_estimate_beyond_floating_point_is_refused():
    with pytest.raises(InputError, match="for A is above 1e100"):
        one("0", "3e400", "1")


def test_coverage_with_looks_and_two_sides():
    trials = 120
    missed = coverage.missed(2, True, (4, 0), trials)
    assert 0.03 < missed < coverage.ALPHA + 2.5 * math.sqrt(0.09 / trials)
