"""Route the links that go from one row to another."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fbcompile.figures.diagram import Ends, Key
from fbcompile.figures.drawing import Box, Point
from fbcompile.figures.layout.bands import DOWN, UP, Bands
from fbcompile.figures.layout.columns import Columns, Sizes
from fbcompile.figures.layout.curves import Array, is_clear, rounded, table

_CLEARANCE = 6.0


def routes(placed: Columns, rows: Bands, sizes: Sizes) -> dict[Ends, Array]:
    links = [ends for ends in sizes if ends not in rows.curves]
    lanes = {ends: _through_lanes(ends, placed, rows) for ends in links}
    for ends, lane in lanes.items():
        if not lane and ends[::-1] in sizes:
            lane.append(_bow(ends, placed, rows, sizes[ends][0]))
    ports = _ports(placed, rows, lanes)
    home = {node.key: c.key for row in placed.rows for c in row for node in c.nodes}
    keys, boxes = list(rows.boxes), table(rows.boxes.values())
    curves = {}
    for ends in links:
        own = {*ends, *(home.get(end) for end in ends)}
        obstacles = boxes[[key not in own for key in keys]]
        start, stop = (ports[ends, end] for end in ends)
        curves[ends] = _smoothest(start, lanes[ends], stop, obstacles)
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
    placed: Columns, rows: Bands, lanes: dict[Ends, list[Point]]
) -> dict[tuple[Ends, Key], list[Point]]:
    """For each end of each link: a point inside the node, then one straight out of its row.

    The links on one side of a node are spread out in the order of where they head.
    """
    headings: dict[tuple[Key, int], list[tuple[float, int, Ends]]] = defaultdict(list)
    for ends, lane in lanes.items():
        side = _side(ends, placed)
        way = [_middle(ends[0], placed, rows), *lane, _middle(ends[1], placed, rows)]
        for end, out, (x, y), (next_x, next_y) in (
            (ends[0], side, way[0], way[1]),
            (ends[1], -side, way[-1], way[-2]),
        ):
            # Where it would be, sideways, after going 100 points out.
            headings[end, out].append((100 * (next_x - x) / abs(next_y - y), -side, ends))
    ports: dict[tuple[Ends, Key], list[Point]] = {}
    for (key, side), leaving in headings.items():
        leaving.sort()
        box, limit = rows.boxes[key], rows.limits[placed.row_of[key]][side]
        wishes = [heading for heading, *_ in leaving]
        if key[0] == "frame":
            xs = _spread([wish * 0.6 for wish in wishes], 24, box.width / 2 - box.radius)
            ways = [[(box.x + x, limit)] for x in xs]
        else:
            inner = _inner_points(box, side, wishes)
            xs = _spread([wish * 0.4 for wish in wishes], 9, box.width / 2 + 6)
            fills_row = (
                abs(box.y + side * box.height / 2 - limit) < 1 and box.width > 3 * box.radius
            )
            ways = [
                [point, (point[0] if fills_row else box.x + x, limit + side * 8)]
                for point, x in zip(inner, xs, strict=True)
            ]
        ports |= {(ends, key): way for (*_, ends), way in zip(leaving, ways, strict=True)}
    return ports


def _inner_points(box: Box, side: int, wishes: Sequence[float]) -> list[Point]:
    """Just inside the outline, and far enough apart for arrowheads."""
    flat = box.width / 2 - box.radius
    if flat < 1:
        radius = box.radius * 0.85
        angles = _spread([math.atan(wish / 100) * 0.8 for wish in wishes], 7.5 / radius, 1.1)
        return [(box.x + radius * math.sin(a), box.y + side * radius * math.cos(a)) for a in angles]
    xs = _spread([wish * flat / 200 for wish in wishes], max(9, flat / 2.5), box.width * 0.4)
    return [(box.x + x, box.y + side * (box.height / 2 - 5)) for x in xs]


def _spread(wishes: Sequence[float], gap: float, reach: float) -> list[float]:
    """Rising positions near the wished ones, within ±reach, and `gap` apart if there is room."""
    gap = min(gap, 2 * reach / max(len(wishes) - 1, 1))
    steps = np.arange(len(wishes)) * gap
    slack = np.array(wishes) - steps
    even = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return [float(x) for x in np.clip(even, -reach, reach - steps[-1]) + steps]


def _middle(key: Key, placed: Columns, rows: Bands) -> Point:
    return placed.x[key], rows.middles[placed.row_of[key]]


def _bow(ends: Ends, placed: Columns, rows: Bands, label_width: float) -> Point:
    """A point between two rows and to one side, which keeps a link apart from its opposite."""
    (x, y), (to_x, to_y) = (_middle(end, placed, rows) for end in ends)
    side = _side(ends, placed)
    between = (
        rows.limits[placed.row_of[ends[0]]][side] + rows.limits[placed.row_of[ends[1]]][-side]
    ) / 2
    slope = (to_x - x) / (to_y - y)
    flat = min(rows.boxes[end].width / 2 - rows.boxes[end].radius for end in ends)
    aside = max(min(label_width / 2 + 6, 26), flat / 4) * float(np.hypot(1, slope))
    return x + slope * (between - y) - side * aside, between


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
