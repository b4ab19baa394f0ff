"""Lay a diagram out, with more room each time until every label has a place."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from fbcompile.figures.diagram import Diagram, Ends
from fbcompile.figures.drawing import Box, Panel, Shape
from fbcompile.figures.layout.bands import DOWN, UP, Bands, bands
from fbcompile.figures.layout.columns import Columns, Sizes, columns
from fbcompile.figures.layout.curves import arrow_along, trimmed
from fbcompile.figures.layout.labels import NoRoomError, label_size, labelled
from fbcompile.figures.layout.routes import routes

# Across and down. The first few are worth trying just to uncover an arrow that a label hides.
_MODEST_STRETCHES = ((1.0, 1.0), (1.15, 1.0), (1.3, 1.35), (1.7, 1.0), (2.2, 1.0))
_LARGE_STRETCHES = ((1.3, 1.7), (1.6, 2.4), (2.4, 3.6), (4.0, 6.0), (7.0, 10.0))
_LOOSENINGS, _LOOSER_BY = 2, 0.35
_FEW_LINKS = 70
_WIDEST = 640.0


@dataclass(frozen=True)
class Layout:
    panels: tuple[Panel, ...]
    middles: tuple[float, ...]  # The y of each row's nodes.
    hidden: int  # How many labels lie across an arrow that is not theirs.
    tight: frozenset[int]  # The rows that those labels are in or near.
    folded: bool  # Whether some layer takes more than one row.


def lay_out(diagram: Diagram, middles: Sequence[float] = ()) -> Layout:
    """`middles` pushes rows down to line up with another view. May raise NoRoomError."""
    few = max(len(sheet.links) for sheet in diagram.sheets) <= _FEW_LINKS
    found: list[Layout] = []
    for stretch in (*_MODEST_STRETCHES, *_LARGE_STRETCHES):
        if found and (stretch in _LARGE_STRETCHES or _is_too_wide(found[0], stretch[0])):
            break
        with suppress(NoRoomError):
            for layout in _ever_looser(diagram, *stretch, middles):
                if not (layout.hidden and few):
                    return layout
                found.append(layout)
    if not found:
        raise NoRoomError
    return min(found, key=lambda layout: layout.hidden)


def _is_too_wide(layout: Layout, across: float) -> bool:
    """Whether so much more width would shrink the text too far. A little is always allowed."""
    return across > 1.3 and Box.around(layout.panels[0].corners()).width * across > _WIDEST


def _ever_looser(
    diagram: Diagram, across: float, down: float, middles: Sequence[float]
) -> Iterator[Layout]:
    """Only the rows that are tight get more height, so that the figure stays short."""
    sizes: dict[Ends, tuple[float, float]] = {}
    for link in diagram.links:
        (width, height), before = label_size(link.lines), sizes.get(link.ends, (0, 0))
        sizes[link.ends] = max(width, before[0]), max(height + 12 * link.gated, before[1])
    placed = columns(diagram.clusters, sizes, across)
    stretches = [down] * len(placed.rows)
    for _ in range(1 + _LOOSENINGS):
        layout = _attempt(diagram, sizes, placed, bands(placed, sizes, stretches, middles))
        yield layout
        for row in layout.tight:
            stretches[row] += _LOOSER_BY


def _attempt(diagram: Diagram, sizes: Sizes, placed: Columns, rows: Bands) -> Layout:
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
    panels, hidden = [], []
    for sheet in diagram.sheets:
        arrows = tuple(arrow_along(curves[link.ends], link) for link in sheet.links)
        panel, labels = labelled(Panel(tuple(frames), arrows, nodes), tags)
        panels.append(panel)
        hidden += labels
    # A label is helped by the gap that it is in, or by those on both sides of its row.
    tight = frozenset(
        max(bisect([limits[side] for limits in rows.limits], label.y) - 1, 0)
        for label in hidden
        for side in (UP, DOWN)
    )
    folded = len(placed.rows) > len({cluster.layer for cluster in diagram.clusters})
    return Layout(tuple(panels), tuple(rows.middles), len(hidden), tight, folded)
