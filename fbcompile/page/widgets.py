"""Pieces of HTML. Text that is passed here stays text; only our own figures are markup."""

from __future__ import annotations

import base64
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from htmltools import HTML, Tag, TagAttrs, TagChild, TagList, tags
from shiny import reactive, ui

from fbcompile.common import limits
from fbcompile.common.errors import Problem
from fbcompile.common.text_table import TextTable
from fbcompile.common.wording import one_line, visible
from fbcompile.page import grid
from fbcompile.page.advice import for_the_page
from fbcompile.page.draft import TEXT
from fbcompile.page.jobs import PAINTING, Job, attempt
from fbcompile.page.store import Store
from fbcompile.page.workspace import Workspace

_OURS: TagAttrs = {"data-shiny-no-bind-input": ""}  # static/page.js sends these, a form at a time.
_PLAIN = "btn btn-sm btn-outline-secondary"
_PULSE = 0.25  # Seconds between reports of progress.


def form(name: str, *children: TagChild, **attributes: Any) -> Tag:
    """With `data_entered` it is also sent to that input, whenever an entry changes."""
    return tags.form(*children, data_send=name, autocomplete="off", **attributes)


def submit(text: str, action: str = "", main: bool = True) -> Tag:
    style = "btn-primary" if main else "btn-outline-secondary"
    return tags.button(text, name="action", value=action, class_=f"btn btn-sm {style}")


def button(text: TagChild, name: str, value: object = "", **attributes: Any) -> Tag:
    """It sends `value` to the server's input of this name."""
    attributes.setdefault("class_", _PLAIN)
    return tags.button(text, type="button", data_send=name, value=json.dumps(value), **attributes)


def own_button(text: str, does: str, **attributes: Any) -> Tag:
    """The browser does this without the server: static/page.js has each by name."""
    return tags.button(text, type="button", data_does=does, class_=_PLAIN, **attributes)


def cancel(text: str = "Cancel") -> Tag:
    return own_button(text, "close")


def dialog(title: str, *children: TagChild) -> Tag:
    """The browser's own, which holds the focus and closes on Escape."""
    return tags.dialog(tags.h2(one_line(title)), *children, aria_label=one_line(title))


def message(title: str, *children: TagChild) -> Tag:
    return dialog(title, *children, cancel("Close"))


def refusal(title: str, reasons: Iterable[Problem]) -> Tag:
    return message(title, problems(reasons))


def box(name: str, value: str = "", **attributes: Any) -> Tag:
    style = "form-control form-control-sm"
    return tags.input(_OURS, name=name, value=value, class_=style, **attributes)


def entry(store: Store, key: str, **attributes: Any) -> Tag:
    """A box for one of the store's entries."""
    return box(key, store.get(key), data_entry="", **attributes)


def lines(name: str, value: str = "", **attributes: Any) -> Tag:
    style = "form-control form-control-sm font-monospace"
    return tags.textarea(_OURS, value, name=name, class_=style, **attributes)


def editor() -> Tag:
    """static/page.js shows the numbered and coloured lines, behind letters that are not seen."""
    area = tags.textarea(_OURS, aria_label="The strategy as text", autocapitalize="off")
    return tags.div(tags.div(tags.div(class_="lines", aria_hidden="true"), area), id="text")


def choice(
    name: str, options: Mapping[str, str] | Sequence[str], value: str = "", **attributes: Any
) -> Tag:
    titles = options if isinstance(options, Mapping) else {each: each for each in options}
    titles = {value: value, **titles} if value and value not in titles else titles
    items = (tags.option(text, value=key, selected=key == value) for key, text in titles.items())
    return tags.select(_OURS, *items, name=name, class_="form-select form-select-sm", **attributes)


def file_box(name: str, **attributes: Any) -> Tag:
    control = box(name, type="file", data_most=limits.FILE_BYTES, **attributes)
    return tags.span(control, own_button("Clear", "clear"), class_="file")


