"""Choose how much detail each view has, and refuse one that has too much to be drawn."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import accumulate, pairwise
from math import ceil
from statistics import fmean

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.figures.diagram import Diagram
from fbcompile.figures.layout.panels import Part, lay_out, pushed_down
from fbcompile.figures.views.components import EdgeSets
from fbcompile.figures.views.grouping import clusters_of
from fbcompile.figures.views.hypotheses import hypothesis_diagram
from fbcompile.figures.views.marks import Marks
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof.lowered import lower
from fbcompile.strategy.base import Strategy

BUNDLE_ABOVE = 12  # Nodes.
MOST_HYPOTHESES = 60
MOST_ARROWS = 400  # In one panel.
MOST_PANELS = 12
_CROWDED = 48  # Arrows in one panel.
_TANGLED = 8  # Arrows in one panel that skip a layer.
_WIDEST = 560.0  # A row of one cluster.


class TooLargeError(Exception):
    """A view has more in it than can be drawn."""


@lru_cache(maxsize=2)
def design_to_draw(strategy: Strategy) -> Design | None:
    """A simpler design for a graph, if one is found. The alpha that is shown stays the graph's."""
    from fbcompile.lifting.lift import simpler_design

    if not (isinstance(strategy, HypothesisGraph) and strategy.exact):
        return None
    return simpler_design(strategy if strategy.alpha else strategy.with_alpha("0.025"))


@lru_cache(maxsize=2)  # Lowering can take a proof, and a page draws one strategy many times.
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
    graph: HypothesisGraph, marks: Marks, bundle: bool | None, sets: EdgeSets | None
) -> Iterator[Part]:
    """The view with sequences upright, with a row for each family, and with the widest folded."""
    part = _hypothesis_part(graph, marks, bundle, sets, True, {})
    yield part
    if any(cluster.upright for cluster in part.diagram.clusters):
        yield (part := _hypothesis_part(graph, marks, bundle, sets, False, {}))
    if rows := _rows_needed(graph, part):
        yield _hypothesis_part(graph, marks, bundle, sets, False, rows)


def _hypothesis_part(
    graph: HypothesisGraph,
    marks: Marks,
    bundle: bool | None,
    sets: EdgeSets | None,
    upright: bool,
    rows: Mapping[str, int],
) -> Part:
    """Left to us, edges are bundled in a large graph, and where a label would have no room."""
    if (count := len(sets.panels if sets else graph.components)) > MOST_PANELS:
        raise TooLargeError(
            f"The components need {count} panels, and a figure takes at most {MOST_PANELS}."
        )

    def diagram(bundle: bool) -> Diagram:
        return hypothesis_diagram(
            graph, marks, bundle=bundle, sets=sets, upright=upright, rows=rows
        )

    if bundle is not None or len(graph.hypotheses) > BUNDLE_ABOVE:
        return laid_out(diagram(bundle is not False))
    single, bundled = diagram(False), diagram(True)
    crowded = _arrows(single) > _CROWDED / min(count, 2) or _detours(single) > _TANGLED
    if single == bundled or crowded:
        return laid_out(bundled)
    first = laid_out(single)
    if not first.layout.cramped:
        return first
    return min(laid_out(bundled), first, key=lambda part: part.layout.cramped)


def _rows_needed(graph: HypothesisGraph, part: Part) -> dict[str, int]:
    """For each cluster that is too wide for a page, how many rows to cut it into."""
    boxes = {node.name: node.box for node in part.layout.panels[0].nodes}
    widths = {
        c.name: max(boxes[n].right for n in c.hypotheses) - min(boxes[n].left for n in c.hypotheses)
        for c in clusters_of(graph)
    }
    return {name: ceil(width / _WIDEST) for name, width in widths.items() if width > _WIDEST}


def lined_up(parts: list[Part]) -> list[Part]:
    """The same views, with the middle of each layer as far down in one as in the other."""
    layers = sorted(set.intersection(*({layer for layer, _ in p.layout.rows} for p in parts)))
    middles = [
        [fmean(y for own, y in part.layout.rows if own == layer) for layer in layers]
        for part in parts
    ]
    steps = ([b - a for a, b in pairwise((0, *own))] for own in middles)
    wanted = list(accumulate(map(max, zip(*steps, strict=True))))
    moved = []
    for part, own in zip(parts, middles, strict=True):
        shifts = [(layer, to - at) for layer, at, to in zip(layers, own, wanted, strict=True)]
        rows = tuple(
            y + max([0, *(shift for above, shift in shifts if above <= layer)])
            for layer, y in part.layout.rows
        )
        moved.append(pushed_down(part, rows) if shifts and shifts[-1][1] > 0.1 else part)
    return moved


def _arrows(diagram: Diagram) -> int:
    return max(len(sheet.links) for sheet in diagram.sheets)


def _detours(diagram: Diagram) -> int:
    layers = sorted({cluster.layer for cluster in diagram.clusters})
    row = {node.key: layers.index(c.layer) for c in diagram.clusters for node in c.nodes}
    return max(
        sum(abs(row[link.source] - row[link.target]) > 1 for link in sheet.links)
        for sheet in diagram.sheets
    )


@lru_cache(maxsize=8)  # Two choices of detail, or of page, often come to the same diagram.
def laid_out(diagram: Diagram) -> Part:
    if (count := _arrows(diagram)) > MOST_ARROWS:
        raise TooLargeError(f"A panel takes at most {MOST_ARROWS} arrows, and one needs {count:,}.")
    return Part(diagram, lay_out(diagram))
