"""fbcompile simulate"""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.assuming import AsCsv, Assuming, say_csv, say_parts
from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, option
from fbcompile.cli.progress import progress_bar
from fbcompile.cli.terminal import say_json, warn
from fbcompile.common.errors import InputError, Origin
from fbcompile.common.spreadsheet import marked_as_utf8

if TYPE_CHECKING:
    from fbcompile.simulation.results.runs import Run

Files = Annotated[
    list[Path],
    typer.Argument(metavar="DESIGN|GRAPH...", help="One or more, all run on the same draws."),
]
Swept = Annotated[
    list[str] | None,
    option("--sweep", "NAME=VALUES", "Vary a parameter: gamma=0:1:0.1 or gamma=0,0.5,1."),
]
Futility = Annotated[
    bool, typer.Option("--futility", help="End a hypothesis's testing at its futility bound.")
]
Output = Annotated[Path | None, option("--output", "FILE", "Also save as .csv or .json.", "-o")]
Plot = Annotated[Path | None, option("--plot", "FILE", "Plot the power as .png, .svg or .pdf.")]


def simulate(
    *,
    files: Files,
    assuming: Assuming,
    futility: Futility = False,
    sweep: Swept = None,
    opening: Opening,
    output: Output = None,
    plot: Plot = None,
    as_json: AsJson = False,
    as_csv: AsCsv = False,
) -> None:
    """Estimate the error rate and power of designs or graphs."""
    from fbcompile.api.simulate import checked_options, named_rules
    from fbcompile.api.variants import read_variants
    from fbcompile.common.output import write_files
    from fbcompile.figures.plots.power import power_format, power_plot
    from fbcompile.simulation.study import run_study
    from fbcompile.simulation.sweep import parse_sweep

    _check_files(files)
    _check_outputs(output, len(sweep or ()), both=as_json and as_csv)
    swept = parse_sweep(sweep[0]) if sweep else None
    opener = opening.opener()
    variants = read_variants(files, opener, swept)
    assumed = assuming.read()
    ending = power_format(plot, len(assumed.scenarios), variants) if plot else ""
    for remark in opener.notes:
        warn(f"Note: {remark}")
    rules = {**assumed.success, **named_rules(assuming.success or ())}
    options = checked_options(
        assuming.sides, assuming.replicates, assuming.seed, assuming.threads, futility
    )
    with progress_bar("Simulating") as progress:
        runs = list(run_study(variants, assumed.scenarios, rules, options, progress))
    _say_runs(runs, as_json, as_csv)
    contents: dict[Path, str | bytes] = {output: _saved(runs, output)} if output else {}
    if plot:
        contents[plot] = power_plot(runs, ending)
    write_files(contents, [*files, assuming.scenarios, opening.weights, *assumed.sources])
    for path in contents:
        warn(f"Wrote {path}")


def _check_files(files: Sequence[Path]) -> None:
    """What is left over from an option arrives among the files."""
    for stray in (str(file) for file in files if not os.path.exists(file)):  # noqa: PTH110
        message = f"'{stray}' has no option before it, and is not a file."
        if stray.lower() in ("and", "or"):
            raise InputError(message, 'Put a rule in double quotes: --success "H1 and H2".')
        if "=" in stray:
            raise InputError(message, "Repeat the option, as in --effect H1=2 --effect H2=3.")


def _check_outputs(output: Path | None, sweeps: int, both: bool) -> None:
    if sweeps > 1:
        raise InputError("Only one parameter can be swept.", "Fix the others with --set.")
    if both:
        raise InputError("--json and --csv cannot both be printed.", "Save one with -o FILE.")
    if output and output.suffix.lower() not in (".csv", ".json"):
        fix = "End its name with .csv or .json. For a figure, use --plot."
        raise InputError("The results cannot be saved in this format.", fix, Origin(str(output)))


def _say_runs(runs: Sequence[Run], as_json: bool, as_csv: bool) -> None:
    from fbcompile.simulation.results.runs import csv_text, json_data
    from fbcompile.simulation.results.tables import notes, parts_of

    if as_json:
        say_json(json_data(runs))
    elif as_csv:
        say_csv(csv_text(runs))
    else:
        say_parts(parts_of(runs))
    for note in notes(runs) if as_json or as_csv else ():
        warn(note)


def _saved(runs: Sequence[Run], path: Path) -> str:
    from fbcompile.simulation.results.runs import csv_text, json_data

    if path.suffix.lower() == ".json":
        return json.dumps(json_data(runs), indent=2) + "\n"
    return marked_as_utf8(csv_text(runs))
