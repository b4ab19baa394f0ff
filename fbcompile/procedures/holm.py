"""Holm's step-down procedure, weighted and truncated."""

from collections.abc import Set
from fractions import Fraction
from typing import ClassVar

from fbcompile.exact.values import EPSILON, ZERO, Value, symbol, tidy
from fbcompile.kernel import local_tests
from fbcompile.kernel.loop import PValues
from fbcompile.procedures.base import Comparison, Matrix, Procedure, until_one_stands


class Holm(local_tests.Holm, Procedure):
    name = "holm"
    spellings: ClassVar[tuple[str, ...]] = ("bonferroni-holm", "holm-bonferroni")
    display_name = "Holm"
    reference = "Holm (1979)"
    citation = (
        "Holm S (1979). A simple sequentially rejective multiple test procedure. Scandinavian "
        "Journal of Statistics 6, 65–70."
    )
    takes_gamma = True
    takes_weights = True
    needs_positive_weights = True
    retestable = True
    mixes = True

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        shares = dict(self.steps(p))
        made = (Comparison(name, level * share, name in rejected) for name, share in shares.items())
        return until_one_stands(made, shares, "the step-down test")

    def block(self, leaks: bool) -> Matrix:
        distinct = list(dict.fromkeys(self.weights))
        columns = [distinct.index(weight) for weight in self.weights]
        rows = []
        for i, own in enumerate(self.weights):
            scale = 1 / (1 - own)
            if leaks and i == len(self.weights) - 1:
                scale *= 1 - symbol(EPSILON)
            edges = [tidy(weight * scale) for weight in distinct]
            rows.append(tuple(ZERO if i == j else edges[k] for j, k in enumerate(columns)))
        return tuple(rows)

    @property
    def rule(self) -> str:
        if not self.weighted:
            return (
                "The p-values are taken from the smallest to the largest, and each is compared "
                "with its critical value. Hypotheses are rejected until the first p-value that is "
                "above its critical value, where testing stops."
            )
        share = "γ·w/W + (1 − γ)·w" if self.truncated else "w/W"
        return (
            f"A hypothesis with weight w is tested at the part {share} of the family's level, "
            "where W is the total weight of those not yet rejected. After each rejection the "
            "others are tested again, until no more can be rejected."
        )

    @property
    def bound_formula(self) -> str:
        return "γ + (1 − γ)·(the total weight of A)" if self.truncated else "1"

    def schedule(self) -> list[tuple[str, Value]]:
        if self.weighted:
            return [(f"{member}, at first", weight) for member, weight in self.weight_of.items()]
        size = len(self.members)
        return [
            (rank_name(rank, size), self.truncate(Fraction(1, size - rank), Fraction(1, size)))
            for rank in range(size)
        ]


def rank_name(rank: int, size: int) -> str:
    """'smallest p-value', '2nd smallest p-value', ..., for ranks from 0."""
    if rank in (0, size - 1):
        return "largest p-value" if rank else "smallest p-value"
    place = rank + 1
    ending = "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{ending} smallest p-value"
