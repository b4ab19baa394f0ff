"""Split tables as R and SAS print them: a column is what lines up under a heading."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from fbcompile.readers.tables.cells import is_decimal, is_number, is_value
from fbcompile.readers.tables.words import words

_TYPES = re.compile(r"(?: *<[^<>]{1,12}>)+ *")  # Under the header of a tibble.
_CODES = re.compile(r"\*+|\.")  # Of significance.
_PROSE = re.compile(r"#|> |Signif\. codes|.*:\s*$")
_PAD = "\0"  # After a letter that is printed two spaces wide.
_HEADERS_TRIED = 3
_FOOTERS_TRIED = 3


@dataclass
class _Column:
    start: int
    end: int
    cells: list[str]  # The heading, and then the data.
    set_left: bool

    @property
    def is_text(self) -> bool:
        return any(cell and not is_value(cell) for cell in self.cells[1:])


def printed_rows(lines: Sequence[str]) -> dict[int, list[str]]:
    """The cells of each line that belongs to a table with a header, by its index."""
    found: dict[int, list[str]] = {}
    heading: int | None = None  # Of the last block that had its own.
    last: list[int] = []  # The lines to which a wrapped block would be added.
    end = -1
    filled = [k for k, line in enumerate(lines) if line.strip() and not _TYPES.fullmatch(line)]
    before = dict(zip(filled[1:], filled, strict=False))
    for is_data, group in groupby(range(len(lines)), lambda k: _has_values(lines[k])):
        if not is_data:
            continue
        run = list(group)
        tops: list[int] = []
        top = before.get(run[0])
        while top is not None and top not in found and len(tops) < _HEADERS_TRIED:
            tops.append(top)
            top = before.get(top)
        tries = [
            (top, run[:size]) for top in (*tops[:1], heading, *tops[1:]) for size in _sizes(run)
        ]
        for top, body in tries:
            if top is None or not (rows := _block([lines[k] for k in (top, *body)])):
                continue
            if top == heading and rows[0] != found[top]:
                continue
            if top == end + 1 and _continues([found[k] for k in last], rows):
                named = rows[0][0] == "" and rows[1][0] == found[last[1]][0]
                for k, cells in zip(last, rows, strict=True):
                    found[k] += cells[named:]
                found |= {k: [] for k in range(top, body[-1] + 1)}
            else:
                found |= dict(zip((top, *body), rows, strict=True))
                found |= {top + 1: []} if _TYPES.fullmatch(lines[top + 1]) else {}
                if top != heading and top and top - 1 not in found:
                    found |= _upper_heading(lines, top, body)
                heading, last = top, [top, *body]
            end = body[-1]
            break
    return found


def _sizes(run: list[int]) -> range:
    """A footnote with a number may follow the data without a gap."""
    return range(len(run), max(len(run) - _FOOTERS_TRIED - 1, 0), -1)


def _has_values(line: str) -> bool:
    """Whether it is a line of data. A header may have numbers too, as in 'Dose 1 Dose 2'."""
    if not (cells := words(line[:2000])) or _PROSE.match(line):
        return False
    if is_value(cells[-1]) and (len(cells) < 3 or is_value(cells[-2]) or f"  {cells[-1]}" in line):
        return is_number(cells[-1]) or any(map(is_value, cells[:-1])) or cells[-1] == "NA"
    if cells[0].isdecimal() and sum(map(is_value, cells)) > 2 and line.startswith(cells[0]):
        return True  # After a row number.
    return any(is_decimal(cell) and "%" not in cell for cell in cells)


def _continues(first: list[list[str]], second: list[list[str]]) -> bool:
    """Whether a block holds the columns that did not fit beside the one above it."""
    if len(first) != len(second) or set(filter(None, second[0])) & set(first[0]):
        return False
    if second[0][0] == "":
        return [row[0] for row in first] == [row[0] for row in second]
    return all(is_value(row[0]) for row in second[1:])


def _block(lines: list[str]) -> list[list[str]] | None:
    """A header and its data, if they line up."""
    split = list(map(words, lines))
    regular = len(set(map(len, split))) == 1
    if any("  " in line for line in lines) and (columns := _columns(lines)):
        # Where single spaces would do as well, what lines up may do so by chance.
        apart = all(b.start - a.end > 1 for a, b in pairwise(columns))
        if apart or not regular or not columns[0].cells[0]:
            return [list(row) for row in zip(*(column.cells for column in columns), strict=True)]
    return split if regular and len(split[0]) > 1 else None


def _columns(lines: list[str]) -> list[_Column] | None:
    lines = list(map(_padded, lines))
    taken = bytearray(b" " * max(map(len, lines)))
    for line in lines:
        for word in re.finditer(r'"[^"]*"|`[^`]*`|[<>] (?=[0-9.])\S+|\S+', line):
            taken[word.start() : word.end()] = b"x" * len(word[0])

    def column(start: int, end: int) -> _Column:
        cells = [line[start:end].replace(_PAD, "").strip() for line in lines]
        left = all(line[start : start + 1].strip() for line in lines)
        return _Column(start, end, [re.sub(r'^(["`])(.*)\1$', r"\2", cell) for cell in cells], left)

    pieces = [column(*run.span()) for run in re.finditer(b"x+", taken)]
    starts = [k for k in range(len(pieces)) if k == 0 or not _one_column(pieces, k)]
    columns = [
        column(pieces[first].start, pieces[after - 1].end)
        for first, after in pairwise([*starts, len(pieces)])
    ]
    for k, each in enumerate(columns):
        each.cells[1:] = [re.sub(r"(?<=[0-9]) +\.$| +(?=\*+$)", "", c) for c in each.cells[1:]]
        if (k and not each.cells[0]) or any(map(_is_two_cells, each.cells[1:])):
            return None
    return columns if any(not each.is_text and each.cells[0] for each in columns) else None


def _one_column(pieces: list[_Column], k: int) -> bool:
    """Whether the gap before this piece is only a space inside a heading or a name."""
    left, right = pieces[k - 1], pieces[k]
    close = right.start - left.end == 1
    if not any(left.cells[1:]) and close:  # Headings are set to the right, as in "Std. Error".
        return True
    if not any(right.cells[1:]):
        return close and not (k + 1 < len(pieces) and pieces[k + 1].start - right.end == 1)
    if not right.cells[0] and all(_CODES.fullmatch(c) for c in right.cells[1:] if c):
        return True
    headed = [at for at, piece in enumerate(pieces) if piece.cells[0]]
    previous = next((pieces[at] for at in reversed(headed) if at < k), None)
    following = next((pieces[at] for at in headed if at >= k), None)
    if left.cells[0] and right.cells[0]:
        return False
    if previous is None:
        # Row names have no heading. Words after them belong to the first column, if it is text.
        if following is None or not following.is_text:
            return not right.cells[0] and (k > 1 or not _are_row_numbers(left))
        return k > 1 or (pieces[0].start > 0 and not _are_row_numbers(left))
    to_the_left = previous.is_text
    if following is not None and following.is_text and previous.is_text:
        # Text is all set one way: to the left as in emmeans, or to the right as in a data frame.
        to_the_left = previous.set_left
    return to_the_left if not right.cells[0] else not to_the_left


def _are_row_numbers(column: _Column) -> bool:
    return all(cell.isdecimal() for cell in column.cells[1:])


def _is_two_cells(cell: str) -> bool:
    *others, last = cell.split() or [""]
    if not others or is_number(cell) or not is_number(last):
        return False
    return all(map(is_value, others)) or re.match(r"[<>]?0?[.,]|.*e-", last) is not None


def cut_at(line: str, starts: list[int]) -> list[str] | None:
    """Into cells at these positions. None if that would cut through words."""
    line = _padded(line)
    if any(line[start - 1 : start].strip() for start in starts):
        return None
    return [line[a:b].replace(_PAD, "").strip() for a, b in pairwise([0, *starts, len(line)])]


def _padded(line: str) -> str:
    if line.isascii():
        return line
    line = unicodedata.normalize("NFC", line)
    return "".join(c + _PAD * (unicodedata.east_asian_width(c) in "WF") for c in line)


def _upper_heading(lines: Sequence[str], top: int, body: list[int]) -> dict[int, list[str]]:
    """SAS breaks a heading over two lines. Each word goes to the column that it stands over."""
    line, columns = lines[top - 1], _columns([lines[k] for k in (top, *body)])
    phrases = list(re.finditer(r"\S+(?: \S+)*", line))
    if not columns or not phrases or phrases[0].start() <= columns[0].end:
        return {}
    cells = [""] * len(columns)
    for phrase in phrases:
        for k, column in enumerate(columns):
            if column.start < phrase.end() and phrase.start() < column.end:
                cells[k] = f"{cells[k]} {phrase[0].strip('-')}".strip()
    kept = all(any(phrase[0].strip("-") in cell for cell in cells) for phrase in phrases)
    return {top - 1: cells} if kept and max(map(len, cells)) < 30 else {}
