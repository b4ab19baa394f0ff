"""The section on the hypothesis graph: its weights and transitions, and the proof."""

from __future__ import annotations

from fbcompile.common.wording import listing
from fbcompile.exact.printing import shown
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.bretz import Component
from fbcompile.kernel.graphs import Group
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.document import Bullets, Document, Heading, Paragraph
from fbcompile.reporting.numbers import weight

_WIDEST_MATRIX = 9
_MOST_ROWS = 400


def describe_graph(document: Document, compiled: Compiled) -> None:
    graph, verdict = compiled.graph, compiled.verdict
    if graph is None or verdict is None:
        document.add(
            Heading("The hypothesis-level graph"),
            f"The graph is left out. {compiled.no_graph} The families define the strategy in full.",
        )
        return
    inexact = "" if graph.exact else " (inexact)"
    document.add(Heading(f"The hypothesis-level graph{inexact}"))
    warn_if_inexact(document, graph)
    rule = (
        "In the notation of Bretz et al. (2009), each hypothesis starts with a weight, which is "
        "its share of α. When it is rejected, its weight moves along its transitions and the "
        "graph is updated."
    )
    document.add(" ".join([rule, *notation(graph)]))
    transition_tables(document, graph)
    document.add(Heading("Equivalence of the two descriptions"))
    if not graph.exact:
        document.add(verdict.summary, Bullets(graph.inexact_because))
        if found := verdict.witness:
            document.add(" ".join(line.strip() for line in found.lines(verdict.names)))
        return
    if verdict.proof is None:
        document.add(" ".join([verdict.summary, *verdict.details]))
        return
    subject = (
        "The family-level strategy and the graph were compared in exact arithmetic, state by "
        "state, where a state is a set of hypotheses that have been rejected."
    )
    # The proof counts states family by family, which a reader would take for a count of outcomes.
    covered = f"{verdict.proof.covered}."
    document.add(" ".join([subject, verdict.summary, covered, *compiled.strategy.assumed]))


def warn_if_inexact(document: Document, graph: HypothesisGraph) -> None:
    if not graph.exact:
        warning = (
            "This graph stands in for a strategy that has no exact lowering to a graph. It is a "
            "valid procedure that is close to it, but it is inexact and must not be used in its "
            "place."
        )
        document.add(Paragraph(warning, strong=True))


def transition_tables(document: Document, graph: HypothesisGraph, whole: bool = False) -> None:
    """With `whole` they are given however large, since nothing else defines the strategy."""
    if len(graph.components) * len(graph.hypotheses) > _MOST_ROWS and not whole:
        document.add("The graph is too large to tabulate here; its graph file holds it in full.")
        return
    for number, component in enumerate(graph.components, 1):
        _table(document, graph, component, number)


def notation(graph: HypothesisGraph) -> list[str]:
    sentences = []
    if graph.uses_epsilon:
        sentences.append(
            "The symbol ε is an infinitesimal: such a transition carries weight only once every "
            "other way is closed, and all results are the limit as ε → 0."
        )
    if len(graph.components) > 1:
        sentences.append(
            f"The graph is entangled (Maurer and Bretz, 2013). Each of its {len(graph.components)} "
            "components is updated on its own, and a hypothesis is tested at the weighted sum of "
            "its weights in them."
        )
    sentences += [
        f"The node {node} stands for {listing(members, most=None)}, and has their largest p."
        for node, members in graph.merged.items()
    ]
    if graph.tests:
        sentences.append(
            "The weights serve a closed test, in which each intersection tests "
            f"{'; '.join(map(_group_test, graph.tests))}. An intersection falls if any group "
            "rejects it, or any other hypothesis meets its own level."
        )
    if any(group.joint for group in graph.tests):
        sentences.append(
            "In a parametric test, the levels of the group's hypotheses are raised by one common "
            "factor, until the chance that any of them is met equals their original sum."
        )
    return sentences


def _group_test(group: Group) -> str:
    members = listing(group.hypotheses, most=None)
    if group.joint:
        return f"{members} by the parametric test of Xi et al. (2017), for {group.joint}"
    test = f"{group.test.title()} test"
    if group.gamma != 1:
        test = f"truncated {test} with γ = {shown(group.gamma)}"
    return f"{members} by the {test} (Xi and Bretz, 2019)"


def _table(document: Document, graph: HypothesisGraph, component: Component, number: int) -> None:
    nodes = graph.hypotheses
    caption = "Initial weights and transitions" + ("" if graph.exact else " of the inexact graph")
    if len(graph.components) > 1:
        caption += f": component {number}, with weight {weight(component.weight)}"
    if len(nodes) <= _WIDEST_MATRIX:
        caption += ". Transitions go from the row to the column"
        columns = list(nodes)
        cells = [list(map(weight, row)) for row in component.transitions]
    else:
        columns = ["Transitions"]
        cells = [
            ["; ".join(f"{weight(value)} to {nodes[j]}" for j, value in row.items()) or "none"]
            for row in component.edges
        ]
    rows = [[n, weight(w), *row] for n, w, row in zip(nodes, component.weights, cells, strict=True)]
    document.table(f"{caption}.", ["From", "Weight", *columns], rows)
