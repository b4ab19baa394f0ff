"""fbcompile simulate"""

from __future__ import annotations

import json
import os
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Timer
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, assignments, option
from fbcompile.cli.terminal import say, say_json, say_table, warn
from fbcompile.common.errors import InputError, Origin
from fbcompile.common.spreadsheet import marked_as_utf8

if TYPE_CHECKING:
    from fbcompile.readers.scenarios import ScenarioFile
    from fbcompile.simulation.results.runs import Run

_PATIENCE = 1.0  # Seconds before a progress bar appears.


Files = Annotated[
    list[Path],
    typer.Argument(metavar="DESIGN|GRAPH...", help="One or more, all run on the same draws."),
]
Effects = Annotated[
    list[str] | None,
    option("--effect", "H=MEAN", "The mean of a z statistic; 0 if not given. Repeatable."),
]
Powers = Annotated[
    list[str] | None,
    option("--power", "H=POWER", "An effect as its marginal power at alpha. Repeatable."),
]
Correlation = Annotated[
    str | None, option("--correlation", "X|FILE", "One number for every pair, or a matrix file.")
]
Scenarios = Annotated[Path | None, option("--scenarios", "FILE", "A file of named scenarios.")]
Success = Annotated[
    list[str] | None, option("--success", "RULE", 'Such as "H1 and (H2 or H3)". Repeatable.')
]
Sides = Annotated[int | None, option("--sides", "1|2", "By default the design's, or else 1.")]
Swept = Annotated[
    list[str] | None,
    option("--sweep", "NAME=VALUES", "Vary a parameter: gamma=0:1:0.1 or gamma=0,0.5,1."),
]
Replicates = Annotated[str, option("--replicates", "N", "How many trials, such as 1e6.")]
Seed = Annotated[str | None, option("--seed", "S", "Repeat a run. By default a new one.")]
Output = Annotated[Path | None, option("--output", "FILE", "Also save as .csv or .json.", "-o")]
Plot = Annotated[Path | None, option("--plot", "FILE", "Plot a sweep as .png, .svg or .pdf.")]
AsCsv = Annotated[bool, typer.Option("--csv", help="Print CSV alone on standard output.")]


def simulate(
    *,
    files: Files,
    effects: Effects = None,
    powers: Powers = None,
    correlation: Correlation = None,
    scenarios: Scenarios = None,
    success: Success = None,
    sides: Sides = None,
    sweep: Swept = None,
    replicates: Replicates = "100000",
    seed: Seed = None,
    threads: Annotated[int | None, option("--threads", "N", "It changes no result.")] = None,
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
    from fbcompile.simulation.results.plot import plot_format, power_plot
    from fbcompile.simulation.study import run_study
    from fbcompile.simulation.sweep import parse_sweep

    _check_files(files)
    _check_outputs(output, plot, len(sweep or ()), both=as_json and as_csv)
    swept = parse_sweep(sweep[0]) if sweep else None
    opener = opening.opener()
    variants = read_variants(files, opener, swept)
    assumed = _assumed(scenarios, effects, powers, correlation)
    ending = plot_format(plot, len(assumed.scenarios)) if plot else ""
    for remark in opener.notes:
        warn(f"Note: {remark}")
    rules = {**assumed.success, **named_rules(success or ())}
    options = checked_options(sides, replicates, seed, threads)
    with _progress_bar() as progress:
        runs = list(run_study(variants, assumed.scenarios, rules, options, progress))
    _say_runs(runs, as_json, as_csv)
    contents: dict[Path, str | bytes] = {output: _saved(runs, output)} if output else {}
    if plot:
        contents[plot] = power_plot(runs, ending)
    write_files(contents, [*files, scenarios, opening.weights, *assumed.sources])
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


def _check_outputs(output: Path | None, plot: Path | None, sweeps: int, both: bool) -> None:
    if sweeps > 1:
        raise InputError("Only one parameter can be swept.", "Fix the others with --set.")
    if both:
        raise InputError("--json and --csv cannot both be printed.", "Save one with -o FILE.")
    if plot and not sweeps:
        raise InputError("--plot needs a parameter to plot against.", "Add --sweep gamma=0:1:0.1.")
    if output and output.suffix.lower() not in (".csv", ".json"):
        fix = "End its name with .csv or .json. For a figure, use --plot."
        raise InputError("The results cannot be saved in this format.", fix, Origin(str(output)))


def _assumed(
    file: Path | None, effects: list[str] | None, powers: list[str] | None, correlation: str | None
) -> ScenarioFile:
    from fbcompile.readers.correlation import matrix_files, read_correlation
    from fbcompile.readers.scenarios import ScenarioFile, read_scenarios
    from fbcompile.simulation.draws.scenario import Scenario

    if file and (effects or powers):
        fix = "Put the effects in the scenario file, or leave out --scenarios."
        raise InputError("--effect and --power cannot be used with --scenarios.", fix)
    given = Scenario(assignments(effects, "--effect"), assignments(powers, "--power"))
    assumed = read_scenarios(file) if file else ScenarioFile((given,), {})
    if correlation is None:
        return assumed
    common = read_correlation(correlation)
    changed = tuple(replace(each, correlation=common) for each in assumed.scenarios)
    return ScenarioFile(changed, assumed.success, assumed.sources + matrix_files(common))


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(file=sys.stderr)
    if not console.is_terminal:
        yield None
        return
    bar = Progress(console=console, transient=True, redirect_stdout=False, redirect_stderr=False)
    task = bar.add_task("Simulating", total=None)
    timer = Timer(_PATIENCE, bar.start)  # Setting up a large graph can take long too.
    timer.start()
    try:
        yield lambda done, total: bar.update(task, completed=done, total=total)
    finally:
        timer.cancel()
        timer.join()
        bar.live.stop()


def _say_runs(runs: Sequence[Run], as_json: bool, as_csv: bool) -> None:
    from fbcompile.simulation.results.runs import csv_text, json_data
    from fbcompile.simulation.results.tables import Table, layout, notes

    if as_json:
        say_json(json_data(runs))
    elif as_csv:
        say(csv_text(runs).removesuffix("\n"))
    else:
        for number, part in enumerate(layout(runs, shutil.get_terminal_size().columns)):
            if number:
                say()
            if isinstance(part, Table):
                say_table(part.header, part.rows)
            else:
                say(part)
        return
    for note in notes(runs):
        warn(note)


def _saved(runs: Sequence[Run], path: Path) -> str:
    from fbcompile.simulation.results.runs import csv_text, json_data

    if path.suffix.lower() == ".json":
        return json.dumps(json_data(runs), indent=2) + "\n"
    return marked_as_utf8(csv_text(runs))
