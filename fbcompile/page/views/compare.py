"""Compare the strategy with a second: the proof, or p-values on which they differ."""

from __future__ import annotations

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from fbcompile.api.verify import verify
from fbcompile.common.wording import listing, visible
from fbcompile.page import widgets
from fbcompile.page.draft import figure
from fbcompile.page.jobs import Job, Progress
from fbcompile.page.opening import read_as_told
from fbcompile.page.views import picker
from fbcompile.page.workspace import Sent, Workspace, typed, uploaded
from fbcompile.strategy.base import Strategy

_HEADINGS = {True: "✓ Equivalent to", False: "✗ Not equivalent to", None: "? Undecided, against"}
_OPTIONS = {
    "tolerance": "the tolerance",
    "common_alpha": "both at alpha =",
    "epsilon": "ε read for",
}


def layout() -> Tag:
    tolerance = widgets.field(
        "Tolerance (--tolerance)", widgets.box("tolerance", placeholder="0"), "As a part of alpha."
    )
    alpha = widgets.field("Compare both at this alpha (--alpha)", widgets.box("common_alpha"))
    entry = widgets.form(
        "compare",
        picker.layout(),
        widgets.folded("If it is rounded, or has another alpha", tolerance, alpha),
        widgets.row(widgets.submit("Compare")),
    )
    return widgets.columns([entry], [widgets.waiting("compare"), ui.output_ui("compared")])


def serve(space: Workspace) -> None:
    job: Job[TagList] = space.job()
    widgets.show_progress(space, "compare", job, "Comparing")

    given: reactive.Value[Sent] = reactive.Value({})
    space.on("compare")(lambda: given.set(space.input.compare()))
    space.on_opening(lambda: given.set({}))

    def key() -> object:
        return space.text(), space.view(), given()

    @reactive.effect
    def _follow() -> None:
        if given() and space.showing("Compare") and (strategy := space.strategy()):
            sent, view = given(), space.view()
            job.ensure(key(), lambda progress: _compared(strategy, sent, view, progress))

    @space.output
    def compared() -> TagChild:
        if outcome := job.outcome(key()):
            return outcome.value or widgets.problems(outcome.problems)
        hint = tags.p("Do two strategies always decide alike? Choose the second.")
        return widgets.problems(space.obstacle()) or (None if job.running() else hint)


def _compared(first: Strategy, sent: Sent, view: str, progress: Progress) -> TagList:
    source, told = picker.chosen(sent), typed(sent)
    second = read_as_told(source, told, uploaded(sent, "weights"))
    if alpha := told["common_alpha"]:
        first, second = first.with_alpha(alpha), second.with_alpha(alpha)
    verdict = verify(first, second, tolerance=told["tolerance"] or 0, progress=progress)
    options = [f"{name} {told[key]}" for key, name in _OPTIONS.items() if told[key]]
    sides = {"First: the strategy on this page": first, f"Second: {source.name}": second}
    return TagList(
        tags.h2(visible(f"{_HEADINGS[verdict.equivalent]} {source.name}{verdict.reservation}")),
        widgets.paragraphs([f"With {listing(options)}."] if options else []),
        widgets.paragraphs(
            dict.fromkeys([str(verdict), *(n for n in second.assumed if n not in str(verdict))])
        ),
        *(
            TagList(tags.h3(visible(title)), widgets.drawing(figure(each, view)))
            for title, each in sides.items()
        ),
    )
