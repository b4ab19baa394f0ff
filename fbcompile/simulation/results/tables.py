"""Lay results out for reading."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fbcompile.common.text_table import TextTable
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import ZERO
from fbcompile.simulation.results.figures import (
    TITLES,
    assumptions_text,
    rows_by_look,
    settings_text,
    shown_figures,
)
from fbcompile.simulation.results.runs import Run, by_scenario

_HEADLINES = ("fwer", "average_power", "success")
_DETAILS = tuple(field for field in TITLES if field not in _HEADLINES)

Cells = dict[str, str]


def notes(runs: Sequence[Run]) -> list[str]:
    """Each note once, with the strategies that it is about unless that is all of them."""
    about: dict[str, dict[str, None]] = {}
    for run in runs:
        for note in run.result.notes:
            about.setdefault(note, {})[run.variant.name] = None
    count = len({run.variant.name for run in runs})
    return [
        f"Note: {note}" if len(names) == count else f"Note on {listing(names)}: {note}"
        for note, names in about.items()
    ]


def parts_of(runs: Sequence[Run]) -> Iterator[str | TextTable]:
    """Paragraphs and tables, in the order to print them."""
    groups, swept = by_scenario(runs), bool(runs[0].variant.parameter)
    yield settings_text(runs[0].result, _alphas(runs))
    for group in groups:
        yield f"{group[0].scenario}\n{assumptions_text(group[0].result)}".lstrip()
        if swept:
            yield _row_for_each(
                group, [shown_figures(run.result, run.result, _DETAILS) for run in group]
            )
            continue
        yield _column_for_each(group, [shown_figures(run.result, run.result) for run in group])
        if others := group[1:]:
            yield _differences_heading(runs)
            yield _column_for_each(
                others, [shown_figures(run.result, run.difference) for run in others]
            )
        for run in group:
            if rows := rows_by_look(run.result):
                yield from [f"{_marked(run)}, look by look"] if others else []
                yield TextTable(rows[0], rows[1:])
    if swept or len(groups) > 1:  # It comes last, so that it stays on the screen.
        yield "Summary"
        yield _row_for_each(
            runs, [shown_figures(run.result, run.result, _HEADLINES) for run in runs]
        )
        if any(run.difference for run in runs):
            yield _differences_heading(runs)
            yield _row_for_each(
                runs, [shown_figures(r.result, r.difference, _HEADLINES) for r in runs]
            )
    if lines := notes(runs):
        yield "\n".join(lines)


def _alphas(runs: Sequence[Run]) -> str:
    if len({run.result.alpha for run in runs}) == 1:
        return exact_text(runs[0].result.alpha)
    each = (f"{exact_text(run.result.alpha)} for {run.variant.label}" for run in runs)
    return listing(dict.fromkeys(each), most=None)


def _differences_heading(runs: Sequence[Run]) -> str:
    first = runs[0].variant
    baseline = first.label if runs[-1].variant.name == first.name else first.name
    return f"Differences from {baseline}, on the same draws"


def _marked(run: Run) -> str:
    return run.variant.name if run.result.exact else f"{run.variant.name} (inexact)"


def _titles(cells: Sequence[Cells]) -> list[str]:
    fullest_first = sorted(cells, key=len, reverse=True)
    return list(dict.fromkeys(title for each in fullest_first for title in each))


def _column_for_each(runs: Sequence[Run], cells: Sequence[Cells]) -> TextTable:
    rows = [[title, *(each.get(title, "") for each in cells)] for title in _titles(cells)]
    return TextTable(["Figure", *map(_marked, runs)], rows)


def _row_for_each(runs: Sequence[Run], cells: Sequence[Cells]) -> TextTable:
    labels = []
    if len({run.scenario for run in runs}) > 1:
        labels.append(["Scenario", *(run.scenario for run in runs)])
    if any(_marked(run) != runs[0].variant.name for run in runs):
        labels.append(["Strategy", *map(_marked, runs)])
    if parameter := runs[0].variant.parameter:
        labels.append([parameter, *(exact_text(run.variant.value or ZERO) for run in runs)])
    figures = [[title, *(each.get(title, "") for each in cells)] for title in _titles(cells)]
    header, *rows = zip(*labels, *figures, strict=True)
    return TextTable(header, rows, len(labels))
