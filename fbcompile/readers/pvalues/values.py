"""Read p-values, matched by name."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from pathlib import Path

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import Names
from fbcompile.common.notes import Kind, Note
from fbcompile.common.wording import listing, nearest_name
from fbcompile.exact.expressions import decimal
from fbcompile.exact.values import ONE, ZERO
from fbcompile.readers.files.text import file_origin, read_bytes
from fbcompile.readers.pvalues.layout import find_layout, is_missing
from fbcompile.readers.tables.cells import Table, is_number
from fbcompile.readers.tables.parse import choose_sheet, parse_tables
from fbcompile.readers.tables.records import table_from_data

_SPELLINGS = str.maketrans(
    dict.fromkeys("−–", "-") | dict.fromkeys(",·", ".") | {"≤": "<=", "≥": ">="}
)
_VALUE = re.compile(
    r"(?:[pP] ?=? ?)?([<>]=?|) ?([-+]?)([^ /%*†‡]+)(?: ?/ ?([0-9]+))? ?(%?) ?[*†‡]*"
)
_OR_MISSING = "or add --missing-not-rejected (missing_not_rejected=True in Python)."
_MOST_NOTES = 10


@dataclass(frozen=True)
class PValue:
    """A p-value lies from `low` to `high`; they differ for a bound such as <.0001."""

    written: Text
    low: Fraction
    high: Fraction
    above_low: bool = False  # It cannot equal `low`.


@dataclass(frozen=True)
class PValues:
    values: Mapping[str, PValue]
    notes: tuple[str, ...]


def read_pvalues(
    source: object,
    names: Names,
    *,
    p_column: str | None = None,
    name_column: str | None = None,
    sheet: str | None = None,
    missing_not_rejected: bool = False,
) -> PValues:
    """One p-value for each of `names`, from a file, a mapping or a pandas object."""
    table = _table(source, names, sheet)
    layout = find_layout(table, names, p_column, name_column)
    title = _title(source, table)
    notes = [f"{title}: {note}" for note in layout.notes] if title else []
    cells: dict[str, Text] = {}
    unknown = []
    for written, cell in layout.pairs:
        if (name := names.find(written)) is None:
            unknown += [written] if written and is_number(cell) else []
        elif name in cells:
            first = cells[name].origin
            also = f", here and on line {first.line}" if first and first.line else ""
            fix = "Keep one p-value for each hypothesis."
            raise InputError(f"{name} is listed twice{also}.", fix, written.origin)
        else:
            cells[name] = cell

    missing = [name for name in names.all if is_missing(cells.get(name, ""))]
    if missing and not missing_not_rejected:
        raise _missing_error(missing, cells, unknown, table.origin)
    if missing:
        absent = listing(missing, most=None)
        text = f"With no p-value, {absent} counted as p = 1, and so as not rejected."
        notes.append(Note.of(Kind.MISSING, text))
    cells |= dict.fromkeys(missing, Text("1"))
    values = {name: _pvalue(name, cells[name]) for name in names.all}
    return PValues(values, (*notes, *_unknown_notes(unknown, names)))


def _title(source: object, table: Table) -> str:
    """What notes call a source that has columns. They go into reports, so they name no folder."""
    if not isinstance(source, str | PathLike):
        return str(table.origin) if hasattr(source, "columns") else ""
    name = Path(file_origin(source).file).name
    return f"{name}, sheet '{table.sheet}'" if table.sheet else name


def _table(source: object, names: Names, sheet: str | None) -> Table:
    if isinstance(source, str | PathLike):
        origin = file_origin(source)
        return choose_sheet(
            parse_tables(read_bytes(source), origin, sheet),
            origin,
            lambda table: any(map(is_number, _cells(table))) and names.count(_cells(table)) > 0,
            "Choose with --sheet (sheet in Python).",
        )
    table = table_from_data(source, Origin("The p-values"))
    if not table.rows:
        raise InputError("There are no p-values.", f"Give one for {listing(names.all)}.")
    return table


def _cells(table: Table) -> set[str]:
    return {cell for row in table.rows for cell in row.cells}


def _missing_error(
    missing: list[str], cells: Mapping[str, Text], unknown: list[Text], origin: Origin
) -> InputError:
    first, fix = missing[0], f"Give a value for each, {_OR_MISSING}"
    if first in cells:
        origin = cells[first].origin or origin
    elif near := nearest_name(first, unknown[:1000]):
        fix = f"If '{near}' stands for {first}, rename it. Otherwise add a row, {_OR_MISSING}"
    return InputError(f"There is no p-value for {listing(missing)}.", fix, origin)


def _unknown_notes(unknown: list[Text], names: Names) -> list[str]:
    notes = []
    for written in unknown[:_MOST_NOTES]:
        nearest = names.nearest(written)
        hint = f" The nearest name is {nearest}." if nearest else ""
        notes.append(f"'{written[:60]}' is not a hypothesis here, so it was left out.{hint}")
    if len(unknown) > _MOST_NOTES:
        notes.append(f"Also left out: {listing(name[:60] for name in unknown[_MOST_NOTES:])}.")
    return notes


def _pvalue(name: str, cell: Text) -> PValue:
    place = f"The p-value of {name}"
    match = _VALUE.fullmatch(cell.translate(_SPELLINGS)) if len(cell) < 5000 else None
    if not match or not is_number(match[3]) or re.match("0[0-9]", match[3]):
        fix = "Write a number such as 0.012, 1e-05 or <.0001."
        if re.match("[0-9]{4}-[0-9]{2}-[0-9]{2}", cell):
            fix = "Excel has turned it into a date. Type it again as a decimal."
        elif cell.startswith("="):
            fix = "Open the file in Excel and save it, so that the formula has a value."
        raise InputError(f"{place}, '{cell[:60]}', is not a number.", fix, cell.origin)
    relation, sign, digits, divisor, percent = match.groups()
    try:
        value, below = decimal(digits), decimal(divisor or "1") * (100 if percent else 1)
    except InputError as error:
        raise error.at(cell.origin, place) from None
    impossible = (relation, value) in (("<", 0), (">", below))
    if not below or value > below or (sign == "-" and value) or impossible:
        fix = "Check the value, and that this is the column of p-values."
        raise InputError(f"{place}, {cell[:60]}, is outside [0, 1].", fix, cell.origin)
    value /= below
    low, high = ZERO if "<" in relation else value, ONE if ">" in relation else value
    return PValue(cell, low, high, above_low=relation == ">")
