"""The forms for the trial as a whole, which a design and a graph have in common."""

from __future__ import annotations

from fbcompile.page.editing.design_forms import MIXTURE
from fbcompile.page.editing.edit import Edit, free_name
from fbcompile.page.editing.form import (
    Field,
    Form,
    Values,
    count,
    filled,
    listed,
    put_changed,
    shown,
)
from fbcompile.page.editing.tree import Tree, items_at, mapping_at, put, put_early, rename_in
from fbcompile.readers.strategy import is_graph

_YES_NO = {"": "", "true": "Yes", "false": "No"}
_SIDES = {"": "", "1": "One-sided", "2": "Two-sided"}
_SETTINGS = (
    Field("name", "Title"),
    Field("alpha", "Alpha", hint="Such as 0.025."),
    Field("sides", "Sides", "", "Of alpha and the p-values.", _SIDES),
    Field("look_back", "Look back at earlier looks", choices=_YES_NO, rare=True),
)
_OF_A_DESIGN = (
    Field("retest", "Retest earlier families", choices=_YES_NO, rare=True),
    MIXTURE,
    Field("exhaust", "With restrictions, exhaust alpha", choices=_YES_NO, rare=True),
)
_SPARE_PERIODS = 2


def settings_form(edit: Edit) -> Form:
    tree = edit.tree
    fields = filled(_SETTINGS if is_graph(tree) else (*_SETTINGS, *_OF_A_DESIGN), tree)

    def apply(values: Values) -> None:
        for each in reversed(fields):
            if values[each.name] != each.value:
                put_early(tree, each.name, values[each.name])

    return Form("The trial", fields, apply)


def enrolment_form(edit: Edit) -> Form:
    tree = edit.tree
    written = items_at(tree, "enrolment") or [mapping_at(tree, "enrolment")]
    periods = [*filter(None, written), *({} for _ in range(_SPARE_PERIODS))]
    ratio = filled([Field("allocation", "Allocation", "", "Experimental for each control.")], tree)
    cells = [
        Field(f"{key} {k}", f"Period {k + 1}: {key}", shown(period.get(key)))
        for k, period in enumerate(periods)
        for key in ("months", "subjects")
    ]

    def apply(values: Values) -> None:
        put_changed(tree, values, ratio)
        if any(values[cell.name] != cell.value for cell in cells):
            for k, period in enumerate(periods):
                put(period, "months", values[f"months {k}"])
                put(period, "subjects", count(values[f"subjects {k}"]))
            put(tree, "enrolment", [period for period in periods if period])

    return Form("Enrolment", [*cells, *ratio], apply)


def parameter_form(edit: Edit, name: str = "") -> Form:
    tree, known = edit.tree, mapping_at(edit.tree, "parameters")
    fields = [Field("value", "Value", shown(known.get(name)), "If empty, it stays a symbol.")]
    if not name:
        fields.insert(0, Field("name", "Name", hint="Then type it for a number, in any form."))

    def apply(values: Values) -> None:
        set_parameters(tree, {name or free_name(values["name"], known): values["value"]})

    remove = (lambda: rename_in(tree, "parameters", name, None)) if name else None
    return Form(f"Parameter {name}" if name else "A new parameter", fields, apply, remove)


def set_parameters(tree: Tree, values: Values) -> None:
    given = {name: value or "null" for name, value in values.items()}
    put_early(tree, "parameters", mapping_at(tree, "parameters") | given)


def layout_form(edit: Edit) -> Form:
    layout = mapping_at(edit.tree, "layout")
    pinned = mapping_at(layout, "positions")
    hint = "Across, down. Empty if it is not pinned."
    fields = [Field(f"at {name}", name, shown(point), hint) for name, point in pinned.items()]

    def apply(values: Values) -> None:
        for name, field in zip(list(pinned), fields, strict=True):
            if values[field.name] != field.value:
                put(pinned, name, listed(values[field.name]))
        put(layout, "positions", pinned)

    return Form("Pinned nodes", fields, apply, lambda: put(layout, "positions", None))
