"""The hypothesis view: a node for each hypothesis, in a frame for each family."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fbcompile.exact.printing import exact_text, gamma_text, told_apart
from fbcompile.exact.values import tidy, total
from fbcompile.figures import diagram
from fbcompile.figures.diagram import Diagram, Frame, Link, Node, Sheet
from fbcompile.figures.style import INK, PAPER, Tones, tones
from fbcompile.figures.text import Line, Lines, shown_name, size_of, wrapped
from fbcompile.figures.views.components import EdgeSets
from fbcompile.figures.views.flow import flow, is_rejected, shows_flow
from fbcompile.figures.views.grouping import clusters_of, has_families, pieces_of
from fbcompile.figures.views.links import links_from
from fbcompile.figures.views.numbers import level_text, weight_text
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Cluster
from fbcompile.strategy.result import Result

_NAME_WIDTH = 84.0
_LARGEST_CIRCLE = 46.0
_CORNER = 12.0
_NARROW_BOX = 80.0
# Up to this size, the edges inside a family are clearer drawn one by one.
_LARGEST_UNBUNDLED = 4


def hypothesis_diagram(
    graph: HypothesisGraph,
    result: Result | None,
    *,
    bundle: bool,
    sets: EdgeSets | None,
    rows: Mapping[str, int],
) -> Diagram:
    """With `sets`, the panels are those edge sets in place of the components.

    `rows` names the clusters that are to take more than one row.
    """
    clusters = clusters_of(graph)
    pieces = {cluster: pieces_of(cluster, rows.get(cluster.name, 1)) for cluster in clusters}
    sheets = _sheets(graph, pieces, result, bundle, sets)
    bundled = {link.target[1] for sheet in sheets for link in sheet.links if link.is_bundle}
    named = has_families(graph)
    texts = {name: _node_text(graph, name, result) for name in graph.hypotheses}
    sizes = _sizes(texts, graph)
    drawn = []
    for index, cluster in enumerate(clusters):
        colours = tones(index if named else 0)
        for place, piece in enumerate(pieces[cluster]):
            nodes = _of_one_height(
                [_node(graph, n, texts[n], sizes[n], colours, result) for n in piece.hypotheses]
            )
            frame = _frame(graph, cluster, named, colours, continued=place > 0)
            needed = frame if frame.tags or piece.name in bundled else None
            drawn.append(diagram.Cluster(piece.name, piece.layer, nodes, needed, place > 0))
    return Diagram(tuple(drawn), sheets)


def _sheets(
    graph: HypothesisGraph,
    pieces: Mapping[Cluster, Sequence[Cluster]],
    result: Result | None,
    bundle: bool,
    sets: EdgeSets | None,
) -> tuple[Sheet, ...]:
    names, components, clusters = graph.hypotheses, graph.components, list(pieces)
    index = {name: i for i, name in enumerate(names)}
    taken = flow(graph, result) if result and shows_flow(graph, result) else None

    def links(cluster: Cluster, numbers: Sequence[int]) -> list[Link]:
        """The cluster's arrows, which are the same in each of these components."""
        others = [other for other in clusters if other.layer != cluster.layer]
        others += [cluster] * (len(cluster.hypotheses) > _LARGEST_UNBUNDLED)
        targets = [piece for other in others for piece in pieces[other]] if bundle else []
        found = []
        for name in cluster.hypotheses:
            i = index[name]
            row = components[numbers[0]].edges[i]
            used = None
            if taken is not None:
                used = {names[j] for j in row if any((i, j) in taken[k] for k in numbers)}
            weights = {names[j]: weight for j, weight in row.items()}
            found += links_from(name, weights, used, targets)
        return found

    if sets:
        picks = sets.panels
        titles = [f"Entangled graph: edge set {k + 1} of {len(picks)}" for k in range(len(picks))]
    else:
        picks = [{c.name: [k] for c in clusters} for k in range(len(components))]
        titles = [
            f"Component {k + 1} of {len(picks)}, weight {weight_text(component.weight)}"
            for k, component in enumerate(components)
        ]
    if len(picks) == 1:
        titles = ["Hypothesis level, closed test" if graph.tests else "Hypothesis level"]
    return tuple(
        Sheet(
            title if graph.exact else f"{title} (inexact)",
            tuple(link for cluster in clusters for link in links(cluster, pick[cluster.name])),
        )
        for title, pick in zip(titles, picks, strict=True)
    )