def tick(name: str, text: str, checked: bool = False, **attributes: Any) -> Tag:
    control = tags.input(_OURS, type="checkbox", name=name, checked=checked, **attributes)
    return tags.label(control, " ", visible(text), class_="tick")


def field(text: str, control: Tag, hint: str = "") -> Tag:
    remark = tags.small(hint) if hint else None
    return tags.label(tags.span(visible(text)), control, remark, class_="field")


def fields(*children: TagChild) -> Tag:
    return tags.div(*children, class_="fields")


def folded(title: str, *children: TagChild, open: bool = False) -> Tag:
    return tags.details(tags.summary(title), *children, open=open)


def row(*children: TagChild) -> Tag:
    return tags.div(*children, class_="line")


def columns(side: Iterable[TagChild], main: Iterable[TagChild]) -> Tag:
    # What scrolls must be within reach of the keyboard.
    left, right = tags.div(*side, class_="side"), tags.div(*main, class_="main", tabindex="0")
    return tags.div(left, right, class_="columns")


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Tag:
    def cell(content: TagChild) -> TagChild:
        return visible(content) if isinstance(content, str) else content

    body = (
        tags.tr(tags.th(cell(first), scope="row"), *(tags.td(cell(each)) for each in rest))
        for first, *rest in rows
    )
    head = tags.tr(*(tags.th(visible(text), scope="col") for text in header))
    return tags.table(tags.thead(head), tags.tbody(*body), class_="table table-sm")


def paragraphs(texts: Iterable[str]) -> TagList:
    return TagList(*(tags.p(visible(for_the_page(text)), class_="said") for text in texts))


def parts(found: Iterable[str | TextTable]) -> TagList:
    return TagList(
        *(paragraphs([x]) if isinstance(x, str) else table(x.header, x.rows) for x in found)
    )


def problems(found: Iterable[Problem], word: str = "✗", in_text: bool = False) -> TagList:
    """`in_text` says that their lines are the editor's."""
    items = []
    for each in found:
        place: TagChild = None
        if in_text and each.line:
            place = tags.button(f"Line {each.line}", type="button", data_goto=each.line)
        elif each.origin and not in_text and each.origin.file not in (TEXT, grid.FILE):
            place = f"{visible(str(each.origin))}:"
        fix = tags.div(tags.b("Fix: "), visible(for_the_page(each.fix))) if each.fix else None
        style = "problem" if word == "✗" else "problem warning"
        message = visible(each.message)
        items.append(tags.div(tags.b(word), " ", place, " ", message, fix, class_=style))
    return TagList(*items)


def drawing(svg: str, clicks: str | None = None) -> Tag:
    """A click on a hypothesis sends its name to the input that `clicks` names."""
    return tags.div(HTML(svg), class_="drawing", data_clicks=clicks)


def plot(paint: Callable[[], bytes], description: str) -> TagChild:
    """For a job's thread. If there can be no plot, the tables beside it are still shown."""
    with PAINTING:
        outcome = attempt(paint)
    if not outcome.value:
        return problems(outcome.problems, "No plot:")
    source = f"data:image/svg+xml;base64,{base64.b64encode(outcome.value).decode()}"
    return tags.img(src=source, alt=description, class_="plot")


def waiting(name: str) -> Tag:
    """The place of a job's progress. Its button is not redrawn, so no click on it is lost."""
    return tags.div(ui.output_ui(f"{name}_progress"), button("Stop", f"{name}_stop"), class_="wait")


def show_progress(space: Workspace, name: str, job: Job[Any], doing: str) -> None:
    space.on(f"{name}_stop")(lambda: job.stop())

    def progress() -> TagChild:
        if not job.running():
            return None
        reactive.invalidate_later(_PULSE)
        done, total = job.progress.done, job.progress.total
        bar = tags.progress(value=done if total else None, max=total, aria_label=doing)
        return TagList(bar, f" {doing}… " + (f"{done / total:.0%}" if total else ""))

    space.output(progress, f"{name}_progress")
