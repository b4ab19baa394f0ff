"""The whole compiler: from a design to its check, graph, proof, exports, figure and report."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path

from fbcompile.design.check import CheckResult, check_design
from fbcompile.design.model import Design
from fbcompile.errors import DesignError, InputError, NotExactError, Origin
from fbcompile.exports.api import TARGETS, export
from fbcompile.exports.graph_file import graph_json
from fbcompile.figures.api import FORMATS
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lowering.assemble import lower
from fbcompile.output import write_files
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.proof.compare import verify_lowering
from fbcompile.proof.verdict import Verdict
from fbcompile.readers.strategy import read_design
from fbcompile.reporting.compose import compose
from fbcompile.reporting.document import Figure
from fbcompile.reporting.markup import html, markdown
from fbcompile.reporting.pictures import Pictures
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

    @cached_property
    def pictures(self) -> Pictures:
        return Pictures(self.design, self.result)

    def add_figures(self) -> None:
        for format in FORMATS:
            name = f"figure.{format}"
            try:
                self.files[name] = self.pictures.image(self.pictures.whole, format)
                self.notes[name] = self.pictures.whole.notes
            except InputError as error:
                self.skipped[name] = _one_reason(error)

    def add_report(self, name: str, figures: list[Figure], png: str = "figure.png") -> None:
        """`png` is the file in which Markdown finds its figure."""
        ending = Path(name).suffix.lower()
        document = compose(
            self.design, self.checked, self.graph, self.verdict, self.result, figures
        )
        if ending == ".docx":
            from fbcompile.reporting.word import word

            self.files[name] = word(document)
        elif ending == ".md":
            self.files[name] = markdown(document, png)
            if figures:
                self.files[png] = figures[0].image
        else:
            self.files[name] = html(document)

    def figures_for(self, name: str) -> list[Figure]:
        ending = Path(name).suffix.lower()
        drawings = self.pictures.paged if ending == ".docx" else (self.pictures.whole,)
        images = [self.pictures.image(drawing, _FIGURE_IN[ending]) for drawing in drawings]
        self.notes[name] = tuple(note for drawing in drawings for note in drawing.notes)
        return [
            Figure(number, drawing.description, image)
            for number, (drawing, image) in enumerate(zip(drawings, images, strict=True), 1)
        ]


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
    compiled.add_figures()
    for name in _REPORTS:
        try:
            figures = compiled.figures_for(name)
        except InputError:
            figures, compiled.notes[name] = [], ("There is no figure in it.",)
        compiled.add_report(name, figures)


def report_files(compiled: Compiled, path: Path) -> dict[Path, str | bytes]:
    """The report, and for Markdown its figure beside it."""
    if path.suffix.lower() not in _FIGURE_IN:
        fix = "End the name in .docx, .html or .md."
        raise InputError("The file's ending is not that of a report.", fix, Origin(str(path)))
    compiled.add_report(path.name, compiled.figures_for(path.name), f"{path.stem}-figure.png")
    return {path.with_name(name): content for name, content in compiled.files.items()}


def report(design: Design, path: str | PathLike[str], *, result: Result | None = None) -> None:
    """Write the multiplicity section as .docx, .html or .md. `result` adds the outcome."""
    source = Path(design.origin.file) if design.origin else None
    write_files(report_files(compile_design(design, result), Path(path)), inputs=[source])
