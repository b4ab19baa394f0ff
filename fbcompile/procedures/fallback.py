"""The fallback procedure, truncated."""

from collections.abc import Set
from fractions import Fraction

from fbcompile.exact.values import EPSILON, ONE, ZERO, Value, symbol, tidy
from fbcompile.kernel import local_tests
from fbcompile.kernel.loop import PValues
from fbcompile.procedures.base import Comparison, Matrix, Procedure


class Fallback(local_tests.Fallback, Procedure):
    name = "fallback"
    display_name = "fallback"
    reference = "Wiens (2003)"
    citation = (
        "Wiens BL (2003). A fixed sequence Bonferroni procedure for testing multiple endpoints. "
        "Pharmaceutical Statistics 2, 211–215."
    )
    takes_gamma = True
    takes_weights = True
    ordered = True

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        comparisons, run = [], ZERO
        for name, weight in self.weight_of.items():
            comparisons.append(
                Comparison(name, level * self.share_after(name, run), name in rejected)
            )
            run = run + weight if name in rejected else ZERO
        return comparisons

    def block(self, leaks: bool) -> Matrix:
        size = len(self.members)
        return tuple(tuple(ONE if j == i + 1 else ZERO for j in range(size)) for i in range(size))

    def gated_block(self) -> tuple[Matrix, str]:
        *chain, last = self.block(leaks=True)
        block = (*chain, (tidy(1 - symbol(EPSILON)), *last[1:]))
        return block, "a fallback chain whose last hypothesis hands its level back to the first"

    @property
    def passes_early(self) -> bool:
        return bool(self.gamma != 1 or self.weights[0] != 1)

    @property
    def untestable(self) -> tuple[str, ...]:
        return tuple(
            member
            for position, member in enumerate(self.members)
            if not any(self.weights[0 if self.gamma else position : position + 1])
        )

    @property
    def rule(self) -> str:
        part = "the part γ of " if self.truncated else ""
        return (
            "The hypotheses are tested in the order listed. Each has its own part of the family's "
            f"level, and gains {part}the initial parts of the unbroken run of rejected hypotheses "
            "just before it. Testing goes on after a hypothesis that is not rejected."
        )

    @property
    def bound_formula(self) -> str:
        return "the sum of the shares at which the members of A are tested"

    def schedule(self) -> list[tuple[str, Value]]:
        rows: list[tuple[str, Value]] = []
        for position, (member, weight) in enumerate(self.weight_of.items()):
            rows.append((f"{member}, on its own" if position else member, weight))
            if position:
                share = self.shares(self.members[position:])[member]
                rows.append((f"{member}, if all before it are rejected", share))
        return rows
