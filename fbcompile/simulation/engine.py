"""Draw the trials in blocks, and share the blocks among threads.

A block's draws depend only on the seed and the block's number, so not on which thread takes it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from threading import Event, Thread
from typing import TypeAlias

import numpy as np

from fbcompile.simulation.arrays import Decider, Floats, Integers
from fbcompile.simulation.draws.correlation import Mixer
from fbcompile.simulation.draws.normal import into_pvalues
from fbcompile.simulation.tally import Tally

Progress: TypeAlias = Callable[[int, int], None]  # Takes the trials done, and the total.
Sums: TypeAlias = dict[Tally, Integers]

_LARGE_ARRAY = 2**24  # Bytes.
_MOMENT = 0.1  # Seconds.


@dataclass(frozen=True)
class Case:
    """One scenario, with each strategy's own tally and that of its difference from its baseline."""

    means: Floats
    mix: Mixer
    tallies: Sequence[tuple[Tally, Tally | None]]


def block_size(hypotheses: int) -> int:
    """Changing this changes the draws that every seed gives."""
    return min(16384, 2**20 // hypotheses)


def draw_block(seed: int, number: int, hypotheses: int, trials: int) -> Floats:
    stream = np.random.SeedSequence(seed, spawn_key=(number,))
    return np.random.Generator(np.random.PCG64(stream)).standard_normal((hypotheses, trials))


@dataclass(frozen=True)
class Experiment:
    deciders: Sequence[Decider]
    baselines: Sequence[int | None]  # For each decider, the earlier one that it is compared with.
    cases: Sequence[Case]
    sides: int
    replicates: int
    seed: int

    def run(self, threads: int, progress: Progress | None) -> Sums:
        size = block_size(len(self.cases[0].means))
        blocks = range(-(-self.replicates // size))
        stop = Event()
        workers = [_Worker(self, blocks[first::threads], size, stop) for first in blocks[:threads]]
        # Once it has freed so large an array, glibc keeps a block's memory for the next block.
        np.empty(_LARGE_ARRAY, np.uint8)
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
    def __init__(self, experiment: Experiment, blocks: range, size: int, stop: Event) -> None:
        # A batch of a large closed test takes seconds, and Ctrl+C should not wait for it.
        super().__init__(daemon=True)
        self.experiment, self.blocks, self.size, self.stop = experiment, blocks, size, stop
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
        batch = min(decider.batch for decider in experiment.deciders)
        for number in self.blocks:
            trials = min(self.size, experiment.replicates - number * self.size)
            z = draw_block(experiment.seed, number, len(experiment.cases[0].means), trials)
            for case in experiment.cases:
                # Working in place keeps the block in the processor's cache.
                own = z if case is experiment.cases[-1] else z.copy()
                p = into_pvalues(case.mix(own), case.means, experiment.sides)
                for start in range(0, trials, batch):
                    if self.stop.is_set():
                        return
                    self.count(case, p[:, start : start + batch])

    def count(self, case: Case, p: Floats) -> None:
        experiment, seen = self.experiment, []
        for decide, baseline, (own, paired) in zip(
            experiment.deciders, experiment.baselines, case.tallies, strict=True
        ):
            seen.append(outcomes := own.measures.outcomes(decide(p)))
            self.sums[own] = own.sums(outcomes) + self.sums.get(own, 0)
            if paired and baseline is not None:
                self.sums[paired] = paired.sums(outcomes, seen[baseline]) + self.sums.get(paired, 0)
        self.done += p.shape[1]
