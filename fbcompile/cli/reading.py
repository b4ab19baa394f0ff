"""The options for reading p-values."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.options import option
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

    def result(self, strategy: Strategy, pvalues: Path | None) -> Result | None:
        if pvalues is not None:
            from fbcompile.api.run import run

            return run(strategy, pvalues, **vars(self))
        if self != Reading():
            message = "An option says how to read p-values, but no file of them is named."
            raise InputError(message, "Add --pvalues FILE.")
        return None
