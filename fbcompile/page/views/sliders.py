"""A slider for each parameter, over the values that keep the strategy valid."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

from htmltools import Tag, TagChild, tags
from shiny import reactive

from fbcompile.common.errors import InputError
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import pretty_name
from fbcompile.page.draft import read_text
from fbcompile.page.editing.form import shown
from fbcompile.page.editing.outline import with_parameters
from fbcompile.page.editing.splice import tree_of
from fbcompile.page.editing.tree import mapping_at
from fbcompile.page.jobs import Job, Progress, attempt
from fbcompile.page.widgets import problems
from fbcompile.page.workspace import Workspace
from fbcompile.strategy.base import Strategy
from fbcompile.tuning.region import Region


class Slider(NamedTuple):
    name: str
    low: float
    high: float
    step: float


def parameters_in(text: str, strategy: Strategy) -> dict[str, str]:
    """As they are written; empty for a symbol. A graph need not declare its symbols."""
    written = {k: shown(raw) for k, raw in mapping_at(tree_of(text), "parameters").items()}
    return dict.fromkeys(strategy.free_parameters, "") | written


def number(written: str) -> float | None:
    with suppress(InputError, TypeError, OverflowError):
        return float(evaluate(written))
    return None


def slider(text: str, name: str, written: str) -> Slider:
    """Where tuning finds no ends, as for a parameter that sets alpha, it goes by the value."""
    value = number(written) or 0.5
    reach = 10.0 ** math.ceil(math.log10(abs(value)))
    low, high = -reach * (value < 0), reach
    with suppress(InputError, ValueError):
        region = Region(read_text(text, {name: None}), {})
        index = region.names.index(name)
        low, high = float(region.low[index]), float(region.high[index])
    step = 10.0 ** (round(math.log10(high - low)) - 2)
    low, high = math.ceil(low / step - 1e-9) * step, math.floor(high / step + 1e-9) * step

    def refused(end: float) -> bool:  # As a weight of 0 is, in a Holm family.
        return not attempt(lambda: read_text(text, {name: f"{end:.10g}"})).value

    return Slider(name, low + step * refused(low), high - step * refused(high), step)


def serve(space: Workspace) -> None:
    job: Job[tuple[list[Slider], dict[str, str]]] = space.job()
    shapes = space.steady(lambda: last.value[0] if (last := job.last()) and last.value else None)
    space.parameters = space.steady(lambda: [shape.name for shape in shapes()])
    refusal: reactive.Value[TagChild] = reactive.Value(None)

    @reactive.effect
    def _follow() -> None:
        if strategy := space.strategy():
            text = space.text()

            def work(progress: Progress) -> tuple[list[Slider], dict[str, str]]:
                values, found = parameters_in(text, strategy), []
                for name, written in values.items():
                    progress()
                    found.append(slider(text, name, written))
                return found, values

            job.ensure(text, work)

    @reactive.effect
    async def _move() -> None:
        if found := job.value(space.text()):
            values = [[name, text, number(text)] for name, text in found[1].items()]
            await space.tell("parameters", values=values)

    @space.on("slide")
    def _slide() -> None:
        name, value = space.input.slide()
        outcome = attempt(lambda: with_parameters(space.text(), {name: value}))
        refusal.set(problems(outcome.problems) if outcome.problems else None)
        if outcome.value:
            space.set_text(outcome.value, gesture=name)

    @space.output
    def sliders() -> TagChild:
        return tags.div(*map(_control, shapes()), refusal(), class_="line")


def _control(shape: Slider) -> Tag:
    low, high, step = (f"{each:.10g}" for each in shape[1:])
    control = tags.input(type="range", min=low, max=high, step=step, data_parameter=shape.name)
    return tags.label(pretty_name(shape.name), control, tags.output(), class_="slider")
