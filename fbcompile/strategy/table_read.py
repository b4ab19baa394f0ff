"""The record of what was read from a table of results, and of what was not."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from fbcompile.common.wording import listing


@dataclass(frozen=True)
class TableRead:
    file: str | None  # Without its folder. None for data from Python.
    sha256: str | None
    sheet: str | None
    columns: tuple[tuple[str, str | None], ...]  # Each heading, and its use if it has one.
    text: tuple[str, ...] = ()  # Titles, footnotes and whatever else stood around the table.
    converted: bool = False  # From another layout than that which `blank` writes.

    @property
    def unused(self) -> tuple[str, ...]:
        return tuple(heading for heading, use in self.columns if use is None)

    def lines(self) -> list[str]:
        """The record as sentences."""
        lines = []
        if self.file:
            sheet = f", '{self.sheet}'" if self.sheet else ""
            lines.append(f"From {self.file}{sheet} (SHA-256 {self.sha256}).")
        used = [
            use if heading == use else f"'{heading}' as {use}"
            for heading, use in self.columns
            if use
        ]
        lines.append(f"Used: {'; '.join(used)}.")
        if self.unused:
            quoted = [f"'{heading}'" for heading in self.unused]
            lines.append(f"Not used: {listing(quoted, most=None)}.")
        return lines + [f"Around the table: {text}" for text in self.text]

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "sha256": self.sha256,
            "sheet": self.sheet,
            "converted": self.converted,
            "columns": [{"heading": heading, "used_for": use} for heading, use in self.columns],
            "unused": list(self.unused),
            "text": list(self.text),
        }
