"""The forms for looks, and for the schedule and the endpoint of a hypothesis or a family."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from fbcompile.common.errors import InputError
from fbcompile.page.editing import looks
from fbcompile.page.editing.edit import Edit, free_name
from fbcompile.page.editing.form import (
    Field,
    Form,
    Values,
    count,
    filled,
    listed,
    one_or_listed,
    place_field,
    put_changed,
    shown,
)
from fbcompile.page.editing.looks import BY_LOOK, looks_of
from fbcompile.page.editing.tree import (
    Tree,
    families_of,
    home_of,
    hypotheses_of,
    mapping_at,
    put_within,
    rename_in,
)
from fbcompile.strategy.endpoint import MEASURES, RELATIONS
from fbcompile.strategy.spending_kinds import KINDS

_SCHEDULE = (
    Field("spending", "Spending", "", "Needed with two looks or more.", ("", *KINDS)),
    Field("parameter", "Spending parameter", "", "Such as -4, or 0.2, 1", read=one_or_listed),
    Field(
        "combination",
        "Combination test",
        hint="It lets the size be changed on unblinded data.",
        choices=("", "inverse-normal"),
        rare=True,
    ),
)
_MINIMUM = Field(
    "spending_time",
    "Spending time",
    choices={"": "As below, or as seen", "minimum": "Least of planned and seen"},
    rare=True,
)
_HINTS = {
    "information": "Events, say. Empty if not tested.",
    "futility": "On the scale of the effect.",
}
_METHODS = dict.fromkeys(name for each in MEASURES.values() for name in each.methods)
_ENDPOINT = (
    Field("measure", "Measure", choices={"": ""} | {k: m.title for k, m in MEASURES.items()}),
    Field("assumed", "Assumed effect", hint="Experimental against control."),
    Field("better", "Better is", "", "A hazard ratio needs none.", ("", "higher", "lower")),
    Field("size", "Events or subjects", "", "In both arms. Else the information.", read=count),
    Field("margin", "Margin", hint="No effect if empty."),
    Field("control_median", "Survival: control median", hint="In months."),
    Field("control", "Rates: control rate", hint="Such as 0.25."),
    Field("sd", "Means: standard deviation"),
    Field("se", "Others: standard error", hint="At that size."),
    Field("method", "Method", choices=("", *_METHODS), rare=True),
    Field("control_incidence", "Survival: control incidence", "", "Its part in a year.", rare=True),
    Field("dropout", "Survival: part lost in a year", rare=True),
    Field("prevalence", "Part of the enrolled covered", rare=True),
    Field("allocation", "Its own allocation", rare=True),
)
_RELATIONS = ("Same statistic as", "A subgroup of", "Shares its control with")


def look_form(edit: Edit, name: str = "") -> Form:
    known = looks_of(edit.tree)
    hint = "" if name else "Or several, such as IA1, IA2, Final."
    fields = [Field("name", "Name", name, hint), place_field("Place", known, name)]

    def apply(values: Values) -> None:
        if name:
            looks.rename_look(edit, name, values["name"])
            looks.reorder_look(edit, values["name"], int(values["place"]))
        else:
            looks.add_looks(edit, listed(values["name"]) or [""], int(values["place"]))

    remove = (lambda: looks.remove_look(edit, name)) if name else None
    return Form(f"Look {name}" if name else "A new look", fields, apply, remove)


def schedule_form(edit: Edit, name: str = "") -> Form:
    entry = mapping_at(mapping_at(edit.tree, "interim"), name)
    minimum = "" if mapping_at(entry, "spending_time") else shown(entry.get("spending_time"))
    own = [*filled(_SCHEDULE, entry), replace(_MINIMUM, value=minimum)]
    by_look = {
        (key, look): Field(
            f"{key} at {look}",
            f"{what.capitalize()} at {look}",
            shown(mapping_at(entry, key).get(look)),
            _HINTS.get(key, ""),
            rare=key != "information",
            starts_row=key != "futility_z" and look == looks_of(edit.tree)[0],
        )
        for key, what in BY_LOOK.items()
        for look in looks_of(edit.tree)
        if key == "information" or look != looks_of(edit.tree)[-1] or look in mapping_at(entry, key)
    }

    def apply(values: Values) -> None:
        for (key, look), field in by_look.items():
            if (typed := values[field.name]) != field.value:
                put_within(entry, key, look, count(typed) if key == "information" else typed)
        put_changed(entry, values, own)

    return _entry_form(edit, "interim", name, "schedule", [*own, *by_look.values()], entry, apply)


def endpoint_form(edit: Edit, name: str = "") -> Form:
    entry = mapping_at(mapping_at(edit.tree, "endpoints"), name)
    others = ("", *(each for each in hypotheses_of(edit.tree) if each != name))
    relations = [
        Field(key, label, choices=others, rare=True)
        for key, label in zip(RELATIONS, _RELATIONS, strict=True)
    ]
    lender = shown(entry.get("same_as")) or home_of(edit.tree, name)
    shared = {} if lender == name else mapping_at(mapping_at(edit.tree, "endpoints"), lender)
    own = [
        replace(each, hint=f"If empty, {shown(shared[each.name])}, as for {lender}.")
        if each.name in shared
        else each
        for each in filled([*_ENDPOINT, *relations], entry)
    ]
    return _entry_form(
        edit, "endpoints", name, "endpoint", own, entry, lambda new: put_changed(entry, new, own)
    )


def _entry_form(
    edit: Edit,
    key: str,
    name: str,
    noun: str,
    fields: list[Field],
    entry: Tree,
    fill: Callable[[Values], None],
) -> Form:
    """For the entry of a hypothesis or a family under `key`, which is new if it has none."""
    tree, taken = edit.tree, mapping_at(edit.tree, key)
    names = dict.fromkeys([name, *hypotheses_of(tree), *families_of(tree)])
    free = [each for each in names if each and (each == name or each not in taken)]
    if not free:
        raise InputError(f"Each hypothesis has its {noun}.", "Change one of those.")

    def apply(values: Values) -> None:
        new = free_name(values["name"], taken.keys() - {name})
        fill(values)
        rename_in(tree, key, name, new)
        put_within(tree, key, new, entry)

    def remove() -> None:
        edit.say(f"The {noun} of {name} goes: {shown(entry)}.")
        rename_in(tree, key, name, None)

    whose = Field("name", "Hypothesis or family", name or free[0], choices=free)
    title = f"The {noun} of {name}" if name else f"A new {noun}"
    return Form(title, [whose, *fields], apply, remove if name in taken else None)
