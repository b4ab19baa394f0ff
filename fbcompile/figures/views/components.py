"""Share the components of an entangled graph out among panels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fbcompile.exact.values import ONE, Value, tidy, total
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Cluster


@dataclass(frozen=True)
class EdgeSets:
    """A few panels from which many components can be put together, family by family."""

    # For each panel and family: the components in which that family has the panel's edges.
    panels: list[dict[str, list[int]]]
    # For each component: the panel of each family that differs between components.
    recipes: list[dict[str, int]]


def edge_sets(graph: HypothesisGraph, clusters: Sequence[Cluster]) -> EdgeSets | None:
    """None if that would not halve the number of panels."""
    components = graph.components
    if len(components) == 1 or len({c.weights for c in components}) > 1:
        return None
    index = {name: i for i, name in enumerate(graph.hypotheses)}
    variants: dict[str, list[list[int]]] = {}
    for cluster in clusters:
        alike: dict[object, list[int]] = {}
        for number, component in enumerate(components):
            edges = tuple(tuple(component.edges[index[n]].items()) for n in cluster.hypotheses)
            alike.setdefault(edges, []).append(number)
        variants[cluster.name] = list(alike.values())
    count = max(map(len, variants.values()))
    if not 1 < count <= len(components) / 2:
        return None
    panels = [
        {name: found[min(panel, len(found) - 1)] for name, found in variants.items()}
        for panel in range(count)
    ]
    recipes: list[dict[str, int]] = [{} for _ in components]
    for name, found in variants.items():
        for panel, numbers in enumerate(found if len(found) > 1 else ()):
            for number in numbers:
                recipes[number][name] = panel
    return EdgeSets(panels, recipes)


def independent_weights(graph: HypothesisGraph, sets: EdgeSets) -> dict[str, list[Value]] | None:
    """Each family's weight for each of its sets, if the components are all of their products."""
    picks = list(zip(sets.recipes, graph.components, strict=True))
    weights = {
        name: [
            tidy(total(component.weight for recipe, component in picks if recipe[name] == panel))
            for panel in sorted({recipe[name] for recipe in sets.recipes})
        ]
        for name in sets.recipes[0]
    }
    distinct = {tuple(recipe.values()) for recipe in sets.recipes}
    independent = len(picks) == len(distinct) == math.prod(map(len, weights.values())) and all(
        tidy(math.prod((weights[n][k] for n, k in recipe.items()), start=ONE)) == component.weight
        for recipe, component in picks
    )
    return weights if independent else None
