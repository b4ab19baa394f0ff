"""Read a small number in a graph as the infinitesimal that it stands for, when asked to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text, pretty
from fbcompile.exact.values import EPSILON, ZERO, Value, is_symbolic, symbol, tidy
from fbcompile.graph.model import HypothesisGraph

_LARGEST = Fraction(1, 100)


def read_as_epsilon(graph: HypothesisGraph, raw: object) -> tuple[HypothesisGraph, str]:
    """The graph with every edge up to this number as a multiple of ε, and a note of the change."""
    number = evaluate(raw)
    if not 0 < number <= _LARGEST:
        raise InputError(f"ε cannot be {exact_text(number)}.", "Give a number above 0, up to 0.01.")
    changes: dict[str, list[tuple[Fraction, Value]]] = {}

    def converted(name: str, row: tuple[Value, ...]) -> tuple[Value, ...]:
        if any(map(is_symbolic, row)) or not any(0 < value <= number for value in row):
            return row
        new = _infinitesimal(_with_loss(row), number)[:-1]
        for old, value in zip(row, new, strict=True):
            if old != value:
                changes.setdefault(name, []).append((old, value))
        return tuple(new)

    components = tuple(
        replace(part, transitions=tuple(map(converted, graph.hypotheses, part.transitions)))
        for part in graph.components
    )
    if not changes:
        return graph, f"The graph has no edge of {exact_text(number)} or less to read as ε."
    rows = "; ".join(
        f"row {name} is read with "
        + listing(f"{exact_text(old)} as {pretty(new)}" for old, new in dict.fromkeys(pairs))
        for name, pairs in changes.items()
    )
    note = f"With {exact_text(number)} standing for ε, {rows}."
    return replace(graph, components=components), note


def _with_loss(row: Sequence[Fraction]) -> list[Fraction]:
    return [*row, 1 - sum(row, ZERO)]


def _infinitesimal(row: list[Fraction], number: Fraction) -> list[Value]:
    """A row that sums to 1, with its small entries as ε times a row of the same kind."""
    small = [value if value <= number else ZERO for value in row]
    large = [value - part for value, part in zip(row, small, strict=True)]
    mass = sum(small, ZERO)
    if not mass or not any(large):
        return list(row)
    inner = _infinitesimal([value / mass for value in small], number * number / mass)
    power = next((power for power in (2, 3, 4) if mass == number**power), 1)
    leak = mass * (symbol(EPSILON) / number) ** power
    # The large entries gave up `mass` to the small ones: all in proportion, all equally, or one
    # of them alone. The way that leaves the simplest fractions is the one that was meant.
    count = sum(map(bool, large))
    ways = [[value / (1 - mass) for value in large], [Fraction(bool(v), count) for v in large]]
    ways += [[Fraction(i == j) for j in range(len(row))] for i, v in enumerate(large) if v]
    way = min(
        ways, key=lambda w: sum((v + mass * s).denominator for v, s in zip(large, w, strict=True))
    )
    return [
        tidy(value + share * (mass - leak) + part * leak) if value or part else ZERO
        for value, share, part in zip(large, way, inner, strict=True)
    ]
