"""Read the results that a strategy needs from a table, and keep a record of the reading."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import Names
from fbcompile.common.notes import Kind, Note
from fbcompile.common.wording import listing
from fbcompile.readers.files.text import file_origin, read_bytes
from fbcompile.readers.pvalues.choices import Choices
from fbcompile.readers.pvalues.entries import Entry, missing_error, missing_keys, read_entries
from fbcompile.readers.pvalues.standard import (
    Key,
    Rival,
    StandardRow,
    StandardTable,
    called,
    read_standard,
)
from fbcompile.readers.tables.cells import Table, is_decimal, is_number
from fbcompile.readers.tables.parse import choose_sheet, parse_tables
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.table_read import TableRead


@dataclass(frozen=True)
class Results:
    entries: Mapping[Key, Entry]
    missing: tuple[Key, ...]  # Those that count as p = 1, as the user asked.
    skipped: tuple[str, ...]
    notes: tuple[str, ...]
    table: StandardTable
    record: TableRead
    positive_z: str | None

    def by(self, rival: Rival, strategy: Strategy) -> Results:
        """As they are in another reading of the table."""
        rows = dict(self.table.rows)
        for key, value in rival.values.items():
            cells, origin = rows[key]
            cell = Text.at(f"{value:.10g}", origin)
            rows[key] = StandardRow(cells | {rival.quantity: cell}, origin)
        entries = read_entries(self.table._replace(rows=rows), strategy)
        return replace(self, entries={key: entries[key] for key in self.entries})


def read_results(
    source: object,
    strategy: Strategy,
    choices: Choices,
    *,
    bounds: bool = False,
    complete: bool = True,
) -> Results:
    """From a file, a mapping or a pandas object. If not `complete`, any result may be missing."""
    skipped = choices.skipped(strategy)
    table, file, checksum = _table(source, strategy, choices.sheet)
    standard = None if choices.overrules else read_standard(table, strategy, bounds)
    if standard is None:
        from fbcompile.readers.pvalues.convert import converted

        standard = converted(table, strategy, choices, bounds, complete)
    entries, notes = read_entries(standard, strategy), standard.notes
    given = {key for key, entry in entries.items() if entry.has_result}
    for key, entry in entries.items():
        if key[1] in skipped and key in given:
            message = f"{key[0]} has a result at {key[1]}, so that look was held."
            raise InputError(message, "Leave it out of --skip.", entry.origin)
    if any("count" in entry.numbers for entry in entries.values()):
        notes += ("As the plan is in fractions, counts were divided by the endpoint's `size`.",)
    counted = choices.missing_not_rejected
    missing = missing_keys(entries, strategy, skipped, counted) if complete else []
    if missing and not counted:
        raise missing_error(missing, given, standard, strategy)
    if missing:
        notes += (_missing_note(missing, given),)
    entries = {key: entry for key, entry in entries.items() if key[1] not in skipped}
    record = TableRead(
        file, checksum, table.sheet or None, standard.columns, standard.text, standard.converted
    )
    return Results(entries, tuple(missing), skipped, notes, standard, record, choices.positive_z)


def _missing_note(missing: list[Key], given: set[Key]) -> Note:
    text = f"With no p-value, {listing(map(called, missing), most=None)} counted as p = 1"
    if not missing[0][1]:
        return Note.of(Kind.MISSING, f"{text}, and so as not rejected.")
    held = {look for _, look in given}
    if empty := [look for _, look in missing if look not in held]:
        text += f". That spends alpha at {empty[0]}; if it was not held, use --skip instead"
    return Note.of(Kind.MISSING, f"{text}.")


def _table(
    source: object, strategy: Strategy, sheet: str | None
) -> tuple[Table, str | None, str | None]:
    """With the name and the SHA-256 of its file."""
    if not isinstance(source, str | PathLike):
        from fbcompile.readers.tables.records import table_from_data

        table = table_from_data(source, Origin("The p-values"))
        if not table.rows:
            raise InputError("There are no p-values.", f"Give one for {listing(strategy.tested)}.")
        return table, None, None
    from hashlib import sha256

    origin, data = file_origin(source), read_bytes(source)
    tables = parse_tables(data, origin, sheet, [*strategy.tested, *strategy.labels.values()])
    table = _one_sheet(tables, strategy, origin) if tables[1:] else tables[0]
    table = replace(table, remarks=(Text.at(table.sheet, table.origin), *table.remarks))
    return table, Path(origin.file).name, sha256(data).hexdigest()


def _one_sheet(tables: list[Table], strategy: Strategy, origin: Origin) -> Table:
    from fbcompile.readers.pvalues.frame import WrittenNames

    names: Names = WrittenNames(strategy.tested, strategy.labels)

    def has_pvalues(table: Table) -> bool:
        cells = {cell for row in table.rows for cell in row.cells}
        return any(map(is_number, cells)) and names.count(cells) > 0

    table = choose_sheet(tables, origin, has_pvalues, "Choose with --sheet (sheet in Python).")
    remarks = list(table.remarks)
    for other in tables:
        # A sheet with words alone holds the notes to the others.
        has_decimals = any(is_decimal(cell) for row in other.rows for cell in row.cells)
        if other is not table and table.part == "sheet" and not has_decimals:
            remarks += map(other.prose, other.rows)
    return replace(table, remarks=tuple(remarks))
