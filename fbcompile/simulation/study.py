"""Run several strategies in several scenarios, all on the same draws."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.endpoints.explain import method_text
from fbcompile.simulation.deciders.choose import TABLE_ROOM, Runner, runner_for
from fbcompile.simulation.draws.assumed import pairs_text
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
from fbcompile.strategy.endpoint import Endpoint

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
        cases.append(Case(Sampler(statistics, truth, signed=options.futility), tallies))
    room = TABLE_ROOM // len(variants)
    runners = [runner_for(each.strategy, statistics, room) for each in variants]
    if options.futility:
        runners = _following_futility(runners, [each.strategy for each in variants], statistics)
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
                notes=(
                    *_notes(strategy, truth, statistics),
                    *_endpoint_notes(strategy, truth, statistics),
                    *_plan_notes(strategy, options.futility),
                ),
                assumed=_as_simulated(truth),
            )
            difference = paired.figures(sums[paired], replicates, order) if paired else None
            yield Run(variant, truth.name, result, difference)


def _futile(strategy: Strategy) -> list[str]:
    schedules = strategy.plan.schedules if strategy.plan else {}
    return [name for name, each in schedules.items() if each.has_futility]


def _following_futility(
    runners: Sequence[Runner], strategies: Sequence[Strategy], statistics: Statistics
) -> list[Runner]:
    from fbcompile.simulation.futility import FollowingFutility

    if not any(map(_futile, strategies)):
        fix = "Add 'futility' or 'futility_z' to an entry of 'interim', or leave out --futility."
        raise InputError("There is no futility bound to follow.", fix, strategies[0].origin)
    return [
        FollowingFutility(runner, strategy, statistics) if _futile(strategy) else runner
        for runner, strategy in zip(runners, strategies, strict=True)
    ]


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


def _notes(strategy: Strategy, truth: Truth, statistics: Statistics) -> Iterator[str]:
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
    if (futile := _futile(strategy)) and futility:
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
