"""The grid of results: a row for each hypothesis and look. It is the only thing that is tested."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping

from fbcompile.common.spreadsheet import shielded
from fbcompile.common.wording import listing
from fbcompile.page.store import Renaming, Store, key_in, renamed
from fbcompile.readers.files.text import InMemory
from fbcompile.readers.pvalues.standard import called
from fbcompile.strategy.base import Strategy

Row = tuple[str, str]  # A hypothesis, and a look or "".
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


def rows_of(strategy: Strategy) -> list[Row]:
    if not (plan := strategy.plan):
        return [(name, "") for name in strategy.tested]
    return [
        (h, look) for look in plan.looks for h in strategy.tested if look in plan.schedules[h].looks
    ]


def key(store: Store, row: Row, column: str) -> str:
    return store.key(column, row[0], look=row[1])


def entered(store: Store, rows: Iterable[Row]) -> Rows:
    """Without empty cells and rows."""
    found = {
        row: {column: text for column in COLUMNS if (text := store.get(key(store, row, column)))}
        for row in rows
    }
    return {row: cells for row, cells in found.items() if cells}


def as_entries(store: Store, rows: Iterable[Row], given: Rows) -> dict[str, str]:
    """For every cell, so that nothing stays from before."""
    return {
        key(store, row, column): given.get(row, {}).get(column, "")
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


def set_aside(
    store: Store, renamings: Iterable[Renaming], before: Strategy | None, after: Strategy | None
) -> list[str]:
    """Sentences on the entries that a change would leave with no box."""
    serials = renamed(store.serials, renamings)
    gone = [name for name, serial in store.serials.items() if serial not in serials.values()]
    lost = [name[1] for name in gone if store.has_entries(name)]
    if before and after:
        kept = {key_in(serials, "p", name, look=look) for name, look in rows_of(after)}
        rows = [row for row in entered(store, rows_of(before)) if key(store, row, "p") not in kept]
        lost += [called(row) for row in rows if not set(row) & set(lost)]
    return [f"What is entered for {listing(lost, most=None)} on other tabs goes."] * bool(lost)
