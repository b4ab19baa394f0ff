"""Run several strategies in several scenarios, all on the same draws."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from fbcompile.simulation.deciders.choose import TABLE_ROOM, runner_for
from fbcompile.simulation.draws.correlation import CorrelationMatrix
from fbcompile.simulation.draws.scenario import Scenario, Truth
from fbcompile.simulation.draws.statistics import Sampler
from fbcompile.simulation.engine import Case, Experiment, Progress
from fbcompile.simulation.futility import following_futility
from fbcompile.simulation.notes import simulation_notes
from fbcompile.simulation.results.figures import Simulation
from fbcompile.simulation.results.runs import Run, Variant
from fbcompile.simulation.setting import Options, setting_for
from fbcompile.simulation.success import parse_rule
from fbcompile.simulation.tally import Measures, Tally
from fbcompile.strategy.endpoint import Endpoint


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
        cases.append(Case(Sampler(statistics, truth, signed=options.futility), tallies))
    room = TABLE_ROOM // len(variants)
    runners = [runner_for(each.strategy, statistics, room) for each in variants]
    if options.futility:
        runners = following_futility(runners, [each.strategy for each in variants], statistics)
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
                notes=tuple(simulation_notes(strategy, truth, statistics, options.futility)),
                assumed=_as_simulated(truth),
            )
            difference = paired.figures(sums[paired], replicates, order) if paired else None
            yield Run(variant, truth.name, result, difference)


def _as_simulated(truth: Truth) -> dict[str, Endpoint]:
    factor = Fraction(str(truth.size_factor))
    return {
        name: replace(each, size=each.size and each.size * factor)
        for name, each in truth.assumed.endpoints.items()
    }


def _plain(
    correlation: Fraction | CorrelationMatrix, names: Sequence[str]
) -> float | dict[str, dict[str, float]]:
    if not isinstance(correlation, CorrelationMatrix):
        return float(correlation)
    rows = zip(names, correlation.among(names).tolist(), strict=True)
    return {name: dict(zip(names, row, strict=True)) for name, row in rows}
