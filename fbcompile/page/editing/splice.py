"""Make a text say something else by changing as little of it as will do.

Comments, order, quotes and spacing stay as they were typed, since only the entries that differ are
touched. Every scalar is text, as it is to our readers, so NO and 1.10 are safe.
"""

from __future__ import annotations

import json
import re
from typing import Any

import yaml

from fbcompile.common.errors import InputError
from fbcompile.page.draft import TEXT
from fbcompile.readers.files.json_tree import looks_like_json
from fbcompile.readers.files.yaml_text import readings
from fbcompile.readers.files.yaml_tree import parse_yaml

Tree = dict[str, Any]  # Of dicts, lists and text.

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_BARE = re.compile(r"-?[\w(.][\w ()./%+*-]*(?<! )")
_IN_THE_TEXT = "Make this change in the text."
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


def rewritten(text: str, wanted: Tree) -> str:
    """`text`, changed to say `wanted`. The answer is read back before it is given."""
    if _same(tree_of(text), wanted):
        return text
    text, writer = readings(text)[0], _Writer(looks_like_json(text))
    try:
        if any(isinstance(each, yaml.AliasToken) for each in yaml.scan(text, _LOADER)):
            raise InputError("Forms cannot change a text that has aliases (*name).", _IN_THE_TEXT)
        for _ in range(_MOST_SPLICES):
            changed = _Splicer(text, writer).step(yaml.compose(text, _LOADER), wanted)
            if changed in (None, text):
                break
            text = changed
        if _same(tree_of(text), wanted):
            return text
    except yaml.YAMLError:
        pass
    raise InputError("The form cannot follow the way in which this part is written.", _IN_THE_TEXT)


def _same(first: Tree, second: Tree) -> bool:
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
        if key is None:
            return f"- {self.flow(value)}"
        items = value if isinstance(value, list) else []
        pairs = list(value.items()) if isinstance(value, dict) else [(None, v) for v in items]
        if not any(isinstance(item, dict | list) for _, item in pairs):
            return self.entry(key, value)
        margin = "\n" + " " * (indent + 2)
        return f"{self.flow(key)}:" + "".join(
            margin + self.block(k, v, indent + 2) for k, v in pairs
        )


class _Splicer:
    """Finds the first difference, and gives the text without it."""

    def __init__(self, text: str, writer: _Writer) -> None:
        self.text, self.writer = text, writer

    def step(self, node: Any, wanted: Any) -> str | None:
        """For a collection, and a wanted one of the same kind that is not empty."""
        is_mapping = isinstance(wanted, dict)
        old = node.value if is_mapping else [(None, item) for item in node.value]
        new = list(wanted.items()) if is_mapping else [(None, item) for item in wanted]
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
                    return self.spliced(_start(key), _end(key), self.writer.flow(has[index]))
            if changed := self.entry(key, item, new[index][1]):
                return changed
        return self.inserted(node, old, len(old), new[len(old)]) if new[len(old) :] else None

    def entry(self, key: Any, node: Any, wanted: Any) -> str | None:
        present = _value(node)
        if isinstance(wanted, dict | list) and type(present) is type(wanted) and wanted and present:
            return self.step(node, wanted)
        if present == wanted:
            return None
        new = self.writer.flow(wanted)
        if not key or (present != "" and node.start_mark.line == key.end_mark.line):
            return self.spliced(_start(node), _end(node), new)
        # The value is missing or starts on a later line, so the colon is written too.
        end = max(_end(key), _end(node))
        return self.spliced(_end(key), end, f": {new}")

    def without(self, node: Any, entries: list[Any], index: int) -> str:
        first, last = entries[index][0] or entries[index][1], entries[index][1]
        if not node.flow_style:  # The comments on its own lines go with it.
            start = self.text.rfind("\n", 0, _start(first)) + 1
            return self.text[:start] + self.text[self.line_end(_end(last)) + 1 :]
        if following := entries[index + 1 :]:
            return self.spliced(_start(first), _start(following[0][0] or following[0][1]), "")
        return self.spliced(_end(entries[index - 1][1]), _end(last), "")

    def inserted(self, node: Any, entries: list[Any], index: int, new: Any) -> str:
        first = entries[0][0] or entries[0][1]
        if node.flow_style:
            apart = first.start_mark.line > node.start_mark.line  # An entry to a line, as in JSON.
            gap = ",\n" + " " * first.start_mark.column if apart else ", "
            at = _end(entries[index - 1][1]) if index else _start(first)
            entry = self.writer.entry(*new)
            return self.spliced(at, at, gap + entry if index else entry + gap)
        indent = node.start_mark.column
        at = self.line_end(_end(entries[index - 1][1])) if index else _start(node)
        margin, entry = "\n" + " " * indent, self.writer.block(new[0], new[1], indent)
        return self.spliced(at, at, margin + entry if index else entry + margin)

    def spliced(self, start: int, end: int, new: str) -> str:
        """Comments in what is replaced move to the end of the line."""
        comments = _comments(self.text, start, end)
        stop = self.line_end(end) if comments else end
        remarks = "".join(f"  {comment}" for comment in comments)
        return self.text[:start] + new + self.text[end:stop] + remarks + self.text[stop:]

    def line_end(self, index: int) -> int:
        found = self.text.find("\n", index - (self.text[index - 1] == "\n"))
        return len(self.text) if found < 0 else found


def _comments(text: str, start: int, end: int) -> list[str]:
    if "#" not in text[start:end]:
        return []
    for token in yaml.scan(text, _LOADER):  # A # in quotes starts no comment.
        if isinstance(token, yaml.ScalarToken) and start <= _start(token) < end:
            left, right = _start(token), _end(token)
            text = text[:left] + " " * (right - left) + text[right:]
    return re.findall("#.*", text[start:end])


def _value(node: Any) -> Any:
    if isinstance(node, yaml.MappingNode):
        return {key.value: _value(item) for key, item in node.value}
    is_list = isinstance(node, yaml.SequenceNode)
    return list(map(_value, node.value)) if is_list else node.value.strip()


def _start(node: Any) -> int:
    return int(node.start_mark.index)


def _end(node: Any) -> int:
    """A block ends with its last value, not with the comments that lead to the next key."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        last = node.value[-1]
        return _end(last[1] if isinstance(last, tuple) else last)
    return int(node.end_mark.index)
