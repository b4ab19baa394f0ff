"""Draw the trials in blocks, and share the blocks among threads.

A block's draws depend only on the seed and the block's number, so not on which thread takes it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from threading import Event, Thread
from typing import TypeAlias

import numpy as np

from fbcompile.simulation.arrays import Integers
from fbcompile.simulation.deciders.choose import Runner
from fbcompile.simulation.draws.statistics import Sample, Sampler, Statistics
from fbcompile.simulation.tally import Tally

Progress: TypeAlias = Callable[[int, int], None]  # Takes the trials done, and the total.
Sums: TypeAlias = dict[Tally, Integers]

_LARGE_ARRAY = 2**24  # Bytes.
_MOMENT = 0.1  # Seconds.


def keep_memory() -> None:
    """Once it has freed so large an array, glibc keeps a block's memory for the next block."""
    np.empty(_LARGE_ARRAY, np.uint8)


@dataclass(frozen=True)
class Case:
    """One scenario, with each strategy's own tally and that of its difference from its baseline."""

    sampler: Sampler
    tallies: Sequence[tuple[Tally, Tally | None]]


@dataclass(frozen=True)
class Experiment:
    runners: Sequence[Runner]
    baselines: Sequence[int | None]  # For each runner, the earlier one that it is compared with.
    cases: Sequence[Case]
    statistics: Statistics
    replicates: int
    seed: int

    def run(self, threads: int, progress: Progress | None) -> Sums:
        blocks = self.statistics.blocks(self.replicates)
        stop = Event()
        workers = [_Worker(self, blocks[first::threads], stop) for first in blocks[:threads]]
        keep_memory()
        try:
            for worker in workers:
                worker.start()
            for worker in workers:
                # The timeout also lets Ctrl+C through on Windows.
                while not worker.finished.wait(_MOMENT):
                    self._report(workers, progress)
                if worker.error:
                    raise worker.error
            self._report(workers, progress)
        finally:
            stop.set()
            for worker in filter(Thread.is_alive, workers):
                worker.join(_MOMENT)
        return {
            tally: np.sum([worker.sums[tally] for worker in workers], axis=0)
            for tally in workers[0].sums
        }

    def _report(self, workers: Sequence[_Worker], progress: Progress | None) -> None:
        if progress:
            progress(sum(worker.done for worker in workers) // len(self.cases), self.replicates)


class _Worker(Thread):
    def __init__(self, experiment: Experiment, blocks: range, stop: Event) -> None:
        # A batch of a large closed test takes seconds, and Ctrl+C should not wait for it.
        super().__init__(daemon=True)
        self.experiment, self.blocks, self.stop = experiment, blocks, stop
        self.sums: Sums = {}
        self.done = 0
        self.finished = Event()
        self.error: BaseException | None = None

    def run(self) -> None:
        try:
            self.work()
        except BaseException as error:  # The main thread raises it.
            self.error = error
            self.stop.set()
        self.finished.set()

    def work(self) -> None:
        experiment = self.experiment
        batch = min(runner.batch for runner in experiment.runners)
        for block in self.blocks:
            noise = experiment.statistics.noise(experiment.seed, block, experiment.replicates)
            for case in experiment.cases:
                sample = case.sampler(noise if case is experiment.cases[-1] else noise.copy())
                for part in sample.batches(batch):
                    if self.stop.is_set():
                        return
                    self.count(case, part)

    def count(self, case: Case, sample: Sample) -> None:
        experiment, seen = self.experiment, []
        for run, baseline, (own, paired) in zip(
            experiment.runners, experiment.baselines, case.tallies, strict=True
        ):
            seen.append(outcomes := own.measures.outcomes(run(sample)))
            self.sums[own] = own.sums(outcomes) + self.sums.get(own, 0)
            if paired and baseline is not None:
                self.sums[paired] = paired.sums(outcomes, seen[baseline]) + self.sums.get(paired, 0)
        self.done += sample.trials
