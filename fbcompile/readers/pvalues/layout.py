"""Tell the header, the data and the remarks of a table apart, whether it is long or wide."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fbcompile.common.errors import InputError
from fbcompile.common.names import Names, folded
from fbcompile.common.wording import listing
from fbcompile.readers.pvalues.frame import Frame, matching
from fbcompile.readers.pvalues.groups import filled, split_heading, stacked, with_sections
from fbcompile.readers.pvalues.ragged import check_rows, check_width
from fbcompile.readers.pvalues.rows import with_values
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import (
    Row,
    Table,
    check_table_size,
    is_decimal,
    is_number,
    is_stated_p,
    is_value,
    squeezed,
)

_SETTING = re.compile(r"^(?:sides|sided|tails|adjust\w*)\W*$|\balpha\b|^note\b")


def find_frame(
    table: Table, names: Names, looks: Names, name_column: str | None, where: Mapping[str, str]
) -> Frame:
    """With one hypothesis to a row, and only the rows that `where` chooses."""
    rows = table.rows
    naming = [row for row in rows if any(map(names.find, row.cells))] or rows[:1]
    across = max(naming, key=lambda row: names.count(row.cells))
    most_across = names.count(across.cells)
    most_down = max(_counts(naming, names).values(), default=0)
    if not most_down:
        fix = f"Name them as the design or graph does: {listing(names.all, most=6)}."
        raise InputError("None of the hypotheses is named here.", fix, table.origin)
    if most_across > most_down or (most_across == most_down == 1 and _heads(table, across, names)):
        return _wide(table, across, names, looks, name_column, where)
    frame = _long(table, names, looks, name_column)
    named = frozenset(name for name, _ in frame.named)
    return replace(frame, rows=with_values(frame, where), present=named)


def _counts(rows: Sequence[Row], names: Names) -> dict[int, int]:
    """How many hypotheses each column names."""
    found: dict[int, set[str]] = {}
    for row in rows:
        for column, cell in enumerate(row.cells):
            if name := names.find(cell):
                found.setdefault(column, set()).add(name)
    return {column: len(found[column]) for column in sorted(found)}


def _heads(table: Table, row: Row, names: Names) -> bool:
    """Whether the one name in this row stands over a number."""
    column = next(k for k, cell in enumerate(row.cells) if names.find(cell))
    below = table.rows[table.rows.index(row) + 1 :]
    return not any(map(is_number, row.cells)) and any(is_value(r.cell(column)) for r in below)


def _long(table: Table, names: Names, looks: Names, name_column: str | None) -> Frame:
    rows = [row for row in table.rows if not _lists_names(row, names)]
    if not _counts(rows, names):
        rows = list(table.rows)
    counts = _counts(rows, names)
    column = max(counts, key=counts.__getitem__)
    top, first = _header(rows, names, looks, column)
    header = rows[top] if top is not None else Row((), table.origin)
    body = tuple(rows[0 if top is None else top + 1 :])
    if table.aligned and any(map(headings.is_raw_p, header.cells)):
        body = tuple(_without_other_blocks(body, names, column))
    width = max(len(row.cells) for row in (header, *body))
    around = [] if top is None else [*rows[max(top - 2, 0) : top], *rows[top + 1 : first][:2]]
    if table.separator == " ":  # Only words that line up say which column they are about.
        around = [row for row in around if table.aligned and row.width == header.width]
    frame = Frame(
        names,
        tuple(map(header.cell, range(width))),
        _beside(around, width, column),
        body,
        0,
        table.remarks,
        header.origin,
        table.separator,
    )
    frame = replace(frame, name_index=_name_column(frame, name_column))
    data = _data(frame, header)
    _refuse_second_header(frame, header, data)
    if table.separator:
        check_rows([row for _, row in frame.named], header, table.separator, frame.name_index)
    used = {id(header), *map(id, data)}
    remarks = [table.prose(row) for row in table.rows if id(row) not in used]
    frame = with_sections(replace(frame, remarks=(*frame.remarks, *remarks)), table, data, header)
    return filled(frame)


def _without_other_blocks(rows: Sequence[Row], names: Names, column: int) -> Iterator[Row]:
    """Under its tests, a model's summary may print a table of intervals for the same names."""
    has_p, started = True, False
    for row in rows:
        if started and not row.cell(column) and row.cells[3:] and not any(map(is_value, row.cells)):
            has_p = any(headings.mentions_p(c) or headings.is_adjusted(c) for c in row.cells)
        started = started or bool(names.find(row.cell(column)))
        if has_p:
            yield row


def _lists_names(row: Row, names: Names) -> bool:
    """A remark such as 'H1, H2: primary', which its comma has split."""
    first, _, rest = row.cell(1).partition(" ")
    has_two_names = bool(rest and names.find(row.cell(0)) and names.find(first))
    return has_two_names and not any(map(is_value, row.cells))


