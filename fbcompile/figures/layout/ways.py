"""Choose the way of each link that leaves its row, so that few cross.

A link that passes rows gets an upright lane there, so there is always a way through. Within the
gap between two rows a link is a chord: two cross if their ends alternate round the gap's edge.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from fbcompile.figures.diagram import Ends, Key
from fbcompile.figures.layout.curves import Array
from fbcompile.figures.layout.grid import DOWN, REACH, UP, Grid

# Costs, in crossings. A link "goes round" if it leaves or enters a row by the far side.
_THROUGH_A_FRAME = 1000.0
_ROUND, _ROUND_AND_BACK = 10.0, 0.8
_SIDEWAYS = 0.05

_FAR = 1000.0  # Turns a place on the lower edge of a gap into a distance round its edge.


@dataclass(frozen=True)
class Way:
    sides: tuple[int, int]  # Of their rows, by which it meets its source and its target.
    gaps: tuple[int, int]  # In which it starts and ends. Gap k is below row k.
    place: float = 0.0  # Of its lane.
    flush: tuple[bool, ...] = (False, False)  # Whether the lane goes on to that node's side.

    @property
    def passed(self) -> range:
        """The rows that its lane passes, in order."""
        first, last = self.gaps
        return range(first + 1, last + 1) if first < last else range(first, last, -1)

    def comes_near(self, row: int) -> bool:
        return min(self.gaps) <= row <= max(self.gaps) + 1

    def turns(self) -> list[tuple[int, int]]:
        """Each gap in which it turns back, and the side of the row that it turns back to."""
        lane = [DOWN, UP] if self.gaps[0] > self.gaps[1] else [UP, DOWN]
        if not self.passed:
            return [(self.gaps[0], self.sides[0])] * (self.sides[0] == self.sides[1])
        ends = zip(self.gaps, self.sides, lane, strict=True)
        return [(gap, side) for gap, side, own in ends if side == own]


def ways(grid: Grid, links: Collection[Ends]) -> dict[Ends, Way]:
    """Short links choose first. In a symmetric diagram, a link chooses for its mirror image too."""
    leaving = [ends for ends in links if not _stays_in_row(ends, grid)]
    traffic = _Traffic(grid, [ends for ends in links if ends not in leaving], len(links))
    mirrors = _mirrors(grid, leaving)

    def urgency(ends: Ends) -> tuple[bool, float, float]:
        down, across = (abs(of[ends[0]] - of[ends[1]]) for of in (grid.row_of, grid.place))
        return not traffic.is_wall(ends), down or 1.5, across

    found: dict[Ends, Way] = {}
    for ends in sorted(leaving, key=urgency):
        if ends not in found:
            found[ends] = way = traffic.best_way(ends, paired=ends in mirrors)
            traffic.add(ends, way)
            if mirror := mirrors.get(ends):
                found[mirror] = replace(way, place=-way.place)
                traffic.add(mirror, found[mirror])
    return {
        ends: replace(way, flush=tuple(_is_flush(ends, end, found, links, grid) for end in (0, 1)))
        for ends, way in found.items()
    }


def _is_flush(
    ends: Ends, end: int, found: Mapping[Ends, Way], links: Collection[Ends], grid: Grid
) -> bool:
    """Whether a link that goes back can meet this node from the side, with nothing in between."""
    way, node = found[ends], ends[end]
    row, own = grid.row_of[node], grid.place[node]
    if not way.passed or way.passed.step > 0 or way.sides[end] != (UP, DOWN)[end]:
        return False
    outwards = np.sign(way.place - own)

    def distance(place: float) -> float:
        return float((place - own) * outwards)

    reach = distance(way.place)
    others = [n.key for cluster in grid.rows[row] for n in cluster.nodes if n.key != node]
    if node[0] == "frame" or any(0 < distance(grid.place[key]) < reach + REACH for key in others):
        return False
    for other in (other for other in links if other != ends):
        lane = found[other] if other in found and found[other].passed else None
        if node in other:
            far = other[other[0] == node]
            is_beyond = distance(lane.place if lane else grid.place[far])
            if is_beyond > (reach if other in found else 0):
                return False
        elif lane and 0 < distance(lane.place) < reach and lane.comes_near(row):
            return False
    return reach > REACH


def _stays_in_row(ends: Ends, grid: Grid) -> bool:
    """Within its frame, to the next node, or in a row that has no frames to cross."""
    if grid.row_of[ends[0]] != grid.row_of[ends[1]]:
        return False
    if grid.home[ends[0]] is grid.home[ends[1]]:
        return True
    row = grid.rows[grid.row_of[ends[0]]]
    neighbours = pairwise(node.key for cluster in row for node in cluster.nodes)
    return not any(c.frame for c in row) or set(ends) in map(set, neighbours)


def _mirrors(grid: Grid, links: Collection[Ends]) -> dict[Ends, Ends]:
    """Each link's mirror image, if all have one. One that is its own, or its reverse, has none."""

    def spot(key: Key, sign: int) -> tuple[str, int, float]:
        return key[0], grid.row_of[key], round(sign * grid.place[key], 6)

    at = {tuple(spot(end, 1) for end in ends): ends for ends in links}
    images = {ends: at.get(tuple(spot(end, -1) for end in ends)) for ends in links}
    if None in images.values():
        return {}
    return {ends: image for ends, image in images.items() if image and set(image) != set(ends)}


