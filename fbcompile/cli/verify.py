"""fbcompile verify"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.opening import EpsilonNumber, GraphObject, Ignored, WeightsAre
from fbcompile.cli.options import Alpha, AsJson, Settings, assignments, option
from fbcompile.cli.progress import search_progress
from fbcompile.cli.terminal import say, say_json, warn
from fbcompile.proof.budget import DEFAULT_SECONDS

EXIT_CODES = {True: 0, False: 1, None: 3}

Seconds = Annotated[float, option("--budget", "SECONDS", "Give up the proof after about so long.")]


def verify(
    first: Annotated[Path, typer.Argument(metavar="A", help="A design or a graph.")],
    second: Annotated[
        Path | None,
        typer.Argument(metavar="[B]", help="Another. Without it, A's own lowering is used."),
    ] = None,
    settings: Settings = None,
    alpha: Alpha = None,
    weights: Annotated[
        list[Path] | None, option("--weights", "FILE", "The weights for each matrix that has none.")
    ] = None,
    epsilon: EpsilonNumber = None,
    weights_are: WeightsAre = None,
    graph_object: GraphObject = None,
    ignore: Ignored = None,
    tolerance: Annotated[
        str,
        typer.Option(metavar="X", help="Let levels differ by up to this share of alpha."),
    ] = "0",
    budget: Seconds = DEFAULT_SECONDS,
    as_json: AsJson = False,
) -> None:
    """Prove that two designs or graphs always decide alike, or show p-values where they do not."""
    from fbcompile.api.verify import verify as compare
    from fbcompile.readers.graphs.draft import Answers
    from fbcompile.readers.opener import Opener

    answers = Answers(weights_are, graph_object, ignore or ())
    opener = Opener(assignments(settings), alpha, weights or [], epsilon, answers=answers)
    sides, notes = opener.open_all([first, second] if second else [first]), list(opener.notes)
    with search_progress() as progress:
        verdict = compare(*sides, tolerance=tolerance, budget=budget, progress=progress)
    if as_json:
        say_json(verdict.to_dict() | {"notes": notes})
    else:
        say(str(verdict))
    for note in notes:
        if as_json or not verdict.equivalent:
            (warn if as_json else say)(note)
    raise typer.Exit(EXIT_CODES[verdict.equivalent])
