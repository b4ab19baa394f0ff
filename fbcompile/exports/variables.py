"""Keep a strategy's parameters as variables of a script, where the graph stays exact in them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.exact.values import (
    EPSILON,
    Value,
    is_symbolic,
    leading_term,
    substitute,
    symbols_in,
    tidy,
    total,
)
from fbcompile.exports.epsilon import with_loss
from fbcompile.exports.fit import Fit, fit
from fbcompile.exports.targets import Target
from fbcompile.graph.model import HypothesisGraph
from fbcompile.strategy.base import Strategy

MOST_HYPOTHESES = 30  # Symbolic algebra on more is slow, and nobody edits such a matrix.
_TRIALS = 10


@dataclass(frozen=True)
class Variables:
    graph: HypothesisGraph  # In terms of the variables.
    values: Mapping[str, Fraction]
    positive: tuple[Value, ...] = ()  # The variables may change while these stay above 0,
    not_negative: tuple[Value, ...] = ()  # and these at 0 or above.
    unset: tuple[str, ...] = ()  # The strategy leaves these open; they have trial values here.


def variables_of(strategy: Strategy, target: Target, fitted: Fit) -> Variables:
    """Refuses a parameter that has no value and cannot be a variable."""
    unset, graph = strategy.free_parameters, fitted.graph
    if unset and (graph.exact or not fitted.design):
        from fbcompile.proof.parameters import sample_points

        for point in islice(sample_points([strategy], {}), _TRIALS):
            trial = fit(strategy.with_parameters(point), target)
            found = _at_trial(trial, target, graph, point)
            if found and found.values.keys() >= set(unset):
                return replace(found, unset=unset)
    strategy.require_numbers()
    return _variables(fitted.design, target, graph) if fitted.design else Variables(graph, {})


def _at_trial(
    trial: Fit, target: Target, graph: HypothesisGraph, point: Mapping[str, Fraction]
) -> Variables | None:
    if trial.design:
        return None if trial.obstacles else _variables(trial.design, target, trial.graph)
    positive, not_negative = graph_conditions(graph)
    if graph.uses_epsilon:  # Where an edge vanishes, ε takes over, and its errors are others.
        positive, not_negative = (*positive, *not_negative), ()
    inside = all(substitute(value, point) > 0 for value in positive)
    return Variables(graph, point, positive, not_negative) if inside else None


def graph_conditions(graph: HypothesisGraph) -> tuple[tuple[Value, ...], tuple[Value, ...]]:
    """What must be above 0, and what at least 0, for a valid graph with the same first terms."""
    if not graph.free_parameters:
        return (), ()
    rows = [{0: group.gamma} for group in graph.tests]
    rows.append(dict(enumerate(part.weight for part in graph.components)))
    for part in graph.components:
        rows += [dict(enumerate(part.weights)), *part.edges]
    positive = list(graph.exact_if_positive)
    not_negative: list[Value] = []
    for entry in dict.fromkeys(value for row in rows for value in with_loss(row).values()):
        if is_symbolic(size := leading_term(entry)[1]):
            vanishes_whole = symbols_in(tidy(entry / size)) <= {EPSILON}
            (not_negative if vanishes_whole else positive).append(size)
    others = (value for value in not_negative if value not in positive)
    return tuple(dict.fromkeys(positive)), tuple(dict.fromkeys(others))


def _variables(design: Design, target: Target, graph: HypothesisGraph) -> Variables:
    """`graph` has the values filled in. It is kept unless a symbolic graph gives the very same."""
    filled_in = Variables(graph, {})
    if len(design.hypotheses) > MOST_HYPOTHESES or not graph.exact:
        return filled_in
    values: dict[str, Fraction] = {}
    for name, value in design.parameters.items():
        if value is not None and _can_vary(design, values | {name: value}):
            values[name] = value
    if not values:
        return filled_in
    symbolic = design.with_parameters(dict.fromkeys(values))
    try:
        general = fit(symbolic, target).graph
    except InputError:  # More components than the limit.
        return filled_in
    special = general.substituted(values)
    if not special.exact or (special.components, special.tests) != (graph.components, graph.tests):
        return filled_in
    used = {name: values[name] for name in symbolic.free_parameters}
    return Variables(general, used, _quantities(symbolic))


def _can_vary(design: Design, values: Mapping[str, Fraction]) -> bool:
    """At the edge of its range, as at γ = 1, a parameter changes the shape of the graph."""
    try:
        symbolic = design.with_parameters(dict.fromkeys(values))
        at_values = [substitute(quantity, values) for quantity in _quantities(symbolic)]
    except InputError:  # Such as alpha, or weights that sum to 1 only at these values.
        return False
    return bool(at_values) and all(not is_symbolic(value) and value > 0 for value in at_values)


def _quantities(design: Design) -> tuple[Value, ...]:
    """Each share, weight, γ and coefficient that is symbolic, and what each set leaves of 1."""
    sets: list[Iterable[Value]] = [[family.share for family in design.families]]
    for family in design.families:
        sets += [[family.procedure.gamma], family.procedure.weights]
        sets.append([*family.to.values(), *family.recycle.values()])
    found = (value for parts in sets for value in (*parts, tidy(1 - total(parts))))
    return tuple(dict.fromkeys(filter(is_symbolic, found)))
