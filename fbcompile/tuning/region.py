"""The values that a strategy's symbolic parameters can take.

A point is an array of floats on a fine decimal grid, so that it stands for exact values.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from scipy.optimize import minimize

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.values import Value, is_symbolic, substitute, symbol, tidy
from fbcompile.graph.check import requirements_of
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof.parameters import implied_values
from fbcompile.simulation.arrays import Floats
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.fields import Requirement

Range = tuple[Fraction, Fraction]

FINEST = 4  # Decimals of a parameter that runs from 0 to 1.
_FAR = 1e6  # A parameter that can go so far has no bound.
_NOISE = 1e-12


class Region:
    names: list[str]  # Those that are searched. An equation such as r1 + r2 = 1 fixes the others.
    low: Floats
    high: Floats
    centre: Floats
    digits: list[int]  # The decimals of each one's grid.

    def __init__(self, strategy: Strategy, ranges: Mapping[str, Range]) -> None:
        self.strategy, self.implied = strategy, implied_values([strategy])
        self.names = [name for name in strategy.free_parameters if name not in self.implied]
        self.low = self.high = self.centre = np.zeros(0)
        self.digits = []
        if not self.names:
            return
        self.requirements = self._inequalities(ranges)
        self.slack = _numeric([each.value for each in self.requirements], self.names)
        self.least = np.array([_NOISE if r.relation == ">" else -_NOISE for r in self.requirements])
        inside = self._deepest()
        ends = [[self._end(inside, k, sign) for k in range(len(inside))] for sign in (-1, 1)]
        self.digits = [FINEST - round(math.log10(width)) for width in np.diff(ends, axis=0)[0]]
        self.low, self.high = map(self.snapped, ends)
        self.centre = self.snapped(inside)
        for index in range(len(inside)):
            middle = moved(self.centre, index, sum(self.segment(self.centre, index)) / 2)
            self.centre = self.nearest(middle)

    def _inequalities(self, ranges: Mapping[str, Range]) -> list[Requirement]:
        strategy = self.strategy
        stated = list(strategy.requirements)
        if isinstance(strategy, HypothesisGraph):
            stated += requirements_of(strategy)
            stated += [Requirement(value, ">", "") for value in strategy.exact_if_positive]
        for name, (low, high) in ranges.items():
            stated += [
                Requirement(tidy(gap), ">=", "")
                for gap in (symbol(name) - low, high - symbol(name))
            ]
        found = []
        for each in stated:
            value = substitute(each.value, self.implied)
            if is_symbolic(value) and each.relation == "=":
                fix = "Write one of its parameters in terms of the others."
                raise InputError(f"Tuning cannot keep to {each.text}.", fix, strategy.origin)
            if is_symbolic(value):
                found.append(Requirement(value, each.relation, ""))
        return list(dict.fromkeys(found))

    def _deepest(self) -> Floats:
        """A point at which the least slack is as large as can be."""
        for guess in (0.5, 0.01, 2):
            start = np.full(len(self.names), guess)
            found: Floats = minimize(
                lambda x: -x[-1],
                np.append(start, self.slack(start).min(initial=1)),
                method="SLSQP",
                constraints={
                    "type": "ineq",
                    "fun": lambda x: np.append(self.slack(x[:-1]), 1) - x[-1],
                },
            ).x[:-1]
            if (self.slack(found) > 1e-7).all():
                return found
        raise InputError(
            f"No range of valid values was found for {listing(self.names)}.",
            "See what `fbcompile check` requires of them, and widen any --vary.",
            self.strategy.origin,
        )

    def _end(self, inside: Floats, index: int, sign: int) -> float:
        """How far one parameter can go, if the others make way."""
        end = minimize(
            lambda x: -sign * x[index],
            inside,
            method="SLSQP",
            bounds=[(-_FAR, _FAR)] * len(inside),
            constraints=[{"type": "ineq", "fun": self.slack}] * bool(self.requirements),
            tol=1e-12,
        ).x[index]
        if abs(end) > _FAR / 2 or self.allows(moved(inside, index, sign * _FAR)):
            name = self.names[index]
            raise InputError(
                f"Nothing bounds {name} from {'above' if sign > 0 else 'below'}.",
                f"Give it a range, as in --vary {name}=0:10.",
                self.strategy.origin,
            )
        return float(end)

    def snapped(self, point: Sequence[float] | Floats) -> Floats:
        pairs = zip(point, self.digits, strict=True)
        return np.array([round(float(x), digits) + 0.0 for x, digits in pairs])  # Never -0.

    def allows(self, point: Floats) -> bool:
        return bool((self.slack(point) >= self.least).all())

    def nearest(self, point: Floats) -> Floats:
        """The point if it is valid, or else a valid one as near to it as can be found."""
        goal, width = np.clip(point, self.low, self.high), self.high - self.low
        if not self.allows(self.snapped(goal)):
            step = minimize(
                lambda step: (step @ step / 2, step),
                np.zeros(len(goal)),
                jac=True,
                method="SLSQP",
                constraints={"type": "ineq", "fun": lambda step: self.slack(goal + width * step)},
                tol=1e-10,
            ).x
            goal = np.clip(goal + width * np.nan_to_num(step), self.low, self.high)
        return self._towards(
            self.centre, goal
        )  # The grid, or an open end, may still be in the way.

    def segment(self, point: Floats, index: int) -> tuple[float, float]:
        """The values that one parameter can take while the others stay."""
        ends = (moved(point, index, end[index]) for end in (self.low, self.high))
        low, high = (float(self._towards(point, end)[index]) for end in ends)
        return low, high

    def _towards(self, inside: Floats, goal: Floats) -> Floats:
        if self.allows(goal := self.snapped(goal)):
            return goal
        good, bad, last = 0.0, 1.0, inside
        for _ in range(18):
            middle = (good + bad) / 2
            if self.allows(point := self.snapped(inside + middle * (goal - inside))):
                good, last = middle, point
            else:
                bad = middle
        return last

    def values(self, point: Floats) -> dict[str, Fraction]:
        """The exact value of every parameter."""
        own = dict(zip(self.names, (Fraction(repr(x)) for x in point.tolist()), strict=True))
        own |= {name: substitute(value, own) for name, value in self.implied.items()}
        return {name: own[name] for name in self.strategy.free_parameters}

    def strategy_at(self, point: Floats) -> Strategy | None:
        """None if it is not valid there. Floats miss a few such points, as in g − ε at g = 0."""
        if not self.strategy.free_parameters:
            return self.strategy
        try:
            valid = not self.names or self.allows(point)
            return self.strategy.with_parameters(self.values(point)) if valid else None
        except InputError:
            return None


def moved(point: Floats, index: int, value: float) -> Floats:
    other = point.copy()
    other[index] = value
    return other


def _numeric(values: Sequence[Value], names: Sequence[str]) -> Callable[[Floats], Floats]:
    """Ratios of polynomials as one function of a point. A division by 0 gives -1."""
    expressions: Sequence[Any] = values
    parts = [
        sympy.Poly(part, *map(symbol, names)).as_dict()
        for value in expressions
        for part in value.as_numer_denom()
    ]
    terms = sorted({term for part in parts for term in part})
    powers = np.array(terms).reshape(len(terms), len(names))
    coefficients = np.array([[float(part.get(term, 0)) for term in terms] for part in parts])

    def at(point: Floats) -> Floats:
        with np.errstate(all="ignore"):
            sums = coefficients.reshape(len(parts), len(terms)) @ (point**powers).prod(axis=1)
            ratios = sums[::2] / sums[1::2]
        return np.where(np.isfinite(ratios), ratios, -1)

    return at
