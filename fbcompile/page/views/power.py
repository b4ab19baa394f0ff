"""Simulate the power, or tune the parameters and the sample size."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from htmltools import Tag, TagChild, TagList, tags
from shiny import ui

from fbcompile.api.boundaries import boundaries
from fbcompile.api.simulate import REPLICATES, simulate
from fbcompile.api.tune import tune
from fbcompile.common.errors import InputError
from fbcompile.common.spreadsheet import marked_as_utf8
from fbcompile.common.wording import listing, visible
from fbcompile.exact.printing import exact_text
from fbcompile.figures.plots.power import power_plot
from fbcompile.figures.plots.tuning import tuning_plot
from fbcompile.page import widgets
from fbcompile.page.draft import read_text, require_numbers
from fbcompile.page.editing.outline import with_assumed, with_parameters
from fbcompile.page.jobs import Job, Progress, attempt
from fbcompile.page.store import RULES
from fbcompile.page.views import effects
from fbcompile.page.views.boundaries import boundary_tables
from fbcompile.page.views.effects import Assumptions
from fbcompile.page.views.sliders import parameters_in
from fbcompile.page.widgets import box, field, fields, folded, row, submit
from fbcompile.page.workspace import Files, Workspace, typed
from fbcompile.simulation.draws.assumed import assumed_endpoints
from fbcompile.simulation.results.runs import Run, Variant, csv_text, json_data
from fbcompile.simulation.results.tables import parts_of
from fbcompile.strategy.base import Strategy


@dataclass(frozen=True)
class Found:
    shown: TagList
    files: Files


def layout() -> Tag:
    entry = widgets.form(
        "power",
        ui.output_ui("effect_grid"),
        fields(
            field("Correlation", box("correlation", placeholder="0")),
            field("Simulated trials", box("replicates", placeholder=f"{REPLICATES:,}")),
        ),
        row(submit("Simulate", "simulate")),
        folded(
            "Success, seed and futility",
            ui.output_ui("rules"),
            field("Seed", box("seed"), "A new one if empty."),
            widgets.tick("futility", "Stop at futility bounds (--futility)"),
        ),
        folded(
            "Tune the parameters or the sample size",
            tags.small("It maximises the first rule for success, or else average power."),
            ui.output_ui("tunable"),
            field("Find the events or patients for this power", box("target"), "Such as 0.9."),
            row(submit("Tune", "tune")),
        ),
        folded("Correlations by pair", ui.output_ui("pairs")),
        data_entered="power_entered",
    )
    matrix = widgets.form(
        "matrix",
        field("Fill the pairs from a matrix", widgets.file_box("matrix", data_submits="")),
        ui.output_ui("matrix_problems", role="alert"),
    )
    main = [widgets.waiting("power"), ui.output_ui("simulated")]
    return widgets.columns([entry, matrix], main).add_class("entering")


def serve(space: Workspace) -> None:
    job: Job[Found] = space.job()
    widgets.show_progress(space, "power", job, "Simulating")
    effects.serve(space)
    space.on_opening(job.drop)

    def files() -> Files:
        return found.files if (found := job.value(space.text())) else {}

    space.offers.append(files)

    @space.on("power")
    def _start() -> None:
        values = typed(space.input.power())
        space.store.enter(values)
        if strategy := space.strategy():
            text, assumed = space.text(), effects.assumptions(space.store, strategy)
            work = _tuned if values["action"] == "tune" else _simulated
            job.drop()
            job.start(text, lambda progress: work(text, strategy, assumed, values, progress))

    @space.on("use_tuned")
    def _use() -> None:
        found = job.outcome(space.text())
        outcome = attempt(lambda: with_parameters(space.text(), space.input.use_tuned()))
        if found and outcome.value:  # What was found holds of the text with these values, too.
            job.last.set(replace(found, key=outcome.value))
            space.set_text(outcome.value)
            space.dialog.set(
                widgets.message("The text has these values now", "Undo takes them back.")
            )
        else:
            space.dialog.set(widgets.refusal("The text is unchanged", outcome.problems))

    @space.output
    def simulated() -> TagChild:
        if outcome := job.outcome(space.text()):
            if not outcome.value:
                return widgets.problems(outcome.problems)
            return TagList(row("Download:", *map(space.link, files())), outcome.value.shown)
        if space.obstacle() or job.running():
            return widgets.problems(space.obstacle())
        changed = "The strategy has changed since the last run. " if job.last() else ""
        return tags.p(f"{changed}Enter the effects that you expect, and press Simulate.")


def _arguments(assumed: Assumptions, values: Mapping[str, str]) -> dict[str, Any]:
    """Those that `simulate` and `tune` share."""
    return {
        **assumed.effects,
        "correlation": assumed.correlation(values["correlation"]),
        "success": [rule.strip() for rule in values.get(RULES, "").splitlines() if rule.strip()],
        "replicates": values["replicates"] or REPLICATES,
        "seed": values["seed"] or None,
    }


def _simulated(
    text: str, strategy: Strategy, assumed: Assumptions, values: Mapping[str, str], step: Progress
) -> Found:
    require_numbers(strategy)
    futility = bool(values["futility"])
    result = simulate(strategy, **_arguments(assumed, values), futility=futility, progress=step)
    runs = [Run(Variant("Estimate", strategy), "", result, None)]
    plot = widgets.plot(lambda: power_plot(runs, "svg"), "The powers of the table")
    shown = TagList(
        widgets.paragraphs([assumed.source(values["correlation"])]),
        _beside(widgets.parts(parts_of(runs)), plot),
        _boundaries(text, strategy, assumed, None) if strategy.plan or strategy.endpoints else None,
    )
    return Found(shown, _files("power", csv_text(runs), json_data(runs)))


def _tuned(
    text: str, strategy: Strategy, assumed: Assumptions, values: Mapping[str, str], step: Progress
) -> Found:
    stated = parameters_in(text, strategy)
    varied = [name for name in stated if values.get(f"vary {name}")]
    if fixed := [name for name in strategy.free_parameters if name not in varied]:
        message = f"{fixed[0]} is not to be tuned, but has no value."
        raise InputError(message, "Tick it, or move its slider, under Edit.")
    if values["futility"]:
        raise InputError("Tuning cannot stop at futility bounds.", "Untick that.")
    if not (varied or values["target"]):
        fix = "Tick a parameter, or give a power to find the size for."
        raise InputError("There is nothing to tune.", fix)
    freed = read_text(text, dict.fromkeys(varied))
    ranges = {
        name: (values.get(f"from {name}"), values.get(f"to {name}"))
        for name in freed.free_parameters
    }
    tuning = tune(
        freed,
        vary={name: ends for name, ends in ranges.items() if any(ends)},
        start={k: stated[k] for k, ends in ranges.items() if stated.get(k) and not any(ends)},
        target=values["target"] or None,
        least_power=assumed.least_power,
        **_arguments(assumed, values),
        progress=step,
    )
    rounded = {name: exact_text(value) for name, value in tuning.rounded.values.items()}
    *details, answer = tuning.parts()  # A terminal has the answer last; a page has it first.
    shown = widgets.parts([answer, assumed.source(values["correlation"]), *details])
    if rounded:
        offer = f"Use {listing(f'{name} = {value}' for name, value in rounded.items())}"
        use = row(widgets.button(offer, "use_tuned", rounded)) if tuning.reached else None
        plot = widgets.plot(lambda: tuning_plot(tuning, "svg"), "The objective by each parameter")
        shown = TagList(use, _beside(shown, plot))
    elif strategy.endpoints:
        shown.append(_boundaries(text, strategy, assumed, values["target"]))
    return Found(shown, _files("tuning", tuning.to_csv(), tuning.to_dict()))


def _boundaries(text: str, strategy: Strategy, assumed: Assumptions, target: str | None) -> TagList:
    """Under the effects that were simulated, which one entry sets for all on its statistic."""
    others = [*assumed.effects["power"], *assumed.effects["effects"]]
    endpoints = assumed_endpoints(strategy, list(assumed.effects["assume"].items()), others)
    changed = {k: str(x.assumed) for k, x in endpoints.items() if x != strategy.endpoints[k]}
    shown = boundary_tables(
        lambda: boundaries(read_text(with_assumed(text, changed)), target=target)
    )
    if others:
        said = f"These go by the endpoints, not by the power or mean entered for {listing(others)}."
        shown.insert(1, tags.p(visible(said), class_="stale"))
    return shown


def _files(stem: str, table: str, data: object) -> Files:
    return {f"{stem}.csv": marked_as_utf8(table), f"{stem}.json": json.dumps(data, indent=2) + "\n"}


def _beside(tables: TagList, plot: TagChild) -> TagList:
    return TagList(tags.div(tags.div(tables), tags.div(plot), class_="beside"))
