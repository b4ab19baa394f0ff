"""Choose a number for ε, and bound what it costs. docs/methods/lowering.md has the argument."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from functools import lru_cache

from fbcompile.common.errors import InputError, Origin
from fbcompile.design.model import Design
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import EPSILON, ONE, ZERO, Value, is_symbolic, substitute, tidy, total
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lowering.blocks import Block
from fbcompile.procedures.base import Matrix

LARGEST_WEIGHT_ERROR = 1e-3  # Beyond this, a numeric graph is not called exact.
_LARGEST_ROUNDING = 1e-2  # Beyond this, a user's ε is refused.
_ROUNDING = 2.0**-52
_USUAL = Fraction(1, 10**8)  # Where the leak and the rounding balance in most graphs.
_SMALL_WEIGHT_ERROR = 1e-6
_SMALL_EDGE = Fraction(1, 10**4)  # Without smaller ones, rounding is below every tolerance.
_NEARLY_ONE = 1 - _USUAL
_WITHOUT_NUMBERS = "Use --to r or --to weights, which need no number for ε."
_CANDIDATES = tuple(Fraction(digit, 10**power) for power in range(3, 13) for digit in (5, 2, 1))


@dataclass(frozen=True)
class NumericEpsilon:
    """A number for ε. The errors are shares of alpha, and hold in every state."""

    value: Fraction
    leak: float  # A bound on what the edges of size ε misdirect.
    rounding: float  # An estimate of what double precision adds in Bretz's update rule.
    least_weight: float  # No weight above 0 is below this, in the limit.
    estimated: bool = False  # Whether the leak is found from only some of the states.

    @property
    def weight_error(self) -> float:
        return self.leak + self.rounding

    def notes(self, alpha: Fraction | None) -> list[str]:
        error, leak = (
            f"{rounded_up(share * (alpha or 1)):g}{' times alpha' * (alpha is None)}"
            for share in (self.weight_error, self.leak)
        )
        return [
            f"ε is {number_text(self.value)}. The largest error in any level is "
            f"{'estimated at' if self.estimated else 'at most'} {error}, rounding included. A "
            f"shut gate would leak only to a p-value below {leak}."
        ]


def number_text(value: Fraction) -> str:
    return repr(float(value))


def rounded_up(bound: float) -> float:
    """To two digits, so that it is still a bound."""
    return float(Context(prec=2, rounding=ROUND_CEILING).create_decimal(repr(bound)))


def read_epsilon(raw: object) -> Fraction:
    try:
        value: Fraction = evaluate(raw)
    except InputError as error:
        raise error.at(None, "epsilon") from None
    if not Fraction(1, 10**16) < value < 1:
        raise InputError(
            f"epsilon is {exact_text(value)[:40]}, but must be above 1e-16 and below 1.",
            "Use a small number such as 1e-8, or leave it to be chosen for the graph.",
        )
    return value


def best(errors: DesignErrors | GraphErrors) -> NumericEpsilon:
    usual = errors.at(_USUAL)
    if usual.weight_error <= _SMALL_WEIGHT_ERROR:
        return usual
    return min(map(errors.at, _CANDIDATES), key=lambda option: option.weight_error)


def choose(
    errors: DesignErrors | GraphErrors, given: Fraction | None, origin: Origin | None
) -> NumericEpsilon:
    chosen = best(errors)
    if chosen.weight_error > LARGEST_WEIGHT_ERROR:
        raise InputError(
            "No number can stand in for ε: the weights are too unequal, or its powers too high.",
            _WITHOUT_NUMBERS,
            origin,
        )
    if given is None:
        return chosen
    wanted = errors.at(given)
    if wanted.leak == math.inf:
        fault = "too large for this graph: a weight would be below 0 or above 1"
    elif wanted.rounding > _LARGEST_ROUNDING:
        fault = (
            "too small for this graph: rounding could change a level by over "
            f"{_LARGEST_ROUNDING:.0%} of alpha"
        )
    else:
        return wanted
    fix = f"Use {number_text(chosen.value)}, which suits it."
    raise InputError(f"epsilon is {number_text(given)}, which is {fault}.", fix, origin)


def rounding_in(graph: HypothesisGraph) -> float:
    """What double precision costs in a graph without ε, where small edges magnify it."""
    rows = (with_loss(row) for part in graph.components for row in part.edges)
    if not any(0 < value < _SMALL_EDGE for row in rows for value in row.values()):
        return 0
    rounding = GraphErrors(graph).at(_USUAL).rounding
    if rounding > LARGEST_WEIGHT_ERROR:
        message = "An edge is too small for a program that subtracts in double precision."
        raise InputError(message, "Use --to r or --to weights, which do not.", graph.origin)
    return rounding


def with_loss(row: Mapping[int, Value]) -> dict[int, Value]:
    """With what the row leaves of 1, at -1."""
    return {**row, -1: tidy(1 - total(row.values()))}


class GraphErrors:
    """How the errors depend on ε in any graph, cycles included."""

    def __init__(self, graph: HypothesisGraph) -> None:
        from fbcompile.exports.epsilon_states import States

        self.states, self.nodes = States(graph), len(graph.hypotheses)

    def at(self, value: Fraction) -> NumericEpsilon:
        try:
            leak, steps = self.states.errors(value)
        except InputError:
            return NumericEpsilon(value, math.inf, 0, 0)
        rounding = _ROUNDING * (self.nodes + steps)
        leak *= 1 + rounding + 1e-6  # It is itself worked out in floats.
        least, estimated = self.states.least_weight, not self.states.complete
        return NumericEpsilon(value, leak, rounding, least, estimated)


def check_loops(graph: HypothesisGraph, origin: Origin | None) -> None:
    """A loop that all but closes acts as an ε does, and rounding would go unstated."""
    for component in graph.components:
        edges = component.edges
        pairs = {
            (there, edges[j][i])
            for i, row in enumerate(edges)
            for j, there in row.items()
            if j < i and i in edges[j] and not is_symbolic(there) and there > _NEARLY_ONE
        }
        if any(not is_symbolic(back) and _NEARLY_ONE < there * back < 1 for there, back in pairs):
            raise InputError(
                "A γ or a weight is too close to 0 or 1 for a program with double precision.",
                _WITHOUT_NUMBERS,
                origin,
            )


class DesignErrors:
    """How the errors depend on ε in a design of any size that does not recycle."""

    def __init__(self, design: Design, blocks: Mapping[str, Block]) -> None:
        # For each unit of alpha that enters a family: how much leaks early from there on, per ε,
        # and how much rounding is magnified from there on, per 1/ε.
        leaks: dict[str, float] = {}
        magnified: dict[str, float] = {}
        for family in reversed(design.families):
            block = blocks[family.name]
            visits, slowness = _exit_rates(block.entry, block.inner)
            onward = sum(float(part) * leaks[name] for name, part in family.to.items())
            # Alpha that a family with these edges holds on to meets no later ε.
            gamma = float(block.gamma)
            leaks[family.name] = gamma * max(visits, onward) + (1 - gamma) * onward
            magnified[family.name] = slowness + sum(
                float(part) * magnified[name] for name, part in family.to.items()
            )
        self.leak = sum(float(family.share) * leaks[family.name] for family in design.families)
        self.magnified = sum(float(f.share) * magnified[f.name] for f in design.families)
        self.nodes = len(design.hypotheses)
        self.least_weight = float(_least_weight(design))

        retested = [f for f in design.families[:-1] if design.retest and f.procedure.passes_early]
        entries = [weight for family in retested for weight in blocks[family.name].entry if weight]
        self.laps = _capped(1 / min(entries, default=Fraction(1)))
        self.steps_back = max(len(retested) - 1, 0)
        if self.steps_back:
            self.leak += self.laps

    def at(self, value: Fraction) -> NumericEpsilon:
        epsilon = float(value)
        laps = self.laps * _capped(1 / value**self.steps_back)
        rounding = _ROUNDING * (self.nodes + self.magnified / epsilon) * laps
        leak = min(self.leak * epsilon * (1 + rounding), 1)
        return NumericEpsilon(value, leak, rounding, self.least_weight)


def _least_weight(design: Design) -> Fraction:
    """A lower bound: each family on the way frees as little as it can."""
    offers = {family.name: [family.share] for family in design.families}
    least = ONE
    for family in design.families:
        if not any(offers[family.name]):
            continue
        procedure, gamma = family.procedure, family.procedure.gamma
        level = family.share or min(filter(None, offers[family.name]))
        one = level * min(filter(None, procedure.weights))
        # A member with no weight of its own lives on the part γ of another's.
        least = min(least, one if all(procedure.weights) else one * (gamma or 1))
        freed = one * (1 - gamma or 1) if procedure.passes_early else level
        for name, part in family.to.items():
            offers[name].append(freed * part)
    return least


def _capped(number: Fraction) -> float:
    return float(min(number, Fraction(10**30)))


@lru_cache(maxsize=1000)
def _exit_rates(entry: tuple[Fraction, ...], inner: Matrix) -> tuple[float, float]:
    """Follow alpha among a block's nodes, at ε = 0, while just one of them is not rejected.

    Gives the most visits that it pays to the node with the ε edge before it comes to rest, and
    the most steps that it takes between two such visits. Both are 0 if there is no such node.
    """
    leaking = [index for index, row in enumerate(inner) if any(map(is_symbolic, row))]
    if not leaking:
        return 0, 0
    import numpy as np

    (door,) = leaking
    edges = np.array([[substitute(g, {EPSILON: ZERO}) for g in row] for row in inner], dtype=float)
    others = [index for index in range(len(inner)) if index != door]
    try:
        stays = np.linalg.inv(np.eye(len(others)) - edges[np.ix_(others, others)])
    except np.linalg.LinAlgError:
        return 1e30, 1e30
    from_door = edges[door, others] @ stays
    reaches_door = 1 - np.array(entry, dtype=float)[others] @ stays / stays.diagonal()
    comes_to_rest = np.maximum(from_door / stays.diagonal(), 1e-30)
    return float((reaches_door / comes_to_rest).max()), float(1 + abs(from_door.sum()))
