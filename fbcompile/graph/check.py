"""Say why a valid graph holds the error rate, and what in it looks unintended."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import networkx as nx

from fbcompile.common.errors import InputError, Problem
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text, level_text, of_alpha, weight_text
from fbcompile.exact.values import ZERO, Value, is_symbolic, leading_term, tidy, total
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.graphs import Group, group_bounds, reachable
from fbcompile.strategy.checked import CheckResult, Condition, checked_requirements
from fbcompile.strategy.fields import ALLOCATION, LOCAL_CONTROL, TRANSITIONS, Fields, Requirement

_MOST_STATES = 4096


def check_graph(graph: HypothesisGraph) -> CheckResult:
    requirements, problems = checked_requirements(requirements_of(graph), graph.origin)
    proviso = ("This holds for parameter values that satisfy the requirements.",) * bool(
        requirements
    )
    weights = initial_weights(graph)
    parts = listing(f"{name} {level_text(w, graph.alpha)}" for name, w in weights.items() if w)
    spent = of_alpha(total(weights.values()))
    levels = f"The initial levels ({parts}) sum to {spent}, which is at most α."
    rows = "No transition is negative or leads back to its own hypothesis, and no row sums above 1."
    local = _local_control(graph)
    if local.status == "broken":
        fix = "Make the graph symmetric in the group, or use a simes test with no gamma."
        problems.append(Problem(local.reasons[0], fix, graph.origin, local.name))
    return CheckResult(
        problems=tuple(problems),
        warnings=tuple(Problem(message, fix, graph.origin) for message, fix in _warnings(graph)),
        conditions=(
            Condition(ALLOCATION, "proved", (levels, *proviso)),
            Condition(TRANSITIONS, "proved", (rows, *proviso)),
            local,
        ),
        assumptions=tuple(map(_assumption, graph.tests)),
        requirements=requirements,
        kind=graph.kind,
    )


def initial_weights(graph: HypothesisGraph) -> dict[str, Value]:
    """Over all components, as ε → 0."""
    weights = graph.start.state.weights
    return {node: weights.get(index, ZERO) for index, node in enumerate(graph.hypotheses)}


def requirements_of(graph: HypothesisGraph) -> tuple[Requirement, ...]:
    fields = Fields()
    rows = [[part.weight for part in graph.components], *([group.gamma] for group in graph.tests)]
    for part in graph.components if graph.free_parameters else ():
        rows += [list(part.weights), *(list(row.values()) for row in part.edges)]
    for row in rows:
        # As ε → 0, the first term that does not vanish decides a sign.
        for value in row:
            fields.holds(ZERO, "≤", leading_term(value)[1])
        order, spare = leading_term(tidy(1 - total(row)))
        if order:
            fields.holds(ZERO, "≤", spare)
        else:
            fields.holds(tidy(1 - spare), "≤", 1)
    return tuple(dict.fromkeys(fields.requirements))


def _assumption(group: Group) -> str:
    needs = (
        f"have this joint distribution under the null hypotheses: {group.joint}"
        if group.joint
        else "are independent or positively dependent, so that the Simes inequality holds"
    )
    test = group.test if group.joint else group.test.title()
    members = listing(group.hypotheses, most=None)
    return f"The {test} test of {members} assumes that their test statistics {needs}."


def _local_control(graph: HypothesisGraph) -> Condition:
    if not graph.tests:
        reason = (
            "Each intersection has a weighted Bonferroni test, which holds under any dependence."
        )
        return Condition(LOCAL_CONTROL, "proved", (reason,))
    reason = "Each intersection is tested group by group, at weights that sum to at most 1."
    picky = [group for group in graph.tests if group.test == "hochberg" or group.gamma != 1]
    states = reachable(graph.start.state)
    for state in islice(states, _MOST_STATES) if picky else ():
        weights = {graph.hypotheses[node]: weight for node, weight in state.weights.items()}
        for group in picky:
            try:
                if own := [weights[name] for name in group.hypotheses if name in weights]:
                    group_bounds(group, own)
            except InputError as error:
                return Condition(LOCAL_CONTROL, "broken", (error.problems[0].message,))
    if picky and any(True for _ in states):
        seen = (
            f"The groups have equal weights in the first {_MOST_STATES:,}; `test` checks the rest."
        )
        return Condition(LOCAL_CONTROL, "sampled", (reason, seen))
    return Condition(LOCAL_CONTROL, "proved", (reason,))


def _warnings(graph: HypothesisGraph) -> Iterator[tuple[str, str]]:
    for reason in graph.inexact_because:
        yield f"This graph is inexact. {reason}", "Do not use it in place of its design."
    if graph.alpha is None:
        yield "The graph does not state an alpha.", "Give one with --alpha 0.025."
    unused = tidy(1 - total(initial_weights(graph).values()))
    if unused and not is_symbolic(unused):
        yield (
            f"Alpha is thrown away: {of_alpha(unused)} is given to no hypothesis.",
            "Make the weights sum to 1.",
        )
    reached: set[int] = set()
    for part in graph.components:
        links: nx.DiGraph[int] = nx.DiGraph((i, j) for i, row in enumerate(part.edges) for j in row)
        links.add_edges_from((-1, j) for j, weight in enumerate(part.weights) if weight)
        reached |= nx.descendants(links, -1) if part.weight and -1 in links else set()
    if stranded := [name for index, name in enumerate(graph.hypotheses) if index not in reached]:
        yield (
            f"{listing(stranded)} can never be tested: no alpha can reach "
            f"{'them' if stranded[1:] else 'it'}.",
            "Add a weight, or a transition from a hypothesis that has alpha.",
        )
    leaks = {
        f"{weight_text(lost)} from {name}": None
        for part in graph.components
        for name, row in zip(graph.hypotheses, part.edges, strict=True)
        if row and (lost := tidy(1 - total(row.values()))) and not is_symbolic(lost)
    }
    if leaks:
        yield (
            f"Alpha is thrown away after a rejection: {listing(leaks)}.",
            "Make each row sum to 1.",
        )
    if small := graph.likely_epsilon:
        yield (
            f"A transition of {exact_text(small)} or less is taken as the number that it is, so "
            "it passes some alpha on early.",
            f"If it stands for an infinitesimal, give --epsilon {exact_text(small)}.",
        )
