"""Hommel's procedure, truncated: the closure of Simes tests."""

from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.exact.values import ZERO, Value, tidy
from fbcompile.procedures.base import Comparison, PValues, compare
from fbcompile.procedures.hochberg import Hochberg
from fbcompile.procedures.holm import rank_name


class Hommel(Hochberg):
    name = "hommel"
    display_name = "Hommel"
    reference = "Hommel (1988)"
    citation = (
        "Hommel G (1988). A stagewise rejective multiple test procedure based on a modified "
        "Bonferroni test. Biometrika 75, 383–386."
    )
    group_test = "simes"

    def critical_values(self, count: int) -> tuple[Value, ...]:
        step, floor = self.gamma / count, (1 - self.gamma) / len(self.members)
        return tuple(tidy(step * rank + floor) for rank in range(1, count + 1))

    def _first_critical_value(self, count: int) -> Fraction:
        return self.truncate(Fraction(1, count), Fraction(1, len(self.members)))

    def _needed_by_largest(self, ranked: list[Fraction], count: int) -> Fraction:
        """The level that rejects the hardest set of this size: the largest p-values."""
        pairs = zip(ranked[-count:], self.critical_values(count), strict=True)
        needed: Fraction = min(p / critical for p, critical in pairs)
        return needed

    def run(self, p: PValues, level: Fraction) -> list[Comparison]:
        names = sorted(self.members, key=p.__getitem__)
        ranked = [p[name] for name in names]
        for count in range(len(names), 0, -1):
            if self._needed_by_largest(ranked, count) > level:
                critical = level * self._first_critical_value(count)
                reason = (
                    f"that is the first critical value for a set of {count}, the size of the "
                    f"largest set that the Simes test leaves standing ({listing(names[-count:])})"
                )
                return [
                    Comparison(name, critical, compare(name, p, critical).rejected, reason)
                    for name in names
                ]
        critical = level * self._first_critical_value(1)
        return [compare(name, p, critical) for name in names]

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        # A member is rejected when, at every size, either the hardest set of that size falls or
        # the member's p-value alone fells any set of that size.
        names = sorted(self.members, key=p.__getitem__)
        ranked = [p[name] for name in names]
        needed = dict.fromkeys(names, ZERO)
        larger = None
        for count in range(len(names), 0, -1):
            whole = self._needed_by_largest(ranked, count)
            if larger is not None and whole <= larger:
                continue  # A larger set asks at least as much of every member.
            larger, first = whole, self._first_critical_value(count)
            for name in names:
                needed[name] = max(needed[name], min(whole, p[name] / first))
        return needed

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
