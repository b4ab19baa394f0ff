"""Parse the text that R's dput and dump write. It is data here: no other function is known."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.readers.files.located import too_deep, too_many_items
from fbcompile.readers.r.objects import NULL, Kind, RObject, named_list

_NAME = r"(?:[^\W\d]|\.(?![0-9]))[\w.]*+"
_QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|`(?:[^`\\]|\\.)*+`"""
_NUMBER = r"0x[0-9a-f.]++(?:p[-+]?[0-9]++)?|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[-+]?[0-9]++)?L?"
_TOKEN = re.compile(rf"#[^\n]*|{_QUOTED}|{_NAME}|{_NUMBER}|<-|\S", re.S | re.I)
_START = re.compile(
    rf"(?:\s|#[^\n]*+)*+(?:(?:{_NAME}|{_QUOTED})\s*+(?:<-|=)\s*+)?(?:structure|new|list|c)\("
)
_ASKED = re.compile(r"\A\s*> ?dput\([^\n]*")  # As copied from the console.
_ESCAPE = re.compile(r"\\(?:[uU]\{(\w+)\}|u(\w{4})|U(\w{8})|x(\w\w)|([0-7]{1,3})|(.))", re.S)
_OLD_NAMES = {".Dim": "dim", ".Dimnames": "dimnames", ".Names": "names", ".Label": "levels"}
_EMPTY: dict[str, Kind] = {
    "character": "text", "numeric": "number", "integer": "number", "logical": "logical",
}  # fmt: skip
_CONSTANTS = {
    "NULL": NULL,
    "TRUE": RObject("logical", [True]),
    "FALSE": RObject("logical", [False]),
    "Inf": RObject("number", [float("inf")]),
    "NA": RObject("logical", [None]),
    "NA_character_": RObject("text", [None]),
    **dict.fromkeys(("NA_real_", "NA_integer_", "NaN"), RObject("number", [None])),
}


class CodeError(InputError):
    """The text is R code that would have to be run."""


def looks_like_dput(text: str) -> bool:
    return _START.match(_ASKED.sub("", text)) is not None


def parse_dput(text: str, origin: Origin) -> RObject:
    """One object, or else a workspace of those that are assigned to names."""
    return _Parser(_ASKED.sub("", text), origin).whole()


def comments(text: str, origin: Origin) -> list[Text]:
    return [Text.at(token[0], origin) for token in _TOKEN.finditer(text) if token[0][0] == "#"]


def call_parts(text: str) -> tuple[str, dict[str, str]]:
    """The function of a call as R prints it, and the text of each argument by its name."""
    function, _, rest = text.partition("(")
    depth, parts = 0, [""]
    for token in _TOKEN.findall(rest)[:-1]:
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token == "," and not depth:
            parts.append("")
        else:
            parts[-1] += token
    pairs = (part.partition("=") for part in parts if part)
    return function.strip(), {name: value for name, _, value in pairs}


