"""Join the families' blocks into one graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import networkx as nx

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.design.reach import testable_families
from fbcompile.exact.values import EPSILON, ONE, ZERO, Value, symbol, tidy, total
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Cluster
from fbcompile.kernel.bretz import Component
from fbcompile.lowering.blocks import Block, block_for
from fbcompile.lowering.mixture import Choice, choices
from fbcompile.strategy.shared_keys import shared_of


def blocks_of(design: Design) -> dict[str, Block]:
    exits, testable = _exits(design), testable_families(design)
    taken = set(design.hypotheses)
    blocks = {}
    for family in design.families:
        merged_name = family.name
        while merged_name in taken:
            merged_name += "_all"
        blocks[family.name] = block_for(
            family,
            merged_name,
            leaks=bool(exits[family.name]),
            retest=design.retest,
            testable=family.name in testable,
        )
        taken.update(blocks[family.name].nodes)
    cycles = [part for part in nx.strongly_connected_components(_flow(design)) if len(part) > 1]
    for family in design.families:
        block = blocks[family.name]
        circles = family.name in testable and any(family.name in cycle for cycle in cycles)
        if doubt := _doubt(family, block, circles):
            blocks[family.name] = replace(block, obstacle=f"{block.obstacle} {doubt}".strip())
    return _with_shared_obstacles(blocks)


def _with_shared_obstacles(blocks: dict[str, Block]) -> dict[str, Block]:
    """Families with the same obstacle get one text, so that it need be said only once."""
    alike = defaultdict(list)
    for name, block in blocks.items():
        alike[block.obstacle.removeprefix(name)].append(name)
    for rest, (first, *others) in alike.items():
        if rest and others:
            text = f"{blocks[first].obstacle} The same holds for {listing(others, most=None)}."
            blocks |= {name: replace(blocks[name], obstacle=text) for name in (first, *others)}
    return blocks


def obstacles_in(blocks: Mapping[str, Block]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(block.obstacle for block in blocks.values() if block.obstacle))


def _doubt(family: Family, block: Block, circles: bool) -> str:
    """Why the general argument does not cover the family. A proof may still find it exact."""
    if family.requires or family.requires_any:
        return (
            f"{family.name} has restrictions, and a graph passes alpha on whichever hypotheses are "
            "left. The nearest graph is that of the design without them, and may not obey them."
        )
    if circles and block.gamma != 1:
        return (
            f"{family.name} uses {family.procedure.title} on {len(block.nodes)} hypotheses, which "
            "needs an entangled graph, and alpha can come back to it. That alpha would have to "
            "pick its component afresh, and in a graph it cannot. A γ of 0 or 1 would lower. The "
            "nearest graph is entangled all the same."
        )
    return ""


def _flow(design: Design) -> nx.DiGraph[str]:
    flow: nx.DiGraph[str] = nx.DiGraph()
    flow.add_nodes_from(family.name for family in design.families)
    flow.add_edges_from((f.name, to) for f in design.families if f.can_pass for to in f.exits)
    return flow


def components_of(design: Design, blocks: Mapping[str, Block]) -> list[Choice]:
    gammas = {name: block.gamma for name, block in blocks.items() if block.gamma != 1}
    try:
        return choices(gammas, _flow(design), sum(len(block.nodes) for block in blocks.values()))
    except InputError as error:
        raise error.at(design.origin) from None


def _exits(design: Design) -> dict[str, Mapping[str, Value]]:
    """Where each family's leak goes."""
    exits: dict[str, Mapping[str, Value]]
    exits = {family.name: family.exits if family.can_pass else {} for family in design.families}
    *earlier, last = design.families
    # Retesting can add nothing to a family that passes on only once it is wholly rejected.
    earlier = [each for each in earlier if each.procedure.passes_early and not each.serial]
    if design.retest and earlier:
        epsilon = symbol(EPSILON)
        exits[last.name] = {
            family.name: tidy(epsilon**steps * (ONE if family is earlier[0] else 1 - epsilon))
            for steps, family in enumerate(reversed(earlier))
        }
    return exits


def assemble(design: Design, blocks: Mapping[str, Block]) -> HypothesisGraph:
    nodes = tuple(node for block in blocks.values() for node in block.nodes)
    position = {node: index for index, node in enumerate(nodes)}
    exits = _exits(design)

    @cache
    def rows(name: str, with_edges: bool) -> list[tuple[Value, ...]]:
        block, built = blocks[name], []
        for inner in block.inner:
            row = [ZERO] * len(nodes)
            if with_edges:
                start = position[block.nodes[0]]
                row[start : start + len(inner)] = inner
            if leak := tidy(1 - total(inner)) if with_edges else ONE:
                for target, coefficient in exits[name].items():
                    for node, weight in zip(
                        blocks[target].nodes, blocks[target].entry, strict=True
                    ):
                        row[position[node]] = tidy(leak * coefficient * weight)
            built.append(tuple(row))
        return built

    mixture = components_of(design, blocks)
    families = [(family, blocks[family.name]) for family in design.families]
    weights = tuple(tidy(family.share * w) for family, block in families for w in block.entry)
    components = tuple(
        Component(
            weight,
            weights,
            tuple(row for f, b in families for row in rows(f.name, f.name in kept or b.gamma == 1)),
        )
        for weight, kept in mixture
    )
    conditions = (block.exact_if_positive for block in blocks.values())
    return HypothesisGraph(
        alpha=design.alpha,
        hypotheses=nodes,
        components=components,
        tests=tuple(block.group for block in blocks.values() if block.group),
        merged={block.nodes[0]: f.hypotheses for f, block in families if f.procedure.merges},
        name=design.name,
        labels=design.labels,
        families=tuple(Cluster(f.name, block.nodes, f.layer) for f, block in families),
        inexact_because=obstacles_in(blocks),
        exact_if_positive=tuple(dict.fromkeys(value for value in conditions if value is not None)),
        **shared_of(design),
    )
