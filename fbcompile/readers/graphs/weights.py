"""Read initial weights or levels: from a table's columns, or from a second file."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from fbcompile.common.errors import InputError, Origin, Text, origin_of
from fbcompile.common.names import Names
from fbcompile.common.wording import listing
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.readers.files.text import FilePath, file_origin, read_bytes
from fbcompile.readers.graphs.draft import Draft
from fbcompile.readers.graphs.edges import edge_columns
from fbcompile.readers.tables.cells import Row, Table, is_number, require_plain, squeezed
from fbcompile.readers.tables.headings import is_neutral
from fbcompile.readers.tables.matrix import has_matrix, is_weights_heading, with_point
from fbcompile.readers.tables.parse import choose_sheet, parse_tables

TOTALS = ("sum", "total", "rowsum", "rowtotal")
_ALPHA = re.compile(r"\\?alpha|α", re.I)
_LAYOUT = "Give a column of names and one headed weight, or a row of names over one row."

Column = tuple[Text, Sequence[Text]]  # A heading, and an entry for each hypothesis.


def initial_key(heading: str) -> str:
    return "levels" if re.search("(?:alpha|α|level)s?0?$", squeezed(heading)) else "weights"


def use_columns(draft: Draft, columns: Sequence[Column], apart: bool = False) -> None:
    """One of weights or of levels; or one of each, which together give alpha.

    `apart` is whether they are in a file of their own, where other columns are allowed.
    """
    by_key = {initial_key(heading): cells for heading, cells in columns}
    if len(by_key) < len(columns):
        fix = "Keep one: a column, a row, or --weights."
        raise InputError("The weights are given twice.", fix, columns[-1][0].origin)
    key = "weights" if "weights" in by_key else "levels"
    names, cells = draft.spec["hypotheses"], by_key.pop(key)
    if missing := [name for name, cell in zip(names, cells, strict=True) if not cell]:
        origin = origin_of(cells[names.index(missing[0])], draft.origin)
        raise InputError(f"There is no weight for {listing(missing)}.", "Write 0.", origin)
    draft.spec[key] = list(map(entry, cells))
    if by_key:
        _check_levels(draft, by_key["levels"], apart)


def _check_levels(draft: Draft, cells: Sequence[Text], apart: bool) -> None:
    """Levels beside weights must be in proportion to them. In numbers, they also give alpha."""
    levels = [_ALPHA.sub("(1/2)", entry(cell)) for cell in cells]  # Any value would do.
    if not (alpha := _ratio(levels, draft.spec["weights"])):
        message = "The levels beside the weights are not in proportion to them."
        if apart:
            draft.assumed.append(f"{message} They are not used.")
        else:
            draft.doubt("levels", message, "Keep the one of the two that is exact", cells[0].origin)
    elif not any(map(_ALPHA.search, cells)):
        draft.spec["alpha"] = alpha
        draft.assumed.append(f"The levels beside the weights are taken to mean alpha: {alpha}.")


def _ratio(levels: Sequence[str], weights: Sequence[str]) -> str | None:
    try:
        pairs = [(evaluate(a), evaluate(b)) for a, b in zip(levels, weights, strict=True)]
    except InputError:
        return None
    ratios = {level / weight if weight else 1 for level, weight in pairs if level or weight}
    return exact_text(Fraction(min(ratios))) if len(ratios) == 1 and 0 < min(ratios) < 1 else None


def entry(cell: Text) -> str:
    require_plain(cell)
    return "0" if cell in ("", "-", "–", "—") else cell


def notes_in(table: Table, names: Names, data: Collection[Origin]) -> Iterator[Text]:
    """All of each row that holds no data, and the words in those that do."""
    yield from table.remarks
    for row in table.rows:
        cells = list(filter(None, row.cells))
        if row.origin in data or names.count(cells) > 1:
            yield from (c for c in dict.fromkeys(cells) if not (is_number(c) or names.find(c)))
        else:
            yield row.text


def doubt_lost_rows(draft: Draft, unread: Sequence[Row]) -> None:
    """A row whose cells were not told apart must not pass for a footnote."""
    names = tuple(f"{name} " for name in draft.spec["hypotheses"])
    for row in unread:
        words = re.split(r"[\s,;]+", row.text)
        if is_number(words[-1]) and (row.text.startswith(names) or len(words) in (2, 3)):
            message = "This line looks like a row of the table, but does not have its cells."
            draft.doubt("notes", message, "Separate the cells of every row alike", row.origin)


def read_weights(draft: Draft, source: FilePath, more_allowed: bool) -> list[Column]:
    """An edge list leaves out the hypotheses that have no edge; these are added to the draft."""
    names, origin = Names(draft.spec["hypotheses"]), file_origin(source)
    tables = parse_tables(read_bytes(source), origin)
    table = choose_sheet(tables, origin, lambda sheet: _has_weights(sheet, names))
    headings, lines = _lines(table, names)
    found: dict[str, Sequence[Text]] = {}
    for written, *cells in lines:
        name = names.find(written)
        if not name and written and any(map(is_number, cells)) and squeezed(written) not in TOTALS:
            if not more_allowed or squeezed(written) in ("alpha", "α"):
                nearest = names.nearest(written)
                fix = f"Did you mean '{nearest}'?" if nearest else "Remove it, or add it there."
                raise InputError(f"'{written[:60]}' is not in the matrix.", fix, written.origin)
            name = str(written)
        if name in found:
            raise InputError(f"{name} is listed twice.", "Keep one weight.", written.origin)
        if name:
            found[name] = [with_point(require_plain(cell)) for cell in cells]
    if more_allowed:
        draft.spec["hypotheses"] = list(dict.fromkeys([*found, *names.all]))
    data = {cell.origin for cells in found.values() for cell in cells if cell.origin}
    draft.notes += notes_in(table, Names(draft.spec["hypotheses"]), data)
    if more_allowed:
        doubt_lost_rows(draft, [row for row in table.rows[1:] if len(row.cells) == 1])
    blanks = [Text.at("", table.origin)] * len(headings)
    return [
        (heading, [found.get(name, blanks)[k] for name in draft.spec["hypotheses"]])
        for k, heading in enumerate(headings)
    ]


def _has_weights(table: Table, names: Names) -> bool:
    named = names.count(cell for row in table.rows for cell in row.cells) > 0
    return named and not has_matrix(table) and not any(edge_columns(r.cells) for r in table.rows)


def _lines(table: Table, names: Names) -> tuple[list[Text], list[list[Text]]]:
    """The headings of the weights, and for each line a name and what stands under them."""
    rows = list(table.rows)
    named = [row for row in rows if names.count(row.cells)]
    if not named:
        fix = f"Name them as the matrix does: {listing(names.all, most=6)}."
        raise InputError("The weights have no names.", fix, table.origin)
    if names.count(named[0].cells) > 1:
        return _one_row(named[0], rows[rows.index(named[0]) + 1 :])
    column = next(k for k, cell in enumerate(named[0].cells) if names.find(cell))
    above = [
        row
        for row in rows[: rows.index(named[0])]
        if not is_number(row.cell(column + 1)) or is_neutral(row.cell(column + 1))
    ]
    header = above[-1].cells if above and len(above[-1].cells) > 1 else ()
    titled = [k for k, heading in enumerate(header) if is_weights_heading(heading)]
    widest = max(named, key=lambda row: len(row.cells))
    # Without a heading to say so, the weights must be all that follows the names.
    plain = len(widest.cells) == column + 2 and all(map(_says_nothing, header[column + 1 :]))
    too_wide = bool(header) and len(widest.cells) > len(header)
    if too_wide or not (titled or plain):
        raise InputError("It is not clear where the weights are.", _LAYOUT, widest.origin)
    headings = [header[k] for k in titled] or [Text.at("", table.origin)]
    body = [row for row in rows if row.cells is not header]
    return headings, [[row.cell(k) for k in (column, *(titled or [column + 1]))] for row in body]


def _one_row(header: Row, rest: Sequence[Row]) -> tuple[list[Text], list[list[Text]]]:
    below = [row for row in rest if any(map(is_number, row.cells))]
    if len(below) != 1 or len(below[0].cells) != len(header.cells):
        raise InputError("This is not one row of weights.", _LAYOUT, header.origin)
    return [below[0].cell(0)], list(map(list, zip(header.cells, below[0].cells, strict=True)))


def _says_nothing(heading: str) -> bool:
    return is_neutral(heading) or is_number(heading)
