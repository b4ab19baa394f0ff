"""The boundary table, which Test and Power both show."""

from __future__ import annotations

from collections.abc import Callable

from htmltools import TagList, tags

from fbcompile.common.wording import visible
from fbcompile.endpoints.table import Boundaries
from fbcompile.figures.plots.boundaries import boundary_plot
from fbcompile.looks.explain import sides_text
from fbcompile.page import widgets
from fbcompile.page.jobs import attempt


def boundary_tables(work: Callable[[], Boundaries]) -> TagList:
    """If there can be none, the reason takes their place, and all else is still shown."""
    outcome = attempt(work)
    if not (found := outcome.value):
        return TagList(tags.h2("Boundaries"), widgets.problems(outcome.problems))
    shown = TagList(tags.h2("Boundaries"))
    for name, own in found.hypotheses.items():
        shown.append(tags.h3(visible(f"{name}: {own.spending}")), widgets.parts(own.parts()))
    shown.append(widgets.paragraphs([sides_text(found.strategy), *found.notes]))
    if found.strategy.plan:
        shown.append(widgets.plot(lambda: boundary_plot(found, "svg"), "The boundaries above"))
    return shown
