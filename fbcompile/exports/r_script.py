"""Write the script for an R package: its settings, and the part that builds the graph."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import EPSILON, Value, tidy
from fbcompile.exports.epsilon import NumericEpsilon, number_text
from fbcompile.exports.r_call import testing_function
from fbcompile.exports.r_header import alpha_line, header, labels, must_be_set
from fbcompile.exports.r_text import (
    arithmetic,
    comment,
    identifiers,
    number,
    remark,
    rows,
    string,
    vector,
)
from fbcompile.exports.targets import GMCP, GRAPHICALMCP, Target
from fbcompile.exports.variables import Variables
from fbcompile.graph.model import HypothesisGraph
from fbcompile.strategy.base import Strategy

_OWN_NAMES = (
    *("alpha", "epsilon", "hypotheses", "weights", "transitions", "graph"),
    *("components", "component_weights", "test_design", "p"),
    *("fill_in", "edges", "values", "name", "value", "harm"),
)
_NODE_SPACING = 150  # Pixels in gMCP's window.


def r_script(
    strategy: Strategy,
    target: Target,
    variables: Variables,
    epsilon: NumericEpsilon | None,
    rounding: float,
    notes: Sequence[str],
) -> str:
    graph = variables.graph
    names = identifiers(variables.values, _OWN_NAMES) | {EPSILON: EPSILON}
    build = _graphicalmcp if target is GRAPHICALMCP else _gmcp
    as_text = target is GMCP and epsilon is not None
    sections = [
        header(strategy, target.title, notes),
        [f"library({target.title})"],
        _settings(strategy, variables, epsilon, names),
        _nodes(graph, names),
        _fill_in(variables, names) if as_text else [],
        build(graph, _Matrices(graph, names, as_text, fill=as_text and bool(variables.values))),
        _positions(graph) if target is GMCP and graph.families else [],
        testing_function(graph, target, epsilon, rounding),
    ]
    return "\n\n".join("\n".join(section) for section in sections if section) + "\n"


def _settings(
    strategy: Strategy,
    variables: Variables,
    epsilon: NumericEpsilon | None,
    names: Mapping[str, str],
) -> list[str]:
    lines = [alpha_line(strategy)]
    if epsilon:
        lines.append(f"epsilon <- {number_text(epsilon.value)}")
    filled_in = [
        f"{name} = {exact_text(value)}"
        for name, value in strategy.parameters.items()
        if value is not None and name not in variables.values
    ]
    if filled_in:
        lines += comment(f"The graph is written out for {', '.join(filled_in)}.")
    if not variables.values:
        return lines
    for name, value in variables.values.items():
        if name in variables.unset:
            lines.append(must_be_set(name, names[name]))
        else:
            renamed = remark(f"The design's {name}.") * (names[name] != name)
            lines.append(f"{names[name]} <- {number(value)}{renamed}")
    at = listing(f"{names[name]} = {value}" for name, value in variables.values.items())
    caveat = f" The error figures for ε are at {at}." if epsilon else ""
    lines += comment(f"The graph stays exact for any values that pass this check.{caveat}")
    conditions = [_condition(value, names) for value in variables.positive]
    conditions += [_condition(value, names, "=") for value in variables.not_negative]
    return [*lines, f"stopifnot({', '.join(conditions)})"]


def _condition(positive: Value, names: Mapping[str, str], or_equal: str = "") -> str:
    text, rest = arithmetic(positive, names), arithmetic(tidy(1 - positive), names)
    return f"{rest} <{or_equal} 1" if len(rest) < len(text) else f"{text} >{or_equal} 0"


def _nodes(graph: HypothesisGraph, names: Mapping[str, str]) -> list[str]:
    lines = labels(graph) + vector("hypotheses <- ", list(map(string, graph.hypotheses)))
    starts = [[arithmetic(weight, names) for weight in part.weights] for part in graph.components]
    if _start_alike(graph):
        return lines + vector("weights <- ", starts[0])
    lines.append("weights <- list()")
    for index, row in enumerate(starts, 1):
        lines += vector(f"weights[[{index}]] <- ", row)
    return lines


def _start_alike(graph: HypothesisGraph) -> bool:
    return len({part.weights for part in graph.components}) == 1


def _fill_in(variables: Variables, names: Mapping[str, str]) -> list[str]:
    if not variables.values:
        return []
    pairs = ", ".join(f"{names[name]} = {names[name]}" for name in variables.values)
    return [
        "# gMCP keeps its edges as text. This writes the values of the parameters into them.",
        f"fill_in <- function(edges, values = list({pairs})) {{",
        "  for (name in names(values)) {",
        '    value <- format(values[[name]], digits = 15, scientific = FALSE, decimal.mark = ".")',
        '    edges <- gsub(paste0("\\\\b", name, "\\\\b"), paste0("(", value, ")"), edges)',
        "  }",
        "  edges",
        "}",
    ]


class _Matrices:
    """The transition matrices as R expressions, of numbers or of gMCP's text."""

    def __init__(
        self, graph: HypothesisGraph, names: Mapping[str, str], as_text: bool, fill: bool
    ) -> None:
        self.graph, self.names, self.as_text, self.fill = graph, names, as_text, fill

    def assigned(self, variable: str, index: int) -> list[str]:
        @cache
        def cell(value: Value) -> str:
            if not self.as_text:
                return arithmetic(value, self.names)
            return string(arithmetic(value, {**self.names, EPSILON: "\\epsilon"}))

        size, zero = len(self.graph.hypotheses), cell(0)
        edges = self.graph.components[index].edges
        cells = [[cell(row[j]) if j in row else zero for j in range(size)] for row in edges]
        start, end = ("fill_in(", ")") if self.fill else ("", "")
        return [
            f"{variable} <- {start}matrix(c(",
            *rows(cells, self.graph.hypotheses),
            f"), nrow = {size}, byrow = TRUE, dimnames = list(hypotheses, hypotheses)){end}",
        ]


