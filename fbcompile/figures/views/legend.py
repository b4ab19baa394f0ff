"""The legend: an entry for each convention that the figure uses, and no others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from string import ascii_lowercase

from fbcompile.common.notes import Kind, of_kind
from fbcompile.design.model import Design
from fbcompile.exact.printing import ROUNDED, exact_text, rounded_text
from fbcompile.figures.diagram import Diagram, Link, Node
from fbcompile.figures.layout.page import Entry
from fbcompile.figures.layout.panels import Part
from fbcompile.figures.style import DASH_DOT, DOTTED, tones
from fbcompile.figures.text import TIE, Line, shown_name
from fbcompile.figures.views.families import RECYCLED
from fbcompile.figures.views.marks import REJECTED, Marks
from fbcompile.figures.views.restrictions import EITHER

ARROW = Link(("node", ""), ("node", ""), ())
CIRCLE = Node("", (), 12, 12, 6)
BOX = Node("", (), 22, 12, 4)


def entries(
    marks: Marks,
    design: Design | None,
    has_graph: bool,
    parts: Sequence[Part],
    warnings: Sequence[Entry],
    more: Sequence[Entry],
) -> list[Entry]:
    """`design` is that of the family view, if there is one. `more` are the other view's entries."""
    links = [link for part in parts for link in part.diagram.links]
    found = [
        *_shading(bool(design), has_graph and not marks.result),
        *(_family_entries(design, marks) if design else ()),
        *more,
        *_flow(links, marks),
        *_looks(marks, len(parts) > bool(design)),
        *_left_out(parts),
        *map(Entry, of_kind(marks.result.notes, Kind.MISSING) if marks.result else ()),
    ]
    if marks.design and any(part.layout.folded for part in parts):
        found.append(Entry("A layer that is wider than the page continues on the next row."))
    nodes = [node for part in parts for cluster in part.diagram.clusters for node in cluster.nodes]
    texts = [line.text for node in nodes for line in node.lines]
    texts += [line.text for link in links for line in link.lines]
    texts += [entry.text for entry in (*warnings, *found)]
    rounded = bool(marks.state) or any(ROUNDED in text for text in texts)
    opening = _opening(marks, has_graph, any(not link.condition for link in links), rounded)
    return [opening, *warnings, *sorted(found, key=lambda entry: entry.sample is None)]


def _opening(marks: Marks, has_graph: bool, arrows: bool, rounded: bool) -> Entry:
    strategy, text = marks.strategy, "α is the overall significance level."
    if strategy.alpha is not None:
        sided = {1: ", one-sided", 2: ", two-sided", None: ""}[strategy.sides]
        text = f"Overall α = {exact_text(strategy.alpha)}{sided}."
    if marks.state:
        text += (
            f" What if those marked {REJECTED} are rejected? Each of the others shows its level."
        )
    elif has_graph:
        text += " A node shows a hypothesis and its initial level."
    text += " An arrow passes on the stated part of the level that a rejection frees." * arrows
    return Entry(text + f" A number after ‘{ROUNDED}’ is rounded." * rounded)


def _shading(families: bool, hypotheses: bool) -> Iterator[Entry]:
    """For the views in which shading has this meaning."""
    if kinds := ["family"] * families + ["hypothesis"] * hypotheses:
        text = f"A shaded {' or '.join(kinds)} starts with a part of{TIE}α."
        yield Entry(text, replace(BOX if families else CIRCLE, fill=tones(None).shaded))


def _family_entries(design: Design, marks: Marks) -> Iterator[Entry]:
    if any(family.serial and family.exits for family in design.families):
        text = "Serial gate: nothing is passed on until the whole family is rejected."
        yield Entry(text, replace(ARROW, gated=True))
    if design.recycles:
        text = (
            f"Recycling ({RECYCLED}): α goes back or across, and a family that is unfinished is "
            "tested again at its higher level."
        )
        yield Entry(text, replace(ARROW, dash=DASH_DOT))
    if design.retest:
        text = (
            "Retesting: once all later families are wholly rejected, a family is tested again at "
            "the level it had, with γ = 1 (by Holm in place of Bonferroni)."
        )
        yield Entry(text, replace(ARROW, dash=DOTTED))
    if marks.result:
        tick = replace(BOX, lines=(Line(REJECTED),), fill="", outline="")
        yield Entry(f"Rejected{marks.other_signs}.", tick)
    if not marks.design:
        yield Entry("The families were found from the graph, and are proved to decide as it does.")


