"""Put the clusters in rows, and work out every x.

A link that passes a row gets a lane of its own there, so there is always a way through.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import fmean

from fbcompile.figures.diagram import Cluster, Ends, Key
from fbcompile.figures.text import size_of

Sizes = Mapping[Ends, tuple[float, float]]  # Of each link's label.
Lane = tuple[Ends, int]  # A link, and a row that it passes.

FRAME_PADDING = 8.0
WIDEST_ROW = 680.0
_BETWEEN_CLUSTERS = 20.0


@dataclass(frozen=True)
class Columns:
    rows: list[list[Cluster]]
    row_of: dict[Key, int]
    x: dict[Key | Lane, float]
    width: dict[Key, float]

    def span(self, row: int) -> tuple[float, float]:
        """From the left of a row's first cluster to the right of its last."""
        first, last = self.rows[row][0].key, self.rows[row][-1].key
        return self.x[first] - self.width[first] / 2, self.x[last] + self.width[last] / 2

    def passed(self, ends: Ends) -> range:
        """The rows that a link passes, in order."""
        start, stop = self.row_of[ends[0]], self.row_of[ends[1]]
        step = 1 if stop > start else -1
        return range(start + step, stop, step)


def columns(clusters: Sequence[Cluster], sizes: Sizes, stretch: float) -> Columns:
    width: dict[Key, float] = {}
    offset: dict[Key, float] = {}
    for cluster in clusters:
        width[cluster.key], offsets = _inside(cluster, sizes, stretch)
        offset |= offsets
        width |= {node.key: node.width for node in cluster.nodes}
    rows = _rows(clusters, width, WIDEST_ROW * stretch)
    row_of = {key: index for index, row in enumerate(rows) for key in _keys(row)}
    placed = Columns(rows, row_of, {}, width)

    for index in range(len(rows)):
        _place_row(placed, index, [], offset, sizes, stretch)
    for index, lanes in _wanted_lanes(placed, sizes).items():
        _place_row(placed, index, lanes, offset, sizes, stretch)
    _stagger(placed, sizes)
    return placed


def _keys(row: Sequence[Cluster]) -> list[Key]:
    return [key for cluster in row for key in (cluster.key, *(n.key for n in cluster.nodes))]


def _room_between(left: Key, right: Key, sizes: Sizes) -> float:
    labels = [sizes[ends][0] for ends in ((left, right), (right, left)) if ends in sizes]
    return max(max(labels) + 22, 38) if labels else 0


def _inside(cluster: Cluster, sizes: Sizes, stretch: float) -> tuple[float, dict[Key, float]]:
    """A cluster's width, and how far each node is from its middle."""
    cells = {
        node.key: max(node.width, sizes.get((node.key, cluster.key), (0, 0))[0] - 6)
        for node in cluster.nodes
    }
    # Links to other rows need room to fan out.
    outer = sum(
        (source in cells) != (target in cells) for source, target in sizes if target != cluster.key
    )
    fan = min(24 * outer / len(cells), 54)
    gap = max([16, fan, *(_room_between(*pair, sizes) for pair in pairwise(cells))]) * stretch
    width = sum(cells.values()) + gap * (len(cells) - 1)
    offsets, left = {cluster.key: 0.0}, -width / 2
    for key, cell in cells.items():
        offsets[key] = left + cell / 2
        left += cell + gap
    if cluster.frame:
        tags = sum(size_of(tag)[0] + 8 for tag in cluster.frame.tags)
        if len(cells) == 1 and outer:
            tags = min(2 * tags + 10, tags + 40)  # Beside the links, which meet in the middle.
        width = max(width, tags * stretch) + 2 * FRAME_PADDING
    return width, offsets


def _rows(
    clusters: Sequence[Cluster], width: Mapping[Key, float], most: float
) -> list[list[Cluster]]:
    """A row for each layer, folded if it is wider than a page."""
    rows: list[list[Cluster]] = []
    for _, layer in groupby(sorted(clusters, key=lambda c: c.layer), key=lambda c: c.layer):
        used = most
        for cluster in layer:
            if cluster.continued or used + width[cluster.key] > most:
                rows.append([])
                used = 0
            rows[-1].append(cluster)
            used += width[cluster.key] + _BETWEEN_CLUSTERS
    return rows


