"""Read the numbers, lists and mappings that a graph file is made of."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from fbcompile.common import limits
from fbcompile.common.errors import InputError, LimitError, Origin, origin_of
from fbcompile.common.wording import did_you_mean
from fbcompile.exact.expressions import check_summable, evaluate
from fbcompile.exact.values import EPSILON, EPSILON_NAMES, NOT_NUMBERS, Value, is_symbolic, symbol

_FLOAT = re.compile(r"\.[0-9]{14}")
_FLOAT_NOISE = Fraction(1, 10**14)


class Entries:
    """Reads the entries of one graph. A name is a parameter, unless it is epsilon."""

    def __init__(self, origin: Origin | None) -> None:
        self.origin = origin
        self.used: set[str] = set()
        self.values: dict[str, Value] = {}  # Of the parameters that have one.
        self.spent: set[str] = set()  # Those that `number` gave out.
        self.known: dict[object, Value] = {}
        self.has_floats = False

    def lookup(self, name: str) -> Value:
        if name.casefold() in EPSILON_NAMES:
            return symbol(EPSILON)
        if name.casefold() in NOT_NUMBERS:
            raise _not_a_number(name)
        self.used.add(name)
        if len(self.used) > limits.PARAMETERS:
            raise LimitError(f"There are more than {limits.PARAMETERS} parameters.", "Use fewer.")
        return symbol(name)

    def number(self, name: str) -> Value:
        """For the keys that take a parameter's value at once, as alpha and `interim` do."""
        if name not in self.values:
            fix = f"Write a number, or give it one, as in parameters: {{{name}: 0.5}}."
            raise InputError(f"'{name}' is not a parameter with a value.", fix)
        self.spent.add(name)
        return self.values[name]

    def value(self, raw: object, place: str) -> Value:
        if isinstance(raw, str) and raw in self.known:
            return self.known[raw]
        try:
            if isinstance(raw, str) and raw.strip().casefold() == "n/a":  # Not n divided by a.
                raise _not_a_number(raw)
            # gMCP writes Greek letters as in LaTeX: \epsilon.
            plain = re.sub(r"\\+(?=[A-Za-z])", " ", raw) if isinstance(raw, str) else raw
            value = evaluate(plain, self.lookup)
        except InputError as error:
            raise error.at(origin_of(raw, self.origin), place) from None
        if isinstance(raw, str):
            self.known[raw] = value
        self.has_floats |= isinstance(raw, str | float) and bool(_FLOAT.search(str(raw)))
        return value

    def row(self, raw: Sequence[object], place: str) -> tuple[Value, ...]:
        row = [self.value(entry, place) for entry in raw]
        if any(map(is_symbolic, row)):
            try:
                check_summable(row)
            except InputError as error:
                raise error.at(origin_of(raw), place) from None
        elif self.has_floats:
            excess = sum(filter(None, row)) - 1
            if 0 < excess < _FLOAT_NOISE:  # Floats that add up to 1 only in floating point.
                row[row.index(max(row))] -= excess
        return tuple(row)


def _not_a_number(text: str) -> InputError:
    return InputError(f"'{text}' is not a number.", "Write 0 where there is no weight or edge.")


def as_mapping(raw: object, place: str, keys: Collection[str] = ()) -> Mapping[str, object]:
    if not isinstance(raw, Mapping):
        raise InputError(f"{place} must be a mapping.", "Put it in { }.", origin_of(raw))
    for key in getattr(raw, "repeats", ()):
        raise InputError(f"{place} has '{key}' twice.", "Remove one of them.", origin_of(key))
    for key in raw:
        if keys and key not in keys:
            message = f"{place} has the unknown key '{key}'."
            raise InputError(message, did_you_mean(str(key), keys), origin_of(key))
    return raw


def as_list(raw: object, place: str) -> Sequence[object]:
    if isinstance(raw, str) or not isinstance(raw, Sequence):
        cause = "is missing" if raw is None else "must be a list"
        raise InputError(f"{place} {cause}.", "Give it as a list in [ ].", origin_of(raw))
    return raw


def as_names(raw: object, place: str, known: Collection[str] = ()) -> tuple[str, ...]:
    names = as_list(raw, place)
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"{place} must hold plain names.", "Put each in quotes.", origin_of(raw))
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"'{name}' is repeated in {place}.", "List it once.", origin_of(name))
        if known and name not in known:
            message = f"{place} names '{name}', which is no hypothesis."
            raise InputError(message, did_you_mean(str(name), known), origin_of(name))
        seen.add(name)
    return tuple(map(str, names))
