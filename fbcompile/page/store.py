"""One strategy on the page: its text, what was entered for it, and the steps to undo.

An entry belongs to a hypothesis or a look, not to its name. Each has a serial number, which a new
name keeps and no other ever gets. Undo gives the names their earlier numbers and touches no entry,
so it brings back what was set aside, but never a value that has been corrected since.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from copy import copy
from itertools import count
from typing import NamedTuple

from fbcompile.readers.pvalues.standard import called
from fbcompile.strategy.base import Strategy

Name = tuple[str, str]  # "hypothesis", "look" or "test", and what it is called.
Row = tuple[str, str]  # A hypothesis, and a look or "".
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
        self._titles: dict[int, str] = {}  # What each serial was last called.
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
        self._rename(renamings)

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
        earlier, self.serials = self.serials, {}

        def number(name: Name, title: str) -> None:
            self.serials[name] = earlier.get(name, next(_SERIALS))
            self._titles[self.serials[name]] = title

        for name in strategy.tested:
            number(("hypothesis", name), name)
        for look in strategy.plan.looks if strategy.plan else ():
            number(("look", look), look)
        for row in rows_of(strategy):
            number(self._test(row), called(row))

    def key(self, field: str, *hypotheses: str) -> str:
        """The name of the box that holds an entry."""
        names = [("hypothesis", name) for name in hypotheses]
        return self._key(field, sorted(names, key=lambda name: self.serials.get(name, 0)))

    def look_key(self, field: str, look: str) -> str:
        return self._key(field, [("look", look)])

    def cell_key(self, column: str, row: Row) -> str:
        look = [("look", row[1])] if row[1] else []
        return self._key(column, [("hypothesis", row[0]), *look, self._test(row)])

    def get(self, key: str, default: str = "") -> str:
        return self._rules_text() if key == RULES else self._entries.get(key, default)

    def set_aside(self) -> list[str]:
        """Whose entries have lost their boxes, since `move_on`."""
        gone = self._titles.keys() - self.serials.values()
        titles = []
        for key, value in self._entries.items():
            serials = map(int, re.findall(r"#(\d+)", key))
            if value and (lost := [serial for serial in serials if serial in gone]):
                titles.append(self._titles[lost[0]])
        return list(dict.fromkeys(titles))

    def move_on(self) -> None:
        self._titles = {k: x for k, x in self._titles.items() if k in self.serials.values()}

    def would_set_aside(self, renamings: Iterable[Renaming], after: Strategy | None) -> list[str]:
        trial = copy(self)
        trial.move_on()
        trial._rename(renamings)
        if after:
            trial.follow(after)
        return trial.set_aside()

    def enter(self, values: Mapping[str, str]) -> set[str]:
        """Returns the keys whose values have changed."""
        changed = {key for key, value in values.items() if value != self.get(key)}
        self._entries.update(values)
        if RULES in changed:
            words = _TOKEN.split(values[RULES])
            self._rules = [(word, self._hypothesis_in(word)) for word in words]
        return changed

    def _rename(self, renamings: Iterable[Renaming]) -> None:
        self.serials = dict(self.serials)
        for kind, old, new in renamings:
            serial = self.serials.pop((kind, old), next(_SERIALS))
            if new is not None:
                self.serials[kind, new] = serial

    def _key(self, field: str, names: list[Name]) -> str:
        return " ".join([field, *(f"#{self.serials.get(name)}" for name in names)])

    def _test(self, row: Row) -> Name:
        """It has a number too, so that one which is planned anew starts with no entries."""
        return "test", self._key("", [("hypothesis", row[0]), ("look", row[1])])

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


def rows_of(strategy: Strategy) -> list[Row]:
    if not (plan := strategy.plan):
        return [(name, "") for name in strategy.tested]
    return [
        (h, look) for look in plan.looks for h in strategy.tested if look in plan.schedules[h].looks
    ]


def _unquoted(word: str) -> str:
    return word[1:-1] if word.startswith(('"', "'")) else word


def _quoted(name: str) -> str:
    if re.fullmatch(_WORD, name) and name.lower() not in _OPERATORS:
        return name
    return f"'{name}'" if '"' in name else f'"{name}"'
