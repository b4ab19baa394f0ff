"""Adjusted p-values: the least alpha that rejects each hypothesis, with the shares fixed.

As alpha grows, a family's share of it rises in steps, one at each adjusted p-value upstream.
So one pass in layer order finds them all, exactly.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import groupby
from typing import TypeAlias

from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.values import ONE, ZERO
from fbcompile.procedures.base import PValues

Rises: TypeAlias = dict[Fraction, Fraction]  # At each alpha, how much a share goes up.
Steps: TypeAlias = list[tuple[Fraction, Fraction]]  # From each alpha on, a share above 0.


def adjusted_pvalues(design: Design, p: PValues) -> dict[str, Fraction | None]:
    rises: dict[str, Rises] = {family.name: {ZERO: family.share} for family in design.families}
    steps: dict[str, Steps] = {}
    adjusted: dict[str, Fraction] = {}
    unknown: set[str] = set()
    for family in design.families:
        needed = None if family.name in unknown else family.procedure.needed_levels(p)
        if needed is None:
            unknown.update([family.name, *family.to])
            continue
        steps[family.name] = _accumulated(rises[family.name])
        own = _least_alphas(needed, steps[family.name])
        adjusted |= own
        if not family.to:
            continue
        for alpha, rise in _freed(family, steps[family.name], own).items():
            for target, coefficient in family.to.items():
                rises[target][alpha] = rises[target].get(alpha, ZERO) + rise * coefficient
    if design.retest:
        _retest(design, p, steps, adjusted)
    return {
        name: None if family.name in unknown else adjusted.get(name, ONE)
        for family in design.families
        for name in family.hypotheses
    }


def _accumulated(rises: Rises) -> Steps:
    steps, share = [], ZERO
    for alpha in sorted(rises):
        if rises[alpha]:
            share += rises[alpha]
            steps.append((alpha, share))
    return steps


def _least_alphas(needed: dict[str, Fraction], steps: Steps) -> dict[str, Fraction]:
    """When the family's level first reaches each needed level. Left out if not below 1."""
    alphas, step = {}, 0
    for name in sorted(needed, key=needed.__getitem__) if steps else ():
        while step + 1 < len(steps) and needed[name] > steps[step + 1][0] * steps[step][1]:
            step += 1
        start, share = steps[step]
        alpha = max(start, needed[name] / share)
        if alpha < 1:
            alphas[name] = alpha
    return alphas


def _freed(family: Family, steps: Steps, adjusted: dict[str, Fraction]) -> Rises:
    ranked = sorted(adjusted, key=adjusted.__getitem__)
    rejected_at = {alpha: set(names) for alpha, names in groupby(ranked, adjusted.__getitem__)}
    share_from = dict(steps)
    remaining = list(family.hypotheses)
    rises, share, before, part = {}, ZERO, ZERO, family.freed(remaining)
    for alpha in sorted(share_from.keys() | rejected_at.keys()):
        share = share_from.get(alpha, share)
        if alpha in rejected_at:
            remaining = [name for name in remaining if name not in rejected_at[alpha]]
            part = family.freed(remaining)
        if share * part != before:
            rises[alpha], before = share * part - before, share * part
    return rises


def _retest(
    design: Design, p: PValues, steps: dict[str, Steps], adjusted: dict[str, Fraction]
) -> None:
    later_all_rejected = max(adjusted.get(name, ONE) for name in design.families[-1].hypotheses)
    for family in reversed(design.families[:-1]):
        needed = family.procedure.retested().needed_levels(p) or {}
        for name, alpha in _least_alphas(needed, steps[family.name]).items():
            adjusted[name] = min(adjusted.get(name, ONE), max(alpha, later_all_rejected))
        own = (adjusted.get(name, ONE) for name in family.hypotheses)
        later_all_rejected = max(later_all_rejected, *own)
