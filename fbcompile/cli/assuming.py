"""What `simulate` and `tune` share: their options, their progress bar and their tables."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.options import assignments, option
from fbcompile.cli.terminal import say, say_file, say_table
from fbcompile.common.spreadsheet import marked_as_utf8

if TYPE_CHECKING:
    from fbcompile.common.text_table import TextTable
    from fbcompile.readers.scenarios import ScenarioFile


Effects = Annotated[
    list[str] | None,
    option("--effect", "H=MEAN", "The mean of a z statistic; 0 if not given. Repeatable."),
]
Powers = Annotated[
    list[str] | None,
    option("--power", "H=POWER", "An effect as its marginal power at alpha. Repeatable."),
]
Assumed = Annotated[
    list[str] | None,
    option("--assume", "H=EFFECT", "Change an effect that the file assumes. Repeatable."),
]
Correlation = Annotated[
    str | None, option("--correlation", "X|FILE", "One number for every pair, or a matrix file.")
]
Scenarios = Annotated[Path | None, option("--scenarios", "FILE", "A file of named scenarios.")]
Success = Annotated[
    list[str] | None, option("--success", "RULE", 'Such as "H1 and (H2 or H3)". Repeatable.')
]
Sides = Annotated[int | None, option("--sides", "1|2", "By default the strategy's, or else 1.")]
Replicates = Annotated[str, option("--replicates", "N", "How many trials, such as 1e6.")]
Seed = Annotated[str | None, option("--seed", "S", "Repeat a run. By default a new one.")]
Threads = Annotated[int | None, option("--threads", "N", "It changes no result.")]
AsCsv = Annotated[bool, typer.Option("--csv", help="Print CSV alone on standard output.")]


@dataclass
class Assuming:
    """What is true in the simulated trials, and how many there are."""

    assume: Assumed = None
    effects: Effects = None
    powers: Powers = None
    correlation: Correlation = None
    scenarios: Scenarios = None
    success: Success = None
    sides: Sides = None
    replicates: Replicates = "100000"
    seed: Seed = None
    threads: Threads = None

    def read(self) -> ScenarioFile:
        from fbcompile.readers.scenarios import read_assumptions

        effects = assignments(self.effects, "--effect") or None
        powers = assignments(self.powers, "--power") or None
        assume = assignments(self.assume, "--assume") or None
        return read_assumptions(self.scenarios, effects, powers, self.correlation, assume)


def say_parts(parts: Iterable[str | TextTable]) -> None:
    import shutil

    from fbcompile.common.text_table import fitted

    for number, part in enumerate(fitted(parts, shutil.get_terminal_size().columns)):
        if number:
            say()
        if isinstance(part, str):
            say(part)
        else:
            say_table(part.header, part.rows)


def say_csv(text: str) -> None:
    """Redirected, it is UTF-8. Where the system has another code page, Excel must be told so."""
    usual = sys.stdout.isatty() or (sys.stdout.encoding or "").lower() in ("utf-8", "utf8")
    say_file(text if usual else marked_as_utf8(text))
