"""Results in; decisions, the marked figure, the trace and the boundaries out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from fbcompile.api.boundaries import boundaries
from fbcompile.api.run import cells, run
from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing, visible
from fbcompile.exact.printing import exact_text
from fbcompile.figures.plots.forest import forest, has_forest
from fbcompile.page import grid, widgets
from fbcompile.page.draft import figure, require_numbers
from fbcompile.page.grid import COLUMNS, Rows
from fbcompile.page.jobs import Job
from fbcompile.page.store import Row, Store, rows_of
from fbcompile.page.views.boundaries import boundary_tables
from fbcompile.page.widgets import box, choice, field, folded, row, submit, tick
from fbcompile.page.workspace import Sent, Workspace, typed, uploaded
from fbcompile.readers.files.text import InMemory
from fbcompile.readers.pvalues.standard import BY_LOOK, called
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result

_LAYOUTS = {
    "": ("P-values", ("p", "information")),
    "interval": ("Estimates and intervals too", ("p", "information", "estimate", "lower", "upper")),
    "se": ("Estimates and standard errors too", ("p", "information", "estimate", "se")),
    "all": ("All columns", tuple(COLUMNS)),
}
_HINT = "Type, paste or upload the results, and press Test. They stay in this computer's memory."


@dataclass(frozen=True)
class Filling:
    """What a file or a pasted table put into the grid."""

    name: str
    notes: tuple[str, ...]
    entries: dict[str, str]


@dataclass(frozen=True)
class Given:
    rows: Rows
    options: dict[str, Any]  # For boundaries too.
    bounds: Any
    notes: tuple[str, ...]  # On where the rows come from.


@dataclass(frozen=True)
class Tested:
    result: Result | None
    shown: TagList


def layout() -> Tag:
    titles = {name: title for name, (title, _) in _LAYOUTS.items()}
    entry = widgets.form(
        "test",
        ui.output_ui("p_grid"),
        tick("missing", "Missing counts as not rejected (--missing-not-rejected)"),
        widgets.fields(
            field("Confidence bounds", choice("bounds", ("", "lower", "upper"))),
            field("z > 0 is (--positive-z)", choice("positive_z", ("", "benefit", "harm"))),
        ),
        row(submit("Test"), tags.label("Show ", choice("layout", titles), class_="line")),
        data_entered="test_entered",
    )
    pasted = widgets.lines("pasted", rows=4, placeholder="hypothesis  p", data_excludes="file")
    upload = widgets.file_box("file", data_excludes="pasted", data_submits="")
    reading = TagList(
        tick("raw", "They are raw, whatever the table says (--raw)"),
        field("Their sides, whatever it says (--p-sides)", choice("p_sides", ("", "1", "2"))),
        field("Column of p-values (--p-column)", box("p_column")),
        field("Column of names (--name-column)", box("name_column")),
        field("Sheet (--sheet)", box("sheet")),
        field("Only rows where (--where)", box("where"), "Such as AVISIT=Week 24; PARAM=OS"),
        field("What other columns hold (--column)", box("columns"), "Such as deaths=information"),
    )
    filling = widgets.form(
        "fill",
        field("A file: CSV, Excel, SAS, JSON or R", upload),
        field("Or a pasted table", pasted),
        folded("How to read it", reading),
        row(submit("Fill the grid"), "It replaces all that is there."),
    )
    return widgets.columns(
        [folded("Fill the grid from a table", filling), entry],
        [widgets.waiting("test"), ui.output_ui("fill_problems"), ui.output_ui("tested")],
    ).add_class("entering")


def serve(space: Workspace) -> None:
    job: Job[Tested] = space.job()
    readings: Job[tuple[str, Rows, tuple[str, ...]]] = space.job()
    # A new object at each press of Test, and None once an entry has changed.
    asked: reactive.Value[object] = reactive.Value(None)
    filling: reactive.Value[Filling | None] = reactive.Value(None)
    columns = reactive.Value("")
    widgets.show_progress(space, "test", job, "Testing")

    def enter(sent: Sent) -> None:
        values = typed(sent)
        columns.set(values.pop("layout"))
        if space.store.enter(values):
            asked.set(None)

    space.on("test_entered")(lambda: enter(space.input.test_entered()))

    @space.on("test")
    def _test() -> None:
        enter(space.input.test())
        readings.drop()
        space.store.move_on()
        asked.set(object())

    @space.on_opening
    def _forget() -> None:
        readings.drop()
        asked.set(None)
        filling.set(None)
        columns.set("")

    @space.on("fill")
    def _read() -> None:
        if strategy := space.strategy():
            sent, bounds = space.input.fill(), space.store.get("bounds")
            asked.set(None)
            readings.start(space.text(), lambda _: _read_table(strategy, sent, bounds))

    @reactive.effect
    @reactive.event(readings.last)
    def _fill() -> None:
        if (table := readings.value(space.text())) and (strategy := space.strategy()):
            name, rows, notes = table
            entries = grid.as_entries(space.store, rows_of(strategy), rows)
            space.store.enter(entries)
            filling.set(Filling(name, notes, entries))
            asked.set(object())

    @reactive.calc
    def given() -> Given | None:
        if asked() and (strategy := space.strategy()):
            return _given(space.store, strategy, filling())
        return None

    def key() -> object:
        return space.text(), space.view(), given(), asked()

    def result() -> Result | None:
        return tested.result if (tested := job.value(key())) else None

    space.result = result
    space.offers.append(
        lambda: {grid.FILE: grid.as_file(own.rows).data} if (own := given()) else {}
    )

    @reactive.effect
    def _follow() -> None:
        if (space.showing("Test") or space.showing("Download")) and (strategy := space.strategy()):
            own, view = given(), space.view()
            job.ensure(key(), lambda _: _tested(strategy, own, view))

    @space.steady
    def shape() -> tuple[list[Row], object] | None:
        strategy = space.strategy()
        return (rows_of(strategy), dict(space.store.serials)) if strategy else None

    @space.output
    def p_grid() -> TagChild:
        filling()
        return _grid(space.store, shape()[0], _LAYOUTS[columns()][1])

    @space.output
    def fill_problems() -> TagChild:
        if (outcome := readings.outcome(space.text())) and outcome.problems:
            return TagList(tags.h2("The grid is as it was"), widgets.problems(outcome.problems))
        return None

    @space.output
    def tested() -> TagChild:
        if not (outcome := job.outcome(key())):
            return widgets.problems(space.obstacle())
        return outcome.value.shown if outcome.value else widgets.problems(outcome.problems)


def _grid(store: Store, rows: list[Row], wanted: tuple[str, ...]) -> TagList:
    """A column with an entry is always shown."""
    used = {column for own in grid.entered(store, rows).values() for column in own}

    def entry(at: Row, column: str) -> Tag:
        label = f"{column} of {called(at)}"
        return widgets.entry(store, store.cell_key(column, at), aria_label=label)

    shown = TagList()
    if lost := store.set_aside():
        said = f"The text has changed, and what was entered for {listing(lost)} is set aside."
        shown.append(tags.p(visible(said), " Check the rest; Undo goes back.", class_="stale"))
    for look in dict.fromkeys(look for _, look in rows):
        own = [c for c in COLUMNS if c in (*wanted, *used) and (look or c not in BY_LOOK)]
        boxes: list[list[TagChild]] = [
            [at[0], *(entry(at, column) for column in own)] for at in rows if at[1] == look
        ]
        if look:
            key = store.look_key("skip", look)
            skip = tick(key, f"{look} was not held (--skip)", bool(store.get(key)))
            shown.append(row(tags.h3(visible(look)), skip).add_class("look"))
        shown.append(widgets.table(["", *(COLUMNS[column] for column in own)], boxes))
    if rows[0][1]:
        shown.append(tags.small("Nominal p, at the looks so far. Empty information is as planned."))
    return shown


def _read_table(strategy: Strategy, sent: Sent, bounds: str) -> tuple[str, Rows, tuple[str, ...]]:
    values = typed(sent)
    pasted = InMemory("the pasted table", sent["pasted"].encode(errors="replace"))
    source = pasted if values["pasted"] else uploaded(sent, "file")
    if not source:
        raise InputError("There is no table.", "Choose a file, or paste the names and the numbers.")
    rows, notes = cells(
        strategy,
        source,
        **{name: values[name] or None for name in ("p_column", "name_column", "sheet")},
        where=_pairs(values["where"]),
        columns=_pairs(values["columns"]),
        bounds=bounds or None,
        raw=bool(values["raw"]),
        p_sides=int(values["p_sides"]) if values["p_sides"] else None,
    )
    return source.name, rows, notes


def _pairs(text: str) -> dict[str, str]:
    """Each may be in quotes, as a fix gives it for the command line."""
    pairs = [pair.strip(' "').partition("=") for pair in text.split(";") if pair.strip()]
    return {column.strip(): value.strip() for column, _, value in pairs}


def _given(store: Store, strategy: Strategy, filling: Filling | None) -> Given:
    looks = dict.fromkeys(look for _, look in rows_of(strategy) if look)
    options = {
        "missing_not_rejected": bool(store.get("missing")),
        "skip": [look for look in looks if store.get(store.look_key("skip", look))],
        "positive_z": store.get("positive_z") or None,
    }
    rows = grid.entered(store, rows_of(strategy))
    notes: tuple[str, ...] = ("The results were typed into the page's grid.",)
    if filling:
        now = grid.as_entries(store, rows_of(strategy), rows)
        edited = any(filling.entries.get(key, "") != value for key, value in now.items())
        since = ", and then edited" if edited else ""
        notes = (f"The page's grid was filled from {filling.name}{since}.", *filling.notes)
    return Given(rows, options, store.get("bounds") or None, notes)


def _tested(strategy: Strategy, given: Given | None, view: str) -> Tested:
    require_numbers(strategy)
    if not given or not given.rows:
        planned = boundary_tables(lambda: boundaries(strategy)) if strategy.plan else None
        return Tested(None, TagList(tags.p(_HINT), planned))
    table, source = grid.as_file(given.rows), widgets.paragraphs(given.notes[:1])
    observed = None
    if strategy.plan:
        observed = boundary_tables(lambda: boundaries(strategy, table, **given.options))
    if observed and all(own.keys() <= set(BY_LOOK) for own in given.rows.values()):
        said = "With no p-values, nothing is tested. These are at the information in the grid."
        return Tested(None, TagList(source, tags.p(said), observed))
    result = run(strategy, table, bounds=given.bounds, **given.options)
    notes = [*result.notes, *given.notes[1:]]
    if result.read and result.read.unused:
        cause = "They need an endpoint, under Edit, or confidence bounds."
        notes.insert(0, f"The grid's {listing(result.read.unused)} had no use. {cause}")
    when = f", by {result.looks[-1].name}" if result.looks else ""
    answer = f"Rejected at alpha = {exact_text(result.alpha)}{when}: "
    steps = (
        TagList(tags.h3(visible(step.title)), widgets.paragraphs(["\n".join(step.lines)]))
        for step in result.trace
    )
    shown = TagList(
        tags.h2(visible(f"{answer}{listing(result.rejected, most=None)}.")),
        source,
        widgets.table(*result.table()),
        widgets.paragraphs(f"Note: {note}" for note in notes),
        widgets.drawing(figure(strategy, view, result=result)),
        widgets.plot(lambda: forest(result, "svg"), "Estimates") if has_forest(result) else None,
        tags.h2("Step by step"),
        *steps,
        observed,
    )
    return Tested(replace(result, notes=(*result.notes, *given.notes)), shown)
