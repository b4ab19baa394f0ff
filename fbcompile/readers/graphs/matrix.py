"""Read a graph from a table: a transition matrix or an edge list, and the words around it."""

from __future__ import annotations

from collections.abc import Sequence

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import Names
from fbcompile.graph.validate import check_size
from fbcompile.readers.files.located import LocatedList
from fbcompile.readers.files.text import FilePath
from fbcompile.readers.graphs.draft import Draft, MissingWeightsError
from fbcompile.readers.graphs.edges import by_name, edge_columns
from fbcompile.readers.graphs.weights import (
    TOTALS,
    Column,
    doubt_lost_rows,
    entry,
    initial_key,
    notes_in,
    read_weights,
    use_columns,
)
from fbcompile.readers.tables.cells import (
    Row,
    Table,
    is_missing,
    is_number,
    require_plain,
    squeezed,
)
from fbcompile.readers.tables.matrix import find_matrix, has_matrix, is_weights_heading, with_point
from fbcompile.readers.tables.parse import choose_sheet

EXPORTED_CORNERS = ("hypothesis", "hypothesis (inexact)")
_TITLE_ROWS = 50


def table_draft(sheets: list[Table], origin: Origin, weights: FilePath | None) -> Draft:
    table = choose_sheet(
        sheets, origin, lambda sheet: bool(_edge_header(sheet)) or has_matrix(sheet)
    )
    header = _edge_header(table)
    draft, columns = (_edge_list(table, header), []) if header else _matrix(table)
    if weights is not None:
        if columns:
            fix = "Keep one: a column, a row, or --weights."
            raise InputError("The weights are given twice.", fix, columns[-1][0].origin)
        columns = read_weights(draft, weights, more_allowed=header is not None)
    if not columns:
        ways = "Name" if header else "Add a column or row named weight, or name"
        message = f"The {'edge list' if header else 'matrix'} has no initial weights."
        raise MissingWeightsError(message, f"{ways} a second file with --weights.", table.origin)
    use_columns(draft, columns, apart=weights is not None)
    read = {cell.origin for _, cells in columns for cell in cells if cell.origin}
    for sheet in sheets:
        draft.notes.append(Text.at(sheet.sheet, sheet.origin))
        if sheet is not table:
            draft.notes += notes_in(sheet, Names(draft.spec["hypotheses"]), read)
    return draft


def _matrix(table: Table) -> tuple[Draft, list[Column]]:
    matrix = find_matrix(table)
    check_size(len(matrix.names), 1)
    corner = squeezed(matrix.corner)
    if corner == "tofrom" or (corner == "to" and _says_from(table)):
        fix = "Transpose it: each row says where one hypothesis passes its alpha."
        raise InputError("The matrix has 'to' in its rows.", fix, matrix.corner.origin)
    others = [*matrix.other_columns.items(), *matrix.other_rows.items()]
    matrix.refuse_others(
        [name for name, _ in others if is_weights_heading(name) or squeezed(name) in TOTALS]
    )
    spec = {
        "hypotheses": matrix.names,
        "transitions": [_row(row, index) for index, row in enumerate(matrix.cells)],
        "exact": "inexact" not in matrix.corner,
    }
    exported = table.rows[0].cells in [(c, "weight", *matrix.names) for c in EXPORTED_CORNERS]
    exported = exported and table.separator == "," and len(table.rows) == len(matrix.names) + 1
    draft = Draft(spec, table.origin, as_exported=exported)
    lines = [*matrix.cells, *matrix.other_rows.values()]
    data = {cells[0].origin for cells in lines if cells[0].origin}
    draft.notes += notes_in(table, Names(matrix.names), data)
    _doubt_rejected(draft, table)
    columns = [(name, cells) for name, cells in others if is_weights_heading(name)]
    # A level may also be a word, such as Primary.
    return draft, [
        c for c in columns if initial_key(c[0]) == "weights" or not all(map(str.istitle, c[1]))
    ]


def _doubt_rejected(draft: Draft, table: Table) -> None:
    for row in table.rows[:_TITLE_ROWS]:
        for k, heading in enumerate(row.cells):
            if heading.casefold() in ("rejected", "deleted") and any(
                other.cell(k).casefold() in ("true", "yes") for other in table.rows
            ):
                message = f"The column '{heading}' marks hypotheses that are already tested."
                draft.doubt(
                    "notes", message, "Give the graph as it was before any test", row.origin
                )


def _says_from(table: Table) -> bool:
    return any(cell.casefold().startswith("from") for row in table.rows for cell in row.cells)


def _row(cells: Sequence[Text], diagonal: int) -> list[object]:
    entries = {cell: entry(cell) for cell in set(cells)}
    row = LocatedList.at(cells[0].origin or Origin(""))
    row += [entries[cell] for cell in cells]
    if is_missing(cells[diagonal]):
        row[diagonal] = "0"
    return row


def _edge_header(table: Table) -> Row | None:
    return next((row for row in table.rows[:_TITLE_ROWS] if edge_columns(row.cells)), None)


def _edge_list(table: Table, header: Row) -> Draft:
    columns, below = edge_columns(header.cells), table.rows[table.rows.index(header) + 1 :]
    known = {cell for row in below if len(row.cells) > max(columns) for cell in row.cells}
    # A footnote has no number where the weights are, and names no hypothesis of an edge.
    body = [row for row in below if row.cell(columns[2]) or known.intersection(row.cells) - {""}]
    if not body:
        raise InputError("The edge list has no edges.", "Add a row for each.", header.origin)
    edges = []
    for row in body:
        for k, cell in enumerate(row.cells):
            counts = k == 0 and cell.isdigit()  # R numbers its rows.
            if k not in columns and not counts and (is_number(cell) or k >= len(header.cells)):
                fix = "Keep just from, to and weight, and use decimal points."
                raise InputError(f"It is not clear what '{cell[:40]}' is.", fix, row.origin)
        source, target, weight = (require_plain(row.cell(k)) for k in columns)
        edges.append([source, target, weight and entry(with_point(weight))])
    transitions = by_name(edges)
    names = list(dict.fromkeys(name for edge in edges for name in edge[:2]))
    draft = Draft({"hypotheses": names, "transitions": transitions}, table.origin)
    data = {row.origin for row in body}
    draft.notes += notes_in(table, Names(names), data)
    doubt_lost_rows(draft, [row for row in below if row.origin not in data])
    return draft
