"""Choose how much detail each view has, and refuse one that has too much to be drawn."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from math import ceil

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.figures.diagram import Diagram
from fbcompile.figures.layout.labels import NoRoomError
from fbcompile.figures.layout.panels import Layout, lay_out
from fbcompile.figures.views.components import EdgeSets
from fbcompile.figures.views.families import family_diagram
from fbcompile.figures.views.grouping import clusters_of
from fbcompile.figures.views.hypotheses import hypothesis_diagram
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lowering.assemble import lower
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result

BUNDLE_ABOVE = 12  # Nodes.
MOST_HYPOTHESES = 60
MOST_ARROWS = 400  # In one panel.
MOST_PANELS = 12
_CROWDED = 48  # Arrows in one panel.
_TANGLED = 8  # Arrows in one panel that skip a layer.
_WIDEST = 560.0  # A row of one cluster.


class TooLargeError(Exception):
    """A view has more in it than can be drawn."""


@dataclass(frozen=True)
class Part:
    diagram: Diagram
    layout: Layout


def family_part(design: Design, result: Result | None) -> Part:
    return _laid_out(family_diagram(design, result))


def graph_to_draw(strategy: Strategy) -> HypothesisGraph:
    if (count := len(strategy.nodes)) > MOST_HYPOTHESES:
        raise TooLargeError(
            f"The hypothesis view takes at most {MOST_HYPOTHESES} hypotheses, not {count}."
        )
    try:
        return lower(strategy, nearest=True)
    except InputError as error:
        raise TooLargeError(error.problems[0].message) from None


def hypothesis_parts(
    graph: HypothesisGraph, result: Result | None, bundle: bool | None, sets: EdgeSets | None
) -> Iterator[Part]:
    """The view with a row for each family, and then with the widest families folded."""
    part = _hypothesis_part(graph, result, bundle, sets, {})
    yield part
    if rows := _rows_needed(graph, part):
        yield _hypothesis_part(graph, result, bundle, sets, rows)


def _hypothesis_part(
    graph: HypothesisGraph,
    result: Result | None,
    bundle: bool | None,
    sets: EdgeSets | None,
    rows: Mapping[str, int],
) -> Part:
    """Left to us, edges are bundled in a large graph, and where a label would hide an arrow."""
    if (count := len(sets.panels if sets else graph.components)) > MOST_PANELS:
        raise TooLargeError(
            f"The components need {count} panels, and a figure takes at most {MOST_PANELS}."
        )

    def diagram(bundle: bool) -> Diagram:
        return hypothesis_diagram(graph, result, bundle=bundle, sets=sets, rows=rows)

    if bundle is not None or len(graph.hypotheses) > BUNDLE_ABOVE:
        return _laid_out(diagram(bundle is not False))
    single, bundled = diagram(False), diagram(True)
    crowded = _arrows(single) > _CROWDED / min(count, 2) or _detours(single) > _TANGLED
    if single == bundled or crowded:
        return _laid_out(bundled)
    first = _laid_out(single)
    if not first.layout.hidden:
        return first
    return min(_laid_out(bundled), first, key=lambda part: part.layout.hidden)


def _rows_needed(graph: HypothesisGraph, part: Part) -> dict[str, int]:
    """For each cluster that is too wide for a page, how many rows to cut it into."""
    boxes = {node.name: node.box for node in part.layout.panels[0].nodes}
    widths = {
        cluster.name: boxes[cluster.hypotheses[-1]].right - boxes[cluster.hypotheses[0]].left
        for cluster in clusters_of(graph)
    }
    return {name: ceil(width / _WIDEST) for name, width in widths.items() if width > _WIDEST}


def lined_up(parts: list[Part]) -> list[Part]:
    """The same views, with each row as far down in one as in the other."""
    if len({len(part.layout.middles) for part in parts}) > 1:
        return parts
    steps = ([b - a for a, b in pairwise((0, *part.layout.middles))] for part in parts)
    middles = list(accumulate(map(max, zip(*steps, strict=True))))
    try:
        moved = [Part(part.diagram, lay_out(part.diagram, middles)) for part in parts]
    except NoRoomError:
        return parts
    no_worse = all(
        new.layout.hidden <= old.layout.hidden for new, old in zip(moved, parts, strict=True)
    )
    return moved if no_worse else parts


def _arrows(diagram: Diagram) -> int:
    return max(len(sheet.links) for sheet in diagram.sheets)


def _detours(diagram: Diagram) -> int:
    layers = sorted({cluster.layer for cluster in diagram.clusters})
    row = {node.key: layers.index(c.layer) for c in diagram.clusters for node in c.nodes}
    return max(
        sum(abs(row[link.source] - row[link.target]) > 1 for link in sheet.links)
        for sheet in diagram.sheets
    )


@lru_cache(maxsize=4)  # Two choices of detail often come to the same diagram.
def _laid_out(diagram: Diagram) -> Part:
    if (count := _arrows(diagram)) > MOST_ARROWS:
        raise TooLargeError(f"A panel takes at most {MOST_ARROWS} arrows, and one needs {count:,}.")
    try:
        return Part(diagram, lay_out(diagram))
    except NoRoomError:
        raise TooLargeError(f"There is no room to label all {count} arrows of a panel.") from None
