"""Fit a graph to a target: as it is, or else as the nearest valid procedure."""

from __future__ import annotations

from dataclasses import replace

from fbcompile.common.wording import listing
from fbcompile.exact.values import EPSILON, ONE, ZERO, Value, tidy, total
from fbcompile.exports.obstacles import Obstacle, group_test, no_group, no_merging, no_mixture
from fbcompile.exports.targets import Target
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.bretz import Component
from fbcompile.kernel.graphs import Group


def fitted_graph(
    graph: HypothesisGraph, target: Target, obstacles: list[Obstacle]
) -> HypothesisGraph:
    if target.groups == "any":
        return graph
    kept = []
    for group in graph.tests:
        cause = f"The graph has {group_test(group)} of {listing(group.hypotheses)}"
        if len(group.hypotheses) < 2:  # That is Bonferroni's test.
            continue
        if not target.runs(group, len(graph.hypotheses)) or len(graph.components) > 1:
            obstacles.append(no_group(f"{cause}.", target))
        elif group.test == "hochberg" and not _evenly_weighted(graph, group):
            obstacle = no_group(f"{cause}, whose weights are not always equal.", target)
            obstacles.append(replace(obstacle, lack=f"{target.title} needs them to be."))
        else:
            kept.append(group)
    parts = [part for part in graph.components if part.weight] or list(graph.components[:1])
    if len(parts) > 1 and not target.entangled:
        stand_in = "The nearest single graph is their weighted mean."
        cause = f"The graph has {len(parts)} entangled components."
        obstacles.append(no_mixture(cause, target, stand_in))
    if len(parts) == 1 or not target.entangled:
        parts = [_mean(parts)]
    graph = replace(graph, tests=tuple(kept), components=tuple(parts))
    return graph if target.merged or not graph.merged else _unmerged(graph, target, obstacles)


def _evenly_weighted(graph: HypothesisGraph, group: Group) -> bool:
    """With a number for ε, as the target has it: equal in the limit is not enough there."""
    nodes = set(map(graph.hypotheses.index, group.hypotheses))
    graph = graph.substituted({EPSILON: ONE / 10**9})
    return all(
        len({found.state.weights.get(node, ZERO) for node in nodes & found.members}) < 2
        for found in graph.intersections()
    )


def _mean(parts: list[Component]) -> Component:
    """Of one component, that is the same test."""
    if len(parts) == 1 and parts[0].weight == 1:
        return parts[0]
    whole = total(part.weight for part in parts) or ONE

    def mixed(rows: tuple[tuple[Value, ...], ...], size: Value = whole) -> tuple[Value, ...]:
        return tuple(
            total(part.weight / size * value for part, value in zip(parts, column, strict=True))
            for column in zip(*rows, strict=True)
        )

    edges = zip(*(part.transitions for part in parts), strict=True)
    return Component(ONE, mixed(tuple(p.weights for p in parts), ONE), tuple(map(mixed, edges)))


def _unmerged(graph: HypothesisGraph, target: Target, obstacles: list[Obstacle]) -> HypothesisGraph:
    obstacles += [
        no_merging(f"The node {node} takes the largest p-value of {listing(members)}.", target)
        for node, members in graph.merged.items()
        if len(members) > 1
    ]
    (part,), names = graph.components, graph.tested

    def entering(row: tuple[Value, ...]) -> tuple[Value, ...]:
        first = {members[0]: value for members, value in zip(graph.nodes, row, strict=True)}
        return tuple(first.get(name, ZERO) for name in names)

    rows: list[tuple[Value, ...]] = []
    for members, row in zip(graph.nodes, part.transitions, strict=True):
        rows += [tuple(tidy(int(name == after)) for name in names) for after in members[1:]]
        rows.append(entering(row))
    single = Component(ONE, entering(part.weights), tuple(rows))
    labels = {name: label for name, label in graph.labels.items() if name in names}
    return replace(
        graph, hypotheses=names, components=(single,), merged={}, families=(), labels=labels
    )
