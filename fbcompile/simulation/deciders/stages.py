"""Cut a graph into stages that can be tested one after another.

A stage is a set of nodes that can all reach each other. No weight comes back to it, so its
rejections are final once it is done. Weight enters a stage by inlets: an inlet is one way to
divide weight among its nodes, and all rows that divide it alike share one.
"""

from __future__ import annotations

import sys
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import networkx as nx
import numpy as np

from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel import bretz
from fbcompile.simulation.arrays import Floats
from fbcompile.simulation.deciders.elimination import Chains

Inlet: TypeAlias = tuple[tuple[int, Fraction], ...]  # Nodes, and the part that each gets.
_Row: TypeAlias = dict[int | Inlet, tuple[int, Fraction]]


@dataclass(frozen=True)
class Stage:
    nodes: list[int]
    inlets: list[Inlet]
    outlets: list[Inlet]  # Inlets of later stages.
    chains: Chains


def stages_of(graph: HypothesisGraph) -> tuple[list[Stage], dict[Inlet, Floats]]:
    """The stages that weight can reach, in order, and each component's weight at the start."""
    components = [component for component in graph.components if component.weight]
    exact = [bretz.chain_of(component) for component in components]
    order = _ordered_sets(exact)
    stage_of = {node: number for number, nodes in enumerate(order) for node in nodes}
    rows = [
        {source: _by_inlet(source, row, stage_of) for source, row in chain.items()}
        for chain in exact
    ]
    start: dict[Inlet, Floats] = defaultdict(lambda: np.zeros(len(components)))
    for number, component in enumerate(components):
        for target, (power, part) in rows[number][bretz.START].items():
            if isinstance(target, tuple) and power == 0:
                start[target][number] = _float(component.weight * part)
    stages, known = [], dict.fromkeys(start)
    for number, nodes in enumerate(order):
        if inlets := [inlet for inlet in known if stage_of[inlet[0][0]] == number]:
            stages.append(_stage(nodes, inlets, rows))
            known |= dict.fromkeys(stages[-1].outlets)
    return stages, dict(start)


def _ordered_sets(exact: list[bretz.Chain]) -> list[list[int]]:
    edges: nx.DiGraph[int] = nx.DiGraph()
    edges.add_nodes_from(node for node in exact[0] if node >= 0)
    for chain in exact:
        edges.add_edges_from((i, j) for i, row in chain.items() for j in row if min(i, j) >= 0)
    condensed = nx.condensation(edges)
    return [sorted(condensed.nodes[part]["members"]) for part in nx.topological_sort(condensed)]


def _by_inlet(source: int, row: bretz.Row, stage_of: dict[int, int]) -> _Row:
    """A row that sums to 1, with its edges to each later stage joined into one."""
    size = bretz.sum_of(row.values())[1]
    joined: _Row = {}
    leaving: dict[int, bretz.Row] = defaultdict(dict)
    for target, (order, value) in row.items():
        if target == bretz.LOST or stage_of[target] == stage_of.get(source):
            joined[target] = order, value / size
        else:
            leaving[stage_of[target]][target] = order, value
    for edges in leaving.values():
        order, value = bretz.sum_of(edges.values())
        inlet = tuple(sorted(bretz.limits_of(bretz.scaled(edges)).items()))
        joined[inlet] = order, value / size
    return joined


def _stage(nodes: list[int], inlets: list[Inlet], rows: list[dict[int, _Row]]) -> Stage:
    targets = dict.fromkeys(target for part in rows for node in nodes for target in part[node])
    outlets = [target for target in targets if isinstance(target, tuple)]
    column_of = {target: j for j, target in enumerate([*nodes, *outlets, bretz.LOST])}
    shape = len(rows), len(inlets) + len(nodes), len(column_of), 1
    values, orders = np.zeros(shape), np.full(shape, np.inf, np.float32)
    entering: list[_Row] = [{node: (0, part) for node, part in inlet} for inlet in inlets]
    for number, part in enumerate(rows):
        for i, row in enumerate(entering + [part[node] for node in nodes]):
            for target, (order, value) in row.items():
                place = number, i, column_of[target]
                values[place], orders[place] = _float(value), order
    return Stage(nodes, inlets, outlets, Chains(values, orders, len(inlets)))


def _float(positive: Fraction) -> float:
    if not sys.float_info.min < positive < sys.float_info.max:
        raise FloatingPointError
    return float(positive)
