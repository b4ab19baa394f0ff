"""Bretz's update rule in the limit ε → 0.

Each quantity is carried as its leading term, (order, coefficient). That is exact because nothing
is subtracted: a row has an extra column for the weight it loses, and is scaled by its own sum
rather than by 1 - g_ij·g_ji. Only the ratios in a row matter, so numeric rows are kept as whole
numbers, which is several times faster than fractions.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from fbcompile.common.errors import InputError
from fbcompile.exact.values import Value, is_symbolic, leading_term, tidy, total

Term: TypeAlias = tuple[int, Any]
Row: TypeAlias = dict[int, Term]
Chain: TypeAlias = dict[int, Row]  # A row for each node, and one for START.

START = -1  # The row of the weights.
LOST = -2  # The column of weight that goes to no node.


@dataclass(frozen=True)
class Component:
    """One Bretz graph, and its weight in an entangled graph. Entries are Fractions or sympy."""

    weight: Value
    weights: tuple[Value, ...]
    transitions: tuple[tuple[Value, ...], ...]

    @cached_property
    def edges(self) -> tuple[dict[int, Value], ...]:
        """For each row, the entries that are not 0."""
        return tuple({j: value for j, value in enumerate(row) if value} for row in self.transitions)


def terms_of(entries: Mapping[int, Value]) -> Row:
    """The leading terms of a row of the graph, with what it loses."""
    lost = tidy(1 - total(entries.values()))
    return {key: leading_term(value) for key, value in {**entries, LOST: lost}.items() if value}


def chain_of(component: Component) -> Chain:
    rows = dict(enumerate(component.edges)) | {START: dict(enumerate(component.weights))}
    return {key: scaled(terms_of(entries)) for key, entries in rows.items()}


def sum_of(terms: Iterable[Term]) -> Term:
    listed = list(terms)
    lowest = min(order for order, _ in listed)
    return lowest, total(coefficient for order, coefficient in listed if order == lowest)


def scaled(row: Row) -> Row:
    """The one multiple of a row that stands for all: its lowest order is 0."""
    if not row:  # Its weight would circle for ever.
        return {LOST: (0, 1)}
    orders, coefficients = zip(*row.values(), strict=True)
    lowest = min(orders)
    try:
        common = math.gcd(*coefficients)
    except TypeError:
        return _scaled_to_whole_numbers(row)
    if common == 1 and lowest == 0:
        return row
    return {key: (order - lowest, value // common) for key, (order, value) in row.items()}


def _scaled_to_whole_numbers(row: Row) -> Row:
    if any(is_symbolic(value) for _, value in row.values()):
        lowest, size = sum_of(row.values())
        if size == 0:
            raise InputError("The graph has entries of opposite signs.", "Make each from 0 to 1.")
        row = {key: (order - lowest, tidy(value / size)) for key, (order, value) in row.items()}
        if any(is_symbolic(value) for _, value in row.values()):
            return row
    ratios = [(key, order, *value.as_integer_ratio()) for key, (order, value) in row.items()]
    common = math.lcm(*{bottom for *_, bottom in ratios})
    return scaled({key: (order, top * (common // bottom)) for key, order, top, bottom in ratios})


def without(chain: Chain, node: int, kept: int = 0) -> Chain:
    """The chain once `node` is rejected. Nodes in the bit set `kept` never will be.

    With j for `node`, g(i, k) becomes g(i, k) + g(i, j)·g(j, k), and the row is scaled again. The
    weights are the row START, so w(k) becomes w(k) + w(j)·g(j, k) by the same lines.
    """
    through = chain[node]
    size = sum([value for order, value in through.values() if order == 0])
    updated = {}
    for source, row in chain.items():
        if source == node or (source >= 0 and kept >> source & 1):
            continue
        if node not in row:
            updated[source] = row
            continue
        shift, factor = row[node]
        new = {key: (order, value * size) for key, (order, value) in row.items() if key != node}
        for key, (order, value) in through.items():
            if key == source:
                continue
            order += shift
            old = new.get(key)
            if old is None or order < old[0]:
                new[key] = order, factor * value
            elif order == old[0]:
                new[key] = order, old[1] + factor * value
        updated[source] = scaled(new)
    return updated


def limits_of(row: Row) -> dict[int, Value]:
    """The entries of a scaled row that stay above 0 as ε → 0."""
    large, size = _large(row)
    if type(size) is not int:
        return {key: tidy(value / size) for key, value in large.items()}
    parts = {value: Fraction(value, size) for value in set(large.values())}
    return {key: parts[value] for key, value in large.items()}


def mixed_limits(parts: Sequence[tuple[Value, Row]]) -> dict[int, Value]:
    """The weighted sum of the rows' limits."""
    if len(parts) == 1 and parts[0][0] == 1:
        return limits_of(parts[0][1])
    rows = [(weight, *_large(row)) for weight, row in parts]
    sums: dict[int, Any] = {}
    if any(is_symbolic(weight) or type(size) is not int for weight, _, size in rows):
        for weight, row in parts:
            for key, value in limits_of(row).items():
                sums[key] = tidy(sums.get(key, 0) + weight * value)
        return sums
    common = math.lcm(*[weight.denominator * size for weight, _, size in rows])
    for weight, large, size in rows:
        factor = common // (weight.denominator * size) * weight.numerator
        for key, value in large.items():
            sums[key] = sums.get(key, 0) + factor * value
    return {key: Fraction(top, common) for key, top in sums.items()}


def _large(row: Row) -> tuple[dict[int, Any], Any]:
    """The coefficients of order 0 that go to nodes, and the sum of those with what is lost."""
    large = {key: value for key, (order, value) in row.items() if order == 0}
    size = sum(large.values())
    large.pop(LOST, None)
    return large, size
