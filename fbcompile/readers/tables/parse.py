"""The one reader of tables. It goes by a file's contents, not by the ending of its name."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.readers.files.json_tree import looks_like_json, parse_json
from fbcompile.readers.files.text import FilePath, decode, file_origin, read_bytes
from fbcompile.readers.r.serialized import is_r_file, parse_r
from fbcompile.readers.tables.cells import Table, check_table_size
from fbcompile.readers.tables.delimited import parse_delimited
from fbcompile.readers.tables.sas import is_sas, parse_sas

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKUP = {
    "an HTML document": r"<(?:!doctype html|html|table)[\s>](?=[^<]{0,500}<[a-z!])",
    "an XML document": r"\A\s*<(?:\?xml|clinical_study|odm)\b",
    "a LaTeX document": r"\\begin\{(?:tabular|longtable)",
}


def read_table(path: FilePath, wanted: Callable[[Table], bool]) -> Table:
    """Of a workbook: the only sheet that `wanted` accepts."""
    tables = parse_tables(read_bytes(path), file_origin(path))
    return choose_sheet(tables, file_origin(path), wanted)


def is_binary_table(data: bytes) -> bool:
    return data.startswith(_WORKBOOK_MARKS) or is_sas(data)


def parse_tables(
    data: bytes, origin: Origin, sheet: str | None = None, known: Collection[str] = ()
) -> list[Table]:
    if data.startswith(_WORKBOOK_MARKS):
        from fbcompile.readers.tables.workbook import parse_workbook

        tables = parse_workbook(data, origin, sheet)
    elif is_r_file(data):
        from fbcompile.readers.tables.r_tables import r_tables

        tables = _named(r_tables(parse_r(data, origin), origin), sheet, origin)
    elif sheet is not None:
        raise InputError("This is not a workbook, so it has no sheets.", "Name no sheet.", origin)
    elif is_sas(data):
        tables = [parse_sas(data, origin)]
    elif looks_like_json(text := decode(data, origin)) or origin.file.lower().endswith(".json"):
        from fbcompile.readers.tables.records import table_from_data

        check_table_size(0, text.count(","), origin)
        tables = [table_from_data(parse_json(text, origin.file), origin)]
    else:
        _refuse_markup(text, origin)
        tables = _from_dput(text, origin) or [parse_delimited(text, origin, known)]
    if not any(table.rows for table in tables):
        raise InputError("The table is empty.", "Check that it was saved.", origin)
    return [table for table in tables if table.rows]


def _refuse_markup(text: str, origin: Origin) -> None:
    for kind, mark in _MARKUP.items():
        if re.search(mark, text[:100_000], re.IGNORECASE):
            fix = "Paste its table into Excel and save that, or save the data behind it as CSV."
            raise InputError(f"This is {kind}, not a plain table.", fix, origin)


def _from_dput(text: str, origin: Origin) -> list[Table]:
    if "(" not in text:
        return []
    from fbcompile.readers.r.dput import comments, looks_like_dput, parse_dput
    from fbcompile.readers.tables.r_tables import r_tables

    if not looks_like_dput(text):
        return []
    said = comments(text, origin)
    tables = r_tables(parse_dput(text, origin), origin)
    return [replace(table, remarks=(*table.remarks, *said)) for table in tables]


def _named(tables: list[Table], name: str | None, origin: Origin) -> list[Table]:
    found = [table for table in tables if name in (None, table.sheet)]
    if name is not None and not found:
        fix = did_you_mean(name, (table.sheet for table in tables))
        raise InputError(f"The file has no object '{name}' with a table.", fix, origin)
    return found


def choose_sheet(
    tables: list[Table],
    origin: Origin,
    wanted: Callable[[Table], bool],
    fix: str = "Save the one that is meant as a file of its own.",
) -> Table:
    if len(tables) > 1:
        # If none will do, the largest gives the most telling error.
        tables = list(filter(wanted, tables)) or [max(tables, key=lambda table: len(table.rows))]
    if len(tables) > 1:
        sheets = listing(f"'{table.sheet}'" for table in tables)
        raise InputError(f"The {tables[0].part}s {sheets} could each be meant.", fix, origin)
    return tables[0]
