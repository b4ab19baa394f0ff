"""fbcompile lower"""

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.options import Alpha, AsJson, DesignFile, Settings, load_design


def lower(
    design: DesignFile,
    output: Annotated[Path | None, typer.Option("-o", "--output", metavar="FILE")] = None,
    nearest: Annotated[bool, typer.Option("--nearest")] = False,
    settings: Settings = None,
    alpha: Alpha = None,
    as_json: AsJson = False,
) -> None:
    """Give the hypothesis-level graph that decides as the design does."""
    from fbcompile.exports.graph_file import graph_json
    from fbcompile.lowering.assemble import lower as lower_design
    from fbcompile.output import write_files

    text = graph_json(lower_design(load_design(design, settings, alpha), nearest=nearest))
    if output:
        write_files({output: text}, inputs=[design])
    else:
        print(text, end="")
