"""Read the values of a swept parameter."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.exact.expressions import NAME, evaluate

MOST_VALUES = 201
_HOW = "Write NAME=FROM:TO:STEP as in gamma=0:1:0.1, or list values as in gamma=0,0.5,1."


@dataclass(frozen=True)
class Sweep:
    parameter: str
    values: tuple[Fraction, ...]


def parse_sweep(text: str) -> Sweep:
    """A name alone runs from 0 to 1 in tenths."""
    name, equals, written = (part.strip() for part in text.partition("="))
    try:
        if not NAME.fullmatch(name):
            raise InputError("it does not start with a parameter's name.", _HOW)
        return Sweep(name, _values(written if equals else "0:1"))
    except InputError as error:
        raise error.at(None, f"The sweep '{text[:60]}'") from None


def _values(text: str) -> tuple[Fraction, ...]:
    if ":" not in text:
        if "," not in text:
            raise InputError("it needs a range or a list.", _HOW)
        values = [evaluate(part) for part in text.split(",")]
        if len(set(values)) < len(values):  # Most likely decimal commas: 0,2,0,5.
            raise InputError("a value is repeated.", "List each once, with decimal points.")
        _require_few(len(values))
        return tuple(values)
    if text.count(":") > 2:
        raise InputError("it has too many colons.", _HOW)
    first, last, *given = map(evaluate, text.split(":"))
    step = given[0] if given else (last - first) / 10
    if not 0 < step <= last - first:
        raise InputError("TO must be above FROM, and STEP above 0 and within that range.", _HOW)
    count = (last - first) // step + 1
    _require_few(count)
    return tuple(first + step * index for index in range(count))


def _require_few(count: int) -> None:
    if count > MOST_VALUES:
        raise InputError(f"it has more than {MOST_VALUES} values.", "Take larger steps.")
