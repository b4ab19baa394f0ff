"""The files made from a compiled strategy, and why any could not be."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from fbcompile.common.errors import InputError, NotExactError, Origin
from fbcompile.common.spreadsheet import marked_as_utf8
from fbcompile.exports.api import export_to
from fbcompile.exports.graph_file import graph_json
from fbcompile.exports.targets import JSON, Target
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof.verdict import Verdict
from fbcompile.reporting.bounds import FOREST_CAPTION
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.compose import compose
from fbcompile.reporting.document import Figure
from fbcompile.reporting.markup import html, markdown

REPORTS = ("report.docx", "report.html", "report.md")
_FIGURE_IN = {".docx": "png", ".html": "svg", ".htm": "svg", ".md": "png"}


@dataclass
class Outputs:
    compiled: Compiled
    files: dict[str, str | bytes] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)  # A file's name, and why it is not made.
    notes: dict[str, tuple[str, ...]] = field(default_factory=dict)  # What a file's user must know.

    def add_export(self, target: Target) -> None:
        if target is JSON:  # The nearest graph too, which is marked as inexact.
            self.files[target.file] = graph_json(self.compiled.graph)
            return
        with self._or_skipped(target.file):
            exported = export_to(target, self.compiled.strategy, self._proof_of)
            self.files[target.file], self.notes[target.file] = exported.text, exported.notes

    def _proof_of(self, graph: HypothesisGraph) -> Verdict | None:
        return self.compiled.verdict if graph == self.compiled.graph else None

    def add_boundaries(self) -> None:
        """At the planned information; the report has them at the observed."""
        if self.compiled.strategy.plan:
            from fbcompile.api.boundaries import boundaries

            with self._or_skipped(name := "boundaries.csv"):
                self.files[name] = marked_as_utf8(boundaries(self.compiled.strategy).to_csv())

    def add_figure(self, format: str) -> None:
        with self._or_skipped(name := f"figure.{format}"):
            self.files[name] = self.compiled.image(self.compiled.whole, format)
            self.notes[name] = self.compiled.whole.notes

    def add_report(self, name: str) -> None:
        figures: list[Figure] = []
        self.notes[name] = ("There is no figure in it.",)
        with suppress(InputError):
            figures = self._figures_for(name)
        self._write_report(name, figures, "")

    def report_at(self, path: Path) -> dict[Path, str | bytes]:
        """The report, and for Markdown its figures beside it."""
        if path.suffix.lower() not in _FIGURE_IN:
            fix = "End the name in .docx, .html or .md."
            raise InputError("The file's ending is not that of a report.", fix, Origin(str(path)))
        self._write_report(path.name, self._figures_for(path.name), f"{path.stem}-")
        return {path.with_name(name): content for name, content in self.files.items()}

    def _write_report(self, name: str, figures: list[Figure], prefix: str) -> None:
        """`prefix` starts the names of the files in which Markdown finds its figures."""
        ending, result = Path(name).suffix.lower(), self.compiled.result
        plot = None
        if result and result.bound_side:
            from fbcompile.figures.plots.forest import forest

            with suppress(InputError):  # Too many to plot; the table has them.
                plot = Figure(
                    len(figures) + 1, FOREST_CAPTION, forest(result, _FIGURE_IN[ending]), "forest"
                )
        document = compose(self.compiled, figures, plot)
        if ending == ".docx":
            from fbcompile.reporting.word import word

            self.files[name] = word(document)
        elif ending == ".md":
            self.files[name] = markdown(document, prefix)
            self.files |= {
                f"{prefix}{each.name}.png": each.image for each in (*figures, plot) if each
            }
        else:
            self.files[name] = html(document)

    def _figures_for(self, name: str) -> list[Figure]:
        ending, compiled = Path(name).suffix.lower(), self.compiled
        drawings = compiled.paged if ending == ".docx" else (compiled.whole,)
        figures = [
            Figure(number, drawing.description, compiled.image(drawing, _FIGURE_IN[ending]))
            for number, drawing in enumerate(drawings, 1)
        ]
        self.notes[name] = tuple(note for drawing in drawings for note in drawing.notes)
        return figures

    @contextmanager
    def _or_skipped(self, name: str) -> Iterator[None]:
        try:
            yield
        except NotExactError as error:
            first, *others = error.reasons  # The last is advice; `lower` gives them all.
            self.skipped[name] = " ".join([first, *others[-1:]])
        except InputError as error:
            self.skipped[name] = " ".join(f"{each.message} {each.fix}" for each in error.problems)
