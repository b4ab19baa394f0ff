"""What some strategies are simulated in: their hypotheses, sides and scenarios, checked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing, natural_order
from fbcompile.endpoints.relations import correlations
from fbcompile.simulation.draws.assumed import stating_endpoints
from fbcompile.simulation.draws.scenario import Scenario, Truth, truth_of
from fbcompile.simulation.draws.statistics import Statistics
from fbcompile.strategy.base import Strategy

LEAST_ALPHA = 1e-100


@dataclass(frozen=True)
class Options:
    sides: int | None  # None for what the strategies say.
    replicates: int
    seed: int
    threads: int
    futility: bool = False  # Whether its bounds are followed.


def setting_for(
    strategies: Mapping[str, Strategy], scenarios: Sequence[Scenario], sides: int | None
) -> tuple[Statistics, list[Truth]]:
    """`strategies` are by the names that messages call them."""
    alphas = set(map(_alpha, strategies.values()))
    # Sorted, so that a hypothesis gets the same draws wherever its file lists it.
    names = sorted(_common_hypotheses(strategies), key=natural_order)
    sides = sides or _stated_sides(strategies)
    stating = stating_endpoints(strategies)
    statistics = Statistics.of(list(strategies.values()), names, sides, stating)
    related = correlations(stating.endpoints, statistics.reach)
    df = {names[row]: pool.df for pool in statistics.pools for row in pool.rows}
    truths = [truth_of(each, names, alphas, sides, df, stating, related) for each in scenarios]
    return statistics, truths


def _alpha(strategy: Strategy) -> Fraction:
    alpha = strategy.require_numbers()
    if alpha < LEAST_ALPHA:
        fix = f"Use at least {LEAST_ALPHA:g}."
        raise InputError("alpha is too small to simulate in floating point.", fix, strategy.origin)
    return alpha


def _common_hypotheses(strategies: Mapping[str, Strategy]) -> tuple[str, ...]:
    (first, names), *others = ((label, each.tested) for label, each in strategies.items())
    for label, theirs in others:
        if odd := sorted(set(names) ^ set(theirs), key=natural_order):
            raise InputError(
                f"{first} and {label} must have the same hypotheses to be compared, but only one "
                f"of them has {listing(odd, 'or')}.",
                "Use the same names in both, or simulate them one at a time.",
                strategies[label].origin,
            )
    return names


def _stated_sides(strategies: Mapping[str, Strategy]) -> int:
    stated = {each.sides: label for label, each in strategies.items() if each.sides}
    if len(stated) > 1:
        raise InputError(
            f"{stated[1]} is one-sided and {stated[2]} is two-sided.",
            "Choose one for both with --sides, or simulate them one at a time.",
        )
    return next(iter(stated), 1)
