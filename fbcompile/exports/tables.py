"""Write a graph as CSV: its matrix, or the weights of every intersection."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product

from fbcompile.common.errors import LimitError, Origin
from fbcompile.common.spreadsheet import marked_as_utf8, shielded
from fbcompile.common.wording import visible
from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.graphs import GraphState
from fbcompile.strategy.base import Strategy

MOST_NODES = 16
MOST_UPDATES = 2**17  # Intersections times components.
INEXACT_MARK = " (inexact)"


def matrix_csv(graph: HypothesisGraph) -> str:
    """For a single graph of numbers."""
    (component,) = graph.components
    names = [shielded(visible(name)) for name in graph.hypotheses]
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
    fix = "Use --to r, or `fbcompile test`."
    raise LimitError(f"The table of weights would have {cause}.", fix, origin)


def weights_csv(graph: HypothesisGraph) -> str:
    """A row for each intersection: who is in it, then their weights in the limit ε → 0."""
    names = [
        f"max({', '.join(graph.merged[node])})" if node in graph.merged else node
        for node in graph.hypotheses
    ]
    rows = _intersections(graph.start.state, len(names), [], 0)
    return _csv([_header(graph, names), *rows][:-1])  # The last intersection is empty.


def restricted_csv(design: Design) -> str:
    """The same, and for Hochberg and Hommel families the bounds on their ordered p-values."""
    assert design.restrictions
    names = design.hypotheses
    check_table_size(len(names), 1, design.origin)
    ranked = [family for family in design.families if family.procedure.group_test]
    ranks = [f"{f.name}_{rank}" for f in ranked for rank in range(1, len(f.hypotheses) + 1)]
    rows = [_header(design, names) + [f"c_{visible(rank)}{_mark(design)}" for rank in ranks]]
    for flags in list(product("10", repeat=len(names)))[:-1]:
        weights: dict[str, Fraction] = {}
        bounds = {}
        present = {name for name, flag in zip(names, flags, strict=True) if flag == "1"}
        for test in design.restrictions.funded_tests(present):
            weights |= {n: test.share * w for n, w in zip(test.members, test.weights, strict=True)}
            for rank, critical in enumerate(test.critical or (), 1):
                bounds[f"{test.family.name}_{rank}"] = test.share * critical
        numbers = [weights.get(name, 0) for name in names] + [bounds.get(r, 0) for r in ranks]
        rows.append([*flags, *map(_number, numbers)])
    return _csv(rows)


def _header(strategy: Strategy, names: Sequence[str]) -> list[str]:
    """A hypothesis with an endpoint has what it says beside its name."""
    nulls = {name: f" ({own.null_hypothesis})" for name, own in strategy.endpoints.items()}
    present = [f"in_{visible(name)}{nulls.get(name, '')}" for name in names]
    return present + [f"w_{visible(name)}{_mark(strategy)}" for name in names]


def _mark(strategy: Strategy) -> str:
    return INEXACT_MARK * (not strategy.exact) + " (for sequential p)" * bool(strategy.plan)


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
