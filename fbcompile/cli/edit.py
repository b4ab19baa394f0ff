"""fbcompile edit"""

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.options import AsJson, option
from fbcompile.cli.terminal import say, say_json, warn


def edit(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A design or a graph to start from.")
    ] = None,
    port: Annotated[int, option("--port", "N", "The port on this computer; 0 for a free one.")] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Build and explore a strategy on a page in the browser."""
    from fbcompile.page.serve import serve

    def announce(address: str) -> None:
        say_json({"address": address}) if as_json else say(address)

    serve(file, port, not no_browser, announce, warn)
