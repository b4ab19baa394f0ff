"""The intersections that a closed test must look at."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fbcompile.common import limits
from fbcompile.common.errors import LimitError
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.states import GraphState, reachable


@dataclass(frozen=True)
class Intersection:
    state: GraphState
    members: frozenset[int]

    def testable(self) -> Iterable[int]:
        return self.state.weights

    def without(self, node: int, kept: int) -> Intersection:
        return Intersection(self.state.without(node, kept), self.members - {node})


def intersections(graph: HypothesisGraph) -> Iterator[Intersection]:
    """Only reachable states: any other intersection has the test of a larger one among them.

    That needs no consonance. Taking out a node of weight 0 changes no weight, and the test of an
    intersection, a parametric one too, depends only on the weights above 0.
    """
    most = limits.CLOSED_TEST_INTERSECTIONS
    whole = Intersection(GraphState.initial(graph), frozenset(range(len(graph.hypotheses))))
    for count, found in enumerate(reachable(whole), 1):
        # Each subset of the nodes that have weight leads to a state of its own.
        if max(count, 2 ** len(found.state.weights)) > most:
            raise LimitError(
                f"The closed test has over {most:,} intersections, which is the limit.",
                "Use the family design instead; it needs no closed test.",
                graph.origin,
            )
        yield found
