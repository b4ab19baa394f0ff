"""The test statistics that some strategies need, and their draws in one scenario."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from fbcompile.endpoints.relations import reaches
from fbcompile.simulation.arrays import Floats
from fbcompile.simulation.draws.correlation import mixer
from fbcompile.simulation.draws.interim import Bridge, Point, interim_points
from fbcompile.simulation.draws.normal import pvalues
from fbcompile.simulation.draws.scenario import Truth
from fbcompile.simulation.draws.student import Pool, pools_of, z_of_t
from fbcompile.strategy.base import Strategy


class Sample:
    """Some trials."""

    def __init__(
        self, z: Floats, hypotheses: int, sides: int, signed: Floats | None = None
    ) -> None:
        """`z`, or |z| if two-sided, has a row for each hypothesis and then each interim point."""
        self.signed = z if signed is None else signed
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
        parts = (np.s_[:, start : start + size] for start in range(0, self.trials, size))
        return [Sample(self.z[k], self.hypotheses, self.sides, self.signed[k]) for k in parts]


@dataclass(frozen=True)
class Statistics:
    names: Sequence[str]
    sides: int
    interim: Sequence[Point] = ()
    pools: Sequence[Pool] = ()
    directed: Sequence[str] = ()  # Those for which only benefit counts.
    reach: Mapping[str, Fraction] = field(default_factory=dict)  # 1 if it is not here.

    @classmethod
    def of(
        cls, strategies: Sequence[Strategy], names: Sequence[str], sides: int, stating: Strategy
    ) -> Statistics:
        """`stating` is the one whose endpoints hold."""
        plans = [each.plan for each in strategies if each.plan]
        all_have_looks = len(plans) == len(strategies)
        reach = reaches(stating.endpoints, stating.plan) if stating.plan and all_have_looks else {}
        interim, pools = interim_points(plans, names, reach), pools_of(strategies, names)
        return cls(names, sides, interim, pools, tuple(stating.endpoints), reach)

    def row(self, name: str, fraction: Fraction) -> int:
        """That of a hypothesis's z at this fraction of its own last information."""
        own = self.names.index(name)
        return self._rows.get(Point(own, fraction * self.reach.get(name, 1)), own)

    @cached_property
    def _rows(self) -> dict[Point, int]:
        return {point: row for row, point in enumerate(self.interim, len(self.names))}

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

    def __init__(self, statistics: Statistics, truth: Truth, signed: bool = False) -> None:
        """If `signed`, two-sided trials keep their signs too."""
        names = statistics.names
        self.statistics, self.truth, self.signed = statistics, truth, signed
        self._means: dict[float, Floats] = {}
        self.mix = mixer(truth.correlation, names)
        if statistics.interim:
            self.bridge = Bridge(statistics.interim, truth.correlation, names)
        owners = [*names, *(names[point.row] for point in statistics.interim)]
        self.directed = [row for row, name in enumerate(owners) if name in statistics.directed]

    def means(self, size_factor: float) -> Floats:
        if size_factor not in self._means:
            means, reach = self.truth.grown(size_factor).means, self.statistics.reach
            rows = [means[name] / reach.get(name, 1) ** 0.5 for name in self.statistics.names]
            self._means[size_factor] = np.array(rows)[:, None]
        return self._means[size_factor]

    def __call__(self, noise: Floats, size_factor: float = 1) -> Sample:
        """The noise is overwritten, which keeps a block in the processor's cache."""
        statistics, count = self.statistics, len(self.statistics.names)
        z, scales = np.split(noise, [count + len(statistics.interim)])
        last = self.mix(z[:count])
        last += self.means(size_factor)
        if statistics.interim:
            self.bridge.fill(z[count:], last)
        for (rows, df), scale in zip(statistics.pools, scales, strict=True):
            last[list(rows)] = z_of_t(last[list(rows)] / scale, df)
        if statistics.sides == 1:
            return Sample(z, count, 1)
        signed = z.copy() if self.signed else None
        for row in self.directed:  # Harm is no claim, and counts as p = 1.
            np.maximum(z[row], 0, out=z[row])
        return Sample(np.abs(z, out=z), count, 2, signed)
