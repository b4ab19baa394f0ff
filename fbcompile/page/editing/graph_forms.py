"""The forms for a graph's hypotheses, edges and tests. An empty name stands for a new one."""

from __future__ import annotations

from typing import Any

from fbcompile.common.errors import InputError
from fbcompile.page.editing import hypotheses
from fbcompile.page.editing.design_forms import JOINT_FIELDS
from fbcompile.page.editing.edit import Edit
from fbcompile.page.editing.families import make_room, spare_part
from fbcompile.page.editing.form import (
    Field,
    Form,
    Values,
    filled,
    likely_target,
    place_field,
    put_changed,
    shown,
    unused,
)
from fbcompile.page.editing.tree import (
    ZEROS,
    Tree,
    by_name,
    components_of,
    items_at,
    mapping_at,
    members_of,
    put,
    put_in_row,
    put_within,
)

_STARTS = {"weights": "Starts with this part of alpha", "levels": "Starts with this level"}


def start_key(component: Tree) -> str:
    return "levels" if "levels" in component else "weights"


def edges_from(tree: Tree, component: Tree, source: str) -> Tree:
    row = by_name(component.get("transitions"), members_of(tree)).get(source)
    return {end: x for end, x in by_name(row, members_of(tree)).items() if x not in ZEROS}


def node_form(edit: Edit, name: str = "") -> Form:
    tree, names = edit.tree, members_of(edit.tree)
    if name and name not in names:
        raise KeyError(name)
    label = shown(mapping_at(tree, "labels").get(name) or mapping_at(tree, "hypotheses").get(name))
    starts = [_start_field(tree, k, name) for k in range(len(components_of(tree)))]
    fields = [
        Field("name", "Name", name or unused("H", names)),
        Field("label", "Description", label),
        *starts,
        place_field("Place in the text", names, name),
    ]

    def apply(values: Values) -> None:
        new = values["name"]
        if name:
            hypotheses.rename_hypothesis(edit, name, new)
        else:
            hypotheses.add_hypothesis(edit, new)
        hypotheses.reorder_hypothesis(edit, new, int(values["place"]))
        if values["label"] != label and "labels" in tree:
            put_within(tree, "labels", new, values["label"])
        elif values["label"] != label:
            hypotheses.describe(tree, new, values["label"])
        for component, start in zip(components_of(tree), starts, strict=True):
            if values[start.name] != start.value:
                row = _row(tree, component, start_key(component))
                put_in_row(row, members_of(tree), new, values[start.name])

    remove = (lambda: hypotheses.remove_hypothesis(edit, name)) if name else None
    return Form(f"Hypothesis {name}" if name else "A new hypothesis", fields, apply, remove)


def _start_field(tree: Tree, number: int, name: str) -> Field:
    component = components_of(tree)[number]
    key = start_key(component)
    value = shown(by_name(component.get(key), members_of(tree)).get(name))
    return Field(f"start {number}", _STARTS[key] + _within(tree, number), value, "0 if empty.")


def transition_form(edit: Edit, source: str, target: str = "") -> Form:
    """For a new edge, if there is none to `target`."""
    tree, names = edit.tree, members_of(edit.tree)
    if source not in names:
        raise KeyError(source)
    rows = [edges_from(tree, component, source) for component in components_of(tree)]
    ends = {end for row in rows for end in row}
    exists, hint = target in ends, "Such as 1, 1/3 or 1 - epsilon."
    stated = [shown(row.get(target)) if exists else spare_part(row) for row in rows]
    parts = [
        Field(f"part {k}", f"This part of its level{_within(tree, k)}", value, hint)
        for k, value in enumerate(stated)
    ]
    chosen = target or likely_target(names, source, ends)
    others = [name for name in names if name != source]

    def set_edge(end: str, written: list[str]) -> None:
        for component, before, part in zip(components_of(tree), rows, written, strict=True):
            rest = {name: x for name, x in before.items() if name != target}
            wanted = {target: ""} if exists else {}
            wanted |= make_room(edit, source, rest, part) | {end: part}
            _set_row(tree, component, source, wanted)

    def apply(values: Values) -> None:
        if values["target"] != target and values["target"] in ends:
            raise InputError(f"There is an edge to {values['target']}.", "Change that one.")
        set_edge(values["target"], [values[part.name] for part in parts])

    fields = [Field("target", "Passes alpha to", chosen, choices=others), *parts]
    remove = (lambda: set_edge(target, [""] * len(parts))) if exists else None
    return Form(f"{'The' if exists else 'A new'} edge from {source}", fields, apply, remove)


def row_form(edit: Edit, source: str) -> Form:
    """For an arrow that stands for several edges."""
    tree = edit.tree
    fields = {
        (k, end): Field(f"part {k} {end}", f"To {end}{_within(tree, k)}", shown(part))
        for k, component in enumerate(components_of(tree))
        for end, part in edges_from(tree, component, source).items()
    }

    def apply(values: Values) -> None:
        for (k, end), field in fields.items():
            _set_row(tree, components_of(tree)[k], source, {end: values[field.name]})

    return Form(f"The edges from {source}", list(fields.values()), apply)


def group_form(edit: Edit, number: str) -> Form:
    groups = items_at(edit.tree, "tests")
    group = groups[int(number)]
    own = filled((Field("gamma", "Truncation γ"), *JOINT_FIELDS), group)

    def remove() -> None:
        put(edit.tree, "tests", [each for each in groups if each is not group])

    title = f"The {shown(group.get('test'))} test of {shown(members_of(group))}"
    return Form(title, own, lambda values: put_changed(group, values, own), remove)


def _within(tree: Tree, component: int) -> str:
    return f" in component {component + 1}" if components_of(tree)[1:] else ""


def _set_row(tree: Tree, component: Tree, source: str, parts: Values) -> None:
    names, before = members_of(tree), edges_from(tree, component, source)
    for end, part in parts.items():
        if part != before.get(end, ""):
            matrix = _row(tree, component, "transitions")
            row = _row(tree, matrix, source if isinstance(matrix, dict) else names.index(source))
            put_in_row(row, names, end, part)


def _row(tree: Tree, holder: Any, key: str | int) -> Any:
    """A list with an entry for each hypothesis, or a mapping by name, which is made if need be."""
    row = holder.get(key) if isinstance(holder, dict) else holder[key]
    if not isinstance(row, list | dict):
        row = holder[key] = {}
    if isinstance(row, list) and len(row) != len(members_of(tree)):
        raise InputError("Forms cannot change a list of the wrong length.", "Mend it in the text.")
    return row
