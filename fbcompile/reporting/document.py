"""A report as plain data, which each writer turns into its own format. All text is plain."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import TypeAlias

from fbcompile.common.errors import InputError
from fbcompile.common.text_table import TextTable
from fbcompile.common.version import __version__
from fbcompile.common.wording import listing


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    strong: bool = False
    small: bool = False  # As a table's footnote is.


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Facts:
    """Short lines, each a label and its value."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True, kw_only=True)
class NumberedTable(TextTable):
    number: int
    caption: str

    @property
    def label(self) -> str:
        return f"Table {self.number}"


@dataclass(frozen=True)
class Figure:
    caption: str
    image: bytes  # SVG for HTML, and otherwise PNG.
    name: str = "figure"  # What it shows, and the name of its file where it needs one.
    number: int = 0  # The document gives it one.

    @property
    def label(self) -> str:
        return f"Figure {self.number}"


Part: TypeAlias = Heading | Paragraph | Bullets | Facts | NumberedTable | Figure


def now() -> datetime:
    """SOURCE_DATE_EPOCH takes the clock's place, so that a document can be made again exactly."""
    stated = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not stated:
        return datetime.now().astimezone()
    try:
        return datetime.fromtimestamp(int(stated), UTC)
    except (ValueError, OverflowError, OSError):
        message = f"The environment variable SOURCE_DATE_EPOCH is '{stated[:40]}', not a time."
        raise InputError(message, "Set it to the whole seconds since 1970, or unset it.") from None


@dataclass
class Document:
    title: str
    parts: list[Part] = field(default_factory=list)
    mark: str = ""  # Of confidentiality, on every page.
    stamp: str = ""  # What ties a loose page to its inputs.
    made: datetime = field(default_factory=now)

    @property
    def header(self) -> str:
        return f"{self.mark} · {self.title}" if self.mark else self.title

    @property
    def footer(self) -> str:
        return " · ".join(filter(None, [f"fbcompile {__version__}", self.date, self.stamp]))

    @property
    def date(self) -> str:
        return self.made.date().isoformat()

    def add(self, *parts: Part | str) -> None:
        """Text is a paragraph. Empty text and empty lists are left out."""
        for part in parts:
            is_empty = not part.items if isinstance(part, Bullets) else not part
            if not is_empty:
                self.parts.append(Paragraph(part) if isinstance(part, str) else part)

    @property
    def figures(self) -> list[Figure]:
        return [part for part in self.parts if isinstance(part, Figure)]

    @property
    def next_table(self) -> int:
        return 1 + sum(isinstance(part, NumberedTable) for part in self.parts)

    def table(self, caption: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.parts.append(NumberedTable(header, rows, number=self.next_table, caption=caption))

    def tabulate(self, caption: str, records: Sequence[Mapping[str, str]]) -> None:
        """With a column for each key that has a value in some record."""
        keys = dict.fromkeys(key for record in records for key in record)
        header = [key for key in keys if any(record.get(key) for record in records)]
        self.table(caption, header, [[each.get(key) or "–" for key in header] for each in records])

    def sign(self, *roles: str) -> None:
        self.add(Heading("Signatures"))
        lines = [(role, *["_" * 18] * 3) for role in roles]
        self.table("Approval of this document.", ("Role", "Name", "Signature", "Date"), lines)

    def show(self, subject: str, figures: Sequence[Figure]) -> None:
        """Number the figures, and add them after a sentence that says what is shown in them."""
        first = 1 + len(self.figures)
        numbered = [replace(each, number=number) for number, each in enumerate(figures, first)]
        if numbered:
            self.add(f"{subject} shown in {listing(each.label for each in numbered)}.", *numbered)
