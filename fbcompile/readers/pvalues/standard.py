"""The standard table of results, which `blank` writes. Every other layout is converted to it.

It has a header of the names below, and then a row for each hypothesis and look, named exactly as
the strategy does. Each other cell is one number or is empty, and nothing stands around the table.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeVar

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.readers.tables.cells import Table, is_number
from fbcompile.strategy.base import Strategy

Key: TypeAlias = tuple[str, str]  # A hypothesis, and a look or "".
Number = TypeVar("Number", Fraction, float)

BY_LOOK = ("information", "spending_time")
EFFECT = ("estimate", "lower", "upper", "confidence", "se", "z", "df", "margin")
QUANTITIES = (*BY_LOOK, "p", *EFFECT)
_MOST_OVERRUN = 5


class StandardRow(NamedTuple):
    cells: dict[str, Text]  # By quantity; only those that are filled in and used.
    origin: Origin


class Rival(NamedTuple):
    """Other values that a quantity may have, and what to ask if they decide otherwise."""

    quantity: str
    values: dict[Key, float]
    question: InputError


class StandardTable(NamedTuple):
    rows: dict[Key, StandardRow]
    columns: tuple[tuple[str, str | None], ...]  # Each heading of the file, and its use.
    origin: Origin
    # Only a table that was converted has the rest.
    converted: bool = False
    text: tuple[str, ...] = ()  # From around the table.
    left_out: tuple[tuple[Text, str], ...] = ()  # The name and look of each row of no hypothesis.
    notes: tuple[str, ...] = ()
    rivals: tuple[Rival, ...] = ()


def called(key: Key) -> str:
    return " at ".join(filter(None, key))


def keys_of(strategy: Strategy) -> list[Key]:
    plan = strategy.plan
    return [
        (name, look)
        for name in strategy.tested
        for look in (plan.schedules[name].looks if plan else ("",))
    ]


def wanted(strategy: Strategy, name: str, bounds: bool) -> tuple[str, ...]:
    """The quantities that are read for a hypothesis."""
    quantities = (*BY_LOOK, "p") if strategy.plan else ("p",)
    if endpoint := strategy.endpoints.get(name):
        # Beside a hazard ratio, df is that of a chi-square statistic and not of a t.
        is_normal = endpoint.measure.unit == "events" or endpoint.measure.name == "risk-difference"
        return (*quantities, *(q for q in EFFECT if q != "df" or not is_normal))
    if strategy.plan and strategy.plan.schedules[name].combination:
        return (*quantities, "z")  # For its sign.
    return (*quantities, "estimate", "se", "df", "margin") if bounds else quantities


def as_planned(strategy: Strategy, name: str, information: Number) -> Number:
    """A count as a part of the planned size, if the plan's information is in such fractions."""
    assert strategy.plan
    endpoint, planned = strategy.endpoints.get(name), strategy.plan.schedules[name].information
    is_count = len(planned) > 1 and planned[-1] == 1 and information > _MOST_OVERRUN
    return information / endpoint.size if is_count and endpoint and endpoint.size else information


def read_standard(table: Table, strategy: Strategy, bounds: bool) -> StandardTable | None:
    """None if the table departs from the standard in any way."""
    header, *body = table.rows
    naming = ("hypothesis", "look") if strategy.plan else ("hypothesis",)
    quantities = header.cells[len(naming) :]
    if header.cells[: len(naming)] != naming or "p" not in quantities:
        return None
    if len(set(quantities) & set(QUANTITIES)) < len(quantities):
        return None
    if any(table.remarks) or table.separator == " " or not body:
        return None
    rows: dict[Key, StandardRow] = {}
    keys, used = set(keys_of(strategy)), set(naming)
    for row in body:
        name = row.cell(0)
        key = (str(name), str(row.cell(1)) if strategy.plan else "")
        if key not in keys or key in rows or row.width != len(header.cells):
            return None
        filled = {str(q): cell for q, cell in zip(header.cells, row.cells, strict=False) if cell}
        if not all(is_number(filled[q]) for q in quantities if q in filled):
            return None
        if table.separator == "," and filled.get("p", ".").lstrip("<> ").isdecimal():
            return None  # It may be the first half of a number with a decimal comma.
        own = wanted(strategy, name, bounds)
        rows[key] = StandardRow({q: filled[q] for q in own if q in filled}, row.origin)
        used.update(own)
    columns = tuple((str(each), str(each) if each in used else None) for each in header.cells)
    return StandardTable(rows, columns, table.origin)
