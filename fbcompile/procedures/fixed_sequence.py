"""The fixed-sequence procedure."""

from collections.abc import Set
from fractions import Fraction

from fbcompile.exact.values import ONE, ZERO, Value
from fbcompile.kernel import local_tests
from fbcompile.kernel.loop import PValues
from fbcompile.procedures.base import Comparison, until_one_stands
from fbcompile.procedures.fallback import Fallback


class FixedSequence(local_tests.FixedSequence, Fallback):
    name = "fixed-sequence"
    spellings = ("fixed-seq", "hierarchical", "sequential")
    display_name = "fixed-sequence"
    reference = "Maurer, Hothorn and Lehmacher (1995)"
    citation = (
        "Maurer W, Hothorn L, Lehmacher W (1995). Multiple comparisons in drug clinical trials "
        "and preclinical assays: a-priori ordered hypotheses. Biometrie in der "
        "chemisch-pharmazeutischen Industrie 6, 3–18."
    )
    takes_gamma = False
    takes_weights = False

    @staticmethod
    def usual_weights(size: int) -> tuple[Value, ...]:
        return (ONE, *[ZERO] * (size - 1))

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        made = (Comparison(name, level, name in rejected) for name in self.members)
        return until_one_stands(made, self.members, "the sequence")

    @property
    def rule(self) -> str:
        return (
            "The hypotheses are tested in the order listed, each at the family's full level. "
            "Testing stops at the first that is not rejected."
        )

    @property
    def bound_formula(self) -> str:
        return "1"

    def schedule(self) -> list[tuple[str, Value]]:
        return [(member, ONE) for member in self.members]
