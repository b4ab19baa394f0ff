"""A table as rows of text that know where they stood."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import folded
from fbcompile.common.spreadsheet import unshielded
from fbcompile.readers.files.text import plain_spaces

_DIGITS = r"(?:[0-9]+(?:[.,·][0-9]*)?|[.,·][0-9]+)(?:[eE][-+−]?[0-9]+)?"
_NUMBER = re.compile(rf"(?:[<>]=?|[≤≥])? ?[-+−]?{_DIGITS}(?: ?/ ?{_DIGITS})? ?%? ?[*†‡]*")


@dataclass(frozen=True)
class Row:
    cells: tuple[Text, ...]  # Up to the last that is not blank.
    origin: Origin
    width: int = 0  # With the blank cells at its end.

    def cell(self, column: int) -> Text:
        return self.cells[column] if column < len(self.cells) else Text.at("", self.origin)


@dataclass(frozen=True)
class Table:
    """Every row that is not blank: titles, header, data and footnotes alike."""

    rows: tuple[Row, ...]
    origin: Origin
    separator: str = ""  # Of a text file. With " ", a blank cell leaves no trace.
    sheet: str = ""


def table_of(
    rows: Iterable[tuple[Sequence[object], Origin]],
    origin: Origin,
    separator: str = "",
    sheet: str = "",
) -> Table:
    kept, cells = [], 0
    for count, (values, place) in enumerate(rows, 1):
        cells += len(values)
        check_table_size(count, cells, origin)
        texts = list(map(cell_text, values))
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            located = {text: Text.at(text, place) for text in set(texts)}
            kept.append(Row(tuple(map(located.__getitem__, texts)), place, len(values)))
    return Table(tuple(kept), origin, separator, sheet)


def check_table_size(rows: int, cells: int, origin: Origin) -> None:
    if rows > limits.TABLE_ROWS or cells > limits.TABLE_CELLS:
        raise InputError(
            f"The table is over the limit of {limits.TABLE_ROWS:,} rows "
            f"or {limits.TABLE_CELLS:,} cells.",
            "Save just the rows and columns that are needed.",
            origin,
        )


def cell_text(value: object) -> str:
    """A float becomes its shortest decimal, and a missing value a blank."""
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    try:
        text = "" if value is None else str(value)
    except ValueError:  # Python's own limit on the digits of an integer.
        raise InputError("A number has too many digits.", "Round it.") from None
    text = (text if text.isascii() else plain_spaces(text)).strip()
    return unshielded(text).strip()


def is_number(text: str) -> bool:
    """Whether a cell looks like a number or a bound. It tells data from headings."""
    return _NUMBER.fullmatch(text) is not None


def squeezed(heading: str) -> str:
    return re.sub(r"[\W_]", "", folded(heading))
