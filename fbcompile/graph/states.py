"""The states of a graph: which nodes are not yet rejected, and with what weights."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Protocol, Self, TypeVar

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.values import Value, tidy
from fbcompile.graph import chains
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Group


class GraphState:
    __slots__ = ("mixture", "weights")

    def __init__(self, mixture: Sequence[tuple[Value, chains.Chain]]) -> None:
        self.mixture = mixture
        # Only those above 0.
        self.weights = chains.mixed_limits([(part, chain[chains.START]) for part, chain in mixture])

    @classmethod
    def initial(cls, graph: HypothesisGraph) -> GraphState:
        return cls(
            [(part.weight, chains.chain_of(part)) for part in graph.components if part.weight]
        )

    def testable(self) -> Iterable[int]:
        return self.weights

    def without(self, node: int, kept: int = 0) -> GraphState:
        return GraphState(
            [(part, chains.without(chain, node, kept)) for part, chain in self.mixture]
        )


class State(Protocol):
    def testable(self) -> Iterable[int]: ...

    def without(self, node: int, kept: int) -> Self: ...


S = TypeVar("S", bound=State)


def reachable(start: S, twins: Mapping[int, int] | None = None) -> Iterator[S]:
    """Each state that rejections can lead to, once.

    `twins` gives the bit set of the nodes that a node is interchangeable with. Of states that
    differ only by such a swap, one is visited.
    """
    state = start
    kept = 0
    pending: list[tuple[S, int, int]] = []
    while True:
        yield state
        branches = []
        for node in sorted(state.testable()):
            if not kept >> node & 1:
                branches.append((state, node, kept))
                # That branch holds every state without this node, so later ones keep it.
                kept |= twins[node] if twins else 1 << node
        pending += reversed(branches)
        if not pending:
            return
        parent, node, kept = pending.pop()
        state = parent.without(node, kept)


def group_bounds(group: Group, weights: Sequence[Value]) -> tuple[Value, ...] | None:
    """The shares of alpha for a group's ordered p-values, given its weights above 0.

    None stands for the weighted Simes test, whose bounds depend on the order of the p-values.
    """
    count, size, gamma = len(weights), len(group.hypotheses), group.gamma
    if any(weight != weights[0] for weight in weights):
        if group.test == "simes" and gamma == 1:
            return None
        raise InputError(
            f"The {group.test} group {listing(group.hypotheses)} has unequal weights in some "
            "intersections, where its test is not defined.",
            "Make the graph symmetric in the group, or use a simes test with no gamma.",
        )
    scale = weights[0] * count / (gamma + (1 - gamma) * Fraction(count, size))
    steps = (
        Fraction(1, count - rank) if group.test == "hochberg" else Fraction(rank + 1, count)
        for rank in range(count)
    )
    return tuple(tidy(scale * (gamma * step + (1 - gamma) / size)) for step in steps)
