"""Designs and graphs seen alike: as the tests that they apply in each state."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, Self, TypeAlias

from fbcompile.exact.values import Value, tidy
from fbcompile.kernel.bretz import LOST, START, Chain
from fbcompile.kernel.graphs import GraphState, Group, group_bounds
from fbcompile.parametric.joint import Joint
from fbcompile.procedures.base import Procedure


@dataclass(frozen=True)
class Parametric:
    """A test whose critical values follow from the weights and a joint distribution."""

    joint: Joint
    name: str = "the parametric test"
    procedure: Procedure | None = field(default=None, compare=False)  # If no group has its test.


# For each group with several nodes left, the bounds on its ordered p-values. None stands for the
# weighted Simes test. A group whose bounds are all equal is Bonferroni's test, and is left out.
Bounds: TypeAlias = dict[frozenset[int], tuple[Value, ...] | Parametric | None]
Groups: TypeAlias = Sequence[tuple[Group, Mapping[int, str]]]  # With the hypothesis of each node.


class Machine(Protocol):
    """A procedure in one state. Nodes are numbered alike for both sides of a comparison."""

    @property
    def weights(self) -> Mapping[int, Value]:
        """The shares of alpha that are above 0."""

    @property
    def bounds(self) -> Bounds: ...

    @property
    def has_epsilon_weight(self) -> bool:
        """Whether some node has a weight of order ε."""

    def without(self, node: int, kept: int) -> Self: ...

    def interchangeable(self, first: int, second: int) -> bool:
        """Whether swapping the two nodes leaves the procedure as it is."""


@dataclass(frozen=True, slots=True)
class GraphMachine:
    state: GraphState
    groups: Groups

    @property
    def weights(self) -> Mapping[int, Value]:
        return self.state.weights

    @property
    def bounds(self) -> Bounds:
        found: Bounds = {}
        for group, names in self.groups:
            present = frozenset(names.keys() & self.weights.keys())
            if len(present) > 1 and group.joint:
                found[present] = Parametric(group.joint.among(names[node] for node in present))
            elif len(present) > 1:
                bounds = group_bounds(group, [self.weights[node] for node in present])
                if bounds is None or bounds[0] != bounds[-1]:
                    found[present] = bounds
        return found

    @property
    def has_epsilon_weight(self) -> bool:
        rows = (chain[START] for _, chain in self.state.mixture)
        return any(order and key != LOST for row in rows for key, (order, _) in row.items())

    def without(self, node: int, kept: int) -> GraphMachine:
        return GraphMachine(self.state.without(node, kept), self.groups)

    def interchangeable(self, first: int, second: int) -> bool:
        for group, names in self.groups:
            if (first in names) != (second in names):
                return False
            if first in names and not swappable(group.joint, names[first], names[second]):
                return False
        return all(_symmetric(chain, first, second) for _, chain in self.state.mixture)


def swappable(joint: Joint | None, first: str, second: str) -> bool:
    return not joint or joint.exchangeable or joint.renamed({first: second, second: first}) == joint


def _symmetric(chain: Chain, first: int, second: int) -> bool:
    swapped = {first if key == second else key: term for key, term in chain[first].items()}
    return swapped == chain[second] and all(
        row.get(first) == row.get(second)
        for key, row in chain.items()
        if key not in (first, second)
    )


def scaled_bounds(bounds: Bounds, factor: Value) -> Bounds:
    return {
        nodes: tuple(tidy(factor * share) for share in test) if isinstance(test, tuple) else test
        for nodes, test in bounds.items()
    }
