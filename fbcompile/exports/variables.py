"""Keep a design's parameters as variables of a script, where the graph stays exact in them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.exact.values import Value, is_symbolic, substitute, tidy, total
from fbcompile.exports.fit import fit
from fbcompile.exports.targets import Target
from fbcompile.graph.model import HypothesisGraph

MOST_HYPOTHESES = 30  # Symbolic algebra on more is slow, and nobody edits such a matrix.
_TRIALS = 10


@dataclass(frozen=True)
class Variables:
    graph: HypothesisGraph  # In terms of the variables.
    values: Mapping[str, Fraction]
    positive: tuple[Value, ...] = ()  # The variables may change while these stay above 0.
    unset: tuple[str, ...] = ()  # The design leaves these open; they have trial values here.


def variables_of(design: Design, target: Target, graph: HypothesisGraph) -> Variables:
    """Refuses a parameter that has no value and cannot be a variable."""
    unset = design.free_parameters
    if unset and graph.exact:
        from fbcompile.proof.parameters import sample_points

        for point in islice(sample_points([design], {}), _TRIALS):
            trial = design.with_parameters(point)
            fitted = fit(trial, target)
            if not fitted.obstacles:
                found = _variables(trial, target, fitted.graph())
                if found.values.keys() >= set(unset):
                    return replace(found, unset=unset)
    design.require_numbers()
    return _variables(design, target, graph)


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
        general = fit(symbolic, target).graph()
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
        sets += [[family.procedure.gamma], family.procedure.weights, family.to.values()]
    found = (value for parts in sets for value in (*parts, tidy(1 - total(parts))))
    return tuple(dict.fromkeys(filter(is_symbolic, found)))
