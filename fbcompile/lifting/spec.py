"""Write a reading of a graph with the keys of a design file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import networkx as nx

from fbcompile.exact.printing import python_text
from fbcompile.exact.values import ZERO, Value, total
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.bretz import START
from fbcompile.kernel.graphs import Group
from fbcompile.lifting.flow import Edges, Flow
from fbcompile.lifting.readings import Reading
from fbcompile.lifting.shapes import Shape
from fbcompile.parametric.keys import family_keys
from fbcompile.procedures import PROCEDURES
from fbcompile.procedures.all_or_none import AllOrNone
from fbcompile.procedures.bonferroni import Bonferroni
from fbcompile.procedures.fallback import Fallback
from fbcompile.strategy.layout import Layout
from fbcompile.strategy.shared_keys import shared_dict

_BY_GROUP_TEST = {kind.group_test: kind for kind in PROCEDURES.values() if kind.group_test}


def spec_of(graph: HypothesisGraph, flow: Flow, reading: Reading) -> dict[str, Any]:
    parts = _with_untested(graph, flow, reading.families)
    home = {node: k for k, (shape, _) in enumerate(parts) for node in shape.nodes}

    def by_family(edges: Edges) -> dict[int, Value]:
        targets = {home[node] for node in edges}
        return {k: total(edges.get(node, ZERO) for node in parts[k][0].nodes) for k in targets}

    shares, exits = by_family(flow.rows[START]), [by_family(shape.exits) for shape, _ in parts]
    onward = _onward(shares, exits)
    layers = (
        sorted(k, key=lambda k: min(parts[k][0].nodes)) for k in nx.topological_generations(onward)
    )
    order = [k for layer in layers for k in layer]
    names = dict(zip(order, _names(graph, [parts[k][0] for k in order]), strict=True))
    families: dict[str, dict[str, Any]] = {}
    for k, name in names.items():
        entries = _entries(graph, *parts[k])
        entries["share"] = python_text(shares.get(k, ZERO))
        for target, part in exits[k].items():
            key = "to" if onward.has_edge(k, target) else "recycle"
            entries.setdefault(key, {})[names[target]] = python_text(part)
        families[name] = entries
    known = {*graph.tested, *families}
    layout = Layout(
        tuple(name for name in graph.layout.order if name in known),
        {name: point for name, point in graph.layout.positions.items() if name in known},
    )
    return shared_dict(graph) | {
        "name": graph.name,
        "alpha": graph.alpha,
        "parameters": dict.fromkeys(graph.free_parameters),
        "retest": reading.retest,
        "layout": layout.to_dict(),
        "families": families,
    }


def _with_untested(
    graph: HypothesisGraph, flow: Flow, families: Sequence[tuple[Shape, Group | None]]
) -> list[tuple[Shape, Group | None]]:
    """Nodes that no alpha reaches join a family that can give them a weight of 0, if one can."""

    def is_merged(node: int) -> bool:
        return len(graph.nodes[node]) > 1

    def unfunded(*nodes: int) -> tuple[Shape, None]:
        return Shape(nodes, Bonferroni, Bonferroni.usual_weights(len(nodes)), ZERO, {}), None

    untested = sorted(set(range(len(graph.hypotheses))).difference(flow.nodes))
    parts = [*families, *(unfunded(node) for node in untested if is_merged(node))]
    if not (plain := tuple(node for node in untested if not is_merged(node))):
        return parts
    for k, (shape, _) in enumerate(parts):
        if issubclass(shape.kind, Bonferroni | Fallback) and not is_merged(shape.nodes[0]):
            kind = Bonferroni if shape.kind is Bonferroni else Fallback
            weights = (ZERO,) * len(plain) + shape.weights
            parts[k] = replace(shape, nodes=plain + shape.nodes, kind=kind, weights=weights), None
            return parts
    return [*parts, unfunded(*plain)]


def _onward(shares: Mapping[int, Value], exits: Sequence[Mapping[int, Value]]) -> nx.DiGraph[int]:
    """The edges that are `to`: those on no cycle, and those that lead away from the start."""
    flow: nx.DiGraph[int] = nx.DiGraph()
    flow.add_nodes_from(range(len(exits)))
    flow.add_edges_from((k, target) for k, targets in enumerate(exits) for target in targets)
    depth = dict.fromkeys(flow, 0)  # A reading that drops an edge of order ε may not reach all.
    depth |= {k: d for d, layer in enumerate(nx.bfs_layers(flow, list(shares))) for k in layer}
    for cycle in list(nx.strongly_connected_components(flow)):
        edges = [(k, target) for k in cycle for target in exits[k] if target in cycle]
        flow.remove_edges_from((k, target) for k, target in edges if depth[target] <= depth[k])
    return flow


def _names(graph: HypothesisGraph, shapes: Sequence[Shape]) -> list[str]:
    """The graph's own name for the same nodes, if it has one; or else F1, F2 and so on."""
    known = {frozenset([node]): node for node in graph.merged if node not in graph.tested}
    known |= {frozenset(cluster.hypotheses): cluster.name for cluster in graph.families}
    own = [known.get(frozenset(graph.hypotheses[node] for node in each.nodes)) for each in shapes]
    own = [name if name and name.strip() and own.count(name) == 1 else None for name in own]
    spare = (name for k in count(1) if (name := f"F{k}") not in (*own, *graph.tested))
    return [name or next(spare) for name in own]


def _entries(graph: HypothesisGraph, shape: Shape, group: Group | None) -> dict[str, Any]:
    names = [graph.hypotheses[node] for node in shape.nodes]
    members = [member for name in names for member in graph.members(name)]
    entries: dict[str, Any] = {"hypotheses": {name: graph.labels.get(name) for name in members}}
    if len(members) > len(names):
        label = None if names[0] in members else graph.labels.get(names[0])
        return entries | {"procedure": AllOrNone.name, "label": label}
    kind = _BY_GROUP_TEST[group.test] if group else shape.kind
    entries["procedure"] = kind.name
    if kind.takes_gamma:
        entries["gamma"] = python_text(shape.gamma)
    if kind.takes_weights:
        entries["weights"] = list(map(python_text, shape.weights))
    if group and group.joint:
        entries |= family_keys(group.joint.among(names))
    return entries
