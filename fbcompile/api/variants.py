"""What is to be simulated: each file's strategy, at each value of a swept parameter."""

from __future__ import annotations

import os
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from fbcompile.common.errors import InputError, UnknownParameterError
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.readers.opener import Opener
from fbcompile.simulation.results.runs import Variant
from fbcompile.simulation.sweep import Sweep
from fbcompile.strategy.base import Strategy


def read_variants(files: Sequence[Path], opener: Opener, sweep: Sweep | None) -> list[Variant]:
    """Later files are paired with the first, value by value; a lone one with its first."""
    names, parameter = _short_names(files), sweep.parameter if sweep else ""
    if parameter in opener.settings:
        raise InputError(f"{parameter} is both set and swept.", "Keep one of the two.")
    values = sweep.values if sweep else [None]
    variants: list[Variant] = []
    for file in files:
        for index, value in enumerate(values):
            partner = index if len(files) > 1 else 0
            baseline = variants[partner] if partner < len(variants) else None
            strategy = _at(opener, file, parameter, value)
            variants.append(Variant(names[file], strategy, parameter, value, baseline))
    try:
        opener.finish()
    except UnknownParameterError as error:
        problem = error.problems[0]
        how = " Only a name under 'parameters', used in place of a number, can be swept."
        fix = problem.fix + how * (error.name == parameter)
        raise InputError(problem.message, fix, problem.origin) from None
    for name, errors in opener.lacking.items():
        lacking = listing((names[file] for file in errors), "or")
        opener.notes[f"There is no parameter {name} in {lacking}."] = None
    return variants


def _at(opener: Opener, file: Path, parameter: str, value: Fraction | None) -> Strategy:
    try:
        return opener.open(file, {} if value is None else {parameter: value})
    except InputError as error:
        if value is None or not os.path.isfile(file):  # noqa: PTH113 (it never raises)
            raise
        raise error.at(None, f"At {parameter} = {exact_text(value)}") from None


def _short_names(files: Sequence[Path]) -> dict[Path, str]:
    for names in ([f.stem for f in files], [f.name for f in files], [str(f) for f in files]):
        if len(set(names)) == len(files):
            return dict(zip(files, names, strict=True))
    fix = "Give each once. To compare values of a parameter, use --sweep."
    raise InputError("The same file is given twice.", fix)
