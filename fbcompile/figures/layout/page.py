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
_LEGEND_BESIDE = 300.0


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


@dataclass(frozen=True)
class _Arrangement:
    placed: list[tuple[_Block, float, float]]  # The legend is last.

    @property
    def extent(self) -> Extent:
        width = max(x + block.width for block, x, _ in self.placed)
        height = max(y + block.height for block, _, y in self.placed)
        return Extent(width + 2 * _MARGIN, height + 2 * _MARGIN)


View = Sequence[tuple[str, Panel]]  # Titled panels that share their nodes' places.


def page(views: Sequence[View], entries: Sequence[Entry]) -> Drawing:
    best, *others = _arrangements([_titled(view) for view in views], entries)
    for other in others:
        best = other if other.extent.beats(best.extent) else best
    *panels, legend = (block.panel.moved(_MARGIN + x, _MARGIN + y) for block, x, y in best.placed)
    return Drawing(best.extent.width, best.extent.height, tuple(panels), legend)


def _titled(view: View) -> list[_Block]:
    extents = [Box.around(panel.corners()) for _, panel in view]
    titles = [wrapped(title, max(extents[0].width, 210), bold=True) for title, _ in view]
    # Measured from y = 0, so that rows which were lined up with another view stay so.
    top = max(size_of(title)[1] for title in titles) + 8 - min(0, *(e.top for e in extents))
    blocks = []
    for title, extent, (_, panel) in zip(titles, extents, view, strict=True):
        width = max(extent.width, size_of(title)[0])
        moved = panel.moved(width / 2 - extent.x, top)
        heading = Shape(Box(width / 2, size_of(title)[1] / 2, *size_of(title)), title)
        moved = replace(moved, texts=(heading, *moved.texts))
        blocks.append(_Block(moved, width, top + extent.bottom))
    return blocks


def _arrangements(
    views: Sequence[Sequence[_Block]], entries: Sequence[Entry]
) -> Iterator[_Arrangement]:
    """The last view's panels in a grid, with any other view beside or above it. Plainest first."""

    def over_legend(*placed: tuple[_Block, float, float]) -> _Arrangement:
        width = max(x + block.width for block, x, _ in placed)
        bottom = max(y + block.height for block, _, y in placed)
        legend = _legend(entries, max(width, _LEGEND_BELOW))
        inset = max(legend.width - width, 0) / 2
        return _Arrangement(
            [*((b, x + inset, y) for b, x, y in placed), (legend, 0, bottom + _GAP)]
        )

    def grid(count: int, left: float, top: float) -> list[tuple[_Block, float, float]]:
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
        if len(views) == 1:
            yield over_legend(*grid(count, 0, 0))
            continue
        yield over_legend((first, 0, 0), *grid(count, first.width + _GAP, 0))
        spare = max(x + block.width for block, x, _ in grid(count, 0, 0)) - first.width
        if spare - _GAP >= _LEGEND_BESIDE:
            legend = _legend(entries, spare - 1.5 * _GAP)
            top = max(first.height, legend.height + _GAP) + _GAP
            beside = legend, first.width + 1.5 * _GAP, _GAP
            yield _Arrangement([(first, 0, 0), *grid(count, 0, top), beside])
        below = grid(count, max(-spare, 0) / 2, first.height + _GAP)
        yield over_legend((first, max(spare, 0) / 2, 0), *below)


def _legend(entries: Sequence[Entry], width: float) -> _Block:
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
