"""One strategy on the page: its text, what was entered for it, and the steps to undo.

An entry belongs to a hypothesis or a look, not to its name. Each has a serial number, which a new
name keeps and no other ever gets. Undo gives the names their earlier numbers and touches no entry,
so it brings back what was set aside, but never a value that has been corrected since.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import count
from typing import NamedTuple

from fbcompile.strategy.base import Strategy

Name = tuple[str, str]  # "hypothesis" or "look", and what it is called.
Renaming = tuple[str, str, str | None]  # That kind, the old name, and the new one if it stays.

RULES = "success"  # The one entry that has names in it.
_WORD = r"[^\s()!&|,\"']+"
_TOKEN = re.compile(rf"""("[^"]*"|'[^']*'|{_WORD})""")
_OPERATORS = ("and", "or", "not", "at", "least", "of")
_SERIALS = count()


class _Step(NamedTuple):
    text: str
    serials: dict[Name, int]


class Store:
    def __init__(self, text: str = "") -> None:
        self.text = text
        self.serials: dict[Name, int] = {}
        self.earlier: list[_Step] = []
        self.lost: list[Name] = []  # Those with entries that were typed out of the text.
        self._entries: dict[str, str] = {}
        self._rules: list[tuple[str, int | None]] = []  # Words, each with its hypothesis if any.
        self._gesture: object = None

    def change(self, text: str, renamings: Iterable[Renaming] = (), gesture: object = None) -> None:
        """Changes in a row with one `gesture`, such as a slider's, are undone as one."""
        if text == self.text:
            return
        if gesture is None or gesture != self._gesture:
            self.earlier.append(_Step(self.text, dict(self.serials)))
        self.text, self._gesture = text, gesture
        self.serials = renamed(self.serials, renamings)

    def typed(self, text: str, gesture: object) -> None:
        """Names are all there is to go by, unless the text is one that was here before."""
        if text != self.text:
            known = [step.serials for step in self.earlier if step.text == text]
            self.change(text, (), gesture)
            self.serials = dict(known[-1]) if known else self.serials

    def undo(self) -> None:
        if self.earlier:
            self.text, self.serials = self.earlier.pop()
            self._gesture = None

    def follow(self, strategy: Strategy) -> None:
        """Take the names of the text as it stands."""
        names = [("hypothesis", name) for name in strategy.tested]
        names += [("look", look) for look in (strategy.plan.looks if strategy.plan else ())]
        used = [name for name in self.serials if name[0] != "test" and self.has_entries(name)]
        self.lost = [name for name in (*self.lost, *used) if name not in names]
        serials = {name: self.serials.get(name, next(_SERIALS)) for name in names}
        for name, schedule in strategy.plan.schedules.items() if strategy.plan else ():
            tests = [_test_at(serials, name, look) for look in schedule.looks]
            serials |= {test: self.serials.get(test, next(_SERIALS)) for test in tests}
        self.serials = serials

    def key(self, field: str, *hypotheses: str, look: str = "") -> str:
        """The name of the box that holds an entry."""
        return key_in(self.serials, field, *hypotheses, look=look)

    def get(self, key: str, default: str = "") -> str:
        return self._rules_text() if key == RULES else self._entries.get(key, default)

    def has_entries(self, name: Name) -> bool:
        serial = f"#{self.serials[name]}"
        return any(value and serial in key.split() for key, value in self._entries.items())

    def enter(self, values: Mapping[str, str]) -> set[str]:
        """Returns the keys whose values have changed."""
        changed = {key for key, value in values.items() if value != self.get(key)}
        self._entries.update(values)
        if RULES in changed:
            words = _TOKEN.split(values[RULES])
            self._rules = [(word, self._hypothesis_in(word)) for word in words]
        return changed

    def _hypothesis_in(self, word: str) -> int | None:
        is_operator = word.lower() in _OPERATORS
        return None if is_operator else self.serials.get(("hypothesis", _unquoted(word)))

    def _rules_text(self) -> str:
        names = {serial: name for (_, name), serial in self.serials.items()}

        def now(word: str, serial: int | None) -> str:
            if serial is None or names.get(serial) == _unquoted(word):
                return word
            return _quoted(names.get(serial, f"{_unquoted(word)} (removed)"))

        return "".join(now(*each) for each in self._rules)


def renamed(serials: Mapping[Name, int], renamings: Iterable[Renaming]) -> dict[Name, int]:
    found = dict(serials)
    for kind, old, new in renamings:
        serial = found.pop((kind, old), next(_SERIALS))
        if new is not None:
            found[kind, new] = serial
    return found


def key_in(serials: Mapping[Name, int], field: str, *hypotheses: str, look: str = "") -> str:
    names = [*(("hypothesis", name) for name in hypotheses), *[("look", look)] * bool(look)]
    names += [_test_at(serials, name, look) for name in hypotheses if look]
    return " ".join([field, *sorted(f"#{serials.get(name)}" for name in names)])


def _test_at(serials: Mapping[Name, int], hypothesis: str, look: str) -> Name:
    """It has a number too, so that one which is planned anew starts with no entries."""
    return "test", f"{serials.get(('hypothesis', hypothesis))} at {serials.get(('look', look))}"


def _unquoted(word: str) -> str:
    return word[1:-1] if word.startswith(('"', "'")) else word


def _quoted(name: str) -> str:
    if re.fullmatch(_WORD, name) and name.lower() not in _OPERATORS:
        return name
    return f"'{name}'" if '"' in name else f'"{name}"'
