"""What the boundaries say beyond the decisions: futility and conditional power."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fbcompile.common.wording import listing
from fbcompile.endpoints.power import conditional_power, futility_bounds
from fbcompile.looks.course import Course
from fbcompile.looks.observed import Observations, as_observed, plan_of
from fbcompile.readers.pvalues.standard import Key, called
from fbcompile.results.evidence import Evidence
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import HypothesisResult, Result, Step, effect_text


def courses_of(strategy: Strategy, observed: Observations) -> dict[str, Course]:
    schedules, _ = as_observed(plan_of(strategy), observed)
    return {
        n: Course(n, schedules[n], observed.get(n, {}), strategy.sides) for n in strategy.tested
    }


def with_outlook(
    result: Result, evidence: Mapping[Key, Evidence], courses: Mapping[str, Course]
) -> Result:
    outcomes, futile, powers, unchecked = {}, [], [], []
    for name, outcome in result.hypotheses.items():
        course = courses[name]
        for look, crossed, words in _futility(result, outcome, course, evidence):
            if crossed is None:
                unchecked.append(called((name, look)))
                continue
            verb = "crosses" if crossed else "does not cross"
            futile.append(f"{name} {verb} its futility bound at {look}: {words}.")
            if crossed and not outcome.futile_at:
                outcome = replace(outcome, futile_at=look)
        outcomes[name] = outcome = _with_power(result.strategy, outcome, course)
        if outcome.conditional_power_trend is not None:
            powers.append(_power_text(outcome))
    steps = [
        Step("Futility", tuple(futile)),
        Step(
            "Conditional power: the chance of crossing later at the level now held", tuple(powers)
        ),
    ]
    notes = list(result.notes)
    if names := [
        called((name, each.futile_at)) for name, each in outcomes.items() if each.futile_at
    ]:
        notes.append(
            f"The futility bound is crossed for {listing(names, most=None)}. It is non-binding: if "
            "the trial goes on, no boundary moves."
        )
    if unchecked:
        notes.append(f"Futility was not checked for {listing(unchecked)}, which takes an estimate.")
    trace = (*result.trace, *(step for step in steps if step.lines))
    return replace(result, hypotheses=outcomes, trace=trace, notes=tuple(notes))


def _z(course: Course, look: str) -> float | None:
    """That which is compared with the boundary, if benefit is known to be positive."""
    is_directed = course.sides != 2 or course.seen[look].directed
    return course.z[look] if is_directed else None


def _futility(
    result: Result, outcome: HypothesisResult, course: Course, evidence: Mapping[Key, Evidence]
) -> Iterator[tuple[str, bool | None, str]]:
    """Each look with a bound until it was rejected, whether that is crossed, and the comparison."""
    schedule, endpoint = course.schedule, result.strategy.endpoints.get(outcome.name)
    if not (schedule.futility or schedule.futility_z):
        return
    for look, bound in zip(schedule.looks, futility_bounds(endpoint, schedule), strict=False):
        found = evidence.get((outcome.name, look))
        if look == outcome.look:
            return
        if found is None or look not in {**schedule.futility, **schedule.futility_z}:
            continue
        z = None if found.source == "missing" else _z(course, look)
        if endpoint and found.estimate and look in schedule.futility:
            effect, limit = found.estimate.estimate, schedule.futility[look]
            seen, stated = (result.effect_text(outcome, each) for each in (effect, limit))
            crossed = not replace(endpoint, margin=limit).favours(effect)
            yield look, crossed, f"its estimate is {seen}, and the bound {stated}"
        elif z is None or bound is None:
            yield look, None, ""
        else:
            yield (
                look,
                z <= bound + 1e-9,
                f"its z is {effect_text(z)}, and the bound {effect_text(bound)}",
            )


def _with_power(strategy: Strategy, outcome: HypothesisResult, course: Course) -> HypothesisResult:
    name, look = outcome.name, next(reversed(course.p), None)
    if name not in strategy.endpoints or not (outcome.pending and outcome.level and look):
        return outcome
    if outcome.p_from == "missing" or (z := _z(course, look)) is None:
        return outcome
    assumed, trend = conditional_power(strategy, name, course.schedule, outcome.level, look, z)
    return replace(outcome, conditional_power=assumed, conditional_power_trend=trend)


def _power_text(outcome: HypothesisResult) -> str:
    trend = f"{outcome.conditional_power_trend:.1%} if the effect is as seen so far"
    if outcome.conditional_power is None:
        return f"{outcome.name}: {trend}."
    return f"{outcome.name}: {outcome.conditional_power:.1%} under the assumed effect, and {trend}."
