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
_MISSING = re.compile(r"|\.[a-z_]?|-+|#?n/?a|<na>|nan|null|none|missing|n\.a\.|ne|nc|nd")
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {0x2266: "≤", 0x2267: "≥"}
_DATE = (
    r"[0-9]{4}-[0-9]{2}-[0-9]{2}.*|[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}|[0-9]+:[0-9]{2}(:.*)?"
    r"|[0-9]{1,2}(-|\. )(?i:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
)
_ERROR = r"#(?!N/A)[A-Z][A-Z/0_]+[!?]?|###+"


class Covered(Text):
    """A cell that looks filled but is blank, as it is merged into another."""

    shown = ""


@dataclass(frozen=True)
class Row:
    cells: tuple[Text, ...]  # Up to the last that is not blank.
    origin: Origin
    width: int = 0  # With the blank cells at its end.

    def cell(self, column: int) -> Text:
        return self.cells[column] if column < len(self.cells) else Text.at("", self.origin)

    @property
    def text(self) -> Text:
        return Text.at(" ".join(filter(None, self.cells)), self.origin)


@dataclass(frozen=True)
class Table:
    """Every row that is not blank: titles, header, data and footnotes alike."""

    rows: tuple[Row, ...]
    origin: Origin
    separator: str = ""  # Of a text file. With " ", a blank cell leaves no trace.
    sheet: str = ""
    part: str = "sheet"  # What its file calls a part, such as an object in R.
    remarks: tuple[Text, ...] = ()  # What the file says outside its rows, as in comments.
    aligned: bool = False  # Split by the positions of its columns, so blanks keep their places.

    def prose(self, row: Row) -> Text:
        """A title or a footnote, with the commas at which it was split."""
        joint = f"{self.separator} " if self.separator in (",", ";") else " "
        return Text.at(joint.join(filter(None, row.cells)), row.origin)


def table_of(
    rows: Iterable[tuple[Sequence[object], Origin]],
    origin: Origin,
    separator: str = "",
    sheet: str = "",
    part: str = "sheet",
) -> Table:
    kept, cells = [], 0
    for count, (values, place) in enumerate(rows, 1):
        cells += len(values)
        check_table_size(count, cells, origin)
        texts = list(map(cell_text, values))
        if any(texts):
            located = {text: Text.at(text, place) for text in set(texts)}
            row = [
                v if type(v) is Covered else located[t] for v, t in zip(values, texts, strict=True)
            ]
            while not row[-1] and type(row[-1]) is not Covered:
                row.pop()
            kept.append(Row(tuple(row), place, len(values)))
    return Table(tuple(kept), origin, separator, sheet, part)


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
    if not text.isascii():
        text = plain_spaces(text).strip()
        text = narrowed(text) if is_number(text) else text
    return unshielded(text.strip()).strip()


def narrowed(text: str) -> str:
    """Without the full-width digits and signs of East Asian keyboards."""
    return text if text.isascii() else text.translate(_NARROW)


def is_number(text: str) -> bool:
    """Whether a cell looks like a number or a bound. It tells data from headings."""
    return _NUMBER.fullmatch(narrowed(text)) is not None


def is_stated_p(text: str) -> bool:
    """As in 'p = 0.03' or 'P<0.001'."""
    rest = re.sub(r"^[pP] ?(?:= ?|(?=[<>≤≥]))", "", narrowed(text))
    return len(rest) < len(text) and is_number(rest)


def is_decimal(text: str) -> bool:
    return is_number(text) and not text.isdecimal()


def is_missing(text: str) -> bool:
    return _MISSING.fullmatch(folded(text)) is not None


def is_given(cell: Text) -> bool:
    """A merged cell counts, so that reading it gives the reason why it cannot be used."""
    return isinstance(cell, Covered) or not is_missing(cell)


def is_value(text: str) -> bool:
    return bool(text) and (is_number(text) or is_missing(text))


def require_plain(cell: Text, place: str = "An entry") -> Text:
    """Refuse what a spreadsheet has left where a number should be."""
    if isinstance(cell, Covered):
        cause, fix = "is merged into another cell", "Unmerge them, and give each its own value."
    elif is_number(cell):
        return cell
    elif cell.startswith("="):
        cause = f"was never calculated. The formula {cell[:60]} has no value"
        fix = "Open the file in Excel and save it, so that the formula has a value."
    elif re.fullmatch(_DATE, cell):
        cause = f"is {cell[:60]}: Excel has turned it into a date or a time"
        fix = "Set the cell's format to General. Type =1/2 or 0.5, not 1/2."
    elif re.fullmatch(_ERROR, cell):
        place, cause, fix = f"{place}, '{cell}',", "is not a number", "Mend the cell in Excel."
    else:
        return cell
    raise InputError(f"{place} {cause}.", fix, cell.origin)


def squeezed(heading: str) -> str:
    return re.sub(r"[\W_]", "", folded(heading))
