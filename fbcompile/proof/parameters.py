"""Symbolic parameters in a proof.

A proof in symbols takes each leading coefficient to be above 0. Where one on a cycle can vanish,
as 1 - γ does at γ = 1, the levels may jump, so those values need a proof of their own.
"""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import singledispatch
from typing import Any, TypeAlias

import networkx as nx
import sympy

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.exact.printing import pretty, pretty_name
from fbcompile.exact.values import (
    Value,
    is_symbolic,
    leading_term,
    substitute,
    symbols_in,
    tidy,
    total,
)
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof.budget import Budget
from fbcompile.strategy.base import Strategy

Values: TypeAlias = dict[str, Value]

_SAMPLES = [
    Fraction(text) for text in ("1/2", "1/4", "3/5", "1/5", "1/10", "3/4", "1/50", "2", "5")
]


def implied_values(strategies: Sequence[Strategy]) -> Values:
    """What equations such as r1 + r2 = 1 fix."""
    values: Values = {}
    for strategy in strategies:
        for requirement in strategy.requirements:
            equation = substitute(requirement.value, values)
            if requirement.relation == "=" and is_symbolic(equation):
                values = _with_root(values, equation) or values
    return values


def allowed(strategies: Sequence[Strategy], values: Values) -> bool:
    """False if these values make either side invalid."""
    try:
        return all(strategy.is_valid_at(values) for strategy in strategies)
    except InputError:  # They make an expression divide by zero.
        return False


def sample_points(strategies: Sequence[Strategy], implied: Values) -> Iterator[Values]:
    names = sorted({name for each in strategies for name in each.free_parameters} - set(implied))
    rng = random.Random(0)
    seen = []
    for attempt in range(300):
        choices = (
            _SAMPLES[: 1 + attempt] if attempt < 100 else [*_SAMPLES, Fraction(0), Fraction(1)]
        )
        point: Values = {name: rng.choice(choices) for name in names}
        try:
            point |= {name: substitute(value, point) for name, value in implied.items()}
        except InputError:
            continue
        if point not in seen and allowed(strategies, point):
            seen.append(point)
            yield point


@dataclass(frozen=True)
class Boundaries:
    failed: tuple[str, ...]  # Where a proof of their own was tried, and failed.
    not_examined: tuple[str, ...]  # Equations that could not be solved for a parameter.


def boundaries(
    strategies: Sequence[Strategy],
    implied: Values,
    proved_at: Callable[[Values], bool],
    budget: Budget,
) -> Boundaries | None:
    """The values that no proof covers. None if time ran out."""
    unsolved: list[str] = []
    failed: list[Values] = []
    seen, waiting = [implied], deque([implied])
    while waiting:
        values = waiting.popleft()
        for factor in _factors_taken_positive(strategies, values):
            boundary = _with_root(values, factor)
            if boundary is None:
                plain = -factor if factor.as_coeff_Add()[0] < 0 else factor
                unsolved.append(_described(values, implied, f"{pretty(plain)} = 0"))
            elif (
                boundary not in seen
                and not any(_lies_in(boundary, other) for other in failed)
                and allowed(strategies, boundary)
            ):
                if proved_at(boundary):
                    seen.append(boundary)
                    waiting.append(boundary)
                else:
                    failed.append(boundary)
            if not budget.step():
                return None
    described = (_described(boundary, implied) for boundary in failed)
    return Boundaries(tuple(dict.fromkeys(described)), tuple(dict.fromkeys(unsolved)))


def _factors_taken_positive(strategies: Sequence[Strategy], values: Values) -> list[Any]:
    parts = {part for each in strategies for part in _jumps(each, values)}
    coefficients = {leading_term(tidy(part))[1] for part in parts}
    factors = {
        factor
        for coefficient in filter(is_symbolic, coefficients)
        for factor, _ in sympy.factor_list(coefficient)[1]
    }
    return sorted(factors, key=str)


@singledispatch
def _jumps(strategy: Strategy, values: Values) -> Iterator[Any]:
    """Expressions at whose roots its levels may not be continuous."""
    raise NotImplementedError


@_jumps.register
def _(graph: HypothesisGraph, values: Values) -> Iterator[Any]:
    for component in graph.substituted(values).components:
        yield from _where_it_may_jump([*component.edges, dict(enumerate(component.weights))])


@_jumps.register
def _(design: Design, values: Values) -> Iterator[Any]:
    for family in design.families if design.recycles or design.exhaust else ():
        procedure, exits = family.procedure, family.exits.values()
        entries = [*exits, 1 - total(exits), *procedure.weights]
        for entry in (*entries, procedure.gamma, 1 - procedure.gamma):
            yield from _both_parts(substitute(tidy(entry), values))


def _where_it_may_jump(rows: Sequence[Mapping[int, Any]]) -> set[Any]:
    """Every denominator, each edge on a cycle, and the sum of what leaves the cycle by each row.

    While none of these vanishes, the weights are continuous in the other entries.
    """
    linked: nx.DiGraph[int] = nx.DiGraph()
    linked.add_nodes_from(range(len(rows)))
    linked.add_edges_from((i, j) for i, row in enumerate(rows) for j in row)
    parts: set[Any] = set()
    for cycle in nx.strongly_connected_components(linked):
        for row in (rows[i] for i in cycle):
            inside = [value for j, value in row.items() if j in cycle]
            leaving = tidy(1 - total(inside))
            outside = [value for j, value in row.items() if j not in cycle]
            # Only entries that cancel can be of a lower order than their sum.
            odd = [
                v for v in outside if not leaving or leading_term(v)[0] < leading_term(leaving)[0]
            ]
            parts.update(*map(_both_parts, [*inside, leaving, *odd]))
            parts.update(value.as_numer_denom()[1] for value in filter(is_symbolic, outside))
    return parts


def _both_parts(value: Any) -> set[Any]:
    """Above and below the line apart, as a factor that cancels between them can still vanish."""
    return set(value.as_numer_denom()) if is_symbolic(value) else set()


def _with_root(values: Values, expression: Any) -> Values | None:
    """`values` and one more that makes the expression 0, if it is linear in some parameter."""
    top = expression.as_numer_denom()[0]
    for name in sorted(symbols_in(top), reverse=True):
        polynomial = sympy.Poly(top, sympy.Symbol(name))
        if polynomial.degree() == 1 and polynomial.LC().is_Number:
            root = {name: tidy(-polynomial.TC() / polynomial.LC())}
            return {known: substitute(value, root) for known, value in values.items()} | root
    return None


def _lies_in(point: Values, region: Values) -> bool:
    return all(point.get(name) == substitute(value, point) for name, value in region.items())


def _described(values: Mapping[str, Value], implied: Values, *more: str) -> str:
    own = [f"{pretty_name(k)} = {pretty(v)}" for k, v in sorted(values.items()) if k not in implied]
    return " and ".join([*own, *more])
