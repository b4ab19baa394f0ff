"""The closed test of a design with restrictions, run on many trials at once.

The kernel lays every intersection out as a path of steps. It stands if every test on the way does.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from fbcompile.design.model import Design
from fbcompile.kernel.mixture import END, Step
from fbcompile.simulation.arrays import Flags, Floats
from fbcompile.simulation.deciders.closure import BITS, LocalTest

FALLEN = 1e-300  # With looks, the p-value of a hypothesis that is rejected already.
Bits = NDArray[np.uint8]  # One for each trial.


class RestrictedDecider:
    def __init__(self, design: Design, names: Sequence[str]) -> None:
        assert design.restrictions
        self.design, self.steps = design, design.restrictions.steps
        self.start = design.restrictions.start
        self.row_of = {name: row for row, name in enumerate(names)}
        self.rows = [[self.row_of[name] for name in step.test.present] for step in self.steps]
        numbers: dict[LocalTest, int] = {}
        self.uses = [numbers.setdefault(self._test(step), len(numbers)) for step in self.steps]
        self.tests = list(numbers)
        self.junctions = 1 + max(step.before for step in self.steps)
        self.batch = max(8, BITS // max(self.junctions, len(self.tests)))

    def _test(self, step: Step) -> LocalTest:
        return LocalTest(
            tuple(self.row_of[name] for name in step.test.members),
            tuple(float(self.design.alpha * step.share * part) for part in step.test.parts),
            "rank" if step.test.critical else "node",
        )

    def __call__(self, p: Floats) -> Flags:
        stands = [np.packbits(~test.rejects(p)) for test in self.tests]
        # An intersection that holds what fell at an earlier look has fallen with it.
        left = np.packbits(p > FALLEN, axis=1) if self.design.plan else None

        def standing(index: int) -> Bits:
            own = stands[self.uses[index]]
            return own if left is None else reduce(np.bitwise_and, left[self.rows[index]], own)

        # Whether some path stands from a junction to the end, and from the start to a junction.
        goes_on, reached = np.zeros((2, self.junctions, len(stands[0])), np.uint8)
        goes_on[END] = reached[self.start] = 255
        for index, step in enumerate(self.steps):
            goes_on[step.before] |= standing(index) & goes_on[step.after]
        kept = np.zeros((len(p), len(stands[0])), np.uint8)
        for index, step in reversed(list(enumerate(self.steps))):
            so_far = reached[step.before] & standing(index)
            reached[step.after] |= so_far
            kept[self.rows[index]] |= so_far & goes_on[step.after]
        return self._gated(np.unpackbits(~kept, axis=1, count=p.shape[1]).view(bool))

    def _gated(self, rejected: Flags) -> Flags:
        """Hommel's test is not consonant, so the closed test alone can break a restriction."""
        row_of = self.row_of
        for family in self.design.families:
            for rules, met in ((family.requires, np.all), (family.requires_any, np.any)):
                for name, needed in rules.items():
                    rejected[row_of[name]] &= met(rejected[[row_of[k] for k in needed]], axis=0)
        return rejected
