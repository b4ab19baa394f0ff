"""A Bonferroni-based graph, run on many trials at once, stage by stage."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.graph.model import HypothesisGraph
from fbcompile.simulation.arrays import Flags, Floats
from fbcompile.simulation.deciders.stage_tests import Counted, EveryState, is_symmetric, walk
from fbcompile.simulation.deciders.stages import stages_of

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
        self.alpha = float(graph.require_numbers())
        self.tests: list[Callable[[Floats, Floats], tuple[Flags, Floats]]] = []
        self.walks = False  # Whether some stage has too many states for a table, which is slow.
        with self._within_floats():
            self.stages, self.start = stages_of(graph)
            widest = len(graph.components) * sum(len(stage.inlets) for stage in self.stages)
            self.batch = max(1, _LOOKED_UP // max(1, widest))
            for stage in self.stages:
                state_size = stage.chains.limits().size
                size = state_size << len(stage.nodes)
                batch = _LOOKED_UP // state_size
                if is_symmetric(stage):
                    self.tests.append(Counted(stage))
                elif size <= min(room, _LARGEST_TABLE):
                    room -= size
                    self.tests.append(EveryState(stage))
                else:
                    self.tests.append(partial(walk, stage))
                    self.walks = True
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
        for stage, test in zip(self.stages, self.tests, strict=True):
            entering = np.stack([levels.pop(inlet) for inlet in stage.inlets], axis=1)
            with self._within_floats():
                found, passed = test(node_p[stage.nodes], entering)
            rejected[stage.nodes] = found
            for number, outlet in enumerate(stage.outlets):
                levels[outlet] = passed[:, number] + levels.get(outlet, 0)
        return rejected[self.nodes.node_of_row]
