"""Which edges alpha went along, given what was rejected."""

from __future__ import annotations

from collections.abc import Collection

from fbcompile.common.reach import reached
from fbcompile.design.model import Design
from fbcompile.exact.values import leading_term, tidy, total
from fbcompile.figures.views.marks import Marks
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.bretz import Component


def shows_flow(graph: HypothesisGraph, marks: Marks) -> bool:
    """A design's outcome did not come about along the edges of a graph that differs from it."""
    return graph.exact or not marks.design


def retest_reaches(family: str, design: Design, marks: Marks) -> bool:
    """A retest goes back through families that are wholly rejected already."""
    count = [each.name for each in design.families].index(family) + 1
    if marks.families:
        return any(marks.families[each.name].retested for each in design.families[:count])
    done = [marks.rejected.issuperset(each.hypotheses) for each in design.families]
    return all(done[count:]) and not all(done)


def family_flow(design: Design, marks: Marks) -> set[tuple[str, str]]:
    if outcomes := marks.families:
        return {(name, to) for name in outcomes for to, own in outcomes[name].passed.items() if own}
    exits = {
        family.name: list(family.exits)
        for family in design.families
        if family.freed([name for name in family.hypotheses if name not in marks.rejected]) != 0
    }
    starts = [family.name for family in design.families if family.share != 0]
    funded = reached(starts, lambda name: exits.get(name, []))
    return {(name, to) for name in funded for to in exits.get(name, [])}


def flow(graph: HypothesisGraph, marks: Marks) -> list[set[tuple[int, int]]]:
    """For each component, the edges that alpha went along."""
    rejected = {i for i, node in enumerate(graph.nodes) if node[0] in marks.rejected}
    taken = [_edges_taken(component, rejected) for component in graph.components]
    if not ((design := marks.design) and design.retest):
        return taken
    home = {node: family for family in graph.families for node in family.hypotheses}

    def is_needed(i: int, j: int) -> bool:
        """Alpha goes back only if something is left to retest, as in the family view."""
        source, target = home[graph.hypotheses[i]], home[graph.hypotheses[j]]
        return target.layer >= source.layer or retest_reaches(target.name, design, marks)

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

        return not any(map(drains, reached([node], larger_edges)))

    def exits(node: int) -> list[int]:
        if node not in rejected:
            return []
        usable = {
            order for order in set(orders[node].values()) if not order or is_trapped(node, order)
        }
        return [j for j, order in orders[node].items() if order in usable]

    starts = [i for i, w in enumerate(component.weights) if w != 0 and leading_term(w)[0] == 0]
    return {(i, j) for i in reached(starts, exits) for j in exits(i)}
