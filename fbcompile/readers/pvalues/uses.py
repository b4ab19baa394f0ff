"""Give each column its use, and ask wherever one that is left over could change a decision.

Headings say what a column is. Values say what it could be, which is enough to stop and ask.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise

from fbcompile.common.errors import InputError, Text
from fbcompile.common.wording import listing
from fbcompile.readers.pvalues.compound import effect_cells, in_one_unit, leading_number
from fbcompile.readers.pvalues.frame import Frame
from fbcompile.readers.pvalues.layout import is_row_number
from fbcompile.readers.pvalues.standard import BY_LOOK, Key, StandardRow, called, wanted
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import Row, is_given, squeezed
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Measure

_TESTING = {"estimate", "z", "se", "lower", "interval"}
_COUNTED = re.compile("^n|n$|count|size|total|event|subj|patient|order|rank|step|week|level|^id")
ON_ITS_SCALE = (
    "if it is a logarithm, or is not of the experimental arm against control, convert it first; "
)


def is_confidence(number: float) -> bool:
    return 80 <= number < 100 or 0.8 <= number < 1


def _percentiles(frame: Frame) -> dict[int, str]:
    """R's confint heads its limits 2.5 % and 97.5 %. Each is then taken as headed 95%."""
    for k, after in pairwise(frame.others):
        low, high = (leading_number(frame.headings[each]) or 0 for each in (k, after))
        if 0 < low <= 0.1 and math.isclose(low + high, 1):
            return dict.fromkeys((k, after), f"{100 * (high - low):.6g}%")
    return {}


class Uses:
    def __init__(self, frame: Frame, strategy: Strategy, bounds: bool) -> None:
        self.frame, self.strategy, self.bounds = frame, strategy, bounds
        self.p: int | None = None
        self.named = {k: use for k in frame.others if (use := frame.use(k))}
        self.named |= {k: use for k in frame.titles if (use := frame.chosen_use(k))}
        self.percentiles = _percentiles(frame)
        for k in self.percentiles:
            self.named[k] = "lower" if k == min(self.percentiles) else "upper"
        self.read: dict[int, dict[str, None]] = {}  # The quantities taken from each column.

    @property
    def unknown(self) -> list[int]:
        """The columns whose meaning neither their headings nor the user have given."""
        return [k for k in self._unnamed if k != self.p]

    @cached_property
    def _unnamed(self) -> list[int]:
        frame = self.frame
        columns = (*frame.others, *frame.titles)
        known = {*self.named, *self._about_p}
        return [k for k in columns if k not in known and not is_row_number(frame, k)]

    @cached_property
    def _about_p(self) -> list[int]:
        texts = {k: self.frame.headings[k] for k in self.frame.others if k not in self.named}
        return [
            k
            for k, text in texts.items()
            if headings.mentions_p(text) or headings.is_adjusted_p(text)
        ]

    def columns(self, name: str) -> dict[int, str]:
        """Those that may be read for a hypothesis."""
        own = wanted(self.strategy, name, self.bounds)
        found = {k: use for k, use in self.named.items() if use in own}
        if "lower" in own:
            found |= {k: use for k, use in self.named.items() if use == "interval"}
        return found if self.p is None else found | {self.p: "p"}

    def taken(self) -> dict[int, str]:
        taken = {k: listing(quantities) for k, quantities in self.read.items()}
        readable = {
            k: use for name in self.strategy.tested for k, use in self.columns(name).items()
        }
        for k, use in readable.items():
            if not any(map(is_given, self.frame.cells(k))):  # Empty so far, and not left out.
                taken[k] = use
        return taken if self.p is None else taken | {self.p: "p"}

    def has_number(self, row: Row) -> bool:
        columns = self.named if self.p is None else [self.p]
        return any(leading_number(row.cell(k)) is not None for k in columns)

    def can_do_without_p(self, complete: bool) -> bool:
        """Whether other columns serve, and none could hold p-values."""
        frame = self.frame
        serving = {use for name, _ in frame.named for use in self.columns(name).values()}
        if self._about_p or not (serving & _TESTING or (serving and not complete)):
            return False
        if not (complete and serving & {"estimate", "z"}):
            return True  # What is left over is then asked about as the estimate.
        for k in self.unknown:
            values = {leading_number(cell) for cell in frame.cells(k) if is_given(cell)}
            are_chances = all(value is not None and 0 <= value <= 1 for value in values)
            is_level = values <= {0.8, 0.9, 0.95, 0.975, 0.99}
            if are_chances and not is_level and squeezed(frame.headings[k]) != "alpha":
                raise frame.settle(f"The p-values could be in {frame.called(k)}.", k, "p")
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
                heading = self.percentiles.get(k) or frame.whole_heading(k)
                parts = effect_cells(use, cell, heading, endpoint)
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
            found = plain if plain and not endpoint and quantity not in BY_LOOK else list(offered)
        if len({leading_number(offered[k]) for k in found}) > 1:
            columns = listing(map(frame.called, found), "or")
            message = f"The {quantity} of {called(key)} could be in {columns}."
            fix = f"Name the one that is meant with --column NAME={quantity} (columns in Python)."
            raise InputError(message, fix, frame.origin)
        return found

    def _of_the_measure(
        self, name: str, offered: Mapping[int, Text], measure: Measure
    ) -> list[int]:
        """Not those headed as another measure, nor a model's logarithm beside its ratio."""
        frame, k = self.frame, next(iter(offered))
        said = {k: frame.headings[k] or cell.partition(" ")[0] for k, cell in offered.items()}
        values = {k: x for k, cell in offered.items() if (x := leading_number(cell)) is not None}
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
        for k in self.unknown:
            value, heading = leading_number(row.cell(k)) or 0, squeezed(frame.headings[k])
            if heading == "alpha" and 0 < value < 0.5 and not said:  # As SAS writes it.
                self.read[k] = {"confidence": None}
                return {"confidence": Text.at(f"{1 - value:.10g}", row.origin)}
            is_named = re.search("conf|level|^ci|cover", heading)
            if is_named and is_confidence(value) and value not in (95, 0.95):
                raise frame.settle(f"The confidence may be in {frame.called(k)}.", k, "confidence")
        return {"confidence": Text.at(said.pop(), row.origin)} if said else {}

    def refuse_shared(self, found: Mapping[Key, Row]) -> None:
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

    def refuse_hidden_estimate(
        self, found: Mapping[Key, Row], rows: Mapping[Key, StandardRow]
    ) -> None:
        """Without its estimate, a harm would pass for a benefit."""
        for key, row in found.items():
            cells = rows[key].cells
            if key[0] not in self.strategy.endpoints or "estimate" in cells:
                continue
            if "p" in cells and self.strategy.sides == 1:
                continue
            for k in self.unknown:
                cell = row.cell(k)
                is_count = re.fullmatch(r"[0-9]+ ?(/[0-9 ]+|\([0-9.% ]+\))", cell) or (
                    cell.isdecimal() and _COUNTED.search(squeezed(self.frame.headings[k]))
                )
                has_number = re.search(r"[0-9] ?[(\[]", cell) or leading_number(cell) is not None
                if has_number and not is_count:
                    message = f"The estimate of {called(key)} may be in {self.frame.called(k)}."
                    raise self.frame.settle(message, k, "estimate", ON_ITS_SCALE)
