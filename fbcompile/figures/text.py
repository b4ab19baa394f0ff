"""Lines of text, measured in the font that comes with matplotlib."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import escaped
from fbcompile.exact.printing import pretty_name
from fbcompile.figures.style import FONT_SIZE, INK, LINE_HEIGHT

if TYPE_CHECKING:
    from matplotlib.ft2font import FT2Font

REINSTALL = "Run: python -m pip install --force-reinstall matplotlib graphviz"
TIE = "\N{NO-BREAK SPACE}"

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Line:
    text: str
    bold: bool = False
    colour: str = INK
    indent: float = 0.0
    space_above: float = 0.0

    @property
    def width(self) -> float:
        return width_of(self.text, self.bold)


Lines = tuple[Line, ...]


def shown_name(name: str) -> str:
    """H₁₁ for H11. The digits of a name such as CD4 or W24 are no index, and stay as they are."""
    return pretty_name(name) if re.fullmatch("[HF][0-9]+", name) else name


def size_of(lines: Sequence[Line]) -> tuple[float, float]:
    width = max((line.indent + line.width for line in lines), default=0.0)
    return width, sum(line.space_above + LINE_HEIGHT for line in lines)


def wrapped(text: str, width: float, *, bold: bool = False) -> Lines:
    """Lines no wider than `width`, broken at spaces where there are any, but not at a TIE."""
    text = re.sub(r"[ \t\r\n]+", " ", unicodedata.normalize("NFC", text))
    text = _UNPRINTABLE.sub(escaped, text)
    text = re.sub(r" ([=≈≥≤<>]) ", rf"{TIE}\1{TIE}", text)
    lines: list[str] = []
    for word in text.split(" "):
        if lines and width_of(f"{lines[-1]} {word}", bold) <= width:
            lines[-1] += f" {word}"
        elif word:
            lines += _pieces(word, width, bold)
    return tuple(Line(line.replace(TIE, " "), bold) for line in lines)


def _pieces(word: str, width: float, bold: bool) -> list[str]:
    pieces = [""]
    for character in word:
        if pieces[-1] and width_of(pieces[-1] + character, bold) > width:
            last = pieces.pop()
            cut = max(map(last.rfind, f"_-/{TIE}")) + 1 or len(last)
            pieces += [last[:cut], last[cut:]]
        pieces[-1] += character
    return pieces


def width_of(text: str, bold: bool = False) -> float:
    return sum(_advance(character, bold) for character in text)


@cache
def _advance(character: str, bold: bool) -> float:
    if not has_glyph(character, bold):
        return FONT_SIZE  # The same on every machine, whichever font stands in.
    return _font(bold).load_char(ord(character)).linearHoriAdvance / 65536 / 100 * FONT_SIZE


def has_glyph(character: str, bold: bool) -> bool:
    return _font(bold).get_char_index(ord(character)) != 0


@cache
def font_file(bold: bool) -> Path:
    import matplotlib

    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return Path(matplotlib.get_data_path(), "fonts", "ttf", name)


@cache
def _font(bold: bool) -> FT2Font:
    from matplotlib.ft2font import FT2Font

    file = font_file(bold)
    try:
        font = FT2Font(str(file))
    except (OSError, RuntimeError):
        message = "The font for figures, which comes with matplotlib, cannot be read."
        raise InputError(message, REINSTALL, Origin(str(file))) from None
    font.set_size(100, 72)
    return font
