"""The chances of crossing a boundary when there is an effect. No decision depends on them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fbcompile.kernel.paths import REACH, Paths


@dataclass(frozen=True)
class Chances:
    """By look: the chance of stopping there, and not before."""

    efficacy: tuple[float, ...]
    futility: tuple[float, ...]


def crossing_chances(
    information: Sequence[float],
    efficacy: Sequence[float],
    drift: float,
    futility: Sequence[float | None] | None = None,
    given: tuple[float, float] = (0.0, 0.0),
) -> Chances:
    """The mean of z is drift·√information. Both kinds of bound are z values, and both are obeyed.

    `given` is the information and the z at an earlier look, from which the paths then start.
    """
    start, start_z = given

    def centred(z: float, amount: float) -> float:
        """The bound for the standardised increment since the start, which has no drift."""
        gained = amount - start
        score = z * math.sqrt(amount) - start_z * math.sqrt(start) - drift * gained
        return min(max(score / math.sqrt(gained), -REACH), REACH)

    crossed, futile = [], []
    before: tuple[Paths, float, float] | None = None
    for amount, upper, lower in zip(
        information, efficacy, futility or [None] * len(information), strict=True
    ):
        paths = Paths(amount - start, before)
        high = centred(upper, amount)
        low = -REACH if lower is None else min(centred(lower, amount), high)
        crossed.append(paths.crossing(high) if upper < math.inf else 0.0)
        futile.append(0.0 if lower is None else paths.crossing(-math.inf) - paths.crossing(low))
        before = paths, low, high
    return Chances(tuple(crossed), tuple(futile))
