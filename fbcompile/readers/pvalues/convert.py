"""Convert a table in any other layout to the standard one, and account for all that it holds."""

from __future__ import annotations

from dataclasses import replace

from fbcompile.common.errors import InputError
from fbcompile.common.names import Names
from fbcompile.common.wording import did_you_mean
from fbcompile.readers.pvalues import looks as by
from fbcompile.readers.pvalues.choices import Choices
from fbcompile.readers.pvalues.columns import p_column, spread
from fbcompile.readers.pvalues.frame import Frame, Repeated, WrittenNames
from fbcompile.readers.pvalues.information import Information
from fbcompile.readers.pvalues.layout import find_frame, is_row_number
from fbcompile.readers.pvalues.ragged import check_column
from fbcompile.readers.pvalues.rivals import effect_rivals, texts_of
from fbcompile.readers.pvalues.rows import listed_twice, refuse_lost, refuse_misspelt, unknown_notes
from fbcompile.readers.pvalues.standard import Key, StandardRow, StandardTable, called
from fbcompile.readers.pvalues.statements import check_meaning, refuse_cut_short
from fbcompile.readers.pvalues.uses import Uses
from fbcompile.readers.tables.cells import Row, Table, is_given
from fbcompile.strategy.base import Strategy

_MOST_TEXT = 50


def converted(
    table: Table, strategy: Strategy, choices: Choices, bounds: bool, complete: bool
) -> StandardTable:
    names = WrittenNames(strategy.tested, strategy.labels)
    looks = Names(strategy.plan.looks if strategy.plan else ())
    frame = find_frame(table, names, looks, choices.name_column, choices.where)
    frame = replace(frame, settled=choices.columns)
    refuse_cut_short(frame)
    notes = [] if strategy.plan else by.refuse_looks(frame)
    frame = by.by_look(frame, looks) if strategy.plan else frame
    frame, choice = spread(frame, choices.p_column, strategy.sides)
    _require_columns(frame)
    uses = Uses(frame, strategy, bounds)
    if choice or not uses.can_do_without_p(complete):
        uses.p = p_column(frame, choice, strategy.sides)
        check_column(frame, uses.p)
    found = _rows(frame, uses, strategy, looks)
    rows = {key: StandardRow(uses.cells(key, row), row.origin) for key, row in found.items()}
    left_out = [row for row in frame.rows if not names.find(row.cell(frame.name_index))]
    left_out = [row for row in left_out if row.cell(frame.name_index) and uses.has_number(row)]
    unknown = [(row.cell(frame.name_index), by.look_in(frame, row, looks)) for row in left_out]
    refuse_misspelt(unknown, rows, strategy)
    uses.refuse_shared(found)
    uses.refuse_hidden_estimate(found, rows)
    rivals = list(effect_rivals(uses, found, rows))
    if strategy.plan:
        information = Information(uses, strategy.plan, rows)
        rivals += information.in_columns(found)
        rivals += information.in_text(texts_of(uses, left_out))
    if uses.p is not None:
        notes += check_meaning(frame, uses.p, strategy, choices)
    served = {name for (name, _), row in rows.items() if row.cells}
    if complete and choices.missing_not_rejected and len(served) < len(strategy.tested):
        present = {name for name, _ in frame.named} | frame.present
        refuse_lost(table, frame, [n for n in strategy.tested if n not in present], strategy.labels)
    notes += unknown_notes(list(dict.fromkeys(name for name, _ in unknown)), names)
    columns, text = _columns(frame, uses, choices), _text(frame, table)
    return StandardTable(
        rows, columns, table.origin, True, text, tuple(unknown), tuple(notes), tuple(rivals)
    )


def _require_columns(frame: Frame) -> None:
    for heading in frame.settled:
        if not any(frame.is_called(k, heading) for k in frame.columns):
            known = [part for k in frame.columns for part in frame.parts_of(k)]
            fix = f"Check --column. {did_you_mean(heading, known)}"
            raise InputError(f"There is no column '{heading[:60]}'.", fix, frame.origin)


def _rows(frame: Frame, uses: Uses, strategy: Strategy, looks: Names) -> dict[Key, Row]:
    """The one row of each hypothesis at each of its looks."""
    found: dict[Key, list[Row]] = {}
    for name, row in frame.named:
        if strategy.plan is None:
            found.setdefault((name, ""), []).append(row)
        elif any(is_given(row.cell(k)) for k in uses.columns(name) if k not in frame.shared):
            look = by.look_of(frame, row, name, strategy.plan, looks)
            found.setdefault((name, look), []).append(row)
    for key, rows in found.items():
        if uses.p is not None and any(isinstance(r.cell(frame.name_index), Repeated) for r in rows):
            # Of the lines under one name, some hold only an interval or the other arm.
            found[key] = rows = [row for row in rows if row.cell(uses.p)] or rows[:1]
        if len(rows) > 1:
            raise listed_twice(frame, called(key), rows, uses.p)
    return {key: rows[0] for key, rows in found.items()}


def _columns(frame: Frame, uses: Uses, choices: Choices) -> tuple[tuple[str, str | None], ...]:
    """Each column as the file calls it, and its use."""
    found = uses.taken() | {frame.name_index: "hypothesis"}
    if frame.look_index is not None:
        found[frame.look_index] = "look"
    for heading, value in choices.where.items():
        found |= dict.fromkeys(frame.matching(heading), f"the choice of rows ({value})")
    columns = dict(frame.laid_out)
    for k in frame.columns:
        is_blank = not frame.headings[k] and (not any(frame.cells(k)) or is_row_number(frame, k))
        if k in found or not (is_blank or k in frame.titles):
            columns |= {part: columns.get(part) or found.get(k) for part in frame.parts_of(k)}
    return tuple(columns.items())


def _text(frame: Frame, table: Table) -> tuple[str, ...]:
    """The titles of sections are text too. The name of a sheet is recorded apart."""
    sections = [
        cell if frame.headings[k] == "section" else f"{frame.headings[k]} = {cell}"
        for k in frame.titles
        for cell in frame.cells(k)
        if cell
    ]
    lines = dict.fromkeys(str(text) for text in (*sections, *frame.remarks) if text != table.sheet)
    text = [line if len(line) <= 500 else f"{line[:500]}…" for line in lines if line]
    if len(text) > _MOST_TEXT:
        text[_MOST_TEXT:] = [f"(and {len(text) - _MOST_TEXT:,} more lines)"]
    return tuple(text)
