"""The ways to read a graph as families, and what may keep each from being right."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from fbcompile.common.wording import listing
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.bretz import START
from fbcompile.kernel.graphs import Group
from fbcompile.lifting.flow import Flow
from fbcompile.lifting.partition import fewest
from fbcompile.lifting.shapes import Shape, shape_of, shapes_in
from fbcompile.procedures.holm import Holm


@dataclass(frozen=True)
class Reading:
    families: list[tuple[Shape, Group | None]]
    retest: bool = False
    doubts: tuple[str, ...] = ()  # What of the graph it leaves out.


class Reader:
    def __init__(self, graph: HypothesisGraph, flow: Flow) -> None:
        self.graph, self.flow = graph, flow
        index = {graph.hypotheses[node]: node for node in flow.nodes}
        self.merged = {index[name] for name in index if len(graph.members(name)) > 1}
        groups = ((frozenset(index[n] for n in g.hypotheses if n in index), g) for g in graph.tests)
        self.groups = {nodes: group for nodes, group in groups if len(nodes) > 1 and group.gamma}

    def readings(self) -> Iterator[Reading]:
        """The likelier first."""
        chain = self._retested()
        # Retesting one family is recycling. Only several need the steps of ε that retesting has.
        if chain and self.flow.leaky and sum(_passes_early(s) for s, _ in chain.families) > 1:
            yield chain
            chain = None
        grouped = filter(
            None, (shape_of(self.flow, sorted(g)) for g in self.groups if not g & self.merged)
        )
        others = shapes_in(self.flow, self.merged.union(*self.groups))
        shapes = fewest([*grouped, *others], lambda shape: not any(self._doubts(shape)))
        doubts = dict.fromkeys(doubt for shape in shapes for doubt in self._doubts(shape))
        yield Reading([(shape, self._group(shape)) for shape in shapes], doubts=tuple(doubts))
        if chain:
            yield chain

    def _group(self, shape: Shape) -> Group | None:
        group = self.groups.get(frozenset(shape.nodes))
        fits = shape.kind is Holm and len(set(shape.weights)) == 1
        return group if group and fits and group.gamma == shape.gamma else None

    def _doubts(self, shape: Shape) -> Iterator[str]:
        members = set(shape.nodes)
        for nodes, group in self.groups.items():
            if nodes & members and self._group(shape) is not group:
                yield (
                    f"{self._names(nodes)} share a {group.test.title()} test. As a family they "
                    "would need equal weights from every source, the edges of Holm's procedure "
                    "with the group's γ, and one way out, and they lack one of these."
                )
        for pool, overflow in self.flow.pools.items():
            if pool & members and not pool <= members:
                yield (
                    f"Edges of order ε make {self._names(overflow)} wait until {self._names(pool)} "
                    "are all rejected. A design says that only of one family, and these are none: "
                    "alpha must enter them in one proportion, and move as in Holm's procedure."
                )
        if shape.gamma in (0, 1) and any(map(self.flow.varies, members)):
            yield (
                "The components of this entangled graph differ in more than whether a family "
                "passes alpha within itself, which is all that truncation can say."
            )

    def _names(self, nodes: Iterable[int]) -> str:
        return listing(self.graph.hypotheses[node] for node in sorted(nodes))

    def _retested(self) -> Reading | None:
        """With retesting, the families are the steps by which alpha spreads from its start."""
        flow, seen, shapes = self.flow, set(), []
        layer = flow.after(START)
        while layer:
            # Lowering gives the edges of order ε to a family's last member.
            shapes.append(shape_of(flow, sorted(layer, key=lambda n: (n in flow.leaky, n))))
            seen |= layer
            layer = {after for node in layer for after in flow.after(node)} - seen
        chain = [shape for shape in shapes if shape]
        early = [shape for shape in chain[:-1] if _passes_early(shape)]
        if len(chain) < len(shapes) or self.merged or not early:
            return None
        if chain[-1].exits.keys() != set(early[-1].nodes):
            return None
        chain[-1] = replace(chain[-1], exits={})
        return Reading([(shape, self._group(shape)) for shape in chain], retest=True)


def _passes_early(shape: Shape) -> bool:
    return len(shape.nodes) > 1 and shape.gamma != 1
