"""Write a graph as CSV: its matrix, or the weights of every intersection."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from fbcompile.common.errors import InputError, Origin
from fbcompile.common.spreadsheet import marked_as_utf8, shielded
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.states import GraphState

MOST_NODES = 16
MOST_UPDATES = 2**17  # Intersections times components.
INEXACT_MARK = " (inexact)"


def matrix_csv(graph: HypothesisGraph) -> str:
    """For a single graph of numbers."""
    (component,) = graph.components
    names = [shielded(name) for name in graph.hypotheses]
    header = ["hypothesis" if graph.exact else f"hypothesis{INEXACT_MARK}", "weight", *names]
    rows = (
        [name, _number(weight), *map(_number, row)]
        for name, weight, row in zip(names, component.weights, component.transitions, strict=True)
    )
    return _csv([header, *rows])


def check_table_size(nodes: int, components: int, origin: Origin | None) -> None:
    if nodes > MOST_NODES:
        cause = f"2^{nodes} − 1 rows; the limit is {MOST_NODES} nodes"
    elif components * 2**nodes > MOST_UPDATES:
        cause = (
            f"{2**nodes - 1:,} rows, each from {components} entangled components; the limit on "
            f"their product is {MOST_UPDATES:,}"
        )
    else:
        return
    fix = "Export the graph instead, or run the design with `fbcompile test`."
    raise InputError(f"The table of weights would have {cause}.", fix, origin)


def weights_csv(graph: HypothesisGraph) -> str:
    """A row for each intersection: who is in it, then their weights in the limit ε → 0."""
    names = [
        f"max({', '.join(graph.merged[node])})" if node in graph.merged else node
        for node in graph.hypotheses
    ]
    mark = "" if graph.exact else INEXACT_MARK
    header = [f"in_{name}" for name in names] + [f"w_{name}{mark}" for name in names]
    rows = _intersections(GraphState.initial(graph), len(names), [], 0)
    return _csv([header, *rows][:-1])  # The last intersection is empty.


def _intersections(
    state: GraphState, size: int, flags: list[str], kept: int
) -> Iterator[list[str]]:
    """In the order of graphicalMCP and lrstat: binary numbers, counting down from 11...1."""
    node = len(flags)
    if node == size:
        yield flags + [_number(state.weights.get(index, 0)) for index in range(size)]
        return
    yield from _intersections(state, size, [*flags, "1"], kept | 1 << node)
    yield from _intersections(state.without(node, kept), size, [*flags, "0"], kept)


def _number(value: Fraction | int) -> str:
    """The shortest decimal that reads back as the nearest double."""
    return repr(float(value)).removesuffix(".0") if value else "0"


def _csv(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return marked_as_utf8(text.getvalue())
