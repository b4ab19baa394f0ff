"""Find fonts for text that is painted, so that no character comes out as a box."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from fbcompile.common.errors import InputError
from fbcompile.figures.text import Line, font_file, has_glyph


def runs(line: Line) -> Iterator[tuple[str, Path]]:
    """The line in pieces, each with a font that has all of its characters."""

    def font_for(character: str) -> Path:
        found = font_file(line.bold) if has_glyph(character, line.bold) else _stand_in(character)
        if found is None:
            name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
            raise InputError(
                f"No font on this computer has the character {name}, which is in '{line.text}'.",
                "Install a font that has it, or change that name or label, or draw to .svg, "
                "which leaves the font to the viewer.",
            )
        return found

    for font, characters in groupby(line.text, font_for):
        yield "".join(characters), font


@cache
def _stand_in(character: str) -> Path | None:
    if has_glyph(character, bold=False):
        return font_file(bold=False)
    for file in installed_fonts():
        try:
            font = FT2Font(file)
        except (OSError, RuntimeError):
            continue
        # A "last resort" font answers for every character, with a box.
        is_real = font.scalable and "lastresort" not in font.family_name.replace(" ", "").lower()
        if is_real and font.get_char_index(ord(character)):
            return Path(file)
    return None


@cache
def installed_fonts() -> list[str]:
    """Plain faces first, as their files have the shorter names."""
    return sorted(font_manager.findSystemFonts(), key=lambda file: (len(Path(file).stem), file))
