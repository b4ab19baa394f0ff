"""The critical values of a state, at which p-values are worth trying."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from fbcompile.exact.values import ZERO
from fbcompile.parametric.intersection import nominal_levels
from fbcompile.proof.machines import Parametric
from fbcompile.proof.survey import Pair
from fbcompile.strategy.base import Node


def shortest_between(low: Fraction, high: Fraction) -> Fraction:
    """A short decimal strictly between the two, so that no decision rests on a tie."""
    scale = 10
    while (value := Fraction(math.ceil(high * scale) - 1, scale)) <= low:
        scale *= 10
    return value


def clear_of(values: Iterable[Fraction]) -> list[Fraction]:
    """A short decimal well inside each gap below or between the values."""
    gaps = pairwise(sorted({ZERO, *values}))
    return [shortest_between((3 * low + high) / 4, (low + 3 * high) / 4) for low, high in gaps]


def critical_values(
    pair: Pair, side: int, alpha: Fraction, nodes: Sequence[Node]
) -> Iterator[tuple[int, Iterable[Fraction]]]:
    """Nodes, each with some values that its p-value may be compared with."""
    levels = {node: alpha * weight for node, weight in pair.weights[side].items()}
    for node, level in levels.items():
        yield node, [level]
    for members, test in pair.bounds[side].items():
        whole = sum((levels[node] for node in members), ZERO)
        named = {nodes[node][0]: levels[node] for node in members}
        if isinstance(test, Parametric):
            counts = range(1, len(named) + 1)
            nominal = (
                [test.procedure.nominal_level(list(named)[:count], whole) for count in counts]
                if test.procedure
                else nominal_levels(test.joint, named).values()
            )
            values = [whole, *nominal]
        elif test:
            values = [alpha * share for share in test]
        else:
            values = [whole, *(whole - level for level in named.values())]
        for node in members:
            yield node, values
