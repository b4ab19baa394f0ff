"""The parts of a text that forms can change, each with the address of its form."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from fbcompile.common.errors import InputError
from fbcompile.page.editing import design_forms, graph_forms, shared_forms
from fbcompile.page.editing.form import Form, Values, mapping_at, names_of, shown
from fbcompile.page.editing.splice import Tree, rewritten, tree_of
from fbcompile.readers.strategy import is_graph

Address = Sequence[str]  # The kind of form, and then its arguments.

_FORMS: dict[str, Callable[..., Form]] = {
    "settings": shared_forms.settings_form,
    "parameter": shared_forms.parameter_form,
    "schedule": shared_forms.schedule_form,
    "family": design_forms.family_form,
    "hypothesis": design_forms.hypothesis_form,
    "edge": design_forms.edge_form,
    "node": graph_forms.node_form,
    "transition": graph_forms.transition_form,
}


class Part(NamedTuple):
    text: str
    address: Address
    adds: bool = False


def outline(tree: Tree) -> Iterator[list[Part]]:
    """Rows of parts. It goes by the text, so forms can mend a strategy that is not valid."""
    graph = is_graph(tree)
    alpha = shown(tree.get("alpha")) or "not set"
    yield [
        Part(f"Trial: alpha {alpha}", ["settings"]),
        *(Part(name, ["parameter", name]) for name in mapping_at(tree, "parameters")),
        Part("parameter", ["parameter"], True),
        Part("hypothesis", ["node"], True) if graph else Part("family", ["family"], True),
    ]
    yield from _nodes(graph_forms.by_name(tree)) if graph else _families(tree)
    if looks := shown(tree.get("looks")):
        schedules = (Part(name, ["schedule", name]) for name in mapping_at(tree, "interim"))
        yield [
            Part(f"Looks: {looks}", ["settings"]),
            *schedules,
            Part("schedule", ["schedule"], True),
        ]


def _families(tree: Tree) -> Iterator[list[Part]]:
    for name, family in design_forms.families_of(tree).items():
        procedure = shown(family.get("procedure"))
        yield [
            Part(f"{name}: {procedure}" if procedure else name, ["family", name]),
            *(Part(h, ["hypothesis", name, h]) for h in names_of(family.get("hypotheses"))),
            *(
                Part(f"{arrow} {target} ({shown(part)})", ["edge", name, kind, target])
                for kind, arrow in zip(design_forms.EDGE_KINDS, "→↺", strict=True)
                for target, part in mapping_at(family, kind).items()
            ),
            Part("hypothesis", ["hypothesis", name], True),
            Part("edge", ["edge", name], True),
        ]


def _nodes(tree: Tree) -> Iterator[list[Part]]:
    if "components" in tree:
        return
    starts, rows = mapping_at(tree, graph_forms.start_key(tree)), mapping_at(tree, "transitions")
    for name in names_of(tree.get("hypotheses")):
        yield [
            Part(f"{name}: {shown(starts.get(name)) or 0}", ["node", name]),
            *(
                Part(f"→ {target} ({shown(part)})", ["transition", name, target])
                for target, part in mapping_at(rows, name).items()
            ),
            Part("edge", ["transition", name], True),
        ]


def form_at(tree: Tree, address: Address) -> Form:
    kind, *arguments = address
    try:
        return _FORMS[kind](tree, *arguments)
    except KeyError:
        raise InputError("That is no longer in the text.", "Choose it again.") from None


def submitted(text: str, address: Address, values: Values | None) -> str:
    """The text after a form is filled in, or with no values after its part is removed."""
    form = form_at(tree := tree_of(text), address)
    if values is not None:
        form.apply({each.name: values.get(each.name, each.value).strip() for each in form.fields})
    elif form.remove:
        form.remove()
    return rewritten(text, tree)


def with_parameters(text: str, values: Values) -> str:
    shared_forms.set_parameters(tree := tree_of(text), values)
    return rewritten(text, tree)
