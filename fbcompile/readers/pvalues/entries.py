"""Give each hypothesis its one row, at each of its looks, and read the numbers there."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import Names
from fbcompile.common.notes import Kind, Note
from fbcompile.common.wording import listing, nearest_name
from fbcompile.readers.pvalues.choices import Choices
from fbcompile.readers.pvalues.frame import Frame, Repeated
from fbcompile.readers.pvalues.looks import look_of
from fbcompile.readers.pvalues.rows import listed_twice, refuse_lost, unknown_notes
from fbcompile.readers.pvalues.values import PValue, number, pvalue
from fbcompile.readers.tables.cells import Covered, Row, Table, is_missing, is_number, squeezed
from fbcompile.strategy.base import Strategy

Key: TypeAlias = tuple[str, str]  # A hypothesis, and a look or "".

_OR_MISSING = "or add --missing-not-rejected (missing_not_rejected=True in Python)."


@dataclass(frozen=True)
class Entry:
    p: PValue | None  # None where a look has only its information so far.
    numbers: Mapping[str, Fraction]  # The other quantities that its row has.
    written: Mapping[str, Text]
    origin: Origin


@dataclass(frozen=True)
class PValues:
    entries: Mapping[Key, Entry]  # In the order of the hypotheses, and then of the looks.
    notes: tuple[str, ...]
    origin: Origin


def called(key: Key) -> str:
    return " at ".join(filter(None, key))


def read_entries(
    table: Table,
    frame: Frame,
    columns: Mapping[str, int],
    strategy: Strategy,
    choices: Choices,
    p_needed: bool,
) -> tuple[dict[Key, Entry], list[str]]:
    """`columns` has the place of p and of each other quantity. Also returns notes."""
    rows, column = _rows(frame, columns, strategy), columns["p"]
    written = (row.cell(frame.name_index) for row in frame.rows if is_number(row.cell(column)))
    unknown = [text for text in dict.fromkeys(written) if text and not frame.names.find(text)]
    given = {key for key, row in rows.items() if _is_given(row.cell(column))}
    missing = _missing(given, strategy, choices.missing_not_rejected) if p_needed else []
    notes: list[str] = []
    if missing and not choices.missing_not_rejected:
        raise _missing_error(missing, given, rows, unknown, table.origin)
    if missing:
        present = {name for name, _ in frame.named} | frame.present
        refuse_lost(
            table, frame, [name for name, _ in missing if name not in present], strategy.labels
        )
        text = f"With no p-value, {listing(map(called, missing), most=None)} counted as p = 1"
        notes.append(
            Note.of(Kind.MISSING, text + ("." if strategy.plan else ", and so as not rejected."))
        )
    commas = any("," in cell for cell in frame.cells(column))
    entries = {}
    for key in _keys(strategy):
        if key in rows or key in missing:
            row = rows.get(key, Row((), table.origin))
            cells = {q: row.cell(k) for q, k in columns.items() if _is_given(row.cell(k))}
            entries[key] = _entry(
                key, cells | ({"p": Text("1")} if key in missing else {}), commas, row.origin
            )
    return entries, notes + unknown_notes(unknown, frame.names)


def _keys(strategy: Strategy) -> list[Key]:
    plan = strategy.plan
    return [
        (name, look)
        for name in strategy.tested
        for look in (plan.schedules[name].looks if plan else ("",))
    ]


def _is_given(cell: Text) -> bool:
    return isinstance(cell, Covered) or not is_missing(cell)


def _rows(frame: Frame, columns: Mapping[str, int], strategy: Strategy) -> dict[Key, Row]:
    found: dict[Key, list[Row]] = {}
    plan, looks = strategy.plan, Names(strategy.plan.looks if strategy.plan else ())
    for name, row in frame.named:
        if plan is None:
            found.setdefault((name, ""), []).append(row)
        elif any(_is_given(row.cell(k)) for k in columns.values()):
            found.setdefault((name, look_of(frame, row, name, plan, looks)), []).append(row)
    for key, rows in found.items():
        if any(isinstance(row.cell(frame.name_index), Repeated) for row in rows):
            # Of the lines under one name, some hold only an interval or the other arm.
            found[key] = rows = [row for row in rows if row.cell(columns["p"])] or rows[:1]
        if len(rows) > 1:
            raise listed_twice(frame, called(key), rows, columns["p"])
    return {key: rows[0] for key, rows in found.items()}


def _missing(given: set[Key], strategy: Strategy, to_the_latest: bool) -> list[Key]:
    """Whether one may lack its latest looks, being already rejected, only the test can tell."""
    missing = [key for key in _keys(strategy) if key not in given]
    if not strategy.plan:
        return missing
    if not given:
        raise InputError("There is no p-value at any look.", "Give those of the looks so far.")
    order = strategy.plan.looks.index
    own = {name: order(look) for name, look in _keys(strategy) if (name, look) in given}
    latest = max(own.values())
    return [
        (name, look)
        for name, look in missing
        if order(look) <= (latest if to_the_latest else own.get(name, latest))
    ]


def _missing_error(
    missing: list[Key],
    given: set[Key],
    rows: Mapping[Key, Row],
    unknown: list[Text],
    origin: Origin,
) -> InputError:
    (name, look), fix = missing[0], f"Give a value for each, {_OR_MISSING}"
    message = f"There is no p-value for {listing(map(called, missing))}."
    if later := [key for key in rows if key[0] == name and key in given]:
        message += f" That skips the look {look}, as {called(later[-1])} has one."
        fix, origin = f"Give every look so far, {_OR_MISSING}", rows[later[-1]].origin
    elif (name, look) in rows:
        origin = rows[name, look].origin
    elif near := nearest_name(name, unknown[:1000]):
        fix = f"If '{near}' stands for {name}, rename it. Otherwise add a row, {_OR_MISSING}"
    return InputError(message, fix, origin)


def _entry(key: Key, cells: dict[str, Text], commas: bool, origin: Origin) -> Entry:
    p = pvalue(cells.pop("p"), f"The p-value of {called(key)}") if "p" in cells else None
    if squeezed(cells.get("df", "")) in ("inf", "infty", "infinity"):
        del cells["df"]
    numbers = {}
    for quantity, cell in cells.items():
        place = f"The {quantity.replace('_', ' ')} of {called(key)}"
        numbers[quantity] = value = number(cell, place, commas)
        is_time = quantity == "spending_time"
        if quantity not in ("estimate", "margin") and (value <= 0 or (is_time and value > 1)):
            fix = f"Give a number above 0{', and at most 1' if is_time else ''}."
            raise InputError(f"{place} is {cell[:60]}.", fix, origin)
    return Entry(p, numbers, cells, origin)