def _header(rows: Sequence[Row], names: Names, looks: Names, column: int) -> tuple[int | None, int]:
    """The row above the data that is neither data nor a title, and the first row of data."""
    named = [k for k, row in enumerate(rows) if names.find(row.cell(column))]
    numeric = [k for k in named if any(map(is_value, rows[k].cells))]
    first = named[0]
    at_top = first == 0 or headings.is_name_heading(rows[first].cell(column))
    if numeric and first < numeric[0] and at_top and _heads_p(rows[first]):
        first += 1  # A hypothesis has the same name as the heading.
    # In long results, another variable's row may have no number, but it has the same words.
    words = {
        pair
        for k in named
        if k >= first
        for pair in enumerate(rows[k].cells)
        if not is_number(pair[1])
    }
    candidates = []
    for k in reversed(range(first)):
        if k and any(cell and (at, cell) in words for at, cell in enumerate(rows[k].cells)):
            continue
        others = [cell for at, cell in enumerate(rows[k].cells) if at != column and cell]
        plain = not any(is_value(cell) and not looks.find(cell) for cell in others)
        is_headed = _heads_p(rows[k]) or headings.is_name_heading(rows[k].cell(column))
        if len(rows[k].cells) > 1 and others and (plain or is_headed):
            candidates.append(k)
    # Units, or the title of a section, may stand between the header and the data.
    sure = [
        k
        for k in candidates
        if any(map(headings.is_raw_p, rows[k].cells))
        or headings.is_name_heading(rows[k].cell(column))
    ]
    likely = [k for k in candidates if _heads_p(rows[k])]
    return next(iter(sure + likely + candidates), None), first


def _heads_p(row: Row) -> bool:
    """Whether the row has a heading for p-values, which a row of data with a note has not."""
    if any(map(is_decimal, row.cells)) and not any(map(headings.is_name_heading, row.cells)):
        return False
    return any(headings.is_raw_p(cell) or headings.is_adjusted(cell) for cell in row.cells)


def _beside(rows: Sequence[Row], width: int, names: int) -> tuple[str, ...]:
    """The other lines of each heading. One that is followed by blanks may span them."""
    parts: list[list[str]] = [[] for _ in range(width)]
    for row in rows:
        is_title = row.cell(names) and row.width < width
        if is_title or any(map(is_decimal, row.cells)):
            continue
        for k in range(width):
            start = names + 1 if k > names else k
            spanning = [text for text in row.cells[start : k + 1] if text]
            if spanning and k != names:
                parts[k].append(spanning[-1])
    return tuple(map(" ".join, parts))


def _name_column(frame: Frame, choice: str | None) -> int:
    if choice is not None:
        column = frame.chosen(choice, "--name-column")
        if not frame.names.count(row.cell(column) for row in frame.rows):
            message = f"None of the hypotheses is named in {frame.called(column)}."
            raise InputError(message, "Choose another with --name-column.", frame.origin)
        return column
    counts, find = _counts(frame.rows, frame.names), frame.names.find
    if not counts:
        raise InputError("There are no p-values under the names.", "Add them.", frame.origin)
    # Row numbers can look like hypotheses that are named 1, 2, 3.
    columns = [k for k in counts if not is_row_number(frame, k)] or list(counts)
    best = max(columns, key=lambda k: (counts[k], headings.is_name_heading(frame.headings[k])))
    rivals = [
        k
        for k in columns
        if counts[k] == counts[best]
        and not headings.is_look_heading(frame.headings[k])
        and any(find(row.cell(k)) != find(row.cell(best)) for row in frame.rows)
    ]
    if rivals:
        both = sorted([best, *rivals])
        message = f"The names could be in {listing(map(frame.called, both), 'or')}."
        raise frame.ask(message, "--name-column", both)
    return best


def is_row_number(frame: Frame, column: int) -> bool:
    if column or squeezed(frame.headings[0]) not in ("", "obs", "row", "no", "x"):
        return False
    numbers = [row.cell(0) for row in frame.rows if is_number(row.cell(0))]
    counting = any(numbers == [str(k + n) for k in range(len(numbers))] for n in (0, 1))
    return bool(numbers) and counting


def _data(frame: Frame, header: Row) -> list[Row]:
    """The rows that name a hypothesis, and those that are like them."""
    named = {id(row) for _, row in frame.named}
    numeric = [k for k in frame.columns if frame.is_numeric(k)] or frame.others
    widest = max(len(row.cells) for row in (header, *(row for _, row in frame.named)))
    words = {k: set(frame.cells(k)) - {"", frame.headings[k]} for k in frame.others}

    def is_alike(row: Row) -> bool:
        # Where each name has a line of its own, the lines under it are the wider ones.
        if len(row.cells) > widest > 1 or _SETTING.search(folded(row.cell(frame.name_index))):
            return False
        has_number = any(is_number(row.cell(k)) for k in numeric)
        return has_number or any(row.cell(k) in words[k] for k in words)

    return [row for row in frame.rows if id(row) in named or is_alike(row)]


