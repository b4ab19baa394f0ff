"""Tuning from start to end. One set of trials chooses, and a fresh one judges the choice."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.simulation.arrays import Floats
from fbcompile.simulation.draws.scenario import Scenario, Truth
from fbcompile.simulation.engine import Progress, keep_memory
from fbcompile.simulation.results.runs import Variant
from fbcompile.simulation.setting import Options, setting_for
from fbcompile.simulation.study import run_study
from fbcompile.strategy.base import Strategy
from fbcompile.tuning import flatness
from fbcompile.tuning.goal import Goal, weight
from fbcompile.tuning.region import Region, moved
from fbcompile.tuning.result import Choice, Tuning
from fbcompile.tuning.search import Landscape, best_point, expected_scores, round_point
from fbcompile.tuning.size import LARGEST, least_size
from fbcompile.tuning.trials import Scoring, Trials

_SEARCH_STREAM = (1,)
_ROUGH_TRIALS = 16384
_ROUNDS = 4  # Of tuning at a size, and finding the size for what was tuned.


class _Counter:
    """Progress in strategies scored. Their total is an estimate until the end."""

    def __init__(self, progress: Progress | None, total: int) -> None:
        self.progress, self.done, self.total = progress, 0, total

    def tick(self, more: int) -> None:
        self.done += more
        self.total = max(self.total, self.done * 21 // 20 + 1)
        if self.progress:
            self.progress(self.done, self.total)


def run_tuning(
    region: Region,
    start_values: Mapping[str, Fraction],
    scenarios: Sequence[Scenario],
    goal: Goal,
    options: Options,
    progress: Progress | None,
) -> Tuning:
    start, first = _start(region, start_values)
    statistics, truths = setting_for({"": first}, scenarios, options.sides)
    weights, notes = _weights(scenarios, truths)
    scoring = Scoring(goal, statistics, weights)
    if first.calls_user_code:
        options = replace(options, threads=1)
    searches, count = (1 if goal.target is None else 2), len(region.names)
    total = searches * expected_scores(count) + count * flatness.POINTS + 60 * (searches - 1)
    counter = _Counter(progress, total)
    keep_memory()
    few = replace(options, replicates=min(options.replicates, _ROUGH_TRIALS))
    rough, fine = (Trials(scoring, each, _SEARCH_STREAM, counter.tick) for each in (few, options))
    best, rounded = _search(region, rough, fine, start)

    fresh = Trials(scoring, options, (), counter.tick)
    points = {"start": start, "best": best, "rounded": rounded}
    strategies = {name: region.strategy_at(point) or first for name, point in points.items()}
    distinct = {tuple(point): strategies[name] for name, point in points.items()}
    sizes = {k: least_size(fresh, each) for k, each in distinct.items() if goal.target is not None}
    found = sizes.get(tuple(best), 1.0)
    size = LARGEST if found is None else float(found)
    scores = fresh.scores(list(strategies.values()), size)
    variants = [Variant(name, strategy) for name, strategy in strategies.items()]
    runs = list(run_study(variants, scenarios, goal.rules, options, size_factor=size))
    choices = [
        Choice(
            values=region.values(points[variant.name]),
            strategy=variant.strategy,
            objective=score.objective,
            gain=score.gain,
            size_factor=sizes.get(tuple(points[variant.name])),
            sizes=_sizes(sizes.get(tuple(points[variant.name])), weights),
            results={run.scenario: run.result for run in runs if run.variant is variant},
        )
        for variant, score in zip(variants, scores, strict=True)
    ]
    reached = found is not None if sizes else not fine.score(strategies["best"], size).shortfall
    tuning = Tuning(
        **vars(choices[1]),
        start=choices[0],
        rounded=choices[2],
        rounding_cost=fresh.scores([strategies["rounded"], strategies["best"]], size)[1].gain,
        curves={
            name: flatness.curve_through(best, index, region, fresh, size)
            for index, name in enumerate(region.names)
        },
        goal=goal,
        weights=dict(zip((truth.name for truth in weights), scoring.weights, strict=True)),
        reached=reached,
        notes=(*notes, *dict.fromkeys(note for run in runs for note in run.result.notes)),
    )
    if progress:
        progress(counter.total, counter.total)
    return tuning


def _sizes(factor: float | None, truths: Iterable[Truth]) -> dict[str, int]:
    """For the endpoints that set the effects. All of them grow by the one factor."""
    if factor is None:
        return {}
    endpoints = (pair for truth in truths for pair in truth.assumed.endpoints.items())
    return {k: math.ceil(each.size * Fraction(f"{factor:g}")) for k, each in endpoints if each.size}


def _search(region: Region, rough: Trials, fine: Trials, start: Floats) -> tuple[Floats, Floats]:
    """The best point and a round one. With a target, they are best at the size that they need."""
    best, size = start, 1.0
    if not region.names:
        return start, start
    sized = fine.scoring.goal.target is not None
    if sized and (strategy := region.strategy_at(start)):
        size = least_size(rough, strategy) or size
    for _ in range(_ROUNDS):
        landscape = Landscape(region, fine, size)
        best = best_point(Landscape(region, rough, size), landscape, best)
        if not sized or not (strategy := region.strategy_at(best)):
            break
        needed = least_size(fine, strategy)
        before, size = size, LARGEST if needed is None else needed
        if abs(size - before) <= 0.02 * size:
            break
    for index, value in enumerate(start):  # A parameter that does not matter keeps its start.
        best = max(moved(best, index, value), best, key=landscape.rank)
    rounded = round_point(landscape, best)
    return max(rounded, best, key=landscape.rank), rounded


def _start(region: Region, given: Mapping[str, Fraction]) -> tuple[Floats, Strategy]:
    """A parameter with no starting value starts in the middle of its range."""
    pairs = zip(region.names, region.centre.tolist(), strict=True)
    point = np.array([float(given.get(name, middle)) for name, middle in pairs])
    for name, value in region.values(point).items():
        if name in region.implied and given.get(name, value) != value:
            message = f"{name} cannot start at {exact_text(given[name])}: the others decide it."
            raise InputError(message, f"Give the start of {listing(region.names, 'or')} alone.")
    if strategy := region.strategy_at(point):
        return point, strategy
    region.strategy.with_parameters(region.values(point))  # It says what is wrong, if it can.
    said = listing(f"{name} = {exact_text(value)}" for name, value in region.values(point).items())
    fix = "Give values within their ranges with --start."
    raise InputError(f"The search cannot start at {said}.", fix, region.strategy.origin)


def _weights(
    scenarios: Sequence[Scenario], truths: Sequence[Truth]
) -> tuple[dict[Truth, float], list[str]]:
    """The scenarios that count. One with no false null would reward nothing but errors."""
    weights, empty = {}, []
    for scenario, truth in zip(scenarios, truths, strict=True):
        own = weight(scenario.weight, f"The weight of scenario '{truth.name}'")
        if own and len(truth.true_nulls) == len(truth.means):
            empty.append(f"'{truth.name}'")
        elif own:
            weights[truth] = own
    if not weights:
        raise InputError(
            "There is no power to tune: no hypothesis has an effect in a scenario that counts.",
            "Add 'assumed' to an endpoint, or give an effect with --effect or --power, or in a "
            "scenario whose weight is above 0.",
        )
    note = f"The objective leaves out {listing(empty)}, where no hypothesis has an effect."
    return weights, [note] * bool(empty)
