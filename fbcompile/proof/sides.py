"""One side of a comparison, with its nodes numbered as both sides agree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, singledispatch
from typing import TypeAlias

from fbcompile.design.model import Design
from fbcompile.design.reach import testable_families
from fbcompile.exact.values import Value
from fbcompile.graph.chains import mixture_of
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.graphs import GraphState, Group
from fbcompile.proof.families import DesignMachine, FamilyTable, RestrictedMachine
from fbcompile.proof.machines import GraphMachine, Machine
from fbcompile.strategy.base import Node, Strategy


class DesignSide:
    def __init__(self, design: Design, nodes: Sequence[Node], values: Mapping[str, Value]) -> None:
        self.design, self.nodes = design, nodes
        self.size = len(nodes)
        node_of = {name: index for index, node in enumerate(nodes) for name in node}
        testable = testable_families(design)
        self.tables = [FamilyTable(family, node_of, values) for family in design.families]
        self.live = [table for table in self.tables if table.family.name in testable]

    @cached_property
    def start(self) -> Machine:
        return self.unrestricted()

    def unrestricted(self) -> DesignMachine:
        return DesignMachine.start(self.design, self.tables, self.nodes)

    @property
    def opaque(self) -> list[str]:
        """The families whose tests are Python functions."""
        return [table.family.name for table in self.live if table.family.procedure.opaque]

    @property
    def not_closed(self) -> list[str]:
        """The families that keep the design from being the closed test of its states' tests."""
        return self.not_consonant

    @property
    def not_consonant(self) -> list[str]:
        """The families in which a closed test can free alpha without rejecting a member."""
        return [
            family.name
            for family in (table.family for table in self.live)
            if family.exits and not family.serial
            if family.procedure.passes_early and not family.procedure.consonant
        ]

    @property
    def fingerprint(self) -> object:
        design = self.design
        return design.retest, design.mixture, design.exhaust, design.families


class RestrictedSide(DesignSide):
    """A closed test, after which what is rejected against a restriction is taken back."""

    @cached_property
    def start(self) -> Machine:
        return RestrictedMachine.start(self.design, self.tables)

    @property
    def not_closed(self) -> list[str]:
        return []

    @property
    def restrictions(self) -> tuple[dict[str, set[str]], dict[str, set[str]]]:
        """Its `requires` and its `requires_any`."""
        families = self.design.families
        return (
            {name: set(needed) for f in families for name, needed in f.requires.items()},
            {name: set(needed) for f in families for name, needed in f.requires_any.items()},
        )


class GraphSide:
    opaque: Sequence[str] = ()
    not_closed: Sequence[str] = ()

    def __init__(self, graph: HypothesisGraph, nodes: Sequence[Node], values: Mapping[str, Value]):
        self.graph = graph = graph.substituted(values) if values else graph
        self.size = len(nodes)
        node_of = {name: index for index, node in enumerate(nodes) for name in node}
        named = {node: graph.members(node)[0] for node in graph.hypotheses}
        self.groups = [
            (_named(group, named), {node_of[named[n]]: named[n] for n in group.hypotheses})
            for group in graph.tests
        ]
        self.mixture = mixture_of(graph.components, [node_of[n] for n in named.values()])

    @cached_property
    def start(self) -> GraphMachine:
        return GraphMachine(GraphState(self.mixture), self.groups)

    @property
    def fingerprint(self) -> object:
        tests = {(g.test, g.gamma, g.joint, frozenset(nodes)) for g, nodes in self.groups}
        return self.mixture, tests


Side: TypeAlias = DesignSide | GraphSide


@singledispatch
def side_of(strategy: Strategy, nodes: Sequence[Node], values: Mapping[str, Value]) -> Side:
    """`values` are put in place of symbolic parameters."""
    raise NotImplementedError


side_of.register(HypothesisGraph, GraphSide)


@side_of.register
def _(design: Design, nodes: Sequence[Node], values: Mapping[str, Value]) -> Side:
    return (RestrictedSide if design.mixture else DesignSide)(design, nodes, values)


def _named(group: Group, new: Mapping[str, str]) -> Group:
    return replace(group, joint=group.joint.renamed(new)) if group.joint else group
