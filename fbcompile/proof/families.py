"""A design, or one of its families, as a machine."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cache
from typing import Self

from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.values import Value, substitute, tidy
from fbcompile.kernel import families
from fbcompile.kernel.families import DesignState
from fbcompile.kernel.mixture import Mixture
from fbcompile.procedures.base import Procedure
from fbcompile.proof.machines import Bounds, Parametric, scaled_bounds, swappable
from fbcompile.strategy.base import Node


@dataclass(frozen=True)
class _Local:
    """A family's tests and what it frees, as parts of its level."""

    weights: dict[int, Value]
    bounds: Bounds
    passes: dict[str, Value]


class FamilyTable:
    """What one family does in each of its states, worked out when first asked for."""

    def __init__(self, family: Family, node_of: Mapping[str, int], values: Mapping[str, Value]):
        self.node_of = {name: node_of[name] for name in family.hypotheses}
        self.nodes = sum({1 << node for node in self.node_of.values()})
        self.values, self.family = values, family
        self.share = substitute(family.share, values)
        self.exits = _edges_at(family.exits, values)
        self._known: dict[tuple[int, bool], _Local] = {}

    def local(self, remaining: int, retested: bool = False) -> _Local:
        key = (remaining & self.nodes, retested)
        if key not in self._known:
            self._known[key] = self._work_out(*key)
        return self._known[key]

    def _work_out(self, remaining: int, retested: bool) -> _Local:
        family = self.family
        procedure = family.procedure.untruncated() if retested else family.procedure
        names = [name for name, node in self.node_of.items() if remaining >> node & 1]
        freed = self.freed(names)
        passes = {target: tidy(freed * part) for target, part in self.exits.items() if freed}
        return _Local(*self._tests(procedure, names), passes)

    def freed(self, names: Collection[str]) -> Value:
        # The other side of a comparison may have rejected a member that this one never could.
        left = {*names, *self.family.procedure.untestable}
        return substitute(self.family.freed(left), self.values)

    def _tests(self, procedure: Procedure, names: list[str]) -> tuple[dict[int, Value], Bounds]:
        nodes = frozenset(self.node_of[name] for name in names)
        if not names:
            return {}, {}
        if procedure.joint and not procedure.group_test:  # These weights only carry the level.
            test = Parametric(procedure.joint, f"the {procedure.title} test", procedure)
            return dict.fromkeys(nodes, Fraction(1, len(nodes))), {nodes: test}
        shares = procedure.shares(names).items()
        weights = {
            self.node_of[k]: w for k, share in shares if (w := substitute(share, self.values))
        }
        if procedure.joint and len(names) > 1:
            return weights, {nodes: Parametric(procedure.joint.among(names))}
        return weights, _ordered(nodes, procedure.critical_values(len(names)), self.values)

    def interchangeable(self, first: int, second: int) -> bool:
        procedure = self.family.procedure
        if procedure.ordered or not self.nodes >> first & self.nodes >> second & 1:
            return False
        one, other = (name for name, node in self.node_of.items() if node in (first, second))
        same_weight = procedure.weight_of[one] == procedure.weight_of[other]
        return same_weight and swappable(procedure.joint, one, other)


def _ordered(
    nodes: frozenset[int], critical: Sequence[Value] | None, values: Mapping[str, Value]
) -> Bounds:
    shares = tuple(substitute(share, values) for share in critical or ())
    return {nodes: shares} if shares and shares[0] != shares[-1] else {}


def _edges_at(edges: Mapping[str, Value], values: Mapping[str, Value]) -> dict[str, Value]:
    found = {target: substitute(part, values) for target, part in edges.items()}
    return {target: part for target, part in found.items() if part}


def _at_values(family: Family, values: Mapping[str, Value]) -> Family:
    procedure = family.procedure
    weights = tuple(substitute(weight, values) for weight in procedure.weights)
    return replace(
        family,
        procedure=replace(procedure, weights=weights, gamma=substitute(procedure.gamma, values)),
        share=substitute(family.share, values),
        to=_edges_at(family.to, values),
        recycle=_edges_at(family.recycle, values),
    )


@dataclass(frozen=True)
class _Tabled(families.Family):
    """A family that looks up what it frees, since a proof asks that in very many states."""

    lookup: Callable[[tuple[str, ...]], Value]

    @classmethod
    def of(cls, table: FamilyTable) -> _Tabled:
        own = _at_values(table.family, table.values)
        kept = {each.name: getattr(own, each.name) for each in fields(families.Family)}
        return cls(**kept, lookup=cache(table.freed))

    def freed(self, remaining: Collection[str]) -> Value:
        return self.lookup(tuple(remaining))


