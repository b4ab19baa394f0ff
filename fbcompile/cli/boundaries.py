"""fbcompile boundaries"""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, StrategyFile, option
from fbcompile.cli.reading import Reading
from fbcompile.cli.terminal import say, say_file, say_json, say_table, warn
from fbcompile.common.errors import InputError, Origin
from fbcompile.common.output import write_files

if TYPE_CHECKING:
    from fbcompile.endpoints.table import Boundaries

Observed = Annotated[
    Path | None, option("--pvalues", "FILE", "A table by look, for its observed information.")
]
Levels = Annotated[
    list[str] | None, option("--level", "X", "This level, not all that are reachable. Repeatable.")
]
Output = Annotated[Path | None, option("--output", "FILE", "Also save as .csv or .json.", "-o")]
Plot = Annotated[Path | None, option("--plot", "FILE", "Plot them as .png, .svg or .pdf.")]
Target = Annotated[
    str | None, option("--target", "POWER", "Give the size that each level needs for this power.")
]
ByMonth = Annotated[
    str | None, option("--by-month", "M", "With --target: the subjects for those events by then.")
]
AsCsv = Annotated[bool, typer.Option("--csv", help="Print CSV alone on standard output.")]


def boundaries(
    *,
    strategy: StrategyFile,
    pvalues: Observed = None,
    levels: Levels = None,
    target: Target = None,
    by_month: ByMonth = None,
    output: Output = None,
    plot: Plot = None,
    opening: Opening,
    reading: Reading,
    as_csv: AsCsv = False,
    as_json: AsJson = False,
) -> None:
    """Give the boundary, effect and power at each look, for every level that can be reached."""
    from fbcompile.api.boundaries import boundaries as find

    if as_csv and as_json:
        raise InputError("--csv and --json cannot share standard output.", "Save one with -o.")
    if output and output.suffix.lower() not in (".csv", ".json"):
        fix = "End its name with .csv or .json. For a figure, use --plot."
        raise InputError("Boundaries cannot be saved in this format.", fix, Origin(str(output)))
    opened = opening.open(strategy)
    keywords = replace(reading, skip=None).keywords(pvalues) | {"skip": reading.skip}
    found = find(opened, pvalues, levels=levels, target=target, by_month=by_month, **keywords)
    files = _files(found, output, plot)
    write_files(files, [strategy, pvalues, opening.weights])
    if as_json:
        say_json(found.to_dict())
    elif as_csv:
        say_file(found.to_csv())
    else:
        _say_tables(found)
    tell = warn if as_json or as_csv else say
    for line in (*(f"Note: {note}" for note in found.notes), *(f"Wrote {path}." for path in files)):
        tell(line)


def _files(found: Boundaries, output: Path | None, plot: Path | None) -> dict[Path, str | bytes]:
    files: dict[Path, str | bytes] = {}
    if output:
        is_csv = output.suffix.lower() == ".csv"
        files[output] = found.to_csv() if is_csv else json.dumps(found.to_dict(), indent=2) + "\n"
    if plot:
        from fbcompile.figures.plots.boundaries import boundary_plot
        from fbcompile.figures.plots.canvas import plot_format

        files[plot] = boundary_plot(found, plot_format(plot))
    return files


def _say_tables(found: Boundaries) -> None:
    from fbcompile.looks.explain import sides_text

    for name, own in found.hypotheses.items():
        say(f"{name}: {own.spending}")
        for part in own.parts():
            if isinstance(part, str):
                say(part)
            else:
                say_table(part.header, part.rows)
        say()
    say(sides_text(found.strategy))
