"""Write the page. Its script only looks up texts, all of which are worked out here."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from fractions import Fraction
from html import escape
from pathlib import Path
from typing import Any

from fbcompile.common.errors import InputError
from fbcompile.common.version import __version__
from fbcompile.common.wording import one_line
from fbcompile.endpoints.rows import PlannedRow
from fbcompile.endpoints.table import boundary_table
from fbcompile.exact.printing import exact_text, rounded_text
from fbcompile.execution.what_if import State
from fbcompile.explore.states import reachable_states
from fbcompile.figures.api import written
from fbcompile.figures.compose import compose
from fbcompile.figures.views.marks import ANY_LEVEL, Marks
from fbcompile.looks.explain import look_back_text, sides_text
from fbcompile.looks.simes import simes_check
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import chance_text, z_text
from fbcompile.strategy.endpoint import Endpoint

_REJECTED = -1  # In a state, where the others have the place of their level.
_PAGE = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
<p id="preview">To use this page, save the file and open it in a web browser.</p>
<main hidden>
<section>
<p>Click a hypothesis, in the table or in the figure, to see what follows if it is rejected.
Click it again to undo that. Tab and Enter work too.</p>
<p class="bar"><button id="restart">Start again</button> <span id="status" role="status"></span></p>
<table></table>
</section>
<figure>{figure}</figure>
<footer>
{notes}
</footer>
</main>
<script id="data" type="application/json">{data}</script>
<script>
{script}</script>
</body>
</html>
"""


class _Blanks(Marks):
    """A blank for each level. No arrow is marked, as that would hold in one state only."""

    def __bool__(self) -> bool:
        return False

    def level_now(self, name: str) -> str:
        return ANY_LEVEL


def explore_html(strategy: Strategy) -> str:
    states = reachable_states(strategy)
    data = json.dumps(_data(strategy, states), ensure_ascii=False, separators=(",", ":"))
    notes = _notes(strategy, len(states))
    return _PAGE.format(
        title=escape(f"{one_line(strategy.name) or 'The testing strategy'}: what if?"),
        notes="\n".join(f'<p class="note">{escape(note)}</p>' for note in notes),
        figure=_figure(strategy, states[0]),
        data=data.replace("<", "\\u003c"),  # Or a name could end the script.
        style=Path(__file__).with_name("page.css").read_text(encoding="utf-8"),
        script=Path(__file__).with_name("page.js").read_text(encoding="utf-8"),
    )


def _figure(strategy: Strategy, start: State) -> str:
    try:
        drawing = compose(_Blanks(strategy, state=start), "both", None, "landscape")
    except InputError as error:
        return escape(f"There is no figure. {error.problems[0].message}")
    return written(drawing, "svg").decode()


def _data(strategy: Strategy, states: Sequence[State]) -> dict[str, Any]:
    alpha = strategy.require_numbers()
    shares = {
        name: sorted({state.levels[name] for state in states if name in state.levels})
        for name in strategy.tested
    }
    places = {name: {share: k for k, share in enumerate(own)} for name, own in shares.items()}
    bounds = _boundaries(strategy, shares)

    def level(name: str, share: Fraction) -> dict[str, Any]:
        marks = Marks(strategy, state=State(frozenset(), {name: share}))
        return {
            "text": rounded_text(share * alpha),
            "short": marks.level_now(name),
            "testable": share > 0,
            "boundaries": bounds.get((name, share * alpha), {}),
        }

    return {
        "blank": ANY_LEVEL,
        "looks": strategy.plan.looks if strategy.plan else ["Boundary"] * bool(strategy.endpoints),
        "hypotheses": [
            {
                "name": one_line(name),
                "label": one_line(strategy.labels.get(name, "")),
                "node": [strategy.tested.index(member) for member in node],
                "levels": [level(name, share) for share in shares[name]],
            }
            for node in strategy.nodes
            for name in node
        ],
        "states": [
            [own[state.levels[n]] if n in state.levels else _REJECTED for n, own in places.items()]
            for state in states
        ],
    }


def _boundaries(
    strategy: Strategy, shares: Mapping[str, Sequence[Fraction]]
) -> dict[tuple[str, Fraction], dict[int, list[str]]]:
    """By hypothesis and level, the lines to show in the column of each look."""
    if not (strategy.plan or strategy.endpoints):
        return {}
    alpha = strategy.require_numbers()
    levels = {name: [share * alpha for share in own if share] for name, own in shares.items()}
    found: dict[tuple[str, Fraction], dict[int, list[str]]] = {}
    for row in boundary_table(strategy, levels=levels).rows:
        column = strategy.plan.looks.index(row.look) if strategy.plan else 0
        lines = _lines(row, strategy.endpoints.get(row.hypothesis))
        found.setdefault((row.hypothesis, row.level), {})[column] = lines
    return found


def _lines(row: PlannedRow, endpoint: Endpoint | None) -> list[str]:
    if not row.nominal_p:
        return ["spends no α"]
    lines = [f"p ≤ {chance_text(row.nominal_p)}", f"z = {z_text(row.z)}"]
    if endpoint and row.effect is not None:
        lines.append(f"{endpoint.measure.title} ≈{endpoint.shown(row.effect)}")
    return lines


def _notes(strategy: Strategy, count: int) -> list[str]:
    alpha = exact_text(strategy.require_numbers())
    notes = [f"A level is the part of the overall α = {alpha} that a hypothesis holds."]
    if strategy.plan:
        notes[0] += " It is spent over the looks; each boundary is at the planned information."
        notes += [sides_text(strategy), look_back_text(strategy.plan)]
    else:
        notes[0] += " Its p-value is compared with that."
    if strategy.plan and any(each.combination for each in strategy.plan.schedules.values()):
        notes.append("Under a combination test, it is the combined p-value that must meet these.")
    if strategy.endpoints:
        notes.append("An effect in the table is the estimate on that boundary. Harm never counts.")
    if strategy.simes_tested or strategy.joints or strategy.mixture:
        notes.append("A step-up, closed or parametric test can also reject above these levels.")
    if len(strategy.nodes) < len(strategy.tested):
        notes.append("Co-primary hypotheses fall together, and only if each meets its level.")
    if (simes := simes_check(strategy)) and simes.exceeds:
        notes.append(simes.text)
    source = f"fbcompile {__version__} worked out all {count:,} states beforehand."
    return [*notes, *strategy.inexact_because, f"{source} The page holds no results of the trial."]
