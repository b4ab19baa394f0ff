"""Spell text, names and numbers in R. Nothing that a user wrote can become code."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from fbcompile.common.errors import InputError
from fbcompile.exact.expressions import NAME
from fbcompile.exact.printing import python_text
from fbcompile.exact.values import Value, is_symbolic

WIDTH = 90

_RESERVED = re.compile(
    "if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|T|F|NULL|Inf|NaN|NA|NA_.*_"
)
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}


def string(text: str) -> str:
    """A literal in ASCII, which means the same in every locale."""
    if re.search("[\0\ud800-\udfff]", text):
        raise InputError(f"The name {text!a} has a character that R cannot hold.", "Remove it.")
    return '"' + "".join(map(_in_string, text)) + '"'


def _in_string(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if " " <= character <= "~":
        return character
    code = ord(character)
    return f"\\u{{{code:04x}}}" if code <= 0xFFFF else f"\\U{{{code:08x}}}"


def one_line(text: str) -> str:
    """With line breaks and other control characters spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def comment(text: str, indent: str = "") -> list[str]:
    start = f"{indent}# "
    return textwrap.wrap(
        one_line(text), WIDTH, initial_indent=start, subsequent_indent=start, break_on_hyphens=False
    )


def identifiers(names: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """A distinct R variable for each parameter, with the same name where that is safe."""
    used, chosen = set(taken), {}
    for name in sorted(names, key=lambda name: not name.isascii()):
        plain = re.sub(r"\W", "_", "".join(map(_in_ascii, name)), flags=re.ASCII)
        while plain in used or _RESERVED.fullmatch(plain) or not plain[0].isalpha():
            plain = f"par_{plain}"
        chosen[name] = plain
        used.add(plain)
    return chosen


def _in_ascii(character: str) -> str:
    if character.isascii():
        return character
    words = unicodedata.name(character, "x").split(" WITH ")[0].split()
    return words[-1].lower()


def arithmetic(value: Value, names: Mapping[str, str]) -> str:
    """`names` spells each symbol."""
    if not is_symbolic(value) and value.denominator > 10**15:
        return repr(float(value))
    return NAME.sub(lambda name: names[name[0]], python_text(value)).replace("**", "^")


def vector(start: str, items: Sequence[str]) -> list[str]:
    """`start` followed by c(...), on as many lines as it takes."""
    whole = f"{start}c({', '.join(items)})"
    if len(whole) <= WIDTH:
        return [whole]
    lines = [" "]
    for item in items:
        if len(lines[-1]) + len(item) + 2 > WIDTH and lines[-1].strip():
            lines.append(" ")
        lines[-1] += f" {item},"
    return [f"{start}c(", *lines[:-1], lines[-1][:-1], ")"]


def rows(cells: Sequence[Sequence[str]], names: Sequence[str]) -> list[str]:
    """The entries of a square matrix in aligned columns, with its names as comments."""
    titles = [textwrap.shorten(one_line(name), 16, placeholder="...") for name in names]
    widths = [max(map(len, column)) for column in zip(titles, *cells, strict=True)]

    def aligned(row: Sequence[str], separator: str) -> str:
        return separator.join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))

    lines = [f"  # {aligned(titles, '  ')}"]
    for number, (name, row) in enumerate(zip(names, cells, strict=True), 1):
        ending = "," if number < len(names) else " "
        lines.append(f"    {aligned(row, ', ')}{ending}  # {one_line(name)}")
    return lines
