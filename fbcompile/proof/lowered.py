"""Lower a design, and let the proof decide the cases that the general argument leaves open."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import cast

from fbcompile.common.errors import NotExactError
from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lowering.assemble import assemble, blocks_of, obstacles_in
from fbcompile.lowering.blocks import Block
from fbcompile.proof.budget import Budget
from fbcompile.proof.comparison import Comparison
from fbcompile.proof.verdict import Verdict
from fbcompile.strategy.base import Strategy, require_strategy

_SECONDS = 20


def lower(design: Strategy, *, nearest: bool = False) -> HypothesisGraph:
    """The hypothesis graph that decides as the design does.

    If there is none, raises NotExactError, or with `nearest` gives a valid graph marked inexact.
    A graph is returned as it is.
    """
    require_strategy(design)
    if not isinstance(design, Design):
        return cast(HypothesisGraph, design)
    blocks = proved_blocks(design)
    if (reasons := obstacles_in(blocks)) and not nearest:
        raise NotExactError([*reasons, *(each.witness for each in blocks.values() if each.witness)])
    return assemble(design, blocks)


def proved_blocks(design: Design) -> dict[str, Block]:
    """With recycling or restrictions, the proof clears the obstacles or adds a witness."""
    blocks = blocks_of(design)
    flawed = [name for name, block in blocks.items() if block.obstacle]
    if not flawed or not (design.recycles or design.mixture):
        return blocks
    verdict = _verdict(design, design.requirements)
    if verdict and not verdict.reservation:
        return {name: replace(block, obstacle="") for name, block in blocks.items()}
    witness = "The nearest graph could not be proved to decide as the design does."
    if verdict.witness:
        witness = verdict.witness.sentence(verdict.names)
    return blocks | {flawed[-1]: replace(blocks[flawed[-1]], witness=witness)}


@lru_cache(maxsize=8)
def _verdict(design: Design, requirements: object) -> Verdict:
    """Equal designs can differ in their requirements, so those are part of the key."""
    graph, names = assemble(design, blocks_of(design)), ("the design", "the nearest graph")
    return Comparison(design, graph, Budget(_SECONDS), names=names, thorough=False).verdict()
