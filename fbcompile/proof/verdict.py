"""The answer to whether two procedures decide alike."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text


@dataclass(frozen=True)
class Witness:
    """P-values on which the two differ, and what each rejected when it was run on them."""

    p: Mapping[str, Fraction]
    first: tuple[str, ...]
    second: tuple[str, ...]
    explanation: str = ""
    parameters: Mapping[str, Fraction] = field(default_factory=dict)

    def lines(self, names: tuple[str, str]) -> list[str]:
        values = ", ".join(f"{name} = {exact_text(p)}" for name, p in self.p.items())
        first, second = (listing(side, most=None) for side in (self.first, self.second))
        return [
            *([self.explanation] if self.explanation else []),
            f"With the p-values {values},",
            f"  {names[0]} rejects {first};",
            f"  {names[1]} rejects {second}.",
        ]


@dataclass(frozen=True)
class Verdict:
    equivalent: bool | None  # None if neither a proof nor a witness was found.
    summary: str
    details: tuple[str, ...] = ()
    witness: Witness | None = None
    largest_gap: Fraction | None = None  # Between two levels, as a share of the first's alpha.
    rejects_more: str | None = None  # "first", "second" or "neither", where the search can tell.
    except_at: tuple[str, ...] = ()  # Parameter values that a proof does not cover.
    names: tuple[str, str] = ("the first", "the second")

    def __bool__(self) -> bool:
        """True only for a proof, so that `if verify(a, b):` is safe."""
        return self.equivalent is True

    def __str__(self) -> str:
        shown = self.witness.lines(self.names) if self.witness else []
        return "\n".join([self.summary, *shown, *self.details])
