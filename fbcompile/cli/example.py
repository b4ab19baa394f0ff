"""fbcompile example"""

import os
from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.options import AsJson, option
from fbcompile.cli.terminal import say_file, say_json, say_table, warn
from fbcompile.common.errors import InputError, Origin


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="An example's name.")] = None,
    output: Annotated[
        str | None, option("--output", "PATH", "Save it as this file, or in this folder.", "-o")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the examples, or write one out."""
    from fbcompile.common.output import write_files
    from fbcompile.examples import example_files, example_path, example_summary

    if name is None:
        rows = [(stem, example_summary(path)) for stem, path in example_files().items()]
        if as_json:
            say_json({"examples": [{"name": stem, "summary": summary} for stem, summary in rows]})
        else:
            say_table(("Name", "What it is"), rows)
        return
    source = example_path(name)
    text = source.read_text(encoding="utf-8")
    if output is None:
        say_file(text)
        return
    target = Path(os.path.expanduser(output))  # noqa: PTH111 (it never raises)
    if target.is_dir() or output.endswith(("/", "\\")):
        target /= source.name
    if target.is_file() and target.read_bytes() != text.encode():
        fix = "Choose another name, or delete that file."
        raise InputError("This file exists, with other contents.", fix, Origin(str(target)))
    write_files({target: text})
    warn(f"Wrote {target}")
