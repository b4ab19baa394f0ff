"""Paragraphs and tables as plain text."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

_GAP = 3  # Between columns.


@dataclass(frozen=True)
class TextTable:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1  # How many columns name a row. They are repeated when the table is split.

    def __str__(self) -> str:
        return "\n".join(aligned([self.header, *self.rows]))

    def split(self, width: int) -> Iterator[TextTable]:
        """Into tables that fit the width, each with at least one column of figures."""
        lines = [self.header, *self.rows]
        widths = [max(map(len, column)) + _GAP for column in zip(*lines, strict=True)]
        room, start = width + _GAP - sum(widths[: self.labels]), self.labels
        for end in range(start + 1, len(widths) + 1):
            if end == len(widths) or sum(widths[start : end + 1]) > room:
                header, *rows = ([*line[: self.labels], *line[start:end]] for line in lines)
                filled = [row for row in rows if any(row[self.labels :])]
                yield TextTable(header, filled, self.labels)
                start = end


def aligned(rows: Sequence[Sequence[str]], length: Callable[[str], int] = len) -> list[str]:
    """A line for each row. `length` says how wide a cell is when it is shown."""
    widths = [max(map(length, column)) + _GAP for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = zip(row, widths, strict=True)
        lines.append("".join(cell + " " * (width - length(cell)) for cell, width in cells).rstrip())
    return lines


def fitted(parts: Iterable[str | TextTable], width: int) -> Iterator[str | TextTable]:
    """Paragraphs and tables that fit the width."""
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    for part in parts:
        if isinstance(part, str):
            yield "\n".join(map(wrapper.fill, part.split("\n")))
        else:
            yield from part.split(width)
