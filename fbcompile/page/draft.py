"""What the text means as it stands: the work of one redraw."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from html import escape
from typing import Any

from fbcompile.api.check import check
from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.figures.api import geometry, written
from fbcompile.figures.drawing import Drawing, Shape
from fbcompile.figures.text import wrapped
from fbcompile.page.picture import Picture, picture
from fbcompile.readers.files.text import InMemory
from fbcompile.readers.strategy import read_strategy
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.checked import CheckResult

TEXT = "text.yaml"  # What the readers are told that the editor's text is called.
_MARGIN = 4


@dataclass(frozen=True)
class Draft:
    strategy: Strategy | None  # None unless it is valid.
    checked: CheckResult
    picture: Picture = field(default_factory=Picture)


def read_text(
    text: str, parameters: Mapping[str, object] | None = None, name: str = TEXT
) -> Strategy:
    return read_strategy(InMemory(name, text.encode(errors="replace")), parameters=parameters)


def read_and_check(text: str) -> Draft:
    try:
        if not text.strip():
            raise InputError("The text is empty.", "Undo brings it back; Open starts a new one.")
        strategy = read_text(text)
        checked = check(strategy)
    except InputError as error:
        return Draft(None, CheckResult(error.problems))
    return Draft(strategy if checked.valid else None, checked)


def redraw(text: str, view: str) -> Draft:
    draft = read_and_check(text)
    if not (strategy := draft.strategy):
        return draft
    try:
        return replace(draft, picture=picture(strategy, geometry(strategy, view=view)))
    except InputError as error:
        return replace(draft, picture=Picture(_no_figure(error)))


def figure(strategy: Strategy, view: str, warning: str = "", **marks: Any) -> str:
    """SVG. The warning is part of it, so that it goes wherever the figure does."""
    try:
        drawing = geometry(strategy, view=view, **marks)
    except InputError as error:
        return _no_figure(error)
    return written(_warned(drawing, warning) if warning else drawing, "svg").decode()


def _warned(drawing: Drawing, warning: str) -> Drawing:
    lines = wrapped(f"Warning: {warning}", drawing.width - 2 * _MARGIN, bold=True)
    paragraph = Shape.paragraph(lines, _MARGIN, drawing.height)
    legend = replace(drawing.legend, texts=(*drawing.legend.texts, paragraph))
    return replace(drawing, legend=legend, height=paragraph.box.bottom + _MARGIN)


def _no_figure(error: InputError) -> str:
    """A strategy that cannot be drawn can still be tested, so that is no error."""
    return f"<p>There is no figure. {escape(error.problems[0].message)}</p>"


def require_numbers(strategy: Strategy) -> Fraction:
    """As the strategy's own method, with the fixes that the page has."""
    if names := strategy.free_parameters:
        raise InputError(f"A value is needed for {listing(names)}.", "Move its slider, under Edit.")
    if strategy.alpha is None:
        raise InputError(
            "The graph states no alpha.", "Give one with the Trial button, under Edit."
        )
    return strategy.alpha
