"""The buttons under the text, and the forms that they open."""

from __future__ import annotations

from htmltools import Tag, TagChild, tags
from shiny import reactive, ui

from fbcompile.common.wording import listing, one_line
from fbcompile.page import widgets
from fbcompile.page.editing.edit import Change, Edit
from fbcompile.page.editing.form import Field, Form
from fbcompile.page.editing.outline import Address, Part, form_at, outline, submitted
from fbcompile.page.editing.splice import tree_of
from fbcompile.page.jobs import Job, attempt
from fbcompile.page.workspace import Workspace, typed
from fbcompile.readers.strategy import is_graph

_MOST_PARTS = 2000


def serve(space: Workspace) -> None:
    address: Address = ()
    basis = ""  # The text that the form was made from, and is for. A second Apply does nothing.
    answer: reactive.Value[TagChild] = reactive.Value(None)
    outlines: Job[tuple[list[list[Part]], bool]] = Job(space.session)
    changes: Job[Change] = Job(space.session)
    parts = space.steady(lambda: last.value if (last := outlines.last()) else None)

    @reactive.effect(priority=-1)
    def _follow() -> None:
        if space.draft():  # The figure goes first.
            text = space.text()
            outlines.ensure(text, lambda _: (list(outline(tree := tree_of(text))), is_graph(tree)))

    def chips() -> TagChild:
        rows, graph = parts()
        if sum(map(len, rows)) > _MOST_PARTS:
            return tags.p("This is too large for forms. Change it in the text.")
        first, *others = ([_chip(part, row[0]) for part in row] for row in rows)
        if graph:
            first.append(widgets.button("Lift to families", "lift", class_="chip adds"))
        return tags.div(
            *(widgets.row(*row) for row in (first, *others)), role="group", aria_label="Forms"
        )

    space.output(chips, "outline")

    @space.on("open_form")
    def _open() -> None:
        nonlocal address, basis
        address, basis = space.input.open_form(), space.text()
        found = attempt(lambda: form_at(Edit(basis), address))
        changes.drop()
        answer.set(None)
        if found.value:
            space.dialog.set(_dialog(found.value))
        else:
            space.dialog.set(widgets.refusal("That cannot be done here", found.problems))

    @space.on("form")
    def _submit() -> None:
        sent, text, own = space.input.form(), basis, address
        values = None if sent["action"] == "remove" else typed(sent)
        changes.start(text, lambda _: submitted(text, own, values))

    def carry_out() -> None:
        if change := changes.value(space.text()):
            space.set_text(change.text, change.renamings)
        space.dialog.set(None)

    space.on("agree")(carry_out)

    @reactive.effect
    @reactive.event(changes.last)
    def _ask_or_apply() -> None:
        outcome = changes.last()
        assert outcome
        if not (change := outcome.value):
            answer.set(widgets.problems(outcome.problems))
            return
        consequences = list(change.consequences)
        if lost := space.store.would_set_aside(change.renamings, change.strategy):
            consequences.append(
                f"What is entered for {listing(lost, most=None)} on other tabs goes."
            )
        if consequences:
            answer.set(_question(consequences))
        else:
            carry_out()

    @space.output
    def form_problems() -> TagChild:
        return answer()


def _question(consequences: list[str]) -> Tag:
    return tags.div(
        tags.b("Nothing is changed yet. This would follow:"),
        widgets.paragraphs(consequences),
        widgets.row(widgets.button("Go ahead", "agree"), "Undo takes all of it back."),
        class_="problem warning question",
    )


def _chip(part: Part, first: Part) -> Tag:
    text = one_line(part.text)
    if not part.address:
        return tags.b(text)
    within = "" if part is first or first.address == ["settings"] else f" in {one_line(first.text)}"
    return widgets.button(
        f"+ {text}" if part.adds else text,
        "open_form",
        part.address,
        class_="chip" + " adds" * part.adds + " first" * (part is first),
        aria_label=f"{'Add' if part.adds else 'Change'} {text}{within}",
    )


def _field(field: Field) -> Tag:
    name, value = field.name, field.value
    control = (
        widgets.choice(name, field.choices, value) if field.choices else widgets.box(name, value)
    )
    shown = widgets.field(field.label, control, field.hint)
    return shown.add_class("starts-row") if field.starts_row else shown


def _dialog(form: Form) -> Tag:
    rare = [each for each in form.fields if each.rare]
    more = widgets.fields(*map(_field, rare))
    contents = widgets.form(
        "form",
        widgets.fields(*(_field(each) for each in form.fields if not each.rare)),
        widgets.folded("More", more, open=any(each.value for each in rare)) if rare else None,
        ui.output_ui("form_problems", role="alert"),
        widgets.row(
            widgets.submit("Apply", "apply"),
            widgets.cancel(),
            widgets.submit("Remove", "remove", main=False) if form.remove else None,
        ),
    )
    return widgets.dialog(form.title, contents)
