"""Decide whether two sides apply the same tests in every state that can be reached."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

import networkx as nx

from fbcompile.common.wording import counted, listing
from fbcompile.exact.values import ZERO, tidy
from fbcompile.proof.budget import Budget
from fbcompile.proof.factor import blocks_for, factored
from fbcompile.proof.sides import DesignSide, Side
from fbcompile.proof.survey import Pair, Survey, states_of

_MIRRORS = ", counting states that differ only by a swap of interchangeable hypotheses as one"


@dataclass
class Finding:
    survey: Survey
    proof: str = ""  # What a proof covered; empty if there is none.
    obstacle: str = ""  # Why equal tests would not be a proof.
    hints: list[list[int]] = field(default_factory=list)  # Orders of rejection worth trying.


def decide(
    first: Side,
    second: Side,
    ratio: Fraction,
    budget: Budget,
    *,
    numeric: bool,
    tolerance: Fraction = ZERO,
) -> Finding:
    """`ratio` is the second alpha over the first."""
    finding = Finding(Survey(numeric, tolerance))
    if ratio == 1 and type(first) is type(second) and first.fingerprint == second.fingerprint:
        finding.proof = "They are the same entry for entry, as ε → 0, so every state is covered."
        if isinstance(first, DesignSide):
            finding.proof = "They have the same families, procedures, shares and edges."
        return finding
    if opaque := [*first.opaque, *second.opaque]:
        finding.obstacle = (
            f"The tests of {listing(opaque)} are Python functions, which no proof sees."
        )
        return finding
    not_closed = [*first.not_closed, *second.not_closed]
    if not_closed and type(first) is not type(second):
        finding.obstacle = (
            f"{listing(not_closed)} can reject an intersection and none of its members, so equal "
            "critical values would not prove that the design and a closed test decide alike."
        )
    elif _block_by_block(first, second, ratio, budget, finding):
        return finding
    survey = finding.survey
    start = Pair((first.start, second.start), first.size, ratio)
    survey.explore(start, budget.part(0.1) if finding.obstacle else budget, finding.hints)
    if survey.complete and not survey.parting and not finding.obstacle:
        finding.proof = (
            f"The tests were compared in every state that can be reached: "
            f"{counted(survey.states, 'state')}{_MIRRORS * survey.symmetric}."
        )
    return finding


def _block_by_block(
    first: Side, second: Side, ratio: Fraction, budget: Budget, finding: Finding
) -> bool:
    """A proof that grows with the largest family, not the whole. Failure shows nothing."""
    blocks = blocks_for(first, second)
    one = factored(first, blocks) if len(blocks) > 1 else None
    other = one and factored(second, blocks)
    if not one or not other or one.shares != [tidy(ratio * share) for share in other.shares]:
        return False
    dag = nx.compose(one.dag, other.dag)
    if not nx.is_directed_acyclic_graph(dag):
        return False
    reached = {k for k, share in enumerate(one.shares) if share}
    count, mirrored = 0, False
    for k in nx.lexicographical_topological_sort(dag):
        if k not in reached:
            continue
        start = Pair((one.machines[k], other.machines[k]), first.size)
        states, symmetric = states_of(start, sorted(blocks[k]))
        mirrored |= symmetric
        for pair in states:
            count += 1
            if not pair.agrees:
                upstream = [node for up in sorted(nx.ancestors(dag, k)) for node in blocks[up]]
                finding.hints.append([*pair.rejected, *upstream])
            if not pair.agrees or not budget.step():
                return False
            reached.update(node - first.size for node in pair.weights[0] if node >= first.size)
    is_design = isinstance(first, DesignSide) or isinstance(second, DesignSide)
    parts = counted(len(blocks), *(("family", "families") if is_design else ("block", "blocks")))
    finding.proof = (
        f"Alpha flows one way through {parts} and enters each in fixed proportions. The tests and "
        "what is passed on were compared in every state that each can reach, which covers every "
        f"state of the whole: {counted(count, 'state')}{_MIRRORS * mirrored}."
    )
    return True
