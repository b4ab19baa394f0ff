"""The forms for what a design and a graph have in common."""

from __future__ import annotations

from dataclasses import replace

from fbcompile.kernel.spending import KINDS
from fbcompile.page.editing.design_forms import families_of, hypotheses_of, is_restricted
from fbcompile.page.editing.form import (
    Field,
    Form,
    Values,
    listed,
    mapping_at,
    names_of,
    new_name,
    put,
    put_changed,
    put_within,
    rename_in,
    shown,
)
from fbcompile.page.editing.splice import Tree
from fbcompile.readers.strategy import is_graph

_YES_NO = {"": "", "true": "Yes", "false": "No"}
_SETTINGS = (
    Field("name", "Title"),
    Field("alpha", "Alpha", hint="Such as 0.025."),
    Field(
        "sides",
        "Sides",
        "",
        "Of alpha and the p-values.",
        {"": "", "1": "One-sided", "2": "Two-sided"},
    ),
    Field("looks", "Looks", hint="If there are interim looks: IA1, IA2, Final."),
    Field("look_back", "Look back at earlier looks", choices=_YES_NO, rare=True),
)
_RETEST = Field("retest", "Retest earlier families", choices=_YES_NO, rare=True)
_MIXTURE = Field("mixture", "Method for restrictions", choices=("", "standard", "modified"))


def settings_form(tree: Tree) -> Form:
    mixture = replace(_MIXTURE, rare=not is_restricted(tree))
    own = _SETTINGS if is_graph(tree) else (*_SETTINGS, _RETEST, mixture)

    def apply(values: Values) -> None:
        before = set(tree)
        put_changed(tree, values, [each.name for each in own if each.name != "looks"])
        put_changed(tree, values, ["looks"], listed)
        _before_the_body(tree, [key for key in tree if key not in before and key != "looks"])

    return Form("The trial", [replace(f, value=shown(tree.get(f.name))) for f in own], apply)


def parameter_form(tree: Tree, name: str = "") -> Form:
    known = mapping_at(tree, "parameters")
    hint = "Then type it in place of a number, in any form."
    fields = [Field("name", "Name", hint=hint)] * (not name) + [
        Field("value", "Value", shown(known.get(name)), "If empty, it stays a symbol.")
    ]

    def apply(values: Values) -> None:
        set_parameters(tree, {name or new_name(values["name"], known): values["value"]})

    remove = (lambda: rename_in(tree, "parameters", name, None)) if name else None
    return Form(f"Parameter {name}" if name else "A new parameter", fields, apply, remove)


def set_parameters(tree: Tree, values: Values) -> None:
    is_new = "parameters" not in tree
    for name, value in values.items():
        put_within(tree, "parameters", name, value or "null")
    _before_the_body(tree, ["parameters"] * is_new)


def _before_the_body(tree: Tree, keys: list[str]) -> None:
    """Where a reader of the file expects them: after alpha, not at the end."""
    order = [key for key in tree if key not in keys]
    at = order.index("alpha") + 1 if "alpha" in order else 0
    for key in (*order[:at], *keys, *order[at:]):
        tree[key] = tree.pop(key)


def schedule_form(tree: Tree, name: str = "") -> Form:
    interim, looks = mapping_at(tree, "interim"), names_of(tree.get("looks"))
    entry = mapping_at(interim, name)
    planned, spending = mapping_at(entry, "information"), shown(entry.get("spending"))
    names = [*names_of(tree.get("hypotheses")), *hypotheses_of(tree), *families_of(tree)]
    free = [each for each in dict.fromkeys(names) if each not in interim or each == name]
    hint = "Such as events. Empty if it is not tested then."
    fields = [
        Field("name", "Hypothesis or family", name or "".join(free[:1]), choices=free),
        Field("spending", "Spending", spending, "Needed with two looks or more.", ("", *KINDS)),
        *(Field(f"at {k}", f"Information at {k}", shown(planned.get(k)), hint) for k in looks),
        Field("parameter", "Spending parameter", shown(entry.get("parameter")), rare=True),
    ]

    def apply(values: Values) -> None:
        new = new_name(values["name"], interim, name)
        put(entry, "information", {k: values[f"at {k}"] for k in looks if values[f"at {k}"]})
        put_changed(entry, values, ["spending"])
        put_changed(
            entry, values, ["parameter"], lambda text: listed(text) if "," in text else text
        )
        rename_in(tree, "interim", name, new)
        put_within(tree, "interim", new, entry)

    remove = (lambda: rename_in(tree, "interim", name, None)) if name else None
    return Form(f"The looks of {name}" if name else "A new schedule", fields, apply, remove)
