"""From a design or a graph to the geometry of its figure."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from math import floor
from string import ascii_lowercase

from fbcompile.common.errors import InputError
from fbcompile.common.wording import did_you_mean
from fbcompile.design.model import Design
from fbcompile.figures import fitting
from fbcompile.figures.drawing import Drawing
from fbcompile.figures.fitting import Part, TooLargeError
from fbcompile.figures.layout.page import Entry, View, page
from fbcompile.figures.style import COMFORTABLE_PRINT, SMALLEST_PRINT
from fbcompile.figures.views import legend
from fbcompile.figures.views.caption import describe
from fbcompile.figures.views.components import edge_sets
from fbcompile.figures.views.grouping import clusters_of
from fbcompile.graph.model import HypothesisGraph
from fbcompile.strategy.base import Strategy, require_strategy
from fbcompile.strategy.result import Result

VIEWS = ("both", "families", "hypotheses")
_MOST_COMPONENTS_ON_A_PAGE = 4


def compose(strategy: Strategy, view: str, result: Result | None, bundle: bool | None) -> Drawing:
    _check(strategy, view, result)
    families = None
    try:
        if isinstance(strategy, Design) and view != "hypotheses":
            families = fitting.family_part(strategy, result)
    except TooLargeError as error:
        raise InputError(str(error), "Draw a part of the design.", strategy.origin) from None
    if families and view == "families":
        return _figure(strategy, result, [families])
    try:
        return _with_hypotheses(strategy, result, bundle, families)
    except TooLargeError as error:
        if not families or bundle is False:
            raise InputError(str(error), _fix(strategy, bundle), strategy.origin) from None
        left_out = Entry("The hypothesis graph is too large to draw.")
        drawing = _figure(strategy, result, [families], entries=[left_out])
        return replace(drawing, notes=(f"Only the families are drawn. {error}", *drawing.notes))


def _check(strategy: Strategy, view: str, result: Result | None) -> None:
    require_strategy(strategy)
    if view not in VIEWS:
        raise InputError(f"There is no view '{view}'.", did_you_mean(str(view), VIEWS))
    if view == "families" and not isinstance(strategy, Design):
        fix = "Use --view hypotheses, or draw the design that it came from."
        raise InputError("A hypothesis graph has no family view.", fix, strategy.origin)
    if result is not None and (not isinstance(result, Result) or result.strategy != strategy):
        fix = "Test this design or graph on the p-values, and give that result."
        raise InputError("The result is not of what is being drawn.", fix, strategy.origin)


def _fix(strategy: Strategy, bundle: bool | None) -> str:
    if isinstance(strategy, Design):
        fix = "Draw the families alone, with --view families"
    else:
        fix = "Show the graph as a table"
    return f"{fix}, or leave out --no-bundle." if bundle is False else f"{fix}."


def _with_hypotheses(
    strategy: Strategy, result: Result | None, bundle: bool | None, families: Part | None
) -> Drawing:
    """The most detailed figure that fits a page, or else the one that comes nearest."""
    graph = fitting.graph_to_draw(strategy)

    sets = edge_sets(graph, clusters_of(graph))
    whole = not sets or len(graph.components) <= _MOST_COMPONENTS_ON_A_PAGE
    undecided = bundle is None and len(graph.hypotheses) <= fitting.BUNDLE_ABOVE
    choices = product([None] * whole + [sets] * bool(sets), (None, True) if undecided else [bundle])
    best, failure = None, TooLargeError()
    for chosen, bundled in choices:
        try:
            for part in fitting.hypothesis_parts(graph, result, bundled, chosen):
                entries = list(legend.hypothesis_entries(graph, part.diagram, result))
                entries += () if families else legend.family_facts(graph, result)
                parts = [families, part] if families else [part]
                warnings = legend.warnings(graph, chosen)
                drawing = _figure(strategy, result, parts, graph, warnings, entries)
                best = drawing if best is None or drawing.beats(best) else best
                if best.size_on_one_page >= COMFORTABLE_PRINT:
                    return best
        except TooLargeError as error:
            failure = error
    if best is None:
        raise failure
    return best


def _figure(
    strategy: Strategy,
    result: Result | None,
    parts: list[Part],
    graph: HypothesisGraph | None = None,
    warnings: Iterable[Entry] = (),
    entries: Iterable[Entry] = (),
) -> Drawing:
    """`graph` is that of the hypothesis view, if the last part is one."""
    families = len(parts) > bool(graph)
    diagrams = [part.diagram for part in parts]
    marks = list(legend.shading(families, hypotheses=bool(graph and not result)))
    if families and isinstance(strategy, Design):
        marks += legend.family_entries(strategy, result)
    marks += [*entries, *legend.flow_entries(diagrams)]
    if isinstance(strategy, Design) and any(part.layout.folded for part in parts):
        marks.append(Entry("A layer that is wider than the page continues on the next row."))
    opening = legend.opening(strategy, bool(graph), any(diagram.links for diagram in diagrams))
    key = [opening, *warnings, *sorted(marks, key=lambda entry: entry.sample is None)]
    drawing = page(_lettered(parts), key)
    if len(parts) > 1 and _is_side_by_side(drawing):
        level = page(_lettered(fitting.lined_up(parts)), key)
        drawing = (
            level if _is_side_by_side(level) and level.scale > 0.9 * drawing.scale else drawing
        )
    notes = (
        [f"The hypothesis graph is inexact. {why}" for why in graph.inexact_because]
        if graph
        else []
    )
    if drawing.size_on_one_page < SMALLEST_PRINT:
        size = floor(10 * drawing.size_on_one_page) / 10
        fix = ", or draw one --view at a time" * (len(parts) > 1)
        notes.append(f"On one portrait page the text would be {size} pt. Give it more room{fix}.")
    return replace(drawing, description=describe(families, graph, result), notes=tuple(notes))


def _is_side_by_side(drawing: Drawing) -> bool:
    titles = [panel.texts[0].box.top for panel in drawing.panels]
    return max(titles) - min(titles) < 1


def _lettered(parts: list[Part]) -> list[View]:
    several = sum(len(part.diagram.sheets) for part in parts) > 1
    letters = iter(ascii_lowercase)
    return [
        [
            (f"({next(letters)}) {sheet.title}" if several else sheet.title, panel)
            for sheet, panel in zip(part.diagram.sheets, part.layout.panels, strict=True)
        ]
        for part in parts
    ]
