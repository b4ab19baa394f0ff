"""Printing. Users' text stays text: no markup is read, and control characters are shown."""

from __future__ import annotations

import functools
import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import ParamSpec, TextIO

import typer

from fbcompile.errors import InputError, NotExactError

P = ParamSpec("P")

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str, stream: TextIO) -> str:
    text = _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
    encoding = stream.encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def say(text: str = "") -> None:
    print(printable(text, sys.stdout))


def warn(text: str) -> None:
    print(printable(text, sys.stderr), file=sys.stderr)


def say_json(data: object) -> None:
    print(json.dumps(data, indent=2))


def say_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def cell(text: str) -> Text:
        return Text(printable(text, sys.stdout))

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in header:
        table.add_column(cell(title), overflow="fold")
    for row in rows:
        table.add_row(*map(cell, row))
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


def guarded(command: Callable[P, None]) -> Callable[P, None]:
    """Turn our errors into a message and an exit code."""

    @functools.wraps(command)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            command(*args, **kwargs)
        except InputError as error:
            warn("\n\n".join(f"Error: {problem}" for problem in error.problems))
            raise typer.Exit(2) from None
        except NotExactError as error:
            warn("There is no exact answer.\n" + "\n".join(error.reasons))
            warn("Add --nearest for a valid procedure that is close, marked as inexact.")
            raise typer.Exit(1) from None
        except KeyboardInterrupt:
            warn("Stopped.")
            raise typer.Exit(130) from None

    return wrapper
