"""Make a text say something else by changing as little of it as will do.

Order, quotes and spacing stay as they were typed, since only the entries that differ are touched.
Every scalar is text, as it is to our readers, so NO and 1.10 are safe.
"""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import Any

import yaml

from fbcompile.common.errors import InputError
from fbcompile.common.wording import one_line
from fbcompile.page.draft import TEXT
from fbcompile.page.editing.comments import (
    LOADER,
    attached,
    comments_of,
    detached,
    end_of,
    start_of,
)
from fbcompile.page.editing.tree import Tree
from fbcompile.readers.files.json_tree import looks_like_json
from fbcompile.readers.files.yaml_text import readings
from fbcompile.readers.files.yaml_tree import parse_yaml

_BARE = re.compile(r"-?[\w(.][\w ()./%+*-]*(?<! )")
_IN_THE_TEXT = "Make this change in the text."
_CANNOT_FOLLOW = "The form cannot follow the way in which this part is written."
_MOST_SPLICES = 5000


def tree_of(text: str) -> Tree:
    """What the text says, whether or not that is a valid strategy."""
    tree = _plain(parse_yaml(text, TEXT))
    if not isinstance(tree, dict):
        raise InputError("The text is neither a design nor a graph.", "Open an example.")
    return tree


def _plain(raw: object) -> Any:
    if isinstance(raw, dict):
        if getattr(raw, "repeats", ()):
            raise InputError("A name stands twice in the text.", "Rename one of them there.")
        return {str(key): _plain(value) for key, value in raw.items()}
    if isinstance(raw, list):
        return list(map(_plain, raw))
    return "null" if raw is None else str(raw).lower() if isinstance(raw, bool) else str(raw)


def yaml_text(tree: Tree) -> str:
    """A new file: a line for each key, and for each entry of one that nests further."""
    return "".join(f"{_Writer(False).block(key, value, 0)}\n" for key, value in tree.items())


def taken_apart(text: str) -> tuple[str, Tree]:
    """The text less its comments, and what it says, in which the entries hold them."""
    tree, text = tree_of(text), readings(text)[0]
    try:
        if not any(isinstance(each, yaml.AliasToken) for each in yaml.scan(text, LOADER)):
            return detached(text, tree)
    except (yaml.YAMLError, ValueError):
        raise InputError(_CANNOT_FOLLOW, _IN_THE_TEXT) from None
    raise InputError("Forms cannot change a text that has aliases (*name).", _IN_THE_TEXT)


def rewritten(bare: str, wanted: Tree) -> str:
    """The reverse of `taken_apart`, for a changed tree. It is read back before it is given."""
    text, writer = bare, _Writer(looks_like_json(bare))
    with suppress(yaml.YAMLError, InputError):
        for _ in range(_MOST_SPLICES):
            changed = _Splicer(text, writer).step(yaml.compose(text, LOADER), wanted)
            if changed in (None, text):
                break
            text = changed
        if same(tree_of(text), wanted) and same(tree_of(text := attached(text, wanted)), wanted):
            return text
    raise InputError(_CANNOT_FOLLOW, _IN_THE_TEXT)


def with_comments_of(old: str, new: str) -> str:
    """For one strategy in two forms. A comment on what only the old has goes above, by its name."""
    if "#" not in old or looks_like_json(new):
        return new
    bare, tree = detached(readings(old)[0], tree_of(old))
    heading = [line for line in bare.split("\n") if line.lstrip().startswith("#")]

    def carry(before: object, after: Any, path: str) -> None:
        after = after if isinstance(after, dict) else {}
        for key, value in _pairs(before):
            entry = value if key is None else key
            place = f"{path} {entry}".strip() if isinstance(entry, str) else path
            carry(value, after.get(key), place)
            if key not in after and (comments := comments_of(entry)):
                heading.extend(
                    f"# On {one_line(place)}: {x.lstrip('# ')}" for x in comments.texts()
                )
        commented = {key: key for key, _ in _pairs(before)}
        after.update({commented.get(key, key): after.pop(key) for key in list(after)})

    new, wanted = taken_apart(new)
    carry(tree, wanted, "")
    return "".join(f"{line}\n" for line in heading) + rewritten(new, wanted)


def same(first: object, second: object) -> bool:
    return json.dumps(first) == json.dumps(second)  # Order counts, as in a fixed sequence.


