"""Reject hypotheses by hand, and watch the levels move."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from fbcompile.common.errors import Problem
from fbcompile.common.wording import listing, one_line
from fbcompile.exact.printing import level_text
from fbcompile.execution.what_if import State, state_after
from fbcompile.page import widgets
from fbcompile.page.draft import figure, require_numbers
from fbcompile.page.jobs import Job
from fbcompile.page.workspace import Workspace
from fbcompile.strategy.base import Strategy


@dataclass(frozen=True)
class Scene:
    strategy: Strategy
    before: State  # The last rejection.
    now: State
    warning: str
    figure: str


def scene(strategy: Strategy, rejected: Sequence[str], view: str) -> Scene:
    require_numbers(strategy)
    now, reached = state_after(strategy, rejected), state_after(strategy, ())
    while able := [name for name in now.rejected if reached.levels.get(name)]:
        reached = state_after(strategy, [*reached.rejected, *able])
    out_of_turn = [name for name in strategy.tested if name in now.rejected - reached.rejected]
    before = state_after(strategy, rejected[:-1])
    warning = f"No alpha has reached {listing(out_of_turn)}, so this cannot happen."
    warning = warning if out_of_turn else ""
    return Scene(strategy, before, now, warning, figure(strategy, view, warning, state=now))


def layout() -> Tag:
    return widgets.columns(
        [
            tags.p("Click a hypothesis, here or in the figure, to reject it. Click again to undo."),
            widgets.row(
                widgets.button("Start again", "reject_none"),
                widgets.own_button("Download the figure", "downloadFigure"),
            ),
            ui.output_ui("levels"),
        ],
        [ui.output_ui("what_if_figure")],
    ).add_class("meeting")


def serve(space: Workspace) -> None:
    job: Job[Scene] = Job(space.session)
    clicked: reactive.Value[tuple[str, ...]] = reactive.Value(())

    def rejected(strategy: Strategy) -> tuple[str, ...]:
        names = {space.store.key("rejected", name): name for name in strategy.tested}
        return tuple(names[key] for key in clicked() if key in names)

    @space.on("reject")
    def _toggle() -> None:
        if strategy := space.strategy():
            name, before = space.input.reject(), rejected(strategy)
            for node in (each for each in strategy.nodes if name in map(one_line, each)):
                others = tuple(each for each in before if each not in node)
                now = (*before, node[0]) if others == before else others
                clicked.set(tuple(space.store.key("rejected", each) for each in now))

    space.on("reject_none")(lambda: clicked.set(()))

    @reactive.effect
    def _follow() -> None:
        if space.showing("What if") and (strategy := space.strategy()):
            names, view = rejected(strategy), space.view()
            job.ensure((space.text(), names, view), lambda _: scene(strategy, names, view))

    @reactive.calc
    def shown() -> Scene | Sequence[Problem]:
        """The last scene stays until the next is ready, unless the text has changed."""
        last = job.last()
        if not (last and isinstance(last.key, tuple) and last.key[0] == space.text()):
            return space.obstacle()
        return last.value or last.problems

    @space.output
    def levels() -> TagChild:
        return _levels(own) if isinstance(own := shown(), Scene) else widgets.problems(own)

    @space.output
    def what_if_figure() -> TagChild:
        return widgets.drawing(own.figure, "reject") if isinstance(own := shown(), Scene) else None


def _levels(scene: Scene) -> TagList:
    strategy, now = scene.strategy, scene.now

    def text(share: Fraction) -> str:
        return level_text(share, strategy.alpha)

    def row(name: str) -> list[TagChild]:
        fallen, label = name in now.rejected, strategy.labels.get(name)
        switch = widgets.button(
            one_line(name),
            "reject",
            one_line(name),
            class_="chip",
            aria_pressed=str(fallen).lower(),
        )
        first = TagList(switch, " ", tags.small(one_line(label)) if label else None)
        if fallen:
            return [first, tags.b("✓ rejected")]
        level, before = now.levels[name], scene.before.levels[name]
        moved = tags.small(f" ▲ from {text(before)}") if level > before else None
        return [first, TagList(tags.b(text(level)) if level else "0", moved)]

    warning = Problem(scene.warning, "Reject what comes before, too.")
    meaning = "A step-up test can reject above these levels."
    if strategy.plan:
        meaning = "Each level is spent over the looks. Test has the boundaries at each level."
    if len(strategy.nodes) < len(strategy.tested):
        meaning += " Co-primary hypotheses fall together."
    return TagList(
        widgets.problems([warning], "Warning:") if scene.warning else None,
        widgets.table(["Hypothesis", "Level"], map(row, strategy.tested)),
        tags.small(meaning),
    )
