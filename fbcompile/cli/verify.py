"""fbcompile verify"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fbcompile.cli.options import Alpha, AsJson, EpsilonNumber, Settings, assignments
from fbcompile.cli.terminal import say, say_json, warn
from fbcompile.errors import InputError, Origin, UnknownParameterError
from fbcompile.exact.printing import exact_text
from fbcompile.proof.budget import DEFAULT_SECONDS

if TYPE_CHECKING:
    from fbcompile.proof.verdict import Verdict
    from fbcompile.ready import Strategy

EXIT_CODES = {True: 0, False: 1, None: 3}

Seconds = Annotated[
    float,
    typer.Option("--budget", metavar="SECONDS", help="Give up the proof after about so long."),
]


def verify(
    first: Annotated[Path, typer.Argument(metavar="A", help="A design or a graph.")],
    second: Annotated[
        Path | None,
        typer.Argument(metavar="[B]", help="Another. Without it, A's own lowering is used."),
    ] = None,
    settings: Settings = None,
    alpha: Alpha = None,
    weights: Annotated[
        list[Path] | None,
        typer.Option(
            "--weights", metavar="FILE", help="The weights for each matrix that has none."
        ),
    ] = None,
    epsilon: EpsilonNumber = None,
    tolerance: Annotated[
        str,
        typer.Option(metavar="X", help="Let levels differ by up to this share of alpha."),
    ] = "0",
    budget: Seconds = DEFAULT_SECONDS,
    as_json: AsJson = False,
) -> None:
    """Prove that two designs or graphs always decide alike, or show p-values where they do not."""
    from fbcompile.proof.compare import verify as compare

    sides = _load([first, second] if second else [first], assignments(settings), weights or [])
    if alpha is not None:
        sides = [side.with_alpha(alpha) for side in sides]
    notes: list[str] = []
    if epsilon is not None:
        sides, notes = _with_epsilon(sides, epsilon)
    with search_progress() as progress:
        verdict = compare(*sides, tolerance=tolerance, budget=budget, progress=progress)
    if as_json:
        say_json(verdict_dict(verdict) | {"notes": notes})
    else:
        say(str(verdict))
    for note in notes:
        (warn if as_json else say)(note)
    raise typer.Exit(EXIT_CODES[verdict.equivalent])


def _load(paths: list[Path], values: dict[str, str], weights: list[Path]) -> list[Strategy]:
    """Each parameter goes to the files that have it, and each weights file to the next matrix."""
    from fbcompile.readers.graph_matrix import MissingWeightsError
    from fbcompile.readers.strategy import read_strategy

    sides, unknown, unused = [], [], list(weights)
    for path in paths:
        own, own_weights = dict(values), None
        while True:
            try:
                sides.append(read_strategy(path, parameters=own, weights=own_weights))
                break
            except MissingWeightsError:
                if not unused:
                    raise
                own_weights = unused.pop(0)
            except UnknownParameterError as error:
                del own[error.name]
                unknown.append(error.name)
                if unknown.count(error.name) == len(paths):
                    raise
    if unused:
        message = "There is no matrix without weights for this file to go with."
        raise InputError(message, "Leave out its --weights.", Origin(str(unused[0])))
    return sides


def _with_epsilon(sides: list[Strategy], number: str) -> tuple[list[Strategy], list[str]]:
    from fbcompile.graph.model import HypothesisGraph
    from fbcompile.graph.numeric_epsilon import read_as_epsilon

    read = [
        read_as_epsilon(side, number) if isinstance(side, HypothesisGraph) else (side, "")
        for side in sides
    ]
    notes = [note for _, note in read if note]
    if not notes:
        raise InputError("--epsilon is for a graph, and there is none here.", "Leave it out.")
    return [side for side, _ in read], notes


@contextmanager
def search_progress() -> Iterator[Callable[[int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    with Console(stderr=True).status("Comparing", spinner="line") as status:
        yield lambda steps: status.update(f"Comparing: {steps:,} states so far. Ctrl-C stops.")


def verdict_dict(verdict: Verdict) -> dict[str, Any]:
    data: dict[str, Any] = {
        "equivalent": verdict.equivalent,
        "summary": verdict.summary,
        "details": verdict.details,
        "largest_gap": None if verdict.largest_gap is None else exact_text(verdict.largest_gap),
        "rejects_more": verdict.rejects_more,
        "except_at": verdict.except_at,
        "witness": None,
    }
    if found := verdict.witness:
        data["witness"] = {
            "p": {name: exact_text(p) for name, p in found.p.items()},
            "first": found.first,
            "second": found.second,
            "explanation": found.explanation,
            "parameters": {name: exact_text(value) for name, value in found.parameters.items()},
        }
    return data
