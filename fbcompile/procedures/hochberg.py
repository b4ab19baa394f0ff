"""Hochberg's step-up procedure, truncated."""

from fractions import Fraction

from fbcompile.exact.values import Value
from fbcompile.procedures.base import Comparison, PValues, compare
from fbcompile.procedures.holm import Holm


class Hochberg(Holm):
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

    def critical_values(self, count: int) -> tuple[Value, ...]:
        floor = Fraction(1, len(self.members))
        return tuple(self.truncate(Fraction(1, count - rank), floor) for rank in range(count))

    def _from_largest(self, p: PValues) -> list[tuple[str, Fraction]]:
        ranked = sorted(self.members, key=p.__getitem__)
        return list(zip(ranked, self.critical_values(len(ranked)), strict=True))[::-1]

    def run(self, p: PValues, level: Fraction) -> list[Comparison]:
        comparisons: list[Comparison] = []
        first: Comparison | None = None
        for member, share in self._from_largest(p):
            if first:
                reason = f"its p-value is no larger than that of {first.hypothesis}"
                comparisons.append(Comparison(member, first.critical, True, reason))
                continue
            comparisons.append(compare(member, p, level * share))
            if comparisons[-1].rejected:
                first = comparisons[-1]
        return comparisons

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        needed: dict[str, Fraction] = {}
        lowest = None
        for member, share in self._from_largest(p):
            own = p[member] / share
            needed[member] = lowest = own if lowest is None else min(lowest, own)
        return needed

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
