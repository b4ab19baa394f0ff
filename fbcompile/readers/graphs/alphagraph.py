"""Read the JSON that the R package alphagraph saves: a graph, or a project that holds one."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from fbcompile.common.errors import InputError, Origin, Text, origin_of
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.values import is_reserved
from fbcompile.readers.files.json_tree import parse_json
from fbcompile.readers.graphs.draft import WRITE_A_FILE, Draft
from fbcompile.readers.graphs.edges import by_name
from fbcompile.readers.graphs.entries import as_list, as_mapping
from fbcompile.readers.graphs.packages import place

Record = Mapping[str, Any]

_EVERYWHERE = ("id", "label", "description", "metadata")
_KEYS = {  # Of version 1. Those that are not read are for display, or hold p-values and results.
    "project": ("format", "version", "graph", "analyses", "datasets", "results", "ui"),
    "graph": ("format", "version", "parameters", "nodes", "edges", "settings"),
    "settings": ("vis", "grid", "numbers"),
    "parameters": ("value",),
    "nodes": ("weight", "vis"),
    "edges": ("from", "to", "transition", "vis"),
    "analyses": ("method", "alpha", "testGroups", "datasetId", "options"),
    "testGroups": ("hypothesisIds", "testType", "correlation"),
}
_ROUNDING = Fraction(1, 20_000)  # R writes JSON with four decimals, unless told otherwise.


def alphagraph_draft(text: str, origin: Origin) -> Draft:
    draft, top = Draft({}, origin), as_mapping(parse_json(text, origin.file), "The file")
    project = _record(draft, top, "project") if top.get("format") == "alphagraph.project" else {}
    graph = _record(draft, project.get("graph", top), "graph")
    _record(draft, graph.get("settings") or {}, "settings")
    nodes = _records(draft, graph, "nodes")
    names = _names(nodes)
    numbers = _Numbers(draft, _records(draft, graph, "parameters"))
    edges = []
    for edge in _records(draft, graph, "edges"):
        source, target = (_name(edge.get(end), names) for end in ("from", "to"))
        edges.append([source, target, numbers.entry(edge, "transition")])
    draft.spec = {
        "name": _text(graph, "label"),
        "hypotheses": list(names.values()),
        "weights": [numbers.entry(node, "weight") for node in nodes],
        "transitions": by_name(edges),
        "parameters": numbers.parameters,
    }
    drawn = [as_mapping(node.get("vis") or {}, "'vis'") for node in nodes]
    place(draft, [_text(vis, "x") for vis in drawn], [_text(vis, "y") for vis in drawn], False)
    analyses = [_analysis(draft, each, names) for each in _records(draft, project, "analyses")]
    if any(each != analyses[0] for each in analyses):
        message = "The project's analyses differ in their alpha or their tests."
        draft.doubt("analyses", message, "Keep the one that is meant")
    elif analyses:
        draft.spec |= analyses[0]
    return draft


def _record(draft: Draft, raw: object, kind: str) -> Record:
    record = as_mapping(raw, f"alphagraph's '{kind}'")
    if record.get("version", "1") != "1":
        fix = "Save the graph from graphicalMCP with saveRDS(), and give that file."
        raise InputError("Only version 1 of alphagraph's format is known.", fix, origin_of(raw))
    for key, value in record.items():
        if key not in (*_EVERYWHERE, *_KEYS[kind]) or (key == "metadata" and value):
            message = f"The graph is saved with '{key}', which may bear on how it is tested."
            draft.doubt(key, message, WRITE_A_FILE, origin_of(key))
    words = ("description", "label") if kind in ("project", "graph") else ("description",)
    draft.notes += [note for note in map(record.get, words) if isinstance(note, Text)]
    return record


def _records(draft: Draft, parent: Record, key: str) -> list[Record]:
    return [_record(draft, raw, key) for raw in as_list(parent.get(key) or [], f"'{key}'")]


def _text(record: Record, key: str) -> str:
    value = record.get(key) or ""
    if not isinstance(value, str):
        fix = "Save the file again from alphagraph."
        raise InputError(f"'{key}' is neither text nor a number.", fix, origin_of(value))
    return value


def _names(nodes: list[Record]) -> dict[str, str]:
    """By id. The app shows only labels, so those are the names, if they tell the nodes apart."""
    ids, labels = ([_text(node, key) for node in nodes] for key in ("id", "label"))
    if len(set(ids)) < len(ids):
        raise InputError("Two nodes have the same id.", "Give each its own.", origin_of(*ids))
    distinct = all(labels) and len(set(labels)) == len(labels)
    return dict(zip(ids, labels if distinct else ids, strict=True))


def _name(node: object, names: Mapping[str, str]) -> str:
    if not isinstance(node, str) or node not in names:
        fix = "Save the file again from alphagraph."
        raise InputError(f"No node has the id '{node}'.", fix, origin_of(node))
    return names[node]


def _analysis(draft: Draft, analysis: Record, names: Mapping[str, str]) -> dict[str, Any]:
    """As keys of a graph file. The shortcut is Bonferroni's, whatever groups are listed."""
    keys: dict[str, Any] = {"alpha": analysis.get("alpha"), "tests": []}
    if analysis.get("method") not in ("shortcut", "closure"):
        fix = "Use shortcut or closure."
        raise InputError("An analysis has an unknown method.", fix, origin_of(analysis))
    if analysis["method"] == "closure":
        for group in _records(draft, analysis, "testGroups"):
            ids = as_list(group.get("hypothesisIds"), "'hypothesisIds'")
            members = [_name(node, names) for node in ids]
            test: dict[str, object] = {"test": _text(group, "testType"), "hypotheses": members}
            if test["test"] == "parametric":
                test["correlation"] = as_list(group.get("correlation"), "'correlation'")
                keys["sides"] = 1  # As in graphicalMCP, which runs it.
            keys["tests"].append(test)
    return keys


class _Numbers:
    """A weight has an expression, and may have a value, which alphagraph then uses instead."""

    def __init__(self, draft: Draft, parameters: list[Record]) -> None:
        self.draft = draft
        self.parameters: dict[str, str] = {}
        self.meanings: dict[str, str] = {}  # An expression may call a parameter by its label.
        for parameter in parameters:
            name, value = _text(parameter, "id"), _text(parameter, "value")
            if not is_reserved(name):
                self.parameters[name] = value
            elif value:  # Its epsilon is a number, and ours is infinitely small.
                name = f"({value})"
            self.meanings |= {_text(parameter, key): name for key in ("label", "id")}

    def entry(self, record: Record, key: str) -> str:
        parts = as_mapping(record.get(key), f"'{key}'", ("display", "expression", "value"))
        value, origin = _text(parts, "value"), origin_of(parts) or self.draft.origin
        written = _text(parts, "expression") or _text(parts, "display") or value or "0"
        expression = re.sub(r"\b[^\W\d]\w*", lambda n: self.meanings.get(n[0], n[0]), written)
        if not value:
            return Text.at(expression, origin)
        try:
            stated = evaluate(expression, lambda name: evaluate(self.parameters.get(name)))
            gap = abs(stated - evaluate(value))
        except InputError:
            return value
        shorter = re.fullmatch(r"0\.([0-9]+)", expression) if value[len(expression) :] else None
        if shorter and 2 * gap * 10 ** len(shorter[1]) <= 1:  # The app rounded it for display.
            return value
        if gap <= _ROUNDING:
            return Text.at(expression, origin)
        message = f"A {key} is written as {written}, but its saved value is {value}."
        self.draft.doubt("expressions", message, "Enter it again in alphagraph", origin)
        return value
