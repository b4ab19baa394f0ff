"""Sizes and colours. Colour only ties a family's views together; it never carries a fact alone."""

from dataclasses import dataclass

FONT_SIZE = 10.0
LINE_HEIGHT = 12.5
SCRIPT_SIZE = 0.72  # Of a subscript or superscript, as a part of the font's.
HEAD_LENGTH = 7.0

# The text area that A4 and US Letter share, less room for a caption.
PAGE_WIDTH = 454.0
PAGE_HEIGHT = 620.0
PAGES = {"landscape": (680.0, 440.0), "portrait": (PAGE_WIDTH, PAGE_HEIGHT)}
SMALLEST_PRINT = 6.0
COMFORTABLE_PRINT = 7.0
LARGEST_PRINT = 9.0

INK = "#000000"
FAINT = "#858585"
PAPER = "#ffffff"

DASHED = (4.5, 3.0)
DASH_DOT = (7.0, 2.2, 1.2, 2.2)
DOTTED = (1.2, 2.4)

# Okabe and Ito's hues, which colour-blind readers can tell apart.
_HUES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")


@dataclass(frozen=True)
class Tones:
    """Three tones of a hue. Each prints as the same grey whatever the hue is."""

    pale: str
    shaded: str
    dark: str


def tones(index: int | None) -> Tones:
    """For the family at this place in the order of testing, or grey for None."""
    hue = "#808080" if index is None else _HUES[index % len(_HUES)]
    return Tones(_at_grey(hue, 244), _at_grey(hue, 208), _at_grey(hue, 72))


def _at_grey(hue: str, wanted: float) -> str:
    red, green, blue = channels = bytes.fromhex(hue[1:])
    grey = 0.299 * red + 0.587 * green + 0.114 * blue
    towards = 255 if wanted > grey else 0
    part = (wanted - grey) / (towards - grey)
    return "#" + bytes(round(value + part * (towards - value)) for value in channels).hex()
