"""A figure in a sentence or two."""

from __future__ import annotations

from fbcompile.common.wording import listing, one_line
from fbcompile.figures.views.marks import Marks
from fbcompile.graph.model import HypothesisGraph


def describe(
    families: bool, graph: HypothesisGraph | None, restrictions: bool, marks: Marks
) -> str:
    """`families` is whether the family view is drawn, and `graph` what is drawn beside it."""
    parts = ["as a graph of families"] if families else []
    if restrictions:
        parts.append("as the restrictions among its hypotheses")
    if graph:
        count = len(graph.components)
        kind = "graph of hypotheses" if count == 1 else "entangled graph of hypotheses"
        if not graph.exact:
            kind = f"the nearest {kind}, which is inexact"
        elif families:
            kind = f"the equivalent {kind}"
        else:
            kind = f"a {kind}" if count == 1 else f"an {kind}"
        parts.append(f"as {kind}" + (f" ({count} components)" if count > 1 else ""))
    text = f"The testing strategy {' and '.join(parts)}."
    if marks:
        names = [name for name in marks.strategy.tested if name in marks.rejected]
        text += " The outcome is marked: " if marks.result else " The levels are those once "
        verb = "are" if names[1:] else "is"
        text += f"{listing(names) if names else 'no hypothesis'} {verb} rejected."
    return one_line(text)
