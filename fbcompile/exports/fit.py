"""Fit a design's graph to a target: exactly, or else as the nearest valid procedure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from fbcompile.common.errors import InputError
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.design.reach import dag_of, testable_families
from fbcompile.exact.values import ONE
from fbcompile.exports import epsilon
from fbcompile.exports.targets import Target
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lowering.assemble import assemble, blocks_of
from fbcompile.lowering.blocks import Block, damped
from fbcompile.lowering.mixture import choices
from fbcompile.procedures.fixed_sequence import FixedSequence

_GROUPS_HELD = {
    "untruncated": "runs such a test only untruncated",
    "one simes": "has only the Bonferroni test, or one untruncated Simes test of all hypotheses",
    "none": "cannot record that test",
}


@dataclass(frozen=True)
class Obstacle:
    cause: str
    stand_in: str = ""  # What the nearest procedure does about it.

    def __str__(self) -> str:
        return f"{self.cause} {self.stand_in}".strip()


@dataclass(frozen=True)
class Fit:
    """What a target can run. With no obstacles, it is the design that was asked for."""

    design: Design
    blocks: Mapping[str, Block]
    obstacles: tuple[Obstacle, ...]

    def size(self) -> tuple[int, int]:
        """The numbers of nodes and components, without the cost of building the graph."""
        nodes = sum(len(block.nodes) for block in self.blocks.values())
        gammas = {name: block.gamma for name, block in self.blocks.items() if block.gamma != 1}
        try:
            return nodes, len(choices(gammas, dag_of(self.design), nodes))
        except InputError as error:
            raise error.at(self.design.origin) from None

    def graph(self) -> HypothesisGraph:
        graph = assemble(self.design, self.blocks)
        reasons = tuple(map(str, self.obstacles))
        return replace(graph, inexact_because=reasons) if reasons else graph


def fit(design: Design, target: Target) -> Fit:
    obstacles: list[Obstacle] = []
    if not target.merged:
        design = _unmerged(design, target, obstacles)
    blocks, testable = blocks_of(design), testable_families(design)
    nodes = sum(len(block.nodes) for block in blocks.values())
    for family in design.families:
        # How a family is tested makes no difference if no alpha ever reaches it.
        noted = obstacles if family.name in testable else []
        blocks[family.name] = _fitted(family, blocks[family.name], target, nodes, noted)
    if design.retest and target.numeric_epsilon and not design.free_parameters:
        error = epsilon.best(design, blocks).weight_error
        if error > epsilon.LARGEST_WEIGHT_ERROR:
            plain = fit(Design.from_dict(design.to_dict() | {"retest": False}), target)
            return replace(plain, obstacles=(*plain.obstacles, _too_deep(target)))
    return Fit(design, blocks, tuple(obstacles))


def _fitted(
    family: Family, block: Block, target: Target, nodes: int, obstacles: list[Obstacle]
) -> Block:
    uses = f"{family.name} uses {family.procedure.title}"
    if block.obstacle:
        obstacles.append(Obstacle(block.obstacle))
    if block.group and not target.runs(block.group, nodes):
        kind = ("truncated " if block.group.gamma != 1 else "") + block.group.test.title()
        obstacles.append(
            Obstacle(
                f"{uses}, which needs a {kind} test within the family, and {target.title} "
                f"{_GROUPS_HELD[target.groups]}.",
                "The nearest procedure has Bonferroni tests there, as Holm's does.",
            )
        )
        block = replace(block, group=None)
    if block.gamma != 1 and not target.entangled:
        obstacles.append(
            Obstacle(
                f"{uses} on {len(block.nodes)} hypotheses, which needs an entangled graph, and "
                f"{target.title} holds only a single graph.",
                "The nearest single graph multiplies the family's inner edges by γ. It can "
                "reject less in this family, and more in later ones.",
            )
        )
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
            obstacles.append(
                Obstacle(
                    f"{family.name} is tested {family.procedure.title}, as one node that takes "
                    f"the largest p-value, and {target.title} cannot record that.",
                    "The nearest procedure tests its hypotheses in a fixed sequence. That is the "
                    "same gate, but it can reject the first without the others.",
                )
            )
    return Design.from_dict(spec)


def _too_deep(target: Target) -> Obstacle:
    return Obstacle(
        f"Retesting these families takes high powers of ε, and {target.title} needs a number for "
        f"ε. With any number, a level could be off by over {epsilon.LARGEST_WEIGHT_ERROR:.1%} of "
        "alpha.",
        "The nearest procedure does not retest.",
    )
