"""Find what could be the information or the spending time, and was not used.

What is likely to be stops the run. What only might be is a rival, to be tried.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import TypeAlias

from fbcompile.common.errors import InputError, Text
from fbcompile.readers.pvalues.compound import leading_number, numbers_in
from fbcompile.readers.pvalues.standard import Key, Rival, StandardRow, as_planned
from fbcompile.readers.pvalues.uses import Uses
from fbcompile.readers.tables.cells import Row, squeezed
from fbcompile.readers.tables.headings import confidences
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.plan import Plan

_Values: TypeAlias = dict[Key, float]

_ABOUT_IT = "event|death|info|^if?$|^ifp|fraction|spend"
_OF_A_FRACTION = r"info|fraction|spend|% (\w+ ){0,3}(event|death)|^\w*tim(e|ing)\W+[0-9]"
_OFF_PLAN = (0.75, 1.25)  # How far the information may well be from the plan.
_LEAST_COUNT = 20  # Smaller numbers are those of tables, looks and doses.
_LEAST_FRACTION = 0.05  # Smaller numbers are p-values and their boundaries.
_ROUNDING = 0.00501  # Of a fraction with two decimals.


class Information:
    """What a table gives of it, and what stands in where it gives none."""

    def __init__(self, uses: Uses, plan: Plan, standard: Mapping[Key, StandardRow]) -> None:
        self.uses, self.frame, self.plan = uses, uses.frame, plan
        self.rows = {key: row for key, row in standard.items() if plan.schedules[key[0]].spending}
        written = {key: row.cells.get("information", "") for key, row in self.rows.items()}
        self.given = _values(uses.strategy, plan, written)
        self.in_use = {key: self.given.get(key) or _planned(plan, key) for key in self.rows}

    def in_columns(self, found: Mapping[Key, Row]) -> Iterator[Rival]:
        """The plan must not stand in, nor one column serve, while another could be meant."""
        frame, plan, given = self.frame, self.plan, self.given
        sources = [k for k, quantities in self.uses.read.items() if "information" in quantities]
        is_chosen = any(map(frame.chosen_use, sources))
        is_plain = any(squeezed(frame.headings[k]) == "information" for k in sources)
        is_sure = is_plain and _fit(given, plan)
        for k in self.uses.unknown:
            heading = frame.headings[k].lower()
            cells = {key: found[key].cell(k) for key in self.rows}
            is_percent = bool(re.search("%|pct|percent", heading))
            values = _values(self.uses.strategy, plan, cells, is_percent)
            other = [key for key, value in values.items() if value != self.in_use[key]]
            is_the_plan = "plan" in heading and all(not numbers_in(c)[1:] for c in cells.values())
            if not other or is_the_plan:
                continue
            question = frame.settle(
                f"The observed information may be in {frame.called(k)}.",
                k,
                "information",
                "if it is of one arm, or in another unit than the plan's, convert it first; ",
            )
            is_named = bool(re.search(_ABOUT_IT, squeezed(heading)))
            are_fractions = _are_fractions(values, plan)
            if any(key not in given for key in other):
                if _fit(values, plan) or (is_named and not are_fractions):
                    raise question
                for reading in self._in_other_units(values):
                    yield Rival("information", reading, question)
            elif _fit(values, plan) and not is_chosen and (is_named or not is_sure):
                raise question
            if are_fractions and any(self._is_other_time(key, values[key]) for key in values):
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

    def _in_other_units(self, values: _Values) -> list[_Values]:
        """The events of one arm, Fisher's information, a percentage, or a count of any size."""
        plan = self.plan
        values = {key: value for key, value in values.items() if key not in self.given}
        if min(values.values()) <= 1 or any(step <= 0 for step in _steps(values, plan)):
            return []
        readings = [{key: value * times for key, value in values.items()} for times in (2, 4)]
        readings.append({key: value / 100 * _last(plan, key) for key, value in values.items()})
        are_counts = all(value % 1 == 0 and value > _LEAST_COUNT for value in values.values())
        if are_counts and all(map(self._has_no_unit, values)):
            readings += [{key: self.in_use[key] * part for key in values} for part in _OFF_PLAN]
        return [
            reading
            for reading in readings
            if all(_is_close(value, self.in_use[key]) for key, value in reading.items())
        ]

    def in_text(self, texts: Iterable[Text]) -> Iterator[Rival]:
        """A title, a footnote or a row of no hypothesis may give it too."""
        for text in texts:
            question = InputError(
                f"'{text[:80]}' may hold the information or the spending time.",
                "Give that in a column, as in the table that `fbcompile blank` writes. If it does "
                "not, take those words out.",
                text.origin,
            )
            words = text[:500].lower()
            levels = map(leading_number, confidences(text))
            numbers = set(numbers_in(text)).difference(levels)
            for number in numbers:
                is_named = bool(re.search(_OF_A_FRACTION if number < 1 else _ABOUT_IT, words))
                for quantity, values in self._readings(number, is_named):
                    if is_named and len(numbers) == 1 and not any(map(self._has_no_unit, values)):
                        raise question
                    yield Rival(quantity, values, question)

    def _readings(self, number: float, is_named: bool) -> Iterator[tuple[str, _Values]]:
        """What a number in a sentence could be, for each result that it comes close to."""
        for key, in_use in self.in_use.items():
            last, is_given = _last(self.plan, key), key in self.given
            count = as_planned(self.uses.strategy, key[0], number)
            if number < 1:
                is_close = _is_close(number * last, in_use)
                if is_named and is_close and self._is_other_time(key, number):
                    quantity = "spending_time" if is_given else "information"
                    yield quantity, {key: number if is_given else number * last}
            elif is_given or count in map(float, self.plan.schedules[key[0]].information):
                continue
            elif _is_close(count, in_use):
                yield "information", {key: count}
            elif is_named and number > _LEAST_COUNT:
                for values in self._in_other_units({key: number}):
                    yield "information", values

    def _has_no_unit(self, key: Key) -> bool:
        """Whether its plan is in fractions of a size that is not stated."""
        endpoint = self.uses.strategy.endpoints.get(key[0])
        return _last(self.plan, key) == 1 and not (endpoint and endpoint.size)

    def _is_other_time(self, key: Key, value: float) -> bool:
        """Whether a fraction is none of those that the test would use anyway."""
        schedule, cells = self.plan.schedules[key[0]], self.rows[key].cells
        is_timed = schedule.spending and schedule.spending.timed and key[1] != schedule.looks[-1]
        if "information" in cells and ("spending_time" in cells or not is_timed):
            return False
        used = [self.in_use[key] / _last(self.plan, key)]
        if isinstance(schedule.spending_time, tuple):
            used.append(float(schedule.times[schedule.looks.index(key[1])]))
        return all(abs(value - each) > _ROUNDING for each in used)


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


def _last(plan: Plan, key: Key) -> float:
    return float(plan.schedules[key[0]].information[-1])


def _is_close(value: float, planned: float) -> bool:
    return 1 / 2 <= value / planned <= 3 / 2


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
