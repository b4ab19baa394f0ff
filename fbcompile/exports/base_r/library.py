"""Pick from the R files beside this one the definitions that a strategy uses.

Definitions are separated by blank lines. A later file replaces those of an earlier one.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

_DEFINED = re.compile(r"^(\w+) <- ", re.MULTILINE)
_NOT_CODE = re.compile(r'"[^"]*"|#.*')
_USED = re.compile(r"(?<![\w$.])[a-z]\w*\b(?! =[^=])")


@cache
def _definitions(file: str) -> dict[str, str]:
    text = (files(__package__) / f"{file}.R").read_text(encoding="ascii")
    return {_DEFINED.findall(block)[0]: block for block in text.strip().split("\n\n")}


def every_name() -> list[str]:
    sources = [file.name[:-2] for file in files(__package__).iterdir() if file.name.endswith(".R")]
    return [name for source in sources for name in _definitions(source)]


def piece(kind: str, word: str) -> str:
    """The name of the definition that the script looks up for a word in the strategy."""
    return f"{kind}_{word.replace('-', '_')}"


def definitions(sources: Iterable[str], wanted: Iterable[str]) -> dict[str, str]:
    """Those wanted and all that they use, each followed by those that it is the first to use."""
    known = {name: text for file in sources for name, text in _definitions(file).items()}
    chosen: dict[str, str] = {}

    def add(name: str) -> None:
        chosen[name] = known[name]
        for used in _USED.findall(_NOT_CODE.sub("", known[name])):
            if used in known and used not in chosen:
                add(used)

    for name in wanted:
        if name not in chosen:
            add(name)
    return chosen
