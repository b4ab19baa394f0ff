"""A success rule such as `H11 and (H21 or H22)`. It is parsed, never evaluated as code."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import reduce
from typing import TypeAlias

import numpy as np

from fbcompile.common import limits
from fbcompile.common.errors import InputError, origin_of
from fbcompile.common.wording import did_you_mean
from fbcompile.simulation.arrays import Flags

Rule: TypeAlias = Callable[[Flags], Flags]

_TOKEN = re.compile(r""""[^"]*"|'[^']*'|&&?|\|\|?|[()!,]|[^\s()!&|,]+""")
_OPERATORS = {
    "and": "and", "&": "and", "&&": "and", "or": "or", "|": "or", "||": "or",
    "not": "not", "!": "not", "(": "(", ")": ")", ",": ",",
}  # fmt: skip
_HOW = (
    "Join hypotheses by and, or, not and brackets, or count them as in at least 2 of (A, B, C). "
    "Put a name that has spaces in quotes."
)


def parse_rule(text: str, names: Sequence[str]) -> Rule:
    """The rule, as a function of rejections whose rows are in the order of `names`."""
    try:
        return _Parser(text, names).parse()
    except InputError as error:
        raise error.at(origin_of(text), f"The success rule '{text[:60]}'") from None


class _Parser:
    def __init__(self, text: str, names: Sequence[str]) -> None:
        # A comma parts the items of a list, unless it is within a name such as H1,2.
        whole = [rf"{re.escape(name)}(?![^\s()!&|,])" for name in names if "," in name]
        pattern = "|".join([*sorted(whole, key=len, reverse=True), _TOKEN.pattern])
        self.tokens: list[str] = re.findall(pattern, text)[::-1]
        self.names = names

    def parse(self) -> Rule:
        rule = self.either(0)
        if self.tokens:
            raise self.unexpected()
        return rule

    def take(self, operator: str) -> bool:
        found = bool(self.tokens) and _OPERATORS.get(self.tokens[-1].lower()) == operator
        if found:
            self.tokens.pop()
        return found

    def unexpected(self) -> InputError:
        cause = f"'{self.tokens[-1][:40]}' is out of place" if self.tokens else "it ends too soon"
        return InputError(f"{cause}.", _HOW)

    def either(self, depth: int) -> Rule:
        parts = [self.both(depth)]
        while self.take("or"):
            parts.append(self.both(depth))
        return lambda rejected: reduce(np.logical_or, (part(rejected) for part in parts))

    def both(self, depth: int) -> Rule:
        parts = [self.single(depth)]
        while self.take("and"):
            parts.append(self.single(depth))
        return lambda rejected: reduce(np.logical_and, (part(rejected) for part in parts))

    def at_least(self, depth: int) -> Rule:
        opening = " ".join(reversed(self.tokens[-5:])).lower()
        if not (found := re.fullmatch(r"at least ([0-9]{1,6}) of \(", opening)):
            raise InputError("'at least' needs a number and a list.", _HOW)
        del self.tokens[-5:]
        parts: dict[str, Rule] = {}
        while not parts or self.take(","):
            before = self.tokens.copy()
            part = self.either(depth)
            text = " ".join(reversed(before[len(self.tokens) :])).strip("\"'")
            if text in parts:
                raise InputError(f"it counts '{text[:40]}' twice.", "Remove one of them.")
            parts[text] = part
        if not self.take(")"):
            raise self.unexpected()
        if not 1 <= (least := int(found[1])) <= len(parts):
            raise InputError(f"it asks for {least} of {len(parts)}.", f"Use 1 to {len(parts)}.")
        return lambda rejected: np.sum([p(rejected) for p in parts.values()], axis=0) >= least

    def single(self, depth: int) -> Rule:
        if depth > limits.EXPRESSION_DEPTH:
            raise InputError(f"it is nested over {limits.EXPRESSION_DEPTH} deep.", "Simplify it.")
        if self.take("not"):
            opposite = self.single(depth + 1)
            return lambda rejected: ~opposite(rejected)
        if [token.lower() for token in self.tokens[-2:]] == ["least", "at"]:
            return self.at_least(depth + 1)
        if self.take("("):
            inner = self.either(depth + 1)
            if not self.take(")"):
                raise self.unexpected()
            return inner
        if not self.tokens or self.tokens[-1].lower() in _OPERATORS:
            raise self.unexpected()
        name = self.tokens.pop()
        if len(name) > 1 and name[0] == name[-1] and name[0] in "\"'":
            name = name[1:-1]
        if name not in self.names:
            fix = did_you_mean(name, self.names)
            if any(known.startswith(name) and not _TOKEN.fullmatch(known) for known in self.names):
                fix += " Put a name that has spaces or brackets in quotes."
            raise InputError(f"there is no hypothesis '{name[:40]}'.", fix)
        row = self.names.index(name)
        return lambda rejected: rejected[row]