def _node_text(graph: HypothesisGraph, name: str, result: Result | None) -> Lines:
    members = graph.members(name)
    lines = [*wrapped(" & ".join(map(shown_name, members)), _NAME_WIDTH)]
    weights = [component.weights[graph.hypotheses.index(name)] for component in graph.components]
    if len(set(weights)) == 1:
        lines.append(Line(level_text(weights[0])))
    else:
        lines += [Line(f"{k}: {level_text(weight)}") for k, weight in enumerate(weights, 1)]
    if result and len(graph.components) == 1:  # Or else the legend has them, just once.
        lines += map(Line, outcome_texts(graph, name, result))
    return tuple(lines)


def outcome_texts(graph: HypothesisGraph, node: str, result: Result) -> list[str]:
    """A node's p-value, and the level that it reached if it has no family to show that."""
    outcome = max((result.hypotheses[name] for name in graph.members(node)), key=lambda o: o.p)
    rounded, level = told_apart(outcome.p, outcome.critical_value or outcome.p)
    exact = exact_text(outcome.p)
    texts = [f"p={exact if len(exact) <= 8 and '/' not in exact else rounded}"]
    return [*texts, f"at {level}"] if outcome.critical_value and not result.families else texts


def _sizes(texts: Mapping[str, Lines], graph: HypothesisGraph) -> dict[str, tuple[float, ...]]:
    """Width, height and radius: circles of one size, or rounded boxes for longer text."""
    diameters = {}
    for name, lines in texts.items():
        width, height = size_of(lines)
        diameters[name] = math.hypot(width, height - 4) + (9 if name in graph.merged else 4)
    common = max([36, *(size for size in diameters.values() if size <= _LARGEST_CIRCLE)])
    sizes: dict[str, tuple[float, ...]] = {}
    for name, lines in texts.items():
        width, height = size_of(lines)
        extra = 4 if name in graph.merged else 0
        box = max(width + 10 + extra, common), max(height + 7 + extra, common), _CORNER
        sizes[name] = (common, common, common / 2) if diameters[name] <= common else box
    # Boxes that differ by a digit or two look better all alike.
    narrow = [name for name in texts if diameters[name] > common and sizes[name][0] <= _NARROW_BOX]
    widest = max((sizes[name][0] for name in narrow), default=0)
    return sizes | {name: (widest, *sizes[name][1:]) for name in narrow}


def _of_one_height(nodes: Sequence[Node]) -> tuple[Node, ...]:
    """Circles stay circles unless they are among boxes."""
    if all(node.radius == node.width / 2 for node in nodes):
        return tuple(nodes)
    height = max(node.height for node in nodes)
    return tuple(replace(node, height=height, radius=_CORNER) for node in nodes)


def _node(
    graph: HypothesisGraph,
    name: str,
    lines: Lines,
    size: tuple[float, ...],
    colours: Tones,
    result: Result | None,
) -> Node:
    index = graph.hypotheses.index(name)
    start = total(tidy(c.weight * c.weights[index]) for c in graph.components)
    fill, outline = colours.shaded if start != 0 and not result else PAPER, INK
    if result and is_rejected(graph, name, result):
        fill, lines = colours.dark, tuple(replace(line, colour=PAPER) for line in lines)
    width, height, radius = size
    return Node(name, lines, width, height, radius, fill, outline, name in graph.merged)


def _frame(
    graph: HypothesisGraph, cluster: Cluster, named: bool, colours: Tones, continued: bool
) -> Frame:
    name = shown_name(cluster.name) + " (continued)" * continued
    tags = [wrapped(name, 130, bold=True)] if named and cluster.name else []
    groups = [group for group in graph.tests if set(group.hypotheses) == set(cluster.hypotheses)]
    for group in groups:
        # Without its γ, a truncated group would read as the plain test, which is another procedure.
        truncation = [] if group.gamma == 1 else [Line(gamma_text(group.gamma))]
        tags.append((Line(group.test.title()), *truncation))
    return Frame(colours.pale, colours.dark, tuple(tags), double=bool(groups))