def _graphicalmcp(graph: HypothesisGraph, matrices: _Matrices) -> list[str]:
    small = (
        "From version 0.3, graphicalMCP may warn of the small edges. Their cost is stated above."
    )
    return [
        *matrices.assigned("transitions", 0),
        *comment(small) * graph.uses_epsilon,
        "graph <- graph_create(weights, transitions)",
    ]


def _gmcp(graph: HypothesisGraph, matrices: _Matrices) -> list[str]:
    if len(graph.components) == 1:
        return [*matrices.assigned("transitions", 0), "graph <- matrix2graph(transitions, weights)"]
    lines = [
        "# An entangled graph: each component is updated as usual, and a hypothesis is tested at",
        "# the weighted sum of its levels in them.",
        "transitions <- list()",
    ]
    for index in range(len(graph.components)):
        lines += matrices.assigned(f"transitions[[{index + 1}]]", index)
    shares = [arithmetic(component.weight, matrices.names) for component in graph.components]
    return [
        *lines,
        *vector("component_weights <- ", shares),
        "components <- lapply(transitions, matrix2graph, weights = weights)"
        if _start_alike(graph)
        else "components <- Map(matrix2graph, transitions, weights)",
        'graph <- new("entangledMCP", subgraphs = components, weights = component_weights)',
    ]


def _positions(graph: HypothesisGraph) -> list[str]:
    """A row for each layer, centred, with a gap between families."""
    layers: dict[int, list[str | None]] = {}
    for family in graph.families:
        layers.setdefault(family.layer, []).extend([*family.hypotheses, None])
    widest = max(map(len, layers.values()))
    places = {
        node: (column + (widest - len(row)) / 2, depth)
        for depth, (_, row) in enumerate(sorted(layers.items()))
        for column, node in enumerate(row)
    }
    # gMCP draws an entangled graph where its first component is.
    owner = "graph" if len(graph.components) == 1 else "graph@subgraphs[[1]]"
    lines = ["# Where graphGUI(graph) draws the nodes."]
    for index, axis in enumerate("XY"):
        pixels = [f"{100 + _NODE_SPACING * places[node][index]:g}" for node in graph.hypotheses]
        lines += vector(f"{owner}@nodeAttr${axis} <- ", pixels)
    return lines
