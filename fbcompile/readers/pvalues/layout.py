"""Find the names and the p-values in a table, whether it is long or wide."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from fbcompile.common.errors import InputError, Text
from fbcompile.common.names import Names, folded
from fbcompile.common.wording import counted, listing
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import Row, Table, check_table_size, is_number, squeezed

_MISSING = re.compile(r"|\.[a-z_]?|-+|#?n/?a|<na>|nan|null|none|missing|n\.a\.|ne|nc|nd")


@dataclass(frozen=True)
class Layout:
    pairs: list[tuple[Text, Text]]  # A name and a p-value as written, of any hypothesis.
    notes: list[str]


def is_missing(text: str) -> bool:
    return _MISSING.fullmatch(folded(text)) is not None


def find_layout(
    table: Table, names: Names, p_column: str | None, name_column: str | None
) -> Layout:
    grid = _Grid(table, names)
    name_index = grid.name_column(name_column)
    rows = [row for row in grid.rows if row is not grid.header]
    matched = [row for row in rows if names.find(row.cell(name_index))]
    if not matched:
        message = f"None of the hypotheses is named in {grid.called(name_index)}."
        raise InputError(message, "Choose another with --name-column.", table.origin)
    if not grid.wide:
        for row in matched:
            _check_width(row, grid.header or matched[0], table.separator)
        if table.separator and grid.header and (name_index, grid.header.width) != (0, 2):
            _check_long_rows(matched, grid.header)
    p_index = grid.p_column(p_column, name_index, matched)
    if p_column is None:
        grid.doubt_titles(matched[0], p_index)
    grid.refuse_second_header(matched, name_index, p_index)
    if table.separator and not grid.wide:
        _check_short_rows(matched, p_index)
    if table.separator == "," and not grid.wide:
        _check_decimal_commas(matched, p_index, grid.heading(p_index + 1))
    notes = [f"Read p-values from {grid.called(p_index)} and names from {grid.called(name_index)}."]
    if headings.is_adjusted(grid.heading(p_index)):
        notes.append(f"By its heading, {grid.called(p_index)} is already adjusted; raw is needed.")
    return Layout([(row.cell(name_index), row.cell(p_index)) for row in rows], notes)


class _Grid:
    """The table with one hypothesis to a row: a wide table is turned on its side."""

    def __init__(self, table: Table, names: Names) -> None:
        self.names, self.origin, self.rows = names, table.origin, table.rows
        self.separator = table.separator
        across = max(self.rows, key=lambda row: names.count(row.cells))
        most_across, most_down = names.count(across.cells), max(self._counts().values(), default=0)
        if not most_down:
            fix = f"Name them as the design or graph does: {listing(names.all, most=6)}."
            raise InputError("None of the hypotheses is named here.", fix, self.origin)
        self.wide = most_across > most_down or (
            most_across == most_down == 1 and _stands_over_number(table, across, names)
        )
        self.kind = "row" if self.wide else "column"
        self.titles = table.rows[: table.rows.index(across)] if self.wide else ()
        if self.wide:
            self.rows = _turned(table, across)
        self.counts = self._counts()
        self.header = self._header()

    def _counts(self) -> dict[int, int]:
        found: dict[int, set[str]] = {}
        for row in self.rows:
            for column, cell in enumerate(row.cells):
                if name := self.names.find(cell):
                    found.setdefault(column, set()).add(name)
        return {column: len(found[column]) for column in sorted(found)}

    def _header(self) -> Row | None:
        """The row above the data that is neither data nor a title."""
        column = max(self.counts, key=self.counts.__getitem__)
        named = [k for k, row in enumerate(self.rows) if self.names.find(row.cell(column))]
        numeric = [k for k in named if any(map(_is_value, self.rows[k].cells))]
        first = named[0]
        if numeric and first < numeric[0] and _heads_p(self.rows[first]):
            first += 1  # A hypothesis has the same name as the heading.
        candidates = []
        for row in reversed(self.rows[:first]):
            others = [cell for k, cell in enumerate(row.cells) if k != column and cell]
            if len(row.cells) > 1 and others and (_heads_p(row) or not any(map(_is_value, others))):
                candidates.append(row)
        # Units, or the title of a section, may stand between the header and the data.
        for row in candidates:
            if _heads_p(row) or headings.is_name_heading(row.cell(column)):
                return row
        # In a wide table, a column such as `study` holds no headings.
        usable = (
            r for r in candidates if not self.wide or headings.heads_statistics(r.cell(column))
        )
        return next(usable, None)

    def heading(self, column: int) -> str:
        return self.header.cell(column) if self.header else ""

    def called(self, column: int) -> str:
        heading = self.heading(column)
        if self.wide and not heading and (line := self.rows[0].cell(column).origin):
            return f"line {line.line}" if line.line else f"row {column + 1}"
        return f"{self.kind} '{heading}'" if heading else f"{self.kind} {column + 1}"

    def chosen(self, choice: str, option: str) -> int:
        width = max(len(row.cells) for row in self.rows)
        for spelling in (str, folded, squeezed):
            found = [k for k in range(width) if spelling(self.heading(k)) == spelling(choice)]
            if len(found) == 1:
                return found[0]
        if not found and re.fullmatch("[0-9]{1,6}", choice) and 1 <= int(choice) <= width:
            return int(choice) - 1
        message = f"There is {'more than one' if found else 'no'} {self.kind} '{choice}'."
        raise self.ask(message, option, found or range(width))

    def ask(self, message: str, option: str, columns: Sequence[int]) -> InputError:
        written = [self.heading(k) for k in columns]
        distinct = all(written) and len(set(written)) == len(written)
        choices = [f'"{text}"' for text in written] if distinct else [str(k + 1) for k in columns]
        fix = f"Choose with {option} {listing(choices, 'or')}"
        fix += f" ({option[2:].replace('-', '_')} in Python)."
        return InputError(message, fix, self.header.origin if self.header else self.origin)

    def name_column(self, choice: str | None) -> int:
        if choice is not None:
            return self.chosen(choice, "--name-column")
        # Row numbers can look like hypotheses that are named 1, 2, 3.
        columns = [k for k in self.counts if not self.is_row_number(k)] or list(self.counts)
        best = max(
            columns, key=lambda k: (self.counts[k], headings.is_name_heading(self.heading(k)))
        )
        find = self.names.find
        rivals = [
            k
            for k in columns
            if self.counts[k] == self.counts[best]
            and any(find(row.cell(k)) != find(row.cell(best)) for row in self.rows)
        ]
        if rivals:
            both = sorted([best, *rivals])
            message = f"The names could be in {listing(map(self.called, both), 'or')}."
            raise self.ask(message, "--name-column", both)
        return best

    def is_row_number(self, column: int) -> bool:
        if column:
            return False
        numbers = [row.cell(0) for row in self.rows if is_number(row.cell(0))]
        counting = any(numbers == [str(k + n) for k in range(len(numbers))] for n in (0, 1))
        unnamed = squeezed(self.heading(0)) in ("", "obs", "row", "no", "x")
        return bool(numbers) and counting and unnamed

    def p_column(self, choice: str | None, name_index: int, matched: list[Row]) -> int:
        if choice is not None:
            if (column := self.chosen(choice, "--p-column")) == name_index:
                message = f"The names are in {self.called(column)}, so the p-values are not."
                raise InputError(message, "Choose another with --p-column.", self.origin)
            return column
        width = max(len(row.cells) for row in self.rows)
        numeric = {k for row in matched for k, cell in enumerate(row.cells) if is_number(cell)}
        others = [k for k in range(width) if k != name_index]
        raw = [k for k in others if not headings.is_adjusted(self.heading(k))]
        titled = [
            k
            for k in raw
            if headings.is_raw_p(self.heading(k))
            or (k in numeric and headings.mentions_p(self.heading(k)))
        ]
        filled = [k for k in raw if k in numeric and not (k < name_index and self.is_row_number(k))]
        columns = titled or filled or (raw if width == 2 else [])
        if len(columns) > 1:
            message = f"The p-values could be in {listing(map(self.called, columns), 'or')}."
            raise self.ask(message, "--p-column", columns)
        if not columns:
            adjusted = [self.called(k) for k in others if k not in raw]
            cause = f": {listing(adjusted)} is already adjusted" if adjusted else ""
            fix = "Add a column named p, with the raw p-values."
            raise InputError(f"There are no raw p-values here{cause}.", fix, self.origin)
        heading = self.heading(columns[0])
        if not headings.is_raw_p(heading) and not headings.is_neutral(heading):
            message = f"It is not clear that {self.called(columns[0])} holds raw p-values."
            raise self.ask(message, "--p-column", columns)
        return columns[0]

    def doubt_titles(self, first: Row, column: int) -> None:
        """A title, or the other half of a heading, may say that the column is adjusted."""
        heading = self.heading(column)
        if headings.says_raw(heading):
            return
        says = headings.announces_adjusted if headings.is_raw_p(heading) else headings.is_adjusted
        explained = self.header and any(map(headings.is_adjusted, self.header.cells))
        for row in (*self.titles, *takewhile(lambda row: row is not first, self.rows)):
            title = " ".join(filter(None, row.cells))
            over = row.cell(column) if column and self.separator != " " else ""
            stacked = over.count(" ") < 2 and headings.is_adjusted(over)
            if stacked or (says(title) and not explained and not _is_decimal(row.cell(column))):
                message = f"By '{title[:60]}', {self.called(column)} may be already adjusted."
                raise self.ask(f"{message} Raw p-values are needed.", "--p-column", [column])

    def refuse_second_header(self, matched: list[Row], names: int, column: int) -> None:
        """A header repeated on each page does no harm, but another table's would."""
        data = set(map(id, matched))
        positions = [k for k, row in enumerate(self.rows) if id(row) in data] or [0]
        for row in self.rows[positions[0] : positions[-1]]:
            is_header = id(row) not in data and not any(map(is_number, row.cells))
            differs = squeezed(row.cell(column)) != squeezed(self.heading(column))
            again = row.cell(names) == self.heading(names) != "" and row.cell(column)
            if is_header and differs and len(row.cells) > 1 and (again or _heads_p(row)):
                message = "A second table starts here, with other headings."
                raise InputError(message, "Put all p-values under one header.", row.origin)


