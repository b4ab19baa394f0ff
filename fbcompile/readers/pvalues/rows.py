"""Choose rows, and see that none is lost or there twice."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from fbcompile.common.errors import InputError, Text
from fbcompile.common.names import Names, folded
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.readers.pvalues.frame import Frame
from fbcompile.readers.pvalues.standard import Key, StandardRow, called, keys_of
from fbcompile.readers.tables.cells import Row, Table, is_decimal, is_number, squeezed
from fbcompile.readers.tables.headings import is_raw_p
from fbcompile.strategy.base import Strategy

_MOST_NOTES = 10
_P_LIKE = re.compile(r"(?<![0-9])0?[.,·][0-9]|[0-9]e-[0-9]")


def with_values(frame: Frame, where: Mapping[str, str]) -> tuple[Row, ...]:
    """The rows that have each of these values under its heading."""
    rows = frame.rows
    for heading, value in where.items():
        if len(found := frame.matching(heading)) != 1:
            message = f"There is {'more than one' if found else 'no'} column '{heading}'."
            fix = did_you_mean(heading, filter(None, frame.headings))
            raise InputError(message, f"Check --where. {fix}", frame.origin)
        kept = tuple(row for row in rows if _same(row.cell(found[0]), value))
        if not kept or (frame.named and not _named_in(frame, kept)):
            values = dict.fromkeys(row.cell(found[0]) for row in rows)
            quoted = listing(f'"{each}"' for each in values)
            fix = f"It has {quoted}."
            message = f"No row of a hypothesis has '{value}' in {frame.called(found[0])}."
            raise InputError(message, f"Check --where. {fix}", frame.origin)
        # A value that is printed once may hold for the blanks under it, or may not.
        named = _named_in(frame, kept)
        for row in rows:
            name = frame.names.find(row.cell(frame.name_index))
            if name and name not in named and not row.cell(found[0]):
                message = f"This row of {name} has nothing in {frame.called(found[0])}."
                raise InputError(message, "Fill it in, so that --where can tell.", row.origin)
        rows = kept
    return rows


def _named_in(frame: Frame, rows: Iterable[Row]) -> set[str | None]:
    return {frame.names.find(row.cell(frame.name_index)) for row in rows} - {None}


def _same(cell: str, value: str) -> bool:
    """24 is 24.0, as SAS and pandas may print it."""
    one, other = (re.sub(r"(?<=[0-9])\.0+$", "", folded(text)) for text in (cell, value))
    return one == other


def listed_twice(frame: Frame, what: str, rows: Sequence[Row], p_index: int | None) -> InputError:
    """The error for several rows of one hypothesis, with the column that tells them apart."""
    first, second = rows[:2]
    also = f", here and on line {first.origin.line}" if first.origin.line else ""
    times = "twice" if len(rows) == 2 else f"{len(rows):,} times"
    message, fix = f"{what} is listed {times}{also}.", "Keep one p-value for each hypothesis."
    telling = {
        k: list(dict.fromkeys(row.cell(k) for row in rows))
        for k in (*frame.others, *frame.titles)
        if k != p_index and len({folded(row.cell(k)) for row in rows}) > 1
    }
    # A column of words is likelier than one of numbers, and a row's own number is no use.
    shared = {k: len(set(frame.cells(k))) for k in telling}
    likely = [k for k in telling if not any(map(is_decimal, telling[k]))]
    likely = [k for k in likely or telling if shared[k] < len(frame.named)] or likely
    likely.sort(key=lambda k: (any(map(is_number, telling[k])), shared[k]))
    if likely:
        column, values = likely[0], listing((f'"{v}"' for v in telling[likely[0]]), "or", 6)
        message += f" Its rows differ in {listing(map(frame.called, likely[:3]))}."
        heading = frame.headings[column] or str(column + 1)
        heading = heading if re.fullmatch(r"[\w.]+", heading) else f'"{heading}"'
        fix = f"Choose with --where {heading}={values} (where in Python)."
    return InputError(message, fix, second.origin)


def refuse_lost(
    table: Table, frame: Frame, absent: Iterable[str], labels: Mapping[str, str]
) -> None:
    """A hypothesis with no row of its own must not be named, with a number, somewhere else."""
    for remark in frame.remarks:
        label, _, last = remark.rpartition(" ")
        is_p = not label or (is_raw_p(label) and label[-1] not in "<≤>" and label[0].isalpha())
        if is_p and is_number(last) and _P_LIKE.match(last):
            fix = "Put it beside the name of its hypothesis."
            raise InputError("This number stands alone.", fix, remark.origin)
    find = frame.names.find
    placed = {row.origin for _, row in frame.named} if frame.kind == "column" else set()
    for name in absent:
        spellings = "|".join(re.escape(folded(text)) for text in (name, labels.get(name, name)))
        word = re.compile(rf"(?<![^\W_])(?<![0-9]\.)(?:{spellings})(?![^\W_]|\.[0-9])")
        for row, below in zip(table.rows, (*table.rows[1:], table.rows[-1]), strict=True):
            if row.origin.line and row.origin in placed:
                continue
            own = name in map(find, row.cells)
            text = folded(table.prose(row))
            has_number = _P_LIKE.search(text) or all(map(is_number, table.prose(below).split()))
            if own or (has_number and word.search(text)):
                raise InputError(
                    f"{name} is named here, but not as the other hypotheses are.",
                    "Put its name, with nothing added, and its p-value where theirs are. "
                    "If it has none, write NA.",
                    row.origin,
                )


def refuse_misspelt(
    unknown: Sequence[tuple[Text, str]], rows: Mapping[Key, StandardRow], strategy: Strategy
) -> None:
    """With looks a row may rightly be absent, so a slip in its name must not pass for that."""
    if not (unknown and strategy.plan):
        return
    for name, look in keys_of(strategy):
        if (name, look) in rows:
            continue
        beside = {text for text, at in unknown if (name, at) in rows}  # So not the same thing.
        for text in [text for text, at in unknown if at == look and text not in beside][:100]:
            if _is_slip(squeezed(text), squeezed(name)):
                message = (
                    f"'{text[:60]}' is not a hypothesis, and {called((name, look))} has no row."
                )
                fix = f"If '{text[:60]}' stands for {name}, rename it. If not, remove its row."
                raise InputError(message, fix, text.origin)


def _is_slip(text: str, name: str) -> bool:
    from difflib import SequenceMatcher

    same_digits = re.findall("[0-9]+", text) == re.findall("[0-9]+", name)
    return same_digits and SequenceMatcher(None, text[:100], name[:100]).ratio() > 0.66


def unknown_notes(unknown: Sequence[str], names: Names) -> list[str]:
    notes = []
    for written in unknown[:_MOST_NOTES]:
        nearest = names.nearest(written)
        hint = f" The nearest name is {nearest}." if nearest else ""
        notes.append(f"'{written[:60]}' is not a hypothesis here, so it was left out.{hint}")
    if len(unknown) > _MOST_NOTES:
        notes.append(f"Also left out: {listing(name[:60] for name in unknown[_MOST_NOTES:])}.")
    return notes
