"""The parts of a text that forms can change, each with the address of its form."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from fbcompile.common.errors import InputError
from fbcompile.page.draft import read_and_check
from fbcompile.page.editing import clinical_forms, design_forms, graph_forms, shared_forms
from fbcompile.page.editing.edit import Change, Edit
from fbcompile.page.editing.families import EDGES, settled
from fbcompile.page.editing.form import Form, Values, shown
from fbcompile.page.editing.looks import looks_of
from fbcompile.page.editing.tree import (
    Tree,
    by_name,
    components_of,
    families_of,
    items_at,
    mapping_at,
    members_of,
    put_within,
)
from fbcompile.readers.strategy import is_graph

Address = Sequence[str]  # The kind of form, and then its arguments.

_FORMS: dict[str, Callable[..., Form]] = {
    "settings": shared_forms.settings_form,
    "enrolment": shared_forms.enrolment_form,
    "parameter": shared_forms.parameter_form,
    "layout": shared_forms.layout_form,
    "look": clinical_forms.look_form,
    "schedule": clinical_forms.schedule_form,
    "endpoint": clinical_forms.endpoint_form,
    "family": design_forms.family_form,
    "hypothesis": design_forms.hypothesis_form,
    "edge": design_forms.edge_form,
    "exit": design_forms.exit_form,
    "row": graph_forms.row_form,
    "node": graph_forms.node_form,
    "transition": graph_forms.transition_form,
    "group": graph_forms.group_form,
}


class Part(NamedTuple):
    text: str
    address: Address  # Empty for a heading.
    adds: bool = False


def outline(tree: Tree) -> Iterator[list[Part]]:
    """Rows of parts. It goes by the text, so forms can mend a strategy that is not valid."""
    graph = is_graph(tree)
    first = [Part(f"Trial: alpha {shown(tree.get('alpha')) or 'not set'}", ["settings"])]
    first += [Part(name, ["parameter", name]) for name in mapping_at(tree, "parameters")]
    if "positions" in mapping_at(tree, "layout"):
        first.append(Part("Pinned nodes", ["layout"]))
    first.append(Part("parameter", ["parameter"], True))
    first.append(Part("hypothesis", ["node"], True) if graph else Part("family", ["family"], True))
    yield first if looks_of(tree) else [*first, Part("look", ["look"], True)]
    yield from _nodes(tree) if graph else _families(tree)
    if looks := looks_of(tree):
        yield _row("Looks", "look", looks)
        yield _row("Schedules", "schedule", list(mapping_at(tree, "interim")))
    enrolment = Part("enrolment", ["enrolment"], not tree.get("enrolment"))
    yield [*_row("Endpoints", "endpoint", list(mapping_at(tree, "endpoints"))), enrolment]


def _row(heading: str, kind: str, names: list[str]) -> list[Part]:
    return [
        Part(heading, ()),
        *(Part(name, [kind, name]) for name in names),
        Part(kind, [kind], True),
    ]


def _families(tree: Tree) -> Iterator[list[Part]]:
    for name, family in families_of(tree).items():
        procedure = shown(family.get("procedure"))
        yield [
            Part(f"{name}: {procedure}" if procedure else name, ["family", name]),
            *(Part(h, ["hypothesis", h]) for h in members_of(family)),
            *(
                Part(f"{arrow} {target} ({shown(part)})", ["edge", name, target, kind])
                for kind, arrow in zip(EDGES, "→↺", strict=True)
                for target, part in mapping_at(family, kind).items()
            ),
            Part("hypothesis", ["hypothesis", "", name], True),
            Part("edge", ["edge", name], True),
        ]


def _nodes(tree: Tree) -> Iterator[list[Part]]:
    names, components = members_of(tree), components_of(tree)
    starts = [by_name(own.get(graph_forms.start_key(own)), names) for own in components]
    for name in names:
        rows = [graph_forms.edges_from(tree, own, name) for own in components]
        yield [
            Part(f"{name}: {shown([own.get(name, '0') for own in starts])}", ["node", name]),
            *(
                Part(
                    f"→ {end} ({shown([row.get(end, '0') for row in rows])})",
                    ["transition", name, end],
                )
                for end in dict.fromkeys(end for row in rows for end in row)
            ),
            Part("edge", ["transition", name], True),
        ]
    if groups := items_at(tree, "tests"):
        titles = (f"{shown(group.get('test'))}: {shown(members_of(group))}" for group in groups)
        yield [Part("Tests", ()), *(Part(text, ["group", str(k)]) for k, text in enumerate(titles))]


def form_at(edit: Edit, address: Address) -> Form:
    kind, *arguments = address
    try:
        return _FORMS[kind](edit, *arguments)
    except LookupError:
        raise InputError("That is no longer in the text.", "Choose it again.") from None


def submitted(text: str, address: Address, values: Values | None) -> Change:
    """What comes of filling in a form, or with no values of removing its part."""
    form = form_at(edit := Edit(text), address)
    with settled(edit):
        if values is not None:
            form.apply({own.name: own.meant(values.get(own.name)) for own in form.fields})
        elif form.remove:
            form.remove()
    change = edit.finished()
    after = read_and_check(change.text)
    problems = after.checked.problems
    if problems and not read_and_check(text).strategy:  # The form may be one step in mending it.
        problems = ()
    said = [f"This leaves a problem: {each.message} {each.fix}" for each in problems]
    return replace(change, consequences=(*change.consequences, *said), strategy=after.strategy)


def with_parameters(text: str, values: Values) -> str:
    edit = Edit(text)
    shared_forms.set_parameters(edit.tree, values)
    return edit.finished().text


def with_assumed(text: str, effects: Values) -> str:
    if not effects:
        return text
    edit = Edit(text)
    for name, effect in effects.items():
        put_within(edit.tree["endpoints"], name, "assumed", effect)
    return edit.finished().text


def with_positions(text: str, positions: Mapping[str, tuple[float, float]]) -> str:
    edit = Edit(text)
    pinned = {name: [f"{x:g}", f"{y:g}"] for name, (x, y) in positions.items()}
    before = mapping_at(mapping_at(edit.tree, "layout"), "positions")
    put_within(edit.tree, "layout", "positions", before | pinned)
    return edit.finished().text
