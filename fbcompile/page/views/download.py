"""All that `build` writes, from memory."""

from __future__ import annotations

import io
import json
import zipfile
from pathlib import PurePath
from urllib.parse import quote

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from fbcompile import pipeline
from fbcompile.api.outputs import Outputs
from fbcompile.common.notes import Kind, of_kind
from fbcompile.exports.targets import ALL as TARGETS
from fbcompile.page import widgets
from fbcompile.page.draft import read_text
from fbcompile.page.jobs import PAINTING, Job, Progress
from fbcompile.page.workspace import Workspace
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.strategy.result import Result

_ALL = "build.zip"
_TITLES = {
    target.file: f"For {target.title}" if target.is_script else target.title for target in TARGETS
}
_KINDS = {"report": "The multiplicity section", "figure": "The figure", "results": "The decisions"}


def layout() -> Tag:
    with_result = ui.input_checkbox("with_result", "Include the p-values and decisions from Test")
    return tags.div(
        with_result.add_style("width: auto;"),
        widgets.waiting("build"),
        ui.output_ui("built"),
        class_="main alone",
    )


def serve(space: Workspace) -> None:
    job: Job[Outputs] = space.job()
    widgets.show_progress(space, "build", job, "Building")

    def result() -> Result | None:
        return space.result() if space.input.with_result() else None

    def key() -> tuple[str, str, Result | None]:
        return space.text(), space.opened().name, result()

    @reactive.effect
    def _follow() -> None:
        if space.showing("Download") and space.strategy():
            given = key()
            job.ensure(given, lambda progress: _built(*given, progress))

    def respond(request: Request) -> Response:
        with reactive.isolate():
            outcome, stem = job.outcome(key()), PurePath(space.opened().name).stem
        files, name = (
            outcome.value.files if outcome and outcome.value else {},
            request.query_params.get("name", ""),
        )
        if not files or name not in (*files, _ALL):
            return PlainTextResponse("That file is no longer current.", 404)
        content, name = (_zipped(files), f"{stem}-{name}") if name == _ALL else (files[name], name)
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name, safe='')}"}
        return Response(content, headers=headers, media_type="application/octet-stream")

    route = space.session.dynamic_route("file", respond)

    def link(name: str, text: str, style: str | None = None) -> Tag:
        return tags.a(text, href=f"{route}&name={quote(name)}", download="", class_=style)

    @space.output
    def built() -> TagChild:
        if not (outcome := job.outcome(key())):
            return widgets.problems(space.obstacle())
        if not (outputs := outcome.value):
            return widgets.problems(outcome.problems)
        names = sorted(outputs.files, key=lambda name: not name.startswith("report"))
        rows: list[list[TagChild]] = [
            [link(name, name), _title(name), _remarks(outputs, name)] for name in names
        ]
        rows += [[name, _title(name), f"Not made. {why}"] for name, why in outputs.skipped.items()]
        verdict, untested = outputs.compiled.verdict, space.input.with_result() and not result()
        return TagList(
            widgets.paragraphs(["Test has no decisions to include."] * untested),
            widgets.row(link(_ALL, "Download all, as a zip file", "btn btn-sm btn-primary")),
            widgets.paragraphs([] if verdict is None else [verdict.summary]),
            widgets.table(["File", "What it is", "Notes"], rows),
        )


def _built(text: str, name: str, result: Result | None, progress: Progress) -> Outputs:
    strategy = read_text(text, name=name)  # The scripts say which file they come from.
    compiled = pipeline.compile_strategy(strategy, result, Budget(DEFAULT_SECONDS, progress))
    progress()
    with PAINTING:
        outputs = pipeline.build(compiled)
    if result:
        outputs.files.setdefault("results.json", json.dumps(result.to_dict(), indent=2) + "\n")
    return outputs


def _title(name: str) -> str:
    title = _TITLES.get(name) or _KINDS.get(PurePath(name).stem, "")
    return title[:1].upper() + title[1:]


def _remarks(outputs: Outputs, name: str) -> str:
    notes = () if name.endswith(".R") else outputs.notes.get(name, ())  # A script has its own.
    return " ".join(note for note in notes if note not in of_kind(notes, Kind.STANDING))


def _zipped(files: dict[str, str | bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
