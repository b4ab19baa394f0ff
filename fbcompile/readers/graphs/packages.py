"""Read the graphs and results of graphicalMCP, gMCP and gMCPLite, leaving no part unseen."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from fbcompile.common.errors import InputError, Origin
from fbcompile.graph.validate import check_size
from fbcompile.readers.graphs.draft import Draft
from fbcompile.readers.graphs.settings import (
    IN_TESTS,
    doubt_upscaling,
    refuse_unknown,
    use_settings,
)
from fbcompile.readers.r.dput import call_parts
from fbcompile.readers.r.objects import RObject

# The result keeps its graph with `eps` already put in, and alpha in a slot.
_HARMLESS_ARGUMENTS = (
    "graph", "pvalues", "alpha", "approxEps", "eps", "useC", "verbose", "keepWeights",
    "adjPValues", "callFromGUI",
)  # fmt: skip
_CALLED_TESTS = {"bonferroni.test": '"Bonferroni"', "simes.test": '"Simes"'}  # Of gMCP.extended.
GMCP_EPSILON = "ε is taken as infinitely small; gMCP puts 0.001 in its place unless told otherwise."


def already_tested() -> InputError:
    fix = "Save the graph as it was before any test."
    return InputError("Some hypotheses of this graph are already rejected or deleted.", fix)


def numbers_of(weights: RObject, matrix: RObject, names: Sequence[str] = ()) -> dict[str, Any]:
    """`names` serve if neither has any."""
    named, *others = [side for side in (*matrix.margins(), weights.names) if side] or [list(names)]
    size, rows = len(weights.texts()), matrix.rows()
    check_size(size, 1)
    if any(other != named for other in others):
        fix = "Give all three the same names in the same order."
        raise InputError("The rows, columns and weights are named differently.", fix)
    if len(rows) != size or len(rows[0]) != size:
        fix = "Give it one row and one column for each."
        raise InputError(f"The matrix does not fit the {size} weights.", fix)
    return {
        "hypotheses": named or [f"H{k + 1}" for k in range(size)],  # As the packages name them.
        "weights": weights.texts(),
        "transitions": rows,
    }


def place(draft: Draft, xs: Sequence[str], ys: Sequence[str], y_goes_up: bool) -> None:
    """Positions decide nothing, so unusable ones are left out."""
    try:
        points = [
            [float(x), -float(y) if y_goes_up else float(y)] for x, y in zip(xs, ys, strict=True)
        ]
        positions = dict(zip(draft.spec["hypotheses"], points, strict=True))
    except ValueError:
        return
    if all(abs(number) < 10**6 for point in points for number in point):
        draft.spec.setdefault("layout", {"positions": positions})


def use_attributes(draft: Draft, weights: RObject, matrix: RObject) -> None:
    use_settings(draft, weights.attributes)
    use_settings(draft, matrix.attributes, ("dim", "dimnames", "row.names"))


def _graphical_mcp(graph: RObject, origin: Origin) -> Draft:
    if set(graph.attribute("deleted").texts()) - {"FALSE"}:
        raise already_tested()
    weights, matrix = graph.member("hypotheses"), graph.member("transitions")
    draft = Draft(numbers_of(weights, matrix), origin)
    use_attributes(draft, weights, matrix)
    found = graph.attributes | dict(graph.children())
    use_settings(draft, found, ("hypotheses", "transitions", "deleted"))
    return draft


def _graphical_mcp_report(report: RObject, origin: Origin) -> Draft:
    inputs = report.member("inputs")
    draft = _graphical_mcp(inputs.member("graph"), origin)
    simulated = ("sim_n", "power_marginal", "sim_corr", "sim_success")
    use_settings(draft, dict(inputs.children()), ("graph", "p", *simulated))
    found = report.attributes | dict(report.children())
    use_settings(draft, found, ("inputs", "outputs", "details", "test_values", "power"))
    return draft


def _gmcp(graph: RObject, origin: Origin) -> Draft:
    if "entangledMCP" in graph.classes:
        parts = [part for _, part in graph.attribute("subgraphs").children()]
        draft = Draft(
            entangled(list(map(_slots, parts)), graph.attribute("weights").texts()), origin
        )
        found = graph.attributes | dict(graph.attribute("graphAttr").children())
        use_settings(draft, found, ("subgraphs", "weights", "graphAttr"))
    else:
        parts, draft = [graph], Draft(_slots(graph), origin)
    for part in parts:
        nodes, edges = part.attribute("nodeAttr"), part.attribute("edgeAttr")
        if set(nodes.member("rejected").texts()) - {"FALSE"}:
            raise already_tested()
        place(draft, nodes.member("X").texts(), nodes.member("Y").texts(), y_goes_up=False)
        refuse_unknown(draft, dict(nodes.children()), ("rejected", "X", "Y"))
        refuse_unknown(draft, dict(edges.children()), ("labelX", "labelY", "variableWeight"))
        use_attributes(draft, part.attribute("weights"), part.attribute("m"))
        use_settings(draft, part.attributes, ("m", "weights", "nodeAttr", "edgeAttr"))
    if draft.has_epsilon:
        draft.assumed.append(GMCP_EPSILON)
    return draft


def _slots(graph: RObject) -> dict[str, Any]:
    return numbers_of(graph.attribute("weights"), graph.attribute("m"))


def entangled(parts: list[dict[str, Any]], weights: list[str]) -> dict[str, Any]:
    check_size(1, len(parts))
    if len(weights) != len(parts):
        message = f"The entangled graph has {len(weights)} weights for {len(parts)} graphs."
        raise InputError(message, "Give it one weight for each, and save it again.")
    names = [part.pop("hypotheses") for part in parts]
    if any(other != names[0] for other in names):
        # gMCP goes by position and we by name, so no reading would be safe.
        fix = "Give every subgraph the same names in the same order."
        raise InputError("The entangled graphs name their hypotheses differently.", fix)
    components = [part | {"weight": weight} for part, weight in zip(parts, weights, strict=True)]
    return {"hypotheses": names[0], "components": components}


def _gmcp_result(result: RObject, origin: Origin) -> Draft:
    """Its test is recorded nowhere but in the text of the call."""
    draft = _gmcp(result.attribute("graphs").values[0], origin)
    outcome = ("graphs", "pvalues", "rejected", "adjPValues", "output", "call")
    use_settings(draft, result.attributes, outcome)
    function, arguments = call_parts("".join(result.attribute("call").texts()))
    if function.rpartition(":")[2] not in ("gMCP", "gMCP.extended"):
        doubt_test_of_result(draft)
        return draft
    refuse_unknown(draft, arguments, (*_HARMLESS_ARGUMENTS, "test", "correlation", "upscale"))
    test = arguments.get("test", '"Bretz2011"' if "correlation" in arguments else '"Bonferroni"')
    test = _CALLED_TESTS.get(test.rpartition(":")[2], test)
    if arguments.get("upscale", "T" if test == '"Bretz2011"' else "F") not in ("F", "FALSE"):
        doubt_upscaling(draft)
    if test in ('"Bonferroni"', '"Simes"'):
        use_settings(draft, {"test": RObject("text", [test.strip('"')])})
    elif "correlation" in arguments:
        message = "gMCP's result is of a parametric test, but does not keep the correlation matrix."
        draft.doubt("test", message, IN_TESTS)
    else:
        draft.doubt("test", f"gMCP's result is of the test {test[:60]}, unknown here.", IN_TESTS)
    return draft


def doubt_test_of_result(draft: Draft) -> None:
    message = "gMCP's result does not show which test gave it."
    draft.doubt("test", message, "Save the result of gMCP() with saveRDS(), which keeps that")


READERS: dict[str, Callable[[RObject, Origin], Draft]] = {
    "initial_graph": _graphical_mcp,
    "graph_report": _graphical_mcp_report,
    "power_report": _graphical_mcp_report,
    "graphMCP": _gmcp,
    "entangledMCP": _gmcp,
    "gMCPResult": _gmcp_result,
}
