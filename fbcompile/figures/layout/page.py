"""Set the panels and the legend on a page, in the arrangement that prints largest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fbcompile.figures import style
from fbcompile.figures.diagram import Link, Node
from fbcompile.figures.drawing import Box, Drawing, Extent, Panel, Shape
from fbcompile.figures.layout.curves import arrow_along
from fbcompile.figures.text import size_of, wrapped

_MARGIN = 4.0
_GAP = 20.0
_SAMPLE_WIDTH = 34.0
_LEGEND_BELOW = 490.0  # Its least width there.
_TWO_COLUMNS = 760.0
_LEGEND_BESIDE, _NARROW_LEGEND = 300.0, 210.0


@dataclass(frozen=True)
class Entry:
    """A paragraph of the legend, after a sample of what it explains."""

    text: str
    sample: Link | Node | None = None
    bold: bool = False


@dataclass(frozen=True)
class _Block:
    """A panel whose top left corner is at the origin."""

    panel: Panel
    width: float
    height: float


_Arrangement = list[tuple[_Block, float, float]]  # The legend is last.
View = Sequence[tuple[str, Panel]]  # Titled panels that share their nodes' places.


def on_page(views: Sequence[View], entries: Sequence[Entry], page: str) -> Drawing:
    def extent(placed: _Arrangement) -> Extent:
        width = max(x + block.width for block, x, _ in placed)
        height = max(y + block.height for block, _, y in placed)
        return Extent(width + 2 * _MARGIN, height + 2 * _MARGIN, page)

    def is_better(new: Extent, old: Extent) -> bool:
        turns_wide = page == "landscape" and old.width < 1.1 * old.height and new.width > new.height
        return new.beats(old) or (turns_wide and new.merit >= old.merit)

    best, *others = _arrangements(_titled(views), entries, stack=page == "portrait")
    for other in others:
        best = other if is_better(extent(other), extent(best)) else best
    *panels, legend = (block.panel.moved(_MARGIN + x, _MARGIN + y) for block, x, y in best)
    return Drawing(extent(best).width, extent(best).height, page, tuple(panels), legend)


def _titled(views: Sequence[View]) -> list[list[_Block]]:
    """All are moved down alike, so that rows which were lined up stay so."""
    extents = {id(panel): Box.around(panel.corners()) for view in views for _, panel in view}
    titles = {
        id(panel): wrapped(title, max(extents[id(panel)].width, 210), bold=True)
        for view in views
        for title, panel in view
    }
    top = max(size_of(title)[1] for title in titles.values()) + 8
    top -= min(extent.top for extent in extents.values())

    def block(panel: Panel) -> _Block:
        extent, title = extents[id(panel)], titles[id(panel)]
        width = max(extent.width, size_of(title)[0])
        moved = panel.moved(width / 2 - extent.x, top)
        heading = Shape(Box(width / 2, size_of(title)[1] / 2, *size_of(title)), title)
        return _Block(replace(moved, texts=(heading, *moved.texts)), width, top + extent.bottom)

    return [[block(panel) for _, panel in view] for view in views]


def _arrangements(
    views: Sequence[Sequence[_Block]], entries: Sequence[Entry], stack: bool
) -> Iterator[_Arrangement]:
    """The last view's panels in a grid, and any other view beside it or, to `stack`, above it.

    The plainest come first.
    """

    def over_legend(*placed: tuple[_Block, float, float]) -> _Arrangement:
        width = max(x + block.width for block, x, _ in placed)
        bottom = max(y + block.height for block, _, y in placed)
        legend = _legend(entries, max(width, _LEGEND_BELOW))
        inset = max(legend.width - width, 0) / 2
        return [*((b, x + inset, y) for b, x, y in placed), (legend, 0, bottom + _GAP)]

    def grid(count: int, left: float, top: float) -> _Arrangement:
        blocks = views[-1]
        widths = [max(block.width for block in blocks[k::count]) for k in range(count)]
        middles = [left + sum(widths[:k]) + k * _GAP + widths[k] / 2 for k in range(count)]
        step = max(block.height for block in blocks) + _GAP
        return [
            (block, middles[k % count] - block.width / 2, top + k // count * step)
            for k, block in enumerate(blocks)
        ]

    first = views[0][0]
    for count in range(min(len(views[-1]), 4), 0, -1):
        row = [(first, 0.0, 0.0), *grid(count, first.width + _GAP, 0)]
        row = row if views[1:] else grid(count, 0, 0)
        yield over_legend(*row)
        if not stack:
            right = max(x + block.width for block, x, _ in row) + 1.5 * _GAP
            for width in (_LEGEND_BESIDE, _NARROW_LEGEND):
                yield [*row, (_legend(entries, width), right, _GAP)]
        if not (stack and views[1:]):
            continue
        spare = max(x + block.width for block, x, _ in grid(count, 0, 0)) - first.width
        if spare - _GAP >= _LEGEND_BESIDE:
            legend = _legend(entries, spare - 1.5 * _GAP)
            top = max(first.height, legend.height + _GAP) + _GAP
            beside = legend, first.width + 1.5 * _GAP, _GAP
            yield [(first, 0, 0), *grid(count, 0, top), beside]
        below = grid(count, max(-spare, 0) / 2, first.height + _GAP)
        yield over_legend((first, max(spare, 0) / 2, 0), *below)


def _legend(entries: Sequence[Entry], width: float) -> _Block:
    """In two columns, if it is so wide."""
    if width < _TWO_COLUMNS or len(entries) < 4:
        return _column(entries, width)
    half = (width - _GAP) / 2
    heights = np.cumsum([_column([entry], half).height + 3 for entry in entries])
    cut = 1 + int(np.argmin(np.maximum(heights, heights[-1] - heights)[:-1]))
    left, right = _column(entries[:cut], half), _column(entries[cut:], half)
    first, second = left.panel, right.panel.moved(half + _GAP, 0)
    panel = Panel(
        (), first.arrows + second.arrows, first.nodes + second.nodes, first.texts + second.texts
    )
    return _Block(panel, half + _GAP + right.width, max(left.height, right.height))


def _column(entries: Sequence[Entry], width: float) -> _Block:
    arrows, samples, texts = [], [], []
    top = 0.0
    for entry in entries:
        left, y = _SAMPLE_WIDTH if entry.sample else 0, top + style.LINE_HEIGHT / 2
        if isinstance(sample := entry.sample, Link):
            arrows.append(arrow_along(np.array([(0, y), (_SAMPLE_WIDTH - 6, y)]), sample))
        elif sample:
            box = Box(_SAMPLE_WIDTH / 2 - 3, y, sample.width, sample.height, sample.radius)
            samples.append(Shape(box, sample.lines, sample.fill, sample.outline, sample.double))
        texts.append(Shape.paragraph(wrapped(entry.text, width - left, bold=entry.bold), left, top))
        top = texts[-1].box.bottom + 3
    panel = Panel(arrows=tuple(arrows), nodes=tuple(samples), texts=tuple(texts))
    return _Block(panel, max(text.box.right for text in texts), top - 3)
