"""One node of a design."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from fbcompile.common.wording import listing
from fbcompile.exact.values import ONE, ZERO, Value, tidy, total
from fbcompile.procedures.base import Procedure


@dataclass(frozen=True)
class Family:
    name: str
    label: str
    procedure: Procedure
    share: Value  # Of alpha, at the start.
    to: Mapping[str, Value]  # No coefficient is 0.
    serial: bool
    layer: int
    recycle: Mapping[str, Value]  # Like `to`, but to any other family.
    requires: Mapping[
        str, tuple[str, ...]
    ]  # For a member, the hypotheses that must all fall first,
    requires_any: Mapping[str, tuple[str, ...]]  # and those of which one must.

    @cached_property
    def exits(self) -> dict[str, Value]:
        """Where what it frees goes, by `to` and `recycle` together."""
        both = {**self.to, **self.recycle}
        return {
            name: total(edges.get(name, ZERO) for edges in (self.to, self.recycle)) for name in both
        }

    @property
    def title(self) -> str:
        return f"{self.name} ({self.label})" if self.label else self.name

    @property
    def hypotheses(self) -> tuple[str, ...]:
        return self.procedure.members

    @property
    def nodes(self) -> list[tuple[str, ...]]:
        members = self.hypotheses
        return [members] if self.procedure.merges else [(name,) for name in members]

    @property
    def rules(self) -> dict[str, str]:
        """For each restricted member, what must hold for it to be tested."""
        rules: dict[str, list[str]] = {name: [] for name in self.hypotheses}
        for name, needed in self.requires.items():
            rules[name].append(
                f"{listing(needed, most=None)} {'are' if needed[1:] else 'is'} rejected"
            )
        for name, needed in self.requires_any.items():
            rules[name].append(f"{listing(needed, 'or', most=None)} is rejected")
        return {name: ", and ".join(parts) for name, parts in rules.items() if parts}

    def freed(self, remaining: Collection[str]) -> Value:
        """The part of its level that is free to pass on when `remaining` are not rejected."""
        if not remaining:
            return ONE
        return ZERO if self.serial else tidy(1 - self.procedure.error_bound(remaining))

    @property
    def can_pass(self) -> bool:
        """Whether some outcome frees any of its level."""
        stuck = self.procedure.untestable
        return not stuck or self.freed(stuck) != 0
