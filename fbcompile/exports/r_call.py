"""Write the R function that tests p-values, with guards where the packages would go wrong."""

from __future__ import annotations

from fbcompile.exports.epsilon import NumericEpsilon, rounded_up
from fbcompile.exports.r_text import call, comment, string, vector
from fbcompile.exports.targets import GMCP, GRAPHICALMCP, Target
from fbcompile.graph.model import HypothesisGraph
from fbcompile.parametric.joint import Joint

_ABOVE_ZERO = 1e-300
_HIGHEST_FLOOR = 1e-7  # Unless the leak itself is larger.
_INTEGRATION_ERROR = 5e-4  # In an adjusted p-value: the packages integrate by random sampling.
_SEQUENTIAL_ONLY = [
    "if (...length() || missing(sequential_p)) {",
    '  stop("There are interim looks. Give sequential_p = ..., and never nominal p-values.")',
    "}",
    "p <- sequential_p",
]


def testing_function(
    graph: HypothesisGraph, target: Target, epsilon: NumericEpsilon | None, rounding: float
) -> list[str]:
    entangled = len(graph.components) > 1
    floor, floor_reason = _floor(graph, epsilon)
    test = _graphicalmcp(graph) if target is GRAPHICALMCP else _gmcp(graph, epsilon)
    column = "sequential_p" if graph.plan else "p"
    outcome = "outcome[node, , drop = FALSE]" if graph.merged else "outcome"
    body = [
        *_SEQUENTIAL_ONLY * bool(graph.plan),
        *_direction(graph),
        *_tested(graph),
        "stopifnot(is.numeric(p), setequal(names(p), tested), length(p) == length(tested))",
        "stopifnot(!anyNA(p), p >= 0, p <= 1)",
        "p <- unname(p[tested])",
        *_numeric_components(target, epsilon) * entangled,
        f"run <- function(p, least = {floor:g}) {{",
        *_indented(_merging(graph)),
        *comment(floor_reason, "  "),
        "  p <- pmin(pmax(p, least), 1)",
        *_indented(test),
        "}",
        "outcome <- run(p)",
        *_close_calls(graph, target, epsilon, rounding, floor),
        f"data.frame(hypothesis = tested, {column} = p, {outcome}, row.names = NULL)",
    ]
    gives = "decisions" if entangled else "decisions and adjusted p-values"
    kind = "sequential p-values" if graph.plan else "p-values"
    usage = f"Gives the {gives} for a vector of {kind}, named by hypothesis."
    if entangled:
        usage += f" {target.title} has no adjusted p-values for an entangled graph."
    arguments = "..., sequential_p" if graph.plan else "p"
    if _direction(graph):
        usage += " `harm` names those whose estimate is on the null's side, or is NULL."
        arguments += ", harm"
    return [*comment(usage), f"test_design <- function({arguments}) {{", *_indented(body), "}"]


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for text in lines for line in text.split("\n")]


def _direction(graph: HypothesisGraph) -> list[str]:
    """Sequential p-values come from `fbcompile test`, which has seen to the direction."""
    if graph.plan or graph.sides != 2 or not graph.endpoints:
        return []
    return [
        "if (missing(harm)) {",
        '  stop("Harm is no claim. Name such results as harm = c(...), or give harm = NULL.")',
        "}",
        "stopifnot(is.null(harm) || is.character(harm), harm %in% names(p))",
        "p[harm] <- 1",
    ]


def _tested(graph: HypothesisGraph) -> list[str]:
    if not graph.merged:
        return ["tested <- hypotheses"]
    nodes = [str(k) for k, node in enumerate(graph.hypotheses, 1) for _ in graph.members(node)]
    return vector("tested <- ", list(map(string, graph.tested))) + vector("node <- ", nodes)


def _merging(graph: HypothesisGraph) -> list[str]:
    if not graph.merged:
        return []
    return [
        "# Co-primary hypotheses share a node, which takes their largest p-value.",
        "p <- as.vector(tapply(p, node, max))",
    ]


def _floor(graph: HypothesisGraph, epsilon: NumericEpsilon | None) -> tuple[float, str]:
    """The least p-value that the package is shown, and why."""
    if not epsilon or not epsilon.leak:
        return _ABOVE_ZERO, "A p-value of 0 would be rejected, or be an error, at a level of 0."
    assert graph.alpha
    # At the leaked weight itself, the adjusted p-values behind a shut gate are right too.
    floor = rounded_up(max(2 * graph.alpha * epsilon.leak, min(epsilon.leak, _HIGHEST_FLOOR)))
    reason = "Smaller p-values are raised to `least`, so that none slips through a shut gate."
    if floor < epsilon.leak:
        reason += (
            f" There, one below {rounded_up(epsilon.leak):g} can get too small an adjusted "
            "p-value, though it stays above alpha."
        )
    return floor, reason


