"""fbcompile lower"""

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, StrategyFile, option
from fbcompile.cli.terminal import say, say_file, say_json, warn
from fbcompile.common.errors import InputError, NotExactError, Origin

_FORMATS = "json, csv, weights, r, graphicalmcp, gmcp or gmcplite"


def lower(
    *,
    strategy: StrategyFile,
    to: Annotated[
        str | None, typer.Option("--to", metavar="FORMAT", help=f"Export as {_FORMATS}.")
    ] = None,
    output: Annotated[Path | None, option("--output", "FILE", "Write to this file.", "-o")] = None,
    nearest: Annotated[
        bool,
        typer.Option("--nearest", help="If nothing is exact, give the closest valid procedure."),
    ] = False,
    epsilon: Annotated[
        str | None, option("--epsilon", "X", "The number for epsilon, where one is needed.")
    ] = None,
    opening: Opening,
    as_json: AsJson = False,
) -> None:
    """Give the hypothesis-level graph that decides as a design does, or export either."""
    from fbcompile.common.output import write_files
    from fbcompile.exports.api import export
    from fbcompile.exports.graph_file import graph_dict
    from fbcompile.exports.outline import outline

    target = _target(to, output, as_json)
    loaded = opening.open(strategy)
    try:
        result = export(loaded, target or "json", nearest=nearest, epsilon=epsilon)
    except NotExactError as error:
        if as_json:
            say_json({"exact": False, "reasons": list(error.reasons)})
        raise
    notes = [note for note in result.notes if note not in loaded.assumed]  # Said on opening.
    if target is None:
        assert result.graph
        say("\n".join([outline(result.graph), "", *notes]))
        return
    if output:
        write_files({output: result.text}, inputs=[strategy, opening.weights])
        warn(f"Wrote {output}.")
    if as_json and target != "json":
        report = {"format": target, "notes": list(result.notes), "text": result.text}
        say_json((graph_dict(result.graph) if result.graph else {"exact": result.exact}) | report)
    elif as_json or not output:
        say_file(result.text)
    for note in notes:
        warn(note)


def _target(to: str | None, output: Path | None, as_json: bool) -> str | None:
    """None stands for the readable view."""
    from fbcompile.exports.targets import ALL, target_named

    if to is not None:
        return target_named(to).name
    if output is None:
        return "json" if as_json else None
    ending = output.suffix.casefold()
    named = [target.name for target in ALL if target.file.casefold() == output.name.casefold()]
    if named or ending in (".json", ".csv"):
        return named[0] if named else ending[1:]
    if as_json and ending != ".r":
        return "json"
    choices = "r, graphicalmcp, gmcp or gmcplite" if ending == ".r" else _FORMATS
    raise InputError(
        "The file's name does not tell which format to write.",
        f"Add --to with {choices}.",
        Origin(str(output)),
    )
