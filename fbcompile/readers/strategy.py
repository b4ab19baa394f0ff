"""Open a file that holds a design or a graph."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.readers.files.json_tree import looks_like_json
from fbcompile.readers.files.text import FilePath, decode, file_origin, read_bytes
from fbcompile.readers.files.yaml_tree import parse_yaml
from fbcompile.readers.graphs.keys import graph_from_dict
from fbcompile.readers.graphs.matrix import matrix_spec
from fbcompile.readers.graphs.saved import r_spec
from fbcompile.readers.r.serialized import is_r_file
from fbcompile.readers.tables.cells import Table
from fbcompile.readers.tables.matrix import has_matrix
from fbcompile.readers.tables.parse import choose_sheet, is_binary_table, parse_tables

_YAML_KEY = re.compile(r"^[ \t]*\W?(families|transitions|components|hypotheses)\W? ?:", re.M | re.I)


def read_strategy(
    path: FilePath,
    *,
    parameters: Mapping[str, object] | None = None,
    weights: FilePath | None = None,
) -> Design | HypothesisGraph:
    """`parameters` gives or overrides values. `weights` is a second file for a bare matrix."""
    content, origin = _content(path), file_origin(path)
    if isinstance(content, Table):
        return graph_from_dict(matrix_spec(content, weights), content.origin, parameters)
    if weights is not None:
        message = "A file of weights is only for a matrix in a table, and this is not one."
        raise InputError(message, "Leave out --weights.", origin)
    if isinstance(content, bytes):
        return graph_from_dict(r_spec(content, origin), origin, parameters)
    if _is_graph(content):
        return graph_from_dict(content, origin, parameters)
    return Design.from_dict(content, parameters)


def _content(path: FilePath) -> bytes | Table | Mapping[str, object]:
    """An R file as it is, a table, or the keys of a YAML or JSON file."""
    data, origin = read_bytes(path), file_origin(path)
    if is_r_file(data):
        return data
    if is_binary_table(data) or _is_text_table(text := decode(data, origin), Path(path)):
        return choose_sheet(parse_tables(data, origin), origin, has_matrix)
    tree = parse_yaml(text, origin.file)
    if not isinstance(tree, Mapping):
        fix = "A design has lines such as alpha: 0.05. `fbcompile example` lists some."
        raise InputError("This is neither a design nor a graph.", fix, origin)
    return tree


def _is_text_table(text: str, path: Path) -> bool:
    if path.suffix.lower() in (".yaml", ".yml", ".json"):
        return False
    return not looks_like_json(text) and not _YAML_KEY.search(text)


def _is_graph(tree: Mapping[str, object]) -> bool:
    if isinstance(tree.get("families"), Mapping):
        return False
    return bool(tree.keys() & {"transitions", "components", "levels", "weights"})


def read_design(path: FilePath, *, parameters: Mapping[str, object] | None = None) -> Design:
    """Read a design file. `parameters` gives or overrides values."""
    content = _content(path)
    if isinstance(content, bytes | Table) or _is_graph(content):
        message = "This is a hypothesis graph or a table, not a design."
        raise InputError(message, "Give a design, which has 'families'.", file_origin(path))
    return Design.from_dict(content, parameters)


def read_graph(
    path: FilePath,
    *,
    parameters: Mapping[str, object] | None = None,
    weights: FilePath | None = None,
) -> HypothesisGraph:
    """Read a hypothesis graph. `weights` is a second file for a matrix that has none."""
    graph = read_strategy(path, parameters=parameters, weights=weights)
    if isinstance(graph, Design):
        raise InputError("This is a design, not a graph.", "Use read_design.", file_origin(path))
    return graph
