"""Test a design or a graph on a user's results."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from fbcompile.common.arguments import TableSource
from fbcompile.common.errors import InputError
from fbcompile.readers.pvalues.choices import Choices
from fbcompile.readers.pvalues.read import Results, read_results
from fbcompile.readers.pvalues.standard import Key
from fbcompile.results.decide import decided, observed_in, refuse_rivals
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
    read = _read(strategy, pvalues, choices, bounds is not None, complete=True)
    return decided(strategy, read, bounds)


def observations(
    strategy: Strategy, pvalues: TableSource, **options: Any
) -> tuple[Mapping[str, Mapping[str, Observation]], tuple[str, ...]]:
    """What a table holds by hypothesis and look, and notes. It may give information and no p."""
    if options.pop("bounds", None) is not None:
        raise InputError("Confidence bounds come with a test only.", "Leave out --bounds.")
    read = _read(strategy, pvalues, Choices(**options), False, complete=False)
    return observed_in(strategy, read), (*read.notes, *read.record.lines())


def cells(
    strategy: Strategy, source: TableSource, **options: Any
) -> tuple[dict[Key, dict[str, str]], tuple[str, ...]]:
    """Any table as the cells of the standard one, by hypothesis and look, and notes on that."""
    bounds = options.pop("bounds", None) is not None
    read = _read(strategy, source, Choices(**options), bounds, complete=False)
    rows = {key: dict[str, str](row.cells) for key, row in read.table.rows.items() if row.cells}
    return rows, (*read.notes, *read.record.lines())


def _read(
    strategy: Strategy, source: TableSource, choices: Choices, bounds: bool, complete: bool
) -> Results:
    read = read_results(source, strategy, choices, bounds=bounds, complete=complete)
    refuse_rivals(strategy, read, bounds)
    return read