class DesignMachine:
    """The kernel's own state of a design, by the numbers of the nodes."""

    __slots__ = ("bounds", "nodes", "remaining", "state", "tables", "weights")
    has_epsilon_weight = False

    def __init__(
        self,
        state: DesignState,
        tables: Mapping[str, FamilyTable],
        nodes: Sequence[Node],
        remaining: int,
    ) -> None:
        self.state, self.tables, self.nodes, self.remaining = state, tables, nodes, remaining
        self.weights: dict[int, Value] = {}
        self.bounds: Bounds = {}
        for each in state.allocations:
            # With nothing passed on, it was the other side that rejected the later families.
            if each.is_retest and not state.freed[each.name]:
                continue
            local = tables[each.name].local(remaining, each.is_retest)
            self.weights.update((k, tidy(each.share * w)) for k, w in local.weights.items())
            self.bounds.update(scaled_bounds(local.bounds, each.share))

    @classmethod
    def start(cls, design: Design, tables: Sequence[FamilyTable], nodes: Sequence[Node]) -> Self:
        state = DesignState([_Tabled.of(table) for table in tables], design.retest)
        by_name = {table.family.name: table for table in tables}
        return cls(state, by_name, nodes, (1 << len(nodes)) - 1)

    def without(self, node: int, kept: int) -> DesignMachine:
        state = self.state.after(self.nodes[node])
        return DesignMachine(state, self.tables, self.nodes, self.remaining & ~(1 << node))

    def interchangeable(self, first: int, second: int) -> bool:
        return any(table.interchangeable(first, second) for table in self.tables.values())


class RestrictedMachine:
    """The mixture method's test of the intersection of the remaining hypotheses."""

    has_epsilon_weight = False

    def __init__(self, mixture: Mixture, tables: Sequence[FamilyTable], left: Mapping[str, int]):
        """`left` gives the node of each hypothesis that remains."""
        self.mixture, self.tables, self.left = mixture, tables, left
        self.weights: dict[int, Value] = {}
        self.bounds: Bounds = {}
        for test in mixture.funded_tests(left):
            nodes = [left[name] for name in test.members]
            for node, weight in zip(nodes, test.weights, strict=True):
                self.weights[node] = tidy(test.share * weight)
            ordered = _ordered(frozenset(nodes), test.critical, {})
            self.bounds.update(scaled_bounds(ordered, test.share))

    @classmethod
    def start(cls, design: Design, tables: Sequence[FamilyTable]) -> Self:
        assert design.mixture
        at_values = [_at_values(table.family, table.values) for table in tables]
        left = {name: node for table in tables for name, node in table.node_of.items()}
        return cls(Mixture(at_values, design.mixture, design.exhaust), tables, left)

    def without(self, node: int, kept: int) -> RestrictedMachine:
        left = {name: own for name, own in self.left.items() if own != node}
        return RestrictedMachine(self.mixture, self.tables, left)

    def interchangeable(self, first: int, second: int) -> bool:
        if not any(table.interchangeable(first, second) for table in self.tables):
            return False
        one, other = (name for name, node in self.left.items() if node in (first, second))
        return all(
            rules.get(one) == rules.get(other)
            and all((one in needed) == (other in needed) for needed in rules.values())
            for family in self.mixture.families
            for rules in (family.requires, family.requires_any)
        )


@dataclass(frozen=True)
class FamilyMachine:
    """One family at level 1, with a node in `sinks` for what each successor receives."""

    table: FamilyTable
    sinks: Mapping[str, int]
    remaining: int

    has_epsilon_weight = False

    @property
    def weights(self) -> Mapping[int, Value]:
        local = self.table.local(self.remaining)
        return local.weights | {self.sinks[target]: part for target, part in local.passes.items()}

    @property
    def bounds(self) -> Bounds:
        return self.table.local(self.remaining).bounds

    @property
    def exits(self) -> dict[int, Value]:
        return {self.sinks[target]: part for target, part in self.table.exits.items()}

    def without(self, node: int, kept: int) -> FamilyMachine:
        return FamilyMachine(self.table, self.sinks, self.remaining & ~(1 << node))

    def interchangeable(self, first: int, second: int) -> bool:
        return self.table.interchangeable(first, second)
