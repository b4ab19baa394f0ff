"""P-values in; decisions, the marked figure, the trace and the boundaries out."""

from __future__ import annotations

import csv
import io
from dataclasses import dataclass
from typing import Any

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from fbcompile.api.boundaries import boundaries
from fbcompile.api.run import run
from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing, visible
from fbcompile.exact.printing import exact_text
from fbcompile.figures.plots.boundaries import boundary_plot
from fbcompile.figures.plots.forest import forest
from fbcompile.looks.explain import sides_text
from fbcompile.page import widgets
from fbcompile.page.draft import figure, require_numbers
from fbcompile.page.jobs import Job, attempt
from fbcompile.page.widgets import box, choice, field, folded, row, submit, tick
from fbcompile.page.workspace import Sent, Workspace, typed, uploaded
from fbcompile.readers.files.text import InMemory
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result

Cell = tuple[str, str]  # A hypothesis, and a look or "".


@dataclass(frozen=True)
class Tested:
    result: Result | None
    shown: TagList


def layout() -> Tag:
    pasted = widgets.lines("pasted", 5, "hypothesis  p\nH1  0.012\nH2  0.034")
    options = TagList(
        tick("missing", "A missing p-value counts as not rejected"),
        tick("raw", "They are raw, whatever the table says (--raw)"),
        field("Their sides, whatever it says (--p-sides)", choice("p_sides", ("", "1", "2"))),
        field("Column of p-values (--p-column)", box("p_column")),
        field("Column of names (--name-column)", box("name_column")),
        field("Sheet (--sheet)", box("sheet")),
        field("Only rows where (--where)", box("where"), "Such as AVISIT=Week 24; PARAM=OS"),
        field(
            "Confidence bounds", choice("bounds", ("", "lower", "upper")), "From estimate and se."
        ),
    )
    entry = widgets.form(
        "test",
        ui.output_ui("p_grid"),
        row(submit("Test", "typed")),
        folded("Paste a table", field("Table", pasted), row(submit("Test the table", "pasted"))),
        folded(
            "Upload a table",
            field("CSV, Excel, SAS, JSON or R", widgets.file_box("file")),
            row(submit("Test the file", "file")),
        ),
        folded("How to read them", options),
    )
    return widgets.columns([entry], [widgets.waiting("test"), ui.output_ui("tested")])


def serve(space: Workspace) -> None:
    job: Job[Tested] = space.job()
    given: reactive.Value[Sent] = reactive.Value({})
    grid = space.steady(lambda: _cells(own) if (own := space.strategy()) else None)
    widgets.show_progress(space, "test", job, "Testing")
    space.on("test")(lambda: given.set(space.input.test()))
    space.on_opening(lambda: given.set({}))

    def key() -> object:
        return space.text(), space.view(), given()

    def result() -> Result | None:
        outcome = job.outcome(key())
        return outcome.value.result if outcome and outcome.value else None

    space.result = result

    @reactive.effect
    def _follow() -> None:
        if (space.showing("Test") or space.showing("Download")) and (strategy := space.strategy()):
            sent, view = given(), space.view()
            job.ensure(key(), lambda _: _tested(strategy, sent, view))

    @space.output
    def p_grid() -> TagChild:
        cells = grid()
        with reactive.isolate():
            return _grid(cells, typed(given()))

    @space.output
    def tested() -> TagChild:
        if not (outcome := job.outcome(key())):
            return widgets.problems(space.obstacle())
        return outcome.value.shown if outcome.value else widgets.problems(outcome.problems)


def _cells(strategy: Strategy) -> list[Cell]:
    if not (plan := strategy.plan):
        return [(name, "") for name in strategy.tested]
    return [
        (h, look) for look in plan.looks for h in strategy.tested if look in plan.schedules[h].looks
    ]


def _grid(cells: list[Cell], before: dict[str, str]) -> TagList:
    def entry(quantity: str, name: str, look: str) -> Tag:
        key = repr((quantity, name, look))
        label = f"{quantity} of {name}" + f" at {look}" * bool(look)
        return box(key, before.get(key, ""), aria_label=label)

    tables = TagList()
    for look in dict.fromkeys(look for _, look in cells):
        quantities = ("p", "information") if look else ("p",)
        header = [look, "Nominal p", "Information seen"] if look else ["Hypothesis", "p-value"]
        rows: list[list[TagChild]] = [
            [h, *(entry(q, h, at) for q in quantities)] for h, at in cells if at == look
        ]
        tables.append(widgets.table(header, rows))
    if cells[0][1]:
        tables.append(tags.small("Fill in the looks so far. Empty information is as planned."))
    return tables


