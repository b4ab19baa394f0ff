"""Take the comments out of a text, each tied to its entry, and put them back where that ends up.

An entry is a key or an item of a list. One with comments is of a subclass that holds them, so they
go wherever it is moved. The comments before the first entry and after the last stay where they are.
"""

from __future__ import annotations

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple, TypeVar

import yaml

T = TypeVar("T")
LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


@dataclass(eq=False)
class Comments:
    above: list[str] = field(default_factory=list)  # Whole lines,
    indent: int = 0  # and how far the entry was indented below them.
    beside: str = ""  # With the spaces before it.
    after: str = ""  # Beside the last line of an entry that has several.

    def texts(self) -> list[str]:
        return [text.strip() for text in (*self.above, self.beside, self.after) if text.strip()]


class _Text(str):
    comments: Comments


class _List(list[Any]):
    comments: Comments


class _Mapping(dict[str, Any]):
    comments: Comments


def comments_of(entry: object) -> Comments | None:
    return getattr(entry, "comments", None)


def with_comments(entry: T, comments: Comments | None) -> T:
    if comments is None:
        return entry
    kind: Any = _Text if isinstance(entry, str) else _List if isinstance(entry, list) else _Mapping
    carrier = kind(entry)
    carrier.comments = comments
    return carrier  # type: ignore[no-any-return]


def in_place_of(old: object, new: T) -> T:
    return with_comments(new, comments_of(old))


def all_comments(tree: object) -> Iterator[Comments]:
    if own := comments_of(tree):
        yield own
    if isinstance(tree, dict):
        tree = [part for pair in tree.items() for part in pair]
    for part in tree if isinstance(tree, list) else ():
        yield from all_comments(part)


def detached(text: str, tree: T) -> tuple[str, T]:
    """The text without its entries' comments, and what it says with them."""
    if "#" not in text:
        return text, tree
    lines, root = text.split("\n"), yaml.compose(text, LOADER)
    spans, code = _spans(text, root, tree), _without_scalars(text).split("\n")
    found: dict[int, Comments] = defaultdict(Comments)
    kept: list[str] = []
    above: list[str] = []
    body = range(spans[0].first, max(span.last for span in spans) + 1) if spans else ()
    for number, line in enumerate(lines):
        own, is_commented, _ = code[number].partition("#")
        if number not in body:
            kept.append(line)
        elif not own.strip():
            (above if above or is_commented else kept).append(line)
        else:
            if above:
                below = next((span for span in spans if span.first >= number), spans[-1])
                found[id(below.node)].above += above
                found[id(below.node)].indent, above = _indent(line), []
            end = len(line)
            if is_commented and (owner := _owner(spans, number)):
                end = len(own.rstrip())
                side = "beside" if owner.first == number else "after"
                setattr(found[id(owner.node)], side, line[end:])
            kept.append(line[:end])
    return "\n".join(kept), _holding(root, tree, found)


def attached(text: str, tree: object) -> str:
    """The reverse of `detached`, for a text that says `tree`."""
    if not any(all_comments(tree)):
        return text
    lines = text.split("\n")
    above, beside = [""] * len(lines), [""] * len(lines)
    for span in _spans(text, yaml.compose(text, LOADER), tree):
        if comments := comments_of(span.entry):
            indent = _indent(lines[span.first])
            for line in comments.above:
                moved = indent != comments.indent and line.strip()
                above[span.first] += (" " * indent + line.lstrip() if moved else line) + "\n"
            beside[span.first] += comments.beside
            beside[span.last] += comments.after
    return "\n".join(map("".join, zip(above, lines, beside, strict=True)))


def start_of(node: Any) -> int:
    return int(node.start_mark.index)


def end_of(node: Any) -> int:
    """A block ends with its last value, not with the comments that lead to the next key."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        last = node.value[-1]
        return end_of(last[1] if isinstance(last, tuple) else last)
    return int(node.end_mark.index)


class _Span(NamedTuple):
    entry: object
    node: Any
    depth: int
    first: int  # Its lines.
    last: int


def _spans(text: str, root: Any, tree: object) -> list[_Span]:
    """Of every entry, in the order of the text."""
    line_ends = list(accumulate(len(line) + 1 for line in text.split("\n")))

    def within(node: Any, value: object, depth: int) -> Iterator[_Span]:
        if not isinstance(value, dict | list):
            return
        for own, entry in zip(node.value, value, strict=True):
            head, body = own if isinstance(value, dict) else (own, own)
            first, last = (bisect(line_ends, at) for at in (start_of(head), end_of(body) - 1))
            yield _Span(entry, head, depth, first, max(first, last))
            yield from within(body, value[entry] if isinstance(value, dict) else entry, depth + 1)

    return list(within(root, tree, 0))


def _owner(spans: list[_Span], line: int) -> _Span | None:
    """Of a comment at the end of this line: what is wholly on it, or else starts or ends there."""
    starting = [span for span in spans if span.first == line]
    whole = [span for span in starting if span.last == line]
    ending = [span for span in spans if span.last == line]
    return min(reversed(whole or starting or ending), key=lambda span: span.depth, default=None)


def _holding(node: Any, value: Any, found: dict[int, Comments]) -> Any:
    if isinstance(value, dict):
        pairs = zip(node.value, value.items(), strict=True)
        return {
            with_comments(key, found.get(id(head))): _holding(body, item, found)
            for (head, body), (key, item) in pairs
        }
    if isinstance(value, list):
        items = zip(node.value, value, strict=True)
        return [
            with_comments(_holding(own, item, found), found.get(id(own))) for own, item in items
        ]
    return value


def _without_scalars(text: str) -> str:
    """With letters in their place, since a # in quotes starts no comment."""
    letters = list(text)
    for token in yaml.scan(text, LOADER):
        if isinstance(token, yaml.ScalarToken):
            for index in range(start_of(token), end_of(token)):
                letters[index] = "\n" if text[index] == "\n" else "x"
    return "".join(letters)


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())
