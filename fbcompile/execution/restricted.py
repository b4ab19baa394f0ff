"""The closed test of a design with restrictions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations

from fbcompile.common.wording import listing
from fbcompile.design.family import Family
from fbcompile.design.mixture import LocalTest, all_local_tests, local_test, shut_members
from fbcompile.design.model import Design
from fbcompile.exact.printing import told_apart
from fbcompile.exact.values import ONE, ZERO
from fbcompile.procedures.base import PValues
from fbcompile.strategy.result import FamilyResult, HypothesisResult, Result, Step


@dataclass(frozen=True)
class Hardest:
    """Of the intersections that hold a hypothesis, the one with the largest p-value."""

    p: Fraction
    members: tuple[str, ...]

    def beats(self, other: Hardest | None) -> bool:
        """Of two with the same p-value the smaller is easier to read."""
        return other is None or (self.p, len(other.members)) > (other.p, len(self.members))


def needed_level(test: LocalTest, p: PValues) -> Fraction:
    """The least level of its family at which a local test rejects."""
    values = [p[name] for name in test.members]
    pairs = (
        zip(sorted(values), test.critical, strict=True)
        if test.critical
        else zip(values, test.weights, strict=True)
    )
    least: Fraction = min(value / part for value, part in pairs)
    return least


def hardest_intersections(design: Design, p: PValues) -> dict[str, Hardest]:
    """Builds every intersection family by family, so that those with one start share the work."""
    families, hardest = design.families, dict[str, Hardest]()

    @cache
    def choices(
        index: int, shut: frozenset[str]
    ) -> list[tuple[tuple[str, ...], Fraction | None, Fraction]]:
        """Each set of the family's members, the level that rejects it, and what is freed."""
        tests = {
            inside: local_test(families[index], design.mixture, set(inside), shut, ONE)
            for inside in _subsets(families[index].hypotheses)
        }
        return [
            (inside, needed_level(test, p) if test.members else None, test.freed)
            for inside, test in tests.items()
        ]

    def extend(
        index: int, so_far: Hardest, closed: frozenset[str], shares: Mapping[str, Fraction]
    ) -> Hardest:
        if index == len(families):
            return so_far
        family, best = families[index], None
        share, shut = shares[family.name], shut_members(family, closed)
        for inside, needed, freed in choices(index, shut):
            least = min(so_far.p, needed / share) if share and needed is not None else so_far.p
            passed = {to: shares[to] + share * freed * g for to, g in family.to.items() if freed}
            found = extend(
                index + 1,
                Hardest(least, so_far.members + inside),
                closed.union(shut, inside),
                {**shares, **passed},
            )
            hardest.update({name: found for name in inside if found.beats(hardest.get(name))})
            best = found if found.beats(best) else best
        assert best
        return best

    extend(0, Hardest(ONE, ()), frozenset(), {family.name: family.share for family in families})
    return hardest


def _subsets(names: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    return (subset for size in range(len(names) + 1) for subset in combinations(names, size))


def run_restricted(design: Design, p: PValues) -> Result:
    hardest, alpha = hardest_intersections(design, p), design.alpha
    adjusted: dict[str, Fraction] = {}
    outcomes, steps = {}, []
    for family in design.families:
        lines = []
        for name in family.hypotheses:
            # Hommel's test can reject an intersection and none of its members.
            adjusted[name] = max(hardest[name].p, _gate(family, name, adjusted))
            rejected = adjusted[name] <= alpha
            reason = _reason(family, name, hardest[name], adjusted, alpha)
            outcomes[name] = HypothesisResult(name, p[name], adjusted[name], rejected, None, reason)
            lines.append(f"{name} is {'' if rejected else 'not '}rejected: {reason}.")
        steps.append(Step(f"{family.title}: {family.procedure.title}", tuple(lines)))
    method = (
        f"All {2 ** len(adjusted) - 1:,} intersections are tested. A hypothesis is rejected if "
        "every intersection that holds it falls, and its restrictions are met."
    )
    steps.insert(0, Step(f"Closed test by the {design.mixture} mixture method", (method,)))
    families = {}
    for test in all_local_tests(design, {name for name in p if adjusted.get(name, ZERO) > alpha}):
        level = alpha * test.share
        passed = {to: level * test.freed * g for to, g in test.family.to.items()}
        families[test.family.name] = FamilyResult(test.family.name, level, passed)
    return Result(design, alpha, outcomes, families, tuple(steps))


def _gate(family: Family, name: str, adjusted: Mapping[str, Fraction]) -> Fraction:
    """The least alpha at which its restrictions are met."""
    every = max((adjusted[other] for other in family.requires.get(name, ())), default=ZERO)
    one = min((adjusted[other] for other in family.requires_any.get(name, ())), default=ZERO)
    return max(every, one)


def _reason(
    family: Family, name: str, hardest: Hardest, adjusted: Mapping[str, Fraction], alpha: Fraction
) -> str:
    which = " ∩ ".join(hardest.members) if hardest.members[1:] else f"{name} alone"
    sign = "≤" if hardest.p <= alpha else ">"
    own, bound = told_apart(hardest.p, alpha)
    text = f"its hardest intersection is {which}, with p = {own} {sign} {bound}"
    if _gate(family, name, adjusted) > alpha:
        if failed := [other for other in family.requires.get(name, ()) if adjusted[other] > alpha]:
            verb = "are" if failed[1:] else "is"
            return f"it requires {listing(failed)}, which {verb} not rejected; {text}"
        return (
            f"it requires {listing(family.requires_any[name], 'or')}, and none is rejected; {text}"
        )
    if adjusted[name] > hardest.p:
        text += "; its adjusted p-value is raised to that of what it requires"
    return text
