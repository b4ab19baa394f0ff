"""Read transitions from an edge list: a row for each arrow, under from, to and weight."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from fbcompile.common.errors import InputError, origin_of
from fbcompile.readers.tables.cells import squeezed

_OF = "(?:node|hyp|hypothesis|name|h)?"
_HEADINGS = (
    re.compile(f"(?:from|source|origin|start|tail){_OF}"),
    re.compile(f"(?:to|target|destination|dest|end|head){_OF}"),
    re.compile(
        "(?:edge|transition|trans|transfer)?(?:weights?|w|wt|g|value|fraction|proportion|share|)"
    ),
)


def edge_columns(headings: Sequence[str]) -> list[int]:
    """Where from, to and weight stand, if this is the header of an edge list."""
    plain = list(map(squeezed, headings)) if len(headings) < 30 else []
    found = [
        [k for k, text in enumerate(plain) if text and kind.fullmatch(text)] for kind in _HEADINGS
    ]
    return [only for (only,) in found] if all(len(each) == 1 for each in found) else []


def by_name(edges: Iterable[Sequence[str]]) -> dict[str, dict[str, str]]:
    """As a graph file's `transitions`."""
    rows: dict[str, dict[str, str]] = {}
    for source, target, weight in edges:
        where = origin_of(source, target, weight)
        if not (source and target and weight):
            raise InputError("An edge lacks its start, end or weight.", "Give all three.", where)
        if target in rows.setdefault(source, {}):
            message = f"The edge from {source} to {target} is listed twice."
            raise InputError(message, "Keep one of them.", where)
        rows[source][target] = weight
    return rows
