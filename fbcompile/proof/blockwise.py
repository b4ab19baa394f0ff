"""A proof that grows with the largest family, not the whole. See docs/methods/proof.md."""

from __future__ import annotations

from fractions import Fraction

import networkx as nx

from fbcompile.common.reach import reached
from fbcompile.common.wording import counted
from fbcompile.exact.values import tidy, total
from fbcompile.proof.budget import Budget
from fbcompile.proof.factor import blocks_for, factored
from fbcompile.proof.known import known_alike
from fbcompile.proof.sides import DesignSide, Side
from fbcompile.proof.survey import Pair, states_of
from fbcompile.proof.verdict import Proof

MOST_VISITED = 8  # In a larger block, the form of its edges is looked at first.


def block_by_block(
    first: Side, second: Side, ratio: Fraction, budget: Budget, hints: list[list[int]]
) -> Proof | None:
    """Failure shows nothing, but may add an order of rejection to try."""
    blocks, size = blocks_for(first, second), first.size
    one = factored(first, blocks) if len(blocks) > 1 or size > MOST_VISITED else None
    other = one and factored(second, blocks)
    if not one or not other or one.shares != [tidy(ratio * share) for share in other.shares]:
        return None
    flow = nx.compose(one.flow, other.flow)
    cycles = [part for part in nx.strongly_connected_components(flow) if len(part) > 1]
    if any(cycle & (one.one_way | other.one_way) for cycle in cycles):
        return None
    around = {k: [size + block for block in cycle] for cycle in cycles for k in cycle}
    funded = [k for k, share in enumerate(one.shares) if share]
    passes_to: dict[int, list[int]] = {}  # Found as each block is gone through.
    count, known, mirrored = 0, 0, False
    for k in reached(funded, passes_to.__getitem__):
        passes_to[k] = []
        machines = one.machines[k], other.machines[k]
        if len(blocks[k]) > MOST_VISITED and known_alike(*machines, size):
            known += 1
            passes_to[k] = sorted(flow.succ[k])
            continue
        if len(blocks) == 1:
            return None
        states, symmetric = states_of(Pair(machines, size), sorted(blocks[k]))
        mirrored |= symmetric
        for pair in states:
            count += 1
            if not pair.agrees or _escapes(pair, around.get(k, [])):
                upstream = [node for up in sorted(nx.ancestors(flow, k)) for node in blocks[up]]
                hints.append([*pair.rejected, *upstream])
                return None
            if not budget.step():
                return None
            passes_to[k] += sorted(node - size for node in pair.weights[0] if node >= size)
    is_design = isinstance(first, DesignSide) or isinstance(second, DesignSide)
    words = ("family", "families") if is_design else ("block", "blocks")
    sentences = []
    if len(blocks) > 1:
        sentences.append(
            f"Alpha flows {'among' if cycles else 'one way through'} "
            f"{counted(len(blocks), *words)} and enters each in fixed proportions"
        )
    if known:
        sentences.append(
            f"In {counted(known, *words)} of over {MOST_VISITED} hypotheses, every weight and edge "
            "was found to be that of the same procedure on both sides, which covers every state"
        )
    if count:
        each = "each of the others" if known else "each"
        sentences.append(
            f"The tests and what is passed on were compared in every state that {each} can reach, "
            "which covers every state of the whole"
        )
    covered = ". ".join(sentences) or "Neither gives any alpha to any hypothesis"
    return Proof(covered, count, mirrored)


def _escapes(pair: Pair, around: list[int]) -> bool:
    """Whether all goes round a cycle but for a part of order ε, which in the end would take all."""
    circles = total(pair.weights[0].get(sink, 0) for sink in around) == 1
    return circles and any(machine.has_epsilon_weight for machine in pair.machines)
