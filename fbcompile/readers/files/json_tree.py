"""Read JSON as mappings, lists and text that know their lines. Numbers stay text."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterator

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.readers.files.located import LocatedList, LocatedMapping, too_deep, too_many_items

_VALUE_START = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"|[{\[]|[^\s,:\]}"]+')
_SURROGATE = re.compile("[\ud800-\udfff]")


class NotJsonError(InputError):
    """The text may yet be something else."""


def looks_like_json(text: str) -> bool:
    return re.match(r'\s*(\{|\[\s*([\[{"\]]|[0-9.]+\s*,))', text) is not None


def parse_json(text: str, file: str) -> object:
    if text.count("[") + text.count("{") + text.count(":") > limits.YAML_NODES:
        raise too_many_items(limits.YAML_NODES, Origin(file))
    if max(text.count(","), text.count("\n")) > (most := limits.GRAPH_ENTRIES + limits.YAML_NODES):
        raise too_many_items(most, Origin(file))
    try:
        tree = json.loads(
            text,
            object_pairs_hook=tuple,
            parse_int=sys.intern,
            parse_float=sys.intern,
            parse_constant=sys.intern,
        )
    except RecursionError:
        raise too_deep(Origin(file)) from None
    except json.JSONDecodeError as error:
        source = text[error.pos - error.colno + 1 :].partition("\n")[0]
        place = Origin(file, error.lineno, source)
        fix = f"Check the commas, quotes and brackets near column {error.colno}."
        raise NotJsonError(f"This is not JSON: {error.msg}.", fix, place) from None
    return _Locator(text, file).locate(tree, 1)


class _Locator:
    """Walks the tree and the text side by side, since the json module keeps no positions."""

    def __init__(self, text: str, file: str) -> None:
        self.origins = self.each_origin(text, file)
        self.on_this_line: dict[str, Text] = {}
        self.count = 0

    def each_origin(self, text: str, file: str) -> Iterator[Origin]:
        for number, line in enumerate(text.split("\n"), 1):
            origin, self.on_this_line = None, {}
            for _ in _VALUE_START.finditer(line):
                origin = origin or Origin(file, number, line)
                yield origin

    def text(self, value: str, origin: Origin) -> Text:
        if value not in self.on_this_line:
            self.count += 1
            if self.count > limits.TABLE_CELLS:
                raise too_many_items(limits.TABLE_CELLS, origin)
            if _SURROGATE.search(value):
                raise InputError("A \\u escape is half a character.", "Remove it.", origin)
            self.on_this_line[value] = Text.at(value, origin)
        return self.on_this_line[value]

    def locate(self, value: object, depth: int) -> object:
        origin = next(self.origins)
        if isinstance(value, str):
            return self.text(value, origin)
        if not isinstance(value, list | tuple):
            return None if value is None else self.text(json.dumps(value), origin)
        if depth > limits.YAML_DEPTH:
            raise too_deep(origin)
        if isinstance(value, list):
            items = LocatedList.at(origin)
            items += [self.locate(item, depth + 1) for item in value]
            return items
        mapping = LocatedMapping.at(origin)
        for key, item in value:
            mapping.add(self.text(key, next(self.origins)), self.locate(item, depth + 1))
        return mapping
