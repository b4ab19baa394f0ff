"""Set the panels and the legend on a page, in the arrangement that prints largest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fbcompile.figures import style
from fbcompile.figures.diagram import Link, Node
from fbcompile.figures.drawing import Box, Drawing, Panel, Shape
from fbcompile.figures.layout.curves import arrow_along
from fbcompile.figures.text import size_of, wrapped

_MARGIN = 6.0
_GAP = 20.0
_SAMPLE_WIDTH = 34.0
_NARROWEST_LEGEND = 380.0


@dataclass(frozen=True)
class Entry:
    """A paragraph of the legend, after a sample of what it explains."""

    text: str
    sample: Link | Node | None = None
    bold: bool = False


@dataclass(frozen=True)
class _Block:
    """Panels whose top left corner is at the origin."""

    panels: tuple[Panel, ...]
    width: float
    height: float

    def at(self, left: float, top: float) -> list[Panel]:
        return [panel.moved(left, top) for panel in self.panels]


@dataclass(frozen=True)
class _Arrangement:
    places: list[tuple[float, float]]
    width: float
    height: float


View = Sequence[tuple[str, Panel]]  # Titled panels that share their nodes' places.


def page(views: Sequence[View], entries: Sequence[Entry], description: str) -> Drawing:
    blocks = [_titled(view) for view in views]
    best: tuple[float, _Arrangement, _Block] | None = None
    for arrangement in _arrangements(blocks):
        legend = _legend(entries, max(arrangement.width, _NARROWEST_LEGEND))
        width, height = max(arrangement.width, legend.width), arrangement.height + legend.height
        across = style.FONT_SIZE * style.PAGE_WIDTH / (width + 2 * _MARGIN)
        down = style.FONT_SIZE * style.PAGE_HEIGHT / (height + _GAP + 2 * _MARGIN)
        # Side by side is easier to compare, so a later arrangement must be clearly larger.
        size = min(across, down, 7.5) - 2 * max(style.SMALLEST_PRINT - across, 0)
        if best is None or size > best[0] + 0.3:
            best = size, arrangement, legend
    assert best is not None
    _, arrangement, legend = best
    width = max(arrangement.width, legend.width) + 2 * _MARGIN
    left = (width - arrangement.width) / 2
    flat = [block for view in blocks for block in view]
    panels = [
        panel
        for block, (x, y) in zip(flat, arrangement.places, strict=True)
        for panel in block.at(left + x, _MARGIN + y)
    ]
    top = _MARGIN + arrangement.height + _GAP
    height = top + legend.height + _MARGIN
    return Drawing(width, height, tuple(panels), legend.at(_MARGIN, top)[0], description)


def _titled(view: View) -> list[_Block]:
    extent = Box.around(corner for _, panel in view for corner in panel.corners())
    titles = [wrapped(title, max(extent.width, 210), bold=True) for title, _ in view]
    width = max(extent.width, *(size_of(title)[0] for title in titles))
    top = max(size_of(title)[1] for title in titles) + 8
    blocks = []
    for title, (_, panel) in zip(titles, view, strict=True):
        moved = panel.moved(width / 2 - extent.x, top - extent.top)
        heading = Shape(Box(width / 2, size_of(title)[1] / 2, *size_of(title)), title)
        moved = replace(moved, texts=(heading, *moved.texts))
        blocks.append(_Block((moved,), width, top + extent.height))
    return blocks


def _arrangements(views: Sequence[Sequence[_Block]]) -> Iterator[_Arrangement]:
    """The last view's panels in a grid, with the other view beside or above it."""
    *others, last = views
    for count in range(min(len(last), 4), 0, -1):
        step_x, step_y = last[0].width + _GAP, last[0].height + _GAP
        grid = [(index % count * step_x, index // count * step_y) for index in range(len(last))]
        width, height = count * step_x - _GAP, grid[-1][1] + last[0].height
        if not others:
            yield _Arrangement(grid, width, height)
            continue
        first = others[0][0]
        beside = [(first.width + _GAP + x, y) for x, y in grid]
        yield _Arrangement([(0, 0), *beside], first.width + _GAP + width, max(height, first.height))
        wider = max(width, first.width)
        below = [((wider - width) / 2 + x, first.height + _GAP + y) for x, y in grid]
        top = ((wider - first.width) / 2, 0.0)
        yield _Arrangement([top, *below], wider, first.height + _GAP + height)


def _legend(entries: Sequence[Entry], width: float) -> _Block:
    arrows, samples, texts = [], [], []
    top = 0.0
    for entry in entries:
        left, y = _SAMPLE_WIDTH if entry.sample else 0, top + style.LINE_HEIGHT / 2
        if isinstance(sample := entry.sample, Link):
            arrows.append(arrow_along(np.array([(0, y), (_SAMPLE_WIDTH - 6, y)]), sample))
        elif sample:
            box = Box(_SAMPLE_WIDTH / 2 - 3, y, sample.width, sample.height, sample.radius)
            samples.append(Shape(box, (), sample.fill, sample.outline, sample.double))
        texts.append(Shape.paragraph(wrapped(entry.text, width - left, bold=entry.bold), left, top))
        top = texts[-1].box.bottom + 3
    panel = Panel(arrows=tuple(arrows), nodes=tuple(samples), texts=tuple(texts))
    return _Block((panel,), max(text.box.right for text in texts), top - 3)
