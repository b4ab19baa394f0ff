"""Which edges of a graph alpha went along, given what was rejected."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable

from fbcompile.exact.values import leading_term, tidy, total
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Component
from fbcompile.strategy.result import Result


def is_rejected(graph: HypothesisGraph, node: str, result: Result) -> bool:
    return result.hypotheses[graph.members(node)[0]].rejected


def shows_flow(graph: HypothesisGraph, result: Result) -> bool:
    """A design's outcome did not come about along the edges of a graph that differs from it."""
    return graph.exact or not result.families


def retest_reaches(family: str, result: Result) -> bool:
    """A retest goes back through families that are wholly rejected already."""
    names = list(result.families)
    return any(result.families[name].retested for name in names[: names.index(family) + 1])


def flow(graph: HypothesisGraph, result: Result) -> list[set[tuple[int, int]]]:
    """For each component, the edges that alpha went along."""
    rejected = {i for i, node in enumerate(graph.hypotheses) if is_rejected(graph, node, result)}
    taken = [_edges_taken(component, rejected) for component in graph.components]
    if not result.families:
        return taken
    home = {node: family for family in graph.families for node in family.hypotheses}

    def is_needed(i: int, j: int) -> bool:
        """Alpha goes back only if something is left to retest, as in the family view."""
        source, target = home[graph.hypotheses[i]], home[graph.hypotheses[j]]
        return target.layer >= source.layer or retest_reaches(target.name, result)

    return [{edge for edge in edges if is_needed(*edge)} for edges in taken]


def _edges_taken(component: Component, rejected: Collection[int]) -> set[tuple[int, int]]:
    """Alpha leaves each rejected node that it reaches, but by an ε edge only when trapped."""
    orders = [{j: leading_term(value)[0] for j, value in row.items()} for row in component.edges]
    losses = {i: tidy(1 - total(component.edges[i].values())) for i in rejected}

    def is_trapped(node: int, order: int) -> bool:
        def drains(i: int) -> bool:
            return i not in rejected or (losses[i] != 0 and leading_term(losses[i])[0] < order)

        def larger_edges(i: int) -> list[int]:
            return [j for j, own in orders[i].items() if own < order]

        return not any(map(drains, _reached([node], larger_edges)))

    def exits(node: int) -> list[int]:
        if node not in rejected:
            return []
        usable = {
            order for order in set(orders[node].values()) if not order or is_trapped(node, order)
        }
        return [j for j, order in orders[node].items() if order in usable]

    starts = [i for i, w in enumerate(component.weights) if w != 0 and leading_term(w)[0] == 0]
    return {(i, j) for i in _reached(starts, exits) for j in exits(i)}


def _reached(starts: Iterable[int], onward: Callable[[int], list[int]]) -> set[int]:
    seen = set(starts)
    waiting = list(seen)
    while waiting:
        new = set(onward(waiting.pop())) - seen
        seen |= new
        waiting += new
    return seen
