"""Give every row what is printed once for its group: a title, a name or merged text."""

from __future__ import annotations

import re
from dataclasses import replace

from fbcompile.common.errors import Text
from fbcompile.readers.pvalues.frame import Frame, Repeated, extended
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import Covered, Row, Table, is_number

_BY_VALUE = re.compile(r"([^\W\d][\w.]*) ?= ?(.+?)(?=,? [^\W\d][\w.]* ?=|$)")


def with_sections(frame: Frame, table: Table, data: list[Row], header: Row) -> Frame:
    """The title over a group of rows, such as 'visit = Week 12:', becomes a column."""
    titles, title, used = [], "", set(map(id, data))
    for row in table.rows:
        if id(row) in used:
            titles.append(title)
        elif row.cells != header.cells:
            title = table.prose(row).strip("-: ")
    found = {title: dict(_BY_VALUE.findall(title[:200])) or {"section": title} for title in titles}
    keys = list(dict.fromkeys(key for values in found.values() for key in values))[:5]
    if len(found) < 2 and keys == ["section"]:
        return replace(frame, rows=tuple(data))
    width = len(frame.headings)
    data = [
        extended(row, width, (Text.at(found[title].get(key, ""), row.origin) for key in keys))
        for row, title in zip(data, titles, strict=True)
    ]
    return replace(
        frame,
        remarks=tuple(
            text for text in frame.remarks if "section" not in found.get(text.strip("-: "), ())
        ),
        headings=(*frame.headings, *keys),
        beside=(*frame.beside, *[""] * len(keys)),
        rows=tuple(data),
        titles=range(width, width + len(keys)),
    )


def filled(frame: Frame) -> Frame:
    """A name that is printed once holds for the rows under it, as merged text does."""
    at, rows, name = frame.name_index, [], Text("")
    # Under a row with nothing but a name, the same column may say what each row is.
    stub = not any(map(frame.is_numeric, frame.others))
    stub = stub and any(headings.is_raw_p(row.cell(at)) for row in frame.rows)
    for row in frame.rows:
        cells = [_shown(row.cell(k)) for k in frame.columns]
        if stub:
            cells.append(row.cell(at))
        if row.cell(at) and (not stub or frame.names.find(row.cell(at))):
            name = row.cell(at)
        else:
            cells[at] = Repeated.at(name, row.origin)
        rows.append(Row(tuple(cells), row.origin, row.width))
    more = ("statistic",) * stub
    return replace(
        frame, rows=tuple(rows), headings=frame.headings + more, beside=frame.beside + ("",) * stub
    )


def _shown(cell: Text) -> Text:
    if isinstance(cell, Covered) and cell.origin and not is_number(cell.shown):
        return Text.at(cell.shown, cell.origin)
    return cell
