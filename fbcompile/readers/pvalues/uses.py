"""Give each column its use, and ask wherever one that is left over could change a decision.

Headings say what a column is. Values say what it could be, which is enough to stop and ask.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TypeVar

from fbcompile.common.errors import InputError, Text
from fbcompile.common.wording import listing
from fbcompile.readers.pvalues.frame import Frame
from fbcompile.readers.pvalues.layout import is_row_number
from fbcompile.readers.pvalues.standard import (
    BY_LOOK,
    Key,
    StandardRow,
    called,
    count_of_all,
    wanted,
)
from fbcompile.readers.pvalues.values import effect_cells, in_one_unit, leading_number
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import Row, is_given, squeezed
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Measure
from fbcompile.strategy.plan import Plan

_Place = TypeVar("_Place")

_ABOUT_INFORMATION = re.compile("event|death|info|^if?$|^ifp|fraction|spend")
_COUNTED = re.compile("^n|n$|count|size|total|event|subj|patient|order|rank|step|week|level|^id")
_LEAST_FRACTION = 0.05  # Smaller numbers are p-values and their boundaries.


class Uses:
    def __init__(self, frame: Frame, strategy: Strategy, bounds: bool) -> None:
        self.frame, self.strategy, self.bounds = frame, strategy, bounds
        self.p: int | None = None
        self.named = {k: use for k in frame.others if (use := frame.use(k))}
        self.read: dict[int, dict[str, None]] = {}  # The quantities taken from each column.

    def columns(self, name: str) -> dict[int, str]:
        """Those that may be read for a hypothesis."""
        own = wanted(self.strategy, name, self.bounds)
        found = {k: use for k, use in self.named.items() if use in own}
        if "lower" in own:
            found |= {k: use for k, use in self.named.items() if use == "interval"}
        return found if self.p is None else found | {self.p: "p"}

    def taken(self) -> dict[int, str]:
        taken = {k: listing(quantities) for k, quantities in self.read.items()}
        return taken if self.p is None else taken | {self.p: "p"}

    def has_number(self, row: Row) -> bool:
        columns = self.named if self.p is None else [self.p]
        return any(leading_number(row.cell(k)) is not None for k in columns)

    def can_do_without_p(self, complete: bool) -> bool:
        """Whether other columns serve, and none could hold p-values."""
        frame = self.frame
        serving = {use for name, _ in frame.named for use in self.columns(name).values()}
        if not (serving & {"estimate", "z"} or (serving and not complete)):
            return False
        for k in frame.others:
            if headings.mentions_p(frame.headings[k]) or headings.is_adjusted_p(frame.headings[k]):
                return False
        for k in self._unknown() if complete else ():
            values = [leading_number(cell) for cell in frame.cells(k) if is_given(cell)]
            if values and all(value is not None and 0 <= value <= 1 for value in values):
                message = f"The p-values could be in {frame.called(k)}."
                raise frame.settle(message, k, "p")
        return True

    def cells(self, key: Key, row: Row) -> dict[str, Text]:
        """A row of the standard table."""
        frame, endpoint = self.frame, self.strategy.endpoints.get(key[0])
        offers: dict[str, dict[int, Text]] = {}
        for k, use in self.columns(key[0]).items():
            cell = row.cell(k)
            if not is_given(cell) or (use == "df" and squeezed(cell).startswith("inf")):
                continue
            parts = {use: cell}
            if endpoint and use in ("estimate", "interval", "lower", "upper", "se", "margin"):
                parts = effect_cells(use, cell, frame.whole_heading(k), endpoint)
            for quantity, part in parts.items():
                offers.setdefault(quantity, {})[k] = part
        cells = {}
        for quantity, offered in offers.items():
            for k in self._choose(key, quantity, offered):
                cells[quantity] = offered[k]
                self.read.setdefault(k, {})[quantity] = None
        if "lower" in cells and "confidence" not in cells:
            cells |= self._confidence(row)
        return in_one_unit(cells, endpoint) if endpoint else cells

    def _choose(self, key: Key, quantity: str, offered: Mapping[int, Text]) -> list[int]:
        """The columns that give a quantity. They agree, or the user has chosen."""
        frame, endpoint = self.frame, self.strategy.endpoints.get(key[0])
        if chosen := [k for k in offered if frame.chosen_use(k)]:
            found = chosen
        elif quantity == "estimate" and endpoint:
            found = self._of_the_measure(key[0], offered, endpoint.measure)
        else:
            plain = [k for k in offered if squeezed(frame.headings[k]) == squeezed(quantity)]
            found = plain if plain and not endpoint else list(offered)
        if len({leading_number(offered[k]) for k in found}) > 1:
            columns = listing(map(frame.called, found), "or")
            message = f"The {_spelled(quantity)} of {called(key)} could be in {columns}."
            fix = f"Name the one that is meant with --column NAME={quantity} (columns in Python)."
            raise InputError(message, fix, frame.origin)
        return found

    def _of_the_measure(
        self, name: str, offered: Mapping[int, Text], measure: Measure
    ) -> list[int]:
        """Not those headed as another measure, nor a model's logarithm beside its ratio."""
        frame, k = self.frame, next(iter(offered))
        said = {k: frame.headings[k] or cell.partition(" ")[0] for k, cell in offered.items()}
        values = _numbers((k, cell) for k, cell in offered.items())
        logs = [math.log(value) for value in values.values() if value > 0 and measure.logarithmic]
        found = [k for k in offered if headings.suits(said[k], measure.name)]
        if not found:
            raise InputError(
                f"{name} is a {measure.title}, but its estimate is given as '{said[k]}'.",
                f"Give the {measure.title} itself. If that is what {frame.called(k)} holds, add "
                f'--column "{frame.headings[k] or k + 1}=estimate".',
                frame.origin,
            )
        ratios = [k for k in found if all(abs(values.get(k, math.inf) - x) > 0.01 for x in logs)]
        return ratios or found

    def _confidence(self, row: Row) -> dict[str, Text]:
        """What the text around the table says of its intervals, before 95% stands in."""
        frame = self.frame
        said = {level for text in frame.remarks for level in headings.confidences(text)}
        if len(said) > 1:
            message = f"The text speaks of intervals at {listing(sorted(said))}."
            raise InputError(message, "Add a column named confidence.", frame.origin)
        for k in self._unknown():
            value, heading = leading_number(row.cell(k)) or 0, squeezed(frame.headings[k])
            if heading == "alpha" and 0 < value < 0.5 and not said:  # As SAS writes it.
                self.read[k] = {"confidence": None}
                return {"confidence": Text.at(f"{1 - value:.10g}", row.origin)}
            percent = value if value > 1 else 100 * value
            if re.search("conf|level|^ci|cover", heading) and 80 <= percent < 100 and percent != 95:
                raise frame.settle(f"The confidence may be in {frame.called(k)}.", k, "confidence")
        return {"confidence": Text.at(said.pop(), row.origin)} if said else {}

    def _unknown(self) -> list[int]:
        """The columns whose meaning neither their headings nor the user have given."""
        frame = self.frame
        return [
            k
            for k in frame.others
            if k != self.p and k not in self.named and not is_row_number(frame, k)
            if not headings.mentions_p(frame.headings[k])
            and not headings.is_adjusted_p(frame.headings[k])
        ]

    def refuse_doubts(
        self, found: Mapping[Key, Row], rows: Mapping[Key, StandardRow], left_out: Sequence[Row]
    ) -> None:
        self._refuse_shared(found)
        self._refuse_hidden_estimate(found, rows)
        if plan := self.strategy.plan:
            spending = {key: row for key, row in rows.items() if plan.schedules[key[0]].spending}
            self._refuse_hidden_information(found, spending)
            self._refuse_stray_information(found, left_out, spending)

    def _refuse_shared(self, found: Mapping[Key, Row]) -> None:
        """A cell that stood once beside several results cannot belong to them all."""
        frame, plan = self.frame, self.strategy.plan
        for k in frame.shared & set(self.read):
            if frame.chosen_use(k) or self.named.get(k) in (None, "confidence", "margin"):
                continue
            assert plan
            first: dict[int, Key] = {}
            for key, row in found.items():
                other = first.setdefault(id(row.cell(k)), key) if row.cell(k) else key
                plans = {plan.schedules[name].information for name, _ in (key, other)}
                alike = other[1] == key[1] and self.named[k] in BY_LOOK and len(plans) == 1
                if other != key and not alike:
                    raise InputError(
                        f"{frame.called(k).capitalize()} has one value for both {called(other)} "
                        f"and {called(key)}.",
                        "Give each its own, as in the table that `fbcompile blank` writes. If it "
                        f'holds for both, add --column "{frame.headings[k]}={self.named[k]}".',
                        row.origin,
                    )

    def _refuse_hidden_estimate(
        self, found: Mapping[Key, Row], rows: Mapping[Key, StandardRow]
    ) -> None:
        """Without its estimate, a harm would pass for a benefit."""
        for key, row in found.items():
            cells = rows[key].cells
            if key[0] not in self.strategy.endpoints or "estimate" in cells:
                continue
            if "p" in cells and self.strategy.sides == 1:
                continue
            for k in self._unknown():
                cell = row.cell(k)
                is_count = re.fullmatch(r"[0-9]+ ?(/[0-9 ]+|\([0-9.% ]+\))", cell) or (
                    cell.isdecimal() and _COUNTED.search(squeezed(self.frame.headings[k]))
                )
                has_number = re.search(r"[0-9] ?[(\[]", cell) or leading_number(cell) is not None
                if has_number and not is_count:
                    message = f"The estimate of {called(key)} may be in {self.frame.called(k)}."
                    raise self.frame.settle(message, k, "estimate")

    def _refuse_hidden_information(
        self, found: Mapping[Key, Row], rows: Mapping[Key, StandardRow]
    ) -> None:
        """The plan must not stand in, nor one column serve, while another could be meant."""
        frame, plan = self.frame, self.strategy.plan
        assert plan
        planned = {key: _planned(plan, key) for key in rows}
        given = _numbers((key, row.cells.get("information", Text())) for key, row in rows.items())
        given = self._as_planned(given, planned)
        sources = [k for k, quantities in self.read.items() if "information" in quantities]
        is_chosen = any(map(frame.chosen_use, sources))
        is_plain = any(squeezed(frame.headings[k]) == "information" for k in sources)
        is_near = _mostly_near(given, planned)
        in_use = planned | given
        for k in [*self._unknown(), *(k for k in frame.titles if not frame.chosen_use(k))]:
            values = self._as_planned(_numbers((key, found[key].cell(k)) for key in rows), planned)
            heading = squeezed(frame.headings[k])
            if re.search("%|pct|percent", frame.headings[k].lower()):
                values = {
                    key: value / 100 if value > 1.25 else value for key, value in values.items()
                }
            other = [key for key, value in values.items() if value != in_use[key]]
            if not other or "plan" in heading:
                continue
            is_named = _ABOUT_INFORMATION.search(heading)
            fits = _mostly_near(values, planned) and all(s > 0 for s in _steps(values, plan))
            stands_in = any(key not in given for key in other)
            is_rival = fits and not is_chosen and (is_named or not (is_plain and is_near))
            are_fractions = _are_fractions(values, plan)
            if is_rival or (stands_in and (fits or (is_named and not are_fractions))):
                message = f"The observed information may be in {frame.called(k)}."
                other_unit = "if it is in another unit than the plan's, convert it first; "
                raise frame.settle(message, k, "information", other_unit)
            if are_fractions and any(
                _is_other_time(plan, key, value, in_use[key], rows[key])
                for key, value in values.items()
            ):
                other_use = "if it is the information fraction, give the information itself; "
                message = f"The spending time may be in {frame.called(k)}."
                raise frame.settle(message, k, "spending_time", other_use)
        if not (is_near or is_chosen or is_plain):
            heading = frame.headings[sources[0]]
            raise InputError(
                f"The information in {frame.called(sources[0])} is far from that planned.",
                "Give it in the unit of the plan, such as events. If it is in that unit, add "
                f'--column "{heading}=information".',
                frame.origin,
            )

    def _as_planned(
        self, values: dict[Key, float], planned: Mapping[Key, float]
    ) -> dict[Key, float]:
        """Counts as fractions, where the plan is in fractions and they then fit it."""
        sizes = {key: count_of_all(self.strategy, key[0], x) or 1 for key, x in values.items()}
        parts = {key: value / sizes[key] for key, value in values.items()}
        return parts if _mostly_near(parts, planned) else values

    def _refuse_stray_information(
        self, found: Mapping[Key, Row], left_out: Sequence[Row], rows: Mapping[Key, StandardRow]
    ) -> None:
        """It may also stand in a row of its own, in a title or in a comment."""
        frame, plan = self.frame, self.strategy.plan
        assert plan
        lacking = [key for key, row in rows.items() if "information" not in row.cells]
        fix = "Give that in a column, as in the table that `fbcompile blank` writes."
        for row in left_out if self.p is not None else ():
            name = row.cell(frame.name_index)
            is_count = lacking and (leading_number(row.cell(self.p or 0)) or 0) > 1
            if is_count or re.search("time$|^timing|^info|fraction$", squeezed(name)):
                message = f"The row '{name[:60]}' may hold the information or the spending time."
                raise InputError(message, fix, row.origin)
        stated = {float(each) for own in plan.schedules.values() for each in own.information}
        comments = [found[key].cell(k) for key in lacking for k in self._unknown()]
        for text in (*frame.remarks, *comments) if lacking else ():
            numbers = set(map(float, re.findall(r"(?<![\w.])[0-9]{2,6}(?![\w.%])", text))) - stated
            is_near = any(_is_near(x, _planned(plan, key)) for x in numbers for key in lacking)
            if is_near and re.search("event|death|informat", text.lower()):
                message = f"By '{text[:80]}', the observed information may not be that planned."
                raise InputError(message, fix, text.origin)


