"""Find the look of each p-value, and hold it against the plan."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.names import Names, folded
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.readers.pvalues.frame import Frame
from fbcompile.readers.pvalues.groups import split_heading, stacked
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import (
    Row,
    is_decimal,
    is_missing,
    is_number,
    is_stated_p,
    squeezed,
)
from fbcompile.strategy.plan import Plan

_INTERIM = re.compile(r"(?<![^\W_])(?:ia ?[0-9]+|ia$|interim|look ?[0-9]+)(?![^\W_])")
_LOOK = re.compile(r"(?:\w+ )??(?:ia|interim(?: analysis| look)?|look)[ _-]?[0-9]*(?<!stage ia)")
_FRACTION = re.compile(r"<? ?(?:0?[.,][0-9]+|[0-9.,]+e-[0-9]+)\**")


def refuse_looks(frame: Frame) -> list[str]:
    """Without a plan, p-values from several looks have no valid test. Returns notes."""
    found = [[h for h in frame.headings if h and _INTERIM.search(folded(h))]]
    if found[0]:
        found[0] += [h for h in frame.headings if "final" in folded(h) and h not in found[0]]
    elif frame.kind == "row" and headings.is_look_heading(frame.headings[0]):
        found = [list(frame.headings[1:])]
    if any(_is_look_column(frame, k) for k in frame.others):
        found = []
    for k in (*frame.others, *frame.titles):
        values = list({folded(cell): cell for cell in frame.cells(k) if cell}.values())
        short = [folded(value) for value in values if len(value) < 25]
        if _is_look_column(frame, k) or any(map(_LOOK.fullmatch, short)):
            found.append(list(values))
    looks = max(found, key=len, default=[])
    if len(looks) > 1:
        raise InputError(
            f"The table has several looks ({listing(looks)}), but the strategy has none.",
            "Use the file with the `looks` and `interim` that were planned. If one analysis was "
            "planned, give its results alone.",
            frame.origin,
        )
    return [
        f"The table speaks of the look '{look}', but the strategy has no looks. Its p-values "
        "were tested as those of the only analysis."
        for look in looks
    ]


def _is_look_column(frame: Frame, column: int) -> bool:
    """Under 'IA' or 'Interim' there may instead be the p-values of that look."""
    is_headed = headings.is_look_heading(frame.headings[column])
    return is_headed and not any(map(is_decimal, frame.cells(column)))


def by_look(frame: Frame, looks: Names) -> Frame:
    """With a column that says at which look each row is."""
    if frame.look_index is not None:
        return frame
    columns = [*frame.others, *frame.titles]
    headed = [k for k in columns if _is_look_column(frame, k) and not looks.find(frame.headings[k])]
    counts = {
        k: looks.count(frame.cells(k))
        for k in columns
        if not frame.is_numeric(k) or squeezed(frame.headings[k]) in ("analysis", "stage")
    }
    if found := headed or [k for k in counts if counts[k] == max(counts.values()) > 0]:
        best = max(found, key=lambda k: looks.count(frame.cells(k)))
        return replace(frame, look_index=best)
    split = {k: parts for k in frame.others if (parts := _split(frame, k, looks))}
    if split:
        return _stacked(frame, split, looks)
    if len(looks.all) == 1:
        return frame
    raise InputError(
        "The strategy has looks, but the table does not say at which look each p-value is.",
        f"Add a column named look, or head a column of p-values with each of {listing(looks.all)} "
        "so far. In Python, give a mapping by hypothesis and then by look.",
        frame.origin,
    )


def _split(frame: Frame, column: int, looks: Names) -> tuple[str, str] | None:
    """A heading such as IA1, p_IA1 or 'IA1 information', as a look and the rest."""
    if look := looks.find(frame.headings[column]):
        rest = frame.beside[column]
        return look, rest if headings.quantity(rest) or headings.is_adjusted(rest) else "p"
    own = split_heading(frame.headings[column], looks.all)
    return own or split_heading(frame.whole_heading(column), looks.all)


def _stacked(frame: Frame, split: Mapping[int, tuple[str, str]], looks: Names) -> Frame:
    """A table with columns for each look, as one with a row for each."""
    shared = [k for k in frame.columns if k not in split]
    for k in set(shared) & set(frame.others):
        heading, cells = frame.headings[k], [c for c in frame.cells(k) if not is_missing(c)]
        fractions = any(_FRACTION.fullmatch(folded(cell)) or is_stated_p(cell) for cell in cells)
        headed = cells and (headings.mentions_p(heading) or _INTERIM.search(folded(heading)))
        if not frame.use(k) and (fractions or headed):
            raise _unknown(heading, looks, frame.origin)
    tested = {look for look, kind in split.values() if kind == "p"}
    for k, (look, kind) in split.items():
        if tested and look not in tested and not headings.quantity(kind) and _has_p(frame, k):
            raise _unknown(frame.headings[k], looks, frame.origin)
    long = stacked(frame, split, looks)
    return replace(long, name_index=shared.index(frame.name_index), look_index=len(shared))


def _has_p(frame: Frame, column: int) -> bool:
    return not frame.chosen_use(column) and frame.is_numeric(column)


def look_in(frame: Frame, row: Row, looks: Names) -> str:
    """The look of any row, or nothing if it names none."""
    if frame.look_index is None:
        return next(iter(looks.all), "")
    return looks.find(row.cell(frame.look_index)) or ""


def look_of(frame: Frame, row: Row, name: str, plan: Plan, looks: Names) -> str:
    """The look of a row that has a number."""
    cell = Text(looks.all[0]) if frame.look_index is None else row.cell(frame.look_index)
    if not cell:
        fix = f"Write {listing(looks.all, 'or')}."
        raise InputError(f"This row of {name} names no look.", fix, row.origin)
    if (look := looks.find(cell)) is None:
        raise _unknown(cell, looks, row.origin)
    if look not in (own := plan.schedules[name].looks):
        raise InputError(
            f"{name} has a value at {look}, but the plan tests it only at {listing(own)}.",
            "Correct its look, or leave the value out: a test that was not planned cannot count.",
            row.origin,
        )
    return look


def _unknown(text: str, looks: Names, origin: Origin) -> InputError:
    message = f"'{text[:60]}' is not a look of the strategy, which has {listing(looks.all)}."
    numbered = is_number(text) and not is_decimal(text)
    fix = "Give looks by name." if numbered else did_you_mean(text, looks.all)
    return InputError(message, fix, origin)
