"""Examine conditions 3 to 5 for a user's own procedure, which we can only call."""

import math
import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise, product

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.procedures.custom import BoundCustom

_ENUMERATED_MEMBERS = 12
_SUBSETS = 2000
_NULL_SETS = 15
_TRIALS = 4000
_VECTORS = 300
# At the large level a few thousand trials show an excess; the small one shows a fixed cut-off.
_TRIAL_LEVELS = (Fraction(1, 5), Fraction(1, 200))
_LEVELS = [Fraction(thousandths, 1000) for thousandths in (1, 5, 10, 20, 25, 40, 50, 100, 200, 500)]


def examine(procedure: BoundCustom) -> tuple[tuple[str, str], ...]:
    findings = []
    for condition in (_control, _monotonicity, _consistency):
        try:
            findings.append(condition(procedure, random.Random(0)))
        except InputError as error:
            findings.append(("broken", error.problems[0].message))
    return tuple(findings)


def _subsets(members: tuple[str, ...], most: int, rng: random.Random) -> Iterator[tuple[str, ...]]:
    """Every set that is not empty, or the whole and a random choice if there are over `most`."""
    if 2 ** len(members) - 1 <= most:
        for size in range(len(members), 0, -1):
            yield from combinations(members, size)
        return
    yield members
    for _ in range(most - 1):
        yield tuple(rng.sample(members, rng.randint(1, len(members))))


def _control(procedure: BoundCustom, rng: random.Random) -> tuple[str, str]:
    for level, nulls in product(_TRIAL_LEVELS, _subsets(procedure.members, _NULL_SETS, rng)):
        errors = 0
        for _ in range(_TRIALS):
            p = dict.fromkeys(procedure.members, Fraction(1, 10**12))
            p.update({name: Fraction(rng.randint(1, 10**9), 10**9) for name in nulls})
            errors += not procedure.rejects(p, level).isdisjoint(nulls)
        bound = float(level * procedure.error_bound(nulls))
        spread = math.sqrt(_TRIALS * bound * (1 - bound))
        if errors > _TRIALS * bound + 4.5 * spread + (3 if bound else 0):  # 3 is for small counts.
            return "broken", (
                f"with {listing(nulls)} true, {procedure.title} made an error in "
                f"{errors / _TRIALS:.1%} of {_TRIALS} trials at level {exact_text(level)}, "
                f"where its bound allows {bound:.1%}."
            )
    return "sampled", (
        f"{procedure.title} kept within its bound in {_TRIALS} simulated trials for each set of "
        f"true hypotheses tried, at the levels {listing(map(exact_text, _TRIAL_LEVELS))}, with "
        "independent p-values. This is no proof."
    )


def _monotonicity(procedure: BoundCustom, rng: random.Random) -> tuple[str, str]:
    complete = len(procedure.members) <= _ENUMERATED_MEMBERS
    most = 2**_ENUMERATED_MEMBERS if complete else _SUBSETS
    for larger in _subsets(procedure.members, most, rng):
        bound = procedure.error_bound(larger)
        for smaller in combinations(larger, len(larger) - 1):
            if procedure.error_bound(smaller) > bound:
                return "broken", (
                    f"the bound of {procedure.title} is {procedure.error_bound(smaller)} for "
                    f"{listing(smaller)}, but only {bound} for {listing(larger)}."
                )
    if complete:
        return "proved", f"the bound of {procedure.title} was worked out for every set."
    return (
        "sampled",
        f"the bound of {procedure.title} rose with {most} random sets. This is no proof.",
    )


def _consistency(procedure: BoundCustom, rng: random.Random) -> tuple[str, str]:
    for _ in range(_VECTORS):
        scale = rng.choice((2000, 10_000, 100_000))
        p = {name: Fraction(rng.randint(1, 1000), scale) for name in procedure.members}
        shown = listing(f"{name} = {exact_text(value)}" for name, value in p.items())
        rejected = {level: procedure.rejects(p, level) for level in _LEVELS}
        for low, high in pairwise(_LEVELS):
            if lost := rejected[low] - rejected[high]:
                return "broken", (
                    f"on {shown}, {procedure.title} rejects {listing(sorted(lost))} at level "
                    f"{exact_text(low)} but not at {exact_text(high)}."
                )
        needed = procedure.needed_levels(p)
        for level in _LEVELS:
            if needed is not None and rejected[level] != {h for h in needed if needed[h] <= level}:
                return "broken", (
                    f"on {shown}, `adjust` and `reject` of {procedure.title} disagree at level "
                    f"{exact_text(level)}."
                )
    return "sampled", (
        f"a higher level never cost {procedure.title} a rejection on {_VECTORS} random sets of "
        "p-values. This is no proof."
    )
