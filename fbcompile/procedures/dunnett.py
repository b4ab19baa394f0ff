"""Dunnett's tests of several arms against one control: step-down, single-step and step-up.

Each spends the family's whole level while any member stands, so its error bound is 1.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import combinations
from typing import ClassVar

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.values import ONE, ZERO, Value
from fbcompile.parametric import step_up
from fbcompile.parametric.intersection import Computed, any_below, nominal_levels
from fbcompile.parametric.joint import Joint
from fbcompile.procedures.base import Comparison, Matrix, Procedure, PValues
from fbcompile.procedures.holm import Holm, rank_name

MOST_STEPPING_UP = 8
_HIGHEST_STEPPING_UP = Fraction(999_999, 10**6)  # At 1, any critical values would do.
_MOST_IN_A_FULL_TABLE = 5


class Dunnett(Procedure):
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

    @property
    def law(self) -> Joint:
        assert self.joint is not None
        return self.joint

    def nominal_level(self, remaining: Collection[str], level: Fraction) -> Fraction:
        equal = dict.fromkeys(remaining, level / len(remaining))
        return max(nominal_levels(self.law, equal).values())

    def _steps(self, p: PValues) -> Iterator[tuple[str, list[str], Computed]]:
        """Each member in its turn, those that set its critical value, and the level it needs."""
        ranked, highest = sorted(self.members, key=p.__getitem__), Computed(ZERO)
        for rank, member in enumerate(ranked):
            highest = max(highest, any_below(self.law, dict.fromkeys(ranked[rank:], p[member])))
            yield member, ranked[rank:], highest

    def _compare(
        self, member: str, among: list[str], needed: Computed, p: PValues, level: Fraction
    ) -> Comparison:
        """The needed level decides, so that decisions and adjusted p-values always agree."""
        critical, rejected = self.nominal_level(among, level), needed.value <= level
        if rejected != (p[member] <= critical):  # They differ by a rounding error.
            critical = p[member] if rejected else p[member] * (1 - Fraction(1, 10**10))
        return Comparison(member, critical, rejected, close=needed.close_to(level))

    def run(self, p: PValues, level: Fraction) -> list[Comparison]:
        comparisons: list[Comparison] = []
        stopped = ""
        for member, among, needed in self._steps(p):
            if stopped:
                comparisons.append(Comparison(member, None, False, stopped))
                continue
            comparisons.append(self._compare(member, among, needed, p, level))
            if not comparisons[-1].rejected:
                stopped = f"the step-down test stopped at {member}"
        return comparisons

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        return {member: needed.value for member, _, needed in self._steps(p)}

    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        """The weights of its parametric group, which then raises them."""
        return {member: Fraction(1, len(remaining)) for member in remaining}

    def error_bound(self, remaining: Collection[str]) -> Value:
        return ONE if remaining else ZERO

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


class SingleStepDunnett(Dunnett):
    name = "dunnett-single-step"
    spellings = ("single-step-dunnett",)
    display_name = "single-step Dunnett"
    reference = "Dunnett (1955)"
    citation = (
        "Dunnett CW (1955). A multiple comparison procedure for comparing several treatments with "
        "a control. Journal of the American Statistical Association 50, 1096–1121."
    )
    group_test = ""

    def nominal_level(self, remaining: Collection[str], level: Fraction) -> Fraction:
        return super().nominal_level(self.members, level)

    def _steps(self, p: PValues) -> Iterator[tuple[str, list[str], Computed]]:
        for member in self.members:
            needed = any_below(self.law, dict.fromkeys(self.members, p[member]))
            yield member, list(self.members), needed

    def run(self, p: PValues, level: Fraction) -> list[Comparison]:
        return [self._compare(*step, p, level) for step in self._steps(p)]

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


class StepUpDunnett(Dunnett):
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
            raise InputError(f"The step-up test takes at most {MOST_STEPPING_UP} hypotheses.", fix)
        return super().with_joint(joint)

    def nominal_level(self, remaining: Collection[str], level: Fraction) -> Fraction:
        return step_up.critical_value(self.law, len(remaining), level)

    def _steps(self, p: PValues) -> Iterator[tuple[str, list[str], Computed]]:
        ranked = sorted(self.members, key=p.__getitem__)[::-1]
        lowest = Computed(p[ranked[0]])
        for count, member in enumerate(ranked, 1):
            if count > 1:
                lowest = step_up.needed_level(self.law, count, p[member], lowest)
            yield member, ranked[:count], lowest

    def run(self, p: PValues, level: Fraction) -> list[Comparison]:
        comparisons: list[Comparison] = []
        first: Comparison | None = None
        for member, among, needed in self._steps(p):
            if first:
                reason = f"its p-value is no larger than that of {first.hypothesis}"
                comparisons.append(Comparison(member, first.critical, True, reason))
                continue
            comparisons.append(self._compare(member, among, needed, p, level))
            if comparisons[-1].rejected:
                first = comparisons[-1]
        return comparisons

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