def _source(strategy: Strategy, sent: Sent) -> InMemory:
    """Always a table in memory, so that nothing typed can be taken for the name of a file."""
    values = typed(sent)
    if sent["action"] == "pasted":
        if not values["pasted"]:
            raise InputError("Nothing is pasted.", "Copy the names and the p-values together.")
        return InMemory("the pasted table", sent["pasted"].encode(errors="replace"))
    if sent["action"] == "file":
        if file := uploaded(sent, "file"):
            return file
        raise InputError("No file is chosen.", "Choose one first.")
    rows = [
        [*cell, *(values.get(repr((quantity, *cell)), "") for quantity in ("p", "information"))]
        for cell in _cells(strategy)
    ]
    if not (rows := [each for each in rows if each[2] or each[3]]):
        raise InputError("There are no p-values.", "Type them into the table.")
    rows.insert(0, ["hypothesis", "look", "p", "information"])
    used = [0, 2] + [k for k in (1, 3) if any(each[k] for each in rows[1:])]
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows([each[k] for k in used] for each in rows)
    return InMemory("the typed table", text.getvalue().encode(errors="replace"))


def _reading(sent: Sent) -> dict[str, Any]:
    values = typed(sent)
    options: dict[str, Any] = {"missing_not_rejected": "missing" in values}
    if sent["action"] == "typed":
        return options
    pairs = [pair.partition("=") for pair in values["where"].split(";") if pair.strip()]
    return options | {
        **{name: values[name] or None for name in ("p_column", "name_column", "sheet")},
        "where": {column.strip(): value.strip() for column, _, value in pairs},
        "raw": "raw" in values,
        "p_sides": int(values["p_sides"]) if values["p_sides"] else None,
    }


def _tested(strategy: Strategy, sent: Sent, view: str) -> Tested:
    require_numbers(strategy)
    if not sent:
        hint = tags.p("Type, paste or upload the p-values. They stay in this computer's memory.")
        return Tested(None, TagList(hint, _boundaries(strategy, None, {})))
    source, reading = _source(strategy, sent), _reading(sent)
    result = run(strategy, source, bounds=sent.get("bounds") or None, **reading)
    when = f", by {result.looks[-1].name}" if result.looks else ""
    answer = f"Rejected at alpha = {exact_text(result.alpha)}{when}: "
    steps = (
        TagList(tags.h3(visible(step.title)), widgets.paragraphs(["\n".join(step.lines)]))
        for step in result.trace
    )
    shown = TagList(
        tags.h2(visible(f"{answer}{listing(result.rejected, most=None)}.")),
        widgets.paragraphs([f"P-values: {source.name}."]),
        widgets.table(*result.table()),
        widgets.paragraphs(f"Note: {note}" for note in result.notes),
        widgets.drawing(figure(strategy, view, result=result)),
        widgets.plot(lambda: forest(result, "svg"), "The bounds") if result.bound_side else None,
        tags.h2("Step by step"),
        *steps,
        _boundaries(strategy, source, reading),
    )
    return Tested(result, shown)


def _boundaries(strategy: Strategy, source: InMemory | None, reading: dict[str, Any]) -> TagChild:
    if not strategy.plan:
        return None
    outcome = attempt(lambda: boundaries(strategy, source, **reading))
    if not (found := outcome.value):
        return TagList(tags.h2("Boundaries"), widgets.problems(outcome.problems))
    tables = (
        TagList(
            tags.h3(visible(f"{name}: {own.spending}")),
            widgets.table(*own.table()),
            widgets.paragraphs(["\n".join(own.routes())]),
        )
        for name, own in found.hypotheses.items()
    )
    return TagList(
        tags.h2("Boundaries"),
        *tables,
        widgets.paragraphs([sides_text(strategy), *found.notes]),
        widgets.plot(lambda: boundary_plot(found, "svg"), "The boundaries of the tables above"),
    )
