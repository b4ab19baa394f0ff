"""The whole compiler: from a design to its check, graph, proof, exports, figure and report."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from fbcompile.design.check import CheckResult, check_design
from fbcompile.design.model import Design
from fbcompile.errors import DesignError, InputError, NotExactError, Origin
from fbcompile.exports.api import TARGETS, export
from fbcompile.exports.graph_file import graph_json
from fbcompile.figures.api import FORMATS, geometry, written
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lowering.assemble import lower
from fbcompile.output import write_files
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.proof.compare import verify_lowering
from fbcompile.proof.verdict import Verdict
from fbcompile.readers.strategy import read_design
from fbcompile.reporting.compose import compose
from fbcompile.reporting.markup import html, markdown
from fbcompile.result import Result

_FIGURE_IN = {".docx": "png", ".html": "svg", ".htm": "svg", ".md": "png"}
_REPORTS = ("report.docx", "report.html", "report.md")


def check(design: Design | Mapping[str, object] | str | PathLike[str]) -> CheckResult:
    """Every problem in a design, or why it meets the five conditions."""
    try:
        if not isinstance(design, Design):
            design = (
                Design.from_dict(design) if isinstance(design, Mapping) else read_design(design)
            )
    except DesignError as error:
        return CheckResult(problems=error.problems)
    return check_design(design)


@dataclass
class Compiled:
    """A checked, lowered and proved design, and the files made from it so far."""

    design: Design
    result: Result | None
    checked: CheckResult
    graph: HypothesisGraph
    verdict: Verdict
    files: dict[str, str | bytes] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)  # A file's name, and why it is not made.
    notes: dict[str, tuple[str, ...]] = field(default_factory=dict)  # What a file's user must know.

    def add_exports(self) -> None:
        self.files[TARGETS["json"]] = graph_json(self.graph)
        for target, name in TARGETS.items():
            if name in self.files:
                continue
            try:
                exported = export(self.design, target)
                self.files[name], self.notes[name] = exported.text, exported.notes
            except (NotExactError, InputError) as error:
                self.skipped[name] = _one_reason(error)

    def figures(self, formats: tuple[str, ...]) -> tuple[dict[str, bytes], str]:
        """The figure in each format, and its caption."""
        drawing = geometry(self.design, result=self.result)
        images = {format: written(drawing, format, self.design.origin) for format in formats}
        return images, drawing.description

    def add_reports(
        self, names: tuple[str, ...], images: Mapping[str, bytes], caption: str | None, png: str
    ) -> None:
        """`png` is the name by which Markdown finds the figure."""
        document = compose(
            self.design, self.checked, self.graph, self.verdict, self.result, caption
        )
        for name in names:
            if name.lower().endswith(".docx"):
                from fbcompile.reporting.word import word

                self.files[name] = word(document, images.get("png", b""))
            elif name.lower().endswith(".md"):
                self.files[name] = markdown(document, png)
            else:
                self.files[name] = html(document, images.get("svg", b""))


def _one_reason(error: NotExactError | InputError) -> str:
    if isinstance(error, NotExactError):
        first, *others = error.reasons
        return " ".join([first, *others[-1:]])  # The last is advice; `lower` gives them all.
    return " ".join(f"{problem.message} {problem.fix}" for problem in error.problems)


def compile_design(
    design: Design,
    result: Result | None = None,
    seconds: float = DEFAULT_SECONDS,
    progress: Callable[[int], None] | None = None,
) -> Compiled:
    if result is not None and result.strategy != design:
        raise InputError("The result comes from another design.", "Run this design for it.")
    checked = check_design(design)
    if not checked.valid:
        raise DesignError(checked.problems)
    graph = lower(design, nearest=True)
    verdict = verify_lowering(design, graph, Budget(seconds, progress))
    if graph.exact and verdict.equivalent is False:
        raise NotExactError([f"The graph failed its proof, a fault in fbcompile. {verdict}"])
    return Compiled(design, result, checked, graph, verdict)


def add_everything(compiled: Compiled) -> None:
    """What `build` writes."""
    compiled.add_exports()
    images: dict[str, bytes] = {}
    caption = None
    try:
        images, caption = compiled.figures(FORMATS)
    except InputError as error:
        compiled.skipped |= {f"figure.{format}": _one_reason(error) for format in FORMATS}
    compiled.files |= {f"figure.{format}": image for format, image in images.items()}
    compiled.add_reports(_REPORTS, images, caption, "figure.png")


def report_files(compiled: Compiled, path: Path) -> dict[Path, str | bytes]:
    """The report, and for Markdown its figure beside it."""
    ending = path.suffix.lower()
    if ending not in _FIGURE_IN:
        fix = "End the name in .docx, .html or .md."
        raise InputError("The file's ending is not that of a report.", fix, Origin(str(path)))
    images, caption = compiled.figures((_FIGURE_IN[ending],))
    png = f"{path.stem}-figure.png"
    compiled.add_reports((path.name,), images, caption, png)
    if ending == ".md":
        compiled.files[png] = images["png"]
    return {path.with_name(name): content for name, content in compiled.files.items()}


def report(design: Design, path: str | PathLike[str], *, result: Result | None = None) -> None:
    """Write the multiplicity section as .docx, .html or .md. `result` adds the outcome."""
    source = Path(design.origin.file) if design.origin else None
    write_files(report_files(compile_design(design, result), Path(path)), inputs=[source])
