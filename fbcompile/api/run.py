"""Test a design or a graph on a user's results."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal

from fbcompile.api.digits import digit_notes, refuse_too_few_digits
from fbcompile.api.effects import with_bounds, with_effects
from fbcompile.api.evidence import MISSING, Evidence, evidence_of
from fbcompile.api.status import with_status
from fbcompile.common.arguments import TableSource
from fbcompile.common.errors import InputError
from fbcompile.exact.approximate import marked
from fbcompile.execution.execute import execute
from fbcompile.readers.pvalues.choices import Choices
from fbcompile.readers.pvalues.read import Results, read_results
from fbcompile.readers.pvalues.standard import BY_LOOK, Key
from fbcompile.strategy.base import Strategy, require_strategy
from fbcompile.strategy.by_look import Observation
from fbcompile.strategy.result import Result


def run(
    strategy: Strategy,
    pvalues: TableSource,
    *,
    p_column: str | int | None = None,
    name_column: str | int | None = None,
    sheet: str | None = None,
    missing_not_rejected: bool = False,
    where: Mapping[str, str | float] | None = None,
    raw: bool = False,
    p_sides: int | None = None,
    bounds: Literal["lower", "upper"] | None = None,
    columns: Mapping[str, str] | None = None,
    positive_z: Literal["benefit", "harm"] | None = None,
    skip: str | Iterable[str] | None = None,
) -> Result:
    """Decisions, adjusted p-values and a trace. Read the result's `notes` and `read` too.

    `pvalues` is the path of a table, a mapping by name, or a pandas Series or DataFrame. If the
    strategy has looks, the table has a `look` column, or the mapping goes by name and then by look.
    `p_column` and `name_column` take a heading, or a position from 1. `where` chooses rows, as in
    {"AVISIT": "Week 24"}. `raw` and `p_sides` overrule what the table says of its p-values.
    `columns` says what other columns hold, as in {"deaths": "information", "n": "unused"}, and
    `positive_z` what a positive z means where lower is better. `skip` names looks that were not
    held. `bounds` adds simultaneous confidence bounds.
    """
    require_strategy(strategy)
    strategy.require_numbers()
    choices = Choices(
        p_column,
        name_column,
        sheet,
        missing_not_rejected,
        where,
        raw,
        p_sides,
        columns,
        positive_z,
        skip,
    )
    if bounds is not None:
        from fbcompile.bounds.simultaneous import require_covered

        require_covered(strategy, bounds)
    read = read_results(pvalues, strategy, choices, bounds=bounds is not None)
    evidence = _evidence(strategy, read, choices)

    def decide(changes: Mapping[Key, Fraction]) -> Result:
        changed = {key: each.at(changes[key]) for key, each in evidence.items() if key in changes}
        return _decide(strategy, read, evidence | changed)

    result = decide({})
    refuse_too_few_digits(result, evidence, read.entries, decide)
    notes = (*strategy.assumed, *result.notes, *read.notes, *digit_notes(result, evidence, decide))
    result = replace(result, notes=notes, read=read.record, skipped=read.skipped)
    result = with_effects(with_status(result), evidence)
    courses = {}
    if strategy.plan:
        from fbcompile.api.outlook import courses_of, with_outlook

        courses = courses_of(strategy, _observed(strategy, read, evidence))
        result = with_outlook(result, evidence, courses)
    if bounds:
        try:
            result = with_bounds(result, bounds, evidence, courses)
        except InputError as error:
            raise error.at(read.table.origin) from None
    return _with_approximations(result)


def observations(
    strategy: Strategy, pvalues: TableSource, **options: Any
) -> tuple[Mapping[str, Mapping[str, Observation]], tuple[str, ...]]:
    """What a table holds by hypothesis and look, and notes. It may give information and no p."""
    if options.pop("bounds", None) is not None:
        raise InputError("Confidence bounds come with a test only.", "Leave out --bounds.")
    choices = Choices(**options)
    read = read_results(pvalues, strategy, choices, complete=False)
    observed = _observed(strategy, read, _evidence(strategy, read, choices))
    return observed, (*read.notes, *read.record.lines())


def cells(
    strategy: Strategy, source: TableSource, **options: Any
) -> tuple[dict[Key, dict[str, str]], tuple[str, ...]]:
    """Any table as the cells of the standard one, by hypothesis and look, and notes on that."""
    bounds = options.pop("bounds", None) is not None
    read = read_results(source, strategy, Choices(**options), bounds=bounds, complete=False)
    rows = {key: dict[str, str](row.cells) for key, row in read.table.rows.items() if row.cells}
    return rows, (*read.notes, *read.record.lines())


def _evidence(strategy: Strategy, read: Results, choices: Choices) -> dict[Key, Evidence]:
    found = {
        key: evidence_of(key, entry, strategy, choices.positive_z)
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
