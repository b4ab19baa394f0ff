"""PNG and PDF, painted by matplotlib's renderers."""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from io import BytesIO
from pathlib import Path as FontFile
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from fbcompile.common.errors import InputError
from fbcompile.figures.drawing import Box, Drawing, Shape, Stroke
from fbcompile.figures.style import FONT_SIZE, PAPER
from fbcompile.figures.text import width_of
from fbcompile.figures.writers.fonts import runs

DPI = 300
MOST_PIXELS = 80_000_000
_LONGEST_SIDE = 60_000

# Whatever the user's own settings are. Type 42 fonts keep a PDF's text searchable. The PDF writer
# sizes its fonts by the PostScript setting, and would otherwise embed each a second time for Greek.
_SETTINGS: Any = {
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "pdf.use14corefonts": False,
    "text.hinting": "no_hinting",
}


def png(drawing: Drawing) -> bytes:
    from matplotlib.backends.backend_agg import RendererAgg
    from PIL import Image

    zoom = drawing.scale * DPI / 72
    width, height = math.floor(drawing.width * zoom), math.floor(drawing.height * zoom)
    if width * height > MOST_PIXELS or max(width, height) > _LONGEST_SIDE:
        message = (
            f"At {DPI} dpi the figure would be {width:,} by {height:,} pixels, which is too large."
        )
        raise InputError(message, "Draw to .svg or .pdf.")
    renderer: Any = RendererAgg(width, height, DPI)  # type: ignore[no-untyped-call]

    def write(pen: Any, x: float, y: float, text: str, font: FontFile, size: float) -> None:
        placed = Affine2D().scale(size * DPI / 72).translate(x, y)
        renderer.draw_path(pen, _outline(text, font), placed, pen.get_rgb())

    _paint(drawing, renderer, zoom, height, write)
    file = BytesIO()
    image = Image.frombuffer("RGBA", (width, height), renderer.buffer_rgba()).convert("RGB")
    image.save(file, "png", dpi=(DPI, DPI), compress_level=3, compress_type=zlib.Z_RLE)
    return file.getvalue()


def pdf(drawing: Drawing) -> bytes:
    from matplotlib.backends import backend_pdf
    from matplotlib.text import Text

    backend: Any = backend_pdf
    width, height = drawing.width * drawing.scale, drawing.height * drawing.scale
    file = BytesIO()
    with matplotlib.rc_context(_SETTINGS):
        document = backend.PdfFile(file, metadata={"Creator": "fbcompile", "CreationDate": None})
        document.newPage(width / 72, height / 72)
        renderer = backend.RendererPdf(document, 72, height / 72, width / 72)
        plain = Text(fontfeatures=["-liga"])  # A ligature would embed its font a second time.

        def write(pen: Any, x: float, y: float, text: str, font: FontFile, size: float) -> None:
            face = FontProperties(fname=font, size=size)
            renderer.draw_text(pen, x, y, text, face, 0, mtext=plain)

        _paint(drawing, renderer, drawing.scale, height, write)
        renderer.finalize()
        document.finalize()
        document.close()
    return file.getvalue()


@lru_cache(maxsize=2_000)  # Labels repeat, and shaping text is the slow part of painting it.
def _outline(text: str, font: FontFile) -> Path:
    """At a size of 1."""
    from matplotlib.textpath import text_to_path

    points, codes = text_to_path.get_text_path(FontProperties(fname=font), text)
    return Path(np.reshape(points, (-1, 2)) / text_to_path.FONT_SCALE, codes)


def _paint(
    drawing: Drawing, renderer: Any, zoom: float, height: float, write: Callable[..., None]
) -> None:
    """`zoom` and `height` are in the renderer's own units."""
    transform = Affine2D().scale(zoom, -zoom).translate(0, height)
    scale = drawing.scale

    def pen(colour: str, width: float = 0, dash: tuple[float, ...] = ()) -> Any:
        context = renderer.new_gc()
        context.set_foreground(colour or PAPER)
        context.set_linewidth(width * scale if colour else 0)
        context.set_dashes(0, [length * scale for length in dash] or None)
        context.set_joinstyle("round")
        context.set_snap(False)
        return context

    def paint_stroke(stroke: Stroke) -> None:
        points = [*stroke.points, stroke.points[0]] if stroke.fill else stroke.points
        path, fill = Path(points, closed=bool(stroke.fill)), stroke.fill and to_rgba(stroke.fill)
        renderer.draw_path(
            pen(stroke.colour, stroke.width, stroke.dash), path, transform, fill or None
        )

    def paint_shape(shape: Shape) -> None:
        for box, outline in shape.outlines():
            renderer.draw_path(pen(outline, 0.8), _rounded(box), transform, to_rgba(shape.fill))
        for line, (x, y) in shape.baselines():
            for part, size, drop in line.runs():
                up = height - (y + drop) * zoom
                for text, font in runs(replace(line, text=part)):
                    write(pen(line.colour), x * zoom, up, text, font, FONT_SIZE * size * scale)
                    x += width_of(text, line.bold) * size

    paper = Box(drawing.width / 2, drawing.height / 2, drawing.width + 4, drawing.height + 4)
    with matplotlib.rc_context(_SETTINGS):
        for mark in (Shape(paper, fill=PAPER), *drawing.marks()):
            if isinstance(mark, Shape):
                paint_shape(mark)
            else:
                paint_stroke(mark)


def _rounded(box: Box) -> Path:
    """Four quarter circles, each a cubic curve, joined by lines."""
    r, k = box.radius, box.radius * 0.4477
    left, top, right, bottom = box.left, box.top, box.right, box.bottom
    points = [
        *((left, top + r), (left, top + k), (left + k, top), (left + r, top)),
        *((right - r, top), (right - k, top), (right, top + k), (right, top + r)),
        *((right, bottom - r), (right, bottom - k), (right - k, bottom), (right - r, bottom)),
        *((left + r, bottom), (left + k, bottom), (left, bottom - k), (left, bottom - r)),
    ]
    codes = [Path.LINETO, Path.CURVE4, Path.CURVE4, Path.CURVE4] * 4
    return Path([*points, points[0]], [Path.MOVETO, *codes[1:], Path.CLOSEPOLY])
