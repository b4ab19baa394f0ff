"""Where a graph's weight goes as ε → 0."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import networkx as nx

from fbcompile.common.reach import reached
from fbcompile.exact.values import Value, tidy, total
from fbcompile.graph.chains import mixture_of
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.bretz import LOST, START, Chain, limits_of, mixed_limits, without

Edges: TypeAlias = dict[int, Value]


class Flow:
    """The graph without its edges of order ε, averaged over its components.

    A *pool* is a set of nodes that weight leaves only by such edges. It overflows by them once all
    its nodes are rejected. Nodes that no weight can reach are left out.
    """

    def __init__(self, graph: HypothesisGraph) -> None:
        mixture = mixture_of(graph.components, range(len(graph.hypotheses)))
        self.entangled = len(mixture) > 1
        self.rows: dict[int, Edges] = {}
        self.forms: dict[int, list[Edges]] = {}  # The distinct rows of a node, across components.
        for node in (START, *range(len(graph.hypotheses))):
            parts = [(weight, chain[node]) for weight, chain in mixture]
            self.rows[node] = mixed_limits(parts)
            forms = [limits_of(row) for _, row in parts] if self.entangled else []
            distinct = {frozenset(form.items()): form for form in forms}
            self.forms[node] = list(distinct.values()) or [self.rows[node]]
        # The nodes that have an edge of order ε.
        self.leaky = {
            node
            for _, chain in mixture
            for node, row in chain.items()
            if any(order for order, _ in row.values())
        }
        self.pools = dict(_pools(self.rows, mixture[0][1])) if mixture else {}

        self.nodes = sorted(set(reached([START], self.after)) - {START})
        self.pools = {pool: row for pool, row in self.pools.items() if min(pool) in self.nodes}
        # For each node, what it gets from each source. A pool counts as a source of its own.
        self.columns: dict[int, dict[frozenset[int], Value]] = defaultdict(dict)
        own_rows = {frozenset([node]): self.rows[node] for node in (START, *self.nodes)}
        for source, row in (own_rows | self.pools).items():
            for node, weight in row.items():
                self.columns[node][source] = weight

    def after(self, node: int) -> set[int]:
        overflow = (row for pool, row in self.pools.items() if node in pool)
        return set(self.rows[node]).union(*overflow)

    def varies(self, node: int) -> bool:
        return len(self.forms[node]) > 1


def _pools(rows: Mapping[int, Edges], chain: Chain) -> Iterable[tuple[frozenset[int], Edges]]:
    linked: nx.DiGraph[int] = nx.DiGraph()
    linked.add_edges_from((node, to) for node, row in rows.items() for to in row)
    for pool in nx.attracting_components(linked):
        if len(pool) > 1 and all(total(rows[node].values()) == 1 for node in pool):
            # Weight enters anywhere, and every node is then rejected.
            rest = {node: chain[node] for node in pool} | {START: {min(pool): (0, 1)}}
            ways = [{k: term for k, term in rest[node].items() if k not in pool} for node in pool]
            if not any(way.keys() - {LOST} for way in ways):
                continue
            for node in pool:
                rest = without(rest, node)
            if overflow := limits_of(rest[START]):
                yield frozenset(pool), overflow


def proportions(parts: Mapping[int, Value]) -> Edges:
    whole = total(parts.values())
    return {key: tidy(part / whole) for key, part in parts.items()}
