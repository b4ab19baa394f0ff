"""Split text into cells at tabs, semicolons, bars, commas or spaces."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

from fbcompile.common.errors import InputError, Origin
from fbcompile.readers.tables.cells import (
    Table,
    check_table_size,
    is_number,
    narrowed,
    table_of,
)
from fbcompile.readers.tables.words import PHRASE, WORD, sentence, words

# A comma comes late, since it may be the decimal mark in a file split by one of the others.
_SEPARATORS = ("\t", ";", "|", ",", "，", " ")
_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 2000
_SENTENCE_LINES = 5000
_PRINTED_SIZE = 200_000
_GLUE = "\x01"  # Text never holds one.
_BELOW_ONE = re.compile(r"^[^0-9]*(?:0(?![0-9])|[.,·])|[eE][-−]|[/%]")
_ASSIGNMENTS = re.compile(r"(?:[^=,;\n]{1,80}= ?[0-9.e-]++(?:[,;] |$)){2,}")  # H1 = 0.01, H2 = 0.2
_INTERVAL = r"(?<=[\w%)]) [(\[](?:[-−.0-9%]++[,;]? (?:to )?[-−.0-9%]++|[0-9.]+% CI)[)\]]"
_DASHES = re.compile(r" *[-=]{2,}+(?: ++[-=]{2,}+)++ *")
_RULE = re.compile(r"[-=_+|: ]{3,}|\"?sep=.\"?")


def parse_delimited(text: str, origin: Origin, known: Collection[str] = ()) -> Table:
    """`known` are names that stay whole, though spaces part the cells."""
    check_table_size(text.count("\n"), 0, origin)
    printed = _as_printed(text).split("\n")
    lines = ["" if _RULE.fullmatch(line) else line for line in printed]
    separator, aligned = _separator(_sample(lines)), False
    if sentences := _sentences(lines, separator):
        separator, split = "", list(enumerate(sentences, 1))
        first = next(k for k, cells in enumerate(sentences) if cells[1:])
        split.insert(first, (first + 1, ["", "p"]))
    elif separator == " ":
        check_table_size(0, sum(1 for _ in re.finditer(r"\S+", text[:10_000_000])), origin)
        split, aligned = _spaced(lines, known)
    else:
        check_table_size(0, text.count(separator), origin)
        split = list(_records(lines, separator, origin))
    ruled = _by_rule(printed)
    if ruled and any(len(cells) != len(ruled[n - 1]) > 1 for n, cells in split):
        separator, split, aligned = "", list(enumerate(ruled, 1)), False
    rows = [(cells, Origin(origin.file, n, lines[n - 1])) for n, cells in split if any(cells)]
    _restore_corner(rows, separator)
    return replace(table_of(rows, origin, separator), aligned=aligned)


def _spaced(lines: list[str], known: Collection[str]) -> tuple[list[tuple[int, list[str]]], bool]:
    """The cells of each line by its number, and whether some of them line up under a header."""
    from fbcompile.readers.tables.printed import printed_rows

    small = sum(map(len, lines)) <= _PRINTED_SIZE
    if small and (phrases := sorted((n for n in known if " " in n), key=len, reverse=True)):
        name = re.compile(rf"(?<!\S)(?:{'|'.join(map(re.escape, phrases))})(?!\S)", re.I)
        lines = [name.sub(lambda found: found[0].replace(" ", _GLUE), line) for line in lines]
    if small:
        lines = [
            re.sub(_INTERVAL, lambda found: found[0].replace(" ", _GLUE), line) for line in lines
        ]
    printed = printed_rows(lines) if small else {}
    sample = _sample(lines)
    pattern = max((WORD, PHRASE), key=lambda pattern: _regularity(sample, pattern))
    widths = set(map(len, printed.values()))
    split = [
        printed[k] if k in printed else _loose(line, pattern, widths)
        for k, line in enumerate(lines)
    ]
    unglued = ([cell.replace(_GLUE, " ") for cell in cells] for cells in split)
    return list(enumerate(unglued, 1)), bool(printed)


def _by_rule(lines: list[str]) -> list[list[str]]:
    """The cells of each line, if dashes under the header mark each column, as pandoc's do."""
    at = next((k for k, line in enumerate(lines) if k and _DASHES.fullmatch(line)), None)
    if at is None:
        return []
    from fbcompile.readers.tables.printed import cut_at

    starts = [run.start() for run in re.finditer(r"[-=]+", lines[at])][1:]
    found = [[] if _RULE.fullmatch(line) else cut_at(line, starts) for line in lines]
    if not all(found[at - 1 : at] + found[at + 1 : at + 2]):
        return []
    for k, cells in enumerate(found):
        is_data = k > at and any(re.match(r"[-−<>≤≥ ]*[.0-9]", cell) for cell in (cells or [])[1:])
        if cells != [] and not is_data and cells != found[at - 1]:
            found[k] = [lines[k]]
    return [cells or [] for cells in found]


