"""The entries under Power that go by hypothesis: effects, correlations, rules and least powers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from htmltools import TagChild, TagList, tags
from shiny import reactive

from fbcompile.common.errors import InputError, Problem
from fbcompile.common.wording import counted, listing, one_line
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.page import widgets
from fbcompile.page.jobs import attempt
from fbcompile.page.store import RULES, Store
from fbcompile.page.widgets import entry
from fbcompile.page.workspace import Sent, Workspace, typed, uploaded
from fbcompile.readers.correlation import read_correlation
from fbcompile.simulation.draws.correlation import CorrelationMatrix
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Endpoint

# By the keywords of `simulate`. Each has its own column, so that no number is taken for another.
_SCALES = {"assume": "Effect", "power": "Power alone", "effects": "Mean of z"}
_MOST_IN_PAIRS = 20  # Hypotheses, unless a matrix has filled the boxes.


@dataclass(frozen=True)
class Assumptions:
    names: Sequence[str]
    effects: dict[str, dict[str, str]]  # By scale, and then by hypothesis.
    pairs: dict[frozenset[str], str]
    least_power: dict[str, str]

    def correlation(self, common: str) -> object:
        try:  # To a number here, since `simulate` would take other text for the name of a file.
            number = evaluate(common or "0")
        except InputError as error:
            raise error.at(None, "The correlation") from None
        if not self.pairs:
            return number
        return {
            a: {b: 1 if a == b else self.pairs.get(frozenset((a, b)), number) for b in self.names}
            for a in self.names
        }

    def source(self, common: str) -> str:
        given = [
            f"{_SCALES[scale].lower()} {listing(f'{x} for {name}' for name, x in own.items())}"
            for scale, own in self.effects.items()
            if own
        ]
        given.append(f"correlation {common or 0}")
        if self.pairs:
            given[-1] += f", but for {counted(len(self.pairs), 'pair')} with their own"
        return f"From the text under Edit, and these entries: {'; '.join(given)}."


def assumptions(store: Store, strategy: Strategy) -> Assumptions:
    names = strategy.tested

    def column(field: str) -> dict[str, str]:
        return {name: text for name in names if (text := store.get(store.key(field, name)))}

    effects = {scale: column(scale) for scale in _SCALES}
    effects["assume"] = {k: x for k, x in effects["assume"].items() if k in strategy.endpoints}
    pairs = {
        frozenset(pair): store.get(store.key("pair", *pair)) for pair in combinations(names, 2)
    }
    return Assumptions(names, effects, {k: x for k, x in pairs.items() if x}, column("least"))


def serve(space: Workspace) -> None:
    filled: reactive.Value[list[Problem]] = reactive.Value([])  # A new list for each matrix.
    space.on("power_entered")(lambda: space.store.enter(typed(space.input.power_entered())))
    space.on_opening(lambda: filled.set([]))

    @space.steady
    def shape() -> tuple[Sequence[str], dict[str, Endpoint], object] | None:
        strategy = space.strategy()
        serials = dict(space.store.serials)
        return (strategy.tested, dict(strategy.endpoints), serials) if strategy else None

    @space.on("matrix")
    def _fill() -> None:
        names = shape()[0]
        outcome = attempt(lambda: _read_pairs(space.store, names, space.input.matrix()))
        space.store.enter(outcome.value or {})
        filled.set(list(outcome.problems))

    @space.on("clear_pairs")
    def _clear() -> None:
        store = space.store
        store.enter({store.key("pair", *pair): "" for pair in combinations(shape()[0], 2)})
        filled.set([])

    @space.output
    def effect_grid() -> TagChild:
        names, endpoints, _ = shape()
        rows = (_effect_row(space.store, name, endpoints.get(name)) for name in names)
        hint = "Fill one box in a row. With none it has the effect in grey, or else no effect."
        return TagList(widgets.table(["", *_SCALES.values()], rows), tags.small(hint))

    @space.output
    def rules() -> TagChild:
        shape()
        text = space.store.get(RULES)
        control = widgets.lines(RULES, text, rows=2, placeholder="H1 and (H2 or H3)", data_entry="")
        return widgets.field("Rules for success, one to a line", control)

    @space.output
    def tunable() -> TagChild:
        store, names = space.store, shape()[0]
        ranges = (
            [
                widgets.tick(f"vary {name}", f"Tune {name}", bool(store.get(f"vary {name}", "on"))),
                *(
                    entry(store, f"{end} {name}", aria_label=f"{name} {end}")
                    for end in ("from", "to")
                ),
            ]
            for name in space.parameters()
        )
        least = (
            [h, entry(store, store.key("least", h), aria_label=f"Least power of {h}")]
            for h in names
        )
        return TagList(
            widgets.table(["", "From", "To"], ranges)
            if space.parameters()
            else tags.p("There are no parameters. Edit can add them."),
            widgets.table(["", "Least power, if any"], least),
        )

    @space.output
    def pairs() -> TagChild:
        filled()
        return _pairs(space.store, shape()[0])

    @space.output
    def matrix_problems() -> TagChild:
        return widgets.problems(filled())


def _effect_row(store: Store, name: str, endpoint: Endpoint | None) -> list[TagChild]:
    def cell(scale: str, stated: str = "") -> TagChild:
        label = f"{_SCALES[scale]} of {name}"
        return entry(store, store.key(scale, name), aria_label=label, placeholder=stated)

    if endpoint:
        first: TagChild = TagList(one_line(name), tags.small(endpoint.measure.title))
        stated = "" if endpoint.assumed is None else exact_text(endpoint.assumed)
        stated = f"as {endpoint.same_as}" if endpoint.same_as else stated
        return [first, cell("assume", stated), cell("power"), cell("effects")]
    label = f"Add the endpoint of {name}"
    add = widgets.button(
        "+ endpoint", "open_form", ["endpoint", name], class_="chip adds", aria_label=label
    )
    return [name, add, cell("power"), cell("effects")]


def _pairs(store: Store, names: Sequence[str]) -> TagChild:
    keys = {(a, b): store.key("pair", a, b) for a, b in combinations(names, 2)}
    if len(names) > _MOST_IN_PAIRS and not any(map(store.get, keys.values())):
        return tags.p("There are too many to type. Fill them from a matrix.")
    rows = (
        [
            b,
            *(
                entry(store, keys[a, b], aria_label=f"Correlation of {a} with {b}")
                for a in names[:k]
            ),
        ]
        for k, b in enumerate(names[1:], 1)
    )
    return TagList(
        tags.div(widgets.table(["", *names[:-1]], rows), class_="wide"),
        tags.small("An empty box has the correlation above."),
        widgets.row(widgets.button("Clear the pairs", "clear_pairs")),
    )


def _read_pairs(store: Store, names: Sequence[str], sent: Sent) -> dict[str, str]:
    matrix = read_correlation(uploaded(sent, "matrix"))
    assert isinstance(matrix, CorrelationMatrix)
    values = matrix.among(names)
    places = combinations(range(len(names)), 2)
    return {store.key("pair", names[i], names[j]): repr(float(values[i, j])) for i, j in places}
