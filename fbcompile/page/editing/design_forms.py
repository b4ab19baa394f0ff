"""The forms for a design's families, hypotheses and edges. An empty name stands for a new one."""

from __future__ import annotations

from dataclasses import replace

from fbcompile.common.errors import InputError
from fbcompile.page.editing.form import (
    Field,
    Form,
    Values,
    add_hypothesis,
    by_name_or_listed,
    likely_target,
    listed,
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
from fbcompile.procedures import PROCEDURES

EDGE_KINDS = {"to": "Onward (to)", "recycle": "Back or across (recycle)"}
_BY_MEMBER = ("weights", "arms")
_RESTRICTIONS = {
    "requires": "Tested only if all of these are rejected",
    "requires_any": "Tested only if one of these is rejected",
}
_FAMILY_FIELDS = (
    Field("label", "Description"),
    Field("procedure", "Procedure", "", "One hypothesis needs none.", ("", *PROCEDURES)),
    Field("share", "Starts with this part of alpha", hint="Such as 1/2."),
    Field("level", "or with this level", hint="Such as 0.01."),
    Field("gamma", "Truncation γ", hint="Below 1, alpha is passed on sooner."),
    Field("weights", "Weights", hint="Such as 0.8, 0.2. Equal if empty.", rare=True),
    Field("gate", "Gate", "", "Serial waits for all of it.", ("", "parallel", "serial"), True),
    Field("control", "Dunnett: size of the control", rare=True),
    Field("arms", "Dunnett: sizes of the arms", rare=True),
    Field("df", "Dunnett: degrees of freedom", rare=True),
)


def families_of(tree: Tree) -> dict[str, Tree]:
    return {k: v for k, v in mapping_at(tree, "families").items() if isinstance(v, dict)}


def hypotheses_of(tree: Tree) -> list[str]:
    return [h for family in families_of(tree).values() for h in names_of(family.get("hypotheses"))]


def family_form(tree: Tree, name: str = "") -> Form:
    families = families_of(tree)
    family, taken = families[name] if name else {}, list(mapping_at(tree, "families"))
    members = shown(names_of(family.get("hypotheses")))
    own = [replace(each, value=shown(family.get(each.name))) for each in _FAMILY_FIELDS]
    fields = [
        Field("name", "Name", name or unused("F", taken)),
        Field("hypotheses", "Hypotheses", members, "In order, with commas between."),
        *own,
    ]
    if not name and families:
        hint = "It gets all that this family frees."
        fields.append(Field("after", "Comes after", "", hint, ("", *families)))

    def apply(values: Values) -> None:
        new = new_name(values["name"], taken, name)
        if values["hypotheses"] != members or not name:
            _set_members(tree, family, listed(values["hypotheses"]))
        for each in own:
            if (typed := values[each.name]) != each.value:
                put(
                    family,
                    each.name,
                    by_name_or_listed(typed) if each.name in _BY_MEMBER else typed,
                )
        if name:
            _rename_family(tree, name, new)
        else:
            put_within(tree, "families", new, family)
        if values.get("after"):
            put_within(families[values["after"]], "to", new, "1")

    def remove() -> None:
        for member in names_of(family.get("hypotheses")):
            _rename_hypothesis(tree, member, None)
        _rename_family(tree, name, None)

    removable = remove if name and len(taken) > 1 else None
    return Form(f"Family {name}" if name else "A new family", fields, apply, removable)


def _set_members(tree: Tree, family: Tree, wanted: list[str]) -> None:
    if not wanted:
        raise InputError("A family needs a hypothesis.", "Type at least one name, such as H3.")
    old = names_of(family.get("hypotheses"))
    for index, member in enumerate(wanted):
        new_name(member, [*wanted[:index], *(h for h in hypotheses_of(tree) if h not in old)])
    order = list(family)
    for index, member in enumerate(old):
        if member not in wanted:  # A new name in its place is taken for the same hypothesis.
            same = len(wanted) == len(old) and wanted[index] not in old
            _rename_hypothesis(tree, member, wanted[index] if same else None)
    kept, labels = names_of(family.get("hypotheses")), mapping_at(family, "hypotheses")
    for key in _BY_MEMBER:  # Each weight stays with its hypothesis.
        if isinstance(numbers := family.get(key), list) and len(numbers) == len(kept):
            own = dict(zip(kept, numbers, strict=True))
            by_name = {h: own[h] for h in wanted if h in own}
            put(family, key, list(by_name.values()) if len(own) == len(wanted) else by_name)
    family["hypotheses"] = {h: labels.get(h, "") for h in wanted} if labels else wanted
    for key in (key for key in order if key in family):  # One that was emptied keeps its line.
        family[key] = family.pop(key)


def hypothesis_form(tree: Tree, home: str, name: str = "") -> Form:
    families, taken = families_of(tree), hypotheses_of(tree)
    family = families[home]
    rules = {key: _by_member(family, key) for key in _RESTRICTIONS}
    hint = "With commas between." + " Then choose a method under Trial." * ("mixture" not in tree)
    fields = [
        Field("name", "Name", name or unused("H", taken)),
        Field("label", "Description", shown(mapping_at(family, "hypotheses").get(name))),
        Field("family", "Family", home, choices=tuple(families)),
        *(
            Field(key, label, shown(rules[key].get(name)), hint, rare=True)
            for key, label in _RESTRICTIONS.items()
        ),
    ]

    def apply(values: Values) -> None:
        new, target = new_name(values["name"], taken, name), families[values["family"]]
        if name:
            _rename_hypothesis(tree, name, new)
        if name and target is not family:
            _rename_member(family, new, None)
        if not name or target is not family:
            add_hypothesis(target, new)
        set_label(target, new, values["label"])
        for key in _RESTRICTIONS:
            if values[key] != shown((own := _by_member(target, key)).get(new)):
                put(own, new, listed(values[key]))
                put(target, key, own)

    title = f"Hypothesis {name}" if name else "A new hypothesis"
    return Form(
        title, fields, apply, (lambda: _rename_hypothesis(tree, name, None)) if name else None
    )


def _by_member(family: Tree, key: str) -> Tree:
    """A plain list holds for every member."""
    rule = family.get(key)
    if isinstance(rule, dict):
        return rule
    return {h: names_of(rule) for h in names_of(family.get("hypotheses")) if names_of(rule)}


def is_restricted(tree: Tree) -> bool:
    return any(key in family for family in families_of(tree).values() for key in _RESTRICTIONS)


def edge_form(tree: Tree, source: str, kind: str = "", target: str = "") -> Form:
    families = families_of(tree)
    family, others = families[source], [name for name in families if name != source]
    edges = {name for each in EDGE_KINDS for name in mapping_at(family, each)}
    chosen = target or likely_target(list(families), source, edges)
    kinds = EDGE_KINDS if kind else {"": "Onward, unless it leads back", **EDGE_KINDS}
    part = shown(mapping_at(family, kind).get(target)) or "1"
    fields = [
        Field("target", "Passes alpha to", chosen, choices=others),
        Field("part", "This part of what it frees", part, "Such as 1, 0.5 or 1/3."),
        Field("kind", "Kind", kind, "A family that gets recycled alpha is tested again.", kinds),
    ]

    def apply(values: Values) -> None:
        end = values["target"]
        key = values["kind"] or ("recycle" if source in _after(families, end) else "to")
        if (key, end) != (kind, target) and end in mapping_at(family, key):
            raise InputError(f"There is an edge to {end}.", "Change that one.")
        rename_in(family, kind, target, end if key == kind else None)
        put_within(family, key, end, values["part"])

    remove = (lambda: rename_in(family, kind, target, None)) if target else None
    return Form(f"{'The' if target else 'A new'} edge from {source}", fields, apply, remove)


def _after(families: dict[str, Tree], start: str) -> list[str]:
    """The family, and all that its onward edges lead to."""
    found = [start]
    for name in found:
        found += [each for each in mapping_at(families.get(name, {}), "to") if each not in found]
    return found


def _rename_family(tree: Tree, old: str, new: str | None) -> None:
    if old not in hypotheses_of(tree):  # Else the name in those keys is the hypothesis's.
        rename_in_shared_keys(tree, old, new)
    for family in families_of(tree).values():
        for kind in EDGE_KINDS:
            rename_in(family, kind, old, new)
    rename_in(tree, "families", old, new)


def _rename_hypothesis(tree: Tree, old: str, new: str | None) -> None:
    rename_in_shared_keys(tree, old, new)
    for family in families_of(tree).values():
        _rename_member(family, old, new)
        for key in _RESTRICTIONS:
            if rules := mapping_at(family, key):
                for member in list(rules):
                    rename_in(rules, member, old, new)
                put(family, key, rules)
            else:
                rename_in(family, key, old, new)


def _rename_member(family: Tree, old: str, new: str | None) -> None:
    members = names_of(family.get("hypotheses"))
    if old not in members:
        return
    for key in _BY_MEMBER:
        if new is None and isinstance(numbers := family.get(key), list):
            put(family, key, [x for k, x in enumerate(numbers) if k != members.index(old)])
    for key in (*_BY_MEMBER, *_RESTRICTIONS):
        if mapping_at(family, key):
            rename_in(family, key, old, new)
    rename_in(family, "hypotheses", old, new)
