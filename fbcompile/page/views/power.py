"""Simulate the power, or tune the parameters and the sample size."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from fbcompile.api.simulate import REPLICATES, simulate
from fbcompile.api.tune import tune
from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.figures.plots.power import power_plot
from fbcompile.figures.plots.tuning import tuning_plot
from fbcompile.page import widgets
from fbcompile.page.draft import read_text, require_numbers
from fbcompile.page.editing.outline import with_parameters
from fbcompile.page.jobs import Job, Progress, attempt
from fbcompile.page.views.sliders import parameters_in
from fbcompile.page.widgets import box, choice, field, fields, folded, row, submit
from fbcompile.page.workspace import Sent, Workspace, typed, uploaded
from fbcompile.simulation.results.runs import Run, Variant
from fbcompile.simulation.results.tables import Table, parts_of
from fbcompile.strategy.base import Strategy

_SCALES = {"power": "Its power if tested alone at alpha", "effects": "The mean of its z statistic"}


def layout() -> Tag:
    rules = widgets.lines("success", 2, "H1 and (H2 or H3)")
    entry = widgets.form(
        "power",
        field("Give each effect as", choice("scale", _SCALES), "Empty stands for no effect."),
        ui.output_ui("effect_grid"),
        fields(
            field("Correlation", box("correlation", "0")),
            field("Simulated trials", box("replicates", f"{REPLICATES:,}")),
        ),
        row(submit("Simulate", "simulate")),
        folded(
            "Success, seed and correlation matrix",
            field("Rules for success, one to a line", rules),
            field("Seed", box("seed"), "A new one if empty."),
            field("A matrix, in place of one correlation", widgets.file_box("matrix")),
        ),
        folded(
            "Tune the parameters or the sample size",
            tags.small("It maximises the first rule for success, or else average power."),
            ui.output_ui("tunable"),
            field("Find the sample size at which that is", box("target"), "Such as 0.9."),
            field("Least powers", box("least"), "Such as H1=0.8; H2=0.7"),
            row(submit("Tune", "tune")),
        ),
    )
    return widgets.columns([entry], [widgets.waiting("power"), ui.output_ui("simulated")])


def serve(space: Workspace) -> None:
    job: Job[TagList] = space.job()
    names = space.steady(lambda: own.tested if (own := space.strategy()) else None)
    widgets.show_progress(space, "power", job, "Simulating")

    @space.on("power")
    def _start() -> None:
        if strategy := space.strategy():
            sent, text = space.input.power(), space.text()
            work = _tuned if sent["action"] == "tune" else _simulated
            job.drop()
            job.start(text, lambda progress: work(text, strategy, sent, progress))

    @space.on("use_tuned")
    def _use() -> None:
        outcome = attempt(lambda: with_parameters(space.text(), space.input.use_tuned()))
        if outcome.value:
            space.set_text(outcome.value)
            ui.update_navset("tab", "Edit")
        else:
            reasons = widgets.problems(outcome.problems)
            space.dialog.set(widgets.message("The text is unchanged", reasons))

    @space.output
    def effect_grid() -> TagChild:
        own = names()
        with reactive.isolate():
            before = typed(space.input.power()) if space.input.power.is_set() else {}
        keys = {name: f"effect {name}" for name in own}
        rows = (
            (h, box(k, before.get(k, ""), aria_label=f"Effect of {h}")) for h, k in keys.items()
        )
        return widgets.table(["Hypothesis", "Effect"], rows)

    @space.output
    def tunable() -> TagChild:
        ticks = [widgets.tick(f"vary {name}", f"Tune {name}", True) for name in space.parameters()]
        return TagList(*ticks) if ticks else tags.p("There are no parameters. Edit can add them.")

    @space.output
    def simulated() -> TagChild:
        if outcome := job.outcome(space.text()):
            return outcome.value or widgets.problems(outcome.problems)
        if space.obstacle() or job.running():
            return widgets.problems(space.obstacle())
        changed = "The strategy has changed since the last run. " * bool(job.last())
        return tags.p(f"{changed}Enter the effects that you expect, and press Simulate.")


def _assumed(strategy: Strategy, sent: Sent, progress: Progress) -> dict[str, Any]:
    """The arguments that `simulate` and `tune` share."""
    values = typed(sent)
    effects = {h: given for h in strategy.tested if (given := values.get(f"effect {h}"))}
    try:  # To a number here, since `simulate` would take other text for the name of a file.
        correlation = uploaded(sent, "matrix") or evaluate(values["correlation"] or "0")
    except InputError as error:
        raise error.at(None, "The correlation") from None
    return {
        "power" if values["scale"] == "power" else "effects": effects,
        "correlation": correlation,
        "success": [rule.strip() for rule in values["success"].splitlines() if rule.strip()],
        "replicates": values["replicates"] or REPLICATES,
        "seed": values["seed"] or None,
        "progress": progress,
    }


def _simulated(text: str, strategy: Strategy, sent: Sent, progress: Progress) -> TagList:
    require_numbers(strategy)
    result = simulate(strategy, **_assumed(strategy, sent, progress))
    runs = [Run(Variant("Estimate", strategy), "", result, None)]
    plot = widgets.plot(lambda: power_plot(runs, "svg"), "The powers of the table")
    return _beside(_parts(parts_of(runs)), plot)


def _tuned(text: str, strategy: Strategy, sent: Sent, progress: Progress) -> TagList:
    values, stated = typed(sent), parameters_in(text, strategy)
    varied = [name for name in stated if f"vary {name}" in values]
    if not (varied or values["target"]):
        fix = "Tick a parameter, or give a target for the sample size."
        raise InputError("There is nothing to tune.", fix)
    freed = read_text(text, dict.fromkeys(varied))
    least = [pair.rpartition("=") for pair in values["least"].split(";") if pair.strip()]
    tuning = tune(
        freed,
        start={name: stated[name] for name in freed.free_parameters if stated.get(name)},
        target=values["target"] or None,
        least_power={name.strip(): power.strip() for name, _, power in least},
        **_assumed(strategy, sent, progress),
    )
    rounded = {name: exact_text(value) for name, value in tuning.rounded.values.items()}
    *details, answer = tuning.parts()  # A terminal has the answer last; a page has it first.
    shown = _parts([answer, *details])
    if not rounded:
        return shown
    offer = f"Use {listing(f'{name} = {value}' for name, value in rounded.items())}"
    use = row(widgets.button(offer, "use_tuned", rounded)) if tuning.reached else None
    plot = widgets.plot(lambda: tuning_plot(tuning, "svg"), "The objective against each parameter")
    return TagList(use, _beside(shown, plot))


def _parts(parts: Iterable[str | Table]) -> TagList:
    return TagList(
        *(
            widgets.table(part.header, part.rows)
            if isinstance(part, Table)
            else widgets.paragraphs([part])
            for part in parts
        )
    )


def _beside(tables: TagList, plot: TagChild) -> TagList:
    return TagList(tags.div(tags.div(tables), tags.div(plot), class_="beside"))
