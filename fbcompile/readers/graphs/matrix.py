"""Read a graph from a transition matrix, with its weights in a column, a row or another file."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fbcompile.common.errors import InputError, Text
from fbcompile.common.names import Names
from fbcompile.common.wording import listing
from fbcompile.graph.validate import check_size
from fbcompile.readers.files.text import FilePath
from fbcompile.readers.pvalues.layout import is_missing
from fbcompile.readers.tables.cells import Table, is_number, squeezed
from fbcompile.readers.tables.headings import is_neutral
from fbcompile.readers.tables.matrix import (
    Matrix,
    find_matrix,
    has_matrix,
    is_weights_heading,
    with_point,
)
from fbcompile.readers.tables.parse import read_table

_TOTALS = ("sum", "total", "rowsum", "rowtotal")
_WEIGHTS_LAYOUT = "Give a column of names and one headed weight, or a row of names over one row."


class MissingWeightsError(InputError):
    """A matrix has no weights of its own, and no second file was named."""


def matrix_spec(table: Table, weights_file: FilePath | None) -> dict[str, object]:
    """The matrix with the keys of a graph file."""
    matrix = find_matrix(table)
    check_size(len(matrix.names), 1)
    corner = squeezed(matrix.corner)
    if corner == "tofrom" or (corner == "to" and _says_from(table)):
        fix = "Transpose it: each row says where one hypothesis passes its alpha."
        raise InputError("The matrix has 'to' in its rows.", fix, matrix.corner.origin)
    others = [*matrix.other_columns.items(), *matrix.other_rows.items()]
    own = [(name, cells) for name, cells in others if is_weights_heading(name)]
    matrix.refuse_others(
        [name for name, _ in others if is_weights_heading(name) or squeezed(name) in _TOTALS]
    )
    if len(own) + (weights_file is not None) > 1:
        fix = "Keep one: a column, a row, or --weights."
        raise InputError("The weights are given twice.", fix, own[-1][0].origin)
    if not own and weights_file is None:
        raise MissingWeightsError(
            "The matrix has no initial weights.",
            "Add a column or row named weight, or name a second file with --weights.",
            matrix.origin,
        )
    weights = own[0][1] if weights_file is None else _read_weights(weights_file, matrix)
    if missing := [name for name, cell in zip(matrix.names, weights, strict=True) if not cell]:
        origin = weights[matrix.names.index(missing[0])].origin
        raise InputError(f"There is no weight for {listing(missing)}.", "Write 0.", origin)
    return {
        "hypotheses": matrix.names,
        "weights": list(map(_entry, weights)),
        "transitions": [_row(row, index) for index, row in enumerate(matrix.cells)],
        "exact": "inexact" not in matrix.corner,
    }


def _says_from(table: Table) -> bool:
    return any(cell.casefold().startswith("from") for row in table.rows for cell in row.cells)


def _row(cells: Sequence[Text], diagonal: int) -> list[str]:
    entries = {cell: _entry(cell) for cell in set(cells)}
    row = [entries[cell] for cell in cells]
    if is_missing(cells[diagonal]):
        row[diagonal] = "0"
    return row


def _entry(cell: Text) -> str:
    if re.match("[0-9]{4}-[0-9]{2}-[0-9]{2}", cell):
        fix = "Excel turns 1/2 into a date. Type =1/2 or 0.5."
        raise InputError(f"The entry {cell} is a date.", fix, cell.origin)
    if cell.startswith("="):
        fix = "Open the file in Excel and save it again."
        raise InputError(f"The formula {cell[:60]} has no value.", fix, cell.origin)
    return "0" if cell in ("", "-", "–", "—") else cell


def _read_weights(path: FilePath, matrix: Matrix) -> list[Text]:
    names = Names(matrix.names)
    table = read_table(path, wanted=lambda sheet: _names_in(sheet, names) and not has_matrix(sheet))
    found: dict[str, Text] = {}
    for written, weight in _weight_pairs(table, names):
        name = names.find(written)
        if name in found:
            raise InputError(f"{name} is listed twice.", "Keep one weight.", written.origin)
        if name:
            found[name] = with_point(weight)
        elif written and is_number(weight) and squeezed(written) not in _TOTALS:
            nearest = names.nearest(written)
            fix = f"Did you mean '{nearest}'?" if nearest else "Remove it, or add it there."
            raise InputError(f"'{written[:60]}' is not in the matrix.", fix, written.origin)
    return [found.get(name, Text.at("", table.origin)) for name in matrix.names]


def _names_in(table: Table, names: Names) -> bool:
    return names.count(cell for row in table.rows for cell in row.cells) > 0


def _weight_pairs(table: Table, names: Names) -> list[tuple[Text, Text]]:
    rows = list(table.rows)
    named = [row for row in rows if names.count(row.cells)]
    if not named:
        fix = f"Name them as the matrix does: {listing(names.all, most=6)}."
        raise InputError("The weights have no names.", fix, table.origin)
    if names.count(named[0].cells) > 1:
        below = [row for row in rows[rows.index(named[0]) + 1 :] if any(map(is_number, row.cells))]
        if len(below) != 1 or len(below[0].cells) != len(named[0].cells):
            raise InputError("This is not one row of weights.", _WEIGHTS_LAYOUT, named[0].origin)
        return list(zip(named[0].cells, below[0].cells, strict=True))
    column = next(k for k, cell in enumerate(named[0].cells) if names.find(cell))
    above = rows[: rows.index(named[0])]
    header = above[-1].cells if above and len(above[-1].cells) > 1 else ()
    titled = [k for k, heading in enumerate(header) if is_weights_heading(heading)]
    widest = max(named, key=lambda row: len(row.cells))
    # Without a heading to say so, the weights must be all that follows the names.
    plain = len(widest.cells) == column + 2 and all(map(_says_nothing, header[column + 1 :]))
    too_wide = bool(header) and len(widest.cells) > len(header)
    if too_wide or not (len(titled) == 1 or plain):
        raise InputError("It is not clear where the weights are.", _WEIGHTS_LAYOUT, widest.origin)
    return [(row.cell(column), row.cell(titled[0] if titled else column + 1)) for row in rows]


def _says_nothing(heading: str) -> bool:
    return is_neutral(heading) or is_number(heading)