def _sample(lines: list[str]) -> list[str]:
    return [line[:_SAMPLE_WIDTH] for line in lines if line.strip()][:_SAMPLE_LINES]


def _as_printed(text: str) -> str:
    """Without what knitr puts before R's output, and with a line for each member of a list."""
    text = re.sub(r"(?m)^(?:#>|##)(?: |$)", "", text)
    if _ASSIGNMENTS.fullmatch(text.strip()):
        return re.sub(r"[,;] ", "\n", text)
    return re.sub(r"(?m)^\$`?([^`\n]+)`?\n\[1\] (.+)$", r"\1: \2\n", text)


def _sentences(lines: list[str], separator: str) -> list[list[str]]:
    """Lines such as 'H1: p = 0.03', if most lines with a decimal are like that."""
    if len(lines) > _SENTENCE_LINES:
        return []
    found = [sentence(narrowed(line)) for line in lines]
    decimals = [k for k, line in enumerate(lines) if re.search(r"(?<![0-9])0?[.,·][0-9]", line)]
    if 2 * sum(map(bool, found)) <= len(decimals):
        return []
    first = next(k for k, cells in enumerate(found) if cells)
    if separator != " " and any(separator in line for line in lines[:first][-1:]):
        return []  # They stand in a column, under a header.
    return [cells or [line] for line, cells in zip(lines, found, strict=True)]


def _loose(line: str, pattern: re.Pattern[str], widths: set[int]) -> list[str]:
    """Beside tables of these widths, a line that is mostly words is a remark, unless it fits."""
    cells = words(line, pattern)
    numbers = sum(map(is_number, cells))
    is_data = 2 * numbers >= len(cells) or (numbers and len(cells) in widths)
    return cells if is_data or not widths else [line]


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
    # An interval belongs to the number before it, and its comma parts nothing.
    line = re.sub(r"(?<=[0-9%]) ?[(\[][^()\[\]]*[)\]]", "", line)
    line = re.sub(r"[(\[][^()\[\]]*[)\]]", "()", line)
    spaced = words(line)
    if separator == " ":
        cells = spaced
    elif separator == "," and len(spaced) > 1 and all(_is_decimal(w) for w in spaced if "," in w):
        return []
    else:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]
    if separator != "," and any(cell.endswith((",", ";")) for cell in cells):
        return []  # What follows the real separator is padding.
    values = (narrowed(cell.strip('"')).lstrip("pP= ") for cell in cells)
    return list(filter(is_number, values)) if cells[1:] else []


def _is_decimal(word: str) -> bool:
    return is_number(word) and not word.startswith(",") and not word.endswith(",")


def _regularity(sample: list[str], pattern: re.Pattern[str]) -> int:
    split = [pattern.findall(line) for line in sample]
    widths = Counter(
        len(cells) for cells in split if not cells[0].endswith(":") or is_number(cells[-1])
    )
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
        if len(cells) == len(header) + 1 and any(map(is_number, cells)):
            quoted = place.source.startswith('"') and below.source.startswith('"')
            indented = separator == " " and place.source[:1] == " " != below.source[:1]
            if quoted or indented or cells[0] == "1":
                header.insert(0, "")
                return
