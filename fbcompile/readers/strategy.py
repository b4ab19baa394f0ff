"""Open a file that holds a design or a graph."""

from __future__ import annotations

import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from fbcompile.design.model import Design
from fbcompile.errors import InputError, Origin
from fbcompile.graph.model import HypothesisGraph
from fbcompile.readers.graph_file import graph_from_dict
from fbcompile.readers.text import read_text
from fbcompile.readers.yaml_tree import parse_yaml


def read_strategy(
    path: str | PathLike[str],
    *,
    parameters: Mapping[str, object] | None = None,
    weights: str | PathLike[str] | None = None,
) -> Design | HypothesisGraph:
    """`parameters` gives or overrides values. `weights` is a second file for a bare matrix."""
    file = Path(path)
    text = read_text(file)
    if '"transitions"' in text:  # A large matrix is much quicker to read as JSON.
        tree = json.loads(text, parse_float=str)
    else:
        tree = parse_yaml(text, str(file))
    if isinstance(tree, Mapping) and ("transitions" in tree or "components" in tree):
        return graph_from_dict(tree, Origin(str(file)), parameters)
    return Design.from_dict(tree, parameters)


def read_design(
    path: str | PathLike[str], *, parameters: Mapping[str, object] | None = None
) -> Design:
    """Read a design file. `parameters` gives or overrides values."""
    design = read_strategy(path, parameters=parameters)
    if not isinstance(design, Design):
        fix = "Give a design, which has 'families'."
        raise InputError("This is a hypothesis graph, not a design.", fix, Origin(str(path)))
    return design


def read_graph(
    path: str | PathLike[str],
    *,
    parameters: Mapping[str, object] | None = None,
    weights: str | PathLike[str] | None = None,
) -> HypothesisGraph:
    """Read a hypothesis graph. `weights` is a second file for a matrix that has none."""
    graph = read_strategy(path, parameters=parameters, weights=weights)
    if isinstance(graph, Design):
        raise InputError("This is a design, not a graph.", "Use read_design.", Origin(str(path)))
    return graph
