"""One family's procedure, run on many trials at once.

What is freed is built from exact values without subtraction, so a level that should be 0 is 0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.design.family import Family
from fbcompile.exact.values import Value
from fbcompile.procedures import PROCEDURES
from fbcompile.procedures.base import Procedure
from fbcompile.procedures.bonferroni import SingleTest
from fbcompile.simulation.arrays import Flags, Floats, count_rows, weigh_rows
from fbcompile.simulation.deciders.parametric import parametric_test

Level: TypeAlias = Floats | float  # The family's, in each trial or in all.
Test: TypeAlias = Callable[[Floats, Level], Flags]
Freed: TypeAlias = Callable[[Flags], Floats]


def family_test(procedure: Procedure) -> Test:
    if type(procedure) not in _TESTS:
        message = f"The simulator has no form of the procedure {procedure.title}."
        raise InputError(message, "Use another procedure.")
    return _TESTS[type(procedure)](procedure)


def freed_part(family: Family) -> Freed:
    """`Family.freed`, from the rejections of many trials."""
    procedure, members = family.procedure, family.hypotheses
    if family.serial or not (procedure.passes_early and (procedure.ordered or procedure.weighted)):
        by_count = _floats(family.freed(members[count:]) for count in range(len(members) + 1))
        return lambda rejected: by_count.take(count_rows(rejected))
    # A member frees a part of its own, and the rest of its weight when it joins the last run of
    # an ordered family, or when an unordered one is wholly rejected.
    own = [family.freed(members[:i] + members[i + 1 :]) for i in range(len(members))]
    parts = _floats(own)
    if not procedure.ordered:
        return lambda rejected: np.maximum(weigh_rows(parts, rejected), rejected.all(axis=0))
    runs = _floats(
        family.freed(members[:start]) - sum(own[start:]) for start in range(len(members), -1, -1)
    )

    def freed(rejected: Flags) -> Floats:
        last_run = _unbroken(rejected[::-1].copy())
        return weigh_rows(parts, rejected) + runs.take(count_rows(last_run))

    return freed


def _floats(values: Iterable[Value]) -> Floats:
    return np.array([float(value) for value in values])


def _together(procedure: Procedure) -> Test:
    shares = _floats(procedure.shares(procedure.members).values())[:, None]
    return lambda p, level: np.broadcast_to((p <= shares * level).all(axis=0), p.shape)


def is_step_down(procedure: Procedure) -> bool:
    """Whether its members are alike, with a share that depends only on how many are rejected."""
    return _TESTS.get(type(procedure)) is _holm and not procedure.weighted


def step_down_shares(procedure: Procedure) -> list[Value]:
    """By how many are rejected, from none to all."""
    members = procedure.members
    steps = [procedure.shares(members[count:])[members[-1]] for count in range(len(members))]
    return [*steps, steps[-1]]


def _holm(procedure: Procedure) -> Test:
    return _weighted_step_down(procedure) if procedure.weighted else _step_down(procedure)


def _fallback(procedure: Procedure) -> Test:
    return _in_order(procedure) if procedure.passes_early else _in_sequence


def _step_down(procedure: Procedure) -> Test:
    steps = step_down_shares(procedure)
    shares, rounds = _floats(steps), len(set(steps)) - 1

    def test(p: Floats, level: Level) -> Flags:
        rejected: Flags = p <= shares[0] * level
        before = 0
        for _ in range(rounds):
            total = np.count_nonzero(rejected)
            if total == before:
                break
            rejected, before = p <= shares.take(count_rows(rejected)) * level, int(total)
        return rejected

    return test


def _weighted_step_down(procedure: Procedure) -> Test:
    """The part γ of the level is shared among those that remain, in proportion to weight."""
    weights, gamma = _floats(procedure.weights), float(procedure.gamma)
    least = weights[weights > 0].min()

    def test(p: Floats, level: Level) -> Flags:
        with np.errstate(divide="ignore", over="ignore"):
            relative = p / level / weights[:, None]
        rejected: Flags = relative <= 1
        before = 0
        while gamma and (total := int(np.count_nonzero(rejected))) > before:
            held = np.maximum(weigh_rows(weights, ~rejected), least)
            rejected |= relative <= gamma / held + (1 - gamma)
            before = total
        return rejected

    return test


def _in_sequence(p: Floats, level: Level) -> Flags:
    return _unbroken(p <= level)


def _unbroken(flags: Flags) -> Flags:
    """Keeps, in place, only the run that starts at the first row."""
    for i in range(1, len(flags)):
        flags[i] &= flags[i - 1]
    return flags


def _in_order(procedure: Procedure) -> Test:
    """A member's share grows with the unbroken run of rejected members just before it."""
    members = procedure.members
    initial = procedure.shares(members)
    shares = _floats(initial.values())
    handed_on = _floats(
        procedure.shares(members[:i] + members[i + 1 :])[following] - initial[following]
        for i, following in enumerate(members[1:])
    )

    def test(p: Floats, level: Level) -> Flags:
        rejected = np.empty(p.shape, bool)
        gained = np.zeros(p.shape[1])
        for i, share in enumerate(shares):
            np.less_equal(p[i], (gained + share) * level, out=rejected[i])
            if i < len(handed_on):
                gained += handed_on[i]
                gained *= rejected[i]
        return rejected

    return test


