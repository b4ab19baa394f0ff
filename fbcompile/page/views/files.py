"""The top of the page: open, save, and what there is to say about either."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from fbcompile.common.errors import Problem
from fbcompile.common.wording import one_line
from fbcompile.page import opening, widgets
from fbcompile.page.disk import OpenFile
from fbcompile.page.draft import read_and_check
from fbcompile.page.jobs import Job, Outcome, Progress, attempt
from fbcompile.page.opening import Opened
from fbcompile.page.views import picker
from fbcompile.page.widgets import button
from fbcompile.page.workspace import Sent, Workspace, typed, uploaded
from fbcompile.readers.files.text import InMemory
from fbcompile.readers.strategy import own_text

_MOST_CHARACTERS = 1_000_000


def layout() -> TagList:
    return TagList(
        tags.header(
            tags.h1("fbcompile"),
            tags.span(id="file-name"),
            tags.span(id="unsaved", role="status"),
            ui.output_ui("badge", role="status"),
            button("Open…", "ask_to_open"),
            button("Undo", "undo", id="undo", disabled=True),
            button("Save", "save", id="save-file", class_="btn btn-sm btn-primary", hidden=True),
            widgets.own_button("Download text", "downloadText"),
        ),
        tags.div(id="local-notice", role="alert"),
        widgets.waiting("opening"),
        ui.output_ui("notice", role="status"),
    )


def serve(space: Workspace, path: Path | None) -> None:
    job: Job[Opened] = Job(space.session)
    said: reactive.Value[tuple[str, TagChild]] = reactive.Value(("", None))  # And of which text.
    file: OpenFile | None = None  # Only while the text is that file's.
    widgets.show_progress(space, "opening", job, "Reading and lifting")

    def say(notes: Iterable[str] = (), problems: Iterable[Problem] = ()) -> None:
        parts = TagList(widgets.problems(problems), widgets.paragraphs(notes))
        notice = tags.div(tags.div(parts), button("Close", "close_notice"))
        said.set((space.text(), notice if parts else None))

    async def show(opened: Opened, source: OpenFile | None = None) -> None:
        nonlocal file
        if len(opened.text) > _MOST_CHARACTERS:
            cause = f"The page edits texts of up to {_MOST_CHARACTERS:,} characters."
            job.last.set(Outcome(None, (Problem(cause, "Use the commands for this one."),)))
            return
        file = source
        job.drop()
        space.open(opened)
        say(opened.notes)
        space.dialog.set(None)
        await space.tell("opened", name=one_line(opened.name), text=opened.text, save=bool(file))

    def convert(source: InMemory, sent: Sent) -> None:
        def work(progress: Progress) -> Opened:
            return opening.opened(source, typed(sent), uploaded(sent, "weights"), progress)

        job.start(("open", space.text()), work)

    async def open_own_file(sent: Sent) -> None:
        assert path
        found = attempt(lambda: OpenFile(path))
        if not found.value:
            say(problems=found.problems)
            space.dialog.set(None)
        elif found.value.text is None:
            convert(found.value.source, sent)
        else:
            await show(Opened(path.name, found.value.text), found.value)

    @reactive.effect
    async def _start() -> None:
        with reactive.isolate():
            if path:
                await open_own_file({})
            else:
                await show(opening.NEW)

    @space.on("ask_to_open")
    def _ask() -> None:
        job.drop()
        space.dialog.set(_dialog(path))

    @space.on("open")
    async def _open() -> None:
        sent = space.input.open()
        if sent["action"] == "new":
            await show(opening.NEW)
        elif sent["action"] == "own" and path:
            await open_own_file(sent)
        elif (chosen := attempt(lambda: picker.chosen(sent))).value is None:
            job.last.set(Outcome(None, chosen.problems))
        elif sent["example"]:
            await show(Opened(chosen.value.name, own_text(chosen.value) or ""))
        else:
            convert(chosen.value, sent)

    @space.on("lift")
    def _lift() -> None:
        if graph := space.strategy():
            name, text = space.opened().name, space.text()
            job.start(("lift", text), lambda progress: opening.lifted(graph, name, text, progress))

    @reactive.effect
    @reactive.event(job.last)
    async def _finish() -> None:
        outcome = job.last()
        assert outcome
        lifting = outcome.key == ("lift", space.text())  # Neither replaces a text edited meanwhile.
        if lifting and outcome.value:
            space.set_text(outcome.value.text)
            say(outcome.value.notes)
        elif lifting:
            say(["It stays a graph."], outcome.problems)
        elif outcome.key == ("open", space.text()) and outcome.value:
            await show(outcome.value)
        elif not space.opened().name:  # The first file failed: the dialog takes what it may need.
            space.dialog.set(_dialog(path))

    @space.on("save")
    async def _save() -> None:
        text = space.text()
        if file and not space.input.save() and (problems := _problems(text)):
            space.dialog.set(_question(file.path.name, problems))
        elif own := file:
            space.dialog.set(None)
            outcome = attempt(lambda: own.save(text))
            say(problems=outcome.problems)
            if not outcome.problems:
                await space.tell("saved", text=text)

    space.on("close_notice")(lambda: say())

    @space.output
    def notice() -> TagChild:
        text, shown = said()
        return shown if text == space.text() else None

    @space.output
    def open_problems() -> TagChild:
        if job.running():
            return tags.p("Reading and lifting…")
        return widgets.problems(outcome.problems) if (outcome := job.last()) else None


def _problems(text: str) -> tuple[Problem, ...]:
    """An empty text is refused, not asked about."""
    draft = attempt(lambda: read_and_check(text)).value
    return draft.checked.problems if draft and text.strip() else ()


def _question(name: str, problems: Iterable[Problem]) -> Tag:
    return widgets.dialog(
        f"Save over {name}?",
        tags.p("The text has a problem, so no command could use the file."),
        widgets.problems(problems),
        widgets.row(widgets.cancel(), button("Save anyway", "save", "anyway")),
    )


def _dialog(path: Path | None) -> Tag:
    own = widgets.submit(f"Read {one_line(path.name)} again", "own", False) if path else None
    contents = widgets.form(
        "open",
        picker.layout(
            widgets.field("Alpha, if it states none (--alpha)", widgets.box("alpha", "0.025")),
            widgets.tick("as_graph", "Do not lift it to families"),
        ),
        ui.output_ui("open_problems", role="alert"),
        widgets.row(
            widgets.submit("Open"),
            widgets.submit("Start a new one", "new", False),
            own,
            widgets.cancel(),
        ),
        data_starts_clean="",
    )
    return widgets.dialog("Open", contents)
