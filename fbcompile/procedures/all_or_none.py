"""Co-primary hypotheses, which are rejected together or not at all."""

from collections.abc import Collection
from fractions import Fraction

from fbcompile.exact.values import ONE, ZERO, Value
from fbcompile.procedures.base import Comparison, Matrix, Procedure, PValues


class AllOrNone(Procedure):
    name = "all-or-none"
    spellings = ("co-primary", "all-or-nothing", "intersection-union")
    display_name = "all-or-none"
    merges = True

    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        return dict.fromkeys(remaining, ONE)

    def error_bound(self, remaining: Collection[str]) -> Value:
        return ONE if remaining else ZERO

    def run(self, p: PValues, level: Fraction) -> list[Comparison]:
        largest = max(self.members, key=p.__getitem__)
        rejected = p[largest] <= level
        reason = f"all must meet the level, and {largest} does not"
        return [
            Comparison(name, level, rejected, "" if rejected or p[name] > level else reason)
            for name in self.members
        ]

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        return dict.fromkeys(self.members, max(p[member] for member in self.members))

    def block(self, leaks: bool) -> Matrix:
        return ((ZERO,),)

    @property
    def rule(self) -> str:
        return (
            "The hypotheses are co-primary: all are rejected if every p-value is at most the "
            "family's level, and otherwise none is."
        )

    def schedule(self) -> list[tuple[str, Value]]:
        return [("every p-value", ONE)]
