"""What every plot shares: its formats, its fonts, and bytes that depend on the input alone."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import one_line

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DPI = 200
_CAPTION_CHARACTERS_AN_INCH = 15
_UNDATED: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_SETTINGS: Any = {
    "text.parse_math": False,
    "font.size": 9,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "0",
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def plot_format(path: Path) -> str:
    """The format that the file's name asks for."""
    ending = path.suffix.lower().removeprefix(".")
    if ending not in _UNDATED:
        fix = "End its name with .png, .svg or .pdf."
        raise InputError("A plot cannot be saved in this format.", fix, Origin(str(path)))
    return ending


def label(text: str, width: int = 40) -> str:
    """A user's text, on at most three lines of so many characters."""
    return textwrap.fill(one_line(text), width, max_lines=3, placeholder="…")


def caption(figure: Figure, text: str) -> None:
    characters = int(_CAPTION_CHARACTERS_AN_INCH * figure.get_figwidth())
    figure.supxlabel(f"\n{textwrap.fill(text, characters)}", fontsize=8, x=0.01, ha="left")


def plotted(draw: Callable[[Figure], object], inches: tuple[float, float], format: str) -> bytes:
    """The file of a figure that `draw` fills, whatever the user's own settings of matplotlib."""
    import matplotlib.style
    from matplotlib.figure import Figure

    file = io.BytesIO()
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        figure = Figure(inches, layout="constrained")
        draw(figure)
        if format == "svg":  # Its viewer finds the fonts.
            warnings.filterwarnings("ignore", "Glyph .* missing")
        else:
            _add_missing_fonts(figure)
        figure.savefig(file, format=format, dpi=_DPI, metadata=_UNDATED[format])
    return file.getvalue()


def _add_missing_fonts(figure: Figure) -> None:
    from matplotlib.font_manager import FontEntry, fontManager
    from matplotlib.text import Text

    from fbcompile.figures.text import Line, font_file
    from fbcompile.figures.writers.fonts import runs

    for text in figure.findobj(Text):
        files = {file for _, file in runs(Line(text.get_text().replace("\n", " ")))}
        if others := sorted(map(str, files - {font_file(bold=False)})):
            # Named after its file, since other faces of its family may lack the letter.
            entries = [FontEntry(fname=file, name=file, size="scalable") for file in others]
            fontManager.ttflist += [each for each in entries if each not in fontManager.ttflist]
            text.set_fontfamily(["DejaVu Sans", *others])
