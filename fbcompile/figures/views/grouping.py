"""Decide which nodes of a graph stand together, and in which row."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from fbcompile.design.model import Design
from fbcompile.exact.values import leading_term
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Cluster

_LONGEST_ROW = 6


def has_families(graph: HypothesisGraph) -> bool:
    """Whether its layout hints cover each node once, and leave each group as one family."""
    members = [frozenset(family.hypotheses) for family in graph.families]
    listed = sorted(name for family in graph.families for name in family.hypotheses)
    return (
        listed == sorted(graph.hypotheses)
        and all(members)
        and len({family.name for family in graph.families}) == len(members)
        and all(frozenset(group.hypotheses) in members for group in graph.tests)
    )


def clusters_of(graph: HypothesisGraph) -> tuple[Cluster, ...]:
    """The graph's families, or else its groups, and rows of nodes that alpha reaches together."""
    if has_families(graph):
        return graph.families
    depth = _depths(graph)
    parts = [(min(map(depth.__getitem__, g.hypotheses)), g.hypotheses) for g in graph.tests]
    grouped = {name for group in graph.tests for name in group.hypotheses}
    rows: dict[int, list[str]] = defaultdict(list)
    for name in dict.fromkeys([*graph.layout.order, *graph.hypotheses]):
        if name in depth and name not in grouped:
            rows[depth[name]].append(name)
    parts += [(layer, tuple(names)) for layer, names in rows.items()]
    clusters: list[Cluster] = []
    row = 0
    for layer in sorted({layer for layer, _ in parts}):
        row += 1
        for names in (names for own, names in parts if own == layer):
            count = 1 if names[0] in grouped else -(-len(names) // _LONGEST_ROW)
            size = -(-len(names) // count)
            for start in range(0, len(names), size):
                row += bool(start)
                clusters.append(Cluster(str(len(clusters) + 1), names[start : start + size], row))
    return tuple(clusters)


def family_clusters(design: Design) -> tuple[Cluster, ...]:
    return tuple(Cluster(each.name, each.hypotheses, each.layer) for each in design.families)


def with_families(graph: HypothesisGraph, design: Design) -> HypothesisGraph:
    """The same graph, to be drawn in the families of a design for it."""
    node = {name: own for own in graph.hypotheses for name in graph.members(own)}
    families = [
        replace(each, hypotheses=tuple(dict.fromkeys(node[name] for name in each.hypotheses)))
        for each in family_clusters(design)
    ]
    return replace(graph, families=tuple(families))


def _depths(graph: HypothesisGraph) -> dict[str, int]:
    """How many edges each node is from one that starts with alpha."""
    nodes = range(len(graph.hypotheses))
    successors = [{j for c in graph.components for j in c.edges[i]} for i in nodes]
    front = {
        i
        for component in graph.components
        for i, weight in enumerate(component.weights)
        if weight != 0 and leading_term(weight)[0] == 0
    }
    depth: dict[int, int] = {}
    step = 0
    while len(depth) < len(nodes):
        front = front or {i for i in nodes if i not in depth}
        depth |= dict.fromkeys(front, step)
        front = {j for i in front for j in successors[i] if j not in depth}
        step += 1
    # A chain, or a graph with no edges, reads best from left to right.
    if step == len(nodes) and not graph.tests:
        return dict.fromkeys(graph.hypotheses, 0)
    return {graph.hypotheses[i]: found for i, found in depth.items()}
