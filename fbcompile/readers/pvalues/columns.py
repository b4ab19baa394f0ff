"""Choose the column of p-values, and those of the other numbers."""

from __future__ import annotations

import re
from dataclasses import replace

from fbcompile.common.errors import InputError, Text
from fbcompile.common.wording import listing
from fbcompile.readers.pvalues.frame import Frame, extended, matching
from fbcompile.readers.pvalues.layout import is_row_number
from fbcompile.readers.pvalues.ragged import check_column
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import (
    Row,
    check_table_size,
    is_decimal,
    is_number,
    is_stated_p,
    squeezed,
)
from fbcompile.readers.tables.sides import stated_sides

_RESULT = re.compile(r"aval|stat|statistic|results?|values?|(?:raw|stat|result|numeric)value|val")


def p_column(frame: Frame, choice: str | None, sides: int | None) -> int:
    if choice is not None:
        if (column := frame.chosen(choice, "--p-column")) == frame.name_index:
            message = f"The names are in {frame.called(column)}, so the p-values are not."
            raise InputError(message, "Choose another with --p-column.", frame.origin)
        return column
    adjusted = [k for k in frame.others if headings.is_adjusted_p(frame.headings[k])]
    raw = [k for k in frame.others if k not in adjusted and not frame.chosen_use(k)]
    adjusted = [k for k in adjusted if frame.is_numeric(k)]
    numeric = [k for k in raw if frame.is_numeric(k) and not is_row_number(frame, k)]
    filled = [k for k in numeric if not headings.quantity(frame.headings[k])]
    titled = _titled(frame, raw, filled)
    if not titled and adjusted and not any(headings.is_neutral(frame.headings[k]) for k in filled):
        raise InputError(
            f"There are no raw p-values here: {listing(map(frame.called, adjusted))} "
            "is already adjusted.",
            'Add a column named p, with the raw p-values. In R, ask for adjust = "none" or '
            "test = univariate(). If they are raw after all, choose them with --p-column.",
            frame.origin,
        )
    columns = _narrowed(frame, titled, sides) or filled
    if not numeric and len(frame.others) == 1:
        columns = raw
    if len(columns) > 1:
        message = f"The p-values could be in {listing(map(frame.called, columns), 'or')}."
        raise frame.ask(message, "--p-column", columns)
    if not columns:
        message, fix = "There are no raw p-values here.", "Add a column named p, with them."
        if any(frame.use(k) in ("z", "estimate") for k in raw):
            message += " Only a hypothesis with `endpoints` is decided from z or an estimate."
        raise InputError(message, f"{fix} --p-column names another heading.", frame.origin)
    if not _is_plainly_p(frame, columns[0], is_alone=not adjusted and len(numeric) < 2):
        message = f"It is not clear that {frame.called(columns[0])} holds raw p-values."
        raise frame.ask(message, "--p-column", columns)
    return columns[0]


def _titled(frame: Frame, raw: list[int], filled: list[int]) -> list[int]:
    """The columns whose headings speak of p-values, or else whose lines above them do."""
    mentioned = [k for k in filled if headings.mentions_p(frame.headings[k])]
    titled = [k for k in raw if k in mentioned or headings.is_raw_p(frame.headings[k])]
    return titled or [k for k in filled if headings.is_raw_p(frame.beside[k])]


def _is_plainly_p(frame: Frame, column: int, is_alone: bool) -> bool:
    """By its heading or its cells, or as the only numbers, of which nothing else is said."""
    heading, beside = frame.headings[column], frame.beside[column]
    if headings.is_raw_p(heading or beside) or all(map(is_stated_p, frame.cells(column))):
        return True
    is_labelled = column > 2 and "=" in set(frame.cells(column - 1))  # As in HR = 0.7.
    is_described = is_labelled or (beside and frame.kind == "column")
    return is_alone and headings.is_neutral(heading) and not is_described


def _narrowed(frame: Frame, columns: list[int], sides: int | None) -> list[int]:
    """Without those that are plainly not meant: adjusted, or of the other number of sides."""
    columns = [k for k in columns if not headings.is_adjusted(frame.beside[k])] or columns
    said = {k: stated_sides(frame.whole_heading(k)) for k in columns}
    if sides and {sides} in said.values():
        return [k for k in columns if said[k] != {3 - sides}]
    return columns


