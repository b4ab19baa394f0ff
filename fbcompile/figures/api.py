"""Draw a design or a graph."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fbcompile.common.arguments import FilePath
from fbcompile.common.errors import InputError, Origin
from fbcompile.common.output import output_file, write_files
from fbcompile.common.wording import one_line

if TYPE_CHECKING:
    from fbcompile.execution.what_if import State
    from fbcompile.figures.drawing import Drawing
    from fbcompile.strategy.base import Strategy
    from fbcompile.strategy.result import Result

FORMATS = ("svg", "pdf", "png", "dot")


@dataclass(frozen=True, repr=False)
class Figure:
    """It displays itself in Jupyter."""

    _drawing: Drawing
    _origin: Origin | None

    def save(self, path: FilePath) -> None:
        """As .svg, .pdf, .png or .dot."""
        file = output_file(path)
        write_files({file: written(self._drawing, format_of(file), self._origin)})

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return {"text/plain": repr(self), "image/svg+xml": written(self._drawing, "svg").decode()}

    def __repr__(self) -> str:
        return f"<Figure: {one_line(self._drawing.description)}>"


def draw(
    strategy: Strategy,
    path: FilePath | None = None,
    *,
    view: str = "both",
    result: Result | None = None,
    bundle: bool | None = None,
    page: str = "landscape",
) -> Figure | None:
    """Write a figure as .svg, .pdf, .png or .dot. Without a path, return it.

    `view` is "both", "families" or "hypotheses". `result` marks the outcome of a test. `bundle`
    joins the edges from a hypothesis to a whole family; by default that is done in a crowded graph.
    `page` is "landscape", with the views side by side, or "portrait".
    """
    drawing = geometry(strategy, view=view, result=result, bundle=bundle, page=page)
    figure = Figure(drawing, strategy.origin)
    if path is None:
        return figure
    figure.save(path)
    return None


def format_of(path: Path) -> str:
    ending = path.suffix.lower().removeprefix(".")
    if ending not in FORMATS:
        fix = "End the name in .svg, .pdf, .png or .dot."
        raise InputError("The file's ending is not that of a figure.", fix, Origin(str(path)))
    return ending


def geometry(
    strategy: Strategy,
    *,
    view: str = "both",
    result: Result | None = None,
    bundle: bool | None = None,
    page: str = "landscape",
    state: State | None = None,
) -> Drawing:
    """`state` marks some hypotheses as rejected, and gives the levels of the rest."""
    with _libraries():
        from fbcompile.figures.compose import compose
        from fbcompile.figures.views.marks import Marks

        return compose(Marks(strategy, result, state), view, bundle, page)


def written(drawing: Drawing, format: str, origin: Origin | None = None) -> bytes:
    """`origin` is the file to name if its text cannot be painted."""
    if format not in FORMATS:
        raise InputError(f"There is no figure format '{format}'.", "Use svg, pdf, png or dot.")
    with _libraries():
        if format == "svg":
            from fbcompile.figures.writers.svg import svg

            return svg(drawing)
        if format == "dot":
            from fbcompile.figures.writers.dot import dot

            return dot(drawing)
        from fbcompile.figures.writers.paint import pdf, png

        try:
            return png(drawing) if format == "png" else pdf(drawing)
        except InputError as error:
            raise error.at(origin) from None


@contextmanager
def _libraries() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        from fbcompile.figures.text import REINSTALL

        raise InputError(f"A library for figures cannot be loaded: {error}.", REINSTALL) from None
