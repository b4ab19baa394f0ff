"""Put the report's sections in order."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence

from fbcompile.common.version import __version__
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import exact_text
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.document import Bullets, Document, Figure, Heading
from fbcompile.reporting.graph_tables import describe_graph
from fbcompile.reporting.strategy import describe
from fbcompile.strategy.result import Result

_METHOD = (
    "Qiu Z, Yu L, Guo W. A graphical framework for testing hierarchically structured hypothesis "
    "families. Manuscript.",
    "Dmitrienko A, Tamhane AC, Wiens BL (2008). General multistage gatekeeping procedures. "
    "Biometrical Journal 50, 667–677.",
    "Bretz F, Maurer W, Brannath W, Posch M (2009). A graphical approach to sequentially rejective "
    "multiple test procedures. Statistics in Medicine 28, 586–604.",
)
_ENTANGLED = (
    "Maurer W, Bretz F (2013). Memory and other properties of multiple test procedures generated "
    "by entangled graphs. Statistics in Medicine 32, 1739–1753."
)
_GROUPS = (
    "Xi D, Bretz F (2019). Symmetric graphs for equally weighted tests, with application to the "
    "Hochberg procedure. Statistics in Medicine 38, 5268–5282."
)


def checksum(design: Design) -> str:
    """SHA-256 of the design's meaning, which comments, layout and line endings do not change."""
    canonical = json.dumps(
        {k: v for k, v in design.to_dict().items() if k != "layout"},
        default=lambda custom: custom.name,
    )
    return hashlib.sha256(canonical.encode()).hexdigest()


def compose(compiled: Compiled, figures: Sequence[Figure]) -> Document:
    design, graph, result = compiled.design, compiled.graph, compiled.result
    document = Document(f"Multiplicity: {design.name}" if design.name else "Multiplicity")
    describe(document, design, compiled.checked)
    citations = {*_METHOD, *(family.procedure.citation for family in design.families)}
    citations |= {_ENTANGLED * (len(graph.components) > 1), _GROUPS * bool(graph.tests)}
    document.add(Heading("References"), Bullets(sorted(filter(None, citations))))
    if figures:
        document.add(Heading("Figures" if figures[1:] else "Figure"), *figures)
    describe_graph(document, graph, compiled.verdict)
    if result:
        _results(document, design, result)
    document.add(f"Made by fbcompile {__version__}. Design checksum (SHA-256): {checksum(design)}")
    return document


def _results(document: Document, design: Design, result: Result) -> None:
    rejected = listing(result.rejected, most=None)
    document.add(
        Heading("Results"),
        f"The hypotheses rejected at α = {exact_text(result.alpha)} are: {rejected} (Table "
        f"{document.next_table}). An adjusted p-value is the smallest α at which the strategy "
        "rejects the hypothesis.",
    )
    rows = [
        (f"{name} ({design.labels[name]})" if name in design.labels else name, *rest)
        for name, *rest in result.rows()
    ]
    header = ("Hypothesis", "p-value", "Adjusted p-value", "Decision")
    document.table("P-values, adjusted p-values and decisions.", header, rows)
    document.add(*result.notes)
    for step in result.trace:
        document.add(Heading(step.title, 3), Bullets(step.lines))
