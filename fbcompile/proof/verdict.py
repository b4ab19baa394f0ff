"""The answer to whether two procedures decide alike."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from fbcompile.common.display import DisplaysItself
from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import exact_text

_MIRRORS = ", counting states that differ only by a swap of interchangeable hypotheses as one"


@dataclass(frozen=True)
class Proof:
    covered: str  # In words, with no full stop.
    states: int = 0  # That were gone through, if any.
    mirrored: bool = False

    def __str__(self) -> str:
        if not self.states:
            return f"{self.covered}."
        mirrors = _MIRRORS if self.mirrored else ""
        return f"{self.covered}: {counted(self.states, 'state')}{mirrors}."


@dataclass(frozen=True)
class Witness:
    """P-values on which the two differ, and what each rejected when it was run on them."""

    p: Mapping[str, Fraction]
    first: tuple[str, ...]
    second: tuple[str, ...]
    explanation: str = ""
    parameters: Mapping[str, Fraction] = field(default_factory=dict)
    kind: str = "p-values"  # With looks, they are sequential p-values,
    by_look: Mapping[str, Mapping[str, Fraction]] = field(default_factory=dict)  # or these nominal.

    def lines(self, names: tuple[str, str]) -> list[str]:
        values = ", ".join(f"{name} = {exact_text(p)}" for name, p in self.p.items())
        kind = self.kind
        if self.by_look:
            kind, values = "nominal p-values", "; ".join(map(self._by_look, self.by_look))
        first, second = (listing(side, most=None) for side in (self.first, self.second))
        return [
            *([self.explanation] if self.explanation else []),
            f"With the {kind} {values},",
            f"  {names[0]} rejects {first};",
            f"  {names[1]} rejects {second}.",
        ]

    def _by_look(self, name: str) -> str:
        each = (f"{exact_text(p)} at {look}" for look, p in self.by_look[name].items())
        return f"{name} = {', '.join(each)}"

    def sentence(self, names: tuple[str, str]) -> str:
        at = listing(f"{name} = {exact_text(value)}" for name, value in self.parameters.items())
        text = " ".join(line.strip() for line in self.lines(names))
        return f"At {at}: {text}" if self.parameters else text

    def to_dict(self) -> dict[str, Any]:
        by_look = {name: _texts(own) for name, own in self.by_look.items()}
        return {
            "p": _texts(self.p),
            "first": self.first,
            "second": self.second,
            "explanation": self.explanation,
            "parameters": _texts(self.parameters),
        } | ({"by_look": by_look} if by_look else {})


@dataclass(frozen=True)
class Verdict(DisplaysItself):
    equivalent: bool | None  # None if neither a proof nor a witness was found.
    summary: str
    details: tuple[str, ...] = ()
    witness: Witness | None = None
    largest_gap: Fraction | None = None  # Between two levels, as a share of the first's alpha.
    rejects_more: str | None = None  # "first", "second" or "neither", where the search can tell.
    except_at: tuple[str, ...] = ()  # Parameter values at which the proof was tried, and failed.
    names: tuple[str, str] = ("the first", "the second")
    not_examined: tuple[str, ...] = ()  # Parameter values that the proof could not be tried at.
    proof: Proof | None = None  # It is among the details too, as text.

    @property
    def reservation(self) -> str:
        """What a proof leaves out, as the end of a sentence; empty if it covers all."""
        excepted = f" except where {listing(self.except_at, 'or where')}" * bool(self.except_at)
        unseen = f" (values where {listing(self.not_examined, 'or')} were not examined)"
        return excepted + unseen * bool(self.not_examined)

    def __bool__(self) -> bool:
        """True only for a proof, so that `if verify(a, b):` is safe."""
        return self.equivalent is True

    def __str__(self) -> str:
        shown = self.witness.lines(self.names) if self.witness else []
        return "\n".join([self.summary, *shown, *self.details])

    def to_dict(self) -> dict[str, Any]:
        gap = self.largest_gap
        return {
            "equivalent": self.equivalent,
            "summary": self.summary,
            "details": self.details,
            "largest_gap": None if gap is None else exact_text(gap),
            "rejects_more": self.rejects_more,
            "except_at": self.except_at,
            "not_examined": self.not_examined,
            "witness": self.witness and self.witness.to_dict(),
        }


def _texts(numbers: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: exact_text(number) for name, number in numbers.items()}
