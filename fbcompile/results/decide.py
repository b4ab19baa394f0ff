"""Test what was read, and put beside each decision all that goes with it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.exact.approximate import marked
from fbcompile.execution.execute import execute
from fbcompile.readers.pvalues.read import Results
from fbcompile.readers.pvalues.standard import BY_LOOK, Key, Rival
from fbcompile.results.digits import changed_decisions, digit_notes, refuse_too_few_digits
from fbcompile.results.effects import with_bounds, with_effects
from fbcompile.results.evidence import MISSING, Evidence, evidence_of
from fbcompile.results.status import with_status
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import Observation
from fbcompile.strategy.result import Result

_MOST_RIVALS = 200  # Each takes a test of its own.


def decided(strategy: Strategy, read: Results, bounds: str | None) -> Result:
    evidence = _evidence(strategy, read)

    def decide(changes: Mapping[Key, Fraction]) -> Result:
        changed = {key: each.at(changes[key]) for key, each in evidence.items() if key in changes}
        return _decide(strategy, read, evidence | changed)

    result = decide({})
    refuse_too_few_digits(result, evidence, read.entries, decide)
    notes = (*strategy.assumed, *result.notes, *read.notes, *digit_notes(result, evidence, decide))
    result = replace(result, notes=notes, read=read.record, skipped=read.skipped)
    result = with_effects(with_status(result), evidence)
    tests = {}
    if strategy.plan:
        from fbcompile.looks.sequential import sequential_tests
        from fbcompile.results.outlook import with_outlook

        tests = sequential_tests(strategy, _observed(strategy, read, evidence))
        result = with_outlook(result, evidence, tests)
    if bounds:
        try:
            result = with_bounds(result, bounds, evidence, tests)
        except InputError as error:
            raise error.at(read.table.origin) from None
    return _with_approximations(result)


def observed_in(strategy: Strategy, read: Results) -> Mapping[str, Mapping[str, Observation]]:
    return _observed(strategy, read, _evidence(strategy, read))


def refuse_rivals(strategy: Strategy, read: Results, bounds: bool) -> None:
    """Ask about another reading of the table, if it decides otherwise."""

    def by(rival: Rival | None) -> Result | None:
        try:
            reading = read.by(rival, strategy) if rival else read
            evidence = _evidence(strategy, reading)
            is_whole = strategy.plan or len(evidence) == len(strategy.tested)
            return _decide(strategy, reading, evidence) if evidence and is_whole else None
        except InputError:
            return None  # The table cannot be read so.

    rivals = read.table.rivals
    if len(rivals) > _MOST_RIVALS:
        raise rivals[0].question
    if not rivals or not (result := by(None)):
        return
    for rival in rivals:
        if bounds and rival.quantity == "confidence" and rival.values:
            raise rival.question  # It moves a bound, whatever is decided.
        other = by(rival)
        if other and changed_decisions(result, other):
            raise rival.question


def _evidence(strategy: Strategy, read: Results) -> dict[Key, Evidence]:
    found = {
        key: evidence_of(key, entry, strategy, read.positive_z)
        for key, entry in read.entries.items()
        if entry.has_result
    }
    return found | dict.fromkeys(read.missing, MISSING)


def _decide(strategy: Strategy, read: Results, evidence: Mapping[Key, Evidence]) -> Result:
    if strategy.plan is None:
        return execute(strategy, {name: each.tested for (name, _), each in evidence.items()})
    from fbcompile.looks.run import run_looks

    try:
        return run_looks(strategy, _observed(strategy, read, evidence))
    except InputError as error:
        raise error.at(read.table.origin) from None


def _observed(
    strategy: Strategy, read: Results, evidence: Mapping[Key, Evidence]
) -> Mapping[str, Mapping[str, Observation]]:
    from fbcompile.looks.observed import plan_of, skipping

    observed: dict[str, dict[str, Observation]] = {name: {} for name in strategy.tested}
    for key in {**read.entries, **evidence}:
        entry, found = read.entries.get(key), evidence.get(key)
        information, time = (entry.numbers.get(q) if entry else None for q in BY_LOOK)
        z = found.z(strategy.sides) if found else None
        if found or information or time:
            observed[key[0]][key[1]] = Observation(
                found.tested if found else None,
                information,
                time,
                entry.origin if entry else read.table.origin,
                z=z,
                directed=bool(found and found.benefit is not None),
            )
    return skipping(plan_of(strategy), observed, read.skipped)


def _with_approximations(result: Result) -> Result:
    """What came from an integral must not look exact."""
    derived = {n for n, each in result.hypotheses.items() if each.p_from not in ("p", "missing")}
    fields = ["adjusted_p"] if derived else []
    if result.strategy.plan or result.strategy.joints:
        fields = ["adjusted_p", "sequential_p", "critical_value"]
    if result.strategy.joints:
        fields.append("level")
    if not fields:
        return result
    hypotheses = {
        name: marked(each, *fields, *["p"] * (name in derived))
        for name, each in result.hypotheses.items()
    }
    looks = tuple(
        replace(look, tests=tuple(marked(test, "repeated_p") for test in look.tests))
        for look in result.looks
    )
    return replace(result, hypotheses=hypotheses, looks=looks)
