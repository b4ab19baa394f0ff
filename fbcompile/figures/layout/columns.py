"""Work out every x. Left and right are treated alike, so what is symmetric stays so."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise

import numpy as np

from fbcompile.figures.diagram import Cluster, Ends, Key
from fbcompile.figures.layout.curves import Array
from fbcompile.figures.layout.grid import Grid
from fbcompile.figures.layout.ways import Way
from fbcompile.figures.text import size_of

Sizes = Mapping[Ends, tuple[float, float]]  # Of each link's label.
Post = Key | Ends  # What has one x in all of its rows: a cluster, or a link's lane.

FRAME_PADDING = 8.0
_BETWEEN_CLUSTERS = 20.0
_NARROW_FRAME = 160.0
_PINNED_UNIT = 90.0  # Points for a step of 1 between pinned columns.


@dataclass(frozen=True)
class Columns(Grid):
    ways: Mapping[Ends, Way]
    x: dict[Post, float]  # Of nodes too.
    width: dict[Key, float]


def insides(
    clusters: Sequence[Cluster], sizes: Sizes, stretch: float
) -> tuple[dict[Key, float], dict[Key, float]]:
    """Each cluster's width, and how far each node is from the middle of its cluster."""
    spacings = {cluster.key: _spacing(cluster, sizes) for cluster in clusters}
    # Families of one size are spaced alike, so that each dose has its column.
    layers = [cluster.layer for cluster in clusters]
    alone = [c for c in clusters if layers.count(c.layer) == 1 and c.nodes[1:] and not c.upright]
    for count in {len(cluster.nodes) for cluster in alone}:
        alike = [cluster.key for cluster in alone if len(cluster.nodes) == count]
        spacings |= dict.fromkeys(alike, np.max([spacings[key] for key in alike], axis=0))
    width, offset = {}, {}
    for cluster in clusters:
        gap, *cells = map(float, spacings[cluster.key])
        whole = max(cells) if cluster.upright else sum(cells) + gap * stretch * (len(cells) - 1)
        offset[cluster.key], left = 0.0, -whole / 2
        for node, cell in zip(cluster.nodes, cells, strict=True):
            offset[node.key] = 0.0 if cluster.upright else left + cell / 2
            left += cell + gap * stretch
        width[cluster.key] = _framed(cluster, whole, sizes, stretch) if cluster.frame else whole
    # Narrow frames look better all alike, and what is symmetric must not differ by its names.
    narrow = [c.key for c in clusters if c.frame and (c.upright or not c.nodes[1:])]
    narrow = [key for key in narrow if width[key] <= _NARROW_FRAME * stretch]
    return width | dict.fromkeys(narrow, max((width[key] for key in narrow), default=0)), offset


def _spacing(cluster: Cluster, sizes: Sizes) -> Array:
    """The gap between its nodes, and then the width of each."""
    cells = {
        node.key: max(node.width, sizes.get((node.key, cluster.key), (0, 0))[0] - 6)
        for node in cluster.nodes
    }
    between = [_room_between(*pair, sizes) for pair in pairwise(cells)]
    return np.array([max([16, _fan(cluster, sizes), *between]), *cells.values()])


def _fan(cluster: Cluster, sizes: Sizes) -> float:
    """The room beside each node that its links to other clusters need."""
    own = {node.key for node in cluster.nodes}
    outer = sum((source in own) != (to in own) for source, to in sizes if to != cluster.key)
    return min(24 * outer / len(own), 54)


def _framed(cluster: Cluster, width: float, sizes: Sizes, stretch: float) -> float:
    tags = sum(size_of(tag)[0] + 8 for tag in cluster.frame.tags) if cluster.frame else 0
    if (cluster.upright or not cluster.nodes[1:]) and _fan(cluster, sizes):
        tags = min(2 * tags + 10, tags + 40)  # Beside the links, which meet in the middle.
    return max(width, tags * stretch) + 2 * FRAME_PADDING


def _room_between(left: Key, right: Key, sizes: Sizes) -> float:
    labels = [sizes[ends][0] for ends in ((left, right), (right, left)) if ends in sizes]
    return max(max(labels) + 22, 38) if labels else 0


