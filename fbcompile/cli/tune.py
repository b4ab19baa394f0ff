"""fbcompile tune"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.assuming import AsCsv, Assuming, say_csv, say_parts
from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, StrategyFile, assignments, option
from fbcompile.cli.progress import progress_bar
from fbcompile.cli.terminal import say_json, warn
from fbcompile.common.errors import InputError, Origin

Objective = Annotated[
    list[str] | None,
    option("--objective", "RULE=WEIGHT", 'Maximise a sum of rules or "average power". Repeatable.'),
]
LeastPower = Annotated[
    list[str] | None, option("--least-power", "H=POWER", "Demand this power. Repeatable.")
]
Target = Annotated[
    str | None, option("--target", "X", "Find the sample size at which the objective is X.")
]
Vary = Annotated[
    list[str] | None,
    option("--vary", "NAME[=LOW:HIGH]", "Tune it even if it has a value, or in this range."),
]
Start = Annotated[
    list[str] | None, option("--start", "NAME=VALUE", "The value to compare with. Repeatable.")
]
Output = Annotated[
    Path | None, option("--output", "FILE", "Save with the round values, as .yaml or .json.", "-o")
]
Plot = Annotated[Path | None, option("--plot", "FILE", "Plot the objective as .png, .svg or .pdf.")]


def tune(
    *,
    file: StrategyFile,
    assuming: Assuming,
    objective: Objective = None,
    least_power: LeastPower = None,
    target: Target = None,
    vary: Vary = None,
    start: Start = None,
    opening: Opening,
    output: Output = None,
    plot: Plot = None,
    as_json: AsJson = False,
    as_csv: AsCsv = False,
) -> None:
    """Choose the values of parameters for power, or the sample size."""
    from fbcompile.api import tune as api
    from fbcompile.api.tuned_file import ENDINGS, stated_values, tuned_text
    from fbcompile.common.output import write_files
    from fbcompile.figures.plots.canvas import plot_format
    from fbcompile.figures.plots.tuning import tuning_plot

    if as_json and as_csv:
        raise InputError("--json and --csv cannot both be printed.", "Keep one of them.")
    if output and output.suffix.lower() not in ENDINGS:
        fix = "End its name with .yaml or .json. For a figure, use --plot."
        raise InputError("A strategy cannot be saved in this format.", fix, Origin(str(output)))
    ending = plot_format(plot) if plot else ""
    settings, ranges = assignments(opening.settings), _ranges(vary or [])
    if both := [name for name in ranges if name in settings]:
        raise InputError(f"{both[0]} is both set and varied.", "Use --start in place of --set.")
    strategy, stated = api.freed(
        opening.open(file),
        {name: value for name, value in stated_values(file).items() if name not in settings},
        lambda symbolic: opening.opener().open(file, symbolic),
        ranges,
        sized=target is not None,
    )
    if (output or plot) and not strategy.free_parameters:
        raise InputError(
            "There is no parameter to tune, so there is nothing to save or plot.",
            "Leave out -o and --plot, or name a parameter with --vary.",
        )
    assumed = assuming.read()
    with progress_bar("Tuning") as progress:
        tuning = api.tune(
            strategy,
            scenarios=assumed,
            success=assuming.success or (),
            objective=assignments(objective, "--objective"),
            least_power=assignments(least_power, "--least-power"),
            target=target,
            vary=ranges,
            start=stated | assignments(start, "--start"),
            sides=assuming.sides,
            replicates=assuming.replicates,
            seed=assuming.seed,
            threads=assuming.threads,
            progress=progress,
        )
    if as_json:
        say_json(tuning.to_dict())
    elif as_csv:
        say_csv(tuning.to_csv())
    else:
        say_parts(tuning.parts())
    for line in tuning.verdict if as_json or as_csv else ():
        warn(line)
    if held := [name for name in stated_values(file) if name not in {*tuning.values, *settings}]:
        warn(f"Note: Not tuned, as the file gives a value: {', '.join(held)}. See --vary.")
    contents: dict[Path, str | bytes] = {plot: tuning_plot(tuning, ending)} if plot else {}
    if output and tuning.reached:
        values = {name: str(value) for name, value in tuning.rounded.values.items()}
        contents[output] = tuned_text(file, output, tuning.rounded.strategy, settings | values)
    elif output:
        warn(f"{output} is not written, since what was asked for is not reached.")
    write_files(contents, [file, assuming.scenarios, opening.weights, *assumed.sources])
    for path in contents:
        warn(f"Wrote {path}")
    if not tuning.reached:
        raise typer.Exit(1)


def _ranges(vary: list[str]) -> dict[str, str | None]:
    alone = dict.fromkeys(name.strip() for name in vary if "=" not in name)
    return {**alone, **assignments([each for each in vary if "=" in each], "--vary")}
