"""The parameters in a strategy's file: their values before tuning, and the file after it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import yaml

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.exports.graph_file import graph_json
from fbcompile.lifting.text import design_yaml
from fbcompile.proof.lowered import lower
from fbcompile.readers.files.text import read_text
from fbcompile.readers.files.yaml_tree import parse_yaml
from fbcompile.readers.graphs.keys import graph_from_dict
from fbcompile.readers.strategy import is_graph
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.fields import is_blank

ENDINGS = (".yaml", ".yml", ".json")


def stated_values(file: Path) -> dict[str, Fraction]:
    """A graph does not remember them once it is read. A table or an R file has none."""
    try:
        tree = parse_yaml(read_text(file), str(file))
        stated = tree.get("parameters") if isinstance(tree, Mapping) else None
        pairs = stated.items() if isinstance(stated, Mapping) else ()
        return {str(name): evaluate(raw) for name, raw in pairs if not is_blank(raw)}
    except InputError:
        return {}


def tuned_text(source: Path, target: Path, tuned: Strategy, values: Mapping[str, str]) -> str:
    """The user's own file with the values filled in, if that reads back as `tuned`.

    Otherwise, as when --alpha was given, the strategy is written afresh.
    """
    as_json = target.suffix.lower() == ".json"
    try:
        text = filled_in(read_text(source), values)
        if as_json:
            json.loads(text)
        tree = parse_yaml(text, str(target))
        if isinstance(tree, Mapping) and _read(tree) == tuned:
            return text
    except (ValueError, yaml.YAMLError):
        pass
    if isinstance(tuned, Design):
        return json.dumps(tuned.to_dict(), indent=2) + "\n" if as_json else design_yaml(tuned)
    text = graph_json(lower(tuned))
    style: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "default_flow_style": None}
    return text if as_json else str(yaml.safe_dump(json.loads(text), **style))


def _read(tree: Mapping[str, object]) -> Strategy:
    return graph_from_dict(tree) if is_graph(tree) else Design.from_dict(tree)


def filled_in(text: str, values: Mapping[str, object]) -> str:
    """YAML or JSON with these values under `parameters`, and all else as it was."""
    top = yaml.compose(text, yaml.BaseLoader)
    for key, parameters in top.value if isinstance(top, yaml.MappingNode) else ():
        if key.value == "parameters" and isinstance(parameters, yaml.MappingNode):
            for name, old in reversed(parameters.value):
                if isinstance(name, yaml.ScalarNode) and name.value in values:
                    new = exact_text(evaluate(values[name.value]))
                    quote = '"' * ("/" in new)
                    head, tail = text[: name.end_mark.index], text[old.end_mark.index :]
                    text = f"{head}: {quote}{new}{quote}{tail}"
    return text
