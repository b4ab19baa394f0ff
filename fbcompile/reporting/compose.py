"""Put the report's sections in order."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence

from fbcompile.common.version import __version__
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import exact_text
from fbcompile.exports.graph_file import graph_dict
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof.lowered import lower
from fbcompile.reporting import bounds, looks, recycling, restrictions
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.control import describe_control, design_argument
from fbcompile.reporting.document import Bullets, Document, Figure, Heading
from fbcompile.reporting.families import describe_families
from fbcompile.reporting.graph_strategy import describe_graph_strategy, graph_argument
from fbcompile.reporting.graph_tables import describe_graph
from fbcompile.reporting.overview import describe_hypotheses
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result

_METHOD = (
    "Qiu Z, Yu L, Guo W. A graphical framework for testing hierarchically structured hypothesis "
    "families. Manuscript.",
    "Dmitrienko A, Tamhane AC, Wiens BL (2008). General multistage gatekeeping procedures. "
    "Biometrical Journal 50, 667–677.",
)
_GRAPHS = (
    "Bretz F, Maurer W, Brannath W, Posch M (2009). A graphical approach to sequentially rejective "
    "multiple test procedures. Statistics in Medicine 28, 586–604."
)
_ENTANGLED = (
    "Maurer W, Bretz F (2013). Memory and other properties of multiple test procedures generated "
    "by entangled graphs. Statistics in Medicine 32, 1739–1753."
)
_PARAMETRIC = (
    "Xi D, Glimm E, Maurer W, Bretz F (2017). A unified framework for weighted parametric multiple "
    "test procedures. Biometrical Journal 59, 918–931."
)
_GROUPS = (
    "Xi D, Bretz F (2019). Symmetric graphs for equally weighted tests, with application to the "
    "Hochberg procedure. Statistics in Medicine 38, 5268–5282."
)


def checksum(strategy: Strategy) -> str:
    """SHA-256 of the strategy's meaning, which comments, layout and line endings do not change."""
    spec = strategy.to_dict() if isinstance(strategy, Design) else graph_dict(lower(strategy))
    spec.pop("layout", None)
    canonical = json.dumps(spec, default=lambda custom: custom.name)
    return hashlib.sha256(canonical.encode()).hexdigest()


def compose(
    compiled: Compiled, figures: Sequence[Figure], forest: Figure | None = None
) -> Document:
    strategy, graph, result = compiled.strategy, compiled.graph, compiled.result
    design = strategy if isinstance(strategy, Design) else None
    document = Document(f"Multiplicity: {strategy.name}" if strategy.name else "Multiplicity")
    families = {f.title: f.hypotheses for f in design.families} if design else {}
    describe_hypotheses(document, strategy, compiled.checked, families)
    if design:
        describe_families(document, design)
        if design.recycles:
            recycling.describe_recycling(document, design)
        if design.mixture:
            restrictions.describe_restrictions(document, design)
    else:
        describe_graph_strategy(document, graph)
    looks.describe_looks(document, strategy, result)
    argument = design_argument(design) if design else graph_argument(graph)
    describe_control(document, argument, compiled.checked)
    # A graph that ignores the restrictions would only mislead.
    with_graph = design is not None and (graph.exact or not design.mixture)
    citations = _design_citations(design) if design else set()
    citations |= _graph_citations(graph) if with_graph or not design else set()
    citations |= looks.citations(strategy)
    citations |= set(bounds.CITATIONS if result and result.bound_side else ())
    if figures:
        document.add(Heading("Figures" if figures[1:] else "Figure"))
        document.add(
            f"The strategy is shown in {listing(f'Figure {each.number}' for each in figures)}.",
            *figures,
        )
    if with_graph and compiled.verdict is not None:
        describe_graph(document, graph, compiled.verdict)
    if result:
        _results(document, strategy, result)
        bounds.describe_bounds(document, result)
        document.add(forest or "")
    document.add(Heading("References"), Bullets(sorted(filter(None, citations))))
    made_by = f"Made by fbcompile {__version__}."
    document.add(f"{made_by} {strategy.kind.title()} checksum (SHA-256): {checksum(strategy)}")
    return document


def _design_citations(design: Design) -> set[str]:
    citations = {*_METHOD, *(family.procedure.citation for family in design.families)}
    if design.mixture:
        citations |= {restrictions.CITATIONS[method] for method in ("standard", design.mixture)}
    return citations | {recycling.CITATION * design.recycles}


def _graph_citations(graph: HypothesisGraph) -> set[str]:
    groups = {_PARAMETRIC if group.joint else _GROUPS for group in graph.tests}
    return {_GRAPHS, _ENTANGLED * (len(graph.components) > 1), *groups}


def _results(document: Document, strategy: Strategy, result: Result) -> None:
    rejected = listing(result.rejected, most=None)
    document.add(
        Heading("Results"),
        f"The hypotheses rejected at α = {exact_text(result.alpha)} are: {rejected} (Table "
        f"{document.next_table}). An adjusted p-value is the smallest α at which the strategy "
        "rejects the hypothesis.",
    )
    header, rows = result.table()
    header = [f"{title}-value" if title[-1] == "p" else title for title in header]
    for row in rows:
        row[0] += f" ({strategy.labels[row[0]]})" if row[0] in strategy.labels else ""
    document.table("P-values, adjusted p-values and decisions.", header, rows)
    document.add(*result.notes)
    if result.looks:
        looks.describe_results_by_look(document, result)
        return
    for step in result.trace:
        document.add(Heading(step.title, 3), Bullets(step.lines))
