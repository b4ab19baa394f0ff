"""Lines of text, measured in the font that comes with matplotlib."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import visible
from fbcompile.exact.printing import GREEK, pretty_name
from fbcompile.figures.style import FONT_SIZE, INK, LINE_HEIGHT, SCRIPT_SIZE

if TYPE_CHECKING:
    from matplotlib.ft2font import FT2Font

REINSTALL = "Run: python -m pip install --force-reinstall matplotlib graphviz"
TIE = "\N{NO-BREAK SPACE}"

# Unicode has few subscript letters. So a lowered or raised character is kept as its twin in one of
# the two private planes, and text is measured and broken without regard to them.
_PLANES = {"_": 0xF0000, "^": 0x100000}
_DROPS = {0xF: 2.0, 0x10: -3.5}  # Below the baseline.
_SCRIPT = re.compile(r"([_^])\{([^{}\s]{1,20})\}")
_ONE_LETTER = re.compile(r"([^\W\d_])_([0-9]+|[^\W\d_])")


@dataclass(frozen=True)
class Line:
    text: str
    bold: bool = False
    colour: str = INK
    indent: float = 0.0
    space_above: float = 0.0
    room: float = 0.0  # The width to keep for it, if that is not its own.
    hypotheses: tuple[str, ...] = ()  # Those that it stands for.

    @property
    def width(self) -> float:
        return width_of(self.text, self.bold)

    def runs(self) -> Iterator[tuple[str, float, float]]:
        """Its pieces: the text, its size as a part of the font's, and its drop."""
        for drop, own in groupby(self.text, lambda character: _DROPS.get(ord(character) >> 16)):
            text = "".join(chr(ord(each) & 0xFFFF) if drop else each for each in own)
            yield (visible(text), SCRIPT_SIZE, drop) if drop else (text, 1, 0)


Lines = tuple[Line, ...]


def shown_name(name: str) -> str:
    """H₁₁ for H11, and the TeX of gMCP's names: Greek letters, subscripts and superscripts.

    The digits of a name such as CD4 or W24 are no index, and stay as they are.
    """
    if re.fullmatch("[HF][0-9]+", name):
        return pretty_name(name)

    def script(found: re.Match[str]) -> str:
        if found[1] == "_" and re.fullmatch("[0-9]+", found[2]):
            return pretty_name(f"H{found[2]}")[1:]
        plane = _PLANES[found[1]]
        return "".join(chr(plane + ord(c)) if ord(c) < 0xFFFE else c for c in visible(found[2]))

    name = re.sub(r"\\([A-Za-z]+)", lambda found: GREEK.get(found[1], found[0]), name)
    if found := _ONE_LETTER.fullmatch(name):
        name = f"{found[1]}_{{{found[2]}}}"
    return _SCRIPT.sub(script, name)


def size_of(lines: Sequence[Line]) -> tuple[float, float]:
    width = max((line.indent + (line.room or line.width) for line in lines), default=0.0)
    return width, sum(line.space_above + LINE_HEIGHT for line in lines)


@lru_cache(maxsize=2_000)
def wrapped(text: str, width: float, *, bold: bool = False) -> Lines:
    """Lines no wider than `width`, broken at spaces where there are any, but not at a TIE."""
    text = re.sub(r"[ \t\r\n]+", " ", unicodedata.normalize("NFC", text))
    text = visible(text)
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
            joints = re.finditer(f"[_/{TIE}-]|[a-z](?=[A-Z][a-z])|[A-Z](?=[A-Z][a-z]{{2}})", last)
            cut = max((joint.end() for joint in joints), default=len(last))
            pieces += [last[:cut], last[cut:]]
        pieces[-1] += character
    return pieces


@lru_cache(maxsize=20_000)
def width_of(text: str, bold: bool = False) -> float:
    return sum(_advance(character, bold) for character in text)


@cache
def _advance(character: str, bold: bool) -> float:
    if ord(character) >> 16 in _DROPS:
        return SCRIPT_SIZE * _advance(chr(ord(character) & 0xFFFF), bold)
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
