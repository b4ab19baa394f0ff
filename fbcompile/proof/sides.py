"""One side of a comparison, with its nodes numbered as both sides agree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from fbcompile.design.model import Design
from fbcompile.design.reach import testable_families
from fbcompile.exact.values import Value
from fbcompile.graph import chains
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.states import GraphState
from fbcompile.proof.machines import DesignMachine, FamilyTable, GraphMachine
from fbcompile.strategy.base import Node, Strategy


class DesignSide:
    def __init__(self, design: Design, nodes: Sequence[Node], values: Mapping[str, Value]) -> None:
        self.design = design
        self.size = len(nodes)
        node_of = {name: index for index, node in enumerate(nodes) for name in node}
        testable = testable_families(design)
        self.tables = [FamilyTable(family, node_of, values) for family in design.families]
        self.live = [table for table in self.tables if table.family.name in testable]

    @cached_property
    def start(self) -> DesignMachine:
        return DesignMachine(self.live, self.design.retest, (1 << self.size) - 1)

    @property
    def opaque(self) -> list[str]:
        """The families whose tests are Python functions."""
        return [table.family.name for table in self.live if table.family.procedure.opaque]

    @property
    def not_closed(self) -> list[str]:
        """The families that keep the design from being the closed test of its states' tests."""
        return [
            family.name
            for family in (table.family for table in self.live)
            if family.to and not family.serial
            if family.procedure.passes_early and not family.procedure.consonant
        ]

    @property
    def fingerprint(self) -> object:
        return self.design.retest, self.design.families


class GraphSide:
    opaque: Sequence[str] = ()
    not_closed: Sequence[str] = ()

    def __init__(self, graph: HypothesisGraph, nodes: Sequence[Node], values: Mapping[str, Value]):
        self.graph = graph = graph.substituted(values) if values else graph
        self.size = len(nodes)
        node_of = {name: index for index, node in enumerate(nodes) for name in node}
        index = {name: node_of[graph.members(name)[0]] for name in graph.hypotheses}
        self.groups = [(g, frozenset(index[name] for name in g.hypotheses)) for g in graph.tests]
        order = list(index.values())
        self.mixture = [
            (part.weight, _renumbered(chains.chain_of(part), order))
            for part in graph.components
            if part.weight
        ]

    @cached_property
    def start(self) -> GraphMachine:
        return GraphMachine(GraphState(self.mixture), self.groups)

    @property
    def fingerprint(self) -> object:
        return self.mixture, self.groups


Side: TypeAlias = DesignSide | GraphSide


def side_of(strategy: Strategy, nodes: Sequence[Node], values: Mapping[str, Value]) -> Side:
    """`values` are put in place of symbolic parameters."""
    if isinstance(strategy, Design):
        return DesignSide(strategy, nodes, values)
    assert isinstance(strategy, HypothesisGraph)
    return GraphSide(strategy, nodes, values)


def _renumbered(chain: chains.Chain, order: list[int]) -> chains.Chain:
    new = dict(enumerate(order)) | {chains.START: chains.START, chains.LOST: chains.LOST}
    return {new[i]: {new[j]: term for j, term in row.items()} for i, row in chain.items()}
