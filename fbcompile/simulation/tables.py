"""Lay results out for reading."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fbcompile.exact.printing import exact_text
from fbcompile.simulation.result import Estimate, Figures, Simulation
from fbcompile.simulation.runs import Run, by_scenario, estimates
from fbcompile.wording import counted, listing

_TITLES = {
    "fwer": "FWER",
    "average_power": "Average power",
    "disjunctive_power": "At least one false null",
    "conjunctive_power": "All false nulls",
    "any_rejected": "At least one rejected",
    "all_rejected": "All rejected",
    "success": "Success: {}",
    "power": "Power of {}",
    "any_in_family": "At least one in {}",
    "all_in_family": "All in {}",
}
_HEADLINES = ("fwer", "average_power", "success")
_COLUMNS = 4  # Of figures, so that a table fits a terminal.


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def layout(runs: Sequence[Run]) -> Iterator[str | Table]:
    """Paragraphs and tables, in the order to print them."""
    first, groups = runs[0].result, by_scenario(runs)
    yield (
        f"{counted(first.replicates, 'trial')}, seed {first.seed}, "
        f"{'one' if first.sides == 1 else 'two'}-sided tests at {_alphas(runs)}.\n"
        "Monte Carlo standard errors are in brackets."
    )
    for group in groups:
        yield _assumptions(group[0].result)
        yield from _sweep_tables(group) if group[0].parameter else _scenario_tables(group)
    if len(groups) > 1 and not runs[0].parameter:
        yield "Summary"
        places = [[run.result.scenario, _marked(run)] for run in runs]
        cells = [_cells(run.result, run.result, _HEADLINES) for run in runs]
        yield from _side_by_side(["Scenario", "Strategy"], places, cells)
    if lines := notes(runs):
        yield "\n".join(lines)


def notes(runs: Sequence[Run]) -> list[str]:
    """Each note once, with the strategies that it is about unless that is all of them."""
    about: dict[str, dict[str, None]] = {}
    for run in runs:
        for note in run.result.notes:
            about.setdefault(note, {})[run.strategy] = None
    count = len({run.strategy for run in runs})
    return [
        f"Note: {note}" if len(names) == count else f"Note on {listing(names)}: {note}"
        for note, names in about.items()
    ]


def plain_text(result: Simulation) -> str:
    parts = []
    for part in layout([Run(result, result.strategy or "Estimate")]):
        if isinstance(part, Table):
            rows = [part.header, *part.rows]
            width = max(len(label) for label, _ in rows)
            part = "\n".join(f"{label:{width}}   {figure}" for label, figure in rows)
        parts.append(part)
    return "\n\n".join(parts)


def _alphas(runs: Sequence[Run]) -> str:
    alphas = dict.fromkeys(run.result.alpha for run in runs)
    if len(alphas) == 1:
        return f"alpha = {exact_text(*alphas)}"
    each = (f"{exact_text(run.result.alpha)} for {run.result.strategy}" for run in runs)
    return f"alpha = {listing(dict.fromkeys(each))}"


def _assumptions(result: Simulation) -> str:
    means = [f"{name} = {mean:.4g}" for name, mean in result.effects.items() if mean]
    correlation = result.correlation
    lines = [
        f"Means of z: {listing(means) if means else 'all 0'}.",
        f"True nulls: {listing(result.true_nulls)}.",
        f"Correlation: {'a matrix' if isinstance(correlation, Mapping) else f'{correlation:g}'}.",
    ]
    return "\n".join([result.scenario, *lines] if result.scenario else lines)


def _marked(run: Run) -> str:
    return run.strategy if run.result.exact else f"{run.strategy} (inexact)"


def _cells(
    result: Simulation, figures: Figures | None, fields: Sequence[str] = tuple(_TITLES)
) -> dict[str, str]:
    cells = {}
    for (field, name), estimate in estimates(figures):
        repeats = field.endswith("junctive_power") and not result.true_nulls
        if field in fields and not repeats:
            null = field == "power" and name in result.true_nulls
            title = f"Error rate of {name}" if null else _TITLES[field].format(name)
            cells[title] = _shown(estimate, result.replicates, signed=figures is not result)
    return cells


def _shown(estimate: Estimate, replicates: int, *, signed: bool) -> str:
    if signed and estimate == estimate.se == 0:
        return "0"
    # Enough to show a standard error, which is smaller for a paired difference.
    digits = max(4, (len(str(replicates)) + 3) // 2) + signed
    return f"{estimate:{'+' * signed}.{digits}f} ({estimate.se:.{digits}f})"


def _scenario_tables(runs: Sequence[Run]) -> Iterator[str | Table]:
    yield from _figures_by_strategy(runs, [_cells(run.result, run.result) for run in runs])
    if others := runs[1:]:
        yield f"Differences from {runs[0].strategy}, on the same draws"
        cells = [_cells(run.result, run.result.difference) for run in others]
        yield from _figures_by_strategy(others, cells)


def _figures_by_strategy(runs: Sequence[Run], cells: Sequence[dict[str, str]]) -> Iterator[Table]:
    titles = dict.fromkeys(title for column in cells for title in column)
    for start in range(0, len(runs), _COLUMNS):
        part = slice(start, start + _COLUMNS)
        rows = [[title, *(column.get(title, "") for column in cells[part])] for title in titles]
        yield Table(["Figure", *map(_marked, runs[part])], rows)


def _sweep_tables(runs: Sequence[Run]) -> Iterator[Table]:
    header = ["Strategy", runs[0].parameter]
    places = [[_marked(run), exact_text(run.value)] for run in runs if run.value is not None]
    if len({place[0] for place in places}) == 1 and runs[0].result.exact:
        header, places = header[1:], [place[1:] for place in places]
    for fields in (_HEADLINES, [field for field in _TITLES if field not in _HEADLINES]):
        cells = [_cells(run.result, run.result, fields) for run in runs]
        yield from _side_by_side(header, places, cells)


def _side_by_side(
    header: list[str], places: Sequence[list[str]], cells: Sequence[dict[str, str]]
) -> Iterator[Table]:
    """A row for each run, and a column for each figure."""
    titles = list(dict.fromkeys(t for row in sorted(cells, key=len, reverse=True) for t in row))
    for start in range(0, len(titles), _COLUMNS):
        shown = titles[start : start + _COLUMNS]
        rows = [
            [*place, *(row.get(title, "") for title in shown)]
            for place, row in zip(places, cells, strict=True)
        ]
        yield Table([*header, *shown], rows)