def _closed(procedure: Procedure) -> Test:
    """The closure of a symmetric test, by Hommel's shortcut.

    The hardest set of each size holds the largest p-values. A member is rejected if its p-value
    alone would fell a set as large as the largest that stands.
    """
    bounds = _bounds(procedure)
    first = np.array([bounds[0][0], *(row[0] for row in bounds)])

    def test(p: Floats, level: Level) -> Flags:
        with np.errstate(divide="ignore", over="ignore"):  # At a level of 0 they are infinite.
            p = p / level
        ranked = _sorted_rows(p)
        largest = np.zeros(p.shape[1], np.uint16)
        for count, row in enumerate(bounds, 1):
            stands = (ranked[-count:] > row[:, None]).all(axis=0)
            np.maximum(largest, stands * np.uint16(count), out=largest)
        return p <= first.take(largest)

    return test


def needed_levels(procedure: Procedure) -> Callable[[Floats], Floats]:
    """The least level at which `_closed` rejects each member, to test a small family many times."""
    inverses = [1 / row[:, None] for row in _bounds(procedure)]

    def needed(p: Floats) -> Floats:
        ranked, most = _sorted_rows(p), np.zeros(p.shape)
        for count, inverse in enumerate(inverses, 1):
            falls_at = (ranked[-count:] * inverse).min(axis=0)
            alone = p * inverse[0]
            np.maximum(most, np.minimum(alone, falls_at, out=alone), out=most)
        return most

    return needed


def _bounds(procedure: Procedure) -> list[Floats]:
    """The shares for the ordered p-values of a set of one, of two, and so on."""
    counts = range(1, len(procedure.members) + 1)
    return [_floats(procedure.critical_values(count) or ()) for count in counts]


def _sorted_rows(p: Floats) -> Floats:
    if len(p) > 16:
        by_trial = p.T.copy()
        by_trial.sort(axis=1)
        return by_trial.T.copy()
    ranked = p.copy()  # An insertion sort of whole rows beats many short sorts.
    for end in range(1, len(p)):
        for i in range(end, 0, -1):
            smaller = np.minimum(ranked[i - 1], ranked[i])
            np.maximum(ranked[i - 1], ranked[i], out=ranked[i])
            ranked[i - 1] = smaller
    return ranked


# By the very class, so that a new procedure is refused until it has its own form here.
_TESTS: dict[type[Procedure], Callable[[Procedure], Test]] = {
    SingleTest: _holm,
    PROCEDURES["bonferroni"]: _holm,
    PROCEDURES["holm"]: _holm,
    PROCEDURES["hochberg"]: _closed,
    PROCEDURES["hommel"]: _closed,
    PROCEDURES["fixed-sequence"]: _fallback,
    PROCEDURES["fallback"]: _fallback,
    PROCEDURES["all-or-none"]: _together,
    PROCEDURES["dunnett"]: parametric_test,
    PROCEDURES["dunnett-single-step"]: parametric_test,
    PROCEDURES["dunnett-step-up"]: parametric_test,
}