def _wanted_lanes(placed: Columns, sizes: Sizes) -> dict[int, list[tuple[float, Ends]]]:
    """For each row, where the links that pass it would cross if they ran straight."""
    lanes = defaultdict(list)
    for ends in sizes:
        rows, (start, stop) = placed.passed(ends), (placed.x[end] for end in ends)
        for row in rows:
            lanes[row].append(((start + stop) / 2, ends))
    return lanes


def _place_row(
    placed: Columns,
    index: int,
    lanes: Sequence[tuple[float, Ends]],
    offset: Mapping[Key, float],
    sizes: Sizes,
    stretch: float,
) -> None:
    """Set the row's clusters and lanes side by side, with the clusters about x = 0."""
    items: list[tuple[float, float, Cluster | Ends]] = [
        (placed.x.get(cluster.key, 0.0) - 1, 0, cluster) for cluster in placed.rows[index]
    ]
    # Of the lanes on one side, the longer go outside.
    items += [(x, len(placed.passed(ends)), ends) for x, ends in lanes]
    found: dict[Key | Lane, float] = {}
    right = 0.0
    before: Cluster | Ends | None = None
    for *_, item in sorted(items, key=lambda item: (round(item[0], 3), item[1])):
        if before is not None:
            right += _gap(before, item, sizes, len(lanes)) * stretch
        if isinstance(item, Cluster):
            middle = right + placed.width[item.key] / 2
            found |= {key: middle + offset[key] for key in _keys([item])}
            right += placed.width[item.key]
        else:
            found[item, index] = right
        before = item
    placed.x.update(found)
    middle = fmean(placed.span(index))
    placed.x.update({key: x - middle for key, x in found.items()})


def _gap(left: Cluster | Ends, right: Cluster | Ends, sizes: Sizes, lanes: int) -> float:
    if isinstance(left, Cluster) and isinstance(right, Cluster):
        return max(_BETWEEN_CLUSTERS, _room_between(left.nodes[-1].key, right.nodes[0].key, sizes))
    label = max(sizes[item][0] for item in (left, right) if not isinstance(item, Cluster))
    beside_cluster = isinstance(left, Cluster) or isinstance(right, Cluster)
    return max(min(label / 2 + 4, 18, 150 / lanes), 14 if beside_cluster else 7)


def _stagger(placed: Columns, sizes: Sizes) -> None:
    """Slide the narrower rows, within the width of the widest, to straighten the links."""
    pulls: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for ends in sizes:
        stops = [(row, placed.x[ends, row]) for row in placed.passed(ends)]
        first, last = ((placed.row_of[end], placed.x[end]) for end in ends)
        for (row, x), (other, other_x) in pairwise([first, *stops, last]):
            if row != other:
                pulls[row].append((other, other_x - x))
                pulls[other].append((row, x - other_x))
    widths = [2 * placed.span(row)[1] for row in range(len(placed.rows))]
    shifts = [0.0] * len(widths)

    def errors(row: int) -> list[float]:
        return [shifts[other] + distance - shifts[row] for other, distance in pulls[row]]

    for _ in range(40):
        for row in sorted(pulls):
            slack = (max(widths) - widths[row]) / 2
            shifts[row] = min(max(shifts[row] + fmean(errors(row)), -slack), slack)
    # A small shift looks like a slip, unless it makes a link upright.
    shifts = [
        shift if abs(shift) > 30 or any(abs(error) < 0.5 for error in errors(row)) else 0
        for row, shift in enumerate(shifts)
    ]
    for key, row in placed.row_of.items():
        placed.x[key] += shifts[row]
    for ends in sizes:
        for row in placed.passed(ends):
            placed.x[ends, row] += shifts[row]
