"""Spell text, names and numbers in R, in ASCII. Nothing that a user wrote can become code."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.common.wording import one_line
from fbcompile.exact.expressions import NAME
from fbcompile.exact.printing import exact_text, python_text
from fbcompile.exact.values import Value, is_symbolic

WIDTH = 90

_RESERVED = re.compile(
    "if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|T|F|NULL|Inf|NaN|NA|NA_.*_"
)
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_PLAIN_NAME = re.compile(r"(?!recursive|use\.names)[A-Za-z][A-Za-z0-9_.]*")  # c() takes those two.
_SIGNS = {"ε": "epsilon", "γ": "gamma", "α": "alpha", "→": "->", "−": "-", "–": "-", "≈": "~"}
_SMALLEST = Fraction(1, 10**100)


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


def strings(texts: Sequence[str]) -> str:
    return call("c", list(map(string, texts)))


def _plain(text: str) -> str:
    """For a comment. R in another locale can stop reading a file at any other character."""
    text = re.sub("|".join(_SIGNS), lambda sign: _SIGNS[sign[0]], one_line(text))
    return text.encode("ascii", "backslashreplace").decode()


def comment(text: str, indent: str = "") -> list[str]:
    start = f"{indent}# "
    return textwrap.wrap(
        _plain(text), WIDTH, initial_indent=start, subsequent_indent=start, break_on_hyphens=False
    )


def remark(text: str) -> str:
    """A comment for the end of a line."""
    return f"  # {_plain(text)}"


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
        return f"{Decimal(repr(float(value))):f}"  # gMCP would take the e of 1e-05 for a variable.
    return NAME.sub(lambda name: names[name[0]], python_text(value)).replace("**", "^")


def number(value: Fraction) -> str:
    """As a decimal if it has a short one."""
    if 0 < abs(value) < _SMALLEST:
        raise InputError("A number is too small for R.", "Run it with `fbcompile test`.")
    decimal = exact_text(value)
    return min(decimal, arithmetic(value, {}), key=lambda text: (max(len(text), 7), "/" in text))


def call(function: str, arguments: Sequence[str], tall: bool = False) -> str:
    """On one line if it fits; `tall` gives each argument a line of its own."""
    whole = ", ".join(arguments)
    if function == "c" and len(arguments) == 1 and " = " not in whole:
        return whole
    if not tall and "\n" not in whole and len(whole) <= WIDTH - 20:
        return f"{function}({whole})"
    lines: list[str] = []
    for argument in arguments:
        if (
            tall
            or not lines
            or "\n" in lines[-1] + argument
            or len(lines[-1] + argument) > WIDTH - 8
        ):
            lines.append(argument)
        else:
            lines[-1] += f", {argument}"
    return "{}(\n{}\n)".format(function, textwrap.indent(",\n".join(lines), "  "))


def named(function: str, values: Mapping[str, str], tall: bool = False) -> str:
    """A vector or a list. Other names are given as text, as R would respell them by locale."""
    if all(_PLAIN_NAME.fullmatch(name) and not _RESERVED.fullmatch(name) for name in values):
        return call(function, [f"{name} = {value}" for name, value in values.items()], tall)
    return call("setNames", [call(function, list(values.values()), tall), strings(list(values))])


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
    titles = [textwrap.shorten(_plain(name), 16, placeholder="...") for name in names]
    widths = [max(map(len, column)) for column in zip(titles, *cells, strict=True)]

    def aligned(row: Sequence[str], separator: str) -> str:
        return separator.join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))

    lines = [f"  # {aligned(titles, '  ')}"]
    for count, (name, row) in enumerate(zip(names, cells, strict=True), 1):
        ending = "," if count < len(names) else " "
        lines.append(f"    {aligned(row, ', ')}{ending}{remark(name)}")
    return lines
