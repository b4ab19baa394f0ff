"""Arguments that several commands take."""

from __future__ import annotations

import functools
import glob
import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from fbcompile.cli.terminal import explained
from fbcompile.common.errors import InputError
from fbcompile.common.output import on_windows, output_file


def option(name: str, metavar: str, text: str, *aliases: str) -> Any:
    writes = name in ("--output", "--plot") and metavar == "FILE"
    parser = explained()(output_file) if writes else None
    return typer.Option(*aliases, name, metavar=metavar, help=text, parser=parser)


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


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of each argument that is a dataclass, such as Opening, as options.

    A command's own argument takes the place of a field with its name.
    """
    own = inspect.signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {k: p.annotation for k, p in own.items() if is_dataclass(p.annotation)}
    members = {
        name: [
            p
            for p in inspect.signature(group, eval_str=True).parameters.values()
            if p.name not in own
        ]
        for name, group in groups.items()
    }

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        if on_windows():
            given = {name: _expanded(value) for name, value in given.items()}
        for name, group in groups.items():
            given[name] = group(**{each.name: given.pop(each.name) for each in members[name]})
        command(**given)

    flat = [p.replace(kind=p.KEYWORD_ONLY) for name in own for p in members.get(name, [own[name]])]
    wrapper.__dict__["__signature__"] = inspect.Signature(flat)
    wrapper.__annotations__ = {each.name: each.annotation for each in flat}
    return wrapper


def _expanded(value: object) -> object:
    """What Windows shells leave to programs: ~, and * or ? where several files may be given."""
    if isinstance(value, Path):
        return value.expanduser() if value.parts[:1] == ("~",) else value
    if not (isinstance(value, list) and all(isinstance(each, Path) for each in value)):
        return value
    files: list[object] = []
    for path in map(_expanded, value):
        pattern = str(path).replace("[", "[[]")  # Unlike * and ?, a bracket can be part of a name.
        files += [Path(name) for name in sorted(glob.glob(pattern))] or [path]  # noqa: PTH207
    return files
