"""Test one family at a given level."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from fbcompile.design.family import Family
from fbcompile.exact.values import ZERO
from fbcompile.procedures.base import Comparison, Procedure, PValues


@dataclass(frozen=True)
class FamilyTest:
    """One test, or retest, of a family."""

    family: Family
    procedure: Procedure
    level: Fraction
    received: dict[str, Fraction]
    comparisons: list[Comparison]
    passed: dict[str, Fraction]
    is_retest: bool = False

    @property
    def accepted(self) -> list[str]:
        return [each.hypothesis for each in self.comparisons if not each.rejected]


def tested_at(
    family: Family, p: PValues, level: Fraction, received: dict[str, Fraction] | None = None
) -> FamilyTest:
    comparisons = compared(family.procedure, p, level)
    accepted = [each.hypothesis for each in comparisons if not each.rejected]
    freed = level * family.freed(accepted) if level else ZERO
    passed = {target: freed * coefficient for target, coefficient in family.exits.items()}
    return FamilyTest(family, family.procedure, level, received or {}, comparisons, passed)


def compared(procedure: Procedure, p: PValues, level: Fraction) -> list[Comparison]:
    if level == 0:
        reason = "no alpha reached its family"
        return [Comparison(name, None, False, reason) for name in procedure.members]
    return procedure.run(p, level)
