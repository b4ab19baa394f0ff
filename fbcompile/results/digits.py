"""Whether a decision rests on digits that were not given. Decisions are monotone in p."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TypeAlias

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.readers.pvalues.entries import Entry
from fbcompile.readers.pvalues.standard import Key, called
from fbcompile.results.evidence import HAIR, Evidence
from fbcompile.strategy.result import Result

Decide: TypeAlias = Callable[[Mapping[Key, Fraction]], Result]  # With some p-values changed.

_NOISE = Fraction(1, 10**14)


def refuse_too_few_digits(
    result: Result, evidence: Mapping[Key, Evidence], entries: Mapping[Key, Entry], decide: Decide
) -> None:
    """Both ends of all that the numbers may stand for must decide alike."""
    most = {key: each.most for key, each in evidence.items() if each.most != each.tested}
    least = {key: each.least for key, each in evidence.items() if each.least != each.tested}
    corners = [most, least]
    plan = result.strategy.plan
    if plan and any(schedule.combination for schedule in plan.schedules.values()):
        # There a better result at an earlier look can count against the stage after it.
        latest = set({name: (name, look) for name, look in evidence}.values())
        corners += [
            {key: p for key, p in earlier.items() if key not in latest}
            | {key: p for key, p in last.items() if key in latest}
            for earlier, last in ((most, least), (least, most))
        ]
    for ends in corners:
        if not ends or not (changed := changed_decisions(result, decide(ends))):
            continue
        causes = [key for key in ends if key[0] in changed] or list(ends)
        given = listing(
            f"{called(key)} ({_written(evidence[key], entries[key])})" for key in causes
        )
        p = evidence[causes[0]].given
        what, fix = "the digits rounded away", "Give more digits, or the p-value of its test."
        if p and p.rounded_away:
            fix = "Give more digits, or write 0 if it truly is."
        elif p and p.low != p.high:
            what = "more than the bound given"
            fix = (
                "Give the p-value itself. In SAS, export it without its PVALUE format; in R, save "
                "the table with write.csv."
            )
        elif p:
            fix = "Give its estimate with digits enough to tell it from the margin."
        message = f"The decision on {listing(changed)} depends on {what} for {given}."
        raise InputError(message, fix, entries[causes[0]].origin)


def _written(evidence: Evidence, entry: Entry) -> str:
    if evidence.given:
        return evidence.given.written
    shown = ("z",) if evidence.source == "z" else ("estimate", "lower", "upper", "se")
    return ", ".join(f"{q} {entry.written[q]}" for q in shown if q in entry.written)


def digit_notes(result: Result, evidence: Mapping[Key, Evidence], decide: Decide) -> list[str]:
    given = {key: e.given for key, e in evidence.items() if e.given and not e.wrong_side}
    notes = []
    if bounds := {key: p for key, p in given.items() if p.low != p.high}:
        used = [f"{called(key)} ({p.written}) as {exact_text(p.high)}" for key, p in bounds.items()]
        notes.append(
            f"Bounds count at their cautious end: {listing(used, most=None)}. No decision "
            "depends on that, but adjusted p-values may be larger than the true ones."
        )
    if result.strategy.plan is None:  # The stage for looks points out its own ties.
        exact = {key: p.high for key, p in given.items() if key not in bounds}
        decimals = {key: p for key, p in exact.items() if "/" not in given[key].written}
        notes += _tie_notes(result, exact, decide) + _noise_notes(result, decimals, decide)
    if zeros := [called(key) for key, p in given.items() if p.high == 0]:
        notes.append(
            f"The p-value of {listing(zeros)} is exactly 0. If it was rounded, give more digits, "
            "or a bound such as <0.0005."
        )
    return notes


def _tie_notes(result: Result, exact: Mapping[Key, Fraction], decide: Decide) -> list[str]:
    # A tie shows as an adjusted p-value of exactly alpha, which spares most runs a second pass.
    if {result.alpha, None}.isdisjoint(result.adjusted_p.values()):
        return []
    raised = {key: p + p * HAIR for key, p in exact.items() if p < 1}
    if not (tied := changed_decisions(result, decide(raised))):
        return []
    return [
        f"Rejecting {listing(tied, most=None)} rests on an exact tie between a "
        "p-value and its critical value. If the p-values were rounded, give more digits."
    ]


def _noise_notes(result: Result, decimals: Mapping[Key, Fraction], decide: Decide) -> list[str]:
    if not any(abs(p / result.alpha - 1) < _NOISE for p in result.adjusted_p.values() if p):
        return []
    rounded = {key: Fraction(f"{float(p):.15g}") for key, p in decimals.items()}
    if rounded == decimals or not (close := changed_decisions(result, decide(rounded))):
        return []
    return [
        f"The decision on {listing(close, most=None)} rests on digits past the 15th, "
        "which may be floating-point noise. Give the p-values as they were meant."
    ]


def changed_decisions(result: Result, other: Result) -> list[str]:
    """The hypotheses that are decided otherwise, or at another look."""
    return [
        name
        for name, one in result.hypotheses.items()
        if (one.rejected, one.look)
        != (other.hypotheses[name].rejected, other.hypotheses[name].look)
    ]
