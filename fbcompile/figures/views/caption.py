"""A figure in a sentence or two."""

from __future__ import annotations

from fbcompile.common.wording import listing
from fbcompile.graph.model import HypothesisGraph
from fbcompile.strategy.result import Result


def describe(families: bool, graph: HypothesisGraph | None, result: Result | None) -> str:
    """`families` is whether the family view is drawn, and `graph` what is drawn beside it."""
    parts = ["as a graph of families"] if families else []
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
    if result:
        rejected = listing(result.rejected) if result.rejected else "no hypothesis"
        text += (
            f" The outcome is marked: {rejected} {'are' if result.rejected[1:] else 'is'} rejected."
        )
    return text
