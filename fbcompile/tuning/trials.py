"""Score strategies on one fixed set of simulated trials."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.common.wording import did_you_mean
from fbcompile.simulation.arrays import Flags, Floats, count_rows
from fbcompile.simulation.deciders.choose import TABLE_ROOM, Runner, runner_for
from fbcompile.simulation.draws.scenario import Truth
from fbcompile.simulation.draws.statistics import Sample, Sampler, Statistics
from fbcompile.simulation.results.figures import Estimate
from fbcompile.simulation.setting import Options
from fbcompile.simulation.success import parse_rule
from fbcompile.strategy.base import Strategy
from fbcompile.tuning.goal import Goal

_KEPT = 2**24  # With more statistics than this, the trials are drawn again each time.


@dataclass(frozen=True)
class Score:
    objective: Estimate
    gain: Estimate  # Over the first strategy of those scored together.
    spare: Floats  # Power above what is demanded, by hypothesis and scenario.

    @property
    def shortfall(self) -> float:
        return -float(self.spare.min(initial=0))


class Scoring:
    """The goal, in the scenarios that count."""

    def __init__(self, goal: Goal, statistics: Statistics, weights: Mapping[Truth, float]) -> None:
        names = statistics.names
        self.goal, self.statistics = goal, statistics
        self.samplers = [Sampler(statistics, truth) for truth in weights]
        self.weights = [weight / sum(weights.values()) for weight in weights.values()]
        self.false = [[name not in truth.true_nulls for name in names] for truth in weights]
        self.rules = {name: parse_rule(text, names) for name, text in goal.rules.items()}
        for name in goal.least_power:
            if name not in names:
                message = f"A least power is given for '{name}', but there is no such hypothesis."
                raise InputError(message, did_you_mean(name, names))
            if all(name in truth.true_nulls for truth in weights):
                message = f"A least power is given for {name}, but it is a true null."
                raise InputError(message, "Give it an effect.")
        self.demands = [
            (scenario, names.index(name), least)
            for scenario, truth in enumerate(weights)
            for name, least in goal.least_power.items()
            if name not in truth.true_nulls
        ]

    def by_trial(self, rejected: Sequence[Flags]) -> Floats:
        """What each trial adds to the objective, given its rejections in each scenario."""
        scores = np.zeros(rejected[0].shape[1])
        for found, false, share in zip(rejected, self.false, self.weights, strict=True):
            for name, weight in self.goal.terms.items():
                if name in self.rules:
                    scores += self.rules[name](found) * (share * weight)
                else:
                    scores += count_rows(found[false]) * (share * weight / sum(false))
        return scores


class Trials:
    def __init__(
        self,
        scoring: Scoring,
        options: Options,
        stream: tuple[int, ...],
        tick: Callable[[int], None],
    ) -> None:
        """With the empty `stream`, they are the trials that `simulate` draws from this seed.

        `tick` is told how many more strategies are being scored.
        """
        self.scoring, self.options, self.stream, self.tick = scoring, options, stream, tick
        statistics = scoring.statistics
        rows = len(scoring.samplers) * (len(statistics.names) + len(statistics.interim))
        self.keeps = rows * options.replicates <= _KEPT
        self.kept: dict[tuple[int, float], list[Sample]] = {}

    def score(self, strategy: Strategy, size_factor: float) -> Score:
        return self.scores([strategy], size_factor)[0]

    def scores(self, strategies: Sequence[Strategy], size_factor: float) -> list[Score]:
        statistics, trials = self.scoring.statistics, self.options.replicates
        runners = []
        for strategy in strategies:
            self.tick(1)
            runners.append(runner_for(strategy, statistics, TABLE_ROOM // len(strategies)))
        self.kept = {key: kept for key, kept in self.kept.items() if key[1] == size_factor}
        means = np.sum(list(self._all_sums(runners, size_factor)), axis=0) / trials
        least = np.array([least for _, _, least in self.scoring.demands])
        return [
            Score(
                _estimate(row[0], row[1], trials),
                _estimate(row[2], row[3], trials),
                row[4:] - least,
            )
            for row in means
        ]

    def _all_sums(self, runners: Sequence[Runner], size_factor: float) -> Iterator[Floats]:
        """In the order of the blocks, so that the threads change no digit."""
        blocks = self.scoring.statistics.blocks(self.options.replicates)
        threads = min(self.options.threads, len(blocks))
        with ThreadPoolExecutor(threads) as pool:
            each = pool.map if threads > 1 else map
            for start in range(0, len(blocks), 8 * threads):
                self.tick(0)  # So that a long run can be stopped.
                some = blocks[start : start + 8 * threads]
                yield from each(lambda block: self._sums(runners, block, size_factor), some)

    def _sums(self, runners: Sequence[Runner], block: int, size_factor: float) -> Floats:
        samples = self._samples(block, size_factor)
        rows, first = [], None
        for run in runners:
            rejected = [
                np.hstack([run(part)[-1] for part in sample.batches(run.batch)])
                for sample in samples
            ]
            own = self.scoring.by_trial(rejected)
            first = own if first is None else first
            moments = [(part.sum(), np.square(part).sum()) for part in (own, own - first)]
            found = [np.count_nonzero(rejected[k][row]) for k, row, _ in self.scoring.demands]
            rows.append([*moments[0], *moments[1], *found])
        return np.array(rows)

    def _samples(self, block: int, size_factor: float) -> list[Sample]:
        if (block, size_factor) in self.kept:
            return self.kept[block, size_factor]
        scoring, options = self.scoring, self.options
        noise = scoring.statistics.noise(options.seed, block, options.replicates, self.stream)
        samples = [sampler(noise.copy(), size_factor) for sampler in scoring.samplers]
        if self.keeps:
            self.kept[block, size_factor] = samples
        return samples


def _estimate(mean: float, mean_square: float, trials: int) -> Estimate:
    return Estimate(mean, math.sqrt(max(0, mean_square - mean**2) / trials))
