"""The boundaries of a strategy, with what they come to for its endpoints."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fbcompile.common.arguments import Number, TableSource
from fbcompile.common.errors import InputError
from fbcompile.endpoints import months
from fbcompile.endpoints.checks import require_plannable
from fbcompile.endpoints.power import Target
from fbcompile.endpoints.table import Boundaries, boundary_table
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.looks.observed import plan_of, skipping
from fbcompile.strategy.base import Strategy, require_strategy
from fbcompile.strategy.fields import plain_number


def boundaries(
    strategy: Strategy,
    pvalues: TableSource | None = None,
    *,
    levels: Number | Iterable[Number] | None = None,
    target: Number | None = None,
    by_month: Number | None = None,
    **reading: Any,
) -> Boundaries:
    """Each hypothesis's boundary at every level that it can reach, or at the given `levels`.

    With `endpoints` in the strategy, a row also has the effect at the bound, the power and the
    month; a `target` power adds the size that each level needs, and `by_month` the subjects that
    give those events by then. With `pvalues`, a table as for `run` and with its keywords, the
    observed information is used. `skip` needs no table.
    """
    require_strategy(strategy)
    alpha = strategy.require_numbers()
    require_plannable(strategy, sizing=target is not None)
    observed = None
    notes: tuple[str, ...] = ()
    if pvalues is not None:
        from fbcompile.api.run import observations

        plan_of(strategy)
        observed, notes = observations(strategy, pvalues, **reading)
    elif given := [key for key, value in reading.items() if value and key != "skip"]:
        raise InputError(f"'{given[0]}' is given, but there are no p-values.", "Add `pvalues`.")
    elif skip := reading.get("skip"):
        from fbcompile.readers.pvalues.choices import Choices

        observed = skipping(plan_of(strategy), {}, Choices(skip=skip).skipped(strategy))
    by_name = None
    if levels is not None:
        many = isinstance(levels, Iterable) and not isinstance(levels, str)
        listed: Any = levels if many else [levels]
        if wanted := sorted({_level(raw, alpha) for raw in listed}):
            by_name = dict.fromkeys(strategy.tested, wanted)
    table = boundary_table(strategy, observed, by_name, _target(target, by_month, strategy))
    return replace(table, notes=(*table.notes, *notes))


def _target(raw: object, month: object, strategy: Strategy) -> Target | None:
    if raw is None:
        if month is not None:
            raise InputError("A month is given, but no target power.", "Add --target 0.9, say.")
        return None
    power = plain_number(raw, "The target")
    if not strategy.require_numbers() < power <= Fraction("0.999999"):
        message = f"The target is {exact_text(power)}, but a power lies between alpha and 1."
        raise InputError(message, "Write it as in 0.9 or 90%.")
    if all(endpoint.assumed is None for endpoint in strategy.endpoints.values()):
        fix = "Add one, as in endpoints: {OS: {measure: hazard-ratio, assumed: 0.7}}"
        raise InputError("A target needs an assumed effect.", fix, strategy.origin)
    return Target(float(power), None if month is None else _month(month, strategy))


def _month(raw: object, strategy: Strategy) -> float:
    month, enrolment = plain_number(raw, "The month"), strategy.enrolment
    if not any(months.is_timed(endpoint, enrolment) for endpoint in strategy.endpoints.values()):
        fix = "Give 'enrolment', and an endpoint's 'control_median' or 'control_incidence'."
        raise InputError("A month is given, but no events can be timed.", fix, strategy.origin)
    if month < (end := sum(period.months for period in enrolment)):
        message = f"Month {exact_text(month)} is before enrolment ends, at month {float(end):g}."
        raise InputError(message, "Give a later month, or shorten 'enrolment'.", strategy.origin)
    return float(month)


def _level(raw: object, alpha: Fraction) -> Fraction:
    try:
        level: Fraction = evaluate(raw)
    except InputError as error:
        raise error.at(None, "A level") from None
    if not 0 < level <= alpha:
        message = f"No hypothesis can be tested at level {exact_text(level)}."
        raise InputError(message, f"Give a level above 0, up to alpha = {exact_text(alpha)}.")
    return level
