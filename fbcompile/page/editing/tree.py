"""What a text says, as dicts, lists and text; and the small changes that keep its comments.

It need not be a valid strategy, so that forms can mend one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from fbcompile.page.editing.comments import in_place_of
from fbcompile.readers.strategy import is_graph
from fbcompile.strategy.fields import is_blank

Tree = dict[str, Any]
ZEROS = ("0", "0.0")


def mapping_at(tree: Tree, key: str) -> Tree:
    """What is not a mapping, as in a text half typed, counts as an empty one."""
    found = tree.get(key)
    return found if isinstance(found, dict) else {}


def mappings_at(tree: Tree, key: str) -> dict[str, Tree]:
    return {name: own for name, own in mapping_at(tree, key).items() if isinstance(own, dict)}


def items_at(tree: Tree, key: str) -> list[Tree]:
    found = tree.get(key)
    return [item for item in found if isinstance(item, dict)] if isinstance(found, list) else []


def names_of(raw: object) -> list[str]:
    """From a list, the keys of a mapping, or one name."""
    if isinstance(raw, dict | list):
        return [name for name in raw if isinstance(name, str)]
    return [] if is_blank(raw) else [str(raw)]


def members_of(holder: Tree) -> list[str]:
    return names_of(holder.get("hypotheses"))


def families_of(tree: Tree) -> dict[str, Tree]:
    """A design has them by name, and a graph may have a list."""
    listed = {str(family.get("name")): family for family in items_at(tree, "families")}
    return mappings_at(tree, "families") | listed


def hypotheses_of(tree: Tree) -> list[str]:
    holders = [tree] if is_graph(tree) else families_of(tree).values()
    return [name for holder in holders for name in members_of(holder)]


def home_of(tree: Tree, name: str) -> str:
    """The family of a hypothesis, if it has one."""
    return next((k for k, family in families_of(tree).items() if name in members_of(family)), "")


def components_of(tree: Tree) -> list[Tree]:
    return items_at(tree, "components") or ([tree] if is_graph(tree) else [])


def by_name(row: object, names: Sequence[str]) -> Tree:
    """What a list in the order of `names` says, or a mapping."""
    if isinstance(row, list):
        return dict(zip(names, row, strict=False))
    return row if isinstance(row, dict) else {}


def put(tree: Tree, key: str, value: object) -> None:
    """An empty value takes the key away."""
    if value:
        tree[key] = value
    else:
        tree.pop(key, None)


def put_within(tree: Tree, key: str, name: str, value: object) -> None:
    inner = mapping_at(tree, key)
    put(inner, name, value)
    put(tree, key, inner)


def put_early(tree: Tree, key: str, value: object) -> None:
    """A new key goes where a reader of the file expects it: after alpha, not at the end."""
    is_new = key not in tree
    put(tree, key, value)
    if is_new and value:
        reorder(tree, key, list(tree).index("alpha") + 1 if "alpha" in tree else 0)


def put_in_row(row: Any, names: Sequence[str], name: str, value: str) -> None:
    """In a list in the order of `names`, where an empty value is 0, or in a mapping."""
    if isinstance(row, list):
        row[names.index(name)] = in_place_of(row[names.index(name)], value or "0")
    else:
        put(row, name, value)


def reorder(found: Any, name: str, place: int) -> None:
    """Move a name in a list, or a key in a mapping."""
    names = list(found)
    names.insert(place, names.pop(names.index(name)))
    if isinstance(found, dict):
        found.update({each: found.pop(each) for each in names})
    else:
        found[:] = names


def rename_in(tree: Tree, key: str, old: str, new: str | None) -> None:
    """In the list, mapping or single name at `key`. With no new name, the old one is removed."""
    found: Any = tree.get(key)
    if old not in names_of(found):
        return
    if isinstance(found, dict):
        rename_key(found, old, new)
    elif isinstance(found, list):
        kept = [each for each in names_of(found) if new or each != old]
        found[:] = [in_place_of(each, new) if each == old else each for each in kept]
    else:
        found = [new] if new and key == "hypotheses" else new  # There, one with a space needs [].
    put(tree, key, found)


def rename_key(mapping: Tree, old: str, new: str | None) -> None:
    """It keeps its place and its comments. With no new name it is removed."""
    for key in list(mapping):
        value = mapping.pop(key)
        if key != old:
            mapping[key] = value
        elif new:
            mapping[in_place_of(key, new)] = value
