"""Arguments that several commands take."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.terminal import warn
from fbcompile.errors import InputError

if TYPE_CHECKING:
    from fbcompile.design.model import Design
    from fbcompile.ready import Strategy
    from fbcompile.result import Result

DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN", help="A design file (YAML or JSON).")]
StrategyFile = Annotated[
    Path,
    typer.Argument(
        metavar="DESIGN|GRAPH", help="A design, or a graph as JSON, CSV, Excel, .rds or .RData."
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Give or override a parameter. Repeatable."),
]
Alpha = Annotated[
    str | None,
    typer.Option("--alpha", metavar="X", help="Override alpha; every share of it stays the same."),
]
WeightsFile = Annotated[
    Path | None,
    typer.Option("--weights", metavar="FILE", help="The weights, for a matrix that has none."),
]
EpsilonNumber = Annotated[
    str | None,
    typer.Option("--epsilon", metavar="X", help="Read this number in a graph as an infinitesimal."),
]
PColumn = Annotated[
    str | None,
    typer.Option("--p-column", metavar="NAME", help="The column of p-values: heading or number."),
]
NameColumn = Annotated[
    str | None,
    typer.Option("--name-column", metavar="NAME", help="The column that names the hypotheses."),
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet that has the p-values.")
]
MissingNotRejected = Annotated[
    bool,
    typer.Option("--missing-not-rejected", help="Treat a missing p-value as not rejected."),
]
PValuesFile = Annotated[
    Path | None,
    typer.Option("--pvalues", metavar="FILE", help="A table of p-values, to show the decisions."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]


def assignments(pairs: list[str] | None, option: str = "--set") -> dict[str, str]:
    values: dict[str, str] = {}
    for pair in pairs or ():
        name, equals, value = (part.strip() for part in pair.rpartition("="))
        if not (name and equals and value):
            raise InputError(f"{option} {pair} cannot be read.", f"Write {option} NAME=VALUE.")
        if name in values:
            raise InputError(f"{option} gives {name} twice.", "Keep one of them.")
        values[name] = value
    return values


def load_result(
    strategy: Strategy,
    pvalues: Path | None,
    p_column: str | None,
    name_column: str | None,
    sheet: str | None,
    missing_not_rejected: bool,
) -> Result | None:
    if pvalues is None:
        if p_column or name_column or sheet or missing_not_rejected:
            message = "An option says how to read p-values, but no file of them is named."
            raise InputError(message, "Add --pvalues FILE.")
        return None
    from fbcompile.analysis import run

    return run(
        strategy,
        pvalues,
        p_column=p_column,
        name_column=name_column,
        sheet=sheet,
        missing_not_rejected=missing_not_rejected,
    )


def load_design(path: Path, settings: list[str] | None, alpha: str | None) -> Design:
    from fbcompile.readers.strategy import read_design

    design = read_design(path, parameters=assignments(settings))
    return design if alpha is None else design.with_alpha(alpha)


def load_strategy(
    path: Path,
    settings: list[str] | None,
    alpha: str | None,
    weights: Path | None = None,
    epsilon: str | None = None,
) -> Strategy:
    from fbcompile.graph.model import HypothesisGraph
    from fbcompile.readers.strategy import read_strategy

    strategy = read_strategy(path, parameters=assignments(settings), weights=weights)
    if epsilon is not None:
        from fbcompile.graph.numeric_epsilon import read_as_epsilon

        if not isinstance(strategy, HypothesisGraph):
            message = "--epsilon is for a graph, and this is a design."
            raise InputError(message, "Leave it out.", strategy.origin)
        strategy, note = read_as_epsilon(strategy, epsilon)
        warn(f"Note: {note}")
    return strategy if alpha is None else strategy.with_alpha(alpha)
