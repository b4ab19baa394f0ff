"""The order of each row, from left to right: as the user pinned it, or with few crossings."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations, permutations
from statistics import fmean

Rows = list[list[str]]

_FEW_EDGES, _SHORT_ROW = 40, 4  # Up to these, every order of a row is tried.


def untangled(rows: Rows, edges: Collection[tuple[str, str]], rank: Mapping[str, float]) -> Rows:
    """Names with a rank come first, in its order. Otherwise a row changes only for a gain."""
    pairs = sorted({(min(edge), max(edge)) for edge in edges if edge[0] != edge[1]})
    linked = defaultdict(list)
    for first, second in pairs:
        linked[first].append(second)
        linked[second].append(first)

    def pinned(row: Sequence[str]) -> list[str]:
        return sorted(row, key=lambda name: rank.get(name, math.inf))

    def swept(order: Rows) -> Rows:
        """Each row follows those before it."""
        places: dict[str, float] = {}
        found = []
        for row in order:
            own = _places(row)
            wish = {
                n: fmean([places[k] for k in linked[n] if k in places] or [own[n]]) for n in row
            }
            found.append(pinned(sorted(row, key=wish.__getitem__)))
            places |= _places(found[-1])
        return found

    def changes(order: Rows) -> Iterator[Rows]:
        yield (down := swept(order))
        yield swept(swept(down[::-1])[::-1])
        for index, row in enumerate(order if len(pairs) <= _FEW_EDGES else ()):
            for other in permutations(row) if 1 < len(row) <= _SHORT_ROW else ():
                yield [*order[:index], pinned(other), *order[index + 1 :]]

    best = [pinned(row) for row in rows]
    while tangle := _tangle(best, pairs):
        better = min(changes(best), key=lambda order: _tangle(order, pairs))
        if _tangle(better, pairs) >= tangle:
            break
        best = better
    return best


def _places(row: Sequence[str]) -> dict[str, float]:
    return {name: index - (len(row) - 1) / 2 for index, name in enumerate(row)}


def _tangle(rows: Rows, pairs: Sequence[tuple[str, str]]) -> float:
    """The crossings between rows, and a half for each node that an edge within a row skips.

    Edges that skip rows can go round the outside, and count for little.
    """
    spots = {name: (y, x) for y, row in enumerate(rows) for x, name in enumerate(row)}
    between, skipped = defaultdict(list), 0
    for pair in pairs:
        (top, x), (bottom, to) = sorted(spots[name] for name in pair)
        if top == bottom:
            skipped += to - x - 1
        else:
            between[top, bottom].append((x, to))
    return skipped / 2 + sum(
        1 if bottom == top + 1 else 1 / 16
        for (top, bottom), own in between.items()
        for (a, b), (c, d) in combinations(own, 2)
        if (a - c) * (b - d) < 0
    )
