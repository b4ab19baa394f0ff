"""The sets of nodes that behave as one family.

Alpha must enter the set in one proportion and leave it in one proportion, and the edges inside
must be those of a procedure.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from fbcompile.exact.values import ONE, ZERO, Value, tidy, total
from fbcompile.lifting.flow import Edges, Flow, proportions
from fbcompile.procedures.base import Procedure
from fbcompile.procedures.bonferroni import Bonferroni
from fbcompile.procedures.fallback import Fallback
from fbcompile.procedures.fixed_sequence import FixedSequence
from fbcompile.procedures.holm import Holm


@dataclass(frozen=True)
class Shape:
    nodes: tuple[int, ...]
    kind: type[Procedure]
    weights: tuple[Value, ...]
    gamma: Value
    exits: Edges  # Where what it frees goes, by node.


def shape_of(flow: Flow, nodes: Sequence[int]) -> Shape | None:
    """The family of these nodes, in this order, if they form one."""
    members = frozenset(nodes)
    entry = _entry(flow, nodes, members)
    if entry is None:
        return None
    inner = [{j: w for j, w in flow.rows[i].items() if j in members} for i in nodes]
    weights, gamma = tuple(entry.get(node, ZERO) for node in nodes), total(inner[0].values())
    kind = _kind(nodes, weights, gamma, inner)
    if kind is None:
        return None
    # Beyond a pair, only an entangled graph truncates.
    if gamma not in (0, 1) and len(nodes) > 2 and not all(map(flow.varies, nodes[:-1])):
        return None
    ways = [row for pool, row in flow.pools.items() if pool <= members]
    for node, row in zip(nodes, inner, strict=True):
        if leak := tidy(1 - total(row.values())):
            out = flow.rows[node].items()
            ways.append({j: tidy(w / leak) for j, w in out if j not in members})
            if ways[-1] != ways[0]:
                return None
    return Shape(tuple(nodes), kind, weights, gamma, ways[0] if ways else {})


def _entry(flow: Flow, nodes: Sequence[int], members: frozenset[int]) -> Edges | None:
    """The one proportion in which alpha comes in from outside."""
    entry, seen = None, set()
    for node in nodes:
        for source in flow.columns[node]:
            if source in seen or source <= members:
                continue
            seen.add(source)
            row = flow.pools[source] if len(source) > 1 else flow.rows[min(source)]
            parts = {node: row[node] for node in members & row.keys()}
            if entry and entry.keys() != parts.keys():
                return None
            own = proportions(parts)
            if own != (entry := entry or own):
                return None
    return entry


def _kind(
    nodes: Sequence[int], weights: Sequence[Value], gamma: Value, inner: Sequence[Edges]
) -> type[Procedure] | None:
    if not any(inner):
        return Bonferroni
    if all(row == {after: gamma} for row, after in zip(inner, nodes[1:], strict=False)):
        # At the end of a sequence all are rejected, so an edge back into it changes nothing.
        if gamma == 1 and weights[0] == 1:
            return FixedSequence
        if not inner[-1]:
            return Fallback
    if not all(weights) or any(len(row) != len(nodes) - 1 for row in inner):
        return None
    weight_of = dict(zip(nodes, weights, strict=True))
    for own, row in zip(weights, inner, strict=True):
        scale = tidy(gamma / (1 - own))
        if any(edge != tidy(scale * weight_of[node]) for node, edge in row.items()):
            return None
    return Holm


def shapes_in(flow: Flow, alone: Collection[int]) -> list[Shape]:
    """The shapes that a smallest partition can need. Nodes in `alone` join no others."""
    tried: dict[tuple[int, ...], Shape | None] = {}

    def found(nodes: Sequence[int]) -> Shape | None:
        key = tuple(nodes)
        if key not in tried:
            tried[key] = None if nodes[1:] and set(nodes) & set(alone) else shape_of(flow, nodes)
        return tried[key]

    complete: set[int] = set()
    for node in flow.nodes:
        found([node])
        for row in flow.forms[node]:
            if (shape := found(sorted([node, *row]))) and shape.kind is Holm and shape.gamma == 1:
                complete.update(shape.nodes)
    for twins in _twins(flow, [node for node in flow.nodes if node not in alone]):
        found(twins)
    for node in flow.nodes:
        for path in _paths(flow, [node]):
            any(found(path[:length]) for length in range(len(path), 1, -1))  # The longest will do.
        for other in flow.rows[node].keys() - complete if node not in complete else ():
            if other > node or node not in flow.rows[other] or flow.rows[node][other] == ONE:
                found([node, other])
    return [shape for shape in tried.values() if shape]


def _twins(flow: Flow, nodes: Sequence[int]) -> list[list[int]]:
    """The classes of nodes with the same row and proportional columns."""
    by_row = defaultdict(list)
    for node in nodes:
        by_row[frozenset(flow.rows[node].items())].append(node)
    classes = defaultdict(list)
    for alike in by_row.values():
        for node in alike if alike[1:] else ():
            column = flow.columns[node]
            whole = total(column.values())
            classes[alike[0], frozenset((k, tidy(w / whole)) for k, w in column.items())].append(
                node
            )
    return list(classes.values())


def _paths(flow: Flow, path: list[int]) -> Iterator[list[int]]:
    """The longest chains that go on from this one, by edges of 1 in some component."""
    varies = flow.varies(path[0])
    while True:
        last = path[-1]
        steps = [node for row in flow.forms[last] for node in row if row[node] == 1]
        steps = [node for node in steps if node not in path and flow.varies(last) == varies]
        if len(steps) != 1:
            break
        path = [*path, *steps]
    for node in steps:
        yield from _paths(flow, [*path, node])
    yield path
