"""Hommel's procedure, truncated: the closure of Simes tests."""

from collections.abc import Set
from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.exact.values import Value
from fbcompile.kernel import local_tests
from fbcompile.kernel.loop import PValues
from fbcompile.procedures.base import Comparison
from fbcompile.procedures.hochberg import Hochberg
from fbcompile.procedures.holm import rank_name


class Hommel(local_tests.Hommel, Hochberg):
    name = "hommel"
    display_name = "Hommel"
    reference = "Hommel (1988)"
    citation = (
        "Hommel G (1988). A stagewise rejective multiple test procedure based on a modified "
        "Bonferroni test. Biometrika 75, 383–386."
    )
    group_test = "simes"

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        names = sorted(self.members, key=p.__getitem__)
        ranked, size, reason = [p[name] for name in names], 1, ""
        for count in range(len(names), 0, -1):
            if self.needed_by_largest(ranked, count) > level:
                size = count
                reason = (
                    f"that is the first critical value for a set of {count}, the size of the "
                    f"largest set that the Simes test leaves standing ({listing(names[-count:])})"
                )
                break
        critical = level * self.first_critical_value(size)
        return [Comparison(name, critical, name in rejected, reason) for name in names]

    @property
    def consonant(self) -> bool:
        return len(self.members) < 3 or self.gamma == 0

    @property
    def rule(self) -> str:
        size = len(self.members)
        share = f"γ·j/k + (1 − γ)/{size}" if self.truncated else "j/k"
        return (
            "A hypothesis is rejected if every set of the family's hypotheses that contains it is "
            "rejected. A set of k hypotheses is rejected if, for some j, its j-th smallest p-value "
            f"is at most the part {share} of the family's level (the Simes test)."
        )

    def schedule(self) -> list[tuple[str, Value]]:
        size = len(self.members)
        return [
            (f"{rank_name(rank, size)}, in the set of all {size}", share)
            for rank, share in enumerate(self.critical_values(size))
        ]
