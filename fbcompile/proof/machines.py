"""Designs and graphs seen alike: as the tests that they apply in each state."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, Self, TypeAlias

from fbcompile.design.family import Family
from fbcompile.exact.values import ZERO, Value, substitute, tidy
from fbcompile.graph.chains import Chain
from fbcompile.graph.parts import Group
from fbcompile.graph.states import GraphState, group_bounds

# For each group with several nodes left, the bounds on its ordered p-values. None stands for the
# weighted Simes test. A group whose bounds are all equal is Bonferroni's test, and is left out.
Bounds: TypeAlias = dict[frozenset[int], tuple[Value, ...] | None]


class Machine(Protocol):
    """A procedure in one state. Nodes are numbered alike for both sides of a comparison."""

    @property
    def weights(self) -> Mapping[int, Value]:
        """The shares of alpha that are above 0."""

    @property
    def bounds(self) -> Bounds: ...

    def without(self, node: int, kept: int) -> Self: ...

    def interchangeable(self, first: int, second: int) -> bool:
        """Whether swapping the two nodes leaves the procedure as it is."""


@dataclass(frozen=True, slots=True)
class GraphMachine:
    state: GraphState
    groups: Sequence[tuple[Group, frozenset[int]]]

    @property
    def weights(self) -> Mapping[int, Value]:
        return self.state.weights

    @property
    def bounds(self) -> Bounds:
        found: Bounds = {}
        for group, nodes in self.groups:
            if present := nodes & self.weights.keys():
                bounds = group_bounds(group, [self.weights[node] for node in present])
                if bounds is None or bounds[0] != bounds[-1]:
                    found[frozenset(present)] = bounds
        return found

    def without(self, node: int, kept: int) -> GraphMachine:
        return GraphMachine(self.state.without(node, kept), self.groups)

    def interchangeable(self, first: int, second: int) -> bool:
        return all((first in nodes) == (second in nodes) for _, nodes in self.groups) and all(
            _symmetric(chain, first, second) for _, chain in self.state.mixture
        )


def _symmetric(chain: Chain, first: int, second: int) -> bool:
    swapped = {first if key == second else key: term for key, term in chain[first].items()}
    return swapped == chain[second] and all(
        row.get(first) == row.get(second)
        for key, row in chain.items()
        if key not in (first, second)
    )


@dataclass(frozen=True)
class _Local:
    """A family's tests and what it frees, as parts of its level."""

    weights: dict[int, Value]
    bounds: Bounds
    passes: dict[str, Value]


class FamilyTable:
    """What one family does in each of its states, worked out when first asked for."""

    def __init__(self, family: Family, node_of: Mapping[str, int], values: Mapping[str, Value]):
        self.family = family
        self.node_of = {name: node_of[name] for name in family.hypotheses}
        self.nodes = sum({1 << node for node in self.node_of.values()})
        self.values = values
        self.share = substitute(family.share, values)
        self._known: dict[tuple[int, bool], _Local] = {}

    def local(self, remaining: int, retested: bool = False) -> _Local:
        key = (remaining & self.nodes, retested)
        if key not in self._known:
            self._known[key] = self._work_out(*key)
        return self._known[key]

    def _work_out(self, remaining: int, retested: bool) -> _Local:
        family, values = self.family, self.values
        procedure = family.procedure.retested() if retested else family.procedure
        names = [name for name, node in self.node_of.items() if remaining >> node & 1]
        shares = {
            self.node_of[k]: substitute(v, values) for k, v in procedure.shares(names).items()
        }
        critical = [
            substitute(v, values) for v in (names and procedure.critical_values(len(names))) or ()
        ]
        is_group = critical and critical[0] != critical[-1]
        # The other side of a comparison may have rejected a member that this one never could.
        freed = family.freed({*names, *family.procedure.untestable})
        passes = {k: substitute(tidy(freed * part), values) for k, part in family.to.items()}
        return _Local(
            {node: share for node, share in shares.items() if share},
            {frozenset(shares): tuple(critical)} if is_group else {},
            {target: part for target, part in passes.items() if part},
        )

    def interchangeable(self, first: int, second: int) -> bool:
        procedure = self.family.procedure
        weights = [
            procedure.weight_of[k] for k, node in self.node_of.items() if node in (first, second)
        ]
        both = self.nodes >> first & self.nodes >> second & 1
        return bool(both and not procedure.ordered and weights[0] == weights[1])


class DesignMachine:
    __slots__ = ("bounds", "remaining", "retest", "tables", "weights")

    def __init__(self, tables: Sequence[FamilyTable], retest: bool, remaining: int) -> None:
        self.tables, self.retest, self.remaining = tables, retest, remaining
        self.weights: dict[int, Value] = {}
        self.bounds: Bounds = {}
        levels = {table.family.name: table.share for table in tables}
        later = remaining
        for table in tables:
            later &= ~table.nodes
            if level := levels[table.family.name]:
                local = table.local(remaining)
                # With nothing passed on, it was the other side that rejected the later families.
                if retest and not later and local.passes:
                    local = table.local(remaining, retested=True)
                self.weights.update((k, tidy(level * share)) for k, share in local.weights.items())
                self.bounds.update(scaled_bounds(local.bounds, level))
                for target, part in local.passes.items():
                    levels[target] = tidy(levels.get(target, ZERO) + level * part)

    def without(self, node: int, kept: int) -> DesignMachine:
        return DesignMachine(self.tables, self.retest, self.remaining & ~(1 << node))

    def interchangeable(self, first: int, second: int) -> bool:
        return any(table.interchangeable(first, second) for table in self.tables)


@dataclass(frozen=True)
class FamilyMachine:
    """One family at level 1, with a node in `sinks` for what each successor receives."""

    table: FamilyTable
    sinks: Mapping[str, int]
    remaining: int

    @property
    def weights(self) -> Mapping[int, Value]:
        local = self.table.local(self.remaining)
        return local.weights | {self.sinks[target]: part for target, part in local.passes.items()}

    @property
    def bounds(self) -> Bounds:
        return self.table.local(self.remaining).bounds

    def without(self, node: int, kept: int) -> FamilyMachine:
        return FamilyMachine(self.table, self.sinks, self.remaining & ~(1 << node))

    def interchangeable(self, first: int, second: int) -> bool:
        return self.table.interchangeable(first, second)


def scaled_bounds(bounds: Bounds, factor: Value) -> Bounds:
    return {
        nodes: shares and tuple(tidy(factor * share) for share in shares)
        for nodes, shares in bounds.items()
    }
