"""One node of a design."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

from fbcompile.common.wording import listing
from fbcompile.kernel import families
from fbcompile.procedures.base import Procedure


@dataclass(frozen=True)
class Family(families.Family):
    procedure: Procedure
    label: str
    layer: int

    @property
    def title(self) -> str:
        return f"{self.name} ({self.label})" if self.label else self.name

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

    @property
    def can_pass(self) -> bool:
        """Whether some outcome frees any of its level."""
        stuck = self.procedure.untestable
        return not stuck or self.freed(stuck) != 0

    def __reduce__(self) -> tuple[type["Family"], tuple[object, ...]]:
        """A result's events may hold it, and its read-only mappings cannot be pickled."""
        values = (getattr(self, each.name) for each in fields(self))
        return Family, tuple(dict(v) if isinstance(v, Mapping) else v for v in values)
