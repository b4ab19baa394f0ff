"""Read YAML as mappings, lists and text that know their lines. Every scalar stays text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import yaml

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.readers.files.json_tree import NotJsonError, looks_like_json, parse_json
from fbcompile.readers.files.located import LocatedList, LocatedMapping, too_deep, too_many_items
from fbcompile.readers.files.yaml_text import readings

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_PLAIN_TAG = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)")
_TIGHT_COLON = re.compile(r"^[\s-]*[\w-]+:[^\s:]")
_SPACE_AFTER_COLON = "Put a space after the colon."


def parse_yaml(text: str, file: str) -> object:
    """JSON is read too, in which null is None."""
    json_error = None
    named_json = file.lower().endswith(".json")
    if named_json or looks_like_json(text):
        try:
            return parse_json(text, file)
        except NotJsonError as error:
            json_error = error
    if len(text) > limits.YAML_BYTES:
        message = f"The file is over the limit of {limits.YAML_BYTES // 10**6} MB for YAML."
        raise json_error or InputError(message, "Check that it is the right file.", Origin(file))
    lines = text.split("\n")
    trees, errors = [], []
    for reading in readings(text):
        try:
            trees.append(_Builder(reading, file, lines).document())
        except InputError as error:
            errors.append(error)
    if not trees:
        raise json_error if json_error and named_json else errors[0]
    if any(tree != trees[0] for tree in trees):
        line = next(k for k, source in enumerate(lines) if re.match(r" *\t", source))
        message = "Tabs and spaces both indent this file, and its meaning depends on a tab's width."
        raise InputError(message, "Indent with spaces only.", Origin(file, line + 1, lines[line]))
    return trees[0]


class _Builder:
    """Builds from the parser's events, so that a limit stops it before the harm is done."""

    def __init__(self, text: str, file: str, lines: list[str]) -> None:
        self.file, self.lines = file, lines
        self.events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)
        self.text = text
        self.event: Any = None
        self.anchors: dict[str, tuple[object, int, int]] = {}  # Value, size and height.
        self.size = 0
        self.deepest = 0

    def origin(self, line: int | None = None) -> Origin:
        line = min(self.event.start_mark.line if line is None else line, len(self.lines) - 1)
        return Origin(self.file, line + 1, self.lines[line])

    def advance(self) -> Any:
        """Move on by one event, and return the one that is left behind."""
        before = self.event
        try:
            self.event = next(self.events)
        except yaml.MarkedYAMLError as error:
            raise self.syntax_error(error) from None
        except (yaml.YAMLError, ValueError, OverflowError):
            message = "The file holds a character that YAML does not allow."
            raise InputError(message, "Remove any control characters.", Origin(self.file)) from None
        return before

    def syntax_error(self, error: yaml.MarkedYAMLError) -> InputError:
        context, problem = error.context or "", error.problem or ""
        mark = error.problem_mark
        fix = "Line up the keys of one level, and close every bracket and quote."
        if re.search("flow (seq|map)|quoted|simple key", context):
            mark = error.context_mark  # Where the thing that never ends began.
        origin = self.origin(mark.line if mark else 0)
        if "nesting depth" in problem:  # The library's own limit, met while it looks ahead.
            return too_deep(origin)
        before = self.origin(max((origin.line or 0) - 2, 0))
        if tight := [each for each in (origin, before) if _TIGHT_COLON.match(each.source)]:
            origin, fix = tight[0], _SPACE_AFTER_COLON
        elif "mapping values" in problem and origin.source.count(": ") > 1:
            fix = "Put text that holds a colon in quotes, and each key on its own line."
        elif "simple key" in context:
            fix = "Write key: value, or start a comment with #."
        elif "escape" in problem:
            fix = "Double each backslash, or use single quotes."
        return InputError(f"This cannot be read as YAML: {problem}.", fix, origin)

    def document(self) -> object:
        documents = []
        while not isinstance(self.event, yaml.StreamEndEvent):
            if isinstance(self.advance(), yaml.DocumentStartEvent):
                origin = self.origin()
                if (tree := self.node(1)) != "":
                    documents.append(tree)
                if len(documents) > 1:
                    message = "A second document starts here."
                    raise InputError(message, "Remove the --- line, or split the file.", origin)
        if not documents:
            raise InputError("The file is empty.", "Check that it was saved.", Origin(self.file))
        return documents[0]

    def grow(self, size: int, depth: int, origin: Origin) -> None:
        self.size += size
        self.deepest = max(self.deepest, depth)
        if depth > limits.YAML_DEPTH:
            raise too_deep(origin)
        if self.size > limits.YAML_NODES:
            raise too_many_items(limits.YAML_NODES, origin)

    def node(self, depth: int) -> object:
        origin, start, value = self.origin(), self.event, object()
        if isinstance(start, yaml.AliasEvent):
            if start.anchor not in self.anchors:
                message = f"*{start.anchor} refers to nothing that is complete above it."
                raise InputError(message, "If it is text, put it in quotes.", origin)
            value, size, height = self.anchors[str(start.anchor)]
            self.grow(size, depth + height, origin)
            self.advance()
            return value
        if start.tag and not _PLAIN_TAG.fullmatch(start.tag):
            message = f"The tag {start.tag[:60]} is not read."
            raise InputError(message, "Remove it. If it is text, put it in quotes.", origin)
        size_before, deepest_before, self.deepest = self.size, self.deepest, 0
        is_scalar = isinstance(start, yaml.ScalarEvent)
        # Long text counts for more, or aliases could multiply it.
        self.grow(1 + len(start.value) // 100 if is_scalar else 1, depth - is_scalar, origin)
        self.advance()
        if is_scalar:
            value = Text.at(start.value.strip(), origin)
        elif isinstance(start, yaml.SequenceStartEvent):
            value = self.sequence(origin, depth)
        else:
            value = self.mapping(origin, depth, bool(start.flow_style))
        if start.anchor:
            self.anchors[start.anchor] = value, self.size - size_before, self.deepest - depth
        self.deepest = max(self.deepest, deepest_before)
        return value

    def sequence(self, origin: Origin, depth: int) -> LocatedList:
        items = LocatedList.at(origin)
        while not isinstance(self.event, yaml.SequenceEndEvent):
            items.append(self.node(depth + 1))
        self.advance()
        return items

    def mapping(self, origin: Origin, depth: int, in_braces: bool) -> LocatedMapping:
        entries: list[tuple[Text, object]] = []
        merges: list[tuple[Text, object]] = []
        last_value = None
        while not isinstance(self.event, yaml.MappingEndEvent):
            place, key_event = self.origin(), self.event
            key = self.node(depth + 1)
            if not isinstance(key, Text):
                raise InputError("A key must be plain text.", "Remove the extra brackets.", place)
            value_event = self.event
            value = self.node(depth + 1)
            if in_braces and value == "" and self.has_no_colon(key_event):
                if _is_decimal_comma(last_value, key_event):
                    name, whole = entries.pop()
                    key, value = name, Text.at(f"{whole},{key}", place)
                else:
                    _check_bare_key(key, follows_value=bool(entries and entries[-1][1] != ""))
            is_merge = key == "<<" and not getattr(
                key_event, "style", None
            )  # Quoted, it is a name.
            (merges if is_merge else entries).append((key, value))
            last_value = value_event
        self.advance()
        return _merged(entries, merges, origin)

    def has_no_colon(self, key: Any) -> bool:
        return not self.text[key.end_mark.index : key.end_mark.index + 80].lstrip().startswith(":")


def _is_decimal_comma(value: Any, key: Any) -> bool:
    """To YAML, {F2: 0,5} is F2: 0 followed by a key 5."""
    plain = all(isinstance(each, yaml.ScalarEvent) and not each.style for each in (value, key))
    return (
        plain
        and key.start_mark.index == value.end_mark.index + 1
        and (value.value[-1:] + key.value[:1]).isdecimal()
    )


def _check_bare_key(key: Text, follows_value: bool) -> None:
    if ":" in key:
        raise InputError(f"'{key[:60]}' has no value.", _SPACE_AFTER_COLON, key.origin)
    if follows_value:
        raise InputError(
            f"'{key[:60]}' stands alone after a comma.",
            "Put text that holds a comma in quotes, write a decimal point, or add a colon.",
            key.origin,
        )


def _merged(
    entries: list[tuple[Text, object]], merges: list[tuple[Text, object]], origin: Origin
) -> LocatedMapping:
    mapping = LocatedMapping.at(origin)
    for key, value in entries:
        mapping.add(key, value)
    for key, value in merges:
        for other in value if isinstance(value, list) else [value]:
            if not isinstance(other, LocatedMapping):
                raise InputError("<< needs a mapping.", "Write <<: *name.", key.origin)
            mapping.update({name: item for name, item in other.items() if name not in mapping})
            mapping.repeats += other.repeats
    return mapping
