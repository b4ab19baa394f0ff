"""Three ways to test one stage of a graph on many trials.

Each takes the stage's p-values and the levels that enter it, and gives its rejections and what it
passes on.
"""

from __future__ import annotations

import numpy as np

from fbcompile.simulation.arrays import Flags, Floats, Integers, count_rows
from fbcompile.simulation.deciders.stages import Stage


def _at_nodes(entering: Floats, limits: Floats) -> Floats:
    levels: Floats = np.einsum("cit,cint->nt", entering, limits)
    return levels


def _at_outlets(entering: Floats, limits: Floats) -> Floats:
    levels: Floats = np.einsum("cit,ciot->cot", entering, limits)
    return levels


def is_symmetric(stage: Stage) -> bool:
    """Whether the nodes are interchangeable in the limit, as in a Holm family.

    Their ε edges may differ. Those count only once all are rejected, and then in no set order.
    """
    size, inlets = len(stage.nodes), stage.chains.inlets
    large = (stage.chains.values * (stage.chains.orders == 0))[..., 0]
    entering, leaving = large[:, :inlets, :size], large[:, inlets:, size:]
    inner = large[:, inlets:, :size][:, ~np.eye(size, dtype=bool)]
    return bool(
        (entering == entering[:, :, :1]).all()
        and (inner == inner[:, :1]).all()
        and (leaving == leaving[:, :1]).all()
    )


class Counted:
    """A symmetric stage, whose state is just how many nodes are rejected."""

    def __init__(self, stage: Stage) -> None:
        size, chains = len(stage.nodes), stage.chains
        states = [chains.limits()]
        for node in range(size):
            chains = chains.without(np.array([node]))
            states.append(chains.limits())
        limits = np.concatenate(states, axis=-1)
        self.weights = limits[:, :, size - 1].reshape(-1, size + 1).copy()
        self.passed = limits[:, :, size:].copy()

    def __call__(self, p: Floats, entering: Floats) -> tuple[Flags, Floats]:
        levels = entering.reshape(-1, p.shape[1])
        rejected = p <= np.einsum("kt,k->t", levels, self.weights[:, 0])
        counts, before = count_rows(rejected), 0
        while len(p) > 1 and (total := int(counts.sum())) > before:
            rejected |= p <= np.einsum("kt,kt->t", levels, self.weights.take(counts, -1))
            counts, before = count_rows(rejected), total
        return rejected, _at_outlets(entering, self.passed.take(counts, -1))


class EveryState:
    """Every state of a stage. A state's number has a bit for each node that is rejected."""

    def __init__(self, stage: Stage) -> None:
        size, limits = len(stage.nodes), stage.chains.every_state()
        self.last = 2**size - 1
        self.bits = (2 ** np.arange(size)[::-1, None]).astype(np.min_scalar_type(self.last))
        self.weights = limits[:, :, :size].reshape(-1, size, 2**size).copy()
        self.passed = limits[:, :, size:].copy()

    def __call__(self, p: Floats, entering: Floats) -> tuple[Flags, Floats]:
        states = self._settled(p, entering.reshape(-1, p.shape[1]), np.zeros(1, self.bits.dtype))
        return states & self.bits != 0, _at_outlets(entering, self.passed.take(states, -1))

    def _settled(self, p: Floats, levels: Floats, states: Integers) -> Integers:
        """Trials that are settled are set aside once they are the most."""
        while True:
            met = p <= np.einsum("kt,knt->nt", levels, self.weights.take(states, -1))
            gained: Integers = (self.bits * met).sum(axis=0, dtype=self.bits.dtype)
            states = states + gained
            moving = np.flatnonzero((gained > 0) & (states < self.last))
            if 2 * len(moving) < len(states):
                break
        if len(moving):
            p, levels = p.take(moving, -1), levels.take(moving, -1)
            states[moving] = self._settled(p, levels, states[moving])
        return states


def walk(stage: Stage, p: Floats, entering: Floats) -> tuple[Flags, Floats]:
    """For a stage with too many states: each trial updates its own graph."""
    size, trials = p.shape
    rejected = np.zeros(p.shape, bool)
    passed = np.empty((len(entering), len(stage.outlets), trials))
    moving = np.arange(trials)
    chains = stage.chains.select(np.zeros(trials, np.intp))
    while True:
        limits = chains.limits()
        passed[:, :, moving] = _at_outlets(entering[:, :, moving], limits[:, :, size:])
        met = p[:, moving] <= _at_nodes(entering[:, :, moving], limits[:, :, :size])
        going_on = np.flatnonzero(met.any(axis=0))
        if not len(going_on):
            return rejected, passed
        if len(going_on) < len(moving):
            chains, moving = chains.select(going_on), moving[going_on]
        nodes = met.argmax(axis=0)[going_on]
        rejected[nodes, moving] = True
        chains = chains.without(nodes)
