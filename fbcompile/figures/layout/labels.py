"""Slide each label along its arrow to where it touches nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fbcompile.figures.drawing import Arrow, Box, Panel, Shape
from fbcompile.figures.layout.curves import Array, distances, near, sampled, table
from fbcompile.figures.style import PAPER
from fbcompile.figures.text import Lines, size_of

_MARGIN = 1.2
_MOST_SPOTS = 90
_MOST_PAIRS = 15_000


def label_size(lines: Lines) -> tuple[float, float]:
    if not lines:
        return 0, 0
    width, height = size_of(lines)
    # A lone 1 on an upright arrow would pass for a piece of the line.
    return width + 3, height + (3 if width < 8 else -1)


def labelled(
    panel: Panel, tags: Sequence[tuple[Shape, Sequence[Lines]]]
) -> tuple[Panel, list[float]]:
    """The panel with its labels and its frames' tags, and the y of each that has no clear place.

    Such a label is left out, for the legend to give.
    """
    space = _Space(panel)
    texts, cramped = [], []
    for frame, own in tags:
        for index, lines in enumerate(own):
            spots, costs = _tag_spots(frame.box, *label_size(lines), from_left=not index)
            box, is_clear = space.best(lines, spots, costs, None)
            if is_clear:
                space.take(box)
                texts.append(Shape(box, lines, frame.fill, name=frame.name))
            else:
                cramped.append(box.y)
    arrows = list(panel.arrows)
    for index in sorted(range(len(arrows)), key=lambda index: len(space.shafts[index])):
        if not (lines := arrows[index].link.lines):
            continue
        shaft = space.shafts[index]
        part = np.linspace(0, 1, len(shaft))
        # Near the tail, the eye finds the arrow that a weight belongs to.
        costs = np.abs(part - (0.55 if len(shaft) < 50 else 0.35))
        if space.has_twin(index):  # Leave the twin's label room for the same place.
            costs += np.abs(shaft[:, 0] - space.axis) < label_size(lines)[0] / 2 + 4
        every = len(shaft) // _MOST_SPOTS + 1
        box, is_clear = space.best(lines, shaft[::every], costs[::every], index)
        if is_clear:
            space.take(box)
            arrows[index] = replace(arrows[index], label=Shape(box, lines, _ground(box, panel)))
        else:
            cramped.append(box.y)
    return replace(panel, arrows=tuple(arrows), texts=tuple(texts)), cramped


def _tag_spots(frame: Box, width: float, height: float, from_left: bool) -> tuple[Array, Array]:
    """Along the top of the frame, or else along its bottom, with the corners first."""
    xs = np.linspace(frame.left + width / 2 + 5, frame.right - width / 2 - 5, 40)
    ys = (frame.top + height / 2 + 4, frame.bottom - height / 2 - 4)
    part = np.linspace(0, 1, len(xs))[:: 1 if from_left else -1]
    costs = 8 * np.minimum(part, 1.4 - part)
    return np.array([(x, y) for y in ys for x in xs]), np.concatenate([costs, costs + 2.5])


def _ground(box: Box, panel: Panel) -> str:
    for frame in panel.frames:
        if frame.box.left < box.x < frame.box.right and frame.box.top < box.y < frame.box.bottom:
            return frame.fill
    return PAPER


def _tips(arrow: Arrow) -> list[Box]:
    return [Box.around(points) for points in (arrow.head, arrow.bar) if points]


def _crowding(spots: Array, half: Array, points: Array, owners: Array) -> Array:
    """For a label at each spot: how many arrows it would hide, and how near it comes to any."""
    (left, top), (right, bottom) = spots.min(axis=0) - half - 6, spots.max(axis=0) + half + 6
    xs, ys = points.T
    chosen = (left <= xs) & (xs <= right) & (top <= ys) & (ys <= bottom)
    points, owners = points[chosen], owners[chosen]
    if not len(points):
        return np.zeros((2, len(spots)))
    if len(spots) > 4 and len(spots) * len(points) > _MOST_PAIRS:  # Each half is near far fewer.
        return np.hstack([_crowding(own, half, points, owners) for own in np.array_split(spots, 2)])
    gaps = np.maximum(
        np.abs(spots[:, :1] - points[:, 0]) - half[0], np.abs(spots[:, 1:] - points[:, 1]) - half[1]
    )
    gaps = np.minimum.reduceat(gaps, np.flatnonzero(np.diff(owners, prepend=-1)), axis=1)
    return np.array([(gaps < _MARGIN).sum(axis=1), np.clip(1 - gaps / 6, 0, 1).sum(axis=1)])


class _Space:
    """What is on a panel so far."""

    def __init__(self, panel: Panel) -> None:
        self.shafts = [sampled(np.array(arrow.points), 2) for arrow in panel.arrows]
        self.points = np.concatenate([np.empty((0, 2)), *self.shafts])
        self.owners = np.repeat(np.arange(len(self.shafts)), [len(s) for s in self.shafts])
        tips = [box for arrow in panel.arrows for box in _tips(arrow)]
        self.taken = table([*(node.box for node in panel.nodes), *tips])
        self.frames = table(frame.box for frame in panel.frames)
        corners = [x for x, _ in panel.corners()]
        self.sides = min(corners), max(corners)
        self.axis = sum(self.sides) / 2
        self.ends = np.array([shaft[[0, -1]] for shaft in self.shafts])

    def has_twin(self, index: int) -> bool:
        """Whether another arrow is its mirror image."""
        image = self.ends[index] * (-1, 1) + (2 * self.axis, 0)
        return bool(np.delete(np.abs(self.ends - image).max(axis=(1, 2)) < 1, index).any())

    def best(self, lines: Lines, spots: Array, costs: Array, owner: int | None) -> tuple[Box, bool]:
        """The best of the spots for a label of the arrow `owner`, and whether it is clear there."""
        width, height = label_size(lines)
        half = np.array([width, height]) / 2
        clearance = self._clearance(spots, half)
        if not (free := clearance > _MARGIN).any():
            x, y = spots[np.argmax(clearance)]
            return Box(float(x), float(y), width, height), False
        spots, costs = spots[free], costs[free]
        others = self.owners != owner
        hiding, closeness = _crowding(spots, half, self.points[others], self.owners[others])
        cramped = np.clip(1 - clearance[free] / 6, 0, 1)
        left, right = self.sides
        overhang = np.maximum(left - spots[:, 0], spots[:, 0] - right) + half[0]
        costs = costs + 100 * hiding + closeness + cramped + 3 * self._on_outline(spots, half)
        costs += np.maximum(overhang, 0) / 20  # A wider figure prints smaller.
        best = int(np.argmin(costs.round(6)))
        return Box(float(spots[best, 0]), float(spots[best, 1]), width, height), not hiding[best]

    def take(self, box: Box) -> None:
        self.taken = np.concatenate([self.taken, table([box])])

    def _clearance(self, spots: Array, half: Array) -> Array:
        taken = near(self.taken, spots, half.max() + 6) + np.array([0, 0, *half, 0])
        return np.asarray(distances(spots, taken).min(axis=1, initial=np.inf))

    def _on_outline(self, spots: Array, half: Array) -> Array:
        apart = np.abs(spots[:, None] - self.frames[:, :2])
        touches = (apart < self.frames[:, 2:4] + half + 1).all(axis=2)
        inside = (apart < self.frames[:, 2:4] - half - 2.5).all(axis=2)
        return np.asarray(np.any(touches & ~inside, axis=1), dtype=float)
