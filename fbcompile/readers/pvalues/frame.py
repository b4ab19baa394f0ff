"""A table once it is understood: headings, rows of data, and whatever else it says."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import Names, folded
from fbcompile.common.wording import listing
from fbcompile.readers.pvalues.choices import UNUSED
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import Row, is_number, is_stated_p, squeezed

_NULL_VALUE = re.compile(r" (?:==|<=|>=) -?[0-9.]+$|[*†‡]+$")
_ESTIMATE = re.compile(r"(?:HR |OR |RR |VE )?[-−]?[0-9.,]+%? ?[(\[].{3,50}[0-9%][)\]]")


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
    parts: Mapping[int, tuple[str, ...]] = field(default_factory=dict)  # The file's own headings.
    laid_out: tuple[tuple[str, str | None], ...] = ()  # Columns that the layout took up, and how.
    shared: frozenset[int] = frozenset()  # The columns whose cells were copied to several rows.
    settled: Mapping[str, str] = field(default_factory=dict)  # The user's use for some headings.

    @property
    def columns(self) -> range:
        return range(len(self.headings))

    @cached_property
    def others(self) -> list[int]:
        """The columns that may hold numbers."""
        taken = (self.name_index, self.look_index, *self.titles)
        return [k for k in self.columns if k not in taken and self.chosen_use(k) != UNUSED]

    def parts_of(self, column: int) -> tuple[str, ...]:
        """The columns of the file that this one was made from."""
        if column in self.parts:
            return self.parts[column]
        return (str(self.headings[column]) or self.called(column),)

    def is_called(self, column: int, choice: str) -> bool:
        own = map(folded, (self.headings[column], *self.parts_of(column)))
        return not {folded(choice), f"column {choice}"}.isdisjoint(own)

    def chosen_use(self, column: int) -> str | None:
        return next(
            (use for text, use in self.settled.items() if self.is_called(column, text)), None
        )

    def use(self, column: int) -> str | None:
        """The quantity in a column, by the user's word, its heading or its label."""
        return (
            self.chosen_use(column)
            or headings.quantity(self.whole_heading(column))
            or headings.quantity(self.headings[column])
            or ("estimate" if self._has_bare_estimates(column) else None)
        )

    def _has_bare_estimates(self, column: int) -> bool:
        """With no heading, cells such as 'HR 0.72 (0.56, 0.92)' can be nothing else."""
        cells = [cell for cell in self.cells(column) if cell]
        return not self.whole_heading(column) and any(cells) and all(map(_ESTIMATE.match, cells))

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

    def settle(self, message: str, column: int, use: str, besides: str = "") -> InputError:
        """Ask whether a column has this use, or none."""
        heading = self.headings[column] or self.parts_of(column)[0]
        option = f'--p-column "{heading}"' if use == "p" else f'--column "{heading}={use}"'
        fix = f'If so, add {option}; {besides}otherwise add --column "{heading}={UNUSED}"'
        return InputError(message, f"{fix} (columns in Python).", self.origin)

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