def _refuse_second_header(frame: Frame, header: Row, data: list[Row]) -> None:
    """A header repeated on each page does no harm, but another table's would."""
    positions, used = {id(row): k for k, row in enumerate(frame.rows)}, set(map(id, data))
    first, last = (positions[id(frame.named[end][1])] for end in (0, -1))
    for row in frame.rows[first:last]:
        again = row.cell(frame.name_index) == frame.headings[frame.name_index] != ""
        is_header = id(row) not in used and any(row.cells[1:])
        differs = list(map(squeezed, row.cells)) != list(map(squeezed, header.cells))
        if is_header and differs and (again or any(map(headings.is_raw_p, row.cells[1:]))):
            message = "A second table starts here, with other headings."
            raise InputError(message, "Put all p-values under one header.", row.origin)


def _wide(
    table: Table,
    across: Row,
    names: Names,
    looks: Names,
    name_column: str | None,
    where: Mapping[str, str],
) -> Frame:
    """Turned on its side. The columns before the first name say what each row is."""
    width = len(across.cells)
    below = table.rows[table.rows.index(across) + 1 :]
    lines = [
        row
        for row in below
        if any(map(is_value, row.cells)) or all(map(is_stated_p, row.cells[1:] or row.cells))
    ]
    check_table_size(width, width * (len(lines) + 1), table.origin)
    for line in lines:
        check_width(line, across, table.separator)
    used = {id(across), *map(id, lines)}
    remarks = (*table.remarks, *(table.prose(row) for row in table.rows if id(row) not in used))
    flat = Frame(names, across.cells, ("",) * width, tuple(lines), 0, remarks, across.origin)
    lines = [across, *with_values(flat, where)]
    held = {k: looks.count(line.cell(k) for line in lines[1:]) for k in range(width)}
    held = {k: count for k, count in held.items() if count and not names.find(across.cell(k))}
    if held:
        return _by_hypothesis(replace(flat, rows=tuple(lines[1:])), max(held, key=held.__getitem__))
    turned = [Row(tuple(line.cell(k) for line in lines), across.origin) for k in range(width)]
    data = [
        row for row in turned if names.find(row.cells[0]) or any(map(is_decimal, row.cells[1:]))
    ]
    labels = [row for row in turned if row not in data]
    header = next(
        (row for telling in (_heads_p, _heads_lines) for row in reversed(labels) if telling(row)),
        Row((), across.origin),
    )
    beside = [
        "; ".join(f"{row.cells[0]}: {row.cell(k)}" for row in labels if row is not header)
        for k in range(1, len(lines))
    ]
    frame = Frame(
        names,
        tuple(map(header.cell, range(len(lines)))),
        ("", *beside),
        tuple(data),
        0,
        remarks,
        across.origin,
        kind="row",
        laid_out=tuple(
            (str(row.cells[0]), _use_in_wide(row, header, names, where))
            for row in turned
            if row.cells[0]
        ),
    )
    return replace(frame, name_index=_name_column(frame, name_column) if name_column else 0)


def _use_in_wide(column: Row, header: Row, names: Names, where: Mapping[str, str]) -> str | None:
    if name := names.find(column.cells[0]):
        return f"the results of {name}"
    if any(matching(text, column.cells[:1]) for text in where):
        return "the choice of rows"
    return "the name of each row" if column is header else None


def _heads_lines(row: Row) -> bool:
    """In a wide table, a column such as `study` or a row number holds no headings."""
    corner, *cells = row.cells
    if headings.is_look_heading(corner):
        return True
    return headings.heads_statistics(corner) and any(cells) and not any(map(is_value, cells))


def _by_hypothesis(wide: Frame, looks: int) -> Frame:
    """A table with a row for each look, as one with a row for each hypothesis and look.

    A heading such as 'OS events' is that hypothesis's own. Other columns are shared by all.
    """
    split = {}
    for k, heading in enumerate(wide.headings):
        name = wide.names.find(heading)
        if k != looks and (
            parts := (name, "p") if name else split_heading(heading, wide.names.all)
        ):
            split[k] = parts
    shared = [k for k in wide.columns if k not in split]
    words = {row.cell(k) for row in wide.rows for k in shared if k != looks}
    if any(headings.mentions_p(word) or headings.quantity(word) for word in words):
        # Each row says which statistic it holds.
        split = {k: (name, "value" if kind == "p" else kind) for k, (name, kind) in split.items()}
    long = stacked(wide, split, wide.names)
    return replace(long, name_index=len(shared), look_index=shared.index(looks))