class _Parser:
    def __init__(self, text: str, origin: Origin) -> None:
        self.text, self.origin = text, origin
        self.tokens = (token for token in _TOKEN.finditer(text) if token[0][0] != "#")
        self.ahead = [next(self.tokens, None), next(self.tokens, None)]
        self.position, self.room = 0, 2 * limits.TABLE_CELLS

    def peek(self, step: int = 0) -> str:
        token = self.ahead[step]
        return token[0] if token else ""

    def take(self, expected: str = "") -> str:
        token = self.ahead[0]
        if token is None:
            raise InputError("This R text ends too soon.", "Copy all of it.", self.origin)
        self.ahead, self.position = [self.ahead[1], next(self.tokens, None)], token.start()
        self.spend(1)
        if expected and token[0] != expected:
            raise self.code(token[0])
        return token[0]

    def spend(self, count: int) -> None:
        self.room -= count
        if self.room < 0:
            raise too_many_items(2 * limits.TABLE_CELLS, self.origin)

    def code(self, token: str) -> CodeError:
        line = self.text.count("\n", 0, self.position)
        place = Origin(self.origin.file, line + 1, self.text.split("\n")[line])
        message = f"This is R code, which is never run here: '{token[:40]}' is not plain data."
        return CodeError(message, "Run it in R, and save the object with saveRDS().", place)

    def whole(self) -> RObject:
        members = [self.named(0, ("<-", "="))]
        while self.peek():
            members.append(self.named(0, ("<-", "=")))
        return named_list(members) if members[0][0] or members[1:] else members[0][1]

    def named(self, depth: int, signs: tuple[str, ...] = ("=",)) -> tuple[str, RObject]:
        name = ""
        if self.peek(1) in signs:
            name = self.unquoted(self.take())
            self.take()
        return name, self.value(depth)

    def value(self, depth: int) -> RObject:
        if depth > limits.YAML_DEPTH:
            raise too_deep(self.origin)
        token = self.take()
        if self.peek() == "(":
            return self.call(token, depth + 1)
        if token in _CONSTANTS:
            return _CONSTANTS[token]
        if token[0] in "\"'" and token[1:]:
            return RObject("text", [self.unquoted(token)])
        first = self.number(token)
        if self.peek() != ":":
            return RObject("number", [first])
        self.take()
        last = self.number(self.take())
        if not (first.is_integer() and last.is_integer()):
            raise self.code(":")
        self.spend(int(abs(last - first)))
        step = 1 if last >= first else -1
        return RObject("number", range(int(first), int(last) + step, step))

    def number(self, token: str) -> float:
        sign, token = (-1, self.take()) if token == "-" else (1, token)
        try:
            if token != "Inf" and not re.fullmatch(_NUMBER, token, re.I):
                raise ValueError
            return sign * (float.fromhex(token) if "x" in token else float(token.rstrip("L")))
        except (ValueError, OverflowError):
            raise self.code(token) from None

    def call(self, function: str, depth: int) -> RObject:
        if function not in ("c", "list", "structure", "new", *_EMPTY):
            raise self.code(function)
        self.take("(")
        arguments: list[tuple[str, RObject]] = []
        while self.peek() != ")":
            if arguments:
                self.take(",")
            arguments.append(self.named(depth))
        self.take()
        names = [name for name, _ in arguments]
        if function == "list":
            return (
                named_list(arguments) if any(names) else RObject("list", [v for _, v in arguments])
            )
        if function == "c":
            return self.joined(arguments)
        if not arguments or not all(names[1:]):
            raise self.code(function)
        first, others = arguments[0][1], {_OLD_NAMES.get(k, k): v for k, v in arguments[1:]}
        if function == "structure":
            return replace(first, attributes=first.attributes | others)
        if function == "new":
            return RObject("other", (), {"class": first} | others)
        if first.values != [0]:
            raise self.code(function)
        return RObject(_EMPTY[function])

    def joined(self, arguments: list[tuple[str, RObject]]) -> RObject:
        """dput puts only single values of one type into c()."""
        kinds = {item.kind for _, item in arguments if item.values != [None]} or {"logical"}
        simple = all(len(item.values) == 1 and not item.attributes for _, item in arguments)
        if not simple or len(kinds) > 1 or "list" in kinds:
            raise self.code("c")
        values: list[Any] = [item.values[0] for _, item in arguments]
        names = [name for name, _ in arguments]
        return RObject(kinds.pop(), values, {"names": RObject("text", names)} if any(names) else {})

    def unquoted(self, token: str) -> str:
        try:
            return _ESCAPE.sub(_unescaped, token[1:-1]) if token[0] in "\"'`" else token
        except (ValueError, OverflowError):
            raise self.code(token) from None


def _unescaped(escape: re.Match[str]) -> str:
    if escape[6]:
        return {"n": "\n", "t": "\t", "r": "\r"}.get(escape[6], escape[6])
    letter = chr(int(escape[escape.lastindex or 0], 8 if escape[5] else 16))
    return letter.encode().decode()  # Half of a surrogate pair raises.
