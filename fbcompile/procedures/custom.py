"""A local procedure that the user brings as Python functions."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Set
from dataclasses import dataclass, field
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.values import ZERO, Value
from fbcompile.kernel.loop import PValues
from fbcompile.procedures.base import (
    Comparison,
    Matrix,
    Procedure,
)
from fbcompile.procedures.holm import Holm


@dataclass(frozen=True)
class CustomProcedure:
    """Your own test of a family, to give as its `procedure`.

    `reject(p, level)` gets the family's p-values by name and returns the names it rejects.
    `error_bound(accepted, members)` returns the part of the level that is spent when the
    `accepted` hypotheses are not rejected. `adjust(p)`, if given, returns the least level that
    rejects each hypothesis; without it there are no exact adjusted p-values.
    """

    name: str
    reject: Callable[[dict[str, Fraction], Fraction], Iterable[str]]
    error_bound: Callable[[frozenset[str], tuple[str, ...]], Fraction | float]
    adjust: Callable[[dict[str, Fraction]], Mapping[str, Fraction | float]] | None = None


@dataclass(frozen=True)
class BoundCustom(Procedure):
    """A CustomProcedure set up for one family, with its answers checked."""

    custom: CustomProcedure = field(kw_only=True)

    name = "custom"
    ordered = True
    opaque = True

    def rejects(self, p: PValues, level: Fraction) -> frozenset[str]:
        rejected = frozenset(self.custom.reject({name: p[name] for name in self.members}, level))
        if strangers := rejected - set(self.members):
            raise InputError(
                f"{self.title} rejected {listing(sorted(map(repr, strangers)))}, unknown to it.",
                "Have `reject` return names of the hypotheses that it was given.",
            )
        return rejected

    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        reason = f"decided by {self.title}"
        return [Comparison(name, None, name in rejected, reason) for name in self.members]

    def needed_levels(self, p: PValues) -> dict[str, Fraction] | None:
        if self.custom.adjust is None:
            return None
        levels = self.custom.adjust({name: p[name] for name in self.members})
        return {name: evaluate(levels[name]) for name in self.members if name in levels}

    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        raise InputError(
            f"{self.title} is a Python function, so its critical values are not known.",
            "Use a built-in procedure for this job.",
        )

    def error_bound(self, remaining: Collection[str]) -> Value:
        if not remaining:
            return ZERO
        bound = evaluate(self.custom.error_bound(frozenset(remaining), self.members))
        if not 0 <= bound <= 1:
            raise InputError(
                f"The bound of {self.title} is {bound} for {listing(sorted(remaining))}.",
                "Have `error_bound` return a part of the family's level, from 0 to 1.",
            )
        return bound

    def block(self, leaks: bool) -> Matrix:
        """Holm's block, as a valid stand-in."""
        return Holm.of(self.members).block(leaks) if len(self.members) > 1 else ((ZERO,),)

    @property
    def adjusts(self) -> bool:
        return self.custom.adjust is not None

    @property
    def title(self) -> str:
        return self.custom.name

    @property
    def rule(self) -> str:
        return f"The hypotheses are tested by the user-defined procedure {self.title}."

    @property
    def bound_formula(self) -> str:
        return "the user-defined bound"

    def schedule(self) -> list[tuple[str, Value]]:
        return []
