"""SVG with real text, and with no ids, styles or links, so that it can be inlined in HTML.

Each hypothesis's node, and its line in a family's box, is in a group with `data-hypothesis`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape

from fbcompile.common.wording import one_line
from fbcompile.figures.drawing import Drawing, Shape, Stroke
from fbcompile.figures.style import FONT_SIZE, PAPER
from fbcompile.figures.text import Line, width_of

# Verdana, which Windows and macOS have, is about as wide as the font that text is measured in.
_FONTS = "'DejaVu Sans', Verdana, sans-serif"


def svg(drawing: Drawing) -> bytes:
    width, height, scale = drawing.width, drawing.height, drawing.scale
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{_number(width * scale)}pt" '
        f'height="{_number(height * scale)}pt" viewBox="0 0 {_number(width)} {_number(height)}" '
        f'font-family="{_FONTS}" font-size="{_number(FONT_SIZE)}" stroke-linejoin="round">',
        _element("title", drawing.description),
        _element("rect", width=width, height=height, fill=PAPER),
    ]
    for mark in drawing.marks():
        lines += _shape(mark) if isinstance(mark, Shape) else [_stroke(mark)]
    return "\n".join([*lines, "</svg>\n"]).encode()


def _shape(shape: Shape) -> list[str]:
    elements = [
        _element(
            "rect",
            x=box.left,
            y=box.top,
            width=box.width,
            height=box.height,
            rx=box.radius or "",
            fill=shape.fill or "none",
            stroke=outline,
            stroke_width=0.8 if outline else "",
        )
        for box, outline in shape.outlines()
    ]
    for line, start in shape.baselines():
        elements += _grouped(line.hypotheses, list(_texts(line, *start, shape.padding is None)))
    return _grouped(shape.hypotheses, elements)


def _grouped(hypotheses: Sequence[str], elements: list[str]) -> list[str]:
    opening = [f'<g data-hypothesis="{escape(one_line(name))}">' for name in hypotheses]
    return [*opening, *elements, *["</g>"] * len(opening)]


def _texts(line: Line, x: float, y: float, centred: bool) -> Iterator[str]:
    for text, size, drop in line.runs():
        # A viewer drops the spaces at the ends.
        before, width = (width_of(own, line.bold) * size for own in (text.rstrip(), text.strip()))
        yield _element(
            "text",
            text.strip(),
            x=x + before - width / 2 * (1 if centred else 2),
            text_anchor="middle" if centred else "",
            y=y + drop,
            font_size=FONT_SIZE * size if drop else "",
            font_weight="bold" if line.bold else "",
            fill=line.colour,
            # Whichever font the viewer has, the text keeps to the room that was measured for it.
            textLength=width,
            lengthAdjust="spacingAndGlyphs",
        )
        x += width_of(text, line.bold) * size


def _stroke(stroke: Stroke) -> str:
    return _element(
        "polygon" if stroke.fill else "polyline",
        points=" ".join(f"{_number(x)},{_number(y)}" for x, y in stroke.points),
        fill=stroke.fill or "none",
        stroke=stroke.colour,
        stroke_width=stroke.width,
        stroke_dasharray=" ".join(map(_number, stroke.dash)),
    )


def _element(tag: str, text: str = "", **attributes: str | float) -> str:
    written = "".join(
        f' {name.replace("_", "-")}="{value if isinstance(value, str) else _number(value)}"'
        for name, value in attributes.items()
        if value != ""
    )
    return f"<{tag}{written}>{escape(text)}</{tag}>" if text else f"<{tag}{written}/>"


def _number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")
