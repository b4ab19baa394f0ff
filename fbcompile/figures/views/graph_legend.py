"""The legend's entries for a hypothesis graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fbcompile.common.wording import listing
from fbcompile.exact.printing import gamma_text, weight_text
from fbcompile.figures.diagram import Diagram
from fbcompile.figures.layout.page import Entry
from fbcompile.figures.style import DASHED
from fbcompile.figures.text import TIE, shown_name
from fbcompile.figures.views.components import EdgeSets, independent_weights
from fbcompile.figures.views.flow import shows_flow
from fbcompile.figures.views.grouping import clusters_of, has_families
from fbcompile.figures.views.hypotheses import test_name
from fbcompile.figures.views.legend import ARROW, BOX, CIRCLE, dark_nodes
from fbcompile.figures.views.marks import Marks
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.graphs import Group

_FEW_RECIPES, _MOST_RECIPES = 4, 16


def warnings(graph: HypothesisGraph, sets: EdgeSets | None) -> Iterator[Entry]:
    """What keeps the hypothesis view from being read as the design's plain Bretz graph."""
    if not graph.exact:
        text = "Inexact: this hypothesis graph is only the nearest to the design, and may decide"
        yield Entry(f"{text} differently.", bold=True)
        yield Entry(" ".join(reasons(graph, brief=True)))
    if graph.exact_if_positive:
        conditions = listing((f"{weight_text(v)} > 0" for v in graph.exact_if_positive), most=None)
        yield Entry(f"The hypothesis graph matches the design only while {conditions}.")
    if len(graph.components) > 1:
        yield _entanglement(graph)
    if sets:
        yield from _recipes(graph, sets)


def reasons(graph: HypothesisGraph, brief: bool = False) -> Iterator[str]:
    """Why it is inexact, with each reason once. `brief` leaves out the advice to the author."""
    alike: dict[str, list[str]] = defaultdict(list)
    for reason in graph.inexact_because:
        names = [family.name for family in graph.families if reason.startswith(f"{family.name} ")]
        name = max(names, key=len, default="")  # It may have a full stop of its own.
        rest = reason.removeprefix(name)
        alike[rest.split(". ")[0].rstrip(".") + "." if brief else rest].append(name)
    for rest, names in alike.items():
        shown = listing(map(shown_name, names) if brief else names, most=None)
        yield "Each of " * (len(names) > 1) + shown + rest


def _entanglement(graph: HypothesisGraph) -> Entry:
    text = (
        f"Entangled graph of {len(graph.components)} components: none alone is the strategy. "
        "Every component is updated after each rejection, and a hypothesis is tested at the "
        "weighted sum of its levels in them."
    )
    if len({component.weights for component in graph.components}) > 1:
        text += " Where a node's initial levels differ, it lists them by component."
    return Entry(text)


def _recipes(graph: HypothesisGraph, sets: EdgeSets) -> Iterator[Entry]:
    names = {cluster.name: _name_of(cluster.hypotheses, graph) for cluster in clusters_of(graph)}
    text = "In each component, the arrows that leave a family are those of one edge set"
    if len(sets.recipes[0]) < len(names):
        text += " (a family that is not listed is the same in all)"
    if len(graph.components) > _FEW_RECIPES and (weights := independent_weights(graph, sets)):
        yield Entry(f"{text}. Each combination is a component, weighted by the product of these:")
        for name, own in weights.items():
            picks = ", ".join(f"{weight_text(w)} for set {k}" for k, w in enumerate(own, 1))
            yield Entry(f"•{TIE}{names[name]}: {picks}.")
    elif len(graph.components) > _MOST_RECIPES:
        yield Entry(f"{text}. The graph file lists the components and their weights.")
    else:
        yield Entry(f"{text}:")
        for k, recipe in enumerate(sets.recipes):
            picks = ", ".join(f"{names[name]} from set {pick + 1}" for name, pick in recipe.items())
            weight = weight_text(graph.components[k].weight)
            yield Entry(f"•{TIE}Component {k + 1}, weight {weight}: {picks}.")


def _name_of(nodes: Sequence[str], graph: HypothesisGraph) -> str:
    """The family that has just these nodes, or else a list of them."""
    for family in graph.families if has_families(graph) else ():
        if family.name and set(family.hypotheses) == set(nodes):
            return shown_name(family.name)
    return "{" + ", ".join(map(shown_name, nodes)) + "}"


def entries(graph: HypothesisGraph, diagram: Diagram, marks: Marks) -> Iterator[Entry]:
    if graph.uses_epsilon:
        text = "ε is infinitesimal: a dashed edge passes α on only when no other way is left."
        dashed = any(link.dash for link in diagram.links)
        yield Entry(text, replace(ARROW, dash=DASHED)) if dashed else Entry("ε is infinitesimal.")
    if bundles := [link for link in diagram.links if link.is_bundle]:
        home = {node.key: cluster.key for cluster in diagram.clusters for node in cluster.nodes}
        text = "Bundle: one edge to each hypothesis in the frame that the arrow ends on."
        if any(home[link.source] == link.target for link in bundles):
            text += " From inside the frame, one to each of the others."
        if not all(link.lines[-1].text.endswith("each") for link in bundles):
            text += " A list gives their weights from left to right."
        yield Entry(text, replace(ARROW, target=("frame", "")))
    if graph.tests:
        alike = defaultdict(list)
        for group in graph.tests:
            alike[_test_text(group, marks)].append(_name_of(group.hypotheses, graph))
        groups = "; ".join(f"{listing(own, most=None)} by {test}" for test, own in alike.items())
        text = f"Group of a closed test, with its own test in place of Bonferroni: {groups}."
        yield Entry(text, replace(BOX, double=True))
    if graph.merged:
        text = "Co-primary hypotheses: one node, tested with the largest of their p-values."
        yield Entry(text, replace(CIRCLE, double=True))
    if marks:
        yield from _outcome(graph, marks)


def _outcome(graph: HypothesisGraph, marks: Marks) -> Iterator[Entry]:
    more = "" if shows_flow(graph, marks) else " These are the design's decisions."
    if marks.result and not (marks.families or graph.plan):
        more += " The level reached follows “at”."
    yield dark_nodes(more)
    if marks.result and graph.components[1:]:
        outcomes = (
            f"{' & '.join(map(shown_name, node))}:{TIE}{TIE.join(texts)}"
            for node in graph.nodes
            if (texts := marks.outcome(node))
        )
        yield Entry("; ".join(outcomes) + ".")


def _test_text(group: Group, marks: Marks) -> str:
    test = test_name(group, marks)
    if joint := group.joint:
        return f"{test} ({joint if joint.exchangeable else joint.statistics})"
    return test if group.gamma == 1 else f"truncated {test} ({gamma_text(group.gamma)})"
