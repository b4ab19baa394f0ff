"""Test a design or a graph on a user's p-values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal

from fbcompile.api.status import with_status
from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.execution.execute import execute
from fbcompile.readers.pvalues.choices import Choices
from fbcompile.readers.pvalues.entries import Key, PValues, called
from fbcompile.readers.pvalues.read import read_pvalues
from fbcompile.readers.pvalues.values import PValue, places
from fbcompile.strategy.base import Strategy, require_strategy
from fbcompile.strategy.by_look import Observation
from fbcompile.strategy.result import Result

_HAIR = Fraction(1, 10**60)
_NOISE = Fraction(1, 10**14)
_BY_LOOK = ("information", "spending_time")
_FOR_BOUNDS = ("estimate", "se", "df", "margin")


def run(
    strategy: Strategy,
    pvalues: object,
    *,
    p_column: str | int | None = None,
    name_column: str | int | None = None,
    sheet: str | None = None,
    missing_not_rejected: bool = False,
    where: Mapping[str, object] | None = None,
    raw: bool = False,
    p_sides: int | None = None,
    bounds: Literal["lower", "upper"] | None = None,
) -> Result:
    """Decisions, adjusted p-values and a trace. Read the result's `notes` too.

    `pvalues` is the path of a table, a mapping by name, or a pandas Series or DataFrame. If the
    strategy has looks, the table has a `look` column, or the mapping goes by name and then by look.
    `p_column` and `name_column` take a heading, or a position from 1. `where` chooses rows, as in
    {"AVISIT": "Week 24"}. `raw` and `p_sides` overrule what the table says of its p-values.
    `bounds` adds simultaneous confidence bounds, from the columns `estimate` and `se`.
    """
    require_strategy(strategy)
    strategy.require_numbers()
    choices = Choices(p_column, name_column, sheet, missing_not_rejected, where, raw, p_sides)
    if bounds is not None:
        from fbcompile.bounds.simultaneous import require_covered

        if bounds not in ("lower", "upper"):
            raise InputError(f"Bounds cannot be '{str(bounds)[:60]}'.", "Use lower or upper.")
        require_covered(strategy)
    quantities = _BY_LOOK if strategy.plan else _FOR_BOUNDS if bounds else ()
    read = read_pvalues(pvalues, strategy, choices, quantities)
    values = {key: entry.p for key, entry in read.entries.items() if entry.p}

    def decide(changes: Mapping[Key, Fraction]) -> Result:
        p = {key: changes.get(key, value.high) for key, value in values.items()}
        if strategy.plan is None:
            return execute(strategy, {name: value for (name, _), value in p.items()})
        from fbcompile.looks.run import run_looks

        try:
            return run_looks(strategy, _observed(strategy, read, p))
        except InputError as error:
            raise error.at(read.origin) from None

    result = decide({})
    _refuse_rounded_zeros(result, values, decide)
    notes = _bound_notes(result, values, decide)
    if strategy.plan is None:  # The stage for looks points out its own ties.
        notes += _tie_notes(result, values, decide)
    if zeros := [called(key) for key, value in values.items() if value.high == 0]:
        notes.append(
            f"The p-value of {listing(zeros)} is exactly 0. If it was rounded, give more digits, "
            "or a bound such as <0.0005."
        )
    result = with_status(result)
    result = _with_bounds(result, bounds, read) if bounds else result
    return replace(result, notes=(*strategy.assumed, *result.notes, *read.notes, *notes))


def observations(
    strategy: Strategy, pvalues: object, **choices: Any
) -> dict[str, dict[str, Observation]]:
    """What a table holds by hypothesis and look. It may give information and no p-value."""
    if choices.pop("bounds", None) is not None:
        raise InputError("Confidence bounds come with a test only.", "Leave out --bounds.")
    read = read_pvalues(pvalues, strategy, Choices(**choices), _BY_LOOK, p_needed=False)
    return _observed(strategy, read, {key: e.p.high for key, e in read.entries.items() if e.p})


def _observed(
    strategy: Strategy, read: PValues, p: Mapping[Key, Fraction]
) -> dict[str, dict[str, Observation]]:
    observed: dict[str, dict[str, Observation]] = {name: {} for name in strategy.tested}
    for (name, look), entry in read.entries.items():
        information, time = map(entry.numbers.get, _BY_LOOK)
        observed[name][look] = Observation(p.get((name, look)), information, time, entry.origin)
    return observed


def _with_bounds(result: Result, side: str, read: PValues) -> Result:
    from fbcompile.bounds.estimates import Estimate
    from fbcompile.bounds.simultaneous import with_bounds

    estimates = {}
    for (name, _), entry in read.entries.items():
        numbers, p = entry.numbers, entry.p
        if p and "estimate" in numbers and "se" in numbers:
            written = {"p": p.written, **entry.written}
            estimates[name] = Estimate(
                numbers["estimate"],
                numbers["se"],
                numbers.get("df"),
                numbers.get("margin", Fraction(0)),
                {q: n for q in ("p", "estimate", "se") if (n := places(written[q])) is not None},
                None if p.low == p.high else (p.low, p.high),
            )
    if not estimates:
        fix = "Add the columns estimate and se, and df and margin where they apply."
        raise InputError("Confidence bounds need estimates and standard errors.", fix, read.origin)
    try:
        return with_bounds(result, side, estimates)
    except InputError as error:
        raise error.at(read.origin) from None


_Decide = Callable[[Mapping[Key, Fraction]], Result]


def _changed(result: Result, other: Result) -> list[str]:
    """The hypotheses that are decided otherwise, or at another look."""
    return [
        name
        for name, one in result.hypotheses.items()
        if (one.rejected, one.look)
        != (other.hypotheses[name].rejected, other.hypotheses[name].look)
    ]


def _refuse_rounded_zeros(result: Result, values: Mapping[Key, PValue], decide: _Decide) -> None:
    most = {key: value.rounded_away for key, value in values.items() if value.rounded_away}
    if most and (changed := _changed(result, decide(most))):
        causes = [key for key in most if key[0] in changed] or list(most)
        given = listing(f"{called(key)} ({values[key].written})" for key in causes)
        raise InputError(
            f"The decision on {listing(changed)} depends on the digits rounded away for {given}.",
            "Give more digits, or write 0 if it truly is.",
            values[causes[0]].written.origin,
        )


def _bound_notes(result: Result, values: Mapping[Key, PValue], decide: _Decide) -> list[str]:
    """Decisions are monotone in p, so a bound is safe if both its ends decide alike."""
    bounds = {key: value for key, value in values.items() if value.low != value.high}
    if not bounds:
        return []
    lowest = {key: v.low + v.low * _HAIR * v.above_low for key, v in bounds.items()}
    if changed := _changed(result, decide(lowest)):
        causes = [key for key in bounds if key[0] in changed] or list(bounds)
        given = listing(f"{called(key)} ({bounds[key].written})" for key in causes)
        raise InputError(
            f"The decision on {listing(changed)} depends on more than the bound given for {given}.",
            "Give the p-value itself. In SAS, export it without its PVALUE format; in R, save "
            "the table with write.csv.",
            bounds[causes[0]].written.origin,
        )
    used = [f"{called(key)} ({v.written}) as {exact_text(v.high)}" for key, v in bounds.items()]
    return [
        f"Bounds count at their cautious end: {listing(used, most=None)}. No decision "
        "depends on that, but adjusted p-values may be larger than the true ones."
    ]


def _tie_notes(result: Result, values: Mapping[Key, PValue], decide: _Decide) -> list[str]:
    exact = {key: value.high for key, value in values.items() if value.low == value.high}
    notes = []
    # A tie shows as an adjusted p-value of exactly alpha, which spares most runs a second pass.
    if {result.alpha, None} & set(result.adjusted_p.values()):
        raised = {key: p + p * _HAIR for key, p in exact.items() if p < 1}
        if tied := _changed(result, decide(raised)):
            notes.append(
                f"Rejecting {listing(tied, most=None)} rests on an exact tie between a "
                "p-value and its critical value. If the p-values were rounded, give more digits."
            )
    if any(abs(p / result.alpha - 1) < _NOISE for p in result.adjusted_p.values() if p):
        decimals = {key: p for key, p in exact.items() if "/" not in values[key].written}
        rounded = {key: Fraction(f"{float(p):.15g}") for key, p in decimals.items()}
        if rounded != decimals and (close := _changed(result, decide(rounded))):
            notes.append(
                f"The decision on {listing(close, most=None)} rests on digits past the 15th, "
                "which may be floating-point noise. Give the p-values as they were meant."
            )
    return notes
