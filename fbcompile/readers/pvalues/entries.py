"""Read the numbers of a standard table, and see that no result is missing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.common.errors import InputError, Origin, Text, origin_of
from fbcompile.common.wording import listing, nearest_name
from fbcompile.readers.pvalues.standard import (
    Key,
    StandardRow,
    StandardTable,
    as_planned,
    called,
    keys_of,
)
from fbcompile.readers.pvalues.values import PValue, pvalue, quantity
from fbcompile.strategy.base import Strategy

_OR_MISSING = "or add --missing-not-rejected (missing_not_rejected=True in Python)."


@dataclass(frozen=True)
class Entry:
    p: PValue | None
    numbers: Mapping[str, Fraction]  # The other quantities that its row has.
    written: Mapping[str, Text]
    origin: Origin
    has_result: bool  # A p-value, or what one can be worked out from.


def read_entries(table: StandardTable, strategy: Strategy) -> dict[Key, Entry]:
    """In the order of the hypotheses, and then of the looks."""
    filled = [row.cells for row in table.rows.values()]
    commas = any("," in cells.get(q, "") for cells in filled for q in ("p", "estimate"))
    entries = {}
    for key in keys_of(strategy):
        row = _with_shared(key, table.rows, strategy)
        endpoint = strategy.endpoints.get(key[0])
        if row and row.cells:
            cells, name = row.cells, called(key)
            p = pvalue(cells["p"], f"The p-value of {name}") if "p" in cells else None
            numbers = {q: quantity(q, cells[q], name, commas, endpoint) for q in cells if q != "p"}
            count = numbers.get("information")
            if count and (part := as_planned(strategy, key[0], count)) != count:
                numbers |= {"information": part, "count": count}
            has_spread = "se" in cells or ("lower" in cells and "upper" in cells)
            has_test = "z" in cells or ("estimate" in cells and has_spread)
            entries[key] = Entry(p, numbers, cells, row.origin, bool(p or (endpoint and has_test)))
    return entries


def _with_shared(
    key: Key, rows: Mapping[Key, StandardRow], strategy: Strategy
) -> StandardRow | None:
    """A row without an estimate takes that of another hypothesis on the same statistic."""
    (name, look), row, endpoints = key, rows.get(key), strategy.endpoints
    cells = row.cells if row else {}
    if name not in endpoints or "estimate" in cells:
        return row
    for other in _same_statistic(name, strategy):
        if source := rows.get((other, look)):
            # A test statistic holds for one null hypothesis only.
            alike = endpoints[other].null_hypothesis == endpoints[name].null_hypothesis
            own = () if alike else ("p", "z", "margin")
            cells = {q: cell for q, cell in source.cells.items() if q not in own} | cells
            row = StandardRow(cells, row.origin if row and row.cells else source.origin)
    return row


def _same_statistic(name: str, strategy: Strategy) -> Iterator[str]:
    first = strategy.endpoints[name].same_as or name
    for other, endpoint in strategy.endpoints.items():
        if other != name and (endpoint.same_as or other) == first:
            yield other


def missing_keys(
    entries: Mapping[Key, Entry], strategy: Strategy, skip: tuple[str, ...], to_the_latest: bool
) -> list[Key]:
    """Whether one may lack its latest looks, being already rejected, only the test can tell."""
    given = {key for key, entry in entries.items() if entry.has_result}
    missing = [key for key in keys_of(strategy) if key not in given and key[1] not in skip]
    if not strategy.plan:
        return missing
    if not given:
        raise InputError("There is no p-value at any look.", "Give those of the looks so far.")
    order = strategy.plan.looks.index
    own = {name: order(look) for name, look in keys_of(strategy) if (name, look) in given}
    latest = max(own.values())
    # An estimate shows that its look was held, though nothing there can be tested.
    estimated = {key for key, entry in entries.items() if "estimate" in entry.numbers}
    return [
        (name, look)
        for name, look in missing
        if order(look) <= (latest if to_the_latest else own.get(name, latest))
        or (order(look) > latest and (name, look) in estimated)
    ]


def missing_error(
    missing: list[Key], given: set[Key], table: StandardTable, strategy: Strategy
) -> InputError:
    (name, look), fix = missing[0], f"Give a value for each, {_OR_MISSING}"
    message = f"There is no p-value for {listing(map(called, missing))}."
    row = table.rows.get((name, look))
    origin = row.origin if row else table.origin
    unknown = [text for text, at in table.left_out[:1000] if at == look]
    was_held = any(at == look for _, at in given) or (row and "estimate" in row.cells)
    if look and not (was_held or unknown):
        message += f" No hypothesis has one at {look}, though a later look was held."
        fix = f"Give the results at {look}. If it was not held, say so with --skip {look}."
    elif unknown and not row:
        near = nearest_name(name, unknown) or unknown[0]
        fix = f"If '{near[:60]}' stands for {name}, rename it. Otherwise add a row, {_OR_MISSING}"
        origin = origin_of(near) or origin
    elif name in strategy.endpoints:
        fix = f"Give p, z, or the estimate with se or with lower and upper; {_OR_MISSING}"
    return InputError(message, fix, origin)