class _Writer:
    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json

    def flow(self, value: object) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(self.entry(key, item) for key, item in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(self.flow, value)) + "]"
        text = str(value)
        bare = not self.as_json and _BARE.fullmatch(text)
        return text if bare else json.dumps(text, ensure_ascii=not text.isprintable())

    def entry(self, key: str | None, value: object) -> str:
        return self.flow(value) if key is None else f"{self.flow(key)}: {self.flow(value)}"

    def block(self, key: str | None, value: object, indent: int) -> str:
        """An entry of a mapping, or with no key an item of a list, less its first indentation."""
        if key is None and _has_comments(value):
            return "- " + self.lines(value, indent + 2).lstrip()
        if key is None:
            return f"- {self.flow(value)}"
        if _has_comments(value) or any(isinstance(item, dict | list) for _, item in _pairs(value)):
            return f"{self.flow(key)}:{self.lines(value, indent + 2)}"
        return self.entry(key, value)

    def lines(self, value: object, indent: int) -> str:
        return "".join("\n" + " " * indent + self.block(*pair, indent) for pair in _pairs(value))


class _Splicer:
    """Finds the first difference, and gives the text without it."""

    def __init__(self, text: str, writer: _Writer) -> None:
        self.text, self.writer = text, writer

    def step(self, node: Any, wanted: Any) -> str | None:
        """For a collection, and a wanted one of the same kind that is not empty."""
        old = node.value if isinstance(wanted, dict) else [(None, item) for item in node.value]
        new = _pairs(wanted)
        had = [key.value if key else _value(item) for key, item in old]
        has = list(wanted)
        for index, (key, item) in enumerate(old):
            if index >= len(new):
                return self.without(node, old, index)
            if had[index] != has[index]:
                if has[index] in had[index:]:
                    return self.without(node, old, index)
                if had[index] in has[index:]:
                    return self.inserted(node, old, index, new[index])
                if key:
                    return self.spliced(start_of(key), end_of(key), self.writer.flow(has[index]))
            if changed := self.entry(key, item, new[index][1], not node.flow_style):
                return changed
        return self.inserted(node, old, len(old), new[len(old)]) if new[len(old) :] else None

    def entry(self, key: Any, node: Any, wanted: Any, in_block: bool) -> str | None:
        present = _value(node)
        if present == wanted and same(present, wanted):
            return None
        alike = isinstance(wanted, dict | list) and isinstance(wanted, type(present))
        is_one_line = node.start_mark.line == node.end_mark.line
        if key and in_block and _has_comments(wanted) and (is_one_line or not alike):
            lines = self.writer.lines(wanted, key.start_mark.column + 2)
            return self.spliced(end_of(key), max(end_of(key), end_of(node)), f":{lines}")
        if alike and wanted and present:
            return self.step(node, wanted)
        new = self.writer.flow(wanted)
        if not key or (present != "" and node.start_mark.line == key.end_mark.line):
            return self.spliced(start_of(node), end_of(node), new)
        # The value is missing or starts on a later line, so the colon is written too.
        end = max(end_of(key), end_of(node))
        return self.spliced(end_of(key), end, f": {new}")

    def without(self, node: Any, entries: list[Any], index: int) -> str:
        first, last = entries[index][0] or entries[index][1], entries[index][1]
        if not node.flow_style:
            start = self.text.rfind("\n", 0, start_of(first)) + 1
            return self.text[:start] + self.text[self.line_end(end_of(last)) + 1 :]
        if following := entries[index + 1 :]:
            return self.spliced(start_of(first), start_of(following[0][0] or following[0][1]), "")
        return self.spliced(end_of(entries[index - 1][1]), end_of(last), "")

    def inserted(self, node: Any, entries: list[Any], index: int, new: Any) -> str:
        first = entries[0][0] or entries[0][1]
        if node.flow_style:
            apart = first.start_mark.line > node.start_mark.line  # An entry to a line, as in JSON.
            gap = ",\n" + " " * first.start_mark.column if apart else ", "
            at = end_of(entries[index - 1][1]) if index else start_of(first)
            entry = self.writer.entry(*new)
            return self.spliced(at, at, gap + entry if index else entry + gap)
        indent = node.start_mark.column
        at = self.line_end(end_of(entries[index - 1][1])) if index else start_of(node)
        margin, entry = "\n" + " " * indent, self.writer.block(new[0], new[1], indent)
        return self.spliced(at, at, margin + entry if index else entry + margin)

    def spliced(self, start: int, end: int, new: str) -> str:
        return self.text[:start] + new + self.text[end:]

    def line_end(self, index: int) -> int:
        found = self.text.find("\n", index - (self.text[index - 1] == "\n"))
        return len(self.text) if found < 0 else found


def _pairs(value: object) -> list[tuple[str | None, Any]]:
    if isinstance(value, dict):
        return list(value.items())
    return [(None, item) for item in value] if isinstance(value, list) else []


def _has_comments(value: object) -> bool:
    """Its entries then need a line each."""
    return isinstance(value, dict | list) and any(map(comments_of, value))


def _value(node: Any) -> Any:
    if isinstance(node, yaml.MappingNode):
        return {key.value: _value(item) for key, item in node.value}
    is_list = isinstance(node, yaml.SequenceNode)
    return list(map(_value, node.value)) if is_list else node.value.strip()
