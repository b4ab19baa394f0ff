"""fbcompile test"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, StrategyFile
from fbcompile.cli.reading import Reading
from fbcompile.cli.terminal import say, say_json, say_table, warn
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text

if TYPE_CHECKING:
    from fbcompile.strategy.result import Result


def test(
    *,
    strategy: StrategyFile,
    pvalues: Annotated[
        Path, typer.Argument(metavar="PVALUES", help="A table of p-values; - for standard input.")
    ],
    opening: Opening,
    reading: Reading,
    as_json: AsJson = False,
) -> None:
    """Give the decisions, the adjusted p-values and the steps taken."""
    loaded = opening.open(strategy)
    result = reading.result(loaded, pvalues)
    assert result
    if as_json:
        say_json(result.to_dict())
        for note in result.notes:
            warn(f"Note: {note}")
        return
    for step in result.trace:
        say("\n  ".join([step.title, *step.lines]) + "\n")
    say_decisions(result)


def say_decisions(result: Result) -> None:
    say_table(*result.table())
    rejected = listing(result.rejected, most=None)
    when = f", by {result.looks[-1].name}" if result.looks else ""
    say(f"\nRejected at alpha = {exact_text(result.alpha)}{when}: {rejected}.")
    for note in result.notes:
        say(f"Note: {note}")
    if result.read:
        say("\n  ".join(["\nWhat was read", *result.read.lines()]))
