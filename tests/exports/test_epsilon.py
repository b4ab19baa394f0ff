"""The stated errors, against Bretz's update rule run as the R packages run it."""

import random
import re
from fractions import Fraction

import pytest

from fbcompile.common.errors import InputError
from fbcompile.exports.api import export
from fbcompile.exports.epsilon import DesignErrors, best
from fbcompile.exports.fit import fit
from fbcompile.exports.targets import GMCP, GRAPHICALMCP
from tests.exports.bretz import intersection_weights
from tests.exports.designs import HOLM_PAIRS, chain, family
from tests.generate import BONFERRONI_BASED, random_design

NUMBER = r"([0-9.]+(?:e-[0-9]+)?)"
STATEMENT = re.compile(rf"ε is {NUMBER}\. .* at most {NUMBER}, .* below {NUMBER}\.")


def stated(written):
    """The number for ε, the error in a level, and the p-value below which a gate leaks."""
    (found,) = filter(None, map(STATEMENT.fullmatch, written.notes))
    return tuple(map(Fraction, found.groups()))


def measured(graph, epsilon):
    limit = intersection_weights(graph, Fraction(1, 10**30), Fraction)
    pairs = [
        (weight, exact)
        for members, weights in intersection_weights(graph, epsilon, float).items()
        for weight, exact in zip(weights, limit[members], strict=True)
    ]
    error = max(abs(weight - exact) for weight, exact in pairs)
    leak = max(weight for weight, exact in pairs if exact < 1e-20)
    return graph.alpha * error, graph.alpha * leak


@pytest.mark.parametrize("given", [None, "0.001"])
def test_the_stated_errors_are_bounds(given):
    rng, checked = random.Random(7), 0
    while checked < 40:
        design = random_design(rng, procedures=BONFERRONI_BASED, serial=0.2, retest=0.4)
        if len(design.hypotheses) > 7:
            continue
        written = export(design, "gmcplite", nearest=True, epsilon=given)
        if written.graph.uses_epsilon:
            epsilon, error, leak = stated(written)
            real_error, real_leak = measured(written.graph, epsilon)
            assert real_error <= error, design.to_dict()
            assert real_leak <= leak, design.to_dict()
            checked += 1


def test_no_weight_is_below_the_least():
    rng = random.Random(8)
    for _ in range(60):
        design = random_design(rng, families=3, retest=0.2)
        fitted = fit(design, rng.choice([GRAPHICALMCP, GMCP]))
        limit = intersection_weights(fitted.graph, Fraction(1, 10**30), Fraction)
        least = min(weight for row in limit.values() for weight in row if weight > 1e-20)
        assert best(DesignErrors(design, fitted.blocks)).least_weight <= least * 1.000001


def test_the_bounds_are_close_on_two_holm_pairs():
    # With only H12 rejected, its level 0.0125 leaks the part ε.
    epsilon, error, leak = stated(export(HOLM_PAIRS, "gmcp", epsilon="1e-3"))
    assert epsilon == Fraction(1, 1000)
    assert Fraction("1.25e-5") <= leak <= error <= Fraction("1.3e-5")


@pytest.mark.parametrize(("earlier", "expected"), [(1, "1e-8"), (2, "1e-5"), (3, "2e-4")])
def test_higher_powers_get_a_larger_epsilon(earlier, expected):
    design = chain(*[family("bonferroni", 2)] * earlier, family("holm", 2), retest=True)
    written = export(design, "csv")
    epsilon, error, _ = stated(written)
    assert epsilon == Fraction(expected)
    assert error / 20 < measured(written.graph, epsilon)[0] <= error


@pytest.mark.parametrize("given", ["0", "1", "-1e-3", "small", "1e-15", "1e-400"])
def test_an_unusable_epsilon_is_refused(given):
    with pytest.raises(InputError, match="epsilon"):
        export(HOLM_PAIRS, "csv", epsilon=given)


@pytest.mark.parametrize("tiny", ["1e-14", "1e-30", "1e-400"])
def test_weights_that_no_epsilon_suits_are_refused(tiny):
    weights = [tiny, "1/2", f"1/2 - {tiny}"]
    with pytest.raises(InputError, match="--to weights"):
        export(chain(family("holm", 3, weights=weights), family("holm", 2)), "csv")


def test_a_gamma_that_acts_as_an_epsilon_is_refused():
    with pytest.raises(InputError, match="double precision"):
        export(chain(family("holm", 2, gamma="1 - 1e-12"), family("holm", 2)), "csv")


def test_an_epsilon_that_is_not_needed_is_mentioned():
    assert "not used" in export(HOLM_PAIRS, "json", epsilon="1e-4").notes[-1]
