"""Co-primary hypotheses, which are rejected together or not at all."""

from collections.abc import Set
from fractions import Fraction

from fbcompile.exact.values import ONE, ZERO, Value
from fbcompile.kernel import local_tests
from fbcompile.kernel.loop import PValues
from fbcompile.procedures.base import Comparison, Matrix, Procedure


class AllOrNone(local_tests.AllOrNone, Procedure):
    name = "all-or-none"
    spellings = ("co-primary", "all-or-nothing", "intersection-union")
    display_name = "all-or-none"
    merges = True

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        reason = f"all must meet the level, and {max(self.members, key=p.__getitem__)} does not"
        held_back = {name for name in self.members if name not in rejected and p[name] <= level}
        return [
            Comparison(name, level, name in rejected, reason if name in held_back else "")
            for name in self.members
        ]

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