class _Traffic:
    """The links that have a way so far."""

    def __init__(self, grid: Grid, in_rows: Collection[Ends], count: int) -> None:
        self.grid = grid
        self.is_sparse = count <= 2 * len(grid.place) - 2 * len(grid.last_row)
        self.chords: dict[int, list[tuple[float, float, float]]] = defaultdict(list)
        self.taken = [
            [(grid.place[c.key] - REACH, grid.place[c.key] + REACH) for c in row]
            for row in grid.rows
        ]
        self.level: dict[int, list[list[float]]] = defaultdict(list)
        for ends in in_rows:
            self.level[grid.row_of[ends[0]]].append(sorted(grid.place[end] for end in ends))

    def is_wall(self, ends: Ends) -> bool:
        """Whether to cross it is to run through an upright frame."""
        return self.grid.home[ends[0]] is self.grid.home[ends[1]]

    def add(self, ends: Ends, way: Way) -> None:
        cost = _THROUGH_A_FRAME if self.is_wall(ends) else 1
        for gap, first, second in self._chords(ends, way, np.array([way.place])):
            left, right = sorted((first[0], second[0]))
            self.chords[gap].append((left, right, cost))
        for row in way.passed:
            self.taken[row].append((way.place, way.place))

    def best_way(self, ends: Ends, paired: bool) -> Way:
        rows = [self.grid.row_of[end] for end in ends]
        far = UP if rows[1] > rows[0] else DOWN if rows[1] < rows[0] else 0  # From the target.
        first = _ROUND_AND_BACK if rows[0] - rows[1] > 1 and self.is_sparse else _ROUND
        options = []
        for out, into in product((UP, DOWN), repeat=2):
            extra = first * (out == far) + _ROUND * (into == -far if far else into != out)
            gaps = rows[0] - (out == UP), rows[1] - (into == UP)
            options.append((extra, Way((out, into), gaps)))
        least, best = np.inf, options[0][1]
        for extra, way in sorted(options, key=lambda option: option[0]):
            if extra < least:
                places, costs = self._costs(ends, way, paired)
                if costs.min() + extra < least:
                    least = costs.min() + extra
                    best = replace(way, place=float(places[np.argmin(costs.round(6))]))
        return best

    def _costs(self, ends: Ends, way: Way, paired: bool) -> tuple[Array, Array]:
        """The places that its lane could have, from right to left, and the cost of each."""
        edge = max(map(abs, self.grid.place.values())) + 2
        taken = [span for row in way.passed for span in self.taken[row]] + [(0.0, 0.0)] * paired
        spans = np.array(sorted([(-edge, -edge), *taken, (edge, edge)]))
        low, high = np.maximum.accumulate(spans[:-1, 1])[::-1], spans[:0:-1, 0]
        low, high = low[low < high], high[low < high]
        places, costs = (low + high) / 2, np.zeros(len(low))
        for end, part in zip(ends, (1, 1.1), strict=True):
            own = self.grid.place[end]
            costs += _SIDEWAYS * part * np.abs(np.clip(own, low, high) - own)
        for gap, first, second in self._chords(ends, way, places):
            if self.chords[gap]:
                left, right, cost = np.array(self.chords[gap]).T
                costs += _cross(first[:, None], second[:, None], left, right) @ cost
            if paired:
                images = [np.where(at > _FAR / 2, 2 * _FAR - at, -at) for at in (first, second)]
                costs += _cross(first, second, np.minimum(*images), np.maximum(*images)) / 2
        for row in way.passed:
            for left, right in self.level[row]:
                costs += (left < places) & (places < right)
        return places, costs

    def _chords(self, ends: Ends, way: Way, places: Array) -> list[tuple[int, Array, Array]]:
        """Gap by gap, where the link would start and end with its lane at each of these places."""
        stops = [
            (self.grid.row_of[end], np.full(len(places), self.grid.place[end])) for end in ends
        ]
        stops[1:1] = [(row, places) for row in way.passed]
        step = 1 if way.gaps[0] < way.gaps[1] else -1
        gaps = range(way.gaps[0], way.gaps[1] + step, step)

        def round_edge(gap: int, row: int, at: Array) -> Array:
            return at if row == gap else _FAR - at

        return [
            (gap, round_edge(gap, *first), round_edge(gap, *second))
            for gap, (first, second) in zip(gaps, pairwise(stops), strict=True)
        ]


def _cross(first: Array, second: Array, left: Array, right: Array) -> Array:
    """Two chords with one end in common do not cross; with both, they are in each other's way."""
    low, high = np.minimum(first, second), np.maximum(first, second)
    alternate = ((low < left) & (left < high) & (high < right)) | (
        (left < low) & (low < right) & (right < high)
    )
    return np.asarray(alternate | ((low == left) & (high == right)), dtype=float)
