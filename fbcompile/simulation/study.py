"""Run several strategies in several scenarios, all on the same draws."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing, natural_order
from fbcompile.simulation.deciders.choose import TABLE_ROOM, calls_user_code, decider_for
from fbcompile.simulation.draws.correlation import CorrelationMatrix, mixer
from fbcompile.simulation.draws.scenario import Scenario, Truth, truth_of
from fbcompile.simulation.engine import Case, Experiment, Progress
from fbcompile.simulation.results.figures import Simulation
from fbcompile.simulation.results.runs import Run, Variant
from fbcompile.simulation.success import parse_rule
from fbcompile.simulation.tally import Measures, Tally
from fbcompile.strategy.base import Strategy

LEAST_ALPHA = 1e-100


def run_study(
    variants: Sequence[Variant],
    scenarios: Sequence[Scenario],
    success: Mapping[str, str],
    *,
    sides: int | None,
    replicates: int,
    seed: int,
    threads: int,
    progress: Progress | None,
) -> Iterator[Run]:
    """A run for each variant, scenario by scenario."""
    strategies = {variant.label: variant.strategy for variant in variants}
    alphas = [_alpha(variant.strategy) for variant in variants]
    # Sorted, so that a hypothesis gets the same draws wherever its file lists it.
    names = sorted(_common_hypotheses(strategies), key=natural_order)
    sides = sides or _stated_sides(strategies)
    truths = [truth_of(scenario, names, set(alphas), sides) for scenario in scenarios]
    rules = {name: parse_rule(text, names) for name, text in success.items()}
    baselines = [variants.index(each.baseline) if each.baseline else None for each in variants]
    cases = []
    for truth in truths:
        measures = [
            Measures(names, truth.true_nulls, v.strategy.members_by_family, rules) for v in variants
        ]
        tallies = [
            (Tally(own), None if baseline is None else Tally(own, measures[baseline]))
            for own, baseline in zip(measures, baselines, strict=True)
        ]
        means = np.array([truth.means[name] for name in names])
        cases.append(Case(means, mixer(truth.correlation, names), tallies))
    deciders = [decider_for(each.strategy, names, TABLE_ROOM // len(variants)) for each in variants]
    if any(map(calls_user_code, strategies.values())):
        threads = 1  # The user's functions may not be safe to call at the same time.
    sums = Experiment(deciders, baselines, cases, sides, replicates, seed).run(threads, progress)

    for truth, case in zip(truths, cases, strict=True):
        correlation = _plain(truth.correlation, names)
        for variant, alpha, (own, paired) in zip(variants, alphas, case.tallies, strict=True):
            strategy, order = variant.strategy, variant.strategy.tested
            result = Simulation(
                **vars(own.figures(sums[own], replicates, order)),
                alpha=alpha,
                sides=sides,
                effects={name: truth.means[name] for name in order},
                true_nulls=tuple(name for name in order if name in truth.true_nulls),
                correlation=correlation,
                replicates=replicates,
                seed=seed,
                exact=strategy.exact,
                notes=_notes(strategy, truth, sides),
            )
            difference = paired.figures(sums[paired], replicates, order) if paired else None
            yield Run(variant, truth.name, result, difference)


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


def _plain(
    correlation: Fraction | CorrelationMatrix, names: Sequence[str]
) -> float | dict[str, dict[str, float]]:
    if not isinstance(correlation, CorrelationMatrix):
        return float(correlation)
    rows = zip(names, correlation.among(names).tolist(), strict=True)
    return {name: dict(zip(names, row, strict=True)) for name, row in rows}


def _notes(strategy: Strategy, truth: Truth, sides: int) -> tuple[str, ...]:
    notes = [f"This graph is inexact. {reason}" for reason in strategy.inexact_because]
    if strategy.sides and strategy.sides != sides:
        notes.append(
            f"The {strategy.kind} says sides: {strategy.sides}, but is simulated with {sides}."
        )
    if harmful := [name for name in truth.true_nulls if truth.means[name] < 0]:
        notes.append(
            f"The tests are one-sided, so a negative mean is a true null: {listing(harmful)}. "
            "Give a benefit as a positive mean."
        )
    return tuple(notes)
