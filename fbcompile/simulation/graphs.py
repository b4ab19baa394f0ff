"""A Bonferroni-based graph, run on many trials at once, stage by stage."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from fbcompile.errors import InputError
from fbcompile.graph.model import HypothesisGraph
from fbcompile.ready import require_numbers
from fbcompile.simulation.arrays import Flags, Floats, weigh_rows
from fbcompile.simulation.stages import Stage, stages_of

_LARGEST_TABLE = 2**21  # Numbers, as are the next two.
_LOOKED_UP = 2**21
_WALKED = 2**17


class Nodes:
    """Translates between the rows of hypotheses and a graph's nodes, which may be merged."""

    def __init__(self, graph: HypothesisGraph, names: Sequence[str]) -> None:
        row_of = {name: row for row, name in enumerate(names)}
        self.rows = [[row_of[name] for name in graph.members(node)] for node in graph.hypotheses]
        node_of = {row: node for node, rows in enumerate(self.rows) for row in rows}
        self.node_of_row = [node_of[row] for row in range(len(names))]

    def pvalues(self, p: Floats) -> Floats:
        largest = p[[rows[0] for rows in self.rows]]
        for node, rows in enumerate(self.rows):
            if len(rows) > 1:
                largest[node] = p[rows].max(axis=0)
        return largest


class GraphDecider:
    def __init__(self, graph: HypothesisGraph, names: Sequence[str], room: int) -> None:
        """`room` is how many numbers its tables of states may hold."""
        self.graph, self.nodes = graph, Nodes(graph, names)
        self.alpha = float(require_numbers(graph))
        self.tables: list[_Table | None] = []
        with self._within_floats():
            self.stages, self.start = stages_of(graph)
            widest = len(graph.components) * sum(len(stage.inlets) for stage in self.stages)
            self.batch = max(1, _LOOKED_UP // max(1, widest))
            for stage in self.stages:
                state_size = stage.chains.limits().size
                size = state_size << len(stage.nodes)
                if size <= min(room, _LARGEST_TABLE):
                    room -= size
                    self.tables.append(_Table(stage))
                    batch = _LOOKED_UP // state_size
                else:
                    self.tables.append(None)
                    batch = _WALKED // stage.chains.values.size
                self.batch = max(1, min(self.batch, batch))

    @contextmanager
    def _within_floats(self) -> Iterator[None]:
        try:
            yield
        except FloatingPointError:
            raise InputError(
                "The graph's weights, or their products, are too small to simulate (below 1e-308).",
                "Write epsilon in place of a number that stands for an infinitesimal.",
                self.graph.origin,
            ) from None

    def __call__(self, p: Floats) -> Flags:
        node_p = self.nodes.pvalues(p)
        rejected = np.zeros(node_p.shape, bool)
        whole = np.full(p.shape[1], self.alpha)
        levels = {inlet: np.outer(weights, whole) for inlet, weights in self.start.items()}
        for stage, table in zip(self.stages, self.tables, strict=True):
            entering = np.stack([levels.pop(inlet) for inlet in stage.inlets], axis=1)
            if table is None:
                with self._within_floats():
                    found, passed = _walk(stage, node_p[stage.nodes], entering)
            else:
                found, passed = table.run(node_p[stage.nodes], entering)
            rejected[stage.nodes] = found
            for number, outlet in enumerate(stage.outlets):
                levels[outlet] = passed[:, number] + levels.get(outlet, 0)
        return rejected[self.nodes.node_of_row]


def _at_nodes(entering: Floats, limits: Floats) -> Floats:
    levels: Floats = np.einsum("cit,cint->nt", entering, limits)
    return levels


def _at_outlets(entering: Floats, limits: Floats) -> Floats:
    levels: Floats = np.einsum("cit,ciot->cot", entering, limits)
    return levels


class _Table:
    """Every state of a stage. A state's number has a bit for each node that is rejected."""

    def __init__(self, stage: Stage) -> None:
        size, limits = len(stage.nodes), stage.chains.every_state()
        self.bits = 2 ** np.arange(size, dtype=np.uint32)[::-1]
        # A state's weights lie together, so that a look-up reads little memory.
        self.weights = np.moveaxis(limits[:, :, :size], -1, 0).reshape(2**size, -1, size).copy()
        self.passed = limits[:, :, size:].copy()

    def run(self, p: Floats, entering: Floats) -> tuple[Flags, Floats]:
        """The stage's rejections, and what it passes on."""
        last, bits = len(self.weights) - 1, self.bits.astype(np.float32)
        levels = entering.reshape(-1, p.shape[1])
        met = p <= np.einsum("kt,kn->nt", levels, self.weights[0])
        states = weigh_rows(bits, met).astype(np.uint32)
        moving = np.flatnonzero((states > 0) & (states < last))
        p, levels, now = p.T[moving], levels.T[moving], states[moving]
        while len(moving):
            met = p <= np.einsum("tk,tkn->tn", levels, self.weights.take(now, 0))
            gained = np.einsum("tn,n->t", met, bits).astype(np.uint32)
            states[moving] = now = now + gained
            kept = np.flatnonzero((gained > 0) & (now < last))
            moving, now, p, levels = moving[kept], now[kept], p.take(kept, 0), levels.take(kept, 0)
        rejected = states & self.bits[:, None] != 0
        return rejected, _at_outlets(entering, self.passed.take(states, -1))


def _walk(stage: Stage, p: Floats, entering: Floats) -> tuple[Flags, Floats]:
    """As `_Table.run`, for a stage with too many states: each trial updates its own graph."""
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
