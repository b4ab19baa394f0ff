"""Route the links that go from one row to another."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fbcompile.figures.diagram import Ends, Key
from fbcompile.figures.drawing import Point
from fbcompile.figures.layout.bands import DOWN, UP, Bands
from fbcompile.figures.layout.columns import Columns, Sizes
from fbcompile.figures.layout.curves import Array, is_clear, rounded, table

_CLEARANCE = 6.0


def routes(placed: Columns, rows: Bands, sizes: Sizes) -> dict[Ends, Array]:
    links = [ends for ends in sizes if ends not in rows.curves]
    lanes = {ends: _through_lanes(ends, placed, rows) for ends in links}
    ports = _ports(placed, rows, lanes, sizes)
    home = {node.key: c.key for row in placed.rows for c in row for node in c.nodes}
    keys, boxes = list(rows.boxes), table(rows.boxes.values())
    curves = {}
    for ends in links:
        own = {*ends, *(home.get(end) for end in ends)}
        obstacles = boxes[[key not in own for key in keys]]
        start, stop = (ports[ends, end] for end in ends)
        middle = lanes[ends]
        if not middle and ends[::-1] in sizes:
            middle = [_bow(start[-1], stop[-1], sizes[ends][0])]
        curves[ends] = _smoothest(start, middle, stop, obstacles)
    return curves


def _side(ends: Ends, placed: Columns) -> int:
    """The side of its source by which a link leaves."""
    return DOWN if placed.row_of[ends[1]] > placed.row_of[ends[0]] else UP


def _through_lanes(ends: Ends, placed: Columns, rows: Bands) -> list[Point]:
    side = _side(ends, placed)
    return [
        (placed.x[ends, row], rows.limits[row][limit])
        for row in placed.passed(ends)
        for limit in (-side, side)
    ]


def _ports(
    placed: Columns, rows: Bands, lanes: dict[Ends, list[Point]], sizes: Sizes
) -> dict[tuple[Ends, Key], list[Point]]:
    """For each end of each link: a point inside the node, then one straight out of its row.

    The links on one side of a node are spread out in the order of where they head.
    """
    headings: dict[tuple[Key, int], list[tuple[float, int, Ends]]] = defaultdict(list)
    for ends, lane in lanes.items():
        (source, target), side = ends, _side(ends, placed)
        headings[source, side].append((lane[0][0] if lane else placed.x[target], -side, ends))
        headings[target, -side].append((lane[-1][0] if lane else placed.x[source], -side, ends))
    ports = {}
    for (key, side), leaving in headings.items():
        leaving.sort()
        box, y = rows.boxes[key], rows.limits[placed.row_of[key]][side]
        wishes = [x - box.x for x, *_ in leaving]
        flat = box.width / 2 - box.radius
        if key[0] == "frame":
            inside = outside = _spread([wish * 0.45 for wish in wishes], 24, flat)
            depth = y
        else:
            reach = max(flat * 0.85, box.width / 5)
            inside = _spread([wish * flat / 200 for wish in wishes], max(6, flat / 2.5), reach)
            outside = _spread([wish * 0.4 for wish in wishes], 9, box.width / 2 + 6)
            depth = box.y + side * max(box.height / 2 - box.radius - 1, 0)
        for (*_, ends), inner, outer in zip(leaving, inside, outside, strict=True):
            at_limit = abs(box.y + side * box.height / 2 - y) < 1
            ports[ends, key] = [(box.x + inner, depth)]
            if key[0] == "node":
                ports[ends, key].append((box.x + (inner if at_limit else outer), y + side * 8))
    return ports


def _spread(wishes: Sequence[float], gap: float, reach: float) -> list[float]:
    """Rising positions near the wished ones, within ±reach, and `gap` apart if there is room."""
    gap = min(gap, 2 * reach / max(len(wishes) - 1, 1))
    steps = np.arange(len(wishes)) * gap
    slack = np.array(wishes) - steps
    even = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return [float(x) for x in np.clip(even, -reach, reach - steps[-1]) + steps]


def _bow(start: Point, stop: Point, label_width: float) -> Point:
    """A point to one side of the way, which keeps a link apart from its opposite."""
    dx, dy = stop[0] - start[0], stop[1] - start[1]
    aside = min(label_width / 2 + 4, 26) / float(np.hypot(dx, dy))
    return start[0] + dx / 2 - dy * aside, start[1] + dy / 2 + dx * aside


def _smoothest(start: list[Point], middle: list[Point], stop: list[Point], avoid: Array) -> Array:
    """Cut every corner that can be cut. The way through all of them is always clear."""
    corners = [*start, *middle, *stop[::-1]]
    for spare in (*start[1:], *stop[1:]):
        at = corners.index(spare, 1)
        if is_clear(np.array([corners[at - 1], corners[at + 1]]), avoid, _CLEARANCE):
            del corners[at]
    for reach in (70, 35, 18, 9):
        curve = rounded(corners, reach)
        if is_clear(curve, avoid, _CLEARANCE / 2):
            return curve
    return rounded(corners, 3)
