"""Dunnett's tests of several arms against one control: step-down, single-step and step-up."""

from collections.abc import Collection, Iterator, Set
from fractions import Fraction
from itertools import combinations
from typing import ClassVar

from fbcompile.common.errors import InputError, LimitError
from fbcompile.common.wording import listing
from fbcompile.exact.values import Value
from fbcompile.kernel import dunnett
from fbcompile.kernel.loop import PValues
from fbcompile.parametric.joint import Joint
from fbcompile.procedures.base import (
    Comparison,
    Matrix,
    Procedure,
    until_one_falls,
    until_one_stands,
)
from fbcompile.procedures.holm import Holm, rank_name

MOST_STEPPING_UP = 8
_HIGHEST_STEPPING_UP = Fraction(999_999, 10**6)  # At 1, any critical values would do.
_MOST_IN_A_FULL_TABLE = 5


class Dunnett(dunnett.StepDownDunnett, Procedure):
    name = "dunnett"
    spellings: ClassVar[tuple[str, ...]] = ("dunnett-step-down", "step-down-dunnett")
    display_name = "step-down Dunnett"
    reference = "Dunnett and Tamhane (1991)"
    citation = (
        "Dunnett CW, Tamhane AC (1991). Step-down multiple tests for comparing treatments with a "
        "control in unbalanced one-way layouts. Statistics in Medicine 10, 939–947."
    )
    takes_joint = True
    group_test = "parametric"

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        order = sorted(self.members, key=p.__getitem__)
        return until_one_stands(self._made(p, level, rejected), order, "the step-down test")

    def _made(self, p: PValues, level: Fraction, rejected: Set[str]) -> Iterator[Comparison]:
        """The needed level decided, so a critical value that differs by rounding gives way."""
        for member, among, needed in self.steps(p):
            critical, falls = self.nominal_level(among, level), member in rejected
            if falls != (p[member] <= critical):
                critical = p[member] if falls else p[member] * (1 - Fraction(1, 10**10))
            yield Comparison(member, critical, falls, close=needed.close_to(level))

    def block(self, leaks: bool) -> Matrix:
        return Holm.of(self.members).block(leaks)

    @property
    def assumption(self) -> str:
        return (
            "the p-values come from test statistics with this joint distribution under the null "
            f"hypotheses: {self.law}"
        )

    @property
    def consistency(self) -> str:
        return "each critical value rises with the level, so more alpha rejects more."

    @property
    def rule(self) -> str:
        return (
            "The p-values are taken from the smallest to the largest. Each is compared with the "
            "critical value that the smallest p-value of the hypotheses not yet rejected would "
            "meet, if they were all true, with a probability equal to the family's level. Testing "
            "stops at the first p-value that is above its critical value."
        )

    def schedule(self) -> list[tuple[str, Value]]:
        return []

    def nominal_schedule(self, level: Fraction) -> list[tuple[str, Fraction]]:
        members, size = self.members, len(self.members)
        rows = [(rank_name(rank, size), members[rank:]) for rank in range(size)]
        if not self.law.exchangeable:
            counts = range(size - 1, 1, -1) if size <= _MOST_IN_A_FULL_TABLE else ()
            left = [names for count in counts for names in combinations(members, count)]
            rows[1:-1] = [(f"smallest, with {listing(names)} left", names) for names in left]
        return [(what, self.nominal_level(names, level)) for what, names in rows]


class SingleStepDunnett(dunnett.SingleStepDunnett, Dunnett):
    name = "dunnett-single-step"
    spellings = ("single-step-dunnett",)
    display_name = "single-step Dunnett"
    reference = "Dunnett (1955)"
    citation = (
        "Dunnett CW (1955). A multiple comparison procedure for comparing several treatments with "
        "a control. Journal of the American Statistical Association 50, 1096–1121."
    )
    group_test = ""

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        return list(self._made(p, level, rejected))

    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        raise _no_shares(self)

    @property
    def rule(self) -> str:
        return (
            "Every p-value is compared with the same critical value: that which the smallest "
            "p-value would meet, if all the hypotheses were true, with a probability equal to the "
            "family's level."
        )

    def nominal_schedule(self, level: Fraction) -> list[tuple[str, Fraction]]:
        return [("every p-value", self.nominal_level(self.members, level))]


class StepUpDunnett(dunnett.StepUpDunnett, Dunnett):
    name = "dunnett-step-up"
    spellings = ("step-up-dunnett", "dunnett-tamhane")
    display_name = "step-up Dunnett"
    reference = "Dunnett and Tamhane (1992)"
    citation = (
        "Dunnett CW, Tamhane AC (1992). A step-up multiple test procedure. Journal of the "
        "American Statistical Association 87, 162–170."
    )
    group_test = ""
    steps_up = True

    def with_joint(self, joint: Joint) -> Procedure:
        fix = "Use the step-down procedure, dunnett."
        if not joint.exchangeable:
            raise InputError("The step-up test needs equal correlations, as equal arms have.", fix)
        if not all(0 <= square <= _HIGHEST_STEPPING_UP**2 for square in joint.pairs.values()):
            raise InputError("The step-up test needs a correlation from 0 to 0.999999.", fix)
        if len(joint.names) > MOST_STEPPING_UP:
            raise LimitError(f"The step-up test takes at most {MOST_STEPPING_UP} hypotheses.", fix)
        return super().with_joint(joint)

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        order = sorted(self.members, key=p.__getitem__)[::-1]
        return until_one_falls(self._made(p, level, rejected), order)

    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        raise _no_shares(self)

    @property
    def consistency(self) -> str:
        return "a hypothesis is rejected at every level from the least that rejects it."

    @property
    def rule(self) -> str:
        return (
            "The p-values are taken from the largest to the smallest, and each is compared with "
            "its critical value. At the first that is at or below its critical value, that "
            "hypothesis and all with smaller p-values are rejected. The k-th critical value is set "
            "so that the test of k true hypotheses has an error rate equal to the family's level."
        )


def _no_shares(procedure: Procedure) -> InputError:
    return InputError(
        f"The critical values of {procedure.title} are not those of any weighted test.",
        "Use the step-down procedure, dunnett, for this job.",
    )
