"""The opening lines that every R script has."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from fbcompile.common.version import __version__
from fbcompile.exports.r_text import comment, number, remark, string
from fbcompile.strategy.base import Strategy


def header(strategy: Strategy, program: str, notes: Sequence[str]) -> list[str]:
    source = f" from {Path(strategy.origin.file).name}" if strategy.origin else ""
    lines = comment(strategy.name or "Multiple testing strategy")
    lines += comment(f"Written for {program} by fbcompile {__version__}{source}.")
    for note in notes:
        lines += ["#", *comment(note)]
    return lines


def alpha_line(strategy: Strategy) -> str:
    assert strategy.alpha
    sides = {None: "", 1: "  # One-sided.", 2: "  # Two-sided."}[strategy.sides]
    return f"alpha <- {number(strategy.alpha)}{sides}"


def labels(strategy: Strategy) -> list[str]:
    return [line for name, text in strategy.labels.items() for line in comment(f"{name}: {text}")]


def must_be_set(name: str, variable: str) -> str:
    missing = string(f"The strategy leaves {variable} open. Give it a value first.")
    line = f'if (!exists("{variable}", mode = "numeric")) stop({missing})'
    return line + remark(f"The strategy's {name}.") * (variable != name)
