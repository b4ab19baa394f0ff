"""Symbolic parameters in a proof.

A proof in symbols takes each leading coefficient of a graph to be above 0. Where one can vanish,
as 1 - γ does at γ = 1, ε terms may take over, so those values need a proof of their own.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import sympy

from fbcompile.common.errors import InputError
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
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.fields import RELATIONS

Values: TypeAlias = dict[str, Value]

_MOST_BOUNDARIES = 100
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
        for strategy in strategies:
            if isinstance(strategy, HypothesisGraph):
                strategy.substituted(values)
            for requirement in strategy.requirements:
                gap = substitute(requirement.value, values)
                if not is_symbolic(gap) and not RELATIONS[requirement.relation](gap, 0):
                    return False
    except InputError:
        return False
    return True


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


def exceptions(
    strategies: Sequence[Strategy], implied: Values, proved_at: Callable[[Values], bool]
) -> list[str]:
    """The values that neither the proof in symbols nor a proof of their own covers."""
    found: list[str] = []
    failed: list[Values] = []
    seen = [implied]
    for values in seen:  # It grows as we go.
        for factor in _factors_taken_positive(strategies, values):
            boundary = _with_root(values, factor)
            if boundary is None:
                found.append(_described(values, implied, f"{pretty(factor)} = 0"))
            elif (
                boundary in seen
                or any(_lies_in(boundary, other) for other in failed)
                or not allowed(strategies, boundary)
            ):
                continue
            elif len(seen) < _MOST_BOUNDARIES and proved_at(boundary):
                seen.append(boundary)
            else:
                failed.append(boundary)
                found.append(_described(boundary, implied))
    return list(dict.fromkeys(found))


def _factors_taken_positive(strategies: Sequence[Strategy], values: Values) -> list[Any]:
    entries: set[Any] = set()
    for graph in (each for each in strategies if isinstance(each, HypothesisGraph)):
        for part in graph.substituted(values).components:
            for row in (*part.edges, dict(enumerate(part.weights))):
                entries.update(row.values(), [tidy(1 - total(row.values()))])
    # Above and below the line apart, as a factor that cancels between them can still vanish.
    coefficients = {
        leading_term(tidy(part))[1]
        for entry in filter(is_symbolic, entries)
        for part in entry.as_numer_denom()
    }
    factors = {
        factor
        for coefficient in filter(is_symbolic, coefficients)
        for factor, _ in sympy.factor_list(coefficient)[1]
    }
    return sorted(factors, key=str)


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
