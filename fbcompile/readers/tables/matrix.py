"""Find a square matrix with named rows and columns in a table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import folded
from fbcompile.common.wording import counted, did_you_mean
from fbcompile.readers.files.text import FilePath
from fbcompile.readers.tables.cells import Row, Table, is_number, require_plain, squeezed
from fbcompile.readers.tables.parse import read_table

_TITLE_ROWS = 50
_LEADING_COLUMNS = 6
_LAYOUT = "Put the names in a header row, and again in the first column."
_SYMBOLIC = re.compile(r"\\[a-z]|1 ?[-−–] ?\D|[0-9./]+ ?\* ?\D|(?:epsilon|[εγδ])(?:$| ?[*/^])")
_WEIGHTS = re.compile(
    "(initial|init|hypothesis|local|node|nominal|allocated|alpha|α|significance){0,3}"
    "(w|wt|weights?|levels?|alphas?|α)0?"
)


@dataclass(frozen=True)
class Matrix:
    """Rows and columns are both in the order of `names`. A cell may be blank."""

    names: tuple[str, ...]
    cells: tuple[tuple[Text, ...], ...]
    other_columns: Mapping[Text, tuple[Text, ...]]  # Those that hold an entry, by heading.
    other_rows: Mapping[Text, tuple[Text, ...]]
    origin: Origin
    corner: Text  # The heading of the row names.

    def refuse_others(self, allowed: Sequence[str] = ()) -> None:
        """A stray row or column of numbers is most often a misspelt name."""
        for kind, others, lacks in (
            ("row", self.other_rows, self.other_columns),
            ("column", self.other_columns, self.other_rows),
        ):
            for name in others:
                if name not in allowed:
                    near = [other for other in lacks if other and other not in allowed]
                    raise InputError(
                        f"The {kind} '{name}' has no {'column' if kind == 'row' else 'row'} "
                        "of the same name.",
                        did_you_mean(name, near) if near else "Add one, or remove it.",
                        name.origin,
                    )


def read_matrix(path: FilePath) -> Matrix:
    return find_matrix(read_table(path, has_matrix))


def has_matrix(table: Table) -> bool:
    try:
        return len(_located(table).names) > 1
    except InputError:
        return False


def is_weights_heading(heading: str) -> bool:
    return _WEIGHTS.fullmatch(squeezed(heading)) is not None


def find_matrix(table: Table) -> Matrix:
    matrix = _located(table)
    others = (*matrix.other_columns.items(), *matrix.other_rows.items())
    for line in (*matrix.cells, *(cells for name, cells in others if is_weights_heading(name))):
        for cell in {id(cell): cell for cell in line}.values():
            require_plain(cell)
    return matrix


def _located(table: Table) -> Matrix:
    for rows in _arrangements(table.rows):
        shared, top, left = max(
            (_shared_names(rows, top, left), top, -left)
            for top in range(min(len(rows), _TITLE_ROWS))
            for left in range(_LEADING_COLUMNS)
        )
        if shared:
            header, left = rows[top], -left
            body = [(row.cell(left), row) for row in rows[top + 1 :] if row.cells != header.cells]
            return _only_one(_assemble(table, header, body, left), rows[:top])
    return _without_row_names(table)


def _arrangements(rows: Sequence[Row]) -> Iterator[Sequence[Row]]:
    """As they are, then with the last column first, since the names may have been added last."""
    yield rows
    last = max(len(row.cells) for row in rows) - 1
    if sum(len(row.cells) > last and not is_number(row.cells[last]) for row in rows) > 1:
        yield [replace(row, cells=(row.cell(last), *row.cells[:last])) for row in rows]


def _only_one(matrix: Matrix, above: Sequence[Row]) -> Matrix:
    names = set(map(folded, matrix.names))
    for k, row in enumerate(above):
        if len(row.cells) >= len(names) and names <= set(map(folded, row.cells)):
            numeric = [any(map(is_number, below.cells)) for below in above[k + 1 : k + 3]]
            if numeric == [True, True]:
                fix = "Keep one. An entangled graph needs a graph file or an R file."
                raise InputError("There is more than one matrix here.", fix, row.origin)
    return matrix


def _shared_names(rows: Sequence[Row], top: int, left: int) -> int:
    """How many headings in this row stand again in this column."""
    if is_number(rows[top].cell(left)):
        return 0
    headings = set(map(folded, set(rows[top].cells[left + 1 :])))
    below = [row.cells[left] for row in rows[top + 1 :] if left < len(row.cells)]
    shared = headings.intersection(map(folded, set(below))) - {""}
    numbers = list(filter(is_number, below)) if any(map(is_number, shared)) else []
    # Numbers count as names only if they do not look like entries.
    if "0" in shared or len(set(numbers)) < len(numbers) or not set(numbers) <= headings:
        return sum(not is_number(name) for name in shared)
    return len(shared)


def _without_row_names(table: Table) -> Matrix:
    numeric = [len(row.cells) > 1 and any(map(is_number, row.cells)) for row in table.rows]
    tops = [k for k in range(len(numeric) - 1) if numeric[k + 1] and not numeric[k]]
    if not tops or len(table.rows[tops[-1]].cells) < 2:
        raise InputError("There is no matrix with named columns here.", _LAYOUT, table.origin)
    header = table.rows[tops[-1]]
    body = [row for k, row in enumerate(table.rows) if k > tops[-1] and numeric[k]]
    counts = [row.cell(0) for row in body] == [str(k + 1) for k in range(len(body))]
    left = 0 if counts and not header.cells[0] else -1  # R numbers rows that have no names.
    names = [name for name in header.cells if name and not is_weights_heading(name)]
    if len(names) != len(body):
        size = f"{counted(len(body), 'row')} of numbers under {counted(len(names), 'name')}"
        raise InputError(f"This is not a square matrix: it has {size}.", _LAYOUT, header.origin)
    if any(row.cell(0) and not is_number(row.cell(0)) for row in body if not header.cells[0]):
        raise InputError("The rows and columns have different names.", _LAYOUT, header.origin)
    matrix = _assemble(table, header, list(zip(names, body, strict=True)), left)
    return _only_one(matrix, table.rows[: tops[-1]])


def _assemble(table: Table, header: Row, body: list[tuple[Text, Row]], left: int) -> Matrix:
    headings = [header.cell(k) for k in range(max(len(row.cells) for _, row in body))]
    headings += header.cells[len(headings) :]
    known = [heading for heading in headings[left + 1 :] if heading]
    # Letter case is ignored, unless it is all that tells two names apart.
    key = folded if len(set(map(folded, known))) == len(set(known)) else str
    row_names = {key(name) for name, _ in body}
    columns = [k for k, name in enumerate(headings) if k > left and name and key(name) in row_names]
    if len(repeats := [k for k in columns if headings[k] == "weight"]) == 2:
        columns.remove(repeats[0])  # In our own export, of a hypothesis named weight.
    if not columns:
        raise InputError("The rows and columns have different names.", _LAYOUT, header.origin)
    _no_repeats([headings[k] for k in columns], "column")
    wanted = {key(headings[k]) for k in columns}
    _no_repeats([Text.at(key(n), row.origin) for n, row in body if key(n) in wanted], "row")
    by_name = {key(name): row for name, row in body}
    rows = [by_name[key(headings[k])] for k in columns]
    for name, row in body:
        if table.separator and (key(name) in wanted or is_weights_heading(name)):
            _check_width(row, header, columns[-1])

    other_columns = [
        (headings[k], tuple(with_point(row.cell(k)) for row in rows))
        for k in sorted(set(range(len(headings))) - {left, *columns})
        if k > left or is_weights_heading(headings[k])
    ]
    other_rows = [
        (name, _entries(row, columns))
        for name, row in body
        if key(name) not in wanted and (table.separator != " " or len(row.cells) > columns[-1])
    ]
    return Matrix(
        names=tuple(str(headings[k]) for k in columns),
        cells=tuple(_entries(row, columns) for row in rows),
        other_columns=_with_numbers(other_columns, "column"),
        other_rows=_with_numbers(other_rows, "row"),
        origin=table.origin,
        corner=header.cell(max(left, 0)),
    )


def _entries(row: Row, columns: list[int]) -> tuple[Text, ...]:
    return tuple(with_point(row.cell(k)) for k in columns)


def with_point(cell: Text) -> Text:
    """No entry reaches a thousand, so in a plain number a comma is the decimal mark."""
    if "," in cell and "/" not in cell and is_number(cell) and cell.origin:
        return Text.at(cell.replace(",", "."), cell.origin)
    return cell


def _check_width(row: Row, header: Row, last_column: int) -> None:
    """In a text file, a cell too many or too few would move the entries after it."""
    if len(row.cells) > len(header.cells) or row.width <= last_column:
        raise InputError(
            f"This row has {counted(row.width, 'cell')}, and the header {len(header.cells)}.",
            "Give one entry under each heading, with decimal points, not commas.",
            row.origin,
        )


def _with_numbers(
    lines: list[tuple[Text, tuple[Text, ...]]], kind: str
) -> dict[Text, tuple[Text, ...]]:
    kept = [
        (name, cells)
        for name, cells in lines
        if any(map(_is_entry, cells)) or (is_weights_heading(name) and any(cells))
    ]
    _no_repeats([name for name, _ in kept], kind)
    return dict(kept)


def _is_entry(cell: str) -> bool:
    return is_number(cell) or _SYMBOLIC.match(cell) is not None


def _no_repeats(names: list[Text], kind: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            message = f"There is more than one {kind} named '{name}'."
            raise InputError(message, "Keep one matrix, with each name once.", name.origin)
        seen.add(name)
