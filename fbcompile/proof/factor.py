"""Split a graph into blocks that alpha always enters in the same proportions.

What happens inside such a block depends on the rest only through the block's level.
docs/methods/proof.md has the argument.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import networkx as nx

from fbcompile.exact.values import ZERO, Value, tidy, total
from fbcompile.kernel import bretz
from fbcompile.kernel.bretz import LOST, START, Chain, Row
from fbcompile.kernel.graphs import GraphState
from fbcompile.proof.families import FamilyMachine
from fbcompile.proof.machines import GraphMachine, Machine
from fbcompile.proof.sides import DesignSide, GraphSide, Side

Blocks = Sequence[frozenset[int]]


@dataclass(frozen=True)
class Factored:
    """For each block, its initial share and its machine. Block k's sink is node `size + k`."""

    shares: list[Value]
    machines: list[Machine]
    flow: nx.DiGraph[int]
    one_way: set[int]  # The blocks that the argument does not cover on a cycle.


def blocks_for(first: Side, second: Side) -> Blocks:
    """A design's families, or else the nodes that two graphs' cycles and groups hold together."""
    linked: nx.DiGraph[int] = nx.DiGraph()
    linked.add_nodes_from(range(first.size))
    for side in (first, second):
        if isinstance(side, DesignSide):
            return [frozenset(table.node_of.values()) for table in side.tables]
        for _, chain in side.mixture:
            linked.add_edges_from((i, j) for i in range(side.size) for j in chain[i] if j != LOST)
        for _, nodes in side.groups:
            nx.add_cycle(linked, nodes.keys())
    return sorted(map(frozenset, nx.strongly_connected_components(linked)), key=min)


def factored(side: Side, blocks: Blocks) -> Factored | None:
    """None if the procedure does not split along these blocks."""
    flow: nx.DiGraph[int] = nx.DiGraph()
    flow.add_nodes_from(range(len(blocks)))
    if isinstance(side, DesignSide):
        return _factored_design(side, blocks, flow)
    return _factored_graph(side, blocks, flow)


def _factored_design(side: DesignSide, blocks: Blocks, flow: nx.DiGraph[int]) -> Factored | None:
    table_of = {frozenset(table.node_of.values()): table for table in side.tables}
    if side.design.retest or table_of.keys() != set(blocks):
        return None
    tables = [table_of[block] for block in blocks]
    position = {table.family.name: k for k, table in enumerate(tables)}
    flow.add_edges_from((k, position[to]) for k, table in enumerate(tables) for to in table.exits)
    sinks = {name: side.size + k for name, k in position.items()}
    machines: list[Machine] = [FamilyMachine(table, sinks, table.nodes) for table in tables]
    return Factored([table.share for table in tables], machines, flow, set())


def _factored_graph(side: GraphSide, blocks: Blocks, flow: nx.DiGraph[int]) -> Factored | None:
    block_of = {node: k for k, block in enumerate(blocks) for node in block}
    if not side.mixture or any(len({block_of[n] for n in nodes}) > 1 for _, nodes in side.groups):
        return None
    mass = total(weight for weight, _ in side.mixture)
    chances = [tidy(weight / mass) for weight, _ in side.mixture]
    shares: list[Value] = []
    variants: list[list[Chain]] = [[] for _ in blocks]  # The forms that each block takes,
    picks: list[list[int]] = [[] for _ in blocks]  # and which of them each component has.
    one_way: set[int] = set()
    for _, chain in side.mixture:
        local_chains = _split(chain, blocks, block_of, flow, one_way)
        start = bretz.limits_of(chain[START])
        own = [tidy(mass * total(start.get(node, ZERO) for node in block)) for block in blocks]
        if local_chains is None or own != (shares := shares or own):
            return None
        for k, local in enumerate(local_chains):
            if local not in variants[k]:
                variants[k].append(local)
            picks[k].append(variants[k].index(local))
    machines: list[Machine] = []
    for k, block in enumerate(blocks):
        if len(variants[k]) > 1:
            one_way.add(k)
            upstream = [picks[up] for up in nx.ancestors(flow, k) if len(variants[up]) > 1]
            if upstream and not _independent(picks[k], list(zip(*upstream, strict=True)), chances):
                return None
        mixture = [(chance, variants[k][pick]) for pick, chance in _law(picks[k], chances).items()]
        groups = [(group, nodes) for group, nodes in side.groups if nodes and nodes.keys() <= block]
        machines.append(GraphMachine(GraphState(mixture), groups))
    return Factored(shares, machines, flow, one_way)


def _split(
    chain: Chain,
    blocks: Blocks,
    block_of: Mapping[int, int],
    flow: nx.DiGraph[int],
    one_way: set[int],
) -> list[Chain] | None:
    """Each block's own chain, with edges out of it gathered into sinks.

    Adds those edges to `flow`, and to `one_way` each block whose entry has a part of order ε.
    """
    local: list[Chain] = [{} for _ in blocks]
    entries: dict[int, dict[int, Value]] = {}
    for source, row in chain.items():
        home = block_of.get(source)
        own: Row = {}
        leaving: dict[int, Row] = defaultdict(dict)
        for key, term in row.items():
            (own if key == LOST or block_of[key] == home else leaving[block_of[key]])[key] = term
        for target, segment in leaving.items():
            entry = bretz.limits_of(bretz.scaled(segment))
            if entries.setdefault(target, entry) != entry:
                return None
            if len(entry) < len(segment):
                one_way.add(target)
            own[len(block_of) + target] = bretz.sum_of(segment.values())
            if home is not None:
                flow.add_edge(home, target)
        if home is not None:
            local[home][source] = bretz.scaled(own)
    for k, block_chain in enumerate(local):
        block_chain[START] = bretz.scaled({n: (0, w) for n, w in entries.get(k, {}).items()})
    return local


def _law(outcomes: Sequence[Any], chances: Sequence[Value]) -> dict[Any, Value]:
    law: dict[Hashable, list[Value]] = defaultdict(list)
    for outcome, chance in zip(outcomes, chances, strict=True):
        law[outcome].append(chance)
    return {outcome: total(parts) for outcome, parts in law.items()}


def _independent(first: Sequence[Any], second: Sequence[Any], chances: Sequence[Value]) -> bool:
    joint = _law(list(zip(first, second, strict=True)), chances)
    others = _law(second, chances)
    return all(
        joint.get((a, b), ZERO) == tidy(p * q)
        for a, p in _law(first, chances).items()
        for b, q in others.items()
    )
