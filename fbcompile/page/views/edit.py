"""The text beside its figure, with its problems and its proof."""

from __future__ import annotations

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from fbcompile.api.verify import verify
from fbcompile.common.errors import Problem
from fbcompile.common.wording import counted
from fbcompile.page import widgets
from fbcompile.page.editing.outline import with_positions
from fbcompile.page.jobs import Job, attempt
from fbcompile.page.picture import dropped, stepped
from fbcompile.page.workspace import Workspace
from fbcompile.proof.verdict import Verdict

_PROOF_SECONDS = 20
_MOST_PROBLEMS = 50
_HOW = (
    "Click a node or an edge to change it. Drag a node onto another to add an edge, or elsewhere "
    "to pin it. By keyboard: Tab, then Enter to change, E for an edge, or an arrow key to move."
)


def layout() -> Tag:
    return widgets.columns(
        [widgets.editor(), ui.output_ui("problems", role="status"), ui.output_ui("outline")],
        [ui.output_ui("sliders"), ui.output_ui("stale"), ui.output_ui("figure"), tags.small(_HOW)],
    ).add_class("editing")


def serve(space: Workspace) -> None:
    proofs: Job[Verdict] = space.job()
    last_good = reactive.Value("")

    @reactive.effect
    def _keep() -> None:
        if (draft := space.draft()) and draft.value and draft.value.strategy:
            last_good.set(draft.value.picture.svg)
        elif draft and space.text() == space.opened().text:  # The figure is another strategy's.
            last_good.set("")

    @reactive.effect(priority=-1)  # After the figure is written, which its thread would slow.
    def _prove() -> None:
        if (design := space.strategy()) and design.kind == "design":
            proofs.ensure(
                space.text(), lambda step: verify(design, budget=_PROOF_SECONDS, progress=step)
            )

    @space.output
    def figure() -> TagChild:
        return widgets.drawing(last_good())

    @space.on("pin")
    def _pin() -> None:
        (panel, name), how, point = space.input.pin()
        # While the figure is behind the text, its handles may be for other nodes.
        draft = space.draft() if space.strategy() else None
        places = draft.value.picture.places if draft and draft.value else ()
        if panel < len(places) and name in places[panel]:
            positions = (stepped if how == "step" else dropped)(places[panel], name, tuple(point))
            outcome = attempt(lambda: with_positions(space.text(), positions))
            if outcome.value:
                space.set_text(outcome.value)
            else:
                space.dialog.set(widgets.refusal("It is not pinned", outcome.problems))

    @space.output
    def stale() -> TagChild:
        last = space.drafts.last()
        if last and not (last.value and last.value.strategy) and last_good():
            return tags.p("The text has a problem. This is the last good figure.", class_="stale")
        return None

    @space.output
    def problems() -> TagChild:
        if not (last := space.drafts.last()):
            return None
        if not last.value:
            return widgets.problems(last.problems)
        checked, strategy = last.value.checked, last.value.strategy
        return TagList(
            widgets.problems(checked.problems[:_MOST_PROBLEMS], in_text=True),
            widgets.problems(checked.warnings[:_MOST_PROBLEMS], "Warning:", in_text=True),
            widgets.problems(map(Problem, strategy.assumed if strategy else ()), "Note:"),
        )

    def standing() -> tuple[str, str]:
        """A word for the style, and the badge's text. Never those of an earlier text."""
        draft, strategy = space.draft(), space.strategy()
        if not (space.text() or space.opened().name):
            return "open", "Nothing is open"
        if not draft:
            return "behind", "… Checking"
        if not strategy:
            found = draft.value.checked.problems if draft.value else draft.problems
            return "bad", f"✗ {counted(len(found), 'problem')}"
        if strategy.kind == "graph":
            return ("good", "✓ Valid graph") if strategy.exact else ("open", "≈ Inexact graph")
        if not (proof := proofs.outcome(space.text())):
            return "open", "… Valid; proving"
        return _proved(proof.value)

    @space.output
    def badge() -> TagChild:
        style, text = standing()
        return widgets.button(text, "explain", class_=f"standing {style}", title="Show why")

    @space.on("explain")
    def _explain() -> None:
        if not (draft := space.draft()) or not draft.value:
            return
        proof = proofs.outcome(space.text())
        contents = TagList(
            widgets.paragraphs([str(proof.value)] if proof and proof.value is not None else []),
            widgets.problems(proof.problems if proof else ()),
            widgets.problems(draft.value.checked.problems),
            widgets.paragraphs([str(draft.value.checked)] if draft.value.strategy else []),
        )
        space.dialog.set(widgets.message(standing()[1], contents))


def _proved(verdict: Verdict | None) -> tuple[str, str]:
    if verdict is None or verdict.equivalent is None:
        return "open", "? Valid; its graph is not proved"
    if not verdict.equivalent:
        return "open", "≠ Valid; its nearest graph decides differently"
    exceptions = ", with exceptions" if verdict.reservation else ""
    return "good", f"✓ Valid; graph proved equivalent{exceptions}"