def _flow(links: Sequence[Link], marks: Marks) -> Iterator[Entry]:
    carried = {link.carried for link in links}
    if marks.state and carried - {None}:
        yield Entry("α goes this way. Thin grey arrows carry none.", replace(ARROW, carried=True))
    elif True in carried:
        amounts = any(line.bold for link in links for line in link.lines)
        text = "α went this way" + "; the amount is in bold" * amounts + "."
        text += " Thin grey arrows carried none." * (False in carried)
        yield Entry(text, replace(ARROW, carried=True))
    elif False in carried:
        yield Entry("No α went this way.", replace(ARROW, carried=False))


def _looks(marks: Marks, has_nodes: bool) -> Iterator[Entry]:
    if plan := marks.strategy.plan:
        text = f"Looks: {', '.join(plan.looks)}; {'with' if plan.look_back else 'no'} look-back. "
        text += "A node lists the looks at which it is tested. " * has_nodes
        text += "A level is spent over a hypothesis's looks, so a nominal p-value is compared with "
        text += "its boundary, and not with the level."
        if marks.result and marks.result.looks:
            text += f" The results are those up to {marks.result.looks[-1].name}."
        yield Entry(text)


def _left_out(parts: Sequence[Part]) -> Iterator[Entry]:
    """The labels that have no clear place on their arrows or in their frames."""
    panels = [(part.diagram, panel) for part in parts for panel in part.layout.panels]
    for letter, (diagram, panel) in zip(ascii_lowercase, panels, strict=False):
        members = {c.key: [node.name for node in c.nodes] for c in diagram.clusters}
        texts = []
        for link in (arrow.link for arrow in panel.arrows if arrow.link.lines and not arrow.label):
            targets = [n for n in members.get(link.target, link.target[1:]) if n != link.source[1]]
            ends = f"{shown_name(link.source[1])}{TIE}→{TIE}{', '.join(map(shown_name, targets))}"
            texts.append(f"{ends}:{TIE}{' '.join(line.text for line in link.lines)}")
        placed = {(text.name, text.lines) for text in panel.texts}
        for cluster in diagram.clusters:
            inside = ", ".join(map(shown_name, members[cluster.key]))
            texts += [
                f"the frame of {inside}:{TIE}{' '.join(line.text for line in tag)}"
                for tag in (cluster.frame.tags if cluster.frame else ())
                if (cluster.name, tag) not in placed
            ]
        if texts:
            where = f" in ({letter})" * (len(panels) > 1)
            yield Entry(f"Labels with no room{where}: {'; '.join(texts)}.")


def restrictions(marks: Marks, diagram: Diagram) -> tuple[list[Entry], list[Entry]]:
    """A warning, and the entries for the marks."""
    assert marks.design
    warning = (
        f"This is a closed test by the {marks.design.mixture} mixture method. The restrictions "
        "say what may be tested; they pass on no α, and are not a hypothesis graph."
    )
    text = "Restriction: the hypothesis at the diamond is tested only if the other is rejected."
    if any(link.lines for link in diagram.links):
        text += f" Of those marked “{EITHER}”, one is enough."
    found = [Entry(text, replace(ARROW, dash=DOTTED, condition=True))]
    return [Entry(warning, bold=True)], found + [dark_nodes()] * bool(marks)


def dark_nodes(more: str = "") -> Entry:
    text = f"A dark node is rejected, and a light one is not.{more}"
    return Entry(text, replace(CIRCLE, fill=tones(None).dark))


def family_facts(marks: Marks) -> Iterator[Entry]:
    """What the family view would have said."""
    if families := marks.families.values():
        levels = (f"{shown_name(f.name)}{TIE}{rounded_text(f.level)}" for f in families)
        yield Entry(f"Levels reached: {'; '.join(levels)}.")
    labels, names = marks.strategy.labels, marks.strategy.tested
    if texts := [f"{shown_name(name)}: {labels[name]}" for name in names if name in labels]:
        yield Entry("; ".join(texts) + ".")
