"""Run several strategies in several scenarios, all on the same draws."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from fbcompile.common.wording import listing
from fbcompile.simulation.deciders.choose import TABLE_ROOM, runner_for
from fbcompile.simulation.draws.correlation import CorrelationMatrix, matrix_of
from fbcompile.simulation.draws.scenario import Scenario, Truth
from fbcompile.simulation.draws.statistics import Sampler, Statistics
from fbcompile.simulation.engine import Case, Experiment, Progress
from fbcompile.simulation.results.figures import Simulation
from fbcompile.simulation.results.runs import Run, Variant
from fbcompile.simulation.setting import Options, setting_for
from fbcompile.simulation.success import parse_rule
from fbcompile.simulation.tally import Measures, Tally
from fbcompile.strategy.base import Strategy

_SAME_CORRELATION = 0.001  # One may have been typed to three decimals.


def run_study(
    variants: Sequence[Variant],
    scenarios: Sequence[Scenario],
    success: Mapping[str, str],
    options: Options,
    progress: Progress | None = None,
    size_factor: float = 1,
) -> Iterator[Run]:
    """A run for each variant, scenario by scenario."""
    strategies = {variant.label: variant.strategy for variant in variants}
    statistics, truths = setting_for(strategies, scenarios, options.sides)
    truths = [truth.grown(size_factor) for truth in truths]
    names, sides, replicates = statistics.names, statistics.sides, options.replicates
    rules = {name: parse_rule(text, names) for name, text in success.items()}
    baselines = [variants.index(each.baseline) if each.baseline else None for each in variants]
    cases = []
    for truth in truths:
        measures = [Measures(each.strategy, names, truth.true_nulls, rules) for each in variants]
        tallies = [
            (Tally(own), None if baseline is None else Tally(own, measures[baseline]))
            for own, baseline in zip(measures, baselines, strict=True)
        ]
        cases.append(Case(Sampler(statistics, truth), tallies))
    room = TABLE_ROOM // len(variants)
    runners = [runner_for(each.strategy, statistics, room) for each in variants]
    # The user's functions may not be safe to call at the same time.
    threads = 1 if any(s.calls_user_code for s in strategies.values()) else options.threads
    experiment = Experiment(runners, baselines, cases, statistics, replicates, options.seed)
    sums = experiment.run(threads, progress)

    for truth, case in zip(truths, cases, strict=True):
        correlation = _plain(truth.correlation, names)
        for variant, (own, paired) in zip(variants, case.tallies, strict=True):
            strategy, order = variant.strategy, variant.strategy.tested
            result = Simulation(
                **vars(own.figures(sums[own], replicates, order)),
                alpha=strategy.require_numbers(),
                sides=sides,
                effects={name: truth.means[name] for name in order},
                true_nulls=tuple(name for name in order if name in truth.true_nulls),
                correlation=correlation,
                replicates=replicates,
                seed=options.seed,
                exact=strategy.exact,
                notes=tuple(_notes(strategy, truth, statistics)),
            )
            difference = paired.figures(sums[paired], replicates, order) if paired else None
            yield Run(variant, truth.name, result, difference)


def _plain(
    correlation: Fraction | CorrelationMatrix, names: Sequence[str]
) -> float | dict[str, dict[str, float]]:
    if not isinstance(correlation, CorrelationMatrix):
        return float(correlation)
    rows = zip(names, correlation.among(names).tolist(), strict=True)
    return {name: dict(zip(names, row, strict=True)) for name, row in rows}


def _notes(strategy: Strategy, truth: Truth, statistics: Statistics) -> Iterator[str]:
    names, sides = statistics.names, statistics.sides
    yield from (f"This graph is inexact. {reason}" for reason in strategy.inexact_because)
    if strategy.sides and strategy.sides != sides:
        yield f"The {strategy.kind} says sides: {strategy.sides}, but is simulated with {sides}."
    if strategy.plan and not strategy.sides and sides == 2:
        yield "The file does not say sides: 2, so `test` would use other boundaries than these."
    if harmful := [name for name in truth.true_nulls if truth.means[name] < 0]:
        yield (
            f"The tests are one-sided, so a negative mean is a true null: {listing(harmful)}. "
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
