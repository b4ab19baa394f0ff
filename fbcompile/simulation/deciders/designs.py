"""The family-level procedure, run on many trials at once."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.execution.execute import rejected_by
from fbcompile.simulation.arrays import Flags, Floats, picker
from fbcompile.simulation.deciders.families import family_test, freed_part


class Step:
    def __init__(self, design: Design, family: Family, row_of: dict[str, int]) -> None:
        self.name = family.name
        self.rows = picker([row_of[name] for name in family.hypotheses])
        self.level = float(design.alpha * family.share)
        self.to = {target: float(coefficient) for target, coefficient in family.to.items()}
        self.test = family_test(family.procedure)
        self.retest = family_test(family.procedure.untruncated()) if design.retest else None
        self.freed = freed_part(family)


class DesignDecider:
    """Each trial carries its own level, so the number of reachable levels does not matter."""

    batch = sys.maxsize

    def __init__(self, design: Design, names: Sequence[str]) -> None:
        row_of = {name: row for row, name in enumerate(names)}
        self.steps = [Step(design, family, row_of) for family in design.families]

    def __call__(self, p: Floats) -> Flags:
        rejected = np.empty(p.shape, bool)
        levels: dict[str, Floats | float] = {step.name: step.level for step in self.steps}
        for step in self.steps:
            rejected[step.rows] = found = step.test(p[step.rows], levels[step.name])
            if step.to:
                freed = step.freed(found) * levels[step.name]
                for target, coefficient in step.to.items():
                    levels[target] = levels[target] + freed * coefficient
        going_back = found.all(axis=0)
        for step in reversed(self.steps[:-1]):
            if not step.retest or not going_back.any():
                break
            rejected[step.rows] |= step.retest(p[step.rows], levels[step.name]) & going_back
            going_back &= rejected[step.rows].all(axis=0)
        return rejected


class TrialByTrial:
    """The exact executor, for a design with a procedure that can only be called."""

    batch = 256

    def __init__(self, design: Design, names: Sequence[str]) -> None:
        self.design, self.names = design, names

    def __call__(self, p: Floats) -> Flags:
        rejected = np.empty(p.shape, bool)
        for trial, values in enumerate(p.T.tolist()):
            exact = dict(zip(self.names, map(Fraction, values), strict=True))
            found = rejected_by(self.design, exact)
            rejected[:, trial] = [name in found for name in self.names]
        return rejected
