"""Draw the links that leave their row, each along the way that was chosen for it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fbcompile.figures.diagram import Ends, Key
from fbcompile.figures.drawing import Box, Point
from fbcompile.figures.layout.bands import Bands
from fbcompile.figures.layout.columns import Columns, Sizes
from fbcompile.figures.layout.curves import Array, is_clear, rounded, spread, table
from fbcompile.figures.layout.grid import DOWN, UP

_CLEARANCE = 6.0


def routes(placed: Columns, rows: Bands, sizes: Sizes) -> dict[Ends, Array]:
    stops = {ends: _stops(ends, placed, rows, sizes) for ends in placed.ways}
    ports = _ports(placed, rows, stops)
    keys, boxes = list(rows.boxes), table(rows.boxes.values())
    curves = {}
    for ends, between in stops.items():
        homes = {placed.home[end].key for end in ends}
        # It must cross the frames that it starts and ends in, but not at a corner.
        corners = [
            Box(x, y, 2, 2)
            for box in (rows.boxes[key] for key in homes - {ends[1]} if key in rows.boxes)
            for x in (box.left + 1, box.right - 1)
            for y in (box.top + 1, box.bottom - 1)
        ]
        others = boxes[[key not in homes and key not in ends for key in keys]]
        start, stop = (ports.get((ends, end), [_middle(end, placed, rows)]) for end in ends)
        curves[ends] = _smoothest(start, between, stop, np.concatenate([others, table(corners)]))
    return curves


def _stops(ends: Ends, placed: Columns, rows: Bands, sizes: Sizes) -> list[Point]:
    """The corners of a link's way, between the rows that it starts and ends in."""
    way = placed.ways[ends]
    lane = []
    if way.passed:
        onward = DOWN if way.gaps[0] < way.gaps[1] else UP
        first, last = rows.limits[way.passed[0]][-onward], rows.limits[way.passed[-1]][onward]
        level = [_middle(end, placed, rows)[1] for end in ends]
        ys = level[0] if way.flush[0] else first, level[1] if way.flush[1] else last
        lane = [(placed.x[ends], y) for y in ys]
    for gap, side in way.turns():
        end = way.gaps.index(gap)
        near, far = placed.x[ends[end]], placed.x[ends if way.passed else ends[1]]
        edge, dip = rows.limits[gap + (side == UP)][side], side * rows.dips[ends, gap]
        # Tilted, so that two which overlap cross, and never run together.
        turn = [(near + (far - near) / 8, edge + 0.55 * dip), (far - (far - near) / 12, edge + dip)]
        lane = lane + turn[::-1] if end else turn + lane
    opposite = placed.ways.get((ends[1], ends[0]))
    if not lane and opposite and opposite.gaps == way.gaps:
        return [_bow(ends, placed, rows, sizes[ends][0])]
    return lane


def _ports(
    placed: Columns, rows: Bands, stops: dict[Ends, list[Point]]
) -> dict[tuple[Ends, Key], list[Point]]:
    """For each end of each link: a point inside the node, then one straight out of its row.

    The links on one side of a node are spread out in the order of where they head.
    """
    headings: dict[tuple[Key, int], list[tuple[float, int, Ends]]] = defaultdict(list)
    for ends, between in stops.items():
        sides = placed.ways[ends].sides
        path = [_middle(ends[0], placed, rows), *between, _middle(ends[1], placed, rows)]
        for end, side, (x, y), (next_x, next_y) in (
            (ends[0], sides[0], path[0], path[1]),
            (ends[1], sides[1], path[-1], path[-2]),
        ):
            # Where it would be, sideways, after going 100 points out.
            if next_y != y:
                heading = 100 * (next_x - x) / abs(next_y - y)
                headings[end, side].append((round(heading, 6), -sides[0], ends))
    ports: dict[tuple[Ends, Key], list[Point]] = {}
    for (key, side), leaving in headings.items():
        leaving.sort()
        box, limit = rows.boxes[key], rows.limits[placed.row_of[key]][side]
        wishes = [heading for heading, *_ in leaving]
        if key[0] == "frame":
            xs = spread([wish * 0.6 for wish in wishes], 24, box.width / 2 - box.radius - 6)
            ways = [[(box.x + x, limit)] for x in xs]
        else:
            inner = _inner_points(box, side, wishes)
            reach = box.width / 2 + (-3 if placed.home[key].frame else 6)
            xs = spread([wish * 0.4 for wish in wishes], 9, reach)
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
        angles = spread([math.atan(wish / 100) * 0.8 for wish in wishes], 7.5 / radius, 1.1)
        return [(box.x + radius * math.sin(a), box.y + side * radius * math.cos(a)) for a in angles]
    xs = spread([wish * flat / 200 for wish in wishes], max(9, flat / 2.5), box.width * 0.4)
    return [(box.x + x, box.y + side * (box.height / 2 - 5)) for x in xs]


def _middle(key: Key, placed: Columns, rows: Bands) -> Point:
    return placed.x[key], rows.middles[placed.row_of[key]]


def _bow(ends: Ends, placed: Columns, rows: Bands, label_width: float) -> Point:
    """A point between two rows and to one side, which keeps a link apart from its opposite."""
    (x, y), (to_x, to_y) = (_middle(end, placed, rows) for end in ends)
    side = placed.ways[ends].sides[0]
    between = (
        rows.limits[placed.row_of[ends[0]]][side] + rows.limits[placed.row_of[ends[1]]][-side]
    ) / 2
    slope = (to_x - x) / (to_y - y)
    flat = min(rows.boxes[end].width / 2 - rows.boxes[end].radius for end in ends)
    aside = max(min(label_width / 2 + 6, 26), flat / 4) * float(np.hypot(1, slope))
    # The one that goes back is on the outside.
    outwards = -1 if sum(placed.place[end] for end in ends) < 0 else 1
    return x + slope * (between - y) - side * outwards * aside, between


def _smoothest(start: list[Point], middle: list[Point], stop: list[Point], avoid: Array) -> Array:
    """Cut every corner that can be cut. The way through all of them is always clear."""
    corners = [*start, *middle, *stop[::-1]]
    for spare in (*start[1:], *stop[1:]):
        at = corners.index(spare, 1)
        if is_clear(np.array([corners[at - 1], corners[at + 1]]), avoid, _CLEARANCE):
            del corners[at]
    is_square = len(start) == 1 or len(stop) == 1  # It meets a node from the side.
    for reach in (20, 14, 9) if is_square else (70, 35, 18, 9):
        curve = rounded(corners, reach)
        if is_clear(curve, avoid, _CLEARANCE / 2):
            return curve
    return rounded(corners, 3)
