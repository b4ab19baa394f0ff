"""Hochberg's step-up procedure, truncated."""

from collections.abc import Set
from fractions import Fraction

from fbcompile.kernel import local_tests
from fbcompile.kernel.loop import PValues
from fbcompile.procedures.base import Comparison, until_one_falls
from fbcompile.procedures.holm import Holm


class Hochberg(local_tests.Hochberg, Holm):
    name = "hochberg"
    spellings = ()
    display_name = "Hochberg"
    reference = "Hochberg (1988)"
    citation = (
        "Hochberg Y (1988). A sharper Bonferroni procedure for multiple tests of significance. "
        "Biometrika 75, 800–802."
    )
    takes_weights = False
    group_test = "hochberg"

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        shares = dict(self.steps(p))
        made = (Comparison(name, level * share, name in rejected) for name, share in shares.items())
        return until_one_falls(made, shares)

    @property
    def assumption(self) -> str:
        return (
            "the test statistics within a family are independent or positively dependent, so that "
            "the Simes inequality holds"
        )

    @property
    def rule(self) -> str:
        return (
            "The p-values are taken from the largest to the smallest, and each is compared with "
            "its critical value. At the first that is at or below its critical value, that "
            "hypothesis and all with smaller p-values are rejected."
        )
