"""The closed test of a graph with groups, run on many trials at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.graphs import GraphState, group_bounds
from fbcompile.parametric.intersection import nominal_levels
from fbcompile.simulation.arrays import Flags, Floats, count_rows
from fbcompile.simulation.deciders.graphs import Nodes

BITS = 2**27  # For the outcomes of all intersections in one batch of trials.


@dataclass(frozen=True)
class LocalTest:
    """The test of one group, or of one lone node, within an intersection."""

    nodes: tuple[int, ...]
    levels: tuple[float, ...]
    # What a level belongs to. With "simes", a node also has the levels of smaller p-values.
    kind: Literal["node", "rank", "simes"] = "node"

    def rejects(self, p: Floats) -> Flags:
        own = p[list(self.nodes)]
        found = np.zeros(p.shape[1], bool)
        for rank, level in enumerate(self.levels):
            if self.kind == "node":
                found |= own[rank] <= level
            elif self.kind == "rank":
                found |= count_rows(own <= level) > rank
            else:
                found |= own[rank] <= np.einsum("i,it->t", self.levels, own <= own[rank])
        return found


class ClosedDecider:
    """Many intersections share a local test, so each is run once and kept as a bit per trial."""

    def __init__(self, graph: HypothesisGraph, names: Sequence[str]) -> None:
        self.nodes = Nodes(graph, names)
        numbers: dict[LocalTest, int] = {LocalTest((), ()): 0}  # Test 0 never rejects.
        uses, members = [], []
        for found in graph.intersections():
            tests = _local_tests(graph, found.state)
            uses.append([numbers.setdefault(test, len(numbers)) for test in tests])
            members.append(bytes(node in found.members for node in range(len(graph.hypotheses))))
        width = max(map(len, uses))
        self.tests = list(numbers)
        self.uses = np.array([row + [0] * (width - len(row)) for row in uses], np.intp).T
        self.holding = np.frombuffer(b"".join(members), bool).reshape(len(members), -1).T.copy()
        self.batch = max(8, BITS // max(len(uses), len(numbers)))

    def __call__(self, p: Floats) -> Flags:
        node_p = self.nodes.pvalues(p)
        outcomes = np.array([np.packbits(test.rejects(node_p)) for test in self.tests])
        fallen = np.zeros((self.holding.shape[1], outcomes.shape[1]), np.uint8)
        for tests in self.uses:
            fallen |= outcomes[tests]
        rejected = np.array([np.bitwise_and.reduce(fallen[held]) for held in self.holding])
        return np.unpackbits(rejected, axis=1, count=p.shape[1]).view(bool)[self.nodes.node_of_row]


def _local_tests(graph: HypothesisGraph, state: GraphState) -> Iterator[LocalTest]:
    alpha, alone = graph.require_numbers(), dict(state.weights)
    for group in graph.tests:
        nodes = tuple(i for i in map(graph.hypotheses.index, group.hypotheses) if i in alone)
        weights = [alone.pop(node) for node in nodes]
        if nodes and group.joint:
            names = [graph.hypotheses[node] for node in nodes]
            nominal = nominal_levels(
                group.joint, {k: alpha * w for k, w in zip(names, weights, strict=True)}
            )
            yield LocalTest(nodes, tuple(float(nominal[name]) for name in names))
        elif nodes:
            try:
                bounds = group_bounds(group, weights)
            except InputError as error:
                raise error.at(graph.origin) from None
            levels = tuple(float(alpha * share) for share in bounds or weights)
            yield LocalTest(nodes, levels, "simes" if bounds is None else "rank")
    for node, weight in alone.items():
        yield LocalTest((node,), (float(alpha * weight),))
