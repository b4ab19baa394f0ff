"""What the views of one browser tab share."""

from __future__ import annotations

import base64
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any, TypeVar
from urllib.parse import quote

from htmltools import Tag, TagChild, tags
from shiny import Session, reactive, render, req
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from fbcompile.common.errors import InputError, Problem
from fbcompile.page.draft import Draft, redraw
from fbcompile.page.jobs import Job, Outcome
from fbcompile.page.opening import Opened
from fbcompile.page.store import Renaming, Store
from fbcompile.readers.files.text import InMemory
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result

T = TypeVar("T")
Sent = Mapping[str, Any]  # A form's fields by name, as static/page.js sends them.
Files = Mapping[str, str | bytes]


class Workspace:
    """The store holds the text. The browser's editor shows it, and sends what is typed."""

    def __init__(self, session: Session) -> None:
        self.session, self.input = session, session.input
        self.store = Store()
        self.opened = reactive.Value(Opened("", ""))  # As it was before any edit.
        self.text = reactive.Value("")  # The store's, for all that depends on it.
        self.strategy = reactive.calc(self._strategy)
        self.parameters: Callable[[], list[str]] = list  # Their names, from the sliders.
        self.drafts: Job[Draft] = Job(session)
        self.dialog: reactive.Value[TagChild] = reactive.Value(None)  # None closes it.
        self.result: Callable[[], Result | None] = lambda: None  # Of the Test view.
        self.offers: list[Callable[[], Files]] = []  # What each view has to download just now.
        self._revision = reactive.Value(0)  # How often the editor has been given a text.
        self._is_flawed = reactive.Value(False)  # Every tab is drawn again when this changes.
        self._route = session.dynamic_route("file", self._download)

        @self.output
        def dialog() -> TagChild:
            return self.dialog()

        @reactive.effect
        def _redraw() -> None:
            text, view = key = self.text(), self.view()
            req(text or self.drafts.last())  # There is none until the first is opened.
            self.drafts.ensure(key, lambda _: redraw(text, view))

        @reactive.effect(priority=1)
        def _judge() -> None:
            self._is_flawed.set(bool(self.draft() and not self.strategy()))

        @self.on("typed")
        def _typed() -> None:
            text, revision, gesture = self.input.typed()
            if revision == self._revision():  # Else the editor is about to show another text.
                self.store.typed(text, gesture)
                self.text.set(text)

        @self.on("undo")
        def _undo() -> None:
            self.store.undo()
            self._show()

        @reactive.effect
        async def _to_the_editor() -> None:
            state = {"revision": self._revision(), "undo": bool(self.store.earlier)}
            await self.tell("text", text=self.text(), **state)

    def open(self, opened: Opened) -> None:
        self.store = Store(opened.text)
        self.opened.set(replace(opened))  # A copy, so that the same one counts as new.
        self._show()

    def set_text(
        self, text: str, renamings: Iterable[Renaming] = (), gesture: object = None
    ) -> None:
        self.store.change(text, renamings, gesture)
        self._show()

    def _show(self) -> None:
        self.text.set(self.store.text)
        self._revision.set(self._revision() + 1)

    def view(self) -> str:
        return str(self.input.view())

    def showing(self, tab: str) -> bool:
        return bool(self.input.tab() == tab)

    def draft(self) -> Outcome[Draft] | None:
        """None while the latest text is being read."""
        last = self.drafts.last()
        return last if last and isinstance(last.key, tuple) and last.key[0] == self.text() else None

    def _strategy(self) -> Strategy | None:
        self._revision()  # The same text may come with another store.
        draft = self.draft()
        if strategy := draft.value.strategy if draft and draft.value else None:
            self.store.follow(strategy)
        return strategy

    def obstacle(self) -> list[Problem]:
        """Why there is no strategy to work with, if that is settled."""
        if self._is_flawed():
            return [Problem("The text has problems.", "Mend them under Edit.")]
        return []

    def link(self, name: str, text: str = "", style: str | None = None) -> Tag:
        """To a file that is on offer."""
        return tags.a(
            text or name, href=f"{self._route}&name={quote(name)}", download="", class_=style
        )

    def _download(self, request: Request) -> Response:
        name = request.query_params.get("name", "")
        with reactive.isolate():
            files = next((own for offer in self.offers if name in (own := offer())), None)
        if not files:
            return PlainTextResponse("That file is no longer current.", 404)
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name, safe='')}"}
        return Response(files[name], headers=headers, media_type="application/octet-stream")

    async def tell(self, kind: str, **message: object) -> None:
        """Call a handler in static/page.js."""
        await self.session.send_custom_message(kind, message)

    def output(self, draw: Callable[[], TagChild], name: str | None = None) -> None:
        """Drawn while hidden too: else a tab would open on the numbers of an earlier text."""
        self.session.output(id=name, suspend_when_hidden=False)(render.ui(draw))

    def on(self, name: str) -> Callable[[Callable[[], Any]], object]:
        """Run the function whenever the form or button of this name is sent."""
        return lambda handler: reactive.effect(reactive.event(self.input[name])(handler))

    def job(self) -> Job[Any]:
        """One that stops when the text changes, rather than slow the redraws for nothing."""
        job: Job[Any] = Job(self.session)
        reactive.effect(priority=1)(reactive.event(self.text)(lambda: job.stop()))
        return job

    def on_opening(self, forget: Callable[[], object]) -> None:
        @reactive.effect
        @reactive.event(self.opened)
        def _forget() -> None:
            forget()

    def steady(self, compute: Callable[[], T | None]) -> Callable[[], T]:
        """A value that changes only when it differs, so that a form is not wiped for nothing."""
        held: reactive.Value[T] = reactive.Value()
        reactive.effect(priority=1)(reactive.event(self.opened)(lambda: held.unset()))

        @reactive.effect
        def _follow() -> None:
            self.opened()
            new = compute()
            with reactive.isolate():
                if new is not None and not (held.is_set() and held() == new):
                    held.set(new)

        return held


def uploaded(sent: Sent, field: str) -> InMemory | None:
    """Uploads are never written anywhere. The readers hold them to the limits on size."""
    if not (file := sent.get(field)):
        return None
    try:
        return InMemory(PureWindowsPath(file["name"]).name, base64.b64decode(file["data"]))
    except (KeyError, TypeError, ValueError):
        raise InputError("The file did not arrive whole.", "Choose it again.") from None


def typed(sent: Sent) -> dict[str, str]:
    return {name: value.strip() for name, value in sent.items() if isinstance(value, str)}
