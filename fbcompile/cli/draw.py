"""fbcompile draw"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.options import (
    Alpha,
    EpsilonNumber,
    MissingNotRejected,
    NameColumn,
    PColumn,
    PValuesFile,
    Settings,
    Sheet,
    StrategyFile,
    WeightsFile,
    load_result,
    load_strategy,
)
from fbcompile.cli.terminal import say, warn
from fbcompile.output import write_files

Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="FILE", help="A .svg, .pdf, .png or .dot file.")
]
View = Annotated[
    str, typer.Option("--view", metavar="VIEW", help="One of both, families and hypotheses.")
]
Bundle = Annotated[
    bool | None,
    typer.Option(
        "--bundle/--no-bundle",
        help="Draw the edges from a hypothesis to a whole family as one arrow. By default this "
        "is done above 12 hypotheses, and in a crowded graph.",
    ),
]


def draw(
    strategy: StrategyFile,
    output: Output,
    view: View = "both",
    pvalues: PValuesFile = None,
    bundle: Bundle = None,
    settings: Settings = None,
    alpha: Alpha = None,
    weights: WeightsFile = None,
    epsilon: EpsilonNumber = None,
    p_column: PColumn = None,
    name_column: NameColumn = None,
    sheet: Sheet = None,
    missing_not_rejected: MissingNotRejected = False,
) -> None:
    """Draw the families, the hypothesis graph, or both."""
    from fbcompile.figures.api import format_of, geometry, written

    format = format_of(output)
    loaded = load_strategy(strategy, settings, alpha, weights, epsilon)
    result = load_result(loaded, pvalues, p_column, name_column, sheet, missing_not_rejected)
    drawing = geometry(loaded, view=view, result=result, bundle=bundle)
    write_files({output: written(drawing, format, loaded.origin)}, [strategy, pvalues, weights])
    for note in (*(result.notes if result else ()), *drawing.notes):
        warn(f"Note: {note}")
    say(f"Wrote {output}.")
