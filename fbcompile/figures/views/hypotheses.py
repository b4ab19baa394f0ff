"""The hypothesis view: a node for each hypothesis, in a frame for each family."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from fbcompile.exact.printing import ROUNDED, gamma_text, level_text, weight_text
from fbcompile.exact.values import Value, is_symbolic
from fbcompile.figures import diagram
from fbcompile.figures.diagram import Diagram, Frame, Link, Node, Sheet
from fbcompile.figures.style import PAPER, Tones, tones
from fbcompile.figures.text import Line, Lines, shown_name, wrapped
from fbcompile.figures.views import arrangement
from fbcompile.figures.views.arrangement import Edges, Piece
from fbcompile.figures.views.components import EdgeSets
from fbcompile.figures.views.flow import flow, shows_flow
from fbcompile.figures.views.grouping import clusters_of, has_families
from fbcompile.figures.views.links import links_from
from fbcompile.figures.views.marks import Marks
from fbcompile.figures.views.nodes import Facts, nodes_of
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Cluster
from fbcompile.kernel.graphs import Group
from fbcompile.strategy.layout import Layout

# Up to this size, the edges inside a family are clearer drawn one by one.
_LARGEST_UNBUNDLED = 4
_SIMPLE_DENOMINATOR = 30


def hypothesis_diagram(
    graph: HypothesisGraph,
    marks: Marks,
    *,
    bundle: bool,
    sets: EdgeSets | None,
    upright: bool,
    rows: Mapping[str, int],
) -> Diagram:
    """With `sets`, the panels are those edge sets in place of the components.

    `upright` lets sequences be columns. `rows` names the clusters that are to take several rows.
    """
    clusters, named, names = clusters_of(graph), has_families(graph), graph.hypotheses
    edges = {
        (names[i], names[j]) for c in graph.components for i, r in enumerate(c.edges) for j in r
    }
    groups = {c: g for c in clusters for g in graph.tests if set(g.hypotheses) == set(c.hypotheses)}
    loose = [] if named else [cluster for cluster in clusters if cluster not in groups]
    pieces, framed = arranged(clusters, edges, marks.strategy.layout, loose, groups)
    if upright and named and all(piece.is_whole for piece in pieces):
        pieces = arrangement.stood_up(pieces, edges)
    pieces = [
        part
        for piece in pieces
        for part in (
            arrangement.folded(piece, rows[piece.cluster.name])
            if piece.cluster.name in rows and piece.column is None
            else [piece]
        )
    ]
    sheets = _sheets(graph, pieces, marks, bundle, sets)
    bundled = {link.target[1] for sheet in sheets for link in sheet.links if link.is_bundle}
    colours = {c.name: tones(index if named else 0) for index, c in enumerate(clusters)}
    facts = {name: _facts(graph, index) for index, name in enumerate(names)}
    drawn = []
    for piece, nodes in nodes_of(pieces, facts, colours, marks, not graph.components[1:]).items():
        tags = [name_tag(piece)] if named and piece.cluster.name else []
        if group := groups.get(piece.cluster):
            tags.append(_test_tag(group, marks))
        own = colours[piece.cluster.name]
        frame = Frame(own.pale, own.dark, tuple(tags), double=bool(group))
        needed = piece.cluster in framed or piece.name in bundled
        drawn += as_clusters(piece, nodes, frame if needed else None, own if named else None)
    return Diagram(tuple(drawn), sheets)


def arranged(
    clusters: Sequence[Cluster],
    edges: Edges,
    layout: Layout,
    loose: Collection[Cluster] = (),
    grouped: Collection[Cluster] = (),
) -> tuple[list[Piece], list[Cluster]]:
    """The pieces, and the clusters that have frames. If positions part a family, only groups do."""
    pieces = arrangement.whole_pieces(clusters, edges, layout, loose)
    framed = [cluster for cluster in clusters if cluster not in loose]
    if singles := arrangement.node_pieces(pieces, layout):
        pieces = arrangement.joined(singles, framed)
        if not all(piece.is_whole for piece in pieces if piece.cluster in framed):
            return arrangement.joined(singles, grouped), list(grouped)
    return pieces, framed


def name_tag(piece: Piece) -> Lines:
    return wrapped(
        shown_name(piece.cluster.name) + " (continued)" * (piece.number > 0), 130, bold=True
    )


def as_clusters(
    piece: Piece, nodes: Sequence[Node], frame: Frame | None, colours: Tones | None
) -> list[diagram.Cluster]:
    """Without a frame each node stands alone, and itself has the colours of its family, if any."""
    whole = diagram.Cluster(
        piece.name, piece.layer, tuple(nodes), frame, piece.number > 0, piece.upright, piece.column
    )
    if frame:
        return [whole]
    if colours:
        fills = {PAPER: colours.pale}
        nodes = [replace(n, outline=colours.dark, fill=fills.get(n.fill, n.fill)) for n in nodes]
    return [
        replace(whole, name=f"{piece.name}/{k}", nodes=(node,), continued=whole.continued and not k)
        for k, node in enumerate(nodes)
    ]


def _sheets(
    graph: HypothesisGraph,
    pieces: Sequence[Piece],
    marks: Marks,
    bundle: bool,
    sets: EdgeSets | None,
) -> tuple[Sheet, ...]:
    names, components, clusters = graph.hypotheses, graph.components, clusters_of(graph)
    index = {name: i for i, name in enumerate(names)}
    taken = flow(graph, marks) if marks and shows_flow(graph, marks) else None

    def links(piece: Piece, numbers: Sequence[int]) -> list[Link]:
        """The piece's arrows, which are the same in each of these components."""
        is_large = len(piece.cluster.hypotheses) > _LARGEST_UNBUNDLED
        targets = [
            other
            for other in (pieces if bundle else ())
            if other.layer != piece.layer or (is_large and other.cluster == piece.cluster)
        ]
        found = []
        for name in piece.hypotheses:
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
            tuple(link for piece in pieces for link in links(piece, pick[piece.cluster.name])),
        )
        for title, pick in zip(titles, picks, strict=True)
    )


def _facts(graph: HypothesisGraph, index: int) -> Facts:
    weights = [component.weights[index] for component in graph.components]
    levels = [_level(weight, graph) for weight in weights]
    listed = [f"{number}: {level}" for number, level in enumerate(levels, 1)]
    funded = any(c.weight != 0 and c.weights[index] != 0 for c in graph.components)
    return Facts(graph.nodes[index], levels[:1] if len(set(weights)) == 1 else listed, funded)


def _level(weight: Value, graph: HypothesisGraph) -> str:
    """A decimal, unless that is rounded and a simple fraction of α is exact, as α/3 is."""
    text = level_text(weight, graph.alpha)
    is_simple = not is_symbolic(weight) and weight.denominator <= _SIMPLE_DENOMINATOR
    return level_text(weight, None) if text.startswith(ROUNDED) and is_simple else text


def test_name(group: Group, marks: Marks) -> str:
    """A design's parametric group is named after its procedure, if it is that very test."""
    for family in marks.design.families if marks.design and group.joint else ():
        if family.procedure.group_test and set(family.hypotheses) == set(group.hypotheses):
            return family.procedure.title
    return "a parametric test" if group.joint else group.test.title()


def _test_tag(group: Group, marks: Marks) -> Lines:
    name = test_name(group, marks).removeprefix("a ")
    # Without its γ, a truncated group would read as the plain test, which is another procedure.
    truncation = [] if group.gamma == 1 else [Line(gamma_text(group.gamma))]
    return *wrapped(name[0].upper() + name[1:], 100), *truncation
