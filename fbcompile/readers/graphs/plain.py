"""Find a graph among R objects of no class: a vector of weights, and a matrix or an edge list."""

from __future__ import annotations

import re
from collections.abc import Mapping

from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import listing
from fbcompile.readers.graphs.draft import Draft
from fbcompile.readers.graphs.edges import by_name, edge_columns
from fbcompile.readers.graphs.packages import numbers_of, place, use_attributes
from fbcompile.readers.graphs.weights import initial_key
from fbcompile.readers.r.objects import NULL, RObject
from fbcompile.readers.tables.cells import squeezed

_WEIGHTS = re.compile(r"w[0-9]?|wts?|.*weights?|hyp(?:s|otheses)?|.*(?:alpha|level).*")
_NAMES = re.compile(r"(?:hyp(?:s|othesis|otheses)?|h|node)?(?:names?)?|namehypotheses|nodes")
_P_VALUES = re.compile(r"(?:raw|adj\w*)?p(?:val\w*|s)?[0-9]?")


def is_transitions(item: RObject) -> bool:
    """A square matrix with nothing on its diagonal, or a table of from, to and weight."""
    columns = item.margins()[1]
    if len(columns) == 3 and edge_columns(columns):
        return True
    square = len(item.shape) == 2 and item.shape[0] == item.shape[1]
    rows = item.rows() if square or "data.frame" in item.classes else []
    return len(rows) > 1 and all(
        row[k : k + 1] == ["0"] and len(row) == len(rows) for k, row in enumerate(rows)
    )


def plain_draft(
    path: str, objects: Mapping[str, RObject], origin: Origin
) -> tuple[Draft, list[str]] | None:
    """The graph of the matrix at `path`, and the paths of its parts. None if it has no weights."""
    matrix, folder = objects[path], path.rpartition("$")[0]
    beside = {k: item for k, item in objects.items() if k.rpartition("$")[0] == folder}
    columns = edge_columns(matrix.margins()[1])
    size = 0 if columns else len(matrix.rows())
    vectors = {
        where: item
        for where, item in beside.items()
        if item.kind in ("number", "text") and not item.shape[1:]
        if (len(item.values) == size if size else item.names or item.kind == "text")
    }
    found = _weights(vectors)
    if not found:
        return None
    weights, used = vectors[found], [path, found]
    if columns:
        edges = [[row[k] for k in columns] for row in matrix.rows()]
        spec = {
            "hypotheses": weights.names,
            "weights": weights.texts(),
            "transitions": by_name(edges),
        }
    else:
        named = [k for k, v in vectors.items() if v.kind == "text" and _NAMES.fullmatch(_last(k))]
        unnamed = not (weights.names or any(matrix.margins()))
        used += named[:1] if unnamed and len(named) == 1 else []
        spec = numbers_of(weights, matrix, vectors[used[2]].texts() if used[2:] else ())
    spec[initial_key(_last(found).removesuffix("hypotheses"))] = spec.pop("weights")
    draft = Draft(spec, origin)
    use_attributes(draft, weights, matrix)
    xs, ys = (beside.get(f"{folder}${axis}".removeprefix("$"), NULL).texts() for axis in "xy")
    place(draft, xs, ys, y_goes_up=True)  # As hGraph takes them.
    rows = "" if columns else ", each row saying where one hypothesis passes its alpha"
    draft.assumed.append(f"The graph is taken to be '{found}' with '{path}'{rows}.")
    return draft, used


def _last(path: str) -> str:
    return squeezed(path.rpartition("$")[2])


def _weights(vectors: Mapping[str, RObject]) -> str | None:
    """By its name, or else by its sum: p-values are just as many."""
    numeric = {k: item for k, item in vectors.items() if item.kind == "number"}
    found = [where for where in numeric if _WEIGHTS.fullmatch(_last(where))] or [
        where
        for where, item in numeric.items()
        if abs(sum(filter(None, item.values)) - 1) < 1e-9 and not _P_VALUES.fullmatch(_last(where))
    ]
    if len(found) > 1:
        fix = 'Save just the two that are meant: save(weights, transitions, file = "graph.RData").'
        raise InputError(f"Each of {listing(found)} could be the initial weights.", fix)
    return found[0] if found else None
