"""Choose the fewest shapes that hold each node once."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from fbcompile.lifting.shapes import Shape

_MOST_SEARCHED = 2000  # Sets of nodes. After so many, the first choice stands.


def fewest(shapes: Sequence[Shape], is_sound: Callable[[Shape], bool]) -> list[Shape]:
    """Every node must have a shape to itself. An unsound shape is taken only as a last resort."""
    nodes = frozenset(node for shape in shapes for node in shape.nodes)
    cost = {shape.nodes: 1 if is_sound(shape) else len(nodes) + 1 for shape in shapes}
    usable = [shape for shape in shapes if cost[shape.nodes] == 1 or len(shape.nodes) == 1]
    usable.sort(key=lambda shape: (-len(shape.nodes), shape.gamma not in (0, 1), shape.nodes))
    solved: dict[frozenset[int], list[Shape]] = {}

    def price(chosen: Iterable[Shape]) -> int:
        return sum(cost[shape.nodes] for shape in chosen)

    def cover(left: frozenset[int], among: Sequence[Shape]) -> list[Shape]:
        inside = [shape for shape in among if left.issuperset(shape.nodes)]
        return [shape for part, own in _apart(inside) for shape in connected(part, own)]

    def connected(part: frozenset[int], among: list[Shape]) -> list[Shape]:
        if part not in solved:
            least, options = math.ceil(len(part) / len(among[0].nodes)), _rarest(among)
            best: list[Shape] = []
            for shape in options:
                chosen = [shape, *cover(part.difference(shape.nodes), among)]
                best = min(best or chosen, chosen, key=price)
                if price(best) == least or len(solved) > _MOST_SEARCHED:
                    break
            solved[part] = best
        return solved[part]

    return cover(nodes, usable)


def _by_node(shapes: Iterable[Shape]) -> dict[int, list[Shape]]:
    holding = defaultdict(list)
    for shape in shapes:
        for node in shape.nodes:
            holding[node].append(shape)
    return holding


def _rarest(shapes: Iterable[Shape]) -> list[Shape]:
    """The shapes of the node that is in the fewest."""
    return min(_by_node(shapes).values(), key=len)


def _apart(shapes: Sequence[Shape]) -> Iterator[tuple[frozenset[int], list[Shape]]]:
    """The sets of nodes that no shape joins, each with its shapes in their order."""
    part_of: dict[int, frozenset[int]] = {}
    for shape in shapes:
        if not part_of.get(shape.nodes[0], frozenset()).issuperset(shape.nodes):
            parts = {part_of[node] for node in shape.nodes if node in part_of}
            joined = frozenset(shape.nodes).union(*parts)
            part_of |= dict.fromkeys(joined, joined)
    own = defaultdict(list)
    for shape in shapes:
        own[part_of[shape.nodes[0]]].append(shape)
    yield from own.items()
