"""The files made from a compiled strategy, and why any could not be."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from fbcompile.common.errors import InputError, NotExactError, Origin
from fbcompile.exports.api import export_to
from fbcompile.exports.graph_file import graph_json
from fbcompile.exports.targets import BASE_R, JSON, Target
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof.verdict import Verdict
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.compose import compose
from fbcompile.reporting.document import Figure
from fbcompile.reporting.files import document_files, figure_format
from fbcompile.reporting.options import ReportOptions
from fbcompile.strategy.base import Strategy

if TYPE_CHECKING:
    from fbcompile.simulation.results.figures import Simulation

REPORTS = ("report.docx", "report.html", "report.md")
_FOREST = "The estimates, with their intervals. An arrow marks an end that is off the scale."


@dataclass
class Outputs:
    compiled: Compiled
    files: dict[str, str | bytes] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)  # A file's name, and why it is not made.
    notes: dict[str, tuple[str, ...]] = field(default_factory=dict)  # What a file's user must know.

    def add_export(self, target: Target) -> None:
        graph = self.compiled.graph
        if graph is None and target is not BASE_R:
            self.skipped[target.file] = self.compiled.no_graph
        elif graph and target is JSON:  # The nearest graph too, which is marked as inexact.
            self.files[target.file] = graph_json(graph)
        else:
            with self._or_skipped(target.file):
                exported = export_to(target, self.compiled.strategy, self._proof_of)
                self.files[target.file], self.notes[target.file] = exported.text, exported.notes

    def _proof_of(self, graph: HypothesisGraph) -> Verdict | None:
        return self.compiled.verdict if graph == self.compiled.graph else None

    def add_boundaries(self) -> None:
        """At the planned information; the report has them at the observed."""
        if self.compiled.strategy.plan or self.compiled.strategy.endpoints:
            from fbcompile.api.boundaries import boundaries

            with self._or_skipped(name := "boundaries.csv"):
                self.files[name] = boundaries(self.compiled.strategy).to_csv()

    def add_figure(self, format: str) -> None:
        with self._or_skipped(name := f"figure.{format}"):
            self.files[name] = self.compiled.image(self.compiled.whole, format)
            self.notes[name] = self.compiled.whole.notes

    def add_explorer(self) -> None:
        from fbcompile.explore.page import explore_html

        with self._or_skipped(name := "explore.html"):
            self.files[name] = explore_html(self.compiled.strategy)

    def add_results(self) -> None:
        if result := self.compiled.result:
            self.files["results.json"] = json.dumps(result.to_dict(), indent=2) + "\n"

    def add_report(self, name: str, options: ReportOptions) -> None:
        """Even if no figure can be drawn."""
        figures: list[Figure] = []
        self.notes[name] = ("There is no figure in it.",)
        with suppress(InputError):
            figures = self._figures_for(Path(name), options)
        prefix = "plan-" if options.kind == "plan" else ""  # figure.png may show the outcome.
        files = self._report(Path(name), options, figures, prefix)
        self.files |= {path.name: content for path, content in files.items()}

    def report_at(
        self, path: Path, options: ReportOptions | None = None
    ) -> dict[Path, str | bytes]:
        """The report, and for Markdown its figures beside it."""
        options = options or ReportOptions()
        if options.template and path.suffix.lower() != ".docx":
            fix = "End the name in .docx, or leave out the template."
            raise InputError("A Word template is for a Word file.", fix, Origin(str(path)))
        return self._report(path, options, self._figures_for(path, options), f"{path.stem}-")

    def _report(
        self, path: Path, options: ReportOptions, figures: list[Figure], prefix: str
    ) -> dict[Path, str | bytes]:
        options.check(self.compiled.result)
        self.notes[path.name] += options.notes(self.compiled.strategy, self.compiled.result)
        document = compose(self._shown(options), figures, options)
        return document_files(document, path, prefix, options.template)

    def _shown(self, options: ReportOptions) -> Compiled:
        return self._planned if options.kind == "plan" else self.compiled

    @cached_property
    def _planned(self) -> Compiled:
        """With no results, and with the power of the whole strategy where that is known."""
        simulation = _planned_power(self.compiled.strategy)
        return replace(self.compiled, result=None, simulation=simulation)

    def _figures_for(self, path: Path, options: ReportOptions) -> list[Figure]:
        format, compiled = figure_format(path), self._shown(options)
        if options.kind == "plan" and compiled.has_second_form:
            drawings = [("figure", compiled.view("families"))]
            with suppress(InputError):  # Too large to draw; the appendix has what there is.
                drawings.append(("graph", compiled.view("hypotheses")))
        else:
            views = compiled.paged if path.suffix.lower() == ".docx" else (compiled.whole,)
            drawings = [("figure", view) for view in views]
        figures = [
            Figure(drawing.description, compiled.image(drawing, format), subject)
            for subject, drawing in drawings
        ]
        self.notes[path.name] = tuple(note for _, drawing in drawings for note in drawing.notes)
        with suppress(InputError):  # The tables have the estimates.
            if plot := compiled.forest(format):
                figures.append(Figure(_FOREST, plot, "forest"))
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


def _planned_power(strategy: Strategy) -> Simulation | InputError | None:
    """Of the whole strategy, if there are several hypotheses and each has an assumed effect."""
    assumed = [each for each in strategy.endpoints.values() if each.assumed is not None]
    if not 1 < len(assumed) == len(strategy.tested):
        return None
    from fbcompile.api.simulate import simulate

    schedules = strategy.plan.schedules.values() if strategy.plan else ()
    futility = any(each.has_futility for each in schedules)
    correlation = _stated_correlation(strategy) if strategy.joints else 0
    try:
        return simulate(strategy, correlation=correlation, seed=1, futility=futility)
    except InputError as error:
        return error


def _stated_correlation(strategy: Strategy) -> dict[str, dict[str, float]]:
    """What its parametric tests assume, and 0 for any other two statistics."""
    statistic = {name: each.same_as or name for name, each in strategy.endpoints.items()}
    stated = {(name, name): 1.0 for name in statistic}
    for joint in strategy.joints:
        for first, row in zip(joint.names, joint.matrix, strict=True):
            for second, value in zip(joint.names, row, strict=True):
                stated[statistic[first], statistic[second]] = value
    return {
        first: {
            second: stated.get((statistic[first], statistic[second]), 0) for second in statistic
        }
        for first in statistic
    }
