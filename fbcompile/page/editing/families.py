"""Add, rename, reorder and remove a family, and set an edge, with all that refers to them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.common.reach import reached
from fbcompile.exact.values import is_negative, is_symbolic, tidy, total
from fbcompile.page.editing.edit import Edit, free_name, text_of, value_of
from fbcompile.page.editing.hypotheses import (
    BY_FAMILY,
    RESTRICTIONS,
    add_hypothesis,
    remove_hypothesis,
    spell_out,
)
from fbcompile.page.editing.tree import (
    ZEROS,
    Tree,
    families_of,
    hypotheses_of,
    mapping_at,
    members_of,
    put,
    put_within,
    rename_in,
    reorder,
)
from fbcompile.readers.strategy import is_graph

EDGES = ("to", "recycle")
STARTS = ("share", "level")


def add_family(edit: Edit, name: str, members: list[str], procedure: str) -> None:
    if not members:
        raise InputError("A family needs a hypothesis.", "Type at least one name, such as H3.")
    free_name(name, mapping_at(edit.tree, "families"))
    put_within(edit.tree, "families", name, {"hypotheses": []})
    put(families_of(edit.tree)[name], "procedure", procedure)
    for member in members:
        add_hypothesis(edit, member, name)


def rename_family(edit: Edit, old: str, new: str) -> None:
    if new != old:
        if free_name(new, mapping_at(edit.tree, "families")) in hypotheses_of(edit.tree):
            spell_out(edit.tree, old)  # Else its entries would become that hypothesis's.
            for key in ("order", "positions") if old not in hypotheses_of(edit.tree) else ():
                rename_in(mapping_at(edit.tree, "layout"), key, old, None)
        for holder, key, _ in list(_mentions(edit.tree, old)):
            rename_in(holder, key, old, new)


def reorder_family(edit: Edit, name: str, place: int) -> None:
    """In the text. The order of testing is set by the edges."""
    reorder(edit.tree["families"], name, place)


def remove_family(edit: Edit, name: str) -> None:
    family = families_of(edit.tree)[name]
    if members := members_of(family):
        edit.drops(name, members)
        put(family, "weights", None)  # There is no point in scaling them.
    for member in members:
        remove_hypothesis(edit, member)
    dropped = [f"its {key} of {family[key]}" for key in STARTS if key in family]
    dropped += [f"the edge {name} → {end}" for key in EDGES for end in mapping_at(family, key)]
    for holder, key, what in list(_mentions(edit.tree, name)):
        if what and name in mapping_at(holder, key):
            dropped.append(what)
        rename_in(holder, key, name, None)
    if is_graph(edit.tree):
        put(edit.tree, "families", [each for each in edit.tree["families"] if each is not family])
    edit.drops(name, dropped)


def set_edge(edit: Edit, source: str, kind: str, target: str, part: str) -> None:
    """With no kind it leads onward, unless it leads back."""
    families = families_of(edit.tree)
    family = families[source]
    onward = reached([target], lambda name: mapping_at(families.get(name, {}), "to"))
    kind = kind or ("recycle" if source in onward else "to")
    edges = {(key, end): x for key in EDGES for end, x in mapping_at(family, key).items()}
    others = {end: x for (key, end), x in edges.items() if (key, end) != (kind, target)}
    scaled = make_room(edit, source, others, part)
    for key, end in edges:
        family[key][end] = scaled.get(end, family[key][end])
    put_within(family, kind, target, part)


def make_room(edit: Edit, source: str, others: Mapping[str, str], part: str) -> dict[str, str]:
    """New parts for the other edges from `source`, if with this one there would be too much."""
    with suppress(InputError):
        rest = tidy(1 - value_of(part))
        taken = total(map(value_of, others.values()))
        if not is_negative(rest) and is_negative(tidy(rest - taken)):
            return edit.scaled(f"The other edges from {source}", others, rest)
    return {}


def spare_part(parts: Mapping[str, str]) -> str:
    """For one more edge: what is left, or else an equal part."""
    with suppress(InputError):
        left = tidy(1 - total(map(value_of, parts.values())))
        if not is_symbolic(left) and left > 0:
            return text_of(left)
    return str(Fraction(1, 1 + len(parts)))


@contextmanager
def settled(edit: Edit) -> Iterator[None]:
    """Around any operations: keep what the text left unsaid, and clear away what they emptied."""
    tree, first = edit.tree, _unstated_start(edit.tree)
    was_restricted, had_layout = _is_restricted(tree), bool(mapping_at(tree, "layout"))
    filled = [family for family in families_of(tree).values() if members_of(family)]
    yield
    for name, family in families_of(tree).items():
        if not members_of(family) and any(family is each for each in filled):
            edit.say(f"The family {name} is then empty, and goes too.")
            remove_family(edit, name)
    if had_layout and not tree.get("layout"):
        tree.pop("layout", None)
    if was_restricted and not _is_restricted(tree):
        dropped = [f"'{key}'" for key in ("mixture", "exhaust") if tree.pop(key, None)]
        edit.drops("the last restriction", dropped)
    _keep_start(edit, first)


def _keep_start(edit: Edit, first: Tree | None) -> None:
    families, now = families_of(edit.tree), _unstated_start(edit.tree)
    name = next((name for name, family in families.items() if family is first), None)
    if now is first or (first and first.keys() & set(STARTS)):
        return
    stated = [(key, family[key]) for family in families.values() for key in STARTS if key in family]
    if name and first and stated:
        key, part = stated[0]
        with suppress(InputError):
            taken = value_of(part)
            is_plain = key == "level" and not is_symbolic(taken)
            left = value_of("1" if key == "share" else "alpha") - taken
            first[key] = f"alpha - {text_of(taken)}" if is_plain else text_of(left)
            edit.say(f"{name} started with all of alpha, and is left the {key} {first[key]}.")
    elif name and first:
        first["share"] = "1"
    elif now:
        name = next(name for name, family in families.items() if family is now)
        edit.say(f"{name} then starts with all of alpha.")


def _unstated_start(tree: Tree) -> Tree | None:
    """The family that has all of alpha only because no edge leads to it, and none has a share."""
    families = {} if is_graph(tree) else families_of(tree)
    led_to = {
        k for own in families.values() for k, x in mapping_at(own, "to").items() if x not in ZEROS
    }
    roots = [family for name, family in families.items() if name not in led_to]
    stated = any(key in family for family in families.values() for key in STARTS)
    return roots[0] if len(roots) == 1 and not stated else None


def _is_restricted(tree: Tree) -> bool:
    return any(family.get(key) for family in families_of(tree).values() for key in RESTRICTIONS)


def _mentions(tree: Tree, name: str) -> Iterator[tuple[Tree, str, str]]:
    """Each mapping and key at which this family may be named, and what that says of it."""
    if name not in hypotheses_of(tree):  # Else the name in these is the hypothesis's.
        yield from ((tree, key, what) for key, what in BY_FAMILY.items())
        yield from ((mapping_at(tree, "layout"), key, "") for key in ("order", "positions"))
    for source, family in families_of(tree).items():
        yield from ((family, key, f"the edge {source} → {name}") for key in EDGES)
    yield tree, "families", ""
