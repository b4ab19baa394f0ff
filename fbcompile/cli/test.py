"""fbcompile test"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fbcompile.cli.options import (
    Alpha,
    AsJson,
    EpsilonNumber,
    MissingNotRejected,
    NameColumn,
    PColumn,
    Settings,
    Sheet,
    StrategyFile,
    WeightsFile,
    load_strategy,
)
from fbcompile.cli.terminal import say, say_json, say_table, warn
from fbcompile.exact.printing import exact_text
from fbcompile.wording import listing

if TYPE_CHECKING:
    from fbcompile.result import Result


def test(
    strategy: StrategyFile,
    pvalues: Annotated[
        Path, typer.Argument(metavar="PVALUES", help="A table of p-values; - for standard input.")
    ],
    settings: Settings = None,
    alpha: Alpha = None,
    weights: WeightsFile = None,
    epsilon: EpsilonNumber = None,
    p_column: PColumn = None,
    name_column: NameColumn = None,
    sheet: Sheet = None,
    missing_not_rejected: MissingNotRejected = False,
    as_json: AsJson = False,
) -> None:
    """Give the decisions, the adjusted p-values and the steps taken."""
    from fbcompile.analysis import run

    result = run(
        load_strategy(strategy, settings, alpha, weights, epsilon),
        pvalues,
        p_column=p_column,
        name_column=name_column,
        sheet=sheet,
        missing_not_rejected=missing_not_rejected,
    )
    if as_json:
        say_json(result_dict(result))
        for note in result.notes:
            warn(f"Note: {note}")
        return
    for step in result.trace:
        say("\n  ".join([step.title, *step.lines]) + "\n")
    say_decisions(result)


def say_decisions(result: Result) -> None:
    say_table(("Hypothesis", "p", "Adjusted p", "Decision"), result.rows())
    rejected = listing(result.rejected, most=None)
    say(f"\nRejected at alpha = {exact_text(result.alpha)}: {rejected}.")
    for note in result.notes:
        say(f"Note: {note}")


def result_dict(result: Result) -> dict[str, Any]:
    data: dict[str, Any] = {
        "alpha": float(result.alpha),
        "hypotheses": [
            {
                "name": outcome.name,
                "p": float(outcome.p),
                "adjusted_p": None if outcome.adjusted_p is None else float(outcome.adjusted_p),
                "rejected": outcome.rejected,
                "reason": outcome.reason,
            }
            for outcome in result.hypotheses.values()
        ],
    }
    if result.families:
        data["families"] = [
            {
                "name": family.name,
                "level": float(family.level),
                "passed": {target: float(amount) for target, amount in family.passed.items()},
                "retested": family.retested,
            }
            for family in result.families.values()
        ]
    else:
        data["exact"] = getattr(result.strategy, "exact", True)
    return data | {"trace": [vars(step) for step in result.trace], "notes": result.notes}
