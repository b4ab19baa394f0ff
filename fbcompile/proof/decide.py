"""Decide whether two sides apply the same tests in every state that can be reached."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.exact.values import ZERO
from fbcompile.proof.blockwise import block_by_block
from fbcompile.proof.budget import Budget
from fbcompile.proof.families import RestrictedMachine
from fbcompile.proof.sides import DesignSide, RestrictedSide, Side
from fbcompile.proof.survey import IntersectionPair, Pair, Survey, states_of
from fbcompile.proof.verdict import Proof


@dataclass
class Finding:
    survey: Survey
    proof: Proof | None = None
    obstacle: str = ""  # Why equal tests would not be a proof.
    restricted: bool = False
    hints: list[list[int]] = field(default_factory=list)  # Orders of rejection worth trying.


def decide(
    first: Side,
    second: Side,
    ratio: Fraction,
    budget: Budget,
    *,
    numeric: bool,
    tolerance: Fraction = ZERO,
    thorough: bool = True,
) -> Finding:
    """`ratio` is the second alpha over the first."""
    restricted = isinstance(first, RestrictedSide) or isinstance(second, RestrictedSide)
    finding = Finding(Survey(numeric, tolerance, thorough=thorough), restricted=restricted)
    if ratio == 1 and type(first) is type(second) and first.fingerprint == second.fingerprint:
        same = "They are the same entry for entry, as ε → 0, so every state is covered"
        if isinstance(first, DesignSide):
            same = "They have the same families, procedures, shares and edges"
        finding.proof = Proof(same)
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
    elif not restricted:
        finding.proof = block_by_block(first, second, ratio, budget, finding.hints)
        if finding.proof:
            return finding
    machines, survey = (first.start, second.start), finding.survey
    start = Pair(machines, first.size, ratio)
    survey.explore(start, budget.part(0.1) if finding.obstacle else budget, finding.hints)
    if restricted and survey.agrees and not finding.obstacle:
        # A hypothesis that is not tested can still shut another, or hold alpha back.
        finding.survey = survey = Survey(numeric, tolerance, thorough=thorough)
        survey.explore(everywhere := IntersectionPair(machines, first.size, ratio), budget)
        if survey.parting and numeric and not tolerance and _only_adds(everywhere, budget):
            proof = Proof(
                "The tests are the same in every state that can be reached, and in no other "
                "intersection do the restrictions make a level lower"
            )
            return Finding(Survey(numeric), proof)
        if survey.agrees and not _takes_back_alike(first, second, survey, budget):
            finding.obstacle = (
                "What a closed test rejects against 'requires_any' is taken back, so equal tests "
                "do not prove that they decide alike."
            )
    if survey.agrees and not finding.obstacle:
        where = "intersection" if restricted else "state that can be reached"
        covered = f"The tests were compared in every {where}"
        finding.proof = Proof(covered, survey.states, survey.symmetric)
    return finding


def _only_adds(start: Pair, budget: Budget) -> bool:
    """Whether one side is Bonferroni-based, and the restricted one never tests at less.

    Then the closed test rejects no less. It rejects no more if they agree where the other stops.
    """
    plain = [not isinstance(machine, RestrictedMachine) for machine in start.machines]
    if not any(plain):
        return False
    side = plain.index(True)
    states, _ = states_of(start, range(start.size))
    return all(
        budget.step()
        and not pair.bounds[side]
        and all(w <= pair.weights[1 - side].get(node, 0) for node, w in pair.weights[side].items())
        for pair in states
    )


def _takes_back_alike(first: Side, second: Side, survey: Survey, budget: Budget) -> bool:
    """Whether the last step of the mixture method keeps two equal closed tests equal."""
    restricted = [side for side in (first, second) if isinstance(side, RestrictedSide)]
    if len(restricted) == 2 and restricted[0].restrictions == restricted[1].restrictions:
        return True
    if len(restricted) == 1 and not survey.has_groups and not survey.largest_gap:
        return True  # The other side rejects step by step, so never one that is shut.
    return all(not side.restrictions[1] or _is_idle(side, budget) for side in restricted)


def _is_idle(side: RestrictedSide, budget: Budget) -> bool:
    """Whether it has the tests of the design without restrictions, which rejects step by step."""
    if side.not_consonant:
        return False
    survey = Survey(numeric=False)
    survey.explore(IntersectionPair((side.start, side.unrestricted()), side.size), budget)
    return survey.agrees
