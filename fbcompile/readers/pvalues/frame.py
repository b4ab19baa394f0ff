"""A table once it is understood: headings, rows of data, and whatever else it says."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import Names, folded
from fbcompile.common.wording import listing
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import Row, is_number, is_stated_p, squeezed

_NULL_VALUE = re.compile(r" (?:==|<=|>=) -?[0-9.]+$|[*†‡]+$")


class WrittenNames(Names):
    """Also finds a name before the mark of a footnote, glht's '== 0', or its own label."""

    def _loosely(self, text: str) -> str | None:
        if (name := super()._loosely(text)) or len(text) > 200:
            return name
        short, colon, label = text.partition(": ")
        if colon and (name := self.find(short)) and name == self.find(label):
            return name
        bare = headings.unmarked(_NULL_VALUE.sub("", text)).strip()
        return self.find(bare) if bare != text else None


class Repeated(Text):
    """A name that is not in its own row, but in one above."""


@dataclass(frozen=True)
class Frame:
    names: Names
    headings: tuple[str, ...]  # One for each column, blank if it has none.
    beside: tuple[str, ...]  # What stands over or under each heading.
    rows: tuple[Row, ...]  # Of data, whether they name a hypothesis or not.
    name_index: int
    remarks: tuple[Text, ...]  # Titles, footnotes and the like.
    origin: Origin  # Of the header.
    separator: str = ""  # While the rows are still the lines of a text file.
    kind: str = "column"  # What a column is in the file: a wide table is turned on its side.
    look_index: int | None = None
    titles: range = range(0)  # The columns that were added for the titles of sections.
    present: frozenset[str] = frozenset()  # The hypotheses that had rows before any were left out.
    source: str = ""  # Where the p-values stood, if the table had to be laid out anew.

    @property
    def columns(self) -> range:
        return range(len(self.headings))

    @property
    def others(self) -> list[int]:
        """The columns that may hold numbers."""
        return [
            k for k in self.columns if k not in (self.name_index, self.look_index, *self.titles)
        ]

    @cached_property
    def named(self) -> tuple[tuple[str, Row], ...]:
        find, at = self.names.find, self.name_index
        return tuple((name, row) for row in self.rows if (name := find(row.cell(at))))

    def cells(self, column: int) -> Iterator[Text]:
        """In the rows of the hypotheses."""
        return (row.cell(column) for _, row in self.named)

    def is_numeric(self, column: int) -> bool:
        return any(is_number(cell) or is_stated_p(cell) for cell in self.cells(column))

    def whole_heading(self, column: int) -> str:
        return f"{self.beside[column]} {self.headings[column]}".strip()

    def called(self, column: int) -> str:
        if heading := self.headings[column]:
            return f"{self.kind} '{heading}'"
        if self.kind == "row" and (place := self.rows[0].cell(column).origin) and place.line:
            return f"line {place.line}"
        return f"{self.kind} {column + 1}"

    def matching(self, choice: str) -> list[int]:
        """The columns with this heading, or at this position."""
        found = matching(choice, self.headings) or matching(choice, self.beside)
        if not found and re.fullmatch("[0-9]{1,6}", choice) and int(choice) - 1 in self.columns:
            return [int(choice) - 1]
        return found

    def chosen(self, choice: str, option: str) -> int:
        if len(found := self.matching(choice)) == 1:
            return found[0]
        message = f"There is {'more than one' if found else 'no'} {self.kind} '{choice}'."
        raise self.ask(message, option, found or self.columns)

    def ask(self, message: str, option: str, columns: Sequence[int]) -> InputError:
        written = [self.headings[k] for k in columns]
        distinct = all(written) and len(set(written)) == len(written)
        choices = [f'"{text}"' for text in written] if distinct else [str(k + 1) for k in columns]
        fix = f"Choose with {option} {listing(choices, 'or')}"
        if self.kind == "row" and not distinct and len({self.beside[k] for k in columns}) > 1:
            fix = f"Choose with --where COLUMN=VALUE, or with {option} {listing(choices, 'or')}"
        return InputError(
            message, f"{fix} ({option[2:].replace('-', '_')} in Python).", self.origin
        )


def matching(choice: str, texts: Sequence[str]) -> list[int]:
    """The positions of the texts that are spelled most like the choice."""
    for spelling in (str, folded, squeezed):
        if (wanted := spelling(choice)) and (
            found := [k for k, text in enumerate(texts) if spelling(text) == wanted]
        ):
            return found
    return []


def extended(row: Row, width: int, more: Iterable[Text]) -> Row:
    """The first `width` cells of the row, and then others."""
    return Row((*map(row.cell, range(width)), *more), row.origin, row.width)
