"""Stop and ask if a column that is not used could be the information or the spending time."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TypeAlias

from fbcompile.common.errors import InputError, Text
from fbcompile.readers.pvalues.compound import leading_number
from fbcompile.readers.pvalues.standard import BY_LOOK, Key, StandardRow, as_planned
from fbcompile.readers.pvalues.uses import Uses
from fbcompile.readers.tables.cells import Row, squeezed
from fbcompile.readers.tables.headings import quantity
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.plan import Plan

_Values: TypeAlias = Mapping[Key, float]

_ABOUT_IT = re.compile("event|death|info|^if?$|^ifp|fraction|spend")
_LEAST_FRACTION = 0.05  # Smaller numbers are p-values and their boundaries.
_ROUNDING = 0.00501  # Of a fraction with two decimals.


def refuse_other_columns(
    uses: Uses, plan: Plan, found: Mapping[Key, Row], standard: Mapping[Key, StandardRow]
) -> None:
    """The plan must not stand in, nor one column serve, while another could be meant."""
    frame, strategy = uses.frame, uses.strategy
    rows = {key: row for key, row in standard.items() if plan.schedules[key[0]].spending}
    written = {key: row.cells.get("information", "") for key, row in rows.items()}
    given = _values(strategy, plan, written)
    in_use = {key: given.get(key) or _planned(plan, key) for key in rows}
    sources = [k for k, quantities in uses.read.items() if "information" in quantities]
    is_chosen = any(map(frame.chosen_use, sources))
    is_plain = any(squeezed(frame.headings[k]) == "information" for k in sources)
    is_sure = is_plain and _fit(given, plan)
    for k in uses.unknown:
        heading = squeezed(frame.headings[k])
        is_percent = bool(re.search("%|pct|percent", frame.headings[k].lower()))
        values = _values(strategy, plan, {key: found[key].cell(k) for key in rows}, is_percent)
        other = [key for key, value in values.items() if value != in_use[key]]
        if not other or "plan" in heading:
            continue
        is_named, are_fractions = bool(_ABOUT_IT.search(heading)), _are_fractions(values, plan)
        if any(key not in given for key in other):
            could_be = _fit(values, plan) or (is_named and not are_fractions)
        else:
            could_be = _fit(values, plan) and not is_chosen and (is_named or not is_sure)
        if could_be:
            message = f"The observed information may be in {frame.called(k)}."
            besides = "if it is in another unit than the plan's, convert it first; "
            raise frame.settle(message, k, "information", besides)
        if are_fractions and any(
            _is_other_time(plan, key, values[key], in_use[key], rows[key]) for key in values
        ):
            message = f"The spending time may be in {frame.called(k)}."
            besides = "if it is the information fraction, give the information itself; "
            raise frame.settle(message, k, "spending_time", besides)
    if not (is_chosen or is_plain or _is_near(given, plan)):
        raise InputError(
            f"The information in {frame.called(sources[0])} is far from that planned.",
            "Give it in the unit of the plan, such as events. If it is in that unit, add "
            f'--column "{frame.headings[sources[0]]}=information".',
            frame.origin,
        )


def refuse_other_rows(uses: Uses, left_out: Sequence[Row]) -> None:
    """They may also stand in a row, as if of a hypothesis, or beside the table as a setting."""
    frame, column = uses.frame, uses.p or 0
    has_information = any("information" in quantities for quantities in uses.read.values())
    pairs = [(row.cell(frame.name_index), row.cell(column), row.origin) for row in left_out]
    for text in frame.remarks:
        name, *value = re.split(" ?[:=,;] ?", text, maxsplit=1)
        if value and quantity(name) in BY_LOOK:
            pairs.append((Text(name), Text(value[0]), text.origin or frame.origin))
    for name, cell, origin in pairs:
        is_named = re.search("time$|^timing|^info|fraction$", squeezed(name))
        if (number := leading_number(cell)) and (is_named or (number > 1 and not has_information)):
            message = f"The row '{name[:60]}' may hold the information or the spending time."
            fix = "Give that in a column, as in the table that `fbcompile blank` writes."
            raise InputError(message, f"{fix} If it does not, remove the row.", origin)


def _values(
    strategy: Strategy, plan: Plan, cells: Mapping[Key, str], is_percent: bool = False
) -> _Values:
    """The numbers of a column, in the plan's unit if they then fit it."""
    values = {key: x for key, cell in cells.items() if (x := leading_number(cell)) is not None}
    if is_percent:
        return {key: value / 100 if value > 2 else value for key, value in values.items()}
    parts = {key: as_planned(strategy, key[0], value) for key, value in values.items()}
    return parts if _is_near(parts, plan) else values


def _planned(plan: Plan, key: Key) -> float:
    schedule = plan.schedules[key[0]]
    return float(schedule.information[schedule.looks.index(key[1])])


def _is_near(values: _Values, plan: Plan) -> bool:
    """Whether most are from a third to twice the information that was planned."""
    near = [1 / 3 <= value / _planned(plan, key) <= 2 for key, value in values.items()]
    return 2 * sum(near) > len(near) or not near


def _fit(values: _Values, plan: Plan) -> bool:
    return _is_near(values, plan) and all(step > 0 for step in _steps(values, plan))


def _are_fractions(values: _Values, plan: Plan) -> bool:
    is_within = all(0 < value <= 1.25 for value in values.values())  # Information may overrun.
    is_large = any(value > _LEAST_FRACTION and value != 1 for value in values.values())
    return is_within and is_large and all(step >= 0 for step in _steps(values, plan))


def _steps(values: _Values, plan: Plan) -> list[float]:
    """The change from each look of a hypothesis to its next."""
    keys = sorted(values, key=lambda key: (key[0], plan.looks.index(key[1])))
    return [values[later] - values[key] for key, later in pairwise(keys) if key[0] == later[0]]


def _is_other_time(plan: Plan, key: Key, value: float, in_use: float, row: StandardRow) -> bool:
    """Whether a fraction is none of those that the test would use anyway."""
    schedule = plan.schedules[key[0]]
    is_timed = schedule.spending and schedule.spending.timed and key[1] != schedule.looks[-1]
    if "information" in row.cells and ("spending_time" in row.cells or not is_timed):
        return False
    used = [in_use / float(schedule.information[-1])]
    if isinstance(schedule.spending_time, tuple):
        used.append(float(schedule.times[schedule.looks.index(key[1])]))
    return all(abs(value - each) > _ROUNDING for each in used)
