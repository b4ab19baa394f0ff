"""Give every row what is printed once for its group: a title, a name, merged text or a heading."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fbcompile.common.errors import InputError, Text
from fbcompile.common.names import Names, folded
from fbcompile.readers.pvalues.frame import Frame, Repeated, extended
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import Covered, Row, Table, check_table_size, is_number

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


def split_heading(heading: str, names: Sequence[str]) -> tuple[str, str] | None:
    """One such as p_IA1 or 'OS events', as the name in it and the rest."""
    text = folded(heading)
    for name in sorted(names, key=len, reverse=True):
        word = rf"(?<![^\W_]){re.escape(folded(name))}(?![^\W_]|-sided)"
        if folded(name) in text and len(parts := re.split(word, text)) == 2:
            rest = re.sub(r"\b(?:at|look|analysis)\b|\(\s*\)", "", " ".join(parts)).strip(" _.:,-")
            is_p = headings.is_raw_p(rest) or headings.is_raw_p(f"p {rest}")
            return name, "p" if is_p else rest
    return None


def stacked(frame: Frame, split: Mapping[int, tuple[str, str]], names: Names) -> Frame:
    """Columns for each name, as rows for each. `split` has the name and the kind of each column.

    The other columns come first, then one for the names, and then one for each kind.
    """
    shared = [k for k in frame.columns if k not in split]
    where = {place: k for k, place in split.items()}
    if len(where) < len(split):
        name = next(place[0] for k, place in split.items() if where[place] != k)
        raise InputError(f"{name} heads two columns alike.", "Keep one.", frame.origin)
    kinds = {kind: [k for k in split if split[k][1] == kind] for _, kind in split.values()}
    groups = dict.fromkeys(name for name, _ in split.values())
    check_table_size(0, len(frame.rows) * len(groups) * (len(shared) + len(kinds)), frame.origin)
    rows = []
    for row in frame.rows:
        blank = Text.at("", row.origin)
        for name in groups:
            own = [
                row.cell(where[name, kind]) if (name, kind) in where else blank for kind in kinds
            ]
            rows.append(Row((*map(row.cell, shared), Text.at(name, row.origin), *own), row.origin))

    def said(column: int) -> str:
        """A name itself says nothing, though it be Adjusted."""
        is_name = names.find(frame.headings[column])
        return frame.beside[column] if is_name else frame.whole_heading(column)

    beside = [" ".join(map(said, columns)).strip() for columns in kinds.values()]
    parts = [tuple(frame.parts_of(k)[0] for k in columns) for columns in kinds.values()]
    return replace(
        frame,
        headings=(*(frame.headings[k] for k in shared), "", *kinds),
        beside=(*(frame.beside[k] for k in shared), "", *beside),
        rows=tuple(rows),
        separator="",
        titles=range(0),
        parts=dict(enumerate((*map(frame.parts_of, shared), (), *parts))),
        shared=frozenset(range(len(shared))),
    )


def _shown(cell: Text) -> Text:
    if isinstance(cell, Covered) and cell.origin and not is_number(cell.shown):
        return Text.at(cell.shown, cell.origin)
    return cell
