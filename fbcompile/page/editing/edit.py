"""One change to a text, made of named operations, and all that the user must agree to first."""

from __future__ import annotations

from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text, python_text
from fbcompile.exact.values import EPSILON, EPSILON_NAMES, Value, is_symbolic, symbol, tidy, total
from fbcompile.page.editing.comments import all_comments
from fbcompile.page.editing.splice import rewritten, same, taken_apart, tree_of
from fbcompile.page.store import Renaming
from fbcompile.strategy.base import Strategy


@dataclass(frozen=True)
class Change:
    text: str
    consequences: tuple[str, ...] = ()  # What goes or changes besides what was asked for.
    renamings: tuple[Renaming, ...] = ()
    strategy: Strategy | None = field(default=None, compare=False)  # If the text is valid.


class Edit:
    """The operations change `tree`, and say what follows from them."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._bare, self.tree = taken_apart(text)
        self._comments = list(all_comments(self.tree))
        self.consequences: list[str] = []
        self.renamings: list[Renaming] = []

    def say(self, consequence: str) -> None:
        self.consequences.append(consequence)

    def drops(self, name: str, what: list[str]) -> None:
        if what:
            self.say(f"This goes with {name}: {listing(dict.fromkeys(what), most=None)}.")

    def finished(self) -> Change:
        if same(self.tree, tree_of(self.text)):
            return Change(self.text)
        kept = set(all_comments(self.tree))
        lost = [text for each in self._comments if each not in kept for text in each.texts()]
        said = [*self.consequences, *(f"This comment goes: {text}" for text in lost)]
        return Change(rewritten(self._bare, self.tree), tuple(said), tuple(self.renamings))

    def scaled(self, what: str, parts: Mapping[str, str], whole: Value) -> dict[str, str]:
        """The parts in the same proportions, to sum to `whole`. None, if they do or cannot."""
        with suppress(InputError, ZeroDivisionError):
            values = {name: value_of(part) for name, part in parts.items()}
            if (added := total(values.values())) != whole:
                new = {name: text_of(x * whole / added) for name, x in values.items() if x}
                self.say(f"{what} become {listing(f'{x} for {k}' for k, x in new.items())}.")
                return new
        return {}


def value_of(written: object) -> Value:
    """Parameters stay symbols."""
    return evaluate(written, lambda name: symbol(EPSILON if name in EPSILON_NAMES else name))


def text_of(value: Value) -> str:
    value = tidy(value)
    return python_text(value) if is_symbolic(value) else exact_text(value)


def free_name(given: str, taken: Container[str]) -> str:
    if not given:
        raise InputError("It needs a name.", "Type one.")
    if given in taken:
        raise InputError(f"The name {given} is taken.", "Choose another.")
    return given