def _close_calls(
    graph: HypothesisGraph,
    target: Target,
    epsilon: NumericEpsilon | None,
    rounding: float,
    floor: float,
) -> list[str]:
    """If the p-values can move by the error either way and change nothing, the decisions hold."""
    assert graph.alpha
    # graphicalMCP rounds adjusted p-values to 10 digits, and gMCP compares with all.equal().
    tolerance = 1e-10 if target is GRAPHICALMCP else 2e-8 * graph.alpha
    sampled = any(group.joint and len(group.hypotheses) > 2 for group in graph.tests)
    lines = ["# A p-value that equals its level is rejected. Here that could go either way."]
    doubts = []
    if sampled:
        lines.append(f"# {target.title} integrates by random sampling, so its digits vary by run.")
    if len(graph.components) == 1:
        margin = _INTEGRATION_ERROR if sampled else rounded_up(tolerance)
        doubts.append(f"any(abs(outcome$adjusted_p - alpha) <= {margin:g})")
    if epsilon or rounding or not doubts:
        margin = rounded_up(
            tolerance + graph.alpha * (epsilon.weight_error if epsilon else rounding)
        )
        lowered = f"p - {margin:g}"
        if epsilon and graph.alpha * epsilon.least_weight <= floor + margin:
            lines.append("# Nor can this epsilon tell the smallest levels from a shut gate.")
            lowered += f", least = {_ABOVE_ZERO:g}"
        doubts.append(f"any(run({lowered})$rejected != run(p + {margin:g})$rejected)")
    return [
        *lines,
        "if ({}) {{".format(" ||\n    ".join(doubts)),
        '  warning("A p-value is too close to its level to call. Confirm with `fbcompile test`.")',
        "}",
    ]


def _correlation(joint: Joint) -> str:
    return call("rbind", [call("c", row) for row in joint.to_dict()["correlation"]], tall=True)


def _graphicalmcp(graph: HypothesisGraph) -> list[str]:
    outcome = "data.frame(adjusted_p = pmin(result$adjusted_p, 1), rejected = result$rejected)"
    if len(graph.hypotheses) == 1:
        return [
            "# graphicalMCP's tests fail on a graph of one node, so this is done as they would.",
            "adjusted_p <- unname(min(p / graph$hypotheses, 1))",
            "data.frame(adjusted_p = adjusted_p, rejected = round(adjusted_p, 10) <= alpha)",
        ]
    if not graph.tests:
        return ["result <- graph_test_shortcut(graph, p, alpha = alpha)$outputs", outcome]
    place = {node: k for k, node in enumerate(graph.hypotheses, 1)}
    groups = [[place.pop(node) for node in group.hypotheses] for group in graph.tests]
    types = [group.test for group in graph.tests]
    matrices = [_correlation(group.joint) if group.joint else "NA" for group in graph.tests]
    if place:
        groups, types = [*groups, list(place.values())], [*types, "bonferroni"]
        matrices.append("NA")
    listed = ", ".join(f"c({', '.join(map(str, group))})" for group in groups)
    arguments = ["graph, p, alpha = alpha", f"test_groups = list({listed})"]
    arguments.append(f"test_types = c({', '.join(map(string, types))})")
    if any(group.joint for group in graph.tests):
        arguments.append(f"test_corr = {call('list', matrices)}")
    return [f"result <- {call('graph_test_closure', arguments, tall=True)}$outputs", outcome]


def _numeric_components(target: Target, epsilon: NumericEpsilon | None) -> list[str]:
    return [
        *["graph <- substituteEps(graph, eps = epsilon)"] * bool(target is GMCP and epsilon),
        f"# {target.title} refuses a row that rounding has put just above 1.",
        "graph@subgraphs <- lapply(graph@subgraphs, function(part) {",
        "  part@m <- part@m * ifelse(rowSums(part@m) > 1, 1 - 2 * .Machine$double.eps, 1)",
        "  part",
        "})",
    ]


def _gmcp(graph: HypothesisGraph, epsilon: NumericEpsilon | None) -> list[str]:
    lines, options = [], ', test = "Simes"' * bool(graph.tests)
    if graph.tests and (joint := graph.tests[0].joint):
        lines.append(f"correlation <- {_correlation(joint.among(graph.hypotheses))}")
        options = ', test = "parametric", correlation = correlation, upscale = FALSE'
    options += ", eps = epsilon" * bool(epsilon)
    columns = "rejected = result@rejected"
    if len(graph.components) == 1:
        columns = f"adjusted_p = pmin(result@adjPValues, 1), {columns}"
    return [*lines, f"result <- gMCP(graph, p, alpha = alpha{options})", f"data.frame({columns})"]
