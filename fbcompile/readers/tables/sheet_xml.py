"""What the library for workbooks would hide or misread, taken from the XML of a sheet."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import unescape
from itertools import product

from fbcompile.common.errors import Origin
from fbcompile.readers.tables.cells import Covered, cell_text, check_table_size

_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+[0-9]+)["'][^<>]*(?<!/)>""")
_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=)["']e["']""")
_FORMULA = re.compile(
    rb"<(?P<ns>(?:\w+:)?)c(?P<cell>\s[^<>]*|)>\s*<(?P=ns)f\b(?P<kind>[^<>]*?)(?:/>|>(?P<text>[^<]*)"
    rb"</(?P=ns)f>)\s*(?P<stored><(?P=ns)v\b[^<>]*?(?:/>|>(?P<value>[^<]*)</(?P=ns)v>))?\s*</(?P=ns)c>"
)
# No true date is at most 1, so the format of such a number is only a leftover.
_STYLE_OF_FRACTION = re.compile(
    rb"""\ss=["'][0-9]+["'](?=[^<>]*>\s*(?:<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?\s*)?"""
    rb"<(?:\w+:)?v>(?:0?\.[0-9]+|[01]|[0-9.]+[eE]-[0-9]+)<)"
)
_REFERENCE = re.compile(rb"""\bref=["']\$?(\w+):\$?(\w+)["']""")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^<>]*>")
_MARGINS = re.compile(rb"<(?:\w+:)?(?:odd|even|first)(?:Header|Footer)>([^<]*)<")
_PARAGRAPH = re.compile(rb"</(?:\w+:)?(?:comment|threadedComment|p)>")
_RUN = re.compile(rb"<(?:\w+:)?(?:t|text)(?:\s[^<>]*)?>([^<]*)")


class SheetXml:
    def __init__(self, content: bytes, never_opened: bool, origin: Origin) -> None:
        """`never_opened`: some libraries store 0 for every formula, for Excel to work out."""
        self.origin, self.never_opened = origin, never_opened
        self.arrays: list[bytes] = []  # The tags of array formulas that have no values.
        self.merged: list[bytes] = _MERGED.findall(content)
        codes = rb'&amp;(?:"[^"]*"|&quot;.*?&quot;|[0-9]+|K\w{6}|[A-Z])'
        self.margins = [_text(re.sub(codes, b" ", text)) for text in _MARGINS.findall(content)]
        _check_extent(content, origin)
        content = _FORMULA.sub(self._formula, _ERROR.sub(rb'\1"str"', content))
        self.content = _STYLE_OF_FRACTION.sub(b"", content)

    def _formula(self, found: re.Match[bytes]) -> bytes:
        """One with no value becomes text, where the library would give a blank."""
        value, is_text = (found["value"] or b"").strip(), b'"str"' in found["cell"]
        calculated = found["stored"] and (value or is_text)  # It may have given a blank.
        if calculated and not (self.never_opened and value in (b"0", b"")):
            return found[0]
        self.arrays += [found["kind"]] if b"shared" not in found["kind"] else []
        place = b"".join(re.findall(rb"""\sr=["']\w+["']""", found["cell"]))
        parts = {b"ns": found["ns"], b"place": place, b"text": found["text"] or b""}
        return b'<%(ns)sc%(place)s t="str"><%(ns)sv>=%(text)s</%(ns)sv></%(ns)sc>' % parts

    def mark(self, grid: list[list[object]]) -> None:
        """Put what they really hold into the cells that others reach over."""
        count = 0
        for tags in (self.arrays, self.merged):
            for first, *others in filter(None, (list(_cells(tag, grid)) for tag in tags)):
                count += len(others)
                check_table_size(0, count, self.origin)
                shown = cell_text(grid[first[0]][first[1]])
                for row, column in others if shown else ():
                    covered = Covered()
                    covered.shown, covered.origin = shown, Origin(self.origin.file, row + 1)
                    grid[row][column] = shown if tags is self.arrays else covered


def paragraphs(part: bytes) -> list[str]:
    """Of comments, or of text boxes."""
    return [_text(b"".join(_RUN.findall(piece))) for piece in _PARAGRAPH.split(part)]


def _text(content: bytes) -> str:
    return " ".join(unescape(content.decode("utf-8", "replace")).split())


def _cells(tag: bytes, grid: list[list[object]]) -> Iterator[tuple[int, int]]:
    if grid and (found := _REFERENCE.search(tag)):
        (top, left), (bottom, right) = map(_position, found.groups())
        rows, columns = (
            range(top - 1, min(bottom, len(grid))),
            range(left - 1, min(right, len(grid[0]))),
        )
        yield from product(rows, columns)


def _position(reference: bytes) -> tuple[int, int]:
    """B3 is (3, 2)."""
    letters, column = reference.rstrip(b"0123456789"), 0
    for letter in letters.upper()[:8]:
        column = 26 * column + letter - ord("A") + 1
    return int(reference[len(letters) :][:12]), column


def _check_extent(sheet: bytes, origin: Origin) -> None:
    """The library fills the whole rectangle, so one far cell could take all memory."""
    last_row, letters = 0, set()
    for reference in _FILLED.findall(sheet):
        letters.add(column := reference.rstrip(b"0123456789"))
        last_row = max(last_row, int(reference[len(column) :][:12]))
    last_column = max((_position(column + b"1")[1] for column in letters), default=0)
    check_table_size(last_row, last_row * last_column, origin)
