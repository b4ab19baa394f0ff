"""Open a file that holds a design or a graph."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from pathlib import PurePath
from typing import Any

from fbcompile.common.arguments import Array, FilePath, Number, Numbers
from fbcompile.common.errors import InputError, Origin
from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.readers.files.json_tree import looks_like_json
from fbcompile.readers.files.text import decode, file_origin, read_bytes
from fbcompile.readers.files.yaml_tree import parse_yaml
from fbcompile.readers.graphs.draft import Answers, Draft, is_alphagraph, refuse_weights_file
from fbcompile.readers.graphs.settle import built
from fbcompile.readers.r.serialized import is_r_file
from fbcompile.readers.tables.parse import is_binary_table, parse_tables

_YAML_KEY = re.compile(r"^[ \t]*\W?(families|transitions|components|hypotheses)\W? ?:", re.M | re.I)


def read_strategy(
    path: FilePath,
    *,
    parameters: Mapping[str, object] | None = None,
    weights: FilePath | None = None,
    answers: Answers | None = None,
) -> Design | HypothesisGraph:
    """`parameters` gives or overrides values. `weights` is a second file for a bare matrix."""
    data, origin = read_bytes(path), file_origin(path)
    answers, keys = answers or Answers(), _keys(data, origin)
    if keys is None:
        from fbcompile.readers.graphs.foreign import foreign_draft

        return built(foreign_draft(data, origin, answers, weights), answers, parameters or {})
    refuse_weights_file(weights, origin)
    if is_graph(keys):
        return built(Draft(keys, origin), answers, parameters or {})
    return Design.from_dict(keys, parameters)


def own_text(path: FilePath) -> str | None:
    """The text of a YAML or JSON file, sound or not. None if it is a table, or comes from R."""
    return _text(read_bytes(path), file_origin(path))


def _text(data: bytes, origin: Origin) -> str | None:
    if is_r_file(data) or is_binary_table(data):
        return None
    text = decode(data, origin)
    if is_alphagraph(text):
        return None
    says_so = PurePath(origin.file).suffix.lower() in (".yaml", ".yml", ".json")
    return text if says_so or looks_like_json(text) or _YAML_KEY.search(text) else None


def _keys(data: bytes, origin: Origin) -> dict[str, object] | None:
    if (text := _text(data, origin)) is None:
        return None
    tree = parse_yaml(text, origin.file)
    if not isinstance(tree, dict):
        fix = "A design has lines such as alpha: 0.05. `fbcompile example` lists some."
        raise InputError("This is neither a design nor a graph.", fix, origin)
    if "nodes" in tree and not ("families" in tree or is_graph(tree)):
        fix = "Save its edges as a table of from, to and weight, or write a graph file."
        raise InputError("This network is in another program's format.", fix, origin)
    return tree


def is_graph(keys: Mapping[str, object]) -> bool:
    if isinstance(keys.get("families"), Mapping):
        return False
    initial = "hypotheses" in keys and ("weights" in keys or "levels" in keys)
    return initial or "transitions" in keys or "components" in keys


def read_design(path: FilePath, *, parameters: Numbers | None = None) -> Design:
    """Read a design file. `parameters` gives or overrides values."""
    data, origin = read_bytes(path), file_origin(path)
    if is_binary_table(data):
        parse_tables(data, origin)  # It refuses what only starts as a table does, such as Word's.
    keys = _keys(data, origin)
    if keys is None or is_graph(keys):
        message = "This is a hypothesis graph or a table, not a design."
        raise InputError(message, "Give a design, which has 'families'.", origin)
    return Design.from_dict(keys, parameters)


def read_graph(
    path: FilePath | Mapping[str, Any] | Array | Sequence[Sequence[Number]],
    *,
    parameters: Numbers | None = None,
    weights: FilePath | Numbers | Array | Sequence[Number] | None = None,
    weights_are: str | None = None,
    graph_object: str | None = None,
    ignore: Collection[str] = (),
) -> HypothesisGraph:
    """Read a hypothesis graph from a file, a mapping with its keys, or a transition matrix.

    `weights` go with a matrix that has none: a second file, or else an array, Series or mapping.
    The others answer what a refusal asks: whether small weights are "levels" or "shares" of
    alpha, which object of an R file is meant, and what in the file has no bearing on the graph.
    """
    answers = Answers(weights_are, graph_object, ignore)
    if not isinstance(path, str | PathLike):
        from fbcompile.readers.graphs.arrays import graph_keys

        draft = Draft(graph_keys(path, weights), Origin("The graph"))
        graph = built(draft, answers, parameters or {})
    elif weights is None or isinstance(weights, str | PathLike):
        found = read_strategy(path, parameters=parameters, weights=weights, answers=answers)
        if isinstance(found, Design):
            message = "This is a design, not a graph."
            raise InputError(message, "Use read_design.", file_origin(path))
        graph = found
    else:
        fix = "Give both as files, or both as arrays or frames."
        raise InputError("The matrix is a file, and the weights are not.", fix)
    answers.refuse_unused(graph.origin)
    return graph
