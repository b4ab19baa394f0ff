"""Arguments that several commands take."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fbcompile.cli.terminal import warn
from fbcompile.common.errors import InputError

if TYPE_CHECKING:
    from fbcompile.design.model import Design
    from fbcompile.readers.opener import Opener
    from fbcompile.strategy.base import Strategy
    from fbcompile.strategy.result import Result


def option(name: str, metavar: str, text: str, *aliases: str) -> Any:
    return typer.Option(*aliases, name, metavar=metavar, help=text)


DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN", help="A design file (YAML or JSON).")]
StrategyFile = Annotated[
    Path,
    typer.Argument(
        metavar="DESIGN|GRAPH", help="A design, or a graph as JSON, CSV, Excel, .rds or .RData."
    ),
]
Settings = Annotated[
    list[str] | None, option("--set", "NAME=VALUE", "Give or override a parameter. Repeatable.")
]
Alpha = Annotated[
    str | None, option("--alpha", "X", "Override alpha; every share of it stays the same.")
]
WeightsFile = Annotated[
    Path | None, option("--weights", "FILE", "The weights, for a matrix that has none.")
]
EpsilonNumber = Annotated[
    str | None, option("--epsilon", "X", "Read this number in a graph as an infinitesimal.")
]
PValuesFile = Annotated[
    Path | None, option("--pvalues", "FILE", "A table of p-values, to show the decisions.")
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


@dataclass
class Reading:
    """How to read p-values. The fields are the keywords of `run`."""

    p_column: Annotated[
        str | None, option("--p-column", "NAME", "The column of p-values: heading or number.")
    ] = None
    name_column: Annotated[
        str | None, option("--name-column", "NAME", "The column that names the hypotheses.")
    ] = None
    sheet: Annotated[str | None, option("--sheet", "NAME", "The sheet that has the p-values.")] = (
        None
    )
    missing_not_rejected: Annotated[
        bool,
        typer.Option("--missing-not-rejected", help="Treat a missing p-value as not rejected."),
    ] = False

    def result(self, strategy: Strategy, pvalues: Path | None) -> Result | None:
        if pvalues is not None:
            from fbcompile.api.run import run

            return run(strategy, pvalues, **vars(self))
        if self != Reading():
            message = "An option says how to read p-values, but no file of them is named."
            raise InputError(message, "Add --pvalues FILE.")
        return None


def load_design(path: Path, settings: list[str] | None, alpha: str | None) -> Design:
    from fbcompile.readers.strategy import read_design

    design = read_design(path, parameters=assignments(settings))
    return design if alpha is None else design.with_alpha(alpha)


@dataclass
class Opening:
    """How to open a design or a graph."""

    settings: Settings = None
    alpha: Alpha = None
    weights: WeightsFile = None
    epsilon: EpsilonNumber = None

    def opener(self) -> Opener:
        from fbcompile.readers.opener import Opener

        weights = [self.weights] if self.weights else []
        return Opener(assignments(self.settings), self.alpha, weights, self.epsilon, True)

    def open(self, path: Path) -> Strategy:
        opener = self.opener()
        (strategy,) = opener.open_all([path])
        for note in opener.notes:
            warn(f"Note: {note}")
        return strategy


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of each argument that is a dataclass, such as Opening, as options."""
    own = inspect.signature(command, eval_str=True).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in own if is_dataclass(each.annotation)
    }

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{each.name: given.pop(each.name) for each in fields(group)})
        command(**given)

    flat = [
        part.replace(kind=part.KEYWORD_ONLY)
        for each in own
        for part in (
            inspect.signature(each.annotation, eval_str=True).parameters.values()
            if each.name in groups
            else [each]
        )
    ]
    wrapper.__dict__["__signature__"] = inspect.Signature(flat)
    wrapper.__annotations__ = {each.name: each.annotation for each in flat}
    return wrapper
