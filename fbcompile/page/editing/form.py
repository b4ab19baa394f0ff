"""What a form is, and the small changes to a tree that forms share."""

from __future__ import annotations

import csv
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fbcompile.common.errors import InputError
from fbcompile.page.editing.splice import Tree
from fbcompile.strategy.fields import is_blank

Values = Mapping[str, str]


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    value: str = ""
    hint: str = ""
    choices: Sequence[str] | Mapping[str, str] = ()  # A mapping gives each its title.
    rare: bool = False  # Folded away unless it has a value.


@dataclass(frozen=True)
class Form:
    """`apply` and `remove` change the tree that the form was made from."""

    title: str
    fields: Sequence[Field]
    apply: Callable[[Values], None]
    remove: Callable[[], None] | None = None


def mapping_at(tree: Tree, key: str) -> Tree:
    """What is not a mapping, as in a text half typed, counts as an empty one."""
    found = tree.get(key)
    return found if isinstance(found, dict) else {}


def names_of(raw: object) -> list[str]:
    """From a list, the keys of a mapping, or one name."""
    if isinstance(raw, dict | list):
        return [name for name in raw if isinstance(name, str)]
    return [] if is_blank(raw) else [str(raw)]


def shown(raw: object) -> str:
    """A value as a field holds it."""
    if isinstance(raw, dict):
        raw = [f"{key}: {shown(value)}" for key, value in raw.items()]
    if isinstance(raw, list):
        return ", ".join(_quoted(shown(item)) for item in raw)
    return "" if is_blank(raw) else str(raw)


def _quoted(item: str) -> str:
    """As in CSV, so that a name with a comma is not read back as two."""
    return '"' + item.replace('"', '""') + '"' if "," in item or item.startswith('"') else item


def listed(text: str) -> list[str]:
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    return [part.strip() for row in rows for part in row if part.strip()]


def by_name_or_listed(text: str) -> object:
    """The reverse of `shown`, for numbers."""
    parts = [part.rpartition(":") for part in listed(text)]
    if parts and all(colon for _, colon, _ in parts):
        return {name.strip(): value.strip() for name, _, value in parts}
    return listed(text)


def put(tree: Tree, key: str, value: object) -> None:
    """An empty value takes the key away."""
    if value:
        tree[key] = value
    else:
        tree.pop(key, None)


def put_changed(
    tree: Tree, values: Values, keys: Iterable[str], read: Callable[[str], object] = str
) -> None:
    """What the user left alone stays as it is written."""
    for key in keys:
        if values[key] != shown(tree.get(key)):
            put(tree, key, read(values[key]))


def put_within(tree: Tree, key: str, name: str, value: object) -> None:
    inner = mapping_at(tree, key)
    put(inner, name, value)
    put(tree, key, inner)


def rename_in(tree: Tree, key: str, old: str, new: str | None) -> None:
    """In the list, mapping or single name at `key`. With no new name, the old one is removed."""
    found: Any = tree.get(key)
    if old not in names_of(found):
        return
    if isinstance(found, dict):
        kept = {new if k == old else k: v for k, v in found.items() if k != old or new}
        put(tree, key, kept)
    elif isinstance(found, list):
        put(tree, key, [new if item == old else item for item in found if item != old or new])
    else:
        put(tree, key, new)


def rename_in_shared_keys(tree: Tree, old: str, new: str | None) -> None:
    rename_in(tree, "interim", old, new)
    if layout := mapping_at(tree, "layout"):
        for key in list(layout):
            rename_in(layout, key, old, new)
        put(tree, "layout", layout)


def set_label(holder: Tree, name: str, label: str) -> None:
    """Hypotheses are a list until one of them has a label."""
    members = holder["hypotheses"]
    if label != shown(mapping_at(holder, "hypotheses").get(name)):
        labels = members if isinstance(members, dict) else dict.fromkeys(names_of(members), "")
        holder["hypotheses"] = labels | {name: label}


def add_hypothesis(holder: Tree, name: str) -> None:
    members = holder.get("hypotheses")
    added = members | {name: ""} if isinstance(members, dict) else [*names_of(members), name]
    holder["hypotheses"] = added


def new_name(given: str, taken: Iterable[str], old: str = "") -> str:
    if not given:
        raise InputError("It needs a name.", "Type one.")
    if given != old and given in taken:
        raise InputError(f"The name {given} is taken.", "Choose another.")
    return given


def likely_target(names: Sequence[str], source: str, edges: Container[str]) -> str:
    """For a new edge: the next one after its source that it has no edge to."""
    at = names.index(source) if source in names else 0
    others = [*names[at + 1 :], *names[:at]]
    if not others:
        raise InputError("There is nothing for an edge to lead to.", "Add that first.")
    return next((name for name in others if name not in edges), others[0])


def unused(letter: str, taken: Sequence[str]) -> str:
    numbers = range(len(taken) + 1, 2 * len(taken) + 2)
    return next(name for k in numbers if (name := f"{letter}{k}") not in taken)
