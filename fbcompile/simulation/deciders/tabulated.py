"""The usual design, of equally weighted Holm and Bonferroni families, run without p-values.

It reaches few levels, so its critical z values fit in a table, and each trial carries its place in
that table. Working out p-values would take longer than all the testing does.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fbcompile.common.numerics import upper_point
from fbcompile.design.model import Design
from fbcompile.simulation.arrays import Flags, Floats, Integers, count_rows, picker
from fbcompile.simulation.deciders.families import is_step_down, step_down_shares
from fbcompile.simulation.draws.statistics import Sample

_MOST_PLACES = 1000


@dataclass(frozen=True)
class _Step:
    """A place is the levels that this and the later families have, and its own rejections."""

    rows: slice | list[int]
    rounds: int
    critical: Floats  # By place, as is the next.
    onward: Integers  # The place at which the next family starts.


@dataclass(frozen=True)
class Tabulated:
    steps: list[_Step]
    batch: int = sys.maxsize

    def __call__(self, sample: Sample) -> list[Flags]:
        rejected = np.empty((sample.hypotheses, sample.trials), bool)
        start: Integers = np.zeros(1, np.intp)
        for step in self.steps:
            z, place, before = sample.z[step.rows], start, 0
            for _ in range(step.rounds):
                found = z >= step.critical.take(place)
                place, total = start + count_rows(found), int(np.count_nonzero(found))
                if total == before:
                    break
                before = total
            rejected[step.rows], start = found, step.onward.take(place)
        return [rejected]


def tabulated(design: Design, names: Sequence[str], sides: int) -> Tabulated | None:
    """None for any other design, or if it reaches too many levels."""
    families, steps = design.families, []
    usual = all(is_step_down(family.procedure) for family in families)
    if not usual or design.plan or design.retest or design.recycles or design.mixture:
        return None
    states, places = [tuple(design.alpha * family.share for family in families)], 0
    for index, family in enumerate(families):
        members, later = family.hypotheses, families[index + 1 :]
        places += len(states) * (len(members) + 1)
        if places > _MOST_PLACES:
            return None
        shares = step_down_shares(family.procedure)
        critical = [
            upper_point(float(state[0] * share / sides)) for state in states for share in shares
        ]
        freed = [family.freed(members[count:]) for count in range(len(members) + 1)]
        edges = [family.to.get(each.name) for each in later]
        after = [
            tuple(own + level * part * g if g else own for own, g in zip(rest, edges, strict=True))
            for level, *rest in states
            for part in freed
        ]
        states = list(dict.fromkeys(after))
        width = len(later[0].hypotheses) + 1 if later else 0
        start_of = {state: number * width for number, state in enumerate(states)}
        rows, onward = [names.index(name) for name in members], [start_of[each] for each in after]
        steps.append(
            _Step(picker(rows), len(set(shares)), np.array(critical), np.array(onward, np.intp))
        )
    return Tabulated(steps)
