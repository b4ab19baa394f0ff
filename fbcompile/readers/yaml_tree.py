"""Read YAML as mappings, lists and text that know their lines. Every scalar stays text."""

from __future__ import annotations

import yaml

from fbcompile.errors import InputError, Origin, Text


class LocatedMapping(dict[str, object]):
    origin: Origin
    repeats: list[Text]  # Keys that stood a second time.


class LocatedList(list[object]):
    origin: Origin


def parse_yaml(text: str, file: str) -> object:
    lines = text.splitlines()

    def origin(line: int) -> Origin:
        return Origin(file, line + 1, lines[line] if line < len(lines) else "")

    def convert(node: yaml.Node) -> object:
        if isinstance(node, yaml.ScalarNode):
            return Text.at(node.value, origin(node.start_mark.line))
        if isinstance(node, yaml.SequenceNode):
            items = LocatedList(map(convert, node.value))
            items.origin = origin(node.start_mark.line)
            return items
        mapping = LocatedMapping()
        mapping.origin, mapping.repeats = origin(node.start_mark.line), []
        for key_node, value in node.value:
            key = Text.at(str(key_node.value), origin(key_node.start_mark.line))
            if key in mapping:
                mapping.repeats.append(key)
            else:
                mapping[key] = convert(value)
        return mapping

    try:
        root = yaml.compose(text, Loader=yaml.CBaseLoader)
    except yaml.MarkedYAMLError as error:
        place = origin(error.problem_mark.line) if error.problem_mark else Origin(file)
        raise InputError(f"This is not YAML: {error.problem}.", "", place) from None
    if root is None:
        raise InputError("The file is empty.", "Write a design in it.", Origin(file))
    return convert(root)
