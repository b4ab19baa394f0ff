"""Read the p-values that a strategy needs, with the other numbers in their rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import Names
from fbcompile.common.wording import listing
from fbcompile.readers.files.text import file_origin, read_bytes
from fbcompile.readers.pvalues import looks as by
from fbcompile.readers.pvalues.choices import Choices
from fbcompile.readers.pvalues.columns import other_column, p_column, spread
from fbcompile.readers.pvalues.entries import PValues, read_entries
from fbcompile.readers.pvalues.frame import Frame, WrittenNames
from fbcompile.readers.pvalues.layout import find_frame
from fbcompile.readers.pvalues.ragged import check_column
from fbcompile.readers.pvalues.statements import check_meaning, refuse_cut_short
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import (
    Table,
    is_decimal,
    is_number,
    squeezed,
)
from fbcompile.readers.tables.parse import choose_sheet, parse_tables
from fbcompile.strategy.base import Strategy


def read_pvalues(
    source: object,
    strategy: Strategy,
    choices: Choices,
    quantities: Sequence[str] = (),
    *,
    p_needed: bool = True,
) -> PValues:
    """From a file, a mapping or a pandas object. `quantities` are the other numbers wanted."""
    names = WrittenNames(strategy.tested, strategy.labels)
    looks = Names(strategy.plan.looks if strategy.plan else ())
    table = _table(source, names, strategy.labels, choices.sheet)
    frame = find_frame(table, names, looks, choices.name_column, choices.where)
    refuse_cut_short(frame)
    notes = [] if strategy.plan else by.refuse_looks(frame)
    frame = by.by_look(frame, looks) if strategy.plan else frame
    frame, choice = spread(frame, choices.p_column, strategy.sides)
    columns = {q: k for q in quantities if (k := other_column(frame, q)) is not None}
    if strategy.plan and "information" not in columns:
        by.refuse_hidden_information(frame)
    if (
        not p_needed
        and not choice
        and columns
        and not any(map(headings.mentions_p, frame.headings))
    ):
        blank = {"p": len(frame.headings)}
        entries, more = read_entries(table, frame, blank | columns, strategy, choices, p_needed)
        return PValues(entries, tuple(more), table.origin)
    columns["p"] = column = p_column(frame, choice, strategy.sides)
    check_column(frame, column)
    entries, more = read_entries(table, frame, columns, strategy, choices, p_needed)
    if (title := _title(source, table)) and (read := _how_read(frame, column, choices)):
        notes.insert(0, f"{title}: {read}")
    notes += check_meaning(frame, column, strategy, choices)
    return PValues(entries, (*notes, *more), table.origin)


def _table(source: object, names: Names, labels: Mapping[str, str], sheet: str | None) -> Table:
    if not isinstance(source, str | PathLike):
        from fbcompile.readers.tables.records import table_from_data

        table = table_from_data(source, Origin("The p-values"))
        if not table.rows:
            raise InputError("There are no p-values.", f"Give one for {listing(names.all)}.")
        return table

    def has_pvalues(table: Table) -> bool:
        cells = {cell for row in table.rows for cell in row.cells}
        return any(map(is_number, cells)) and names.count(cells) > 0

    origin = file_origin(source)
    tables = parse_tables(read_bytes(source), origin, sheet, [*names.all, *labels.values()])
    table = choose_sheet(tables, origin, has_pvalues, "Choose with --sheet (sheet in Python).")
    # A sheet with words alone holds the notes to the others.
    cells = [[cell for row in other.rows for cell in row.cells] for other in tables]
    notes = [t for t, own in zip(tables, cells, strict=True) if not any(map(is_decimal, own))]
    remarks = [
        other.prose(row)
        for other in notes
        if other is not table and table.part == "sheet"
        for row in other.rows
    ]
    return replace(table, remarks=(Text.at(table.sheet, table.origin), *table.remarks, *remarks))


def _title(source: object, table: Table) -> str:
    """What notes call a source that has columns. They go into reports, so they name no folder."""
    if not isinstance(source, str | PathLike):
        return str(table.origin) if hasattr(source, "columns") else ""
    name = Path(file_origin(source).file).name
    return f"{name}, {table.part} '{table.sheet}'" if table.sheet else name


def _how_read(frame: Frame, column: int, choices: Choices) -> str:
    """Nothing, if the headings leave no doubt."""
    name, p = (squeezed(frame.headings[k]) for k in (frame.name_index, column))
    plain = name in ("hypothesis", "hypotheses") and p in ("p", "pvalue", "pvalues", "pval")
    if plain and not frame.source and not choices.where:
        return ""
    where = listing(f"{heading} is '{value}'" for heading, value in choices.where.items())
    rows = f", in the rows where {where}" if choices.where else ""
    return (
        f"Read p-values from {frame.source or frame.called(column)} and names from "
        f"{frame.called(frame.name_index)}{rows}."
    )
