"""The options for reading p-values."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fbcompile.cli.options import assignments, option
from fbcompile.common.errors import InputError

if TYPE_CHECKING:
    from fbcompile.strategy.base import Strategy
    from fbcompile.strategy.result import Result


@dataclass
class Reading:
    """How to read p-values. The fields are the keywords of `run`."""

    p_column: Annotated[
        str | None, option("--p-column", "NAME", "The column of p-values: heading or number.")
    ] = None
    name_column: Annotated[
        str | None, option("--name-column", "NAME", "The column that names the hypotheses.")
    ] = None
    sheet: Annotated[str | None, option("--sheet", "NAME", "The sheet that has the p-values.")] = (
        None
    )
    missing_not_rejected: Annotated[
        bool,
        typer.Option("--missing-not-rejected", help="Treat a missing p-value as not rejected."),
    ] = False
    where: Annotated[
        list[str] | None,
        option("--where", "COLUMN=VALUE", "Read only the rows with this value. Repeatable."),
    ] = None
    raw: Annotated[
        bool, typer.Option("--raw", help="The p-values are not adjusted, whatever the file says.")
    ] = False
    p_sides: Annotated[
        int | None, option("--p-sides", "1|2", "The p-values' sides, whatever the file says.")
    ] = None
    bounds: Annotated[
        str | None,
        option("--bounds", "lower|upper", "Add simultaneous confidence bounds."),
    ] = None
    columns: Annotated[
        list[str] | None,
        option("--column", "NAME=USE", "What a column holds, as d=information or n=unused."),
    ] = None
    positive_z: Annotated[
        str | None,
        option("--positive-z", "benefit|harm", "What z above 0 means where lower is better."),
    ] = None
    skip: Annotated[
        list[str] | None, option("--skip", "LOOK", "A look that was not held. Repeatable.")
    ] = None

    def keywords(self, pvalues: Path | None) -> dict[str, Any]:
        if pvalues is None and any(
            value not in (None, False, [], ()) for value in vars(self).values()
        ):
            message = "An option says how to read p-values, but no file of them is named."
            raise InputError(message, "Add --pvalues FILE.")
        where: dict[str, str] = {}
        for pair in self.where or ():
            column, equals, value = (part.strip() for part in pair.partition("="))
            if not (column and equals):
                raise InputError(f"--where {pair} cannot be read.", "Write --where COLUMN=VALUE.")
            if column in where:
                raise InputError(f"--where names {column} twice.", "Keep one of them.")
            where[column] = value
        return vars(self) | {"where": where, "columns": assignments(self.columns, "--column")}

    def result(self, strategy: Strategy, pvalues: Path | None) -> Result | None:
        keywords = self.keywords(pvalues)
        if pvalues is None:
            return None
        from fbcompile.api.run import run

        return run(strategy, pvalues, **keywords)