def _spelled(quantity: str) -> str:
    return quantity.replace("_", " ")


def _numbers(cells: Iterable[tuple[_Place, Text]]) -> dict[_Place, float]:
    return {key: value for key, cell in cells if (value := leading_number(cell)) is not None}


def _is_near(value: float, planned: float) -> bool:
    return planned / 3 <= value <= 2 * planned


def _mostly_near(values: Mapping[Key, float], planned: Mapping[Key, float]) -> bool:
    near = [_is_near(value, planned[key]) for key, value in values.items()]
    return 2 * sum(near) > len(near) or not near


def _planned(plan: Plan, key: Key) -> float:
    schedule = plan.schedules[key[0]]
    return float(schedule.information[schedule.looks.index(key[1])])


def _steps(values: Mapping[Key, float], plan: Plan) -> list[float]:
    """The change from each look of a hypothesis to its next."""
    keys = sorted(values, key=lambda key: (key[0], plan.looks.index(key[1])))
    return [values[later] - values[key] for key, later in pairwise(keys) if key[0] == later[0]]


def _are_fractions(values: Mapping[Key, float], plan: Plan) -> bool:
    is_within = all(0 < value <= 1.25 for value in values.values())  # Information may overrun.
    is_large = any(value > _LEAST_FRACTION for value in values.values())
    return is_within and is_large and all(step >= 0 for step in _steps(values, plan))


def _is_other_time(
    plan: Plan, key: Key, value: float, information: float, row: StandardRow
) -> bool:
    """Whether a fraction, but for rounding, is none of those that the test would use anyway."""
    schedule = plan.schedules[key[0]]
    assert schedule.spending
    is_timed = schedule.spending.timed and key[1] != schedule.looks[-1]
    if "information" in row.cells and ("spending_time" in row.cells or not is_timed):
        return False
    used = [information / float(schedule.information[-1])]
    if isinstance(schedule.spending_time, tuple):
        used.append(float(schedule.times[schedule.looks.index(key[1])]))
    return all(abs(value - each) > 0.00501 for each in used)
