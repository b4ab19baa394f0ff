"""A report as plain data, which each writer turns into its own format. All text is plain."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    strong: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Table:
    number: int
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Figure:
    number: int
    caption: str
    image: bytes  # SVG for HTML, and otherwise PNG.
    name: str = "figure"  # Of its file, where it needs one.


Part: TypeAlias = Heading | Paragraph | Bullets | Table | Figure


@dataclass
class Document:
    title: str
    parts: list[Part] = field(default_factory=list)

    def add(self, *parts: Part | str) -> None:
        self.parts += [Paragraph(part) if isinstance(part, str) else part for part in parts if part]

    @property
    def next_table(self) -> int:
        return 1 + sum(isinstance(part, Table) for part in self.parts)

    def table(self, caption: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.parts.append(Table(self.next_table, caption, header, rows))
