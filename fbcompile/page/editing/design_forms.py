"""The forms for a design's families, hypotheses and edges. An empty name stands for a new one."""

from __future__ import annotations

from fbcompile.common.errors import InputError
from fbcompile.page.editing import families, hypotheses
from fbcompile.page.editing.edit import Edit
from fbcompile.page.editing.families import EDGES, STARTS
from fbcompile.page.editing.form import (
    Field,
    Form,
    Values,
    by_name_or_listed,
    count,
    filled,
    likely_target,
    listed,
    one_or_listed,
    place_field,
    put_changed,
    shown,
    unused,
)
from fbcompile.page.editing.tree import (
    Tree,
    families_of,
    home_of,
    hypotheses_of,
    mapping_at,
    members_of,
    put,
    put_early,
    rename_in,
    rename_key,
)
from fbcompile.parametric.keys import JOINT_KEYS
from fbcompile.procedures import PROCEDURES

MIXTURE = Field(
    "mixture", "Method for restrictions", choices=("", "standard", "modified"), rare=True
)
JOINT_FIELDS = (
    Field("control", "Dunnett: size of the control", rare=True, read=count),
    Field("arms", "Dunnett: sizes of the arms", rare=True, read=by_name_or_listed),
    Field(
        "correlation",
        "Dunnett: correlation",
        hint="One, or rows such as 1, 0.5; 0.5, 1",
        rare=True,
        read=one_or_listed,
    ),
    Field("df", "Dunnett: degrees of freedom", rare=True, read=count),
)
_EDGE_KINDS = {"to": "Onward (to)", "recycle": "Back or across (recycle)"}
_START_KINDS = {"share": "A part of alpha, such as 1/2", "level": "A level, such as 0.01"}
_RESTRICTIONS = {
    "requires": "Tested only if all of these are rejected",
    "requires_any": "Tested only if one of these is rejected",
}
_TAKEN_IF = {"gamma": "takes_gamma", "weights": "takes_weights"} | dict.fromkeys(
    JOINT_KEYS, "takes_joint"
)
_FAMILY_FIELDS = (
    Field("label", "Description"),
    Field("procedure", "Procedure", "", "One hypothesis needs none.", ("", *PROCEDURES)),
    Field("gamma", "Truncation γ", hint="Below 1, alpha is passed on sooner."),
    Field("weights", "Weights", "", "Such as 0.8, 0.2. Equal if empty.", read=by_name_or_listed),
    Field("gate", "Gate", "", "Serial waits for all of it.", ("", "parallel", "serial"), True),
    Field("layer", "Layer", hint="If empty, it follows from the edges.", rare=True),
    *JOINT_FIELDS,
)


def family_form(edit: Edit, name: str = "") -> Form:
    known = families_of(edit.tree)
    before = known[name] if name else {}
    own = filled(_FAMILY_FIELDS, before)
    start = next((key for key in STARTS if key in before), "share")
    if name:
        title = f"Family {name}: {shown(members_of(before))}"
        members, last = [], place_field("Place in the text", list(known), name)
    else:
        title = "A new family"
        members = [Field("hypotheses", "Hypotheses", hint="In order, with commas between.")]
        last = Field("after", "Comes after", "", "It gets what that frees.", ("", *known))
    fields = [
        Field("name", "Name", name or unused("F", list(known))),
        *members,
        *own,
        last,
        Field("start", "Starts with", shown(before.get(start)), starts_row=True),
        Field("start_kind", "which is", start, choices=_START_KINDS),
    ]

    def apply(values: Values) -> None:
        new = values["name"]
        if name:
            families.rename_family(edit, name, new)
            families.reorder_family(edit, new, int(values["place"]))
        else:
            families.add_family(edit, new, listed(values["hypotheses"]), values["procedure"])
        family = families_of(edit.tree)[new]
        put_changed(family, values, own)
        _drop_unused(edit, family, [each.name for each in own if values[each.name] == each.value])
        rename_key(family, start, values["start_kind"])
        put(family, values["start_kind"], values["start"])
        if after := values.get("after"):
            families.set_edge(edit, after, "to", new, families.spare_part(_edges(known[after])))

    removable = name and len(known) > 1
    remove = (lambda: families.remove_family(edit, name)) if removable else None
    return Form(title, fields, apply, remove)


