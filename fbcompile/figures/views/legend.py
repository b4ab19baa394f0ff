"""The legend: an entry for each convention that the figure uses, and no others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fbcompile.design.model import Design
from fbcompile.exact.printing import exact_text, pretty
from fbcompile.figures.diagram import Diagram, Link, Node
from fbcompile.figures.layout.page import Entry
from fbcompile.figures.style import DASHED, DOTTED, tones
from fbcompile.figures.text import shown_name
from fbcompile.figures.views.components import edge_sets
from fbcompile.figures.views.families import NOT_REJECTED, REJECTED
from fbcompile.figures.views.grouping import clusters_of, has_families
from fbcompile.figures.views.hypotheses import shows_flow
from fbcompile.graph.model import Group, HypothesisGraph
from fbcompile.ready import Strategy
from fbcompile.result import Result
from fbcompile.wording import listing

_ARROW = Link(("node", ""), ("node", ""), ())
_CIRCLE = Node("", (), 12, 12, 6)
_BOX = Node("", (), 22, 12, 4)
_MOST_RECIPES = 16
_ALL = 10**6


def opening(strategy: Strategy, shaded: bool) -> Entry:
    text = "α is the overall significance level."
    if strategy.alpha is not None:
        sides = strategy.sides if isinstance(strategy, Design) else None
        sided = {1: ", one-sided", 2: ", two-sided", None: ""}[sides]
        text = f"Overall α = {exact_text(strategy.alpha)}{sided}."
    text += " An arrow's label is the part of the freed level that it passes on."
    return Entry(text + " Shading marks what starts with some α." * shaded)


def family_entries(design: Design, result: Result | None) -> Iterator[Entry]:
    if any(family.serial and family.to for family in design.families):
        text = "Serial gate: nothing is passed on until the whole family is rejected."
        yield Entry(text, replace(_ARROW, gated=True))
    if design.retest:
        text = (
            "Retesting: once all later families are wholly rejected, a family is tested again at "
            "the level it had, with γ = 1 (by Holm in place of Bonferroni)."
        )
        yield Entry(text, replace(_ARROW, dash=DOTTED))
    if result:
        yield Entry(
            f"{REJECTED} rejected, {NOT_REJECTED} not rejected. A bold number on an arrow is the "
            "amount of α passed on."
        )


def flow_entries(diagrams: Sequence[Diagram]) -> Iterator[Entry]:
    carried = {link.carried for diagram in diagrams for link in diagram.links}
    if True in carried:
        text = "α went this way." + " Thin grey arrows carried none." * (False in carried)
        yield Entry(text, replace(_ARROW, carried=True))
    elif False in carried:
        yield Entry("No α went this way.", replace(_ARROW, carried=False))


def warnings(graph: HypothesisGraph) -> Iterator[Entry]:
    """What keeps the hypothesis view from being read as the design's plain Bretz graph."""
    if not graph.exact:
        text = "Inexact: this hypothesis graph is only the nearest to the design, and may decide"
        yield Entry(f"{text} differently.", bold=True)
        # The rest of each reason is advice for the design's author.
        yield Entry(" ".join(r.split(". ")[0].rstrip(".") + "." for r in graph.inexact_because))
    if graph.exact_if_positive:
        conditions = listing((f"{pretty(v)} > 0" for v in graph.exact_if_positive), most=_ALL)
        yield Entry(f"The hypothesis graph matches the design only while {conditions}.")
    if len(graph.components) > 1:
        yield from _entanglement(graph)


def _entanglement(graph: HypothesisGraph) -> Iterator[Entry]:
    components, clusters = graph.components, clusters_of(graph)
    text = (
        f"Entangled graph of {len(components)} components; no panel is the procedure by itself. "
        "Every component is updated after each rejection, and a hypothesis is tested at the "
        "weighted sum of its levels in them."
    )
    if len({component.weights for component in components}) > 1:
        text += " A node lists its initial levels by component where they differ."
    yield Entry(text)
    sets = edge_sets(graph, clusters)
    if sets is None:
        return
    names = [
        shown_name(c.name) if has_families(graph) else "+".join(map(shown_name, c.hypotheses))
        for c in clusters
        if c.name in sets.recipes[0]
    ]
    text = f"In each component, the arrows that leave {listing(names, most=_ALL)} each come from one edge set. "
    if len(components) > _MOST_RECIPES:
        yield Entry(text + "The graph file lists the components and their weights.")
        return
    recipes = (
        f"{'-'.join(str(panel + 1) for panel in recipe.values())}: {pretty(component.weight)}"
        for recipe, component in zip(sets.recipes, components, strict=True)
    )
    listed = "; ".join(recipe.replace(" ", "\N{NO-BREAK SPACE}") for recipe in recipes)
    yield Entry(f"{text}The sets, in that order, and the component's weight are {listed}.")


def hypothesis_entries(
    graph: HypothesisGraph, diagram: Diagram, result: Result | None
) -> Iterator[Entry]:
    if graph.uses_epsilon:
        text = "ε is infinitesimal: a dashed edge passes α on only when no other way is left."
        dashed = any(link.dash for link in diagram.links)
        yield Entry(text, replace(_ARROW, dash=DASHED)) if dashed else Entry("ε is infinitesimal.")
    if bundles := [link for link in diagram.links if link.is_bundle]:
        home = {node.key: cluster.key for cluster in diagram.clusters for node in cluster.nodes}
        text = "Bundle: one edge to each hypothesis in the frame that the arrow ends on."
        if any(home[link.source] == link.target for link in bundles):
            text += " From inside the frame, one to each of the others."
        if not all(link.lines[-1].text.endswith("each") for link in bundles):
            text += " A list gives their weights from left to right."
        yield Entry(text, replace(_ARROW, target=("frame", "")))
    if graph.tests:
        groups = "; ".join(map(_group_text, graph.tests))
        text = f"Group: the closed test uses this test here in place of Bonferroni's ({groups})."
        yield Entry(text, replace(_BOX, double=True))
    if graph.merged:
        text = "Co-primary hypotheses: one node, tested with the largest of their p-values."
        yield Entry(text, replace(_CIRCLE, double=True))
    if result:
        text = "Rejected; a white node is not. “at” gives the level reached."
        if not shows_flow(graph, result):
            text += " The decisions are the design's, not this graph's."
        yield Entry(text, replace(_CIRCLE, fill=tones(None).dark))


def _group_text(group: Group) -> str:
    names = ", ".join(map(shown_name, group.hypotheses))
    if group.gamma == 1:
        return f"{names}: {group.test.title()}"
    return f"{names}: truncated {group.test.title()}, γ = {pretty(group.gamma)}"


def key_to_names(graph: HypothesisGraph) -> Iterator[Entry]:
    labels = [f"{shown_name(n)}: {graph.labels[n]}" for n in graph.tested if n in graph.labels]
    if labels:
        yield Entry("; ".join(labels) + ".")
