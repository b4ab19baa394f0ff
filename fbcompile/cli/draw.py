"""fbcompile draw"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import PValuesFile, StrategyFile, option
from fbcompile.cli.reading import Reading
from fbcompile.cli.terminal import say, warn
from fbcompile.common.output import write_files

Output = Annotated[Path, option("--output", "FILE", "A .svg, .pdf, .png or .dot file.", "-o")]
View = Annotated[str, option("--view", "VIEW", "One of both, families and hypotheses.")]
Page = Annotated[
    str, option("--page", "PAGE", "landscape, with the views side by side, or portrait.")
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
    *,
    strategy: StrategyFile,
    output: Output,
    view: View = "both",
    page: Page = "landscape",
    pvalues: PValuesFile = None,
    bundle: Bundle = None,
    opening: Opening,
    reading: Reading,
) -> None:
    """Draw the families, the hypothesis graph, or both."""
    from fbcompile.figures.api import format_of, geometry, written

    format = format_of(output)
    loaded = opening.open(strategy)
    result = reading.result(loaded, pvalues)
    drawing = geometry(loaded, view=view, result=result, bundle=bundle, page=page)
    write_files(
        {output: written(drawing, format, loaded.origin)}, [strategy, pvalues, opening.weights]
    )
    for note in (*(result.notes if result else ()), *drawing.notes):
        warn(f"Note: {note}")
    say(f"Wrote {output}.")
