"""Refuse lines of text in which a number may stand under the wrong heading."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fbcompile.common.errors import InputError
from fbcompile.common.wording import counted
from fbcompile.readers.pvalues.frame import Frame
from fbcompile.readers.tables.cells import Row, is_decimal, is_number


def check_width(row: Row, header: Row, separator: str) -> None:
    shifted = separator == " " and row.width > 1 and row.width != header.width
    if shifted or (separator and any(map(is_number, row.cells[len(header.cells) :]))):
        fix = "Give one value under each heading, with decimal points, not commas."
        if separator == " ":
            fix = "Write NA for a blank and put quotes round text with spaces, or save it as CSV."
        size = f"{counted(len(row.cells), 'cell')}, but line {header.origin.line}"
        raise InputError(f"This row has {size} has {len(header.cells)}.", fix, row.origin)


def check_rows(rows: Sequence[Row], header: Row, separator: str, name_index: int) -> None:
    """Text beyond the header may have been pushed there, by a comma in a label for one."""
    for row in rows:
        check_width(row, header if header.cells else rows[0], separator)
    if not header.cells or (name_index, header.width) == (0, 2):
        return
    narrowest = max(header.width, min(row.width for row in rows))
    for row in rows:
        if any(cell.strip("*") for cell in row.cells[header.width :]) or row.width > narrowest:
            size = f"{counted(row.width, 'cell')}, but line {header.origin.line} has {header.width}"
            fix = "Give each column a heading, and put quotes round text that holds a comma."
            raise InputError(f"This row has {size}.", fix, row.origin)


def check_column(frame: Frame, column: int) -> None:
    """If a row lacks a number that others have, there is no telling which it lacks."""
    if not frame.separator:
        return
    last = max((k for k in frame.others if frame.is_numeric(k)), default=0)
    for _, row in frame.named:
        has_later = row.cell(column) or any(map(is_decimal, row.cells[: row.width]))
        if row.width <= last and has_later:
            message = f"This row has {counted(row.width, 'cell')}, and others have more."
            raise InputError(message, "Write NA for each value that is missing.", row.origin)
    if frame.separator == "," and column + 1 not in frame.titles:
        _refuse_decimal_commas(frame, column)


def _refuse_decimal_commas(frame: Frame, column: int) -> None:
    """The cells 0 and 12 may be the p-value 0,12, unless the file shows that they are two."""
    width = len(frame.headings) - len(frame.titles)
    pairs = [(row, f"{row.cell(column)},{row.cell(column + 1)}") for _, row in frame.named]
    is_headed = any(frame.headings[column + 1 : column + 2])
    has_points = any("." in cell for cell in frame.cells(column))
    has_no_p = any(re.fullmatch(r"1,[0-9]*[1-9][0-9]*", pair) for _, pair in pairs)
    for row, pair in pairs:
        is_whole = row.width == width > column + 2 and not row.cell(width - 1)  # To its last comma.
        is_plain = re.fullmatch(r"0|[1-9][0-9]*", row.cell(column + 1))
        is_count = is_headed and is_plain and (has_points or has_no_p or is_whole)
        if re.fullmatch(r"[<>]? ?[0-9],[0-9]+([eE]-[0-9]+)?\**", pair) and not is_count:
            raise InputError(
                f"'{pair}' may be one number with a decimal comma, or two cells.",
                "Write a decimal point, as in 0.0, or put semicolons between the cells.",
                row.origin,
            )
