"""t statistics, for a parametric test that has degrees of freedom.

Its critical values count on one estimate of the variance for all its members. With normal
statistics its simulated error rate would be too high, so each trial draws that estimate too.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.simulation.arrays import Floats
from fbcompile.strategy.base import Strategy


class Pool(NamedTuple):
    """Hypotheses that share an estimate of the variance."""

    rows: tuple[int, ...]
    df: float


def pools_of(strategies: Sequence[Strategy], names: Sequence[str]) -> list[Pool]:
    """The data are the same for all the strategies, so each of them gets these t statistics."""
    pools = {
        Pool(tuple(sorted(map(names.index, joint.names))), float(joint.df))
        for strategy in strategies
        for joint in strategy.joints
        if joint.df
    }
    rows, fix = [row for pool in pools for row in pool.rows], "Simulate them one at a time."
    if twice := [name for row, name in enumerate(names) if rows.count(row) > 1]:
        raise InputError(f"The strategies assume different t statistics for {listing(twice)}.", fix)
    if pools and any(strategy.plan for strategy in strategies):
        raise InputError("One strategy needs t statistics, and one with looks normal ones.", fix)
    return sorted(pools)


def z_of_t(t: Floats, df: float) -> Floats:
    """The z statistics that have the same p-values."""
    from scipy.special import ndtri, stdtr

    z: Floats = np.copysign(ndtri(stdtr(df, -np.abs(t)).clip(1e-300)), t)
    return z


def t_mean_for_power(power: Fraction, alpha: Fraction, sides: int, df: float) -> float:
    """The noncentrality at which one t-test at the level alpha rejects with this probability."""
    from scipy.optimize import brentq
    from scipy.stats import nct, t

    critical = t.isf(float(alpha / sides), df)

    def excess(mean: float) -> float:
        tails = nct.sf(critical, df, [mean, -mean][:sides])
        return float(np.nansum(tails) - power)

    high = 1.0
    while excess(high) < 0 and high < 1e4:
        high *= 2
    if excess(high) < 0:
        message = f"No effect gives a t-test with {df:g} degrees of freedom so much power."
        raise InputError(message, "Give the mean as an effect.")
    return float(brentq(excess, 0, high)) if power > alpha and excess(0) < 0 else 0.0
