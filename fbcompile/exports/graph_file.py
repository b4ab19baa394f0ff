"""Write the graph file."""

import json
from typing import Any

from fbcompile.exact.printing import python_text
from fbcompile.graph.model import HypothesisGraph
from fbcompile.readers.graphs.keys import FORMAT_VERSION
from fbcompile.strategy.shared_keys import (
    shared_dict,
)


def graph_dict(graph: HypothesisGraph) -> dict[str, Any]:
    optional = {
        "tests": [
            {"test": group.test, "hypotheses": list(group.hypotheses)}
            | ({} if group.gamma == 1 else {"gamma": python_text(group.gamma)})
            | (group.joint.to_dict() if group.joint else {})
            for group in graph.tests
        ],
        "merged": {node: list(members) for node, members in graph.merged.items()},
        "parameters": dict.fromkeys(graph.free_parameters),
        "exact_if_positive": [python_text(value) for value in graph.exact_if_positive],
        "inexact_because": list(graph.inexact_because),
        "labels": dict(graph.labels),
        "families": [
            {"name": family.name, "hypotheses": list(family.hypotheses), "layer": family.layer}
            for family in graph.families
        ],
    }
    return (
        {
            "format_version": FORMAT_VERSION,
            "name": graph.name,
            "exact": graph.exact,
            "alpha": None if graph.alpha is None else str(graph.alpha),
            "hypotheses": list(graph.hypotheses),
            "components": [
                {
                    "weight": python_text(component.weight),
                    "weights": list(map(python_text, component.weights)),
                    "transitions": [list(map(python_text, row)) for row in component.transitions],
                }
                for component in graph.components
            ],
        }
        | {key: value for key, value in optional.items() if value}
        | shared_dict(graph)
    )


def graph_json(graph: HypothesisGraph) -> str:
    return _laid_out(graph_dict(graph), "") + "\n"


def _laid_out(value: object, indent: str) -> str:
    """JSON with each row of a matrix on one line."""
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(k)}: {_laid_out(item, inner)}" for k, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value)