def _drop_unused(edit: Edit, family: Tree, untouched: list[str]) -> None:
    """What an earlier procedure took, and this one does not."""
    if kind := PROCEDURES.get(shown(family.get("procedure"))):
        for key, taken_if in _TAKEN_IF.items():
            if key in family and key in untouched and not getattr(kind, taken_if):
                edit.say(f"'{key}' ({shown(family.pop(key))}) goes: {kind.name} has no use for it.")


def hypothesis_form(edit: Edit, name: str, home: str = "") -> Form:
    tree, home = edit.tree, home or home_of(edit.tree, name)
    family = families_of(tree)[home]
    place = place_field("Place in its family", members_of(family), name)
    rules = {key: shown(hypotheses.restrictions(family, key).get(name)) for key in _RESTRICTIONS}
    fields = [
        Field("name", "Name", name or unused("H", hypotheses_of(tree))),
        Field("label", "Description", shown(mapping_at(family, "hypotheses").get(name))),
        Field("family", "Family", home, choices=tuple(families_of(tree))),
        place,
        *(
            Field(key, label, rules[key], "With commas between.", rare=True)
            for key, label in _RESTRICTIONS.items()
        ),
    ]
    if "mixture" not in tree:
        fields.append(MIXTURE)

    def apply(values: Values) -> None:
        new, target = values["name"], families_of(tree)[values["family"]]
        if name:
            hypotheses.rename_hypothesis(edit, name, new)
            hypotheses.move_hypothesis(edit, new, values["family"])
        else:
            hypotheses.add_hypothesis(edit, new, values["family"])
        if target is family:
            hypotheses.reorder_hypothesis(edit, new, int(values["place"]))
        elif values["place"] != place.value:
            edit.say(f"{new} goes last in {values['family']}. Its form can then change that.")
        hypotheses.describe(target, new, values["label"])
        for key in (key for key in _RESTRICTIONS if values[key] != rules[key]):
            by_member = hypotheses.restrictions(target, key)
            put(by_member, new, listed(values[key]))
            put(target, key, by_member)
        if values.get("mixture"):
            put_early(tree, "mixture", values["mixture"])

    remove = (lambda: hypotheses.remove_hypothesis(edit, name)) if name else None
    return Form(f"Hypothesis {name}" if name else "A new hypothesis", fields, apply, remove)


def edge_form(edit: Edit, source: str, target: str = "", kind: str = "") -> Form:
    """For a new edge, if there is none to `target`."""
    known = families_of(edit.tree)
    family, others = known[source], [name for name in known if name != source]
    if target == source:
        message = f"Within {source}, it is the procedure that passes alpha on."
        raise InputError(message, "Change that in the family's form, or move a hypothesis out.")
    kind = kind or next((key for key in EDGES if target in mapping_at(family, key)), "")
    chosen = target or likely_target(list(known), source, _edges(family))
    kinds = _EDGE_KINDS if kind else {"": "Onward, unless it leads back", **_EDGE_KINDS}
    part = shown(family[kind][target]) if kind else families.spare_part(_edges(family))
    fields = [
        Field("target", "Passes alpha to", chosen, choices=others),
        Field("part", "This part of what it frees", part, "Such as 1, 0.5 or 1/3."),
        Field("kind", "Kind", kind, "A family that gets recycled alpha is tested again.", kinds),
    ]

    def apply(values: Values) -> None:
        end = values["target"]
        if (end != target or not kind) and end in _edges(family):
            raise InputError(f"There is an edge to {end}.", "Change that one.")
        rename_in(family, kind, target, end if values["kind"] == kind else None)
        families.set_edge(edit, source, values["kind"], end, values["part"])

    remove = (lambda: rename_in(family, kind, target, None)) if kind else None
    return Form(f"{'The' if kind else 'A new'} edge from {source}", fields, apply, remove)


def exit_form(edit: Edit, source: str, target: str) -> Form:
    """For an arrow between hypotheses: that of the edge which it follows from, or of its family."""
    is_stated = target in _edges(families_of(edit.tree)[source])
    return edge_form(edit, source, target) if is_stated else family_form(edit, source)


def _edges(family: Tree) -> Tree:
    return mapping_at(family, "to") | mapping_at(family, "recycle")
