"""What to bear in mind about a simulation's figures."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fbcompile.common.wording import listing
from fbcompile.endpoints.explain import method_text
from fbcompile.simulation.draws.assumed import pairs_text
from fbcompile.simulation.draws.correlation import matrix_of
from fbcompile.simulation.draws.scenario import Truth
from fbcompile.simulation.draws.statistics import Statistics
from fbcompile.simulation.futility import with_futility
from fbcompile.strategy.base import Strategy

_SAME_CORRELATION = 0.001  # One may have been typed to three decimals.


def simulation_notes(
    strategy: Strategy, truth: Truth, statistics: Statistics, futility: bool
) -> Iterator[str]:
    yield from _drawing_notes(strategy, truth, statistics)
    yield from _endpoint_notes(strategy, truth, statistics)
    yield from _plan_notes(strategy, futility)


def _drawing_notes(strategy: Strategy, truth: Truth, statistics: Statistics) -> Iterator[str]:
    names, sides = statistics.names, statistics.sides
    yield from (f"This graph is inexact. {reason}" for reason in strategy.inexact_because)
    if strategy.sides and strategy.sides != sides:
        yield f"The {strategy.kind} says sides: {strategy.sides}, but is simulated with {sides}."
    if strategy.plan and not strategy.sides and sides == 2:
        yield "The file does not say sides: 2, so `test` would use other boundaries than these."
    given = [name for name in truth.true_nulls if name not in truth.assumed.endpoints]
    if harmful := [name for name in given if truth.means[name] < 0]:
        why = "The tests are one-sided" if sides == 1 else "Only benefit counts"
        yield (
            f"{why}, so a negative mean is a true null: {listing(harmful)}. "
            "Give a benefit as a positive mean."
        )
    for rows, df in statistics.pools:
        yield (
            f"{listing(names[row] for row in rows)} are drawn as t statistics that share one "
            f"estimate of the variance, on {df:g} degrees of freedom."
        )
    for joint in strategy.joints:
        index = [names.index(name) for name in joint.names]
        simulated = matrix_of(truth.correlation, names)[np.ix_(index, index)]
        gaps = abs(simulated - joint.matrix)
        if gaps.max() > _SAME_CORRELATION:
            i, j = divmod(int(gaps.argmax()), len(gaps))
            yield (
                f"The simulated correlation is not the one that the parametric test assumes: for "
                f"{joint.names[i]} and {joint.names[j]} it is {simulated[i, j]:.3g}, not "
                f"{joint.matrix[i][j]:.3g}. The FWER may then exceed alpha. See --correlation."
            )


def _endpoint_notes(strategy: Strategy, truth: Truth, statistics: Statistics) -> Iterator[str]:
    assumed = truth.assumed
    by_method: dict[str, list[str]] = {}
    for name, endpoint in assumed.endpoints.items():
        by_method.setdefault(method_text(endpoint, assumed.enrolment), []).append(name)
    for method, names in by_method.items():
        yield f"The power of {listing(names)} is by {method}."
    if not assumed.endpoints and any(e.assumed is not None for e in strategy.endpoints.values()):
        yield "Means or powers are given, so the effects in 'endpoints' are not used. See --assume."
    unstated = [k for k in truth.true_nulls if k not in assumed.endpoints and not truth.means[k]]
    if assumed.endpoints and unstated:
        yield f"No effect is assumed for {listing(unstated)}, so each is taken as a true null."
    if statistics.sides == 2 and statistics.directed:
        yield f"Only benefit counts as a rejection of {listing(statistics.directed)}."
    if truth.related:
        yield (
            f"By the relations in 'endpoints', the correlation is {pairs_text(truth.related)}. "
            "The one given, 0 by default, holds for any other pair."
        )


def _plan_notes(strategy: Strategy, futility: bool) -> Iterator[str]:
    if (futile := with_futility(strategy)) and futility:
        yield (
            f"The testing of {listing(futile)} ends at a futility bound. The bounds are "
            "non-binding, so judge the error rate without them."
        )
    elif futile:
        yield f"The futility bounds of {listing(futile)} are ignored. See `simulate --futility`."
    schedules = strategy.plan.schedules if strategy.plan else {}
    if combined := [name for name, each in schedules.items() if each.combination]:
        yield (
            f"The size is not re-estimated in these trials, so the combination test of "
            f"{listing(combined)} decides as the ordinary test does."
        )