def spread(frame: Frame, choice: str | None, sides: int | None) -> tuple[Frame, str | None]:
    """A table with a row for each statistic, as one with a column for each.

    Also returns what is left of the choice of the column of p-values.
    """
    label = _statistics_column(frame, choice)
    if label is None:
        return frame, choice
    chosen = choice is not None and bool(frame.matching(choice))
    value = frame.chosen(choice, "--p-column") if choice and chosen else _value_column(frame, label)
    statistics = list(dict.fromkeys(filter(None, frame.cells(label))))
    wanted = _p_statistics(statistics, None if chosen else choice, sides)
    if wanted:
        _refuse_other_name(frame, label, value, wanted)
    rest = [text for text in statistics if text not in wanted]
    # A label with one number leaves no doubt, whatever heading that number stood under.
    read = {*wanted, *filter(headings.quantity, rest)}
    needed = [row for row in frame.rows if row.cell(label) in read]
    alone = frame.separator == " " and not chosen and all(row.width == 2 for row in needed)
    if not alone:
        check_column(frame, value)
    found: dict[tuple[object, ...], dict[Text, None]] = {}
    for row in frame.rows:
        found.setdefault((*_place(frame, row), row.cell(label)), {})[row.cell(value)] = None
    lines = _one_for_each_result(frame, label, value, wanted)
    check_table_size(0, len(lines) * len(rest), frame.origin)
    rows = [
        extended(
            row,
            len(frame.headings),
            (_joined(found.get((*_place(frame, row), text), {}), row) for text in rest),
        )
        for row in lines
    ]
    titles, statistic = list(frame.headings), next(iter(wanted), "")
    titles[value] = statistic
    taken = [
        (frame.parts_of(label), "the name of each statistic"),
        (frame.parts_of(value), "values"),
    ]
    spread = replace(
        frame,
        headings=(*titles, *rest),
        beside=(*frame.beside, *[""] * len(rest)),
        rows=tuple(rows),
        separator="",
        parts={k: parts for k, parts in frame.parts.items() if k != value},
        laid_out=(*frame.laid_out, *((part, use) for parts, use in taken for part in parts)),
    )
    return spread, str(value + 1) if choice or headings.is_raw_p(statistic) else None


def _one_for_each_result(frame: Frame, label: int, value: int, wanted: list[Text]) -> list[Row]:
    """The rows of the p-values. A result that has none gets a row with a blank for it."""
    rows = [row for row in frame.rows if row.cell(label) in wanted]
    served = {_place(frame, row) for row in rows}
    for _, row in frame.named:
        if headings.quantity(row.cell(label)) and _place(frame, row) not in served:
            served.add(_place(frame, row))
            blank = Text.at("", row.origin)
            cells = (blank if k == value else row.cell(k) for k in frame.columns)
            rows.append(replace(row, cells=tuple(cells)))
    return rows


def _statistics_column(frame: Frame, choice: str | None) -> int | None:
    """The column that says of some rows that they hold p-values, if no heading says it."""
    if any(headings.is_raw_p(frame.headings[k]) for k in frame.others):
        return None
    tests = [lambda cell: _is_p(cell) and headings.is_raw_p(cell), _is_p]
    if any(_RESULT.fullmatch(squeezed(frame.headings[k])) for k in frame.others):
        tests.append(lambda cell: headings.quantity(cell) in ("estimate", "z", "information"))
    if choice and not frame.matching(choice):
        tests.insert(0, lambda cell: bool(matching(choice, [cell])))
    texts = {k: set(frame.cells(k)) for k in frame.others}
    return next((k for test in tests for k in texts if any(map(test, texts[k]))), None)


def _is_p(text: str) -> bool:
    short = len(text) < 60 and not re.search("[=<>]", text)
    return short and (headings.mentions_p(text) or squeezed(text) in ("adjp", "padj", "qvalue"))


def _value_column(frame: Frame, label: int) -> int:
    rows = [row for _, row in frame.named if _is_p(row.cell(label))]
    rows = rows or [row for _, row in frame.named]
    columns = [k for k in frame.others if k != label and not is_row_number(frame, k)]
    numeric = [k for k in columns if any(is_number(row.cell(k)) for row in rows)] or columns
    found = [k for k in numeric if _RESULT.fullmatch(squeezed(frame.headings[k]))] or numeric
    if len(found) != 1:
        message = f"The p-values could be in {listing(map(frame.called, found), 'or')}."
        raise frame.ask(message, "--p-column", found or frame.columns)
    return found[0]


def _p_statistics(statistics: list[Text], choice: str | None, sides: int | None) -> list[Text]:
    """Those that may be the raw p-value. Where a hypothesis has two, it is listed twice."""
    if choice and (found := matching(choice, statistics)):
        return [statistics[k] for k in found]
    mentioned = [text for text in statistics if _is_p(text)]
    raw = [text for text in mentioned if not headings.is_adjusted(text)] or mentioned
    if sides and any(stated_sides(text) == {sides} for text in raw):
        raw = [text for text in raw if stated_sides(text) != {3 - sides}]
    return sorted(raw, key=lambda text: not headings.is_raw_p(text))


def _refuse_other_name(frame: Frame, label: int, value: int, wanted: list[Text]) -> None:
    """A hypothesis with no p-value may have it under a name that no other uses."""
    served = {name for name, row in frame.named if row.cell(label) in wanted}
    known = {row.cell(label) for name, row in frame.named if name in served}
    for name, row in frame.named:
        is_known = row.cell(label) in known or headings.quantity(row.cell(label))
        if not is_known and is_decimal(row.cell(value)):
            message = f"{name} has no row for '{wanted[0]}', but one for '{row.cell(label)[:60]}'."
            fix = f"If that is its p-value, call it {wanted[0]}. If it has none, add a row with NA."
            raise InputError(message, fix, row.origin)


def _place(frame: Frame, row: Row) -> tuple[str | None, str]:
    look = "" if frame.look_index is None else row.cell(frame.look_index)
    return frame.names.find(row.cell(frame.name_index)), look


def _joined(cells: dict[Text, None], row: Row) -> Text:
    """Several values are no number, which matters only if the number is needed."""
    return next(iter(cells)) if len(cells) == 1 else Text.at(" or ".join([*cells][:3]), row.origin)
