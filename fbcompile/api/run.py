"""Test a design or a graph on a user's p-values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.common.names import Names
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.execution.execute import execute
from fbcompile.readers.pvalues.values import PValue, read_pvalues
from fbcompile.strategy.base import Strategy, require_strategy
from fbcompile.strategy.result import Result

_HAIR = Fraction(1, 10**60)
_NOISE = Fraction(1, 10**14)


def run(
    strategy: Strategy,
    pvalues: object,
    *,
    p_column: str | int | None = None,
    name_column: str | int | None = None,
    sheet: str | None = None,
    missing_not_rejected: bool = False,
) -> Result:
    """Decisions, adjusted p-values and a trace. Read the result's `notes` too.

    `pvalues` is the path of a table, a mapping by name, or a pandas Series or DataFrame.
    `p_column` and `name_column` take a heading, or a position from 1.
    """
    require_strategy(strategy)
    strategy.require_numbers()
    read = read_pvalues(
        pvalues,
        Names(strategy.tested, strategy.labels),
        p_column=None if p_column is None else str(p_column),
        name_column=None if name_column is None else str(name_column),
        sheet=sheet,
        missing_not_rejected=missing_not_rejected,
    )
    result = execute(strategy, {name: value.high for name, value in read.values.items()})
    notes = (*_bound_notes(result, read.values), *_rounding_notes(result, read.values))
    return replace(result, notes=(*result.notes, *read.notes, *notes))


def _changed_by(result: Result, changes: Mapping[str, Fraction]) -> list[str]:
    """The hypotheses whose decision changes with these p-values."""
    p = {name: changes.get(name, outcome.p) for name, outcome in result.hypotheses.items()}
    other = execute(result.strategy, p).hypotheses
    return [name for name in p if other[name].rejected != result.hypotheses[name].rejected]


def _bound_notes(result: Result, values: Mapping[str, PValue]) -> list[str]:
    """Decisions are monotone in p, so a bound is safe if both its ends decide alike."""
    bounds = {name: value for name, value in values.items() if value.low != value.high}
    if not bounds:
        return []
    lowest = {name: v.low + v.low * _HAIR * v.above_low for name, v in bounds.items()}
    if changed := _changed_by(result, lowest):
        causes = [name for name in changed if name in bounds] or list(bounds)
        given = listing(f"{name} ({bounds[name].written})" for name in causes)
        raise InputError(
            f"The decision on {listing(changed)} depends on more than the bound given for {given}.",
            "Give the p-value itself. In SAS, export it without its PVALUE format.",
            bounds[causes[0]].written.origin,
        )
    used = [f"{name} ({v.written}) as {exact_text(v.high)}" for name, v in bounds.items()]
    return [
        f"Bounds count at their cautious end: {listing(used, most=None)}. No decision "
        "depends on that, but adjusted p-values may be larger than the true ones."
    ]


def _rounding_notes(result: Result, values: Mapping[str, PValue]) -> list[str]:
    exact = {name: value.high for name, value in values.items() if value.low == value.high}
    notes = []
    # A tie shows as an adjusted p-value of exactly alpha, which spares most runs a second pass.
    if {result.alpha, None} & set(result.adjusted_p.values()):
        raised = {name: p + p * _HAIR for name, p in exact.items() if p < 1}
        if tied := _changed_by(result, raised):
            notes.append(
                f"Rejecting {listing(tied, most=None)} rests on an exact tie between a "
                "p-value and its critical value. If the p-values were rounded, give more digits."
            )
    if any(abs(p / result.alpha - 1) < _NOISE for p in result.adjusted_p.values() if p):
        decimals = {name: p for name, p in exact.items() if "/" not in values[name].written}
        rounded = {name: Fraction(f"{float(p):.15g}") for name, p in decimals.items()}
        if rounded != decimals and (close := _changed_by(result, rounded)):
            notes.append(
                f"The decision on {listing(close, most=None)} rests on digits past the 15th, "
                "which may be floating-point noise. Give the p-values as they were meant."
            )
    if zeros := [name for name, p in exact.items() if p == 0]:
        notes.append(
            f"The p-value of {listing(zeros)} is exactly 0. If it was rounded, give more digits, "
            "or a bound such as <0.0005."
        )
    return notes
