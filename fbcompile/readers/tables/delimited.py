"""Split text into cells at tabs, semicolons, bars, commas or spaces."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator

from fbcompile.common.errors import InputError, Origin
from fbcompile.readers.tables.cells import Table, check_table_size, is_number, table_of

# A comma comes late, since it may be the decimal mark in a file split by one of the others.
_SEPARATORS = ("\t", ";", "|", ",", " ")
_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 2000
_HEADING = r"Pr > \S+|Std\. Error|(?i:(?:raw |(?:un)?adj\w*\.? )?p(?:[ -]value)?|[tzf] value)(?!\S)"
_WORD = re.compile(rf'"[^"]*"|{_HEADING}|(?:[<>≤≥] (?=[0-9.]))?\S+(?: \*+(?!\S))?')
# Words with one space between them, as in "Dose 2.5 mg". A decimal at the end is a cell of its own.
_PHRASE = re.compile(r'"[^"]*"|[<>≤≥] \S+|\S+(?: (?![-<>]?[0-9]*[.,][0-9]\S*+(?! [^\W\d]))\S+)*')
_BELOW_ONE = re.compile(r"^[^0-9]*(?:0(?![0-9])|[.,·])|[eE][-−]|[/%]")
_RULE = re.compile(r"[-=_+|: ]{3,}|\"?sep=.\"?")


def parse_delimited(text: str, origin: Origin) -> Table:
    check_table_size(text.count("\n"), 0, origin)
    lines = ["" if _RULE.fullmatch(line) else line for line in text.split("\n")]
    sample = [line[:_SAMPLE_WIDTH] for line in lines if line.strip()][:_SAMPLE_LINES]
    separator = _separator(sample)
    if separator == " ":
        check_table_size(0, sum(1 for _ in re.finditer(r"\S+", text[:10_000_000])), origin)
        pattern = max((_WORD, _PHRASE), key=lambda pattern: _regularity(sample, pattern))
        split = [(number, _words(line, pattern)) for number, line in enumerate(lines, 1)]
    else:
        check_table_size(0, text.count(separator), origin)
        split = list(_records(lines, separator, origin))
    rows = [(cells, Origin(origin.file, n, lines[n - 1])) for n, cells in split if any(cells)]
    _restore_corner(rows, separator)
    return table_of(rows, origin, separator)


def _separator(sample: list[str]) -> str:
    """The first that splits a number off most of the lines on which any of them does."""
    freed = {mark: [_freed_numbers(line, mark) for line in sample] for mark in _SEPARATORS}
    for wanted in (_BELOW_ONE.search, bool):  # A title's "Table 14.2" should not outvote the data.
        counts = {mark: sum(any(map(wanted, line)) for line in freed[mark]) for mark in freed}
        if any(counts.values()):
            break
    else:
        counts = {mark: sum(mark in line.strip() for line in sample) for mark in _SEPARATORS}
    return next(mark for mark in _SEPARATORS if 2 * counts[mark] >= max(counts.values()))


def _freed_numbers(line: str, separator: str) -> list[str]:
    words = _words(line, _WORD)
    if separator == " ":
        cells = words
    elif separator == "," and len(words) > 1 and all(_is_decimal(w) for w in words if "," in w):
        return []
    else:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]
    if separator != "," and any(cell.endswith((",", ";")) for cell in cells):
        return []  # What follows the real separator is padding.
    return [cell for cell in cells if is_number(cell.strip('"'))] if cells[1:] else []


def _is_decimal(word: str) -> bool:
    return is_number(word) and not word.startswith(",") and not word.endswith(",")


def _words(line: str, pattern: re.Pattern[str]) -> list[str]:
    return [word.strip('"') for word in pattern.findall(line)]


def _regularity(sample: list[str], pattern: re.Pattern[str]) -> int:
    widths = Counter(len(pattern.findall(line)) for line in sample)
    return max((count for width, count in widths.items() if width > 1), default=0)


def _records(lines: list[str], separator: str, origin: Origin) -> Iterator[tuple[int, list[str]]]:
    # The line put at the end comes back as a row of its own, unless a quote is left open.
    ended = (f"{line}\n" for line in [*lines, ""])
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if start <= len(lines) < reader.line_num:
                raise csv.Error
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        place = Origin(origin.file, start, lines[start - 1])
        message = "A cell that starts on this line does not end."
        raise InputError(message, 'Close or remove its quotation mark (").', place) from None


def _restore_corner(rows: list[tuple[list[str], Origin]], separator: str) -> None:
    """R's write.table and print leave out the heading of the row names."""
    for index, (header, place) in enumerate(rows[:-1]):
        cells, below = rows[index + 1]
        if any(map(is_number, cells)):
            quoted = place.source.startswith('"') and below.source.startswith('"')
            indented = separator == " " and place.source[:1] == " " != below.source[:1]
            if len(cells) == len(header) + 1 and (quoted or indented or cells[0] == "1"):
                header.insert(0, "")
                return
