"""The least sample size that reaches the target. Effects grow as its square root."""

from __future__ import annotations

import math
from functools import cache

from scipy.optimize import brentq

from fbcompile.simulation.results.figures import Estimate
from fbcompile.strategy.base import Strategy
from fbcompile.tuning.trials import Score, Trials

LARGEST = 1024.0
# A rule with `not` can fall as the trial grows, so sizes are tried from the smallest up.
_LADDER = (0.0, *(2.0**power for power in range(-3, 11)))
_DIGITS = 4


def least_size(trials: Trials, strategy: Strategy) -> Estimate | None:
    """As a multiple of the size that the effects assume. None if no size up to LARGEST does."""
    target = trials.scoring.goal.target
    assert target is not None

    @cache
    def score(factor: float) -> Score:
        return trials.score(strategy, factor)

    def excess(factor: float) -> float:
        return float(score(factor).spare.min(initial=score(factor).objective - target))

    enough = next((factor for factor in _LADDER if excess(factor) >= 0), None)
    if not enough:
        return None if enough is None else Estimate(0)
    too_small = _LADDER[_LADDER.index(enough) - 1]
    found = brentq(excess, too_small, enough, xtol=1e-15, rtol=10.0**-_DIGITS, disp=False)
    decimals = _DIGITS - 1 - math.floor(math.log10(found or enough))
    factor, step = round(found, decimals), 10.0**-decimals
    while excess(factor) < 0:
        factor, step = min(enough, round(factor + step, decimals)), 2 * step
    # By the delta method, from the figure that decides the size.
    error = score(factor).objective.se
    if score(factor).objective - target > excess(factor):
        least = trials.scoring.demands[int(score(factor).spare.argmin())][2]
        error = math.sqrt(least * (1 - least) / trials.options.replicates)
    slope = (excess(factor) - excess(0.95 * factor)) / (0.05 * factor)
    return Estimate(factor, error / slope if slope > 0 else factor)
