"""Lay a diagram out, with more room each time until every label has a place."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fbcompile.figures.diagram import Diagram, Ends
from fbcompile.figures.drawing import Box, Panel, Shape
from fbcompile.figures.layout.bands import bands
from fbcompile.figures.layout.columns import Columns, Sizes, columns, insides
from fbcompile.figures.layout.curves import arrow_along, trimmed
from fbcompile.figures.layout.grid import DOWN, UP, grid
from fbcompile.figures.layout.labels import label_size, labelled
from fbcompile.figures.layout.routes import routes
from fbcompile.figures.layout.ways import ways

_STRETCHES = ((1.0, 1.0), (1.15, 1.0), (1.3, 1.35), (1.7, 1.0), (2.2, 1.35))  # Across and down.
_LOOSENINGS, _LOOSER_BY = 2, 0.35
_MOST_WORK = 330  # Arrows drawn, over all attempts.
_WIDEST = 640.0


@dataclass(frozen=True)
class Layout:
    panels: tuple[Panel, ...]
    rows: tuple[tuple[float, float], ...]  # The layer of each row, and the y of its nodes.
    cramped: int  # How many labels have no clear place.
    tight: frozenset[int]  # The rows that those would be in or near.
    folded: bool  # Whether some layer is continued below.
    settled: tuple[Sizes, Columns, Sequence[float]]  # What it was made from.


@dataclass(frozen=True)
class Part:
    diagram: Diagram
    layout: Layout


def lay_out(diagram: Diagram) -> Layout:
    found: list[Layout] = []
    for layout in _ever_looser(diagram):
        found.append(layout)
        if not layout.cramped or (len(found) + 1) * len(diagram.links) > _MOST_WORK:
            break
    return min(found, key=lambda layout: layout.cramped)


def pushed_down(part: Part, middles: Sequence[float]) -> Part:
    """With its rows at these heights, to line up with another view."""
    return Part(part.diagram, _attempt(part.diagram, *part.layout.settled, middles))


def _ever_looser(diagram: Diagram) -> Iterator[Layout]:
    """Only the rows that are tight get more height, so that the figure stays short."""
    sizes: dict[Ends, tuple[float, float]] = {}
    for link in diagram.links:
        (width, height), before = label_size(link.lines), sizes.get(link.ends, (0, 0))
        sizes[link.ends] = max(width, before[0]), max(height + 12 * link.gated, before[1], 11)
    rows = grid(diagram.clusters, sizes, insides(diagram.clusters, sizes, 1)[0])
    chosen = ways(rows, sizes)
    for across, down in _STRETCHES:
        placed = columns(rows, chosen, sizes, across)
        stretches = [down] * len(placed.rows)
        for _ in range(1 + _LOOSENINGS):
            layout = _attempt(diagram, sizes, placed, tuple(stretches))
            # So much more width would shrink the text too far. A little is always allowed.
            if across > 1.3 and Box.around(layout.panels[0].corners()).width > _WIDEST:
                return
            yield layout
            for row in layout.tight:
                stretches[row] += _LOOSER_BY


def _attempt(
    diagram: Diagram,
    sizes: Sizes,
    placed: Columns,
    stretches: Sequence[float],
    middles: Sequence[float] = (),
) -> Layout:
    rows = bands(placed, sizes, stretches, middles)
    boxes = rows.boxes
    curves = {
        (source, target): trimmed(
            curve, boxes[source], boxes[target] if target[0] == "node" else None
        )
        for (source, target), curve in (rows.curves | routes(placed, rows, sizes)).items()
    }
    nodes = tuple(
        Shape(
            boxes[node.key],
            node.lines,
            node.fill,
            node.outline,
            node.double,
            node.padding,
            node.name,
            node.hypotheses,
        )
        for cluster in diagram.clusters
        for node in cluster.nodes
    )
    frames, tags = [], []
    for cluster in diagram.clusters:
        if frame := cluster.frame:
            box = boxes[cluster.key]
            frames.append(
                Shape(box, (), frame.fill, frame.outline, frame.double, name=cluster.name)
            )
            tags.append((frames[-1], frame.tags))
    panels, cramped = [], []
    for sheet in diagram.sheets:
        arrows = tuple(arrow_along(curves[link.ends], link) for link in sheet.links)
        panel, heights = labelled(Panel(tuple(frames), arrows, nodes), tags)
        panels.append(panel)
        cramped += heights
    # A label is helped by the gap that it is in, or by those on both sides of its row.
    tight = frozenset(
        max(bisect([limits[side] for limits in rows.limits], y) - 1, 0)
        for y in cramped
        for side in (UP, DOWN)
    )
    layers = [row[0].layer for row in placed.rows]
    folded = len({placed.row_of[key] for key in placed.last_row}) > len(set(layers))
    heights_by_row = tuple(zip(layers, rows.middles, strict=True))
    return Layout(
        tuple(panels), heights_by_row, len(cramped), tight, folded, (sizes, placed, stretches)
    )
