"""A figure's finished geometry, as plain data. Lengths are in points, and y runs down the page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from fbcompile.figures import style
from fbcompile.figures.diagram import Link
from fbcompile.figures.text import Line, Lines, size_of

Point = tuple[float, float]


@dataclass(frozen=True)
class Box:
    """A rectangle about the centre (x, y), with rounded corners. A circle is one too."""

    x: float
    y: float
    width: float
    height: float
    radius: float = 0.0

    @classmethod
    def around(cls, points: Iterable[Point]) -> Box:
        xs, ys = zip(*points, strict=True)
        left, top, right, bottom = min(xs), min(ys), max(xs), max(ys)
        return cls((left + right) / 2, (top + bottom) / 2, right - left, bottom - top)

    @property
    def left(self) -> float:
        return self.x - self.width / 2

    @property
    def right(self) -> float:
        return self.x + self.width / 2

    @property
    def top(self) -> float:
        return self.y - self.height / 2

    @property
    def bottom(self) -> float:
        return self.y + self.height / 2

    def grown(self, by: float) -> Box:
        radius = max(self.radius + by, 0) if self.radius else 0
        return Box(self.x, self.y, self.width + 2 * by, self.height + 2 * by, radius)


@dataclass(frozen=True)
class Shape:
    """A box and the text in it. An empty colour is not painted."""

    box: Box
    lines: Lines = ()
    fill: str = ""
    outline: str = ""
    double: bool = False
    padding: float | None = None  # From the top left corner to the text; None centres it.
    name: str = ""
    hypotheses: tuple[str, ...] = ()

    @classmethod
    def paragraph(cls, lines: Lines, left: float, top: float) -> Shape:
        width, height = size_of(lines)
        return cls(Box(left + width / 2, top + height / 2, width, height), lines, padding=0)

    def outlines(self) -> list[tuple[Box, str]]:
        """Each box to fill, and the colour of the line around it."""
        boxes = [(self.box, self.outline)] if self.fill else []
        if self.double:
            on_dark = any(line.colour == style.PAPER for line in self.lines)
            boxes.append((self.box.grown(-2.2), style.PAPER if on_dark else self.outline))
        return boxes

    def baselines(self) -> Iterator[tuple[Line, Point]]:
        """Each line, and where it starts."""
        box, padding = self.box, self.padding
        top = box.y - size_of(self.lines)[1] / 2 if padding is None else box.top + padding
        for line in self.lines:
            top += line.space_above + style.LINE_HEIGHT
            x = box.x - line.width / 2 if padding is None else box.left + padding + line.indent
            yield line, (x, top - style.LINE_HEIGHT / 2 + 0.34 * style.FONT_SIZE)

    def moved(self, dx: float, dy: float) -> Shape:
        return replace(self, box=replace(self.box, x=self.box.x + dx, y=self.box.y + dy))


@dataclass(frozen=True)
class Stroke:
    """A line through points, or with `fill` a polygon."""

    points: tuple[Point, ...]
    colour: str
    width: float
    dash: tuple[float, ...] = ()
    fill: str = ""


@dataclass(frozen=True)
class Arrow:
    link: Link
    points: tuple[Point, ...]  # From the tail to the base of the head.
    head: tuple[Point, ...]  # A polygon, tip first.
    bar: tuple[Point, ...] = ()  # Across the tail of a serial gate.
    label: Shape | None = None

    def strokes(self) -> list[Stroke]:
        """The shaft, the head, and the bar if there is one."""
        colour = style.FAINT if self.link.carried is False else style.INK
        width = 1.7 if self.link.carried else 0.8
        fill = style.PAPER if self.link.is_bundle else colour
        strokes = [
            Stroke(self.points, colour, width, self.link.dash),
            Stroke(self.head, colour, min(width, 1.2), fill=fill),
        ]
        return [*strokes, Stroke(self.bar, colour, 2.6)] if self.bar else strokes

    def moved(self, dx: float, dy: float) -> Arrow:
        points, head, bar = (
            tuple((x + dx, y + dy) for x, y in part) for part in (self.points, self.head, self.bar)
        )
        return Arrow(self.link, points, head, bar, self.label and self.label.moved(dx, dy))


@dataclass(frozen=True)
class Panel:
    frames: tuple[Shape, ...] = ()
    arrows: tuple[Arrow, ...] = ()
    nodes: tuple[Shape, ...] = ()
    texts: tuple[Shape, ...] = ()

    def marks(self) -> list[Shape | Stroke]:
        """Everything to paint, from the back to the front."""
        strokes = [stroke for arrow in self.arrows for stroke in arrow.strokes()]
        labels = [arrow.label for arrow in self.arrows if arrow.label]
        return [*self.frames, *strokes, *self.nodes, *labels, *self.texts]

    def corners(self) -> Iterator[Point]:
        for mark in self.marks():
            if isinstance(mark, Stroke):
                yield from mark.points
            else:
                yield from ((mark.box.left, mark.box.top), (mark.box.right, mark.box.bottom))

    def moved(self, dx: float, dy: float) -> Panel:
        frames, nodes, texts = (
            tuple(shape.moved(dx, dy) for shape in shapes)
            for shapes in (self.frames, self.nodes, self.texts)
        )
        return Panel(frames, tuple(arrow.moved(dx, dy) for arrow in self.arrows), nodes, texts)


@dataclass(frozen=True)
class Extent:
    width: float
    height: float
    page: str

    @property
    def size_at_page_width(self) -> float:
        """The size of its text, in points, when the figure is as wide as a page."""
        return style.FONT_SIZE * style.PAGES[self.page][0] / self.width

    @property
    def size_on_one_page(self) -> float:
        at_page_height = style.FONT_SIZE * style.PAGES[self.page][1] / self.height
        return min(self.size_at_page_width, at_page_height)

    @property
    def scale(self) -> float:
        """Printed size over drawn size: it fits a page, unless the text would be too small."""
        size = min(max(self.size_on_one_page, style.SMALLEST_PRINT), style.LARGEST_PRINT)
        return size / style.FONT_SIZE

    @property
    def merit(self) -> float:
        """How well it prints. A figure can run on downwards, but not sideways."""
        too_wide = max(style.SMALLEST_PRINT - self.size_at_page_width, 0)
        return min(self.size_on_one_page, style.COMFORTABLE_PRINT) - 10 * too_wide

    def beats(self, plainer: Extent) -> bool:
        """To be worth having, it must print clearly larger."""
        return self.merit > plainer.merit + 0.25


@dataclass(frozen=True)
class Drawing(Extent):
    panels: tuple[Panel, ...]
    legend: Panel
    description: str = ""
    notes: tuple[str, ...] = ()  # For whoever asked for the figure.

    def marks(self) -> list[Shape | Stroke]:
        return [mark for panel in (*self.panels, self.legend) for mark in panel.marks()]
