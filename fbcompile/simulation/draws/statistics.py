"""The test statistics that some strategies need, and their draws in one scenario."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fbcompile.simulation.arrays import Floats
from fbcompile.simulation.draws.correlation import mixer
from fbcompile.simulation.draws.interim import Bridge, Point, interim_points
from fbcompile.simulation.draws.normal import into_pvalues
from fbcompile.simulation.draws.scenario import Truth
from fbcompile.simulation.draws.student import Pool, pools_of, t_pvalues
from fbcompile.strategy.base import Strategy


class Sample(NamedTuple):
    """Some trials. A part that no strategy needs has no rows."""

    p: Floats  # A row for each hypothesis.
    z: Floats  # A row for each hypothesis's last look, and then for each interim point.

    @property
    def trials(self) -> int:
        return int(self.p.shape[1])

    def batches(self, size: int) -> list[Sample]:
        starts = range(0, self.trials, size)
        return [Sample(self.p[:, at : at + size], self.z[:, at : at + size]) for at in starts]


@dataclass(frozen=True)
class Statistics:
    names: Sequence[str]
    sides: int
    interim: Sequence[Point] = ()
    pools: Sequence[Pool] = ()
    with_looks: bool = False  # Whether some strategy has looks,
    without_looks: bool = True  # and whether some has none.

    @classmethod
    def of(cls, strategies: Sequence[Strategy], names: Sequence[str], sides: int) -> Statistics:
        plans = [each.plan for each in strategies if each.plan]
        interim, pools = interim_points(plans, names), pools_of(strategies, names)
        return cls(names, sides, interim, pools, bool(plans), len(plans) < len(strategies))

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
        statistics, count, nothing = self.statistics, len(self.means), noise[:0]
        last, means = self.mix(noise[:count]), self.means * size_factor**0.5
        if not statistics.with_looks:
            return Sample(self._pvalues(last, means, noise[count:]), nothing)
        p = nothing
        if statistics.without_looks:
            p = self._pvalues(last.copy(), means, nothing)
        last += means[:, None]
        if statistics.interim:
            self.bridge.fill(noise[count:], last)
        return Sample(p, np.abs(noise, out=noise) if statistics.sides == 2 else noise)

    def _pvalues(self, z: Floats, means: Floats, scales: Floats) -> Floats:
        pools, sides = self.statistics.pools, self.statistics.sides
        t = [
            (z[list(rows)] + means[list(rows), None]) / s
            for (rows, _), s in zip(pools, scales, strict=True)
        ]
        p = into_pvalues(z, means, sides)
        for (rows, df), own in zip(pools, t, strict=True):
            p[list(rows)] = t_pvalues(own, df, sides)
        return p
