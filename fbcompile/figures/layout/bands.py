"""Draw the links that stay in a row, and work out every y from the room that they take."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fbcompile.figures.diagram import Cluster, Ends, Key
from fbcompile.figures.drawing import Box
from fbcompile.figures.layout.columns import FRAME_PADDING, Columns, Post, Sizes
from fbcompile.figures.layout.curves import Array, bezier, is_clear, table
from fbcompile.figures.layout.grid import DOWN, UP
from fbcompile.figures.text import size_of


@dataclass(frozen=True)
class Bands:
    """Between one row's bottom and the next one's top there is nothing but links."""

    limits: list[dict[int, float]]  # For each row, its y on the sides UP and DOWN.
    middles: list[float]
    boxes: dict[Key, Box]
    curves: dict[Ends, Array]
    dips: dict[tuple[Ends, int], float]  # How far into a gap a link goes before it turns back.


def bands(
    placed: Columns, sizes: Sizes, stretches: Sequence[float], middles: Sequence[float]
) -> Bands:
    """No row's nodes are set higher than `middles` says, if it says anything.

    A row's stretch is for it and for the gap below it.
    """
    found = Bands([], [], {}, {}, {})
    top = _dips(placed, -1, sizes, stretches[0], found.dips)
    for index, (row, stretch) in enumerate(zip(placed.rows, stretches, strict=True)):
        boxes = {
            node.key: Box(placed.x[node.key], 0, node.width, node.height, node.radius)
            for cluster in row
            for node in cluster.nodes
        }
        inner = [ends for ends in sizes if ends not in placed.ways and ends[0] in boxes]
        leaving = {
            side
            for ends, way in placed.ways.items()
            for end, side in zip(ends, way.sides, strict=True)
            if placed.row_of[end] == index
        }
        arcs = _arcs([ends for ends in inner if ends[1] in boxes], boxes, sizes, leaving, stretch)
        above, below = _extent(placed, index, boxes, arcs, sizes)
        # A bundle to a node's own frame is a short spoke, on the quieter side. Tags have the other.
        spokes = [sizes[ends][1] for ends in inner if ends not in arcs]
        side = _quieter_side(placed, index, boxes, sizes)
        if spokes:
            reach = max(box.height for box in boxes.values()) / 2 + (max(spokes) + 20) * stretch
            above = max(above, reach) if side == UP else above
            below = max(below, reach if side == DOWN else _with_tags(placed, index, boxes, 6))
        y = max([top + above, *middles[index : index + 1]])
        found.middles.append(y)
        found.limits.append({UP: y - above, DOWN: y + below})
        for key, box in boxes.items():
            found.boxes[key] = Box(box.x, y, box.width, box.height, box.radius)
        for key in (c.key for c in row if c.frame and placed.last_row[c.key] == index):
            first, last = found.limits[placed.row_of[key]][UP], y + below
            x, width = placed.x[key], placed.width[key]
            found.boxes[key] = Box(x, (first + last) / 2, width, last - first, 7)
        for ends in inner:
            x = placed.x[ends[0]]
            own_frame = np.array([(x, y), (x, found.limits[-1][side])])
            found.curves[ends] = arcs[ends] + (0, y) if ends in arcs else own_frame
        turning = _dips(placed, index, sizes, stretch, found.dips)
        top = y + below + max(_channel(placed, index, sizes) * stretch, turning + 14)
    return found


def _dips(
    placed: Columns, gap: int, sizes: Sizes, stretch: float, dips: dict[tuple[Ends, int], float]
) -> float:
    """Nest the links that turn back in a gap, the longer outside. Returns the height they take."""
    height = 0.0
    for side in (UP, DOWN):
        chords = {
            e: _chord(placed, e, gap) for e, w in placed.ways.items() if (gap, side) in w.turns()
        }
        spans = {ends: round(abs(placed.x[a] - placed.x[b])) for ends, (a, b) in chords.items()}
        depth = 10.0
        for span in sorted(set(spans.values())):
            alike = [ends for ends in spans if spans[ends] == span]
            depth = max(depth + (max(sizes[ends][1] for ends in alike) + 5) * stretch, span / 6)
            dips |= {(ends, gap): depth for ends in alike}
        height += depth * bool(spans)
    return height


def _chord(placed: Columns, ends: Ends, gap: int) -> tuple[Key, Post]:
    """What a link runs between, in a gap where it starts or ends."""
    way = placed.ways[ends]
    return (ends[way.gaps.index(gap)], ends) if way.passed else ends


def _channel(placed: Columns, gap: int, sizes: Sizes) -> float:
    """The height of the gap below a row."""
    meeting = [
        ends
        for ends, way in placed.ways.items()
        if (gap, False) in zip(way.gaps, way.flush, strict=True)
    ]
    if not meeting:
        return 18
    tallest = max(sizes[ends][1] for ends in meeting)
    farthest = max(
        abs(placed.x[a] - placed.x[b]) for a, b in (_chord(placed, e, gap) for e in meeting)
    )
    if farthest < 1 and len({placed.x[source] for source, _ in meeting}) == len(meeting):
        return tallest + 16  # All run straight down.
    count = len(meeting)
    return tallest + max(min(18 + 6 * count, 40 + 2.2 * count, 130), farthest / 6)


def _opening(placed: Columns, index: int) -> list[Cluster]:
    """The clusters whose frames begin in this row."""
    return [c for c in placed.rows[index] if c.frame and placed.row_of[c.key] == index]


def _quieter_side(placed: Columns, index: int, boxes: Mapping[Key, Box], sizes: Sizes) -> int:
    """The side on which fewer links from other rows meet this row's nodes."""
    others = [
        placed.row_of[far] for ends in sizes for own, far in (ends, ends[::-1]) if own in boxes
    ]
    return UP if sum(row > index for row in others) > sum(row < index for row in others) else DOWN


