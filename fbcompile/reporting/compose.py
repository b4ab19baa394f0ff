"""Put the sections in order, for each kind of reader."""

from __future__ import annotations

from collections.abc import Sequence

from fbcompile.reporting import bounds, looks, planning, recycling, restrictions, results
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.control import describe_control
from fbcompile.reporting.document import Document, Facts, Figure, Heading, Paragraph
from fbcompile.reporting.families import describe_families
from fbcompile.reporting.graph_strategy import describe_graph_strategy
from fbcompile.reporting.graph_tables import describe_graph
from fbcompile.reporting.identity import identify
from fbcompile.reporting.options import ReportOptions
from fbcompile.reporting.overview import describe_hypotheses
from fbcompile.reporting.references import list_references

_CONFIDENTIAL = "Confidential: unblinded interim results, for the data monitoring committee only."
_TITLES = {
    None: "Multiplicity",
    "plan": "Multiple testing plan",
    "interim": "Interim analysis",
    "results": "Results of multiple testing",
}


def compose(
    compiled: Compiled, figures: Sequence[Figure], options: ReportOptions | None = None
) -> Document:
    options = options or ReportOptions()
    title, name = _TITLES[options.kind], compiled.strategy.name
    document = Document(f"{title}: {name}" if name else title)
    if options.kind or options.cutoff:
        document.add(_particulars(document, compiled, options))
    sections = {None: _section, "plan": _plan, "interim": _interim, "results": _results}
    sections[options.kind](document, compiled, figures)
    identify(document, compiled, level=1 if options.kind else 2)
    if options.kind:
        document.sign("Author", "Reviewer", "Approver")
    return document


def _plan(document: Document, compiled: Compiled, figures: Sequence[Figure]) -> None:
    """For a protocol or an analysis plan."""
    describe_hypotheses(document, compiled)
    document.show("The strategy is", _named(figures, "figure"))
    _strategy(document, compiled)
    if compiled.simulation:
        planning.describe_simulation(document, compiled.simulation)
    describe_control(document, compiled)
    list_references(document, compiled, compiled.described_graph)
    if compiled.has_second_form:
        document.add(Heading("Appendix: the strategy as a graph of hypotheses", 1, new_page=True))
        document.show("The hypotheses are", _named(figures, "graph"))
        describe_graph(document, compiled)


def _interim(document: Document, compiled: Compiled, figures: Sequence[Figure]) -> None:
    """For a monitoring committee. All that it must know is on the first page."""
    assert compiled.result
    document.mark = "CONFIDENTIAL"
    document.add(Paragraph(_CONFIDENTIAL, strong=True))
    results.describe_standing(document, compiled, compiled.result)
    document.add(Heading("The outcome so far", new_page=True))
    _evidence(document, compiled, figures)


def _results(document: Document, compiled: Compiled, figures: Sequence[Figure]) -> None:
    """For a study report."""
    assert compiled.result
    results.describe_decisions(document, compiled, compiled.result)
    _evidence(document, compiled, figures)


def _section(document: Document, compiled: Compiled, figures: Sequence[Figure]) -> None:
    """The plan, and then any results."""
    describe_hypotheses(document, compiled)
    _strategy(document, compiled)
    describe_control(document, compiled)
    if drawn := _named(figures, "figure"):
        document.add(Heading("Figures" if drawn[1:] else "Figure"))
        document.show("The strategy is", drawn)
    if compiled.has_second_form:
        describe_graph(document, compiled)
    if result := compiled.result:
        results.describe_briefly(document, result)
        results.describe_steps(document, result)
        bounds.describe_bounds(document, result)
        document.show("The estimates are", _named(figures, "forest"))
    list_references(document, compiled, compiled.described_graph)


def _strategy(document: Document, compiled: Compiled) -> None:
    if design := compiled.design:
        describe_families(document, design)
        if design.recycles:
            recycling.describe_recycling(document, design)
        if design.mixture:
            restrictions.describe_restrictions(document, design)
    elif compiled.graph:
        describe_graph_strategy(document, compiled.graph)
    looks.describe_looks(document, compiled.strategy)
    planning.describe_boundaries(document, compiled)
    planning.describe_power(document, compiled)


def _evidence(document: Document, compiled: Compiled, figures: Sequence[Figure]) -> None:
    """The figures and steps, and enough of the plan for a reader who does not have it to hand."""
    assert compiled.result
    document.show("The strategy and its outcome are", _named(figures, "figure"))
    document.show("The estimates are", _named(figures, "forest"))
    bounds.describe_bounds(document, compiled.result)
    document.add(Heading("How each decision was reached"))
    results.describe_steps(document, compiled.result)
    document.add(Heading("Appendix: the testing strategy", 1, new_page=True))
    describe_hypotheses(document, compiled)
    _strategy(document, compiled)
    describe_control(document, compiled)
    list_references(document, compiled, None if compiled.design else compiled.graph)


def _particulars(document: Document, compiled: Compiled, options: ReportOptions) -> Facts:
    facts = []
    if result := compiled.result:
        if result.looks:
            facts.append(("Analysis", looks.latest_look(result)))
        facts.append(("Data cut-off", str(options.cutoff or "not stated")))
        if result.read and result.read.file:
            facts.append(("Data file", result.read.file))
    return Facts([*facts, ("Date of this document", document.date)])


def _named(figures: Sequence[Figure], name: str) -> list[Figure]:
    return [figure for figure in figures if figure.name == name]
