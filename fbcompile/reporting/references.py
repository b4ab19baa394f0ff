"""The list of references: the sources of the methods that a strategy uses."""

from __future__ import annotations

from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.reporting import bounds, looks, recycling, restrictions
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.document import Bullets, Document, Heading

_METHOD = (
    "Qiu Z, Yu L, Guo W. A graphical framework for testing hierarchically structured hypothesis "
    "families. arXiv:1812.00250.",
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


def list_references(document: Document, compiled: Compiled, graph: HypothesisGraph | None) -> None:
    """`graph` is the one that the document describes, if any."""
    citations = looks.citations(compiled.strategy)
    if compiled.design and compiled.design.hypotheses[1:]:
        citations |= _of_design(compiled.design)
    if graph:
        citations |= _of_graph(graph)
    if compiled.result and compiled.result.bound_side:
        citations.update(bounds.CITATIONS)
        if compiled.result.looks:
            citations.add(bounds.REPEATED)
    if listed := sorted(filter(None, citations)):
        document.add(Heading("References"), Bullets(listed))


def _of_design(design: Design) -> set[str]:
    citations = {*_METHOD, *(family.procedure.citation for family in design.families)}
    if design.mixture:
        citations |= {restrictions.CITATIONS[method] for method in ("standard", design.mixture)}
    if design.recycles:
        citations.add(recycling.CITATION)
    return citations


def _of_graph(graph: HypothesisGraph) -> set[str]:
    citations = {_GRAPHS, *(_PARAMETRIC if group.joint else _GROUPS for group in graph.tests)}
    if len(graph.components) > 1:
        citations.add(_ENTANGLED)
    return citations
