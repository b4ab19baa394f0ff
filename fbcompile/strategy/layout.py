"""Where the user wants nodes drawn. It has no bearing on any decision."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from fbcompile.common.wording import did_you_mean
from fbcompile.exact.expressions import Lookup
from fbcompile.exact.values import is_symbolic
from fbcompile.strategy.fields import Fields, is_blank

_FARTHEST = 10**9


@dataclass(frozen=True)
class Layout:
    """The names are those of hypotheses or of families."""

    order: tuple[str, ...] = ()  # From left to right.
    positions: Mapping[str, tuple[float, float]] = field(
        default_factory=dict, hash=False
    )  # x to the right, y down.

    def to_dict(self) -> dict[str, Any]:
        positions = {name: list(point) for name, point in self.positions.items()}
        entries = {"order": list(self.order), "positions": positions}
        return {key: value for key, value in entries.items() if value}


def read_layout(raw: object, known: Collection[str], fields: Fields, lookup: Lookup) -> Layout:
    if is_blank(raw):
        return Layout()
    entries = fields.mapping(raw, "'layout'", "layout: {order: [H2, H1]}") or {}
    fields.known_keys(entries, ("order", "positions"), "'layout'")
    order = fields.names(entries.get("order"), "'order' in 'layout'")
    example = "positions: {H1: [0, 0], H2: [1, 0]}"
    written = fields.mapping(entries.get("positions") or {}, "'positions'", example) or {}
    positions = {}
    for name, point in written.items():
        place = f"The position of {name}"
        if not isinstance(point, list | tuple) or len(point) != 2:
            fields.problem(f"{place} must be two numbers.", f"Write it as in: {example}", name)
            continue
        x, y = (fields.number(each, place, lookup, name) or 0 for each in point)
        if any(is_symbolic(each) or abs(each) > _FARTHEST for each in (x, y)):
            fields.problem(f"{place} cannot be drawn.", "Use plain, small numbers.", name)
        else:
            positions[str(name)] = float(x), float(y)
    for name in (*order, *written):
        if name not in known:
            message = f"'layout' names '{name}', which is no hypothesis or family."
            fields.problem(message, did_you_mean(name, known), name, raw)
    return Layout(order, positions)