def columns(grid: Grid, ways: Mapping[Ends, Way], sizes: Sizes, stretch: float) -> Columns:
    clusters = [grid.home[key] for key in grid.last_row]
    width, offset = insides(clusters, sizes, stretch)
    place: dict[Post, float] = {cluster.key: grid.place[cluster.key] for cluster in clusters}
    place |= {ends: way.place for ends, way in ways.items() if way.passed}
    # Posts that are to be in line are one unknown. The unknowns are numbered from the left.
    leader = _in_line(grid, ways)
    leaders = sorted(dict.fromkeys(leader.get(post, post) for post in place), key=place.__getitem__)
    numbers = {post: number for number, post in enumerate(leaders)}
    unknown = {post: numbers[leader.get(post, post)] for post in place}
    halves = np.zeros(len(leaders))
    for key, own in width.items():
        halves[unknown[key]] = max(halves[unknown[key]], own / 2)

    apart = []
    for index, row in enumerate(grid.rows):
        flush = [
            e for e, way in ways.items() if index in compress(map(grid.row_of.get, e), way.flush)
        ]
        lanes = [ends for ends, way in ways.items() if index in way.passed] + flush
        items: dict[Post, Cluster | Ends] = {cluster.key: cluster for cluster in row}
        items |= {ends: ends for ends in lanes}
        for pair in pairwise(sorted(items, key=unknown.__getitem__)):
            gap = _gap(items[pair[0]], items[pair[1]], sizes, len(lanes)) * stretch
            gap = max(gap, 20 * any(post in flush for post in pair))
            gap += sum(width[c.key] / 2 for c in map(items.get, pair) if isinstance(c, Cluster))
            apart.append((unknown[pair[0]], unknown[pair[1]], gap))
    pins = sorted({(c.column, unknown[c.key]) for c in clusters if c.column is not None})
    apart += [(a, b, (to - at) * _PINNED_UNIT * stretch) for (at, a), (to, b) in pairwise(pins)]

    pulls = []
    for ends, way in ways.items():
        homes = [grid.home[end] for end in ends]
        # Rows of several nodes look best centred on each other.
        aside = [offset[end] * (not all(c.nodes[1:] for c in homes)) for end in ends]
        first, second = (unknown[cluster.key] for cluster in homes)
        if way.passed:
            pulls += [(unknown[ends], first, aside[0]), (unknown[ends], second, aside[1])]
        elif not way.turns():
            pulls += [(first, second, aside[1] - aside[0]), (second, first, aside[0] - aside[1])]
    found = _solved(halves, apart, pulls)
    x = {post: float(found[number]) for post, number in unknown.items()}
    x |= {key: x[cluster.key] + offset[key] for key, cluster in grid.home.items()}
    return Columns(**vars(grid), ways=ways, x=x, width=width)


def _in_line(grid: Grid, ways: Mapping[Ends, Way]) -> dict[Post, Post]:
    """A leader for the clusters at one place: if pinned there, or linked and of one shape."""
    homes = {key: grid.home[key] for key in grid.last_row}
    pairs = [(grid.home[source], grid.home[target]) for source, target in ways]
    pairs = [
        (a, b) for a, b in pairs if len({1 if c.upright else len(c.nodes) for c in (a, b)}) < 2
    ]
    pinned = [cluster for cluster in homes.values() if cluster.column is not None]
    pairs += pairwise(sorted(pinned, key=lambda cluster: grid.place[cluster.key]))
    leader: dict[Post, Post] = {key: key for key in homes}
    for first, second in pairs:
        kept, lost = leader[first.key], leader[second.key]
        if kept != lost and grid.place[first.key] == grid.place[second.key]:
            leader = {key: kept if own == lost else own for key, own in leader.items()}
    return leader


def _gap(left: Cluster | Ends, right: Cluster | Ends, sizes: Sizes, lanes: int) -> float:
    if isinstance(left, Cluster) and isinstance(right, Cluster):
        fans = [_fan(c, sizes) for c in (left, right) if not c.frame and c.nodes[0].width < 84]
        between = _room_between(left.nodes[-1].key, right.nodes[0].key, sizes)
        return max(_BETWEEN_CLUSTERS, between, *fans)
    label = max(sizes[item][0] for item in (left, right) if not isinstance(item, Cluster))
    if isinstance(left, Cluster) or isinstance(right, Cluster):
        return max(min(label / 2 + 4, 18, 150 / lanes), 14)
    # Where there are few lanes, two short labels can stand side by side.
    return max(min(label + 8 if label < 24 else 18, 130 / lanes), 7)


def _solved(
    halves: Array, apart: Sequence[tuple[int, int, float]], pulls: Sequence[tuple[int, int, float]]
) -> Array:
    """As narrow as `apart` allows, and within that width as near to the pulls as it gets.

    Both are lists of two unknowns and a distance: the least from the first to the second, or
    that from the second at which the first would like to be.
    """
    low, high = halves.copy(), -halves
    for left, right, gap in sorted(apart):
        low[right] = max(low[right], low[left] + gap)
    high += (low + halves).max()
    for left, right, gap in sorted(apart, reverse=True):
        high[left] = min(high[left], high[right] - gap)
    x = (low + high) / 2
    neighbours = defaultdict(list)
    for number, other, distance in pulls:
        neighbours[number].append((other, distance))
    weights, shift = np.eye(len(x)), np.zeros(len(x))
    for number, own in neighbours.items():
        others, distances = zip(*own, strict=True)
        weights[number] = np.bincount(others, minlength=len(x)) / len(own)
        shift[number] = np.mean(distances)
    gaps = np.full((len(x), len(x)), -np.inf)
    for left, right, gap in apart:
        gaps[left, right] = max(gaps[left, right], gap)
    for _ in range(80):  # All move at once, so each may take half of the room beside it.
        room = (x - x[:, None] - gaps) / 2
        step = np.clip((weights @ x + shift - x) / 2, -room.min(axis=0), room.min(axis=1))
        x = np.clip(x + step, low, high)
        if np.abs(step).max() < 0.01:
            break
    return np.asarray(x)
