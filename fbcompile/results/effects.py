"""Put beside each decision what was reported: its estimate, its intervals and its direction."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from fbcompile.common.wording import listing
from fbcompile.exact.reported import Reported, p_text
from fbcompile.readers.pvalues.standard import Key, called
from fbcompile.results.evidence import Evidence, known_sides
from fbcompile.strategy.result import HypothesisResult, Result, Step, percent_text

if TYPE_CHECKING:
    from fbcompile.looks.sequential import SequentialTest


def with_effects(result: Result, evidence: Mapping[Key, Evidence]) -> Result:
    outcomes = {}
    for name, outcome in result.hypotheses.items():
        found = evidence.get((name, outcome.p_look or ""))
        outcomes[name] = _with_effect(result, outcome, found) if found else outcome
    result = replace(result, hypotheses=outcomes)
    before = Step("From the estimates", tuple(_derivations(result, evidence)))
    after = Step("Intervals at the level of each test, not simultaneous", tuple(_intervals(result)))
    trace = [before] if before.lines else []
    trace += [*result.trace, after] if after.lines else result.trace
    return replace(result, trace=tuple(trace), notes=(*result.notes, *_notes(result, evidence)))


def with_bounds(
    result: Result, side: str, evidence: Mapping[Key, Evidence], tests: Mapping[str, SequentialTest]
) -> Result:
    from fbcompile.bounds.simultaneous import Analysis, bounded

    def nominal_p(name: str, look: str, level: Fraction) -> float:
        return tests[name].rows(level)[look].nominal_p if look else float(level)

    analyses: dict[str, list[Analysis]] = {}
    for (name, look), found in evidence.items():
        if found.estimate:
            given, boundary = found.p if found.given else None, partial(nominal_p, name, look)
            analyses.setdefault(name, []).append(Analysis(found.estimate, given, boundary, look))
    return bounded(result, side, analyses)


def _is_combined(result: Result, name: str, look: str | None) -> bool:
    """Whether its test joins stages, so that no ordinary interval goes with it."""
    plan = result.strategy.plan
    return bool(plan and plan.schedules[name].combination and look != plan.schedules[name].looks[0])


def _with_effect(result: Result, outcome: HypothesisResult, found: Evidence) -> HypothesisResult:
    combined = _is_combined(result, outcome.name, outcome.p_look)
    outcome = replace(outcome, p_from=found.source, wrong_side=found.wrong_side)
    if outcome.p == found.tested:  # Not a combination of stages.
        written = found.p.text if isinstance(found.p, Reported) else None
        outcome = replace(outcome, p=Fraction(found.p), p_written=written)
    if not (estimate := found.estimate) or not estimate.endpoint:
        return outcome
    nominal = outcome.critical_value or (None if result.looks else outcome.level)
    sides = known_sides(result.strategy)
    at_boundary = None
    if nominal and sides and 2 * nominal < sides and not combined:
        at_boundary = estimate.interval(1 - 2 * nominal / sides)
    return replace(
        outcome,
        estimate=estimate.estimate,
        margin=estimate.margin,
        interval=estimate.interval(estimate.confidence),
        boundary_interval=at_boundary,
    )


def _derivations(result: Result, evidence: Mapping[Key, Evidence]) -> Iterator[str]:
    for key, found in evidence.items():
        endpoint, estimate = result.strategy.endpoints.get(key[0]), found.estimate
        if endpoint is None:
            continue
        if found.source == "z":
            yield f"{called(key)}: its z gives the p-value {p_text(found.p)}."
        elif found.source in ("se", "interval"):
            yield (
                f"{called(key)}: the Wald test of {estimate}, against the null hypothesis that "
                f"{endpoint.null_hypothesis}, gives the p-value {p_text(found.p)}."
            )
        if found.wrong_side:
            yield (
                f"{called(key)} is on the wrong side of its margin, as {endpoint.better} is "
                "better. That is no claim and passes no alpha, so it is tested as p = 1."
            )


def _intervals(result: Result) -> Iterator[str]:
    for name, outcome in result.hypotheses.items():
        if interval := outcome.boundary_interval:
            yield (
                f"{called((name, outcome.p_look or ''))}: {result.interval_text(outcome, interval)}"
                f", with {percent_text(interval.confidence)} confidence."
            )


def _notes(result: Result, evidence: Mapping[Key, Evidence]) -> Iterator[str]:
    strategy = result.strategy
    unchecked = [
        name
        for name in result.rejected
        if strategy.sides == 2 or (name in strategy.endpoints and known_sides(strategy) is None)
        if evidence[name, result.hypotheses[name].p_look or ""].benefit is None
    ]
    if unchecked:
        lacks = (
            "an estimate"
            if set(unchecked) <= set(strategy.endpoints)
            else "'better' and an estimate"
        )
        yield (
            f"The direction of {listing(unchecked)} was not checked, which takes {lacks}. A "
            "two-sided p-value is as small for harm as for benefit."
        )
    if misfits := [called(key) for key, found in evidence.items() if found.misfit]:
        yield (
            f"The p-value of {listing(misfits)} is far from that of its estimate against its "
            "margin. The p-value decided; check that it tests the hypothesis that was planned."
        )
    for name, outcome in result.hypotheses.items():
        found = evidence.get((name, outcome.p_look or ""))
        estimate = found.estimate if found and outcome.interval else None
        if estimate and estimate.doubt and outcome.critical_value and not outcome.boundary_interval:
            yield f"{name} has no interval at the level of its test, since {estimate.doubt}."
