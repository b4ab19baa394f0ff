"""From a design or a graph to the geometry of its figure."""

from __future__ import annotations

from dataclasses import replace
from string import ascii_lowercase

from fbcompile.design.model import Design
from fbcompile.errors import InputError
from fbcompile.figures.diagram import Diagram
from fbcompile.figures.drawing import Drawing
from fbcompile.figures.layout.labels import NoRoomError
from fbcompile.figures.layout.page import Entry, View, page
from fbcompile.figures.layout.panels import Layout, lay_out
from fbcompile.figures.style import SMALLEST_PRINT
from fbcompile.figures.views import legend
from fbcompile.figures.views.caption import describe
from fbcompile.figures.views.components import edge_sets
from fbcompile.figures.views.families import family_diagram
from fbcompile.figures.views.grouping import clusters_of
from fbcompile.figures.views.hypotheses import hypothesis_diagram
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lowering.assemble import lower
from fbcompile.ready import Strategy, hypotheses_of
from fbcompile.result import Result
from fbcompile.wording import did_you_mean

VIEWS = ("both", "families", "hypotheses")

BUNDLE_ABOVE = 12  # Nodes.
MOST_NODES = 60
MOST_ARROWS = 400  # In one panel.
MOST_PANELS = 12
_CROWDED = 48  # Arrows in one panel.


class TooLargeError(InputError):
    """A view has more in it than can be drawn."""


def compose(
    strategy: Strategy,
    view: str = "both",
    result: Result | None = None,
    bundle: bool | None = None,
) -> Drawing:
    _check(strategy, view, result)
    parts: list[tuple[Diagram, Layout]] = []
    entries: list[Entry] = []
    notes: list[str] = []
    families = isinstance(strategy, Design) and view != "hypotheses"
    if isinstance(strategy, Design) and families:
        diagram = family_diagram(strategy, result)
        parts.append((diagram, _laid_out(diagram, strategy, "Draw a part of the design.")))
        entries += legend.family_entries(strategy, result)
    graph = None
    if view != "families":
        try:
            graph = graph_to_draw(strategy)
            parts.append(_hypothesis_part(graph, strategy, result, bundle))
        except TooLargeError as error:
            if not families or bundle is False:
                raise
            graph = None
            notes.append(f"Only the families are drawn. {error.problems[0].message}")
            entries.append(Entry("The hypothesis-level graph is too large to draw."))
    if graph:
        notes += (f"The hypothesis graph is inexact. {why}" for why in graph.inexact_because)
        entries = [*legend.warnings(graph), *entries]
        entries += legend.hypothesis_entries(graph, parts[-1][0], result)
        entries += () if families else legend.key_to_names(graph)
    entries += legend.flow_entries([diagram for diagram, _ in parts])
    if families and any(layout.folded for _, layout in parts):
        entries.append(Entry("A layer that is wider than the page continues on the next row."))
    entries.insert(0, legend.opening(strategy, shaded=families or not result))
    drawing = page(_lettered(parts), entries, describe(families, graph, result))
    if drawing.size_on_page < SMALLEST_PRINT:
        notes.append(
            f"At the width of a portrait page the text would be {drawing.size_on_page:.1f} pt. "
            "Use a landscape page, or try --bundle or one --view at a time."
        )
    return replace(drawing, notes=tuple(notes))


def graph_to_draw(strategy: Strategy) -> HypothesisGraph:
    """The graph of the hypothesis view. Raises TooLargeError if it cannot be drawn."""
    fix = _smaller(strategy)
    if (count := len(strategy.hypotheses)) > MOST_NODES:
        message = (
            f"The hypothesis view takes at most {MOST_NODES} hypotheses, and there are {count}."
        )
        raise TooLargeError(message, fix, strategy.origin)
    try:
        graph = lower(strategy, nearest=True) if isinstance(strategy, Design) else strategy
    except InputError as error:
        raise TooLargeError(error.problems[0].message, fix, strategy.origin) from None
    sets = edge_sets(graph, clusters_of(graph))
    if (count := len(sets.panels if sets else graph.components)) > MOST_PANELS:
        message = f"The components need {count} panels, and a figure takes at most {MOST_PANELS}."
        raise TooLargeError(message, fix, strategy.origin)
    return graph


def _smaller(strategy: Strategy) -> str:
    if isinstance(strategy, Design):
        return "Draw the families alone, with --view families."
    return "Show the graph as a table, or draw the design that it came from."


def _check(strategy: Strategy, view: str, result: Result | None) -> None:
    if not isinstance(strategy, Design | HypothesisGraph):
        fix = "Give a design or a graph; read_design and read_graph open files."
        raise InputError(f"A {type(strategy).__name__} cannot be drawn.", fix)
    if view not in VIEWS:
        raise InputError(f"There is no view '{view}'.", did_you_mean(str(view), VIEWS))
    if view == "families" and not isinstance(strategy, Design):
        fix = "Use --view hypotheses, or draw the design that it came from."
        raise InputError("A hypothesis graph has no family view.", fix, strategy.origin)
    if result is not None and (not isinstance(result, Result) or result.strategy != strategy):
        fix = "Test this design or graph on the p-values, and give that result."
        raise InputError("The result is not of what is being drawn.", fix, strategy.origin)


def _hypothesis_part(
    graph: HypothesisGraph, strategy: Strategy, result: Result | None, bundle: bool | None
) -> tuple[Diagram, Layout]:
    """Left to us, edges are bundled in a large graph, and where a label would hide an arrow."""

    def drawn(diagram: Diagram) -> tuple[Diagram, Layout]:
        fix = "Leave out --no-bundle." if bundle is False else _smaller(strategy)
        return diagram, _laid_out(diagram, strategy, fix)

    if bundle is not None or len(graph.hypotheses) > BUNDLE_ABOVE:
        return drawn(hypothesis_diagram(graph, result, bundle is not False))
    single, bundled = (hypothesis_diagram(graph, result, choice) for choice in (False, True))
    if single == bundled:
        return drawn(single)
    if _arrows(single) > _CROWDED or len(single.links) > 1.5 * _CROWDED:
        return drawn(bundled)
    first = drawn(single)
    return min(first, drawn(bundled), key=lambda part: part[1].hidden) if first[1].hidden else first


def _arrows(diagram: Diagram) -> int:
    return max(len(sheet.links) for sheet in diagram.sheets)


def _laid_out(diagram: Diagram, strategy: Strategy, fix: str) -> Layout:
    if (count := _arrows(diagram)) > MOST_ARROWS:
        message = f"A panel takes at most {MOST_ARROWS} arrows, and this one needs {count:,}."
        raise TooLargeError(message, fix, strategy.origin)
    try:
        return lay_out(diagram)
    except NoRoomError:
        message = f"There is no room to label all {count} arrows of a panel."
        raise TooLargeError(message, fix, strategy.origin) from None


def _lettered(parts: list[tuple[Diagram, Layout]]) -> list[View]:
    several = sum(len(diagram.sheets) for diagram, _ in parts) > 1
    letters = iter(ascii_lowercase)
    return [
        [
            (f"({next(letters)}) {sheet.title}" if several else sheet.title, panel)
            for sheet, panel in zip(diagram.sheets, layout.panels, strict=True)
        ]
        for diagram, layout in parts
    ]
