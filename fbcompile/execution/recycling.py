"""A design that recycles alpha, run round by round. docs/recycling.md has the argument."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from fbcompile.design.levels import family_shares
from fbcompile.design.model import Design
from fbcompile.exact.values import ONE, ZERO
from fbcompile.execution.family_test import FamilyTest, tested_at
from fbcompile.procedures.base import PValues


def rounds(design: Design, p: PValues) -> Iterator[list[FamilyTest]]:
    """In each round, the families with a hypothesis left whose level has risen."""
    left = {family.name: list(family.hypotheses) for family in design.families}
    freed = {family.name: family.freed(family.hypotheses) for family in design.families}
    levels = dict.fromkeys(left, ZERO)
    while True:
        shares, tests = family_shares(design.families, freed), []
        for family in design.families:
            name = family.name
            if left[name] and (level := design.alpha * shares[name]) > levels[name]:
                tests.append(test := tested_at(family, p, level))
                levels[name], left[name] = level, test.accepted
                freed[name] = family.freed(left[name])
        if not tests:
            return
        yield tests


def adjusted_with_recycling(design: Design, p: PValues) -> dict[str, Fraction | None]:
    """Raises alpha from 0, each time just enough to reject one more hypothesis."""
    by_name = {family.name: family for family in design.families}
    needed = {name: family.procedure.needed_levels(p) for name, family in by_name.items()}
    unknown = [name for name, levels in needed.items() if levels is None]
    for name in unknown:  # It grows as we go.
        unknown += by_name[name].exits.keys() - unknown
    waiting = {
        name: sorted(((level, member) for member, level in levels.items()), reverse=True)
        for name, levels in needed.items()
        if levels and name not in unknown
    }
    adjusted: dict[str, Fraction] = {}
    freed = {name: family.freed(family.hypotheses) for name, family in by_name.items()}
    shares, alpha = family_shares(design.families, freed), ZERO
    while steps := [
        (queue[-1][0] / shares[name], name)
        for name, queue in waiting.items()
        if queue and shares[name]
    ]:
        least, name = min(steps)
        if (alpha := max(alpha, least)) >= 1:
            break
        adjusted[waiting[name].pop()[1]] = alpha
        family = by_name[name]
        part = family.freed([member for member in family.hypotheses if member not in adjusted])
        if part != freed[name]:
            freed[name] = part
            shares = family_shares(design.families, freed)
    return {
        member: None if name in unknown else adjusted.get(member, ONE)
        for name, family in by_name.items()
        for member in family.hypotheses
    }
