"""Put the clusters in rows, and give each a place from left to right. Sizes come later."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import fmean

from fbcompile.figures.diagram import Cluster, Ends, Key
from fbcompile.figures.layout.curves import spread

UP, DOWN = -1, 1
REACH = 0.2  # Of a cluster, to each side of its place. Places are multiples of a half.

_WIDEST_ROW = 680.0


@dataclass(frozen=True)
class Grid:
    rows: list[list[Cluster]]  # An upright cluster is in several, with one of its nodes in each.
    row_of: dict[Key, int]  # For a cluster, its first.
    last_row: dict[Key, int]  # Of each cluster.
    home: dict[Key, Cluster]  # Of each node, and of each cluster.
    place: dict[Key, float]


def grid(clusters: Sequence[Cluster], links: Collection[Ends], width: Mapping[Key, float]) -> Grid:
    home = {key: c for c in clusters for key in (c.key, *(node.key for node in c.nodes))}
    tiers = _tiers(clusters, width)
    if pins := sorted({c.column for c in clusters if c.column is not None}):
        places = {c.key: float(pins.index(c.column or 0)) for c in clusters}
    else:
        places = _places(tiers, [(home[source].key, home[target].key) for source, target in links])
    middle = (min(places.values()) + max(places.values())) / 2
    found = Grid([], {}, {}, home, {})
    for tier in tiers:
        top = len(found.rows)
        found.rows.extend([] for _ in range(max(len(c.nodes) if c.upright else 1 for c in tier)))
        for cluster in tier:
            found.row_of[cluster.key] = top
            found.place[cluster.key] = places[cluster.key] - middle
            parts = [(node,) for node in cluster.nodes] if cluster.upright else [cluster.nodes]
            for row, nodes in enumerate(parts, top):
                found.rows[row].append(replace(cluster, nodes=nodes))
                found.last_row[cluster.key] = row
                for index, node in enumerate(nodes):
                    aside = REACH * (2 * index + 1 - len(nodes)) / len(nodes)
                    found.row_of[node.key] = row
                    found.place[node.key] = found.place[cluster.key] + aside
    return found


def _tiers(clusters: Sequence[Cluster], width: Mapping[Key, float]) -> list[list[Cluster]]:
    """The clusters that stand side by side: a layer, or part of one that is wider than a page."""
    tiers: list[list[Cluster]] = []
    for _, layer in groupby(sorted(clusters, key=lambda c: c.layer), key=lambda c: c.layer):
        tiers.append([])
        for cluster in layer:
            used = sum(width[other.key] + 20 for other in tiers[-1])
            is_full = cluster.continued or used + width[cluster.key] > _WIDEST_ROW
            if tiers[-1] and is_full and cluster.column is None:
                tiers.append([])
            tiers[-1].append(cluster)
    return tiers


def _places(tiers: Sequence[Sequence[Cluster]], links: Collection[Ends]) -> dict[Key, float]:
    """From the fullest tier outwards, each cluster goes in line with those that it is linked to."""
    linked = defaultdict(set)
    for source, target in links:
        linked[source].add(target)
        linked[target].add(source)
    tier_of = {cluster.key: index for index, tier in enumerate(tiers) for cluster in tier}
    fullest = max(range(len(tiers)), key=lambda index: len(tiers[index]))
    reach = (len(tiers[fullest]) - 1) / 2
    places: dict[Key, float] = {}
    for index in (*range(fullest, len(tiers)), *range(fullest - 1, -1, -1)):
        wishes = []
        for cluster in tiers[index]:
            away = {key: abs(tier_of[key] - index) for key in linked[cluster.key] if key in places}
            nearest = [places[key] for key in away if away[key] == min(away.values())]
            wishes.append(fmean(nearest or [0]))
        for cluster, place in zip(tiers[index], spread(wishes, 1, reach), strict=True):
            places[cluster.key] = round(round(2 * place, 6)) / 2
    return places
