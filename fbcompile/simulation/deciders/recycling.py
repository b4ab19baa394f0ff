"""A design that recycles alpha, run on many trials at once."""

from __future__ import annotations

import sys
from collections.abc import Sequence

import numpy as np

from fbcompile.design.model import Design
from fbcompile.simulation.arrays import Flags, Floats, Integers, count_rows
from fbcompile.simulation.deciders.designs import Step
from fbcompile.simulation.deciders.families import needed_levels

_TABULATED = 16  # With up to so many hypotheses, the levels in every state are worked out once.
_SMALL = 12  # A Hochberg or Hommel family up to this size is sorted once, and not in each round.
_LOST = -1  # Where alpha goes that a family holds, or passes to none.


class RecyclingDecider:
    batch = sys.maxsize

    def __init__(self, design: Design, names: Sequence[str]) -> None:
        row_of = {name: row for row, name in enumerate(names)}
        number_of = {family.name: number for number, family in enumerate(design.families)}
        self.steps = [Step(design, family, row_of) for family in design.families]
        self.needed = []  # These families' p-values give way to the levels that they need.
        for step, family in zip(self.steps, design.families, strict=True):
            procedure = family.procedure
            if procedure.group_test and not procedure.joint and len(procedure.members) <= _SMALL:
                self.needed.append((step.rows, needed_levels(procedure)))
                step.test = np.less_equal
        self.exits = [
            {number_of[target]: float(part) for target, part in family.exits.items()}
            | {_LOST: float(1 - sum(family.exits.values()))}
            for family in design.families
        ]
        self.table: Floats | None = None
        if len(names) <= _TABULATED:
            bits = 2 ** np.arange(len(names))
            self.table = self._solved(np.arange(2 ** len(names)) & bits[:, None] != 0)
            self.bits = bits.astype(np.uint16)[:, None]
        self.first = self._solved(np.zeros((len(names), 1), bool))

    def __call__(self, p: Floats) -> Flags:
        p = p.copy() if self.needed else p
        for rows, needed in self.needed:
            p[rows] = needed(p[rows])
        return self._settled(p, np.zeros(p.shape, bool), self.first)

    def _settled(self, p: Floats, rejected: Flags, levels: Floats) -> Flags:
        """Go on round by round. Trials that are settled are set aside once they are the most."""
        while True:
            before = count_rows(rejected)
            for step, level in zip(self.steps, levels, strict=True):
                rejected[step.rows] |= step.test(p[step.rows], level)
            after = count_rows(rejected)
            moving = np.flatnonzero((after > before) & (after < len(p)))
            if 2 * len(moving) < p.shape[1]:
                break
            levels = self._levels(rejected)
        if len(moving):
            so_far = rejected.take(moving, axis=1)
            found = self._settled(p.take(moving, axis=1), so_far, self._levels(so_far))
            for row, own in zip(rejected, found, strict=True):
                row[moving] = own
        return rejected

    def _levels(self, rejected: Flags) -> Floats:
        if self.table is None:
            return self._solved(rejected)
        states: Integers = (self.bits * rejected).sum(axis=0, dtype=np.uint16)
        return self.table.take(states, axis=1)

    def _solved(self, rejected: Flags) -> Floats:
        """Each family's level, or 0 if it is wholly rejected.

        Families are taken out one by one as in the kernel. What leaves a family is added up, and
        not subtracted from 1, so that alpha which can only circle is known for what it is.
        """
        done = np.array([rejected[step.rows].all(axis=0) for step in self.steps])
        rows = []
        for step, exits, finished in zip(self.steps, self.exits, done, strict=True):
            freed = np.maximum(np.minimum(step.freed(rejected[step.rows]), 1), finished)
            row = {target: freed * part for target, part in exits.items()}
            rows.append(row | {_LOST: row[_LOST] + (1 - freed)})
        levels = np.outer([step.level for step in self.steps], np.ones(rejected.shape[1]))
        inflows = []
        for number, row in enumerate(rows):
            row.pop(number, None)
            leaves = np.sum(list(row.values()), axis=0)
            trapped = leaves == 0
            row[_LOST], leaves = row[_LOST] + trapped, leaves + trapped
            levels[number] /= leaves
            later = range(number + 1, len(rows))
            inflows.append({k: rows[k].pop(number) / leaves for k in later if number in rows[k]})
            for target, part in row.items():
                if target != _LOST:
                    levels[target] += levels[number] * part
                for source, back in inflows[-1].items():
                    rows[source][target] = rows[source].get(target, 0) + back * part
        for number in reversed(range(len(rows))):
            for source, part in inflows[number].items():
                levels[number] += levels[source] * part
        levels *= ~done
        return levels
