"""The error rate under partial nulls, by a simulation that shares nothing with `simulate`."""

import math
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from scipy.special import ndtr

from fbcompile.kernel.boundaries import boundary
from fbcompile.looks.decide import History
from fbcompile.looks.levels import reachable_levels
from fbcompile.looks.run import Observation, run_looks
from tests.generate import design_of, family
from tests.looks.plans import LOOKS, entry, looks_of

TRIALS = 400_000
ALPHA = 0.025
INFORMATION = (1, 2, 3)
INTERIM = {
    "A": entry(INFORMATION),
    "B": entry(INFORMATION, "pocock"),
    "C": entry(INFORMATION, "haybittle-peto", 3),
}
FAMILIES = {
    "sequence": {"F": family("A B C", "fixed-sequence")},
    "hochberg": {"F": family("A B C", "hochberg")},
    "recycling": {
        "F": family("A B", "fixed-sequence", share="0.9", recycle={"G": 1}),
        "G": family("C", share="0.1", recycle={"F": 1}),
    },
}


def statistics(means, correlation, trials=TRIALS):
    """By hypothesis, look and trial: Brownian motions with these means at the last look."""
    noise = np.random.default_rng(1).standard_normal((4, 3, trials))
    steps = math.sqrt(correlation) * noise[3] + math.sqrt(1 - correlation) * noise[:3]
    root = np.sqrt(INFORMATION)[:, None]
    return steps.cumsum(axis=1) / root + np.array(means)[:, None, None] * root / math.sqrt(3)


def rejections(design, z):
    """Who falls when, in each kind of trial; and the kind of each trial.

    Trials are of one kind if they cross the same boundaries.
    """
    levels = [(*own, Fraction(1)) for own in reachable_levels(design).values()]
    missed = np.zeros(z.shape, dtype=np.int64)
    for row, (name, own) in enumerate(zip("ABC", levels, strict=True)):
        for level in own[:-1]:
            missed[row] += (
                z[row] < np.array(boundary(design.plan.schedules[name], level, 1).z)[:, None]
            )
    missed = missed.reshape(9, -1)
    _, first, kinds = np.unique(4 ** np.arange(9) @ missed, return_index=True, return_inverse=True)
    repeated = {}
    outcomes = []
    for trial in missed[:, first].T.reshape(-1, 3, 3):
        for name, own, places in zip("ABC", levels, trial, strict=True):
            repeated[name] = {look: own[place] for look, place in zip(LOOKS, places, strict=True)}
        outcomes.append(History(design, LOOKS, design.plan.look_back, repeated).rejected_at())
    return outcomes, kinds


@cache
def design_for(kind, look_back):
    return design_of(ALPHA, **FAMILIES[kind], looks=LOOKS, look_back=look_back, interim=INTERIM)


@pytest.mark.parametrize("look_back", [False, True])
@pytest.mark.parametrize("kind", FAMILIES)
@pytest.mark.parametrize(
    ("means", "correlation"),
    [((0, 0, 0), 0), ((2.5, 0, 0), 0.9), ((12, 0, 12), 0), ((12, 12, 0), 0.5)],
)
def test_the_error_rate_holds(kind, look_back, means, correlation):
    outcomes, kinds = rejections(design_for(kind, look_back), statistics(means, correlation))
    nulls = {name for name, mean in zip("ABC", means, strict=True) if mean == 0}
    rate = np.array([not nulls.isdisjoint(each) for each in outcomes])[kinds].mean()
    margin = 3.5 * math.sqrt(ALPHA / TRIALS)
    assert rate < ALPHA + margin
    if len(nulls) == 1:  # All of alpha reaches it at once, so none may be wasted either.
        assert rate > ALPHA - margin


def test_the_full_level_at_the_first_success_would_not_hold_it():
    """The rule that the report warns of."""
    z = statistics((2.5, 0, 0), 0.9)
    crossed = (
        z[0]
        >= np.array(boundary(design_for("sequence", False).plan.schedules["A"], ALPHA, 1).z)[
            :, None
        ]
    )
    then = z[1, crossed.argmax(axis=0), np.arange(TRIALS)]
    assert (crossed.any(axis=0) & (then >= 1.96)).mean() > 0.03


@pytest.mark.parametrize("look_back", [False, True])
@pytest.mark.parametrize("kind", FAMILIES)
def test_the_simulated_trials_are_decided_as_real_ones(kind, look_back):
    design, z = design_for(kind, look_back), statistics((2.8, 2.5, 2.5), 0.3, trials=15)
    outcomes, kinds = rejections(design, z)
    for trial, p in enumerate(ndtr(-z).transpose(2, 0, 1)):
        seen = {
            name: {
                look: Observation(Fraction(value)) for look, value in zip(LOOKS, row, strict=True)
            }
            for name, row in zip("ABC", p, strict=True)
        }
        assert looks_of(run_looks(design, seen)) == dict.fromkeys("ABC") | outcomes[kinds[trial]]
