"""The command line. Each command parses, calls and prints, and imports heavy code late."""

import sys
from collections.abc import Callable
from copy import copy
from typing import Annotated

import typer

from fbcompile.cli import (
    blank,
    boundaries,
    build,
    check,
    draw,
    edit,
    example,
    lift,
    lower,
    qualify,
    report,
    simulate,
    test,
    tune,
    verify,
)
from fbcompile.cli.options import with_groups
from fbcompile.cli.terminal import guarded, say
from fbcompile.common.version import __version__

app = typer.Typer(
    help="Check, run, lower, prove and draw family-based multiple testing strategies.",
    epilog="Exit codes: 0 done or yes, 1 a definite no, 2 unusable input, 3 no answer in budget.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_COMMANDS: tuple[Callable[..., None], ...] = (
    build.build,
    edit.edit,
    check.check,
    blank.blank,
    test.test,
    boundaries.boundaries,
    lower.lower,
    lift.lift,
    verify.verify,
    draw.draw,
    report.report,
    simulate.simulate,
    tune.tune,
    example.example,
    qualify.qualify,
)
for command in _COMMANDS:
    app.command(command.__name__)(guarded(with_groups(command), waits=command is edit.edit))


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"fbcompile {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    # Typer builds every command at each start, so it is shown only the one that is named.
    named = [each for each in app.registered_commands if [each.name] == sys.argv[1:2]]
    program = copy(app)
    program.registered_commands = named or app.registered_commands
    # On Windows Typer would take every argument for a pattern, and so p[1].csv for p1.csv.
    program(prog_name="fbcompile", windows_expand_args=False)
