"""A Dunnett family, run on many trials at once. Each critical value is worked out once."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from itertools import compress

import numpy as np

from fbcompile.procedures.base import Procedure
from fbcompile.simulation.arrays import Flags, Floats, count_rows, weigh_rows

_Nominal = Callable[[tuple[str, ...]], float]  # The critical p-value for some members.


def parametric_test(procedure: Procedure) -> Callable[[Floats, Floats | float], Flags]:
    rule = _step_up if procedure.steps_up else _step_down

    @cache
    def nominal(level: str, members: tuple[str, ...]) -> float:
        return float(procedure.nominal_level(members, Fraction(level))) if members else 0

    def test(p: Floats, level: Floats | float) -> Flags:
        levels, rejected = np.broadcast_to(level, p.shape[1]), np.zeros(p.shape, bool)
        for own in filter(None, np.unique(level).tolist()):
            trials = np.flatnonzero(levels == own)
            at_level = partial(nominal, f"{own:.13g}")  # Two ways to one level may differ a little.
            rejected[:, trials] = rule(procedure, p.take(trials, axis=1), at_level)
        return rejected

    return test


def _step_down(procedure: Procedure, p: Floats, nominal: _Nominal) -> Flags:
    """A single-step test is one whose critical value never rises."""
    members, alike = procedure.members, bool(procedure.joint and procedure.joint.exchangeable)
    rejected, before = p <= nominal(members), 0
    while (total := int(np.count_nonzero(rejected))) > before:
        states = count_rows(rejected) if alike else weigh_rows(2.0 ** np.arange(len(p)), rejected)
        _, firsts, which = np.unique(states, return_index=True, return_inverse=True)
        left = (tuple(compress(members, ~rejected[:, trial])) for trial in firsts)
        critical = np.array([nominal(members[: len(each)] if alike else each) for each in left])
        rejected |= p <= critical.take(which)
        before = total
    return rejected


def _step_up(procedure: Procedure, p: Floats, nominal: _Nominal) -> Flags:
    members, largest_first = procedure.members, np.sort(p, axis=0)[::-1]
    critical = np.array([[nominal(members[: count + 1])] for count in range(len(members))])
    rejected: Flags = p <= (largest_first * (largest_first <= critical)).max(axis=0)
    return rejected
