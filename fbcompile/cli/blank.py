"""fbcompile blank"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, StrategyFile, option
from fbcompile.cli.terminal import say_file, say_json, warn
from fbcompile.common.spreadsheet import marked_as_utf8


def blank(
    *,
    strategy: StrategyFile,
    output: Annotated[
        Path | None, option("--output", "FILE", "Save it as this .csv file.", "-o")
    ] = None,
    opening: Opening,
    as_json: AsJson = False,
) -> None:
    """Write the table of results to fill in."""
    from fbcompile.api.blank import blank, blank_table

    loaded = opening.open(strategy)
    text = blank(loaded, output)
    if as_json:
        header, rows = blank_table(loaded)
        records = [{h: cell or None for h, cell in zip(header, row, strict=True)} for row in rows]
        say_json({"columns": header, "rows": records})
    elif output is None:
        say_file(marked_as_utf8(text))
    if output is not None:
        warn(f"Wrote {output}")
