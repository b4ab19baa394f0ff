"""Read single fields of a design, collecting problems instead of stopping at the first."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from fbcompile.common.errors import InputError, LimitError, Problem, origin_of
from fbcompile.common.wording import did_you_mean
from fbcompile.exact.expressions import Lookup, check_summable, evaluate
from fbcompile.exact.printing import pretty
from fbcompile.exact.values import Value, is_symbolic, tidy

ALLOCATION = "Condition 1 (allocation of alpha)"
TRANSITIONS = "Condition 2 (transition coefficients)"
LOCAL_CONTROL = "Condition 3 (local error control)"
MONOTONICITY = "Condition 4 (monotone error-rate bound)"
CONSISTENCY = "Condition 5 (alpha-consistency)"

_LARGEST = 10**12  # Of a plain number, and of its reciprocal.
RELATIONS = {">=": operator.ge, ">": operator.gt, "=": operator.eq}


@dataclass(frozen=True)
class Requirement:
    """What symbolic parameters must satisfy: `value` stands in `relation` to 0."""

    value: Value
    relation: str  # One of RELATIONS.
    text: str


def is_blank(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and raw.strip().lower() in ("", "~", "null"))


def plain_number(raw: object, place: str, lookup: Lookup | None = None) -> Fraction:
    """A number that will be worked with as a float."""
    try:
        number: Fraction = evaluate("" if raw is None else raw, lookup)
    except InputError as error:
        raise error.at(origin_of(raw), place) from None
    if is_symbolic(number):
        fix = "Give its parameters values: boundaries need numbers."
        raise InputError(f"{place} cannot be symbolic.", fix, origin_of(raw))
    if number and not Fraction(1, _LARGEST) <= abs(number) <= _LARGEST:
        fix = "Use a number from 1e-12 to 1e12."
        raise InputError(f"{place} is too large or too small.", fix, origin_of(raw))
    return number


@dataclass
class Fields:
    problems: list[Problem] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)

    def problem(self, message: str, fix: str, *where: object, condition: str = "") -> None:
        self.problems.append(Problem(message, fix, origin_of(*where), condition))

    def refused(self, error: InputError, place: str, *where: object) -> None:
        placed = error.at(origin_of(*where), place)
        if isinstance(error, LimitError):
            raise placed from None
        self.problems += placed.problems

    def mapping(
        self, raw: object, place: str, example: str, *where: object
    ) -> dict[str, object] | None:
        if not isinstance(raw, Mapping):
            self.problem(f"{place} must be a mapping.", f"Write it as in: {example}", raw, *where)
            return None
        # A file's mapping keeps the keys that a dict would lose.
        repeats = list(getattr(raw, "repeats", ()))
        entries: dict[str, object] = {}
        for key, value in raw.items():
            name = key if isinstance(key, str) else str(key)
            if name in entries:
                repeats.append(name)
            entries[name] = value
        for key in repeats:
            self.problem(f"{place} has '{key}' twice.", "Remove or rename one of them.", key)
        return entries

    def known_keys(
        self, entries: dict[str, object], known: Collection[str], place: str
    ) -> dict[str, object]:
        for key in entries:
            if key not in known:
                self.problem(f"{place} has the unknown key '{key}'.", did_you_mean(key, known), key)
        return {key: value for key, value in entries.items() if key in known}

    def text(self, raw: object, place: str) -> str:
        if raw is None or isinstance(raw, str | int | float):
            return "" if raw is None else str(raw)
        self.problem(f"{place} must be plain text.", "Put it in quotes.", raw)
        return ""

    def number(self, raw: object, place: str, lookup: Lookup, *where: object) -> Value | None:
        try:
            return evaluate("" if raw is None else raw, lookup)
        except InputError as error:
            self.refused(error, place, raw, *where)
            return None

    def summable(self, values: Iterable[Value], place: str, *where: object) -> bool:
        try:
            check_summable(values)
        except InputError as error:
            self.refused(error, place, *where)
            return False
        return True

    def choice(self, raw: object, place: str, choices: Mapping[str, object]) -> object:
        word = str(raw).strip().lower()
        if word not in choices:
            self.problem(f"{place} cannot be '{str(raw)[:60]}'.", did_you_mean(word, choices), raw)
        return choices.get(word)

    def flag(self, raw: object, place: str) -> bool:
        word = "false" if raw is None else str(raw).strip().lower()
        if word not in ("true", "yes", "on", "false", "no", "off"):
            self.problem(f"{place} cannot be '{str(raw)[:60]}'.", "Write true or false.", raw)
        return word in ("true", "yes", "on")

    def names(self, raw: object, place: str, *where: object) -> tuple[str, ...]:
        """A list of distinct names, which keep their origins."""
        listed = [] if is_blank(raw) else raw
        if not isinstance(listed, list | tuple) or not all(
            isinstance(name, str | int) and str(name).strip() for name in listed
        ):
            self.problem(f"{place} must be a list of names.", "Write it as in: [A, B]", raw, *where)
            return ()
        names = [name if isinstance(name, str) else str(name) for name in listed]
        for name, count in Counter(names).items():
            if count > 1:
                self.problem(f"{place} has '{name}' twice.", "Remove one of them.", raw, *where)
        return tuple(dict.fromkeys(names))

    def holds(self, smaller: Value, relation: str, larger: Value) -> bool:
        """Whether the relation can hold. If that depends on parameters, it is noted."""
        gap = tidy(larger - smaller)
        to_zero = {"≤": ">=", "<": ">", "=": "="}[relation]
        if not is_symbolic(gap):
            return bool(RELATIONS[to_zero](gap, 0))
        text = f"{pretty(smaller)} {relation} {pretty(larger)}"
        self.requirements.append(Requirement(gap, to_zero, text))
        return True
