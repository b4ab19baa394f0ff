"""The weighted Bonferroni test, and the test of a single hypothesis."""

from collections.abc import Set
from fractions import Fraction
from typing import Self

from fbcompile.exact.values import ZERO, Value
from fbcompile.kernel import local_tests
from fbcompile.kernel.loop import PValues
from fbcompile.procedures.base import Comparison, Matrix, Procedure
from fbcompile.procedures.holm import Holm


class Bonferroni(local_tests.Holm, Procedure):
    name = "bonferroni"
    spellings = ("bonf",)
    display_name = "Bonferroni"
    takes_weights = True
    retestable = True
    mixes = True
    usual_gamma = ZERO  # It is Holm's procedure at γ = 0, except that weights may be 0.

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        return [
            Comparison(name, level * weight, name in rejected)
            for name, weight in self.weight_of.items()
        ]

    def untruncated(self) -> Procedure:  # type: ignore[override]  # At γ = 1 it has another name.
        return Holm(self.members, self.weights)

    def block(self, leaks: bool) -> Matrix:
        return self.untruncated().block(leaks)

    @property
    def untestable(self) -> tuple[str, ...]:
        return tuple(member for member, weight in self.weight_of.items() if weight == 0)

    @property
    def rule(self) -> str:
        return (
            "Each hypothesis is tested at its own fixed part of the family's level, whatever "
            "happens to the others."
        )

    @property
    def bound_formula(self) -> str:
        return "the total weight of A"

    def schedule(self) -> list[tuple[str, Value]]:
        return list(self.weight_of.items())


class SingleTest(Bonferroni):
    """What every procedure comes to in a family of one."""

    display_name = "single test"
    takes_weights = False

    def untruncated(self) -> Self:
        return self

    @property
    def passes_early(self) -> bool:
        return False

    @property
    def rule(self) -> str:
        return "The hypothesis is rejected if its p-value is at most the family's level."

    @property
    def bound_formula(self) -> str:
        return "1"
