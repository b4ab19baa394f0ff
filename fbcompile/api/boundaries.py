"""The boundaries of a strategy with interim looks."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from fbcompile.common.errors import InputError
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.looks.observed import plan_of
from fbcompile.looks.table import Boundaries, boundary_table
from fbcompile.strategy.base import Strategy, require_strategy


def boundaries(
    strategy: Strategy, pvalues: object = None, *, levels: object = None, **reading: Any
) -> Boundaries:
    """Each hypothesis's boundary at every level that it can reach, or at the given `levels`.

    With `pvalues`, a table as for `run` and with its keywords, the observed information is used.
    """
    require_strategy(strategy)
    plan_of(strategy)
    observed = None
    if pvalues is not None:
        from fbcompile.api.run import observations

        observed = observations(strategy, pvalues, **reading)
    elif given := [key for key, value in reading.items() if value]:
        raise InputError(f"'{given[0]}' is given, but there are no p-values.", "Add `pvalues`.")
    if levels is None:
        return boundary_table(strategy, observed)
    listed = levels if isinstance(levels, Iterable) and not isinstance(levels, str) else [levels]
    wanted = sorted({_level(raw, strategy.require_numbers()) for raw in listed})
    return boundary_table(
        strategy, observed, dict.fromkeys(strategy.tested, wanted) if wanted else None
    )


def _level(raw: object, alpha: Fraction) -> Fraction:
    try:
        level: Fraction = evaluate(raw)
    except InputError as error:
        raise error.at(None, "A level") from None
    if not 0 < level <= alpha:
        message = f"No hypothesis can be tested at level {exact_text(level)}."
        raise InputError(message, f"Give a level above 0, up to alpha = {exact_text(alpha)}.")
    return level