def _is_value(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or is_missing(cell))


def _is_decimal(cell: str) -> bool:
    return is_number(cell) and not cell.isdecimal()


def _heads_p(row: Row) -> bool:
    """Whether the row has a heading for p-values, which a row of data with a note has not."""
    decimals = any(map(_is_decimal, row.cells))
    return any(
        headings.is_raw_p(cell) or headings.is_adjusted(cell) for cell in row.cells
    ) and not (decimals and not any(map(headings.is_name_heading, row.cells)))


def _stands_over_number(table: Table, row: Row, names: Names) -> bool:
    column = next(k for k, cell in enumerate(row.cells) if names.find(cell))
    below = table.rows[table.rows.index(row) + 1 :]
    return not any(map(is_number, row.cells)) and any(_is_value(r.cell(column)) for r in below)


def _turned(table: Table, names: Row) -> tuple[Row, ...]:
    below = table.rows[table.rows.index(names) + 1 :]
    lines = [names, *(row for row in below if any(map(_is_value, row.cells)))]
    check_table_size(len(names.cells), len(names.cells) * len(lines), table.origin)
    for line in lines:
        _check_width(line, names, table.separator)
    return tuple(
        Row(tuple(line.cell(k) for line in lines), names.origin) for k in range(len(names.cells))
    )


