"""What the boundaries say beyond the decisions: futility and conditional power."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fbcompile.common.wording import listing
from fbcompile.endpoints.effects import missing_keys, size_of, z_of_effect
from fbcompile.endpoints.power import conditional_power
from fbcompile.looks.sequential import SequentialTest
from fbcompile.readers.pvalues.standard import Key, called
from fbcompile.results.evidence import Evidence
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Endpoint
from fbcompile.strategy.result import HypothesisResult, Result, Step, effect_text


def with_outlook(
    result: Result, evidence: Mapping[Key, Evidence], tests: Mapping[str, SequentialTest]
) -> Result:
    outcomes, futile, powers, unchecked = {}, [], [], []
    for name, outcome in result.hypotheses.items():
        test = tests[name]
        for look, crossed, words in _futility(result, outcome, test, evidence):
            if crossed is None:
                unchecked.append(called((name, look)))
                continue
            verb = "crosses" if crossed else "does not cross"
            futile.append(f"{name} {verb} its futility bound at {look}: {words}.")
            if crossed and not outcome.futile_at:
                outcome = replace(outcome, futile_at=look)
        outcomes[name] = outcome = _with_power(result.strategy, outcome, test)
        if outcome.conditional_power_trend is not None:
            powers.append(_power_text(outcome, test))
    steps = [
        Step("Futility", tuple(futile)),
        Step(
            "Conditional power: the chance of crossing later at the level now held", tuple(powers)
        ),
    ]
    notes = list(result.notes)
    names = [called((name, each.futile_at)) for name, each in outcomes.items() if each.futile_at]
    if names:
        notes.append(
            f"The futility bound is crossed for {listing(names, most=None)}. It is non-binding: if "
            "the trial goes on, no boundary moves."
        )
    if unchecked:
        notes.append(f"Futility was not checked for {listing(unchecked)}, which takes an estimate.")
    trace = (*result.trace, *(step for step in steps if step.lines))
    return replace(result, hypotheses=outcomes, trace=trace, notes=tuple(notes))


def _futility(
    result: Result,
    outcome: HypothesisResult,
    test: SequentialTest,
    evidence: Mapping[Key, Evidence],
) -> Iterator[tuple[str, bool | None, str]]:
    """Each look with a bound until it was rejected, whether that is crossed, and the comparison."""
    schedule, endpoint = test.schedule, result.strategy.endpoints.get(outcome.name)
    for look in schedule.looks:
        found = evidence.get((outcome.name, look))
        if look == outcome.look:
            return
        if found is None or look not in {**schedule.futility, **schedule.futility_z}:
            continue
        if endpoint and found.estimate and look in schedule.futility:
            effect, limit = found.estimate.estimate, schedule.futility[look]
            seen, stated = (result.effect_text(outcome, each) for each in (effect, limit))
            crossed = not replace(endpoint, margin=limit).favours(effect)
            yield look, crossed, f"its estimate is {seen}, and the bound {stated}"
        elif found.source != "missing" and (pair := _z_and_bound(test, endpoint, look)):
            z, bound = pair
            words = f"its z is {effect_text(z)}, and the bound {effect_text(bound)}"
            yield look, z <= bound + 1e-9, words
        else:
            yield look, None, ""


def _z_and_bound(
    test: SequentialTest, endpoint: Endpoint | None, look: str
) -> tuple[float, float] | None:
    """An effect goes with the ordinary z and the size observed, even if stages are combined."""
    schedule = test.schedule
    if look not in test.z:
        return None
    if look in schedule.futility_z:
        return test.z[look], float(schedule.futility_z[look])
    if endpoint is None or missing_keys(endpoint):
        return None
    size = size_of(endpoint) * test.observed_fraction(look)
    return test.ordinary_z[look], z_of_effect(endpoint, schedule.futility[look], size)


def _with_power(
    strategy: Strategy, outcome: HypothesisResult, test: SequentialTest
) -> HypothesisResult:
    look = next(reversed(test.p), "")
    if outcome.name not in strategy.endpoints or not (outcome.pending and outcome.level):
        return outcome
    if outcome.p_from == "missing" or look not in test.z:
        return outcome
    assumed, trend = conditional_power(strategy, test, outcome.level, look)
    return replace(outcome, conditional_power=assumed, conditional_power_trend=trend)


def _power_text(outcome: HypothesisResult, test: SequentialTest) -> str:
    text = f"{outcome.conditional_power_trend:.1%} if the effect is as seen so far"
    if outcome.conditional_power is not None:
        text = f"{outcome.conditional_power:.1%} under the assumed effect, and {text}"
    if test.schedule.combination:
        text += "; each later stage is taken at its planned size"
    return f"{outcome.name}: {text}."
