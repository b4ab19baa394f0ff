"""The test statistics that some strategies need, and their draws in one scenario."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fbcompile.simulation.arrays import Floats
from fbcompile.simulation.draws.correlation import mixer
from fbcompile.simulation.draws.interim import Bridge, Point, interim_points
from fbcompile.simulation.draws.normal import pvalues
from fbcompile.simulation.draws.scenario import Truth
from fbcompile.simulation.draws.student import Pool, pools_of, z_of_t
from fbcompile.strategy.base import Strategy


class Sample:
    """Some trials."""

    def __init__(self, z: Floats, hypotheses: int, sides: int) -> None:
        """`z`, or |z| if two-sided, has a row for each hypothesis and then each interim point."""
        self.z, self.hypotheses, self.sides, self.trials = z, hypotheses, sides, z.shape[1]
        self._p: Floats | None = None

    @property
    def p(self) -> Floats:
        if self._p is None:
            self._p = pvalues(self.z[: self.hypotheses], self.sides)
        return self._p

    def batches(self, size: int) -> list[Sample]:
        if size >= self.trials:
            return [self]
        parts = (self.z[:, start : start + size] for start in range(0, self.trials, size))
        return [Sample(part, self.hypotheses, self.sides) for part in parts]


@dataclass(frozen=True)
class Statistics:
    names: Sequence[str]
    sides: int
    interim: Sequence[Point] = ()
    pools: Sequence[Pool] = ()

    @classmethod
    def of(cls, strategies: Sequence[Strategy], names: Sequence[str], sides: int) -> Statistics:
        plans = [each.plan for each in strategies if each.plan]
        interim, pools = interim_points(plans, names), pools_of(strategies, names)
        return cls(names, sides, interim, pools)

    def blocks(self, replicates: int) -> range:
        return range(-(-replicates // self._block_size))

    @property
    def _block_size(self) -> int:
        """Changing this changes the draws that every seed gives."""
        return min(16384, 2**20 // len(self.names))

    def noise(self, seed: int, block: int, replicates: int, stream: tuple[int, ...] = ()) -> Floats:
        """One block of independent draws. The first rows are the same whatever else is drawn."""
        trials = min(self._block_size, replicates - block * self._block_size)
        sequence = np.random.SeedSequence(seed, spawn_key=(block, *stream))
        generator = np.random.Generator(np.random.PCG64(sequence))
        normal = generator.standard_normal((len(self.names) + len(self.interim), trials))
        scales = [np.sqrt(generator.chisquare(df, trials) / df) for _, df in self.pools]
        return np.vstack([normal, *scales]) if scales else normal


class Sampler:
    """Turns noise into the trials of one scenario."""

    def __init__(self, statistics: Statistics, truth: Truth) -> None:
        self.statistics = statistics
        self.means = np.array([truth.means[name] for name in statistics.names])
        self.mix = mixer(truth.correlation, statistics.names)
        if statistics.interim:
            self.bridge = Bridge(statistics.interim, truth.correlation, statistics.names)

    def __call__(self, noise: Floats, size_factor: float = 1) -> Sample:
        """The noise is overwritten, which keeps a block in the processor's cache."""
        statistics, count = self.statistics, len(self.means)
        z, scales = np.split(noise, [count + len(statistics.interim)])
        last = self.mix(z[:count])
        last += self.means[:, None] * size_factor**0.5
        if statistics.interim:
            self.bridge.fill(z[count:], last)
        for (rows, df), scale in zip(statistics.pools, scales, strict=True):
            last[list(rows)] = z_of_t(last[list(rows)] / scale, df)
        return Sample(np.abs(z, out=z) if statistics.sides == 2 else z, count, statistics.sides)
