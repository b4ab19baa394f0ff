"""The test of one intersection under restrictions. docs/restrictions.md has the method."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass, replace

from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.values import Value, tidy, total


@dataclass(frozen=True)
class LocalTest:
    """One family's part in the test of an intersection. Numbers are parts of its level."""

    family: Family
    share: Value  # Its level, as a share of alpha.
    members: tuple[str, ...]  # Those in the intersection that are not shut.
    weights: tuple[Value, ...]  # What each is tested at on its own.
    critical: tuple[Value, ...] | None  # For the ordered p-values, with Hochberg or Hommel.
    freed: Value


def shut_members(family: Family, closed: Set[str]) -> frozenset[str]:
    """`closed` holds the earlier hypotheses that are in the intersection, or shut."""
    return frozenset(
        [name for name, needed in family.requires.items() if not closed.isdisjoint(needed)]
        + [name for name, needed in family.requires_any.items() if closed >= set(needed)]
    )


def local_test(
    family: Family, method: str | None, inside: Set[str], shut: Set[str], share: Value
) -> LocalTest:
    present = [name for name in family.hypotheses if name in inside]
    members = tuple(name for name in present if name not in shut)
    procedure, freed = family.procedure, family.freed(present)
    if method == "modified" and shut:  # The family is what is left of it.
        left = {name: w for name, w in procedure.weight_of.items() if name not in shut}
        weights = tuple(tidy(weight / total(left.values())) for weight in left.values())
        procedure = replace(procedure, members=tuple(left), weights=weights)
        if not family.serial:  # That gate waits for the shut members too.
            freed = replace(family, procedure=procedure).freed(members)
    if not members:
        return LocalTest(family, share, (), (), None, freed)
    parts = tuple(procedure.shares(members).values())
    return LocalTest(family, share, members, parts, procedure.critical_values(len(members)), freed)


def all_local_tests(design: Design, members: Set[str]) -> list[LocalTest]:
    """One for each family, even if it has no level or nothing to test."""
    shares = {family.name: family.share for family in design.families}
    closed, tests = set(members), []
    for family in design.families:
        shut = shut_members(family, closed)
        closed |= shut
        tests.append(test := local_test(family, design.mixture, members, shut, shares[family.name]))
        for target, coefficient in family.to.items():
            shares[target] = tidy(shares[target] + test.share * test.freed * coefficient)
    return tests


def local_tests(design: Design, members: Set[str]) -> list[LocalTest]:
    """The intersection of `members` falls if any of these rejects."""
    return [test for test in all_local_tests(design, members) if test.share and test.members]
