"""Probabilities where the correlations are l_i·l_j, as in comparisons with one control.

Then Z_i = l_i·X + √(1 − l_i²)·E_i, so given X and the scale the statistics are independent.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

import numpy as np
from scipy.special import ndtr

from fbcompile.parametric.joint import Joint
from fbcompile.parametric.quadrature import Floats, cutoffs, panels, scales

_AROUND_A_STEP = np.array([-8, -5, -3, -1.5, 0, 1.5, 3, 5, 8])


def any_below(joint: Joint, levels: Sequence[float]) -> float:
    """The chance that some p-value is at or below its level."""
    tails, weights = _tails(joint, levels)
    some = np.zeros_like(weights)
    for tail in tails:
        some += (1 - some) * tail  # Not 1 less a product, which would lose small chances.
    return float((some * weights).sum())


def any_ordered_below(joint: Joint, levels: Sequence[float]) -> float:
    """The chance that, for some j, the j-th largest p-value is at or below the j-th level.

    The correlations are equal, and the levels do not rise.
    """
    tails, weights = _tails(joint, levels)
    none: list[Floats] = [np.ones_like(weights)]  # Of so many p-values, none is below its level.
    for count in range(1, len(levels) + 1):
        # Just j of them stand when those j pass, and the rest are all below the next level.
        some = sum(comb(count, j) * none[j] * tails[j] ** (count - j) for j in range(count))
        none.append(1 - np.asarray(some))
    return float((some * weights).sum())


def _tails(joint: Joint, levels: Sequence[float]) -> tuple[list[Floats], Floats]:
    """Each p-value's chance of being below its level at each node, and the nodes' weights."""
    assert joint.loadings is not None
    limits = cutoffs(joint, levels)
    scale, scale_weights = scales(joint, limits.min())
    scale, signs = scale[:, None], (1, -1)[: joint.sides]
    statistics = list(zip(limits, joint.loadings, strict=True))
    spread = {each: max(np.sqrt(1 - each**2), 1e-100) for each in joint.loadings}

    reach = 8 + max(limits.min(), 0) * scale.max()
    edges = [np.linspace(-reach, reach, int(1.5 * reach)) * np.ones_like(scale)]
    for limit, loading in sorted(set(statistics)):
        if abs(loading) > 0.8:  # Its tail rises steeply with X, so it needs narrow panels there.
            steps = (sign * limit * scale + spread[loading] * _AROUND_A_STEP for sign in signs)
            edges += [np.clip(step / loading, -reach, reach) for step in steps]
    x, weights = panels(np.sort(np.hstack(edges)))

    tails = {
        (limit, loading): np.sum(
            [ndtr((sign * loading * x - limit * scale) / spread[loading]) for sign in signs], axis=0
        )
        for limit, loading in set(statistics)
    }
    weights = weights * scale_weights[:, None] * np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)
    return [tails[each] for each in statistics], weights
