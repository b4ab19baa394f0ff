"""The fixed-sequence procedure."""

from fractions import Fraction
from itertools import accumulate

from fbcompile.exact.values import ONE, ZERO, Value
from fbcompile.procedures.base import Comparison, PValues, compare
from fbcompile.procedures.fallback import Fallback


class FixedSequence(Fallback):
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

    def run(self, p: PValues, level: Fraction) -> list[Comparison]:
        comparisons = []
        for position, member in enumerate(self.members):
            comparisons.append(compare(member, p, level))
            if not comparisons[-1].rejected:
                reason = f"the sequence stopped at {member}"
                later = self.members[position + 1 :]
                return comparisons + [Comparison(name, None, False, reason) for name in later]
        return comparisons

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        highest = accumulate((p[member] for member in self.members), max)
        return dict(zip(self.members, highest, strict=True))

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
