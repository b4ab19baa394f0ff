"""Add, rename, reorder, move and remove a hypothesis, with all that refers to it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from fbcompile.common.errors import InputError
from fbcompile.exact.printing import exact_text
from fbcompile.page.editing.edit import Edit, free_name
from fbcompile.page.editing.tree import (
    ZEROS,
    Tree,
    by_name,
    components_of,
    families_of,
    home_of,
    hypotheses_of,
    items_at,
    mapping_at,
    mappings_at,
    members_of,
    names_of,
    put,
    put_in_row,
    put_within,
    rename_in,
    reorder,
)
from fbcompile.readers.graphs.components import COMPONENT_KEYS
from fbcompile.readers.strategy import is_graph
from fbcompile.strategy.endpoint import RELATIONS

RESTRICTIONS = ("requires", "requires_any")
BY_FAMILY = {"interim": "its schedule of looks", "endpoints": "its endpoint"}  # Or by hypothesis.
_NUMBERS = ("weights", "levels", "arms")  # One for each hypothesis, in order or by name.


def add_hypothesis(edit: Edit, name: str, family: str = "") -> None:
    """To a family of a design, or to a graph."""
    spell_out(edit.tree, free_name(name, hypotheses_of(edit.tree)))
    _join(edit, families_of(edit.tree)[family] if family else edit.tree, name, "")
    for key, what in BY_FAMILY.items():
        if family in mapping_at(edit.tree, key) and family not in hypotheses_of(edit.tree):
            edit.say(f"{name} takes {what} from {family}, until it is given its own.")


def rename_hypothesis(edit: Edit, old: str, new: str) -> None:
    if new != old:
        spell_out(edit.tree, free_name(new, hypotheses_of(edit.tree)))
        for holder, key, _ in list(_mentions(edit.tree)):
            rename_in(holder, key, old, new)
        edit.renamings.append(("hypothesis", old, new))


def reorder_hypothesis(edit: Edit, name: str, place: int) -> None:
    tree = edit.tree
    holder = tree if is_graph(tree) else families_of(tree)[home_of(tree, name)]
    if (before := members_of(holder)).index(name) != place:
        reorder(holder["hypotheses"], name, place)
        _realign(holder, before)


def move_hypothesis(edit: Edit, name: str, family: str) -> None:
    """It keeps its description, restrictions, schedule and endpoint, and takes on no others."""
    tree, home = edit.tree, home_of(edit.tree, name)
    if family == home:
        return
    source, target = families_of(tree)[home], families_of(tree)[family]
    spell_out(tree, home)
    spell_out(tree, family)
    for key in RESTRICTIONS:
        put(target, key, restrictions(target, key))
        put(source, key, restrictions(source, key))
        for member, rule in mapping_at(source, key).items():
            if member == name:
                put_within(target, key, member, rule)
        rename_in(source, key, name, None)
    commented = next(member for member in members_of(source) if member == name)
    label = mapping_at(source, "hypotheses").get(name, "")
    edit.drops(f"its place in {home}", _leave(edit, source, name))
    _join(edit, target, commented, label)


def remove_hypothesis(edit: Edit, name: str) -> None:
    tree, dropped = edit.tree, []
    if hypotheses_of(tree) == [name]:
        raise InputError("This is the last hypothesis.", "Add another first, or rename it.")
    for member in dict.fromkeys([*names_of(mapping_at(tree, "merged").get(name)), name]):
        _hand_on_endpoint(edit, member)
        for holder in (tree, *families_of(tree).values(), *items_at(tree, "tests")):
            if member in members_of(holder):
                dropped += _leave(edit, holder, member)
        for holder, key, what in list(_mentions(tree)):
            if what and member in names_of(holder.get(key)):
                dropped.append(what)
            rename_in(holder, key, member, None)
        edit.renamings.append(("hypothesis", member, None))
    for family, key in product(families_of(tree).values(), RESTRICTIONS):
        if family.get(key) == {}:
            del family[key]
    for group in items_at(tree, "tests"):
        if len(members_of(group)) < 2:
            dropped.append(f"its {group.get('test')} test")
            put(tree, "tests", [each for each in tree["tests"] if each is not group])
    edit.drops(name, dropped)


def describe(holder: Tree, name: str, label: str) -> None:
    """Hypotheses are a list until one of them has a description."""
    if label != mapping_at(holder, "hypotheses").get(name, ""):
        labels = mapping_at(holder, "hypotheses") or dict.fromkeys(members_of(holder), "")
        holder["hypotheses"] = labels | {name: label}


def restrictions(family: Tree, key: str) -> Tree:
    """By member. A plain list holds for each."""
    if isinstance(rule := family.get(key), dict):
        return rule
    return {str(name): names_of(rule) for name in members_of(family) if names_of(rule)}


def spell_out(tree: Tree, family: str) -> None:
    """Say of each member what is said of their family, whose name or members are to change."""
    if family in hypotheses_of(tree) or family not in families_of(tree):
        return
    members = [str(name) for name in members_of(families_of(tree)[family])]
    for key in BY_FAMILY:
        entries = mappings_at(tree, key)
        if family not in entries:
            continue
        heir = next((name for name in members if name not in entries), None)
        rename_in(tree, key, family, heir)  # It takes the family's line, and so its comments.
        for name in members:
            own = entries.get(name, {})
            shared = {k: v for k, v in entries[family].items() if k not in RELATIONS or v != name}
            overrules = own.get("same_as") in members if key == "endpoints" else bool(own)
            put_within(tree, key, name, own if overrules else shared | own)


def _mentions(tree: Tree) -> Iterator[tuple[Tree, str, str]]:
    """Each mapping and key at which a hypothesis may be named, and what that says of it."""
    for key in ("order", "positions"):
        yield mapping_at(tree, "layout"), key, ""
    for name, endpoint in mappings_at(tree, "endpoints").items():
        for key in RELATIONS:
            yield endpoint, key, f"'{key}' in the endpoint of {name}"
    for key, what in BY_FAMILY.items():
        yield tree, key, what
    for node in mapping_at(tree, "merged"):
        yield tree["merged"], node, ""
    for key in ("hypotheses", "labels", "merged"):
        yield tree, key, ""
    for part in components_of(tree):
        rows = by_name(part.get("transitions"), members_of(tree))
        for row in (*map(part.get, COMPONENT_KEYS), *rows.values()):
            if isinstance(row, dict):  # In a mapping of its own, since it must stay even if empty.
                yield {"row": row}, "row", ""
    for title, holder in (*families_of(tree).items(), *enumerate(items_at(tree, "tests"))):
        for key in RESTRICTIONS:
            for member in mapping_at(holder, key):
                yield holder[key], member, f"its part in the restriction of {member}"
            of_all = f"its part in the restriction of {title}"
            yield holder, key, "its restriction" if mapping_at(holder, key) else of_all
        yield holder, "hypotheses", ""
        yield from ((holder, key, "") for key in _NUMBERS if mapping_at(holder, key))


def _join(edit: Edit, holder: Tree, name: str, label: str) -> None:
    before = members_of(holder)
    labels = mapping_at(holder, "hypotheses")
    holder["hypotheses"] = labels | {name: ""} if labels else [*before, name]
    describe(holder, name, label)
    _realign(holder, before)
    if holder is edit.tree:
        return
    members, name = members_of(holder), str(name)
    if len(members) > 1 and not names_of(holder.get("procedure")):
        holder["procedure"] = "holm"
        edit.say("The family now needs a procedure, and is given Holm's.")
    if weights := dict(by_name(holder.get("weights"), before)):
        part = Fraction(1, len(members))
        edit.say(f"{name} is given the weight {exact_text(part)}.")
        new = edit.scaled("The other weights", weights, 1 - part) | {name: exact_text(part)}
        for member, weight in new.items():
            put_in_row(holder["weights"], members, member, weight)
    if arms := list(by_name(holder.get("arms"), before).values()):
        put_in_row(holder["arms"], members, name, str(arms[-1]))
        edit.say(f"{name} is given an arm of {arms[-1]}. The family's form can change that.")
    if isinstance(holder.get("correlation"), list):
        edit.say(f"{name} is given correlations of 0. The family's form can change them.")


def _leave(edit: Edit, holder: Tree, name: str) -> list[str]:
    """Take it out of a family, a group or a graph. Returns what is lost by that."""
    before, dropped = members_of(holder), []
    for part in components_of(holder) if holder is edit.tree else [holder]:
        for key in _NUMBERS:
            if (number := by_name(part.get(key), before).get(name, "0")) not in ZEROS:
                dropped.append(f"its {key.removesuffix('s')} of {number}")
        for source, row in by_name(part.get("transitions"), before).items():
            ends = [end for end, weight in by_name(row, before).items() if weight not in ZEROS]
            dropped += [f"the edge {source} → {end}" for end in ends if name in (source, end)]
    if isinstance(holder.get("correlation"), list):
        dropped.append("its correlations")
    rename_in(holder, "hypotheses", name, None)
    _realign(holder, before)
    if holder is not edit.tree and (members := members_of(holder)):
        for key in _NUMBERS:
            mapping_at(holder, key).pop(name, None)
        if rest := by_name(holder.get("weights"), members):
            for member, weight in edit.scaled("The other weights", rest, 1).items():
                put_in_row(holder["weights"], members, member, weight)
    return dropped


def _realign(holder: Tree, before: Sequence[str]) -> None:
    """Bring every list that goes by place into the order that the hypotheses now have."""
    after = members_of(holder)

    def follow(row: Any, new: object) -> None:
        if isinstance(row, list) and len(row) == len(before):
            own = by_name(row, before)
            row[:] = [own.get(name, new) for name in after]

    for part in items_at(holder, "components") or [holder]:
        for key in _NUMBERS:
            follow(part.get(key), "0")
        for key, diagonal in (("transitions", "0"), ("correlation", "1")):
            for row in by_name(part.get(key), before).values():
                follow(row, "0")
            follow(part.get(key), ["0" if name in before else diagonal for name in after])


def _hand_on_endpoint(edit: Edit, name: str) -> None:
    """Those on the same statistic take their keys from it, and must now have them of their own."""
    if any(own.get("same_as") == name for own in mappings_at(edit.tree, "endpoints").values()):
        spell_out(edit.tree, home_of(edit.tree, name))
    endpoints = mappings_at(edit.tree, "endpoints")
    for other, own in endpoints.items():
        if own.get("same_as") == name:
            del own["same_as"]
            own.update({k: v for k, v in endpoints.get(name, {}).items() if k not in own})
            edit.say(f"{other} had the endpoint of {name}, and keeps a copy.")
