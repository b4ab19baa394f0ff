"""What Jupyter shows for a design, a graph and a result."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable
from html import escape

from fbcompile.common.errors import InputError
from fbcompile.common.wording import one_line
from fbcompile.figures.api import geometry, written
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result


def mime_bundle(obj: object) -> dict[str, str]:
    """Where there can be no figure, the reason takes its place."""
    bundle = {"text/plain": repr(obj)}
    if isinstance(obj, Result):
        bundle["text/html"] = _result_html(obj)
    elif isinstance(obj, Strategy):
        try:
            bundle["image/svg+xml"] = written(geometry(obj), "svg").decode()
        except InputError as error:
            bundle["text/plain"] += f"\nNo figure: {error}"
    return bundle


def _result_html(result: Result) -> str:
    try:
        svg = written(geometry(result.strategy, result=result), "svg")
        # As an image, since a notebook that is not yet trusted has inline SVG stripped out.
        source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
        figure = f'<img alt="The strategy, with its outcome marked" src="{source}">'
    except InputError as error:
        figure = f"<p>No figure: {escape(str(error))}</p>"
    headings, cells = result.table()
    header, rows = _row("th", headings), "".join(_row("td", row) for row in cells)
    notes = "".join(f"<p>{escape(one_line(note))}</p>" for note in result.notes)
    table = f"<table><thead>{header}</thead><tbody>{rows}</tbody></table>"
    # These classes keep MathJax from reading a $ in a name.
    return f'<div class="tex2jax_ignore mathjax_ignore">{figure}{table}{notes}</div>'


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(one_line(cell))}</{tag}>" for cell in cells) + "</tr>"
