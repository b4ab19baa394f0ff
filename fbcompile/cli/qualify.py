"""fbcompile qualify"""

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.options import AsJson, option
from fbcompile.cli.progress import progress_bar
from fbcompile.cli.terminal import say, say_json, warn


def qualify(
    output: Annotated[
        Path | None, option("--output", "FILE", "A record to sign: .docx, .html or .md.", "-o")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check this installation against values from papers and other programs."""
    from fbcompile.qualification import run

    with progress_bar("Qualifying") as progress:
        found = run.qualify(output, progress=progress)
    if as_json:
        say_json(found.to_dict())
    else:
        say(str(found))
    if output:
        warn(f"Wrote {output}")
    elif not as_json:
        warn("For a record to sign, with every case, add -o qualification.docx.")
    if found.failed:
        raise typer.Exit(1)
