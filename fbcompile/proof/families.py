"""A design, or one of its families, as a machine."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from fbcompile.design.family import Family
from fbcompile.design.levels import family_shares
from fbcompile.design.mixture import local_tests
from fbcompile.design.model import Design
from fbcompile.exact.values import ZERO, Value, substitute, tidy
from fbcompile.procedures.base import Procedure
from fbcompile.proof.machines import Bounds, Parametric, scaled_bounds, swappable


@dataclass(frozen=True)
class _Local:
    """A family's tests and what it frees, as parts of its level."""

    weights: dict[int, Value]
    bounds: Bounds
    freed: Value
    passes: dict[str, Value]


class FamilyTable:
    """What one family does in each of its states, worked out when first asked for."""

    def __init__(self, family: Family, node_of: Mapping[str, int], values: Mapping[str, Value]):
        self.node_of = {name: node_of[name] for name in family.hypotheses}
        self.nodes = sum({1 << node for node in self.node_of.values()})
        self.values = values
        exits = {target: substitute(part, values) for target, part in family.exits.items()}
        self.family = replace(
            family,
            share=substitute(family.share, values),
            to={target: part for target, part in exits.items() if part},
            recycle={},
        )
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
        # The other side of a comparison may have rejected a member that this one never could.
        freed = substitute(family.freed({*names, *family.procedure.untestable}), values)
        passes = {target: tidy(freed * part) for target, part in family.exits.items() if freed}
        return _Local(*self._tests(procedure, names), freed, passes)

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


class DesignMachine:
    __slots__ = ("bounds", "design", "remaining", "tables", "weights")
    trickles = False

    def __init__(self, design: Design, tables: Sequence[FamilyTable], remaining: int) -> None:
        """`tables` are those of the families that alpha can reach."""
        self.design, self.tables, self.remaining = design, tables, remaining
        self.weights: dict[int, Value] = {}
        self.bounds: Bounds = {}
        self._work_out()

    def _work_out(self) -> None:
        levels, later = self._levels(), self.remaining
        for table in self.tables:
            later &= ~table.nodes
            if level := levels[table.family.name]:
                local = table.local(self.remaining)
                # With nothing passed on, it was the other side that rejected the later families.
                if self.design.retest and not later and local.passes:
                    local = table.local(self.remaining, retested=True)
                self.weights.update((k, tidy(level * share)) for k, share in local.weights.items())
                self.bounds.update(scaled_bounds(local.bounds, level))

    def _levels(self) -> dict[str, Value]:
        if self.design.recycles:
            freed = {table.family.name: table.local(self.remaining).freed for table in self.tables}
            unreached = [family for family in self.design.families if family.name not in freed]
            freed |= {family.name: ZERO for family in unreached}
            return family_shares([*(table.family for table in self.tables), *unreached], freed)
        levels = {table.family.name: table.family.share for table in self.tables}
        for table in self.tables:
            if level := levels[table.family.name]:
                for target, part in table.local(self.remaining).passes.items():
                    levels[target] = tidy(levels.get(target, ZERO) + level * part)
        return levels

    def without(self, node: int, kept: int) -> DesignMachine:
        return type(self)(self.design, self.tables, self.remaining & ~(1 << node))

    def interchangeable(self, first: int, second: int) -> bool:
        return any(table.interchangeable(first, second) for table in self.tables)


class RestrictedMachine(DesignMachine):
    """The mixture method's test of the intersection of the remaining hypotheses."""

    def _work_out(self) -> None:
        node_of, values = self._node_of(), self.tables[0].values
        members = {name for name, node in node_of.items() if self.remaining >> node & 1}
        for test in local_tests(self.design, members):
            if level := substitute(test.share, values):
                nodes = [node_of[name] for name in test.members]
                for node, weight in zip(nodes, test.weights, strict=True):
                    self.weights[node] = tidy(level * substitute(weight, values))
                ordered = _ordered(frozenset(nodes), test.critical, values)
                self.bounds.update(scaled_bounds(ordered, level))

    def _node_of(self) -> dict[str, int]:
        return {name: node for table in self.tables for name, node in table.node_of.items()}

    def interchangeable(self, first: int, second: int) -> bool:
        if not super().interchangeable(first, second):
            return False
        one, other = (name for name, node in self._node_of().items() if node in (first, second))
        return all(
            rules.get(one) == rules.get(other)
            and all((one in needed) == (other in needed) for needed in rules.values())
            for family in self.design.families
            for rules in (family.requires, family.requires_any)
        )


@dataclass(frozen=True)
class FamilyMachine:
    """One family at level 1, with a node in `sinks` for what each successor receives."""

    table: FamilyTable
    sinks: Mapping[str, int]
    remaining: int

    trickles = False

    @property
    def weights(self) -> Mapping[int, Value]:
        local = self.table.local(self.remaining)
        return local.weights | {self.sinks[target]: part for target, part in local.passes.items()}

    @property
    def bounds(self) -> Bounds:
        return self.table.local(self.remaining).bounds

    @property
    def exits(self) -> dict[int, Value]:
        return {self.sinks[target]: part for target, part in self.table.family.exits.items()}

    def without(self, node: int, kept: int) -> FamilyMachine:
        return FamilyMachine(self.table, self.sinks, self.remaining & ~(1 << node))

    def interchangeable(self, first: int, second: int) -> bool:
        return self.table.interchangeable(first, second)
