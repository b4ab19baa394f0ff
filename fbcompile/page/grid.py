"""The grid of results: a row for each hypothesis and look. It is the only thing that is tested."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping
from itertools import product

from fbcompile.common.spreadsheet import shielded
from fbcompile.page.store import Row, Store
from fbcompile.readers.files.text import InMemory

Rows = Mapping[Row, Mapping[str, str]]  # What is written in each, by column.

FILE = "entries.tsv"
COLUMNS = {
    "p": "p",
    "information": "Information",
    "estimate": "Estimate",
    "lower": "Lower",
    "upper": "Upper",
    "confidence": "Confidence",
    "se": "SE",
    "z": "z",
    "df": "df",
    "margin": "Margin",
    "spending_time": "Spending time",
}


def entered(store: Store, rows: Iterable[Row]) -> Rows:
    """Without empty cells and rows."""
    found: dict[Row, dict[str, str]] = {}
    for row, column in product(rows, COLUMNS):
        if text := store.get(store.cell_key(column, row)):
            found.setdefault(row, {})[column] = text
    return found


def as_entries(store: Store, rows: Iterable[Row], given: Rows) -> dict[str, str]:
    """For every cell, so that nothing stays from before."""
    return {
        store.cell_key(column, row): given.get(row, {}).get(column, "")
        for row in rows
        for column in COLUMNS
    }


def as_file(rows: Rows) -> InMemory:
    """Always a table in memory, so that nothing typed can be taken for the name of a file."""
    used = {"p"}.union(*rows.values())
    columns = [column for column in COLUMNS if column in used]
    names = ["hypothesis", "look"][: 1 + any(look for _, look in rows)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow([*names, *columns])
    for row, cells in rows.items():
        writer.writerow([*map(shielded, row[: len(names)]), *(cells.get(c, "") for c in columns)])
    return InMemory(FILE, text.getvalue().encode(errors="replace"))
