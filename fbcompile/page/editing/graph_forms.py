"""The forms for a graph's hypotheses and edges. An empty name stands for a new one."""

from __future__ import annotations

from typing import Any

from fbcompile.common.errors import InputError
from fbcompile.page.editing.form import (
    Field,
    Form,
    Values,
    add_hypothesis,
    likely_target,
    mapping_at,
    names_of,
    new_name,
    put,
    put_within,
    rename_in,
    rename_in_shared_keys,
    set_label,
    shown,
    unused,
)
from fbcompile.page.editing.splice import Tree

_STARTS = {"weights": "Starts with this part of alpha", "levels": "Starts with this level"}


def by_name(tree: Tree) -> Tree:
    """The graph with no matrix, as a protocol states it. An entangled one stays as it is."""
    parts, names = tree.get("components", [{}]), names_of(tree.get("hypotheses"))
    if not (isinstance(parts, list) and len(parts) == 1 and isinstance(parts[0], dict)):
        return tree
    if parts[0].get("weight", "1") != "1":
        return tree

    def named(row: Any) -> Any:
        if not isinstance(row, list) or len(row) != len(names):
            return row
        return {name: x for name, x in zip(names, row, strict=True) if x not in ("0", "0.0")}

    flat: Tree = {}
    for key, value in tree.items():
        flat |= parts[0] if key == "components" else {key: value}
    flat.pop("weight", None)
    flat |= {key: named(flat[key]) for key in (*_STARTS, "transitions") if key in flat}
    if rows := mapping_at(flat, "transitions"):
        flat["transitions"] = {name: own for name, row in rows.items() if (own := named(row))}
    return flat


def start_key(tree: Tree) -> str:
    return "levels" if "levels" in tree else "weights"


def _editable(tree: Tree) -> None:
    named = by_name(tree)
    rows = [named.get(start_key(named), {}), named.get("transitions", {})]
    if "components" in named or any(isinstance(row, list) for row in rows):
        message = "Forms cannot change an entangled graph, or a matrix of the wrong size."
        raise InputError(message, "Make this change in the text.")
    named = dict(named)
    tree.clear()
    tree.update(named)


def node_form(tree: Tree, name: str = "") -> Form:
    _editable(tree)
    taken, start = names_of(tree.get("hypotheses")), start_key(tree)
    label = mapping_at(tree, "labels").get(name) or mapping_at(tree, "hypotheses").get(name)
    fields = [
        Field("name", "Name", name or unused("H", taken)),
        Field("label", "Description", shown(label)),
        Field("start", _STARTS[start], shown(mapping_at(tree, start).get(name)), "0 if empty."),
    ]

    def apply(values: Values) -> None:
        new = new_name(values["name"], taken, name)
        _rename(tree, name, new) if name else add_hypothesis(tree, new)
        if "labels" in tree and values["label"] != shown(label):
            put_within(tree, "labels", new, values["label"])
        elif "labels" not in tree:
            set_label(tree, new, values["label"])
        put(tree.setdefault(start, {}), new, values["start"])

    remove = (lambda: _rename(tree, name, None)) if name and len(taken) > 1 else None
    return Form(f"Hypothesis {name}" if name else "A new hypothesis", fields, apply, remove)


def transition_form(tree: Tree, source: str, target: str = "") -> Form:
    _editable(tree)
    names = names_of(tree.get("hypotheses"))
    others = [name for name in names if name != source]
    rows = tree["transitions"] = mapping_at(tree, "transitions")
    chosen = target or likely_target(names, source, mapping_at(rows, source))
    part = shown(mapping_at(rows, source).get(target)) or "1"
    fields = [
        Field("target", "Passes alpha to", chosen, choices=others),
        Field("part", "This part of its level", part, "Such as 1, 1/3 or 1 - epsilon."),
    ]

    def apply(values: Values) -> None:
        if values["target"] != target and values["target"] in mapping_at(rows, source):
            raise InputError(f"There is an edge to {values['target']}.", "Change that one.")
        rename_in(rows, source, target, values["target"])
        put_within(rows, source, values["target"], values["part"])

    remove = (lambda: rename_in(rows, source, target, None)) if target else None
    return Form(f"{'The' if target else 'A new'} edge from {source}", fields, apply, remove)


def _rename(tree: Tree, old: str, new: str | None) -> None:
    rename_in_shared_keys(tree, old, new)
    rows = mapping_at(tree, "transitions")
    for source in list(rows):
        rename_in(rows, source, old, new)
    for key in ("hypotheses", "labels", "merged"):
        rename_in(tree, key, old, new)
    for key in (start_key(tree), "transitions"):  # These two must stay, even if empty.
        holder = {key: mapping_at(tree, key)}
        rename_in(holder, key, old, new)
        tree[key] = holder.get(key, {})
    for key in ("tests", "families"):
        if isinstance(tree.get(key), list):
            groups = [group for group in tree[key] if isinstance(group, dict)]
            for group in groups:
                rename_in(group, "hypotheses", old, new)
            put(tree, key, [group for group in groups if "hypotheses" in group])
