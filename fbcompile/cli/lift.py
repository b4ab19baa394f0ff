"""fbcompile lift"""

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, option
from fbcompile.cli.progress import search_progress
from fbcompile.cli.terminal import say_file, say_json, warn
from fbcompile.cli.verify import Seconds
from fbcompile.common.errors import NotExactError
from fbcompile.common.wording import counted
from fbcompile.proof.budget import DEFAULT_SECONDS


def lift(
    *,
    graph: Annotated[Path, typer.Argument(metavar="GRAPH", help="A hypothesis graph.")],
    opening: Opening,
    output: Annotated[Path | None, option("--output", "FILE", "Write to this file.", "-o")] = None,
    budget: Seconds = DEFAULT_SECONDS,
    as_json: AsJson = False,
) -> None:
    """Give the design with the fewest families that decides as the graph does, and prove it."""
    from fbcompile.api.lift import lift as find
    from fbcompile.common.output import write_files
    from fbcompile.lifting.lift import OutOfTimeError

    loaded = opening.open(graph)
    try:
        with search_progress() as progress:
            found = find(loaded, budget=budget, progress=progress)
    except NotExactError as error:
        if as_json:
            say_json({"design": None, "proof": None, "reasons": error.reasons})
        warn(f"No design was found that decides as this graph does.\n{error}")
        raise typer.Exit(3 if isinstance(error, OutOfTimeError) else 1) from None
    if output:
        write_files({output: str(found)}, inputs=[graph, opening.weights])
        warn(f"Wrote {output}.")
    if as_json:
        say_json(found.to_dict())
    elif not output:
        say_file(str(found))
    families = counted(len(found.design.families), "family", "families")
    warn(f"{counted(len(loaded.nodes), 'node')} in {families}. {found.verdict}")
    for note in found.notes:
        warn(f"Note: {note}")
