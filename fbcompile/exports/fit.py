"""Fit a strategy to a target: exactly, or else as the nearest valid procedure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, singledispatch

from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.design.reach import testable_families
from fbcompile.exact.values import ONE
from fbcompile.exports import epsilon
from fbcompile.exports.fit_graph import fitted_graph
from fbcompile.exports.obstacles import Obstacle, group_test, no_group, no_merging, no_mixture
from fbcompile.exports.targets import Target
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lowering.assemble import assemble, components_of, obstacles_in
from fbcompile.lowering.blocks import Block, damped
from fbcompile.procedures.fixed_sequence import FixedSequence
from fbcompile.proof.lowered import proved_blocks
from fbcompile.strategy.base import Strategy

_TOO_DEEP = Obstacle(
    "Retesting these families takes high powers of ε. With any number for ε, a level could be off "
    f"by over {epsilon.LARGEST_WEIGHT_ERROR:.1%} of alpha.",
    stand_in="The nearest procedure does not retest.",
)


@dataclass(frozen=True)
class Fit:
    """What a target can run. With no obstacles, it is the strategy that was asked for."""

    obstacles: tuple[Obstacle, ...]
    given: HypothesisGraph | None = None  # It is either a graph,
    design: Design | None = None  # or a design
    blocks: Mapping[str, Block] = field(default_factory=dict)  # with its families' graphs.

    def size(self) -> tuple[int, int]:
        """The numbers of nodes and components, without the cost of building a design's graph."""
        if self.design:
            return len(self.design.nodes), len(components_of(self.design, self.blocks))
        return len(self.graph.nodes), len(self.graph.components)

    @cached_property
    def graph(self) -> HypothesisGraph:
        graph = assemble(self.design, self.blocks) if self.design else self.given
        assert graph
        earlier = self.given.inexact_because if self.given else ()
        reasons = (*earlier, *map(str, self.obstacles))
        return replace(graph, inexact_because=reasons) if self.obstacles else graph


@singledispatch
def fit(strategy: Strategy, target: Target) -> Fit:
    raise NotImplementedError(strategy.kind)


@fit.register
def _fit_graph(graph: HypothesisGraph, target: Target) -> Fit:
    obstacles: list[Obstacle] = []
    fitted = fitted_graph(graph, target, obstacles)
    return Fit(tuple(obstacles), given=fitted)


@fit.register
def _fit_design(design: Design, target: Target) -> Fit:
    obstacles: list[Obstacle] = []
    if not target.merged:
        design = _unmerged(design, target, obstacles)
    blocks, testable = proved_blocks(design), testable_families(design)
    # What no format could mend comes first, as `build` gives only the first cause.
    obstacles[:0] = map(Obstacle, obstacles_in(blocks))
    nodes = sum(len(block.nodes) for block in blocks.values())
    for family in design.families:
        # How a family is tested makes no difference if no alpha ever reaches it.
        noted = obstacles if family.name in testable else []
        blocks[family.name] = _fitted(family, blocks[family.name], target, nodes, noted)
    if design.retest and target.numeric_epsilon and not design.free_parameters:
        error = epsilon.best(epsilon.DesignErrors(design, blocks)).weight_error
        if error > epsilon.LARGEST_WEIGHT_ERROR:
            plain = fit(Design.from_dict(design.to_dict() | {"retest": False}), target)
            return replace(plain, obstacles=(*plain.obstacles, _TOO_DEEP))
    return Fit(tuple(obstacles), design=design, blocks=blocks)


def _fitted(
    family: Family, block: Block, target: Target, nodes: int, obstacles: list[Obstacle]
) -> Block:
    uses = f"{family.name} uses {family.procedure.title}"
    if block.group and not target.runs(block.group, nodes):
        cause = f"{uses}, which needs {group_test(block.group)} within the family."
        obstacles.append(no_group(cause, target))
        block = replace(block, group=None)
    if block.gamma != 1 and not target.entangled:
        cause = f"{uses} on {len(block.nodes)} hypotheses, which needs an entangled graph."
        stand_in = (
            "The nearest single graph multiplies the family's inner edges by γ. It can reject "
            "less in this family, and more in later ones."
        )
        obstacles.append(no_mixture(cause, target, stand_in))
        inner = damped(family.procedure.block(leaks=False), block.gamma)
        block = replace(block, inner=inner, gamma=ONE)
    return block


def _unmerged(design: Design, target: Target, obstacles: list[Obstacle]) -> Design:
    merged = [family for family in design.families if family.procedure.merges]
    if not merged:
        return design
    spec, testable = design.to_dict(), testable_families(design)
    for family in merged:
        spec["families"][family.name]["procedure"] = FixedSequence.name
        if family.name in testable:
            cause = (
                f"{family.name} is tested {family.procedure.title}, as one node that takes the "
                "largest p-value."
            )
            obstacles.append(no_merging(cause, target))
    return Design.from_dict(spec)
