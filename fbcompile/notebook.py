"""What Jupyter shows for each thing that the verbs return, and its data frame."""

from __future__ import annotations

import io
import math
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from fbcompile.common.errors import InputError
from fbcompile.common.wording import one_line, visible
from fbcompile.endpoints.table import Boundaries
from fbcompile.figures.api import geometry, written
from fbcompile.simulation.results.figures import Simulation, by_look, estimates
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result
from fbcompile.tuning.result import Tuning

if TYPE_CHECKING:
    from pandas import DataFrame

# Any other column that is all empty is one of numbers.
_TEXTS = ("look", "p_look", "futile_at", "method", "bound_side", "of")


def mime_bundle(shown: object) -> dict[str, str]:
    """Where there can be no figure, the reason takes its place."""
    if isinstance(shown, Strategy):
        try:
            svg = written(geometry(shown), "svg").decode()
        except InputError as error:
            return {"text/plain": f"{shown!r}\nNo figure: {error}"}
        return {"text/plain": repr(shown), "image/svg+xml": svg}
    if isinstance(shown, Result):
        text, parts = repr(shown), _result_parts(shown)
    else:
        text, parts = visible(str(shown)), _parts(shown)
    # These classes keep MathJax from reading a $ in a name.
    html = f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
    return {"text/plain": text, "text/html": html}


def _result_parts(result: Result) -> Iterator[str]:
    try:
        svg = written(geometry(result.strategy, result=result), "svg")
        # As an image, since a notebook that is not yet trusted has inline SVG stripped out.
        source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
        yield f'<img alt="The strategy, with its outcome marked" src="{source}">'
    except InputError as error:
        yield _paragraph(f"No figure: {error}")
    yield _table(*result.table())
    yield from map(_paragraph, result.notes)


def _parts(shown: Any) -> Iterator[str]:
    """The paragraphs and tables that it prints, or else its text."""
    for part in shown.parts() if hasattr(shown, "parts") else [str(shown)]:
        yield _paragraph(part) if isinstance(part, str) else _table(part.header, part.rows)


def _paragraph(text: str) -> str:
    return f'<p style="white-space: pre-wrap">{escape(visible(text))}</p>'


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    body = "".join(_row("td", row) for row in rows)
    return f"<table><thead>{_row('th', header)}</thead><tbody>{body}</tbody></table>"


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(one_line(cell))}</{tag}>" for cell in cells) + "</tr>"


def frame(shown: object) -> DataFrame:
    """The columns have the names that the JSON or the CSV has."""
    try:
        import pandas
    except ImportError as error:
        message = "to_frame() needs pandas: python -m pip install pandas. to_dict() does not."
        raise ImportError(message, name="pandas") from error
    if isinstance(shown, Tuning):
        return pandas.read_csv(io.StringIO(shown.to_csv()))
    table = pandas.DataFrame(list(_records(shown)))
    empty = [name for name in table if table[name].isna().all() and name not in _TEXTS]
    return table.astype(dict.fromkeys(empty, float))


def _records(shown: object) -> Iterator[dict[str, Any]]:
    """JSON has no infinity, so a bound and a z are taken from the objects themselves."""
    if isinstance(shown, Result):
        for entries in shown.to_dict()["hypotheses"]:
            name = entries.pop("name")
            bound = {"bound": shown.hypotheses[name].bound} if "bound" in entries else {}
            yield {"hypothesis": name} | _flat(entries) | bound
    elif isinstance(shown, Boundaries):
        for entries in shown.to_dict()["boundaries"]:
            yield entries | {"z": math.inf if entries["z"] is None else entries["z"]}
    elif isinstance(shown, Simulation):
        yield from _simulated(shown)


def _flat(entries: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in entries.items():
        if isinstance(value, dict):
            flat |= {f"{key}_{part}": each for part, each in value.items()}
        elif key != "boundary_interval":  # Where there is none, its three columns are empty.
            flat[key] = value
    return flat


def _simulated(simulation: Simulation) -> Iterator[dict[str, Any]]:
    """A row for each figure, as in the CSV."""
    rows = [(figure, of, "", each) for (figure, of), each in estimates(simulation)]
    for (figure, of), looks in by_look(simulation):
        rows += [(f"{figure}_by_look", of, look, each) for look, each in looks.items()]
    for figure, of, look, each in rows:
        place = {"figure": figure, "of": of or None, "look": look or None}
        yield place | {"estimate": float(each), "standard_error": each.se}
