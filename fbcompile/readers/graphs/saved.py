"""Find a graph of graphicalMCP, gMCP or gMCPLite in an R file."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import listing
from fbcompile.graph.validate import check_size
from fbcompile.readers.files.text import foreign_reader
from fbcompile.readers.r.objects import RObject
from fbcompile.readers.r.serialized import SAVE_ALONE, parse_r

_CLASSES = {"initial_graph", "graphMCP", "entangledMCP"}
_LIST_DEPTH = 4


def r_spec(data: bytes, origin: Origin) -> dict[str, object]:
    """The graph with the keys of a graph file."""
    root = parse_r(data, origin)
    with foreign_reader("a graph from R", origin, SAVE_ALONE):
        found = list(_graphs(root, "", _LIST_DEPTH))
        if not found:
            fix = "Save the result of graph_create() or matrix2graph() with saveRDS()."
            raise InputError("There is no graph of graphicalMCP or gMCP here.", fix, origin)
        try:
            if not _are_copies([graph for _, graph in found]):
                names = listing(name for name, _ in found)
                raise InputError(f"The file holds several graphs: {names}.", SAVE_ALONE)
            return _spec(found[0][1])
        except InputError as error:
            raise error.at(origin) from None


def _are_copies(graphs: list[RObject]) -> bool:
    try:
        return all(_spec(one) == _spec(other) for one, other in pairwise(graphs))
    except InputError:
        return False


def _graphs(item: RObject, path: str, depth: int) -> Iterator[tuple[str, RObject]]:
    if _CLASSES.intersection(item.classes):
        yield path, item
    elif depth:
        for number, (name, child) in enumerate(item.children(), 1):
            step = f"${name}" if name else f"[[{number}]]"
            yield from _graphs(child, (path + step).removeprefix("$"), depth - 1)


def _spec(graph: RObject) -> dict[str, object]:
    if "entangledMCP" not in graph.classes:
        return _single(graph)
    subgraphs = graph.attributes["subgraphs"].children()
    weights = graph.attributes["weights"].texts()
    check_size(1, len(subgraphs))
    if len(weights) != len(subgraphs):
        message = f"The entangled graph has {len(weights)} weights for {len(subgraphs)} graphs."
        raise InputError(message, "Give it one weight for each, and save it again.")
    parts = [_single(part) for _, part in subgraphs]
    names = [part.pop("hypotheses") for part in parts]
    if any(other != names[0] for other in names):
        # gMCP goes by position and we by name, so no reading would be safe.
        fix = "Give every subgraph the same names in the same order."
        raise InputError("The entangled graphs name their hypotheses differently.", fix)
    components = [part | {"weight": weight} for part, weight in zip(parts, weights, strict=True)]
    return {"hypotheses": names[0], "components": components}


def _single(graph: RObject) -> dict[str, Any]:
    slots = graph.attributes
    if "initial_graph" in graph.classes:
        members = dict(graph.children())
        weights, matrix, gone = members["hypotheses"], members["transitions"], slots.get("deleted")
    else:
        weights, matrix = slots["weights"], slots["m"]
        gone = dict(slots["nodeAttr"].children()).get("rejected")
    if gone and set(gone.texts()) - {"FALSE"}:
        fix = "Save the graph as it was before any test."
        raise InputError("Some hypotheses of this graph are already rejected or deleted.", fix)

    labelled = [side for _, side in _attribute(matrix, "dimnames")]
    labelled += [weights.attributes["names"]] if "names" in weights.attributes else []
    names, *others = [side.texts() for side in labelled if side.texts()] or [[]]
    size = len(weights.texts())
    check_size(size, 1)
    if any(other != names for other in others):
        fix = "Give all three the same names in the same order."
        raise InputError("The rows, columns and weights are named differently.", fix)
    if matrix.attributes["dim"].texts() != [str(size)] * 2:
        fix = "Give it one row and one column for each."
        raise InputError(f"The matrix does not fit the {size} weights.", fix)
    entries = matrix.texts()
    return {
        "hypotheses": names or [f"H{k + 1}" for k in range(size)],  # As both packages name them.
        "weights": weights.texts(),
        "transitions": [entries[row::size] for row in range(size)],
    }


def _attribute(item: RObject, name: str) -> list[tuple[str, RObject]]:
    return item.attributes[name].children() if name in item.attributes else []
