"""From a design or a graph to the geometry of its figure."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from math import floor
from string import ascii_lowercase

from fbcompile.common.errors import InputError
from fbcompile.common.wording import did_you_mean
from fbcompile.design.model import Design
from fbcompile.execution.what_if import State
from fbcompile.figures import fitting
from fbcompile.figures.drawing import Drawing
from fbcompile.figures.fitting import TooLargeError
from fbcompile.figures.layout.page import Entry, View, on_page
from fbcompile.figures.layout.panels import Part
from fbcompile.figures.style import COMFORTABLE_PRINT, PAGES, SMALLEST_PRINT
from fbcompile.figures.views import graph_legend, legend
from fbcompile.figures.views.caption import describe
from fbcompile.figures.views.components import edge_sets
from fbcompile.figures.views.families import family_diagram
from fbcompile.figures.views.grouping import clusters_of, with_families
from fbcompile.figures.views.marks import Marks
from fbcompile.figures.views.restrictions import restriction_diagram
from fbcompile.graph.model import HypothesisGraph
from fbcompile.strategy.base import require_strategy
from fbcompile.strategy.result import Result

VIEWS = ("both", "families", "hypotheses")
_MOST_COMPONENTS_ON_A_PAGE = 4


@dataclass(frozen=True)
class _Figure:
    """What is settled before the hypothesis view is chosen."""

    marks: Marks
    page: str
    design: Design | None  # That of the family view, if it is drawn,
    families: Part | None  # and the view itself.

    def drawing(
        self,
        part: Part | None = None,
        graph: HypothesisGraph | None = None,
        warnings: Iterable[Entry] = (),
        entries: Iterable[Entry] = (),
    ) -> Drawing:
        """With `part` beside the families. `graph` is what that shows, if it shows one."""
        parts = [each for each in (self.families, part) if each]
        more = [*entries, *(legend.family_facts(self.marks) if not self.families else ())]

        def arranged(parts: list[Part]) -> Drawing:
            key = legend.entries(self.marks, self.design, bool(graph), parts, [*warnings], more)
            return on_page(_lettered(parts), key, self.page)

        if self.page == "landscape":
            drawing = arranged(fitting.lined_up(parts))
        elif _is_side_by_side(drawing := arranged(parts)):
            level = arranged(fitting.lined_up(parts))
            if _is_side_by_side(level) and level.scale > 0.9 * drawing.scale:
                drawing = level
        reasons = graph_legend.reasons(graph) if graph else ()
        notes = [f"The hypothesis graph is inexact. {why}" for why in reasons]
        if drawing.size_on_one_page < SMALLEST_PRINT:
            size = floor(10 * drawing.size_on_one_page) / 10
            fix = "Give it more room" + ", or draw one --view at a time" * (len(parts) > 1)
            if self.page == "landscape" and drawing.height > drawing.width:
                fix += ", or try --page portrait"
            notes.append(f"On one {self.page} page the text would be {size} pt. {fix}.")
        description = describe(bool(self.families), graph, bool(part and not graph), self.marks)
        return replace(drawing, description=description, notes=tuple(notes))


def compose(marks: Marks, view: str, bundle: bool | None, page: str) -> Drawing:
    _check(marks, view, page)
    strategy = marks.strategy
    design = None if view == "hypotheses" else marks.design or fitting.design_to_draw(strategy)
    if view == "families" and not design:
        message = "This graph has no family view, as no simpler design was found for it."
        raise InputError(message, "Use --view hypotheses.", strategy.origin)
    try:
        families = fitting.laid_out(family_diagram(design, marks)) if design else None
    except TooLargeError as error:
        raise InputError(str(error), "Draw a part of the design.", strategy.origin) from None
    figure = _Figure(marks, page, design, families)
    if view == "families":
        return figure.drawing()
    try:
        if marks.design and marks.design.mixture:
            part = fitting.laid_out(restriction_diagram(marks.design, marks))
            return figure.drawing(part, None, *legend.restrictions(marks, part.diagram))
        graph = fitting.graph_to_draw(strategy)
        lifted = design and not marks.design
        return _with_graph(
            figure, with_families(graph, design) if design and lifted else graph, bundle
        )
    except TooLargeError as error:
        if not families or bundle is False:
            raise InputError(str(error), _fix(marks, bundle), strategy.origin) from None
        drawing = figure.drawing(entries=[Entry("The hypothesis graph is too large to draw.")])
        return replace(drawing, notes=(f"Only the families are drawn. {error}", *drawing.notes))


def _check(marks: Marks, view: str, page: str) -> None:
    strategy, result, state = marks.strategy, marks.result, marks.state
    require_strategy(strategy)
    for kind, given, known in (("view", view, VIEWS), ("page", page, tuple(PAGES))):
        if given not in known:
            raise InputError(f"There is no {kind} '{given}'.", did_you_mean(str(given), known))
    if result is not None and (not isinstance(result, Result) or result.strategy != strategy):
        fix = "Test this design or graph on the p-values, and give that result."
        raise InputError("The result is not of what is being drawn.", fix, strategy.origin)
    if state is not None:
        names = {*state.rejected, *state.levels} if isinstance(state, State) else None
        if result is not None or names != set(strategy.tested):
            fix = "Give a state of this design or graph, and no result."
            raise InputError("The state is not of what is being drawn.", fix, strategy.origin)


def _fix(marks: Marks, bundle: bool | None) -> str:
    fix = "Show the graph as a table"
    if marks.design:
        fix = "Draw the families alone, with --view families"
    return f"{fix}, or leave out --no-bundle." if bundle is False else f"{fix}."


def _with_graph(figure: _Figure, graph: HypothesisGraph, bundle: bool | None) -> Drawing:
    """The most detailed figure that fits a page, or else the one that comes nearest."""
    sets = edge_sets(graph, clusters_of(graph))
    # Four components do not fit in one row, in line with the families.
    most = _MOST_COMPONENTS_ON_A_PAGE - (figure.page == "landscape")
    whole = not sets or len(graph.components) <= most
    undecided = bundle is None and len(graph.hypotheses) <= fitting.BUNDLE_ABOVE
    choices = product([None] * whole + [sets] * bool(sets), (None, True) if undecided else [bundle])
    best, failure = None, TooLargeError()
    for chosen, bundled in choices:
        try:
            for part in fitting.hypothesis_parts(graph, figure.marks, bundled, chosen):
                entries = [*graph_legend.entries(graph, part.diagram, figure.marks)]
                drawing = figure.drawing(
                    part, graph, [*graph_legend.warnings(graph, chosen)], entries
                )
                best = drawing if best is None or drawing.beats(best) else best
                # To have each dose in its column is worth smaller print.
                upright = any(cluster.upright for cluster in part.diagram.clusters)
                if best.size_on_one_page >= (SMALLEST_PRINT if upright else COMFORTABLE_PRINT):
                    return best
        except TooLargeError as error:
            failure = error
    if best is None:
        raise failure
    return best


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
