"""The three documents, all that `build` writes, and what the other views have found."""

from __future__ import annotations

import io
import zipfile
from dataclasses import replace
from pathlib import PurePath

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from fbcompile import pipeline
from fbcompile.api.outputs import Outputs
from fbcompile.common.errors import InputError
from fbcompile.common.notes import Kind, of_kind
from fbcompile.exports.targets import ALL as TARGETS
from fbcompile.figures.api import FORMATS, geometry
from fbcompile.page import grid, widgets
from fbcompile.page.advice import for_the_page
from fbcompile.page.draft import read_text
from fbcompile.page.jobs import PAINTING, Job, Progress
from fbcompile.page.workspace import Files, Sent, Workspace, typed, uploaded
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.reporting.options import KINDS, ReportOptions, kinds_for
from fbcompile.strategy.result import Result

_TITLES = {
    **{each.file: f"For {each.title}" if each.is_script else each.title for each in TARGETS},
    "plan.docx": "The section of the analysis plan",
    "interim.docx": "The report of an interim look",
    "results.docx": "The report of the results",
    "report": "The multiplicity section",
    "figure": "The figure, with both views",
    "figure-families": "The figure of the families",
    "figure-hypotheses": "The figure of the hypotheses",
    "forest": "The estimates, as a forest plot",
    "explore": "A page to explore the strategy",
    "boundaries": "The boundaries, as planned",
    "results": "The decisions",
    "entries": "The grid under Test",
    "power": "What Power simulated",
    "tuning": "What Power tuned",
}


def layout() -> Tag:
    entry = widgets.form(
        "build",
        widgets.tick(
            "with_result", "Include the p-values and decisions from Test", data_submits=""
        ),
        widgets.field(
            "Their data cut-off (--cutoff)", widgets.box("cutoff"), "Such as 2025-03-31."
        ),
        widgets.field(
            "A Word template", widgets.file_box("template"), "For its styles and header."
        ),
        widgets.row(widgets.submit("Build")),
    )
    return widgets.columns([entry], [widgets.waiting("build"), ui.output_ui("built")])


def serve(space: Workspace) -> None:
    job: Job[Outputs] = space.job()
    given: reactive.Value[Sent] = reactive.Value({})
    widgets.show_progress(space, "build", job, "Building")
    space.on("build")(lambda: given.set(space.input.build()))
    space.on_opening(lambda: given.set({}))
    others = list(space.offers)

    def key() -> tuple[str, str, str, Sent, Result | None]:
        result = space.result() if given().get("with_result") else None
        return space.text(), space.opened().name, space.view(), given(), result

    @reactive.effect
    def _follow() -> None:
        if space.showing("Download") and space.strategy():
            own = key()
            job.ensure(own, lambda progress: _built(*own, progress))

    def files() -> Files:
        if not (outputs := job.value(key())):
            return {}
        found = {name: content for offer in others for name, content in offer().items()}
        if not key()[-1]:
            found.pop(grid.FILE, None)
        return outputs.files | found

    def archive() -> str:
        return f"{PurePath(space.opened().name).stem}-build.zip"

    space.offers += [files, lambda: {archive(): _zipped(files())} if files() else {}]

    @space.output
    def built() -> TagChild:
        if not (outcome := job.outcome(key())):
            return widgets.problems(space.obstacle())
        if not (outputs := outcome.value):
            return TagList(widgets.problems(outcome.problems), tags.p("Build starts it again."))
        names = sorted(
            files(), key=lambda name: (not name.endswith(".docx"), name in pipeline.BUILT)
        )
        rows: list[list[TagChild]] = [
            [space.link(name), _title(name), _remarks(outputs, name)] for name in names
        ]
        rows += [
            [name, _title(name), for_the_page(f"Not made. {why}")]
            for name, why in outputs.skipped.items()
        ]
        verdict, untested = outputs.compiled.verdict, given().get("with_result") and not key()[-1]
        return TagList(
            widgets.paragraphs(["Test has no decisions to include."] if untested else []),
            widgets.row(
                space.link(archive(), "Download all, as a zip file", "btn btn-sm btn-primary")
            ),
            widgets.paragraphs([] if verdict is None else [verdict.summary]),
            widgets.table(["File", "What it is", "Notes"], rows),
        )


def _built(
    text: str, name: str, view: str, sent: Sent, result: Result | None, progress: Progress
) -> Outputs:
    strategy = read_text(text, name=name)  # The scripts say which file they come from.
    cutoff = typed(sent).get("cutoff") if result else None
    options = ReportOptions.of(None, cutoff or None, uploaded(sent, "template"))
    compiled = pipeline.compile_strategy(strategy, result, Budget(DEFAULT_SECONDS, progress))
    progress()
    with PAINTING:
        outputs = pipeline.build(compiled, options)
        for kind in KINDS:
            progress()
            if kind in kinds_for(result):
                outputs.add_report(f"{kind}.docx", replace(options, kind=kind))
            elif kind == "results" or strategy.plan:
                outputs.skipped[f"{kind}.docx"] = "It needs the decisions from Test."
        for format in FORMATS if view != "both" else ():
            _add_view(outputs, view, format)
    return outputs


def _add_view(outputs: Outputs, view: str, format: str) -> None:
    name, compiled = f"figure-{view}.{format}", outputs.compiled
    try:
        drawing = geometry(compiled.strategy, view=view, result=compiled.result)
        outputs.files[name] = compiled.image(drawing, format)
    except InputError as error:
        outputs.skipped[name] = error.problems[0].message


def _title(name: str) -> str:
    title = _TITLES.get(name) or _TITLES.get(PurePath(name).stem, "")
    return title[:1].upper() + title[1:]


def _remarks(outputs: Outputs, name: str) -> str:
    notes = () if name.endswith(".R") else outputs.notes.get(name, ())  # A script has its own.
    standing = of_kind(notes, Kind.STANDING)
    return for_the_page(" ".join(note for note in notes if note not in standing))


def _zipped(files: Files) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
