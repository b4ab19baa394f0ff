"""The legend: an entry for each convention that the figure uses, and no others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fbcompile.common.notes import Kind, of_kind
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import decimal_text, exact_text, gamma_text
from fbcompile.figures.diagram import Diagram, Link, Node
from fbcompile.figures.layout.page import Entry
from fbcompile.figures.style import DASHED, DOTTED, tones
from fbcompile.figures.text import TIE, Line, shown_name
from fbcompile.figures.views.components import EdgeSets, independent_weights
from fbcompile.figures.views.families import NOT_REJECTED, REJECTED
from fbcompile.figures.views.flow import shows_flow
from fbcompile.figures.views.grouping import clusters_of, has_families
from fbcompile.figures.views.hypotheses import outcome_texts
from fbcompile.figures.views.numbers import weight_text
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Group
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result

_ARROW = Link(("node", ""), ("node", ""), ())
_CIRCLE = Node("", (), 12, 12, 6)
_BOX = Node("", (), 22, 12, 4)
_FEW_RECIPES, _MOST_RECIPES = 4, 16


def opening(strategy: Strategy, hypotheses: bool, arrows: bool) -> Entry:
    text = "α is the overall significance level."
    if strategy.alpha is not None:
        sides = strategy.sides
        sided = {1: ", one-sided", 2: ", two-sided", None: ""}[sides]
        text = f"Overall α = {exact_text(strategy.alpha)}{sided}."
    text += " A node shows a hypothesis and its initial level." * hypotheses
    text += " An arrow passes on the stated part of the level that a rejection frees." * arrows
    return Entry(text)


def shading(families: bool, hypotheses: bool) -> Iterator[Entry]:
    """For the views in which shading has this meaning."""
    if kinds := ["family"] * families + ["hypothesis"] * hypotheses:
        text = f"A shaded {' or '.join(kinds)} starts with a part of α."
        yield Entry(text, replace(_BOX if families else _CIRCLE, fill=tones(None).shaded))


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
        tick = replace(_BOX, lines=(Line(REJECTED),), fill="", outline="")
        yield Entry(f"Rejected; {NOT_REJECTED} marks a hypothesis that is not rejected.", tick)


def flow_entries(diagrams: Sequence[Diagram]) -> Iterator[Entry]:
    links = [link for diagram in diagrams for link in diagram.links]
    carried = {link.carried for link in links}
    if True in carried:
        amounts = any(line.bold for link in links for line in link.lines)
        text = "α went this way" + "; the amount is in bold" * amounts + "."
        text += " Thin grey arrows carried none." * (False in carried)
        yield Entry(text, replace(_ARROW, carried=True))
    elif False in carried:
        yield Entry("No α went this way.", replace(_ARROW, carried=False))


def warnings(graph: HypothesisGraph, sets: EdgeSets | None) -> Iterator[Entry]:
    """What keeps the hypothesis view from being read as the design's plain Bretz graph."""
    if not graph.exact:
        text = "Inexact: this hypothesis graph is only the nearest to the design, and may decide"
        yield Entry(f"{text} differently.", bold=True)
        yield Entry(" ".join(_cause(reason, graph) for reason in graph.inexact_because))
    if graph.exact_if_positive:
        conditions = listing((f"{weight_text(v)} > 0" for v in graph.exact_if_positive), most=None)
        yield Entry(f"The hypothesis graph matches the design only while {conditions}.")
    if len(graph.components) > 1:
        yield _entanglement(graph)
    if sets:
        yield from _recipes(graph, sets)


def _cause(reason: str, graph: HypothesisGraph) -> str:
    """A reason's first sentence. The rest is advice for the design's author."""
    names = [family.name for family in graph.families if reason.startswith(f"{family.name} ")]
    name = max(names, key=len, default="")  # It may have a full stop of its own.
    return shown_name(name) + reason.removeprefix(name).split(". ")[0].rstrip(".") + "."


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
        groups = "; ".join(_group_text(group, graph) for group in graph.tests)
        text = f"Group of a closed test, with its own test in place of Bonferroni: {groups}."
        yield Entry(text, replace(_BOX, double=True))
    if graph.merged:
        text = "Co-primary hypotheses: one node, tested with the largest of their p-values."
        yield Entry(text, replace(_CIRCLE, double=True))
    if result:
        yield from _outcome(graph, result)


def _outcome(graph: HypothesisGraph, result: Result) -> Iterator[Entry]:
    text = "A dark node is rejected, and a white one is not."
    if not shows_flow(graph, result):
        text += " These are the design's decisions."
    if not result.families:
        text += " The level reached follows “at”."
    yield Entry(text, replace(_CIRCLE, fill=tones(None).dark))
    # Or the 1 that stands in for a missing p-value would pass for a finding.
    yield from map(Entry, of_kind(result.notes, Kind.MISSING))
    if len(graph.components) == 1:
        return
    outcomes = (
        TIE.join(
            [
                " & ".join(map(shown_name, graph.members(node))) + ":",
                *outcome_texts(graph, node, result),
            ]
        )
        for node in graph.hypotheses
    )
    yield Entry("; ".join(outcomes) + ".")


def _group_text(group: Group, graph: HypothesisGraph) -> str:
    name, test = _name_of(group.hypotheses, graph), group.test.title()
    if group.gamma == 1:
        return f"{name} by {test}"
    return f"{name} by truncated {test} ({gamma_text(group.gamma)})"


def family_facts(graph: HypothesisGraph, result: Result | None) -> Iterator[Entry]:
    """What the family view would have said."""
    if result and result.families:
        levels = (
            f"{shown_name(f.name)}{TIE}{decimal_text(f.level)}" for f in result.families.values()
        )
        yield Entry(f"Levels reached: {'; '.join(levels)}.")
    labels = [f"{shown_name(n)}: {graph.labels[n]}" for n in graph.tested if n in graph.labels]
    if labels:
        yield Entry("; ".join(labels) + ".")