def _with_tags(placed: Columns, index: int, boxes: Mapping[Key, Box], gap: float) -> float:
    """From the middle of a row to the edge of its frames, with room for tags beyond a gap."""
    half = max(box.height for box in boxes.values()) / 2
    frames = [cluster.frame for cluster in _opening(placed, index) if cluster.frame]
    tags = max((size_of(tag)[1] + gap for frame in frames for tag in frame.tags), default=0)
    return half + max(tags, FRAME_PADDING if frames else 0)


def _extent(
    placed: Columns, index: int, boxes: Mapping[Key, Box], arcs: Mapping[Ends, Array], sizes: Sizes
) -> tuple[float, float]:
    """How far a row reaches above and below the middle of its nodes."""
    # A tag must find room above the heads of the arrows that come from higher rows.
    heads = any(placed.row_of[source] < index and target in boxes for source, target in sizes)
    above = _with_tags(placed, index, boxes, 14 if heads else 6)
    below = max(box.height for box in boxes.values()) / 2
    below += FRAME_PADDING * any(
        c.frame and placed.last_row[c.key] == index for c in placed.rows[index]
    )
    for ends, curve in arcs.items():
        margin = sizes[ends][1] / 2 + 4
        above = max(above, margin - float(curve[:, 1].min()), _under_tags(placed, index, curve))
        below = max(below, margin + float(curve[:, 1].max()))
    return above, below


def _under_tags(placed: Columns, index: int, curve: Array) -> float:
    """How high a row must be for the tags in its frames' corners to clear an arc."""
    needed = 0.0
    for cluster in _opening(placed, index):
        for place, tag in enumerate(cluster.frame.tags if cluster.frame else ()):
            width, height = size_of(tag)
            edge = placed.x[cluster.key] + placed.width[cluster.key] / 2 * (1 if place else -1)
            heights = -curve[np.abs(curve[:, 0] - edge) < width + 12, 1]
            needed = max(needed, float(heights.max(initial=0)) + height + 6)
    return needed


def _arcs(
    links: list[Ends], boxes: Mapping[Key, Box], sizes: Sizes, leaving: set[int], stretch: float
) -> dict[Ends, Array]:
    """Curves about y = 0. Neighbours are joined directly, and longer links nest outside them."""
    place = {key: index for index, key in enumerate(boxes)}
    steps = {ends: place[ends[1]] - place[ends[0]] for ends in links}
    curves = {
        ends: _between_neighbours(boxes[ends[0]], boxes[ends[1]], ends[::-1] in steps)
        for ends, step in steps.items()
        if abs(step) == 1
    }
    long_steps = sorted(
        {step for step in steps.values() if abs(step) > 1}, key=lambda s: (abs(s), -s)
    )
    # A few arcs all go on the side that no other link uses.
    free = -next(iter(leaving)) if len(leaving) == 1 and len(long_steps) <= 2 else None
    reached = dict.fromkeys((UP, DOWN), max(box.height for box in boxes.values()) / 2 - 4)
    for step in long_steps:
        side = free or (UP if step > 0 else DOWN)
        alike = [ends for ends in links if steps[ends] == step]
        rise = reached[side] + (max(sizes[ends][1] for ends in alike) + 3) * stretch
        for ends in alike:
            curves[ends] = _arc(ends, boxes, side, rise)
            reached[side] = max(reached[side], float(np.abs(curves[ends][:, 1]).max()))
    return curves


def _between_neighbours(source: Box, target: Box, two_way: bool) -> Array:
    if not two_way:
        return np.array([(source.x, 0), (target.x, 0)])
    side = UP if target.x > source.x else DOWN
    middle = (source.x + target.x) / 2
    return bezier([(source.x, 3 * side), (middle, 14 * side), (target.x, 3 * side)], 16)


def _arc(ends: Ends, boxes: Mapping[Key, Box], side: int, rise: float) -> Array:
    """The flattest arc that rises at least this far and clears the nodes under it."""
    start, stop = (boxes[end].x for end in ends)
    others = table(box for key, box in boxes.items() if key not in ends)
    while True:
        for inset in (0.22, 0.12, 0.04):
            shift, y = (stop - start) * inset, side * rise * 4 / 3
            curve = bezier([(start, 0), (start + shift, y), (stop - shift, y), (stop, 0)], 40)
            steep = abs(y / shift) > 0.8  # Or it leaves on top of the link to a neighbour.
            if steep and is_clear(curve, others, 7):
                return curve
        rise *= 1.15
