"""Where each family and each node stands, by the strategy's shape and the user's `layout`."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, groupby, pairwise
from statistics import fmean

from fbcompile.figures.drawing import Point
from fbcompile.figures.views.order import untangled
from fbcompile.graph.parts import Cluster
from fbcompile.strategy.layout import Layout

Edges = Collection[tuple[str, str]]

_MOST_COLUMNS = 10  # However near two pinned nodes are, the rest are spread no wider than this.


@dataclass(frozen=True)
class Piece:
    """Nodes of one cluster that stay together."""

    cluster: Cluster
    hypotheses: tuple[str, ...]
    layer: float
    column: float | None = None
    number: int = 0  # Among the cluster's pieces.
    upright: bool = False

    @property
    def name(self) -> str:
        return f"{self.cluster.name}/{self.number}"

    @property
    def is_whole(self) -> bool:
        return len(self.hypotheses) == len(self.cluster.hypotheses)


def whole_pieces(
    clusters: Sequence[Cluster], edges: Edges, layout: Layout, loose: Collection[Cluster] = ()
) -> list[Piece]:
    """A piece for each cluster, from the top left. The nodes of `loose` ones may change places."""
    ranks = {name: rank for rank, name in enumerate(layout.order)}
    unit = {n: n if c in loose else c.hypotheses[0] for c in clusters for n in c.hypotheses}
    rank = {name: ranks.get(name, math.inf) for name in unit}
    for cluster in (cluster for cluster in clusters if cluster not in loose):
        first = min(rank[name] for name in cluster.hypotheses)
        rank[cluster.hypotheses[0]] = ranks.get(cluster.name, first)
    rows = [
        list(dict.fromkeys(unit[name] for cluster in row for name in cluster.hypotheses))
        for _, row in groupby(sorted(clusters, key=lambda c: c.layer), key=lambda c: c.layer)
    ]
    rows = untangled(rows, {(unit[a], unit[b]) for a, b in edges}, rank)
    place = {name: index for index, name in enumerate(name for row in rows for name in row)}

    def order(name: str) -> tuple[int, float]:
        return place[unit[name]], ranks.get(name, math.inf)

    pieces = [Piece(c, tuple(sorted(c.hypotheses, key=order)), c.layer) for c in clusters]
    pieces.sort(key=lambda piece: order(piece.hypotheses[0]))
    placed = [c for c in clusters if c.name in layout.positions and c not in loose]
    members = [name for c in clusters if c not in placed for name in c.hypotheses]
    points = _snapped(layout, [*(cluster.name for cluster in placed), *members])
    return _pinned(pieces, [_point_of(piece.cluster, points, loose) for piece in pieces])


def node_pieces(pieces: Sequence[Piece], layout: Layout) -> list[Piece] | None:
    """Cut into runs of neighbours, if hypotheses have positions of their own."""
    singles = [replace(piece, hypotheses=(name,)) for piece in pieces for name in piece.hypotheses]
    families = [piece.cluster.name for piece in singles]
    names = [
        p.hypotheses[0] if p.hypotheses[0] in layout.positions else p.cluster.name for p in singles
    ]
    if names == families:
        return None
    wanted = list(map(_snapped(layout, names).get, names))
    return _pinned([replace(p, layer=p.cluster.layer) for p in singles], wanted)


def joined(singles: Sequence[Piece], framed: Collection[Cluster]) -> list[Piece]:
    """Neighbours in a cluster that is to have a frame become one piece."""
    pieces: list[Piece] = []
    for (cluster, layer), own in groupby(singles, key=lambda piece: (piece.cluster, piece.layer)):
        for run in [list(own)] if cluster in framed else [[piece] for piece in own]:
            names = tuple(piece.hypotheses[0] for piece in run)
            number = sum(piece.cluster == cluster for piece in pieces)
            column = round(fmean(piece.column or 0 for piece in run), 7)
            pieces.append(Piece(cluster, names, layer, column, number))
    return pieces


def folded(piece: Piece, count: int) -> list[Piece]:
    """Cut into at most `count` even rows."""
    size = -(-len(piece.hypotheses) // count)
    return [
        replace(piece, hypotheses=piece.hypotheses[start : start + size], number=number)
        for number, start in enumerate(range(0, len(piece.hypotheses), size))
    ]


def stood_up(pieces: Sequence[Piece], edges: Edges) -> list[Piece]:
    """Sequences become columns if any stand side by side, as those of two doses do."""

    def is_sequence(names: Sequence[str]) -> bool:
        own = {(a, b) for a, b in edges if a in names[:-1] or b in names[1:]}
        return bool(own) and own == set(pairwise(names)) and (names[-1], names[0]) not in edges

    chains = [piece for piece in pieces if is_sequence(piece.cluster.hypotheses)]
    if len({piece.layer for piece in chains}) == len(chains):
        return list(pieces)
    return [
        replace(piece, hypotheses=piece.cluster.hypotheses, upright=True)
        if piece in chains
        else piece
        for piece in pieces
    ]


def _point_of(
    cluster: Cluster, points: Mapping[str, Point], loose: Collection[Cluster]
) -> Point | None:
    """A family's own position, or else the top middle of its members'."""
    if cluster.name in points and cluster not in loose:
        return points[cluster.name]
    own = [points[name] for name in cluster.hypotheses if name in points]
    return (round(fmean(x for x, _ in own), 3), min(y for _, y in own)) if own else None


def _pinned(pieces: Sequence[Piece], points: Sequence[Point | None]) -> list[Piece]:
    """Those with no position go below the rest, in their layers."""
    if not (known := [point for point in points if point]):
        return list(pieces)
    middle, bottom = fmean(x for x, _ in known), max(y for _, y in known)
    free = [piece for piece, point in zip(pieces, points, strict=True) if not point]
    found, used = [], Counter[Point]()
    for piece, point in zip(pieces, points, strict=True):
        if not point:
            row = [other for other in free if other.layer == piece.layer]
            below = 1 + piece.layer - min(other.layer for other in free)
            point = middle + row.index(piece) - (len(row) - 1) / 2, bottom + below
        # Two at one position stand side by side.
        found.append(replace(piece, layer=point[1], column=point[0] + used[point] / 1e5))
        used[point] += 1
    return sorted(found, key=lambda piece: (piece.layer, piece.column))


def _snapped(layout: Layout, names: Collection[str]) -> dict[str, Point]:
    """In units of the distance between the nearest two. Those nearly in line are put in line.

    Only these names count, or a family pinned near a hypothesis would spread out both views.
    """
    positions = {name: point for name, point in layout.positions.items() if name in names}
    apart = [math.dist(*pair) for pair in combinations(set(positions.values()), 2)] or [1]
    unit = max(min(apart), max(apart) / _MOST_COLUMNS)

    def lines(values: Iterable[float]) -> dict[float, float]:
        found, start = {}, -math.inf
        for value in sorted(values):
            start = value if value - start > min(apart) / 4 else start
            found[value] = start / unit
        return found

    xs, ys = (lines(point[axis] for point in positions.values()) for axis in (0, 1))
    return {name: (xs[x], ys[y]) for name, (x, y) in positions.items()}
