"""Add, rename, reorder and remove a look, with all that refers to it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from fbcompile.common.wording import listing
from fbcompile.page.editing.edit import Edit, free_name
from fbcompile.page.editing.tree import (
    Tree,
    by_name,
    home_of,
    hypotheses_of,
    mapping_at,
    mappings_at,
    names_of,
    put,
    rename_in,
    reorder,
)

BY_LOOK = {
    "information": "information",
    "spending_time": "spending time",
    "nominal": "nominal p",
    "futility": "futility bound",
    "futility_z": "futility z",
}


def looks_of(tree: Tree) -> list[str]:
    return names_of(tree.get("looks"))


def add_looks(edit: Edit, names: list[str], place: int) -> None:
    looks = looks_of(edit.tree)
    for name in reversed(names):
        looks.insert(place, free_name(name, looks))
    with _in_step(edit):
        edit.tree["looks"] = looks


def rename_look(edit: Edit, old: str, new: str) -> None:
    if new != old:
        rename_in(edit.tree, "looks", old, free_name(new, looks_of(edit.tree)))
        for schedule in mappings_at(edit.tree, "interim").values():
            for key in BY_LOOK:
                if mapping_at(schedule, key):
                    rename_in(schedule, key, old, new)
        edit.renamings.append(("look", old, new))


def reorder_look(edit: Edit, name: str, place: int) -> None:
    if looks_of(edit.tree).index(name) != place:
        with _in_step(edit):
            reorder(edit.tree["looks"], name, place)


def remove_look(edit: Edit, look: str) -> None:
    tree, dropped = edit.tree, []
    with _in_step(edit):
        rename_in(tree, "looks", look, None)
        for name, schedule in mappings_at(tree, "interim").items():
            was_tested = look in mapping_at(schedule, "information")
            for key, what in BY_LOOK.items():
                if look in mapping_at(schedule, key):
                    dropped.append(f"the {what} of {name} ({schedule[key][look]})")
                    rename_in(schedule, key, look, None)
            left = len(mapping_at(schedule, "information"))
            if was_tested and not left:
                dropped.append(f"the schedule of {name}")
                rename_in(tree, "interim", name, None)
            elif was_tested and left == 1:  # One look spends the whole level.
                for key in [key for key in schedule if key != "information"]:
                    dropped.append(f"'{key}' of {name}")
                    del schedule[key]
    if not looks_of(tree):
        dropped += [f"'{key}'" for key in ("interim", "look_back") if tree.pop(key, None)]
    edit.drops(look, dropped)
    edit.renamings.append(("look", look, None))


@contextmanager
def _in_step(edit: Edit) -> Iterator[None]:
    """Around a change of the looks: what goes by their order must follow, or be pointed out."""
    tree, schedules = edit.tree, mappings_at(edit.tree, "interim")

    def own_looks(schedule: Tree) -> list[str]:
        return [look for look in looks_of(tree) if look in mapping_at(schedule, "information")]

    def unscheduled() -> dict[str, list[str]]:
        interim = mapping_at(tree, "interim")
        names = [h for h in hypotheses_of(tree) if not {h, home_of(tree, h)} & interim.keys()]
        return dict.fromkeys(names, looks_of(tree)[-1:])

    before, had_looks = {name: own_looks(own) for name, own in schedules.items()}, looks_of(tree)
    tested_at = unscheduled()
    yield
    for name, schedule in schedules.items():
        shares = schedule.get("parameter")
        if isinstance(shares, list) and len(shares) == len(before[name]):
            by_look = by_name(shares, before[name])
            put(schedule, "parameter", [by_look.pop(look) for look in own_looks(schedule)])
            for look, share in by_look.items():
                edit.say(f"The share of {share} that {name} spent at {look} goes.")
    moved = [name for name, last in unscheduled().items() if last != tested_at.get(name)]
    if moved and had_looks and looks_of(tree):
        edit.say(
            f"With no schedule, {listing(moved)} will be tested at {looks_of(tree)[-1]} alone."
        )
