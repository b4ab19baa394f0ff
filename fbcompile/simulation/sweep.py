"""What is to be simulated: each strategy, at each value of a swept parameter."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import TypeAlias

from fbcompile.errors import InputError
from fbcompile.exact.expressions import NAME, evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.ready import Strategy
from fbcompile.wording import listing

Loader: TypeAlias = Callable[[Path, Mapping[str, str]], Strategy]

MOST_VALUES = 201
_HOW = "Write NAME=FROM:TO:STEP as in gamma=0:1:0.1, or list values as in gamma=0,0.5,1."


@dataclass(frozen=True)
class Sweep:
    parameter: str
    values: tuple[Fraction, ...]


@dataclass(frozen=True)
class Variant:
    name: str
    value: Fraction | None
    strategy: Strategy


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


def variants_of(
    files: Sequence[Path], load: Loader, settings: Mapping[str, str], sweep: Sweep | None
) -> tuple[dict[str, Variant], list[str]]:
    """The variants by label, and remarks. A parameter goes to the files that have it."""
    wanted = dict(settings)
    if sweep:
        if sweep.parameter in settings:
            raise InputError(f"{sweep.parameter} is both set and swept.", "Keep one of the two.")
        wanted[sweep.parameter] = str(sweep.values[0])
    names = _short_names(files)
    unknown = {name: _unknown_to(file, load, wanted) for name, file in names.items()}
    remarks = []
    for parameter in wanted:
        lacking = [name for name in names if parameter in unknown[name]]
        if len(lacking) == len(names):
            raise unknown[lacking[0]][parameter]
        if lacking:
            remarks.append(f"There is no parameter {parameter} in {listing(lacking, 'or')}.")
    variants = {}
    for name, file in names.items():
        own = {key: value for key, value in wanted.items() if key not in unknown[name]}
        if not sweep:
            variants[name] = Variant(name, None, load(file, own))
            continue
        for value in sweep.values:
            swept = {sweep.parameter: str(value)} if sweep.parameter in own else {}
            label = f"{name} at {sweep.parameter} = {exact_text(value)}"
            try:
                variants[label] = Variant(name, value, load(file, own | swept))
            except InputError as error:
                raise error.at(None, f"At {sweep.parameter} = {exact_text(value)}") from None
    return variants, remarks


def _short_names(files: Sequence[Path]) -> dict[str, Path]:
    for names in ([f.stem for f in files], [f.name for f in files], [str(f) for f in files]):
        if len(set(names)) == len(files):
            return dict(zip(names, files, strict=True))
    fix = "Give each once. To compare values of a parameter, use --sweep."
    raise InputError("The same file is given twice.", fix)


def _unknown_to(file: Path, load: Loader, wanted: Mapping[str, str]) -> dict[str, InputError]:
    """The parameters that the file's reader says it does not have, each with that complaint."""
    unknown: dict[str, InputError] = {}
    while left := {name: value for name, value in wanted.items() if name not in unknown}:
        try:
            load(file, left)
            break
        except InputError as error:
            named = [n for n in left if f"has no parameter '{n}'" in error.problems[0].message]
            if not named:
                break  # It is another fault, which the next reading reports.
            unknown[named[0]] = error
    return unknown
