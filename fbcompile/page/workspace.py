"""What the views of one browser tab share."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping
from pathlib import PureWindowsPath
from typing import Any, TypeVar

from htmltools import TagChild
from shiny import Session, reactive, render, req, ui

from fbcompile.common.errors import InputError, Problem
from fbcompile.page.draft import Draft, redraw
from fbcompile.page.jobs import Job, Outcome
from fbcompile.page.opening import Opened
from fbcompile.readers.files.text import InMemory
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result

T = TypeVar("T")
Sent = Mapping[str, Any]  # A form's fields by name, as static/page.js sends them.


class Workspace:
    """The browser's editor holds the text. The server asks it to change, and hears back."""

    def __init__(self, session: Session) -> None:
        self.session, self.input = session, session.input
        self.opened = reactive.Value(Opened("", ""))  # As it was before any edit.
        self.parameters: Callable[[], list[str]] = list  # Their names, from the sliders.
        self.drafts: Job[Draft] = Job(session)
        self.dialog: reactive.Value[TagChild] = reactive.Value(None)  # None closes it.
        self.result: Callable[[], Result | None] = lambda: None  # Of the Test view.

        @self.output
        def dialog() -> TagChild:
            return self.dialog()

        @reactive.effect
        def _redraw() -> None:
            text, view = key = self.text(), self.view()
            req(text or self.drafts.last())  # The editor is empty until the first text comes.
            self.drafts.ensure(key, lambda _: redraw(text, view))

    def text(self) -> str:
        return str(self.input.text() or "") if self.input.text.is_set() else ""

    def view(self) -> str:
        return str(self.input.view())

    def showing(self, tab: str) -> bool:
        return bool(self.input.tab() == tab)

    def draft(self) -> Outcome[Draft] | None:
        """None while the latest text is being read."""
        last = self.drafts.last()
        return last if last and isinstance(last.key, tuple) and last.key[0] == self.text() else None

    def strategy(self) -> Strategy | None:
        draft = self.draft()
        return draft.value.strategy if draft and draft.value else None

    def obstacle(self) -> list[Problem]:
        """Why there is no strategy to work with, if that is settled."""
        if self.draft() and not self.strategy():
            return [Problem("The text has problems.", "Mend them under Edit.")]
        return []

    def set_text(self, text: str) -> None:
        ui.update_code_editor("text", value=text, session=self.session)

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

        @reactive.effect
        def _follow() -> None:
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