def _check_width(row: Row, header: Row, separator: str) -> None:
    """A cell too many or too few would put a number under the wrong heading."""
    extra = row.cells[len(header.cells) :]
    shifted = separator == " " and 1 < len(row.cells) != len(header.cells)
    if shifted or (separator and any(map(is_number, extra))):
        fix = "Give one value under each heading, with decimal points, not commas."
        if separator == " ":
            fix = "Write NA for a blank and put quotes round text with spaces, or save it as CSV."
        size = f"{counted(len(row.cells), 'cell')}, but line {header.origin.line}"
        raise InputError(f"This row has {size} has {len(header.cells)}.", fix, row.origin)


def _check_long_rows(rows: list[Row], header: Row) -> None:
    """Text beyond the header may have been pushed there, by a comma in a label for one."""
    narrowest = max(header.width, min(row.width for row in rows))
    for row in rows:
        if any(cell.strip("*") for cell in row.cells[header.width :]) or row.width > narrowest:
            size = f"{counted(row.width, 'cell')}, but line {header.origin.line} has {header.width}"
            fix = "Give each column a heading, and put quotes round text that holds a comma."
            raise InputError(f"This row has {size}.", fix, row.origin)


def _check_short_rows(rows: list[Row], column: int) -> None:
    """If a row lacks a number that others have, there is no telling which it lacks."""
    last = max(
        (k for row in rows for k, cell in enumerate(row.cells) if is_number(cell)), default=0
    )
    for row in rows:
        if row.width <= last and row.cell(column):
            message = f"This row has {counted(row.width, 'cell')}, and others have more."
            raise InputError(message, "Write NA for each value that is missing.", row.origin)


def _check_decimal_commas(rows: list[Row], column: int, next_heading: str) -> None:
    has_points = any("." in row.cell(column) for row in rows)
    for row in rows:
        whole, rest = row.cell(column), row.cell(column + 1)
        split = re.fullmatch(r"[<>]? ?[0-9],[0-9]+([eE]-[0-9]+)?\**", f"{whole},{rest}")
        is_count = next_heading and has_points and re.fullmatch(r"0|[1-9][0-9]*", rest)
        if split and not is_count:
            raise InputError(
                f"'{whole},{rest}' may be one number with a decimal comma, or two cells.",
                "Write a decimal point, or put semicolons between the cells.",
                row.origin,
            )
