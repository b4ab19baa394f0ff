"""Curves as arrays of points, and their distance from boxes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from fbcompile.figures.diagram import Link
from fbcompile.figures.drawing import Arrow, Box, Point
from fbcompile.figures.style import HEAD_LENGTH

Array = NDArray[np.float64]


def table(boxes: Iterable[Box]) -> Array:
    """A row for each box: x, y, half its width, half its height, and its corners' radius."""
    rows = [(box.x, box.y, box.width / 2, box.height / 2, box.radius) for box in boxes]
    return np.array(rows, dtype=float).reshape(-1, 5)


def distances(points: Array, boxes: Array) -> Array:
    """From each point to each box of a `table`; negative inside."""
    radius = boxes[:, 4]
    dx = np.abs(points[:, :1] - boxes[:, 0]) - boxes[:, 2] + radius
    dy = np.abs(points[:, 1:] - boxes[:, 1]) - boxes[:, 3] + radius
    outside = np.hypot(np.maximum(dx, 0), np.maximum(dy, 0))
    return np.asarray(outside + np.minimum(np.maximum(dx, dy), 0) - radius)


def near(boxes: Array, points: Array, margin: float) -> Array:
    """The boxes that come within `margin` of the rectangle around the points."""
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    centres, halves = boxes[:, :2], boxes[:, 2:4]
    close = (centres + halves >= low) & (centres - halves <= high)
    return np.asarray(boxes[close.all(axis=1)])


def is_clear(curve: Array, boxes: Array, margin: float) -> bool:
    boxes = near(boxes, curve, margin)
    return not len(boxes) or bool(distances(sampled(curve, 3), boxes).min() >= margin)


def lengths(curve: Array) -> Array:
    """How far along the curve each of its points is."""
    return np.concatenate([[0], np.cumsum(np.hypot(*np.diff(curve, axis=0).T))])


def along(curve: Array, wanted: Array | Sequence[float]) -> Array:
    """The points at these distances from the start."""
    known = lengths(curve)
    return np.column_stack([np.interp(wanted, known, values) for values in curve.T])


def sampled(curve: Array, step: float) -> Array:
    length = lengths(curve)[-1]
    return along(curve, np.linspace(0, length, int(length / step) + 2))


def bezier(controls: Sequence[Point] | Array, steps: int) -> Array:
    t = np.linspace(0, 1, steps + 1)[:, None, None]
    points = np.array(controls, dtype=float)[None]
    while points.shape[1] > 1:
        points = (1 - t) * points[:, :-1] + t * points[:, 1:]
    return points[:, 0]


def rounded(corners: Sequence[Point], reach: float) -> Array:
    """The line through the corners, with each turn begun up to `reach` before its corner."""
    points = np.array(corners, dtype=float)
    parts = [points[:1]]
    for index in range(1, len(points) - 1):
        corner, ends = points[index], []
        for other in (index - 1, index + 1):
            leg = points[other] - corner
            most = 0.9 if other in (0, len(points) - 1) else 0.5
            ends.append(corner + leg * min(most, reach / max(float(np.hypot(*leg)), 1e-9)))
        parts.append(bezier(np.array([ends[0], corner, ends[1]]), 12))
    return np.concatenate([*parts, points[-1:]])


def spread(wishes: Sequence[float], gap: float, reach: float) -> list[float]:
    """Rising positions near the wished ones, within ±reach, and `gap` apart if there is room."""
    gap = min(gap, 2 * reach / max(len(wishes) - 1, 1))
    steps = np.arange(len(wishes)) * gap
    slack = np.array(wishes) - steps
    even = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return [float(x) for x in np.clip(even, -reach, reach - steps[-1]) + steps]


def trimmed(curve: Array, start: Box, end: Box | None) -> Array:
    """The part of the curve between the outlines of the boxes that it starts and ends in."""
    curve = _outside(curve, start)
    return _outside(curve[::-1], end)[::-1] if end else curve


def _outside(curve: Array, box: Box) -> Array:
    known = lengths(curve)
    steps = np.arange(0, min(known[-1], 2 * (box.width + box.height)), 2.0)
    depth = distances(along(curve, steps), table([box]))[:, 0]
    first = int(np.argmax(depth > 0))
    cut = np.interp(0, depth[first - 1 : first + 1], steps[first - 1 : first + 1]) if first else 0
    return np.concatenate([along(curve, [float(cut)]), curve[known > cut]])


def arrow_along(curve: Array, link: Link) -> Arrow:
    known = lengths(curve)
    size = HEAD_LENGTH * (1.25 if link.is_bundle or link.condition else 1)
    tip, base, before, gate = along(curve, [known[-1] - 0.9, known[-1] - 0.9 - size, 6, 7])
    wing = _across(tip - base) * size * (0.45 if link.is_bundle else 0.34)
    bar, middle = _across(gate - before) * 6, (tip + base) / 2
    diamond = [tip, middle + wing, base, middle - wing]
    return Arrow(
        link,
        points=_points([*curve[known < known[-1] - 0.9 - size], base]),
        head=_points(diamond if link.condition else [tip, base + wing, base - wing]),
        bar=_points([gate + bar, gate - bar]) if link.gated else (),
    )


def _across(direction: Array) -> Array:
    return np.array([-direction[1], direction[0]] / np.hypot(*direction))


def _points(points: Iterable[Array]) -> tuple[Point, ...]:
    return tuple((float(x), float(y)) for x, y in points)
