"""Run a hypothesis graph on p-values. This shares no code with the family executor."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from fbcompile.common.errors import InputError
from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import decimal_text, exact_text, of_alpha, told_apart
from fbcompile.exact.values import ONE, ZERO
from fbcompile.graph.intersections import intersections
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.states import GraphState, group_bounds
from fbcompile.parametric.intersection import Computed, intersection_p, too_close_note
from fbcompile.strategy.result import HypothesisResult, Result, Step


@dataclass(frozen=True)
class _Decision:
    adjusted_p: Fraction
    critical: Fraction | None
    reason: str
    close: bool = False  # Whether the error of an integral could change it.


def run_graph(graph: HypothesisGraph, p: Mapping[str, Fraction]) -> Result:
    alpha = graph.alpha
    assert alpha is not None
    node_p = _node_pvalues(graph, p)
    decisions, steps = (_closed_test if graph.tests else _shortcut)(graph, node_p, alpha)
    outcomes = {}
    for index, node in enumerate(graph.hypotheses):
        found = decisions[index]
        for name in graph.members(node):
            rejected = found.adjusted_p <= alpha
            outcomes[name] = HypothesisResult(
                name, p[name], found.adjusted_p, rejected, found.critical, found.reason
            )
    merges = tuple(
        f"{node} stands for {listing(members)}, and takes their largest p-value."
        for node, members in graph.merged.items()
    )
    if merges:
        steps.insert(0, Step("Merged nodes", merges))
    notes = tuple(f"This graph is inexact. {reason}" for reason in graph.inexact_because)
    if close := [graph.hypotheses[index] for index, found in decisions.items() if found.close]:
        notes += (too_close_note(close),)
    return Result(graph, alpha, outcomes, {}, tuple(steps), notes)


def _node_pvalues(graph: HypothesisGraph, p: Mapping[str, Fraction]) -> list[Fraction]:
    return [max(p[name] for name in graph.members(node)) for node in graph.hypotheses]


def _shortcut(
    graph: HypothesisGraph, p: list[Fraction], alpha: Fraction
) -> tuple[dict[int, _Decision], list[Step]]:
    names, state = graph.hypotheses, GraphState.initial(graph)
    steps = [Step("Initial levels", (_levels_line(names, state.weights, alpha),))]
    adjusted: dict[int, Fraction] = {}
    critical: dict[int, Fraction] = {}
    highest, final = ZERO, state
    while state.weights:
        weights = state.weights
        node = min(weights, key=lambda index: (p[index] / weights[index], index))
        highest = max(highest, p[node] / weights[node])
        if highest >= 1:
            break
        adjusted[node], state = highest, state.without(node)
        if highest <= alpha:
            critical[node], final = alpha * weights[node], state
            raised = {k: weight for k, weight in state.weights.items() if weight != weights.get(k)}
            title = f"{names[node]} is rejected: {_comparison(p[node], critical[node])}"
            steps.append(Step(title, (_levels_line(names, raised, alpha),)))
    left = [node for node in range(len(names)) if node not in critical]
    critical |= {node: alpha * weight for node, weight in final.weights.items()}
    decisions = {
        node: _Decision(
            adjusted.get(node, ONE), critical.get(node), _comparison(p[node], critical.get(node))
        )
        for node in range(len(names))
    }
    if left:
        lines = tuple(f"{names[node]} is not rejected: {decisions[node].reason}." for node in left)
        steps.append(Step("No more can be rejected", lines))
    return decisions, steps


def _levels_line(names: tuple[str, ...], weights: Mapping[int, Fraction], alpha: Fraction) -> str:
    levels = [
        f"{names[node]} at {decimal_text(alpha * weights[node])} ({of_alpha(weights[node])})"
        for node in sorted(weights)
    ]
    return f"Now testing {listing(levels)}." if levels else "No level rises."


def _comparison(p: Fraction, critical: Fraction | None) -> str:
    if critical is None:
        return f"no alpha reached it (p = {exact_text(p)})"
    return f"p = {exact_text(p)} {'≤' if p <= critical else '>'} {told_apart(p, critical)[1]}"


def _closed_test(
    graph: HypothesisGraph, p: list[Fraction], alpha: Fraction
) -> tuple[dict[int, _Decision], list[Step]]:
    names = graph.hypotheses
    hardest: dict[int, tuple[Fraction, frozenset[int]]] = {}
    standing: set[int] = set()  # Surely, and
    doubtful: set[int] = set()  # perhaps.
    count = 0
    for tests, members in _intersection_pvalues(graph, p):
        count += 1
        least = min(test.value for test in tests)
        for node in members:
            if node not in hardest or least > hardest[node][0]:
                hardest[node] = least, members
        if all(test.value > alpha or test.close_to(alpha) for test in tests):
            (doubtful if any(test.close_to(alpha) for test in tests) else standing).update(members)
    decisions, lines = {}, []
    for node, name in enumerate(names):
        adjusted, members = hardest[node]
        together = listing(names[member] for member in sorted(members))
        shown = told_apart(adjusted, alpha)[0]
        verb, reason = "is not", f"the intersection of {together} stands, with p = {shown}"
        if adjusted <= alpha:
            verb, reason = "is", f"every intersection with it falls, the largest p being {shown}"
        decisions[node] = _Decision(
            adjusted, None, reason, node in doubtful and node not in standing
        )
        lines.append(f"{name} {verb} rejected: {reason}.")
    groups = listing(
        f"{group.test.title()} for {listing(group.hypotheses)}"
        + (f" ({group.joint})" if group.joint else "")
        for group in graph.tests
    )
    title = f"Closed test of {counted(count, 'distinct intersection')}, with {groups}"
    return decisions, [Step(title, tuple(lines))]


def _intersection_pvalues(
    graph: HypothesisGraph, p: list[Fraction]
) -> Iterator[tuple[list[Computed], frozenset[int]]]:
    """For each intersection, the p-values of which the least is its own, and its members."""
    names = graph.hypotheses
    index, by_name = (
        {name: node for node, name in enumerate(names)},
        dict(zip(names, p, strict=True)),
    )
    groups = [
        (group, sorted((index[name] for name in group.hypotheses), key=p.__getitem__))
        for group in graph.tests
    ]
    for found in intersections(graph):
        bounds, tests = dict(found.state.weights), []
        for group, ranked in groups:
            present = [node for node in ranked if node in bounds]
            if present and group.joint:
                held = {names[node]: bounds.pop(node) for node in present}
                tests.append(intersection_p(group.joint, held, by_name))
            elif present:
                weights = [bounds[node] for node in present]
                try:
                    shares = group_bounds(group, weights) or accumulate(weights)
                except InputError as error:
                    raise error.at(graph.origin) from None
                bounds.update(zip(present, shares, strict=True))
        exact = min([ONE, *(p[node] / bound for node, bound in bounds.items())])
        yield [*tests, Computed(exact)], found.members
