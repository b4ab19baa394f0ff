"""The results of one command, as data for JSON and CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fbcompile.simulation.result import Estimate, Figures, Simulation
from fbcompile.version import __version__

_COLUMNS = (
    "scenario", "strategy", "parameter", "value", "figure", "of", "estimate", "standard_error",
    "difference", "difference_standard_error", "exact", "alpha", "sides", "replicates", "seed",
)  # fmt: skip


@dataclass(frozen=True)
class Run:
    """A result, with its place in a sweep if there is one."""

    result: Simulation
    strategy: str
    parameter: str = ""
    value: Fraction | None = None


def by_scenario(runs: Sequence[Run]) -> list[list[Run]]:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.result.scenario, []).append(run)
    return list(groups.values())


def estimates(figures: Figures | None) -> Iterator[tuple[tuple[str, str], Estimate]]:
    """Every figure there is, by its field and the rule, hypothesis or family it belongs to."""
    for field in Figures.__annotations__ if figures else ():
        value = getattr(figures, field)
        named = value if isinstance(value, Mapping) else {"": value}
        yield from (((field, name), each) for name, each in named.items() if each is not None)


def json_data(runs: Sequence[Run]) -> dict[str, Any]:
    """One run has its figures at the top level. Several are listed under `results`."""
    first = runs[0].result
    shared = {"replicates": first.replicates, "seed": first.seed, "version": __version__}
    if len(runs) == 1:
        return _run_dict(runs[0]) | shared
    return shared | {"baseline": first.strategy, "results": list(map(_run_dict, runs))}


def _run_dict(run: Run) -> dict[str, Any]:
    result = run.result
    data: dict[str, Any] = {"strategy": run.strategy, "scenario": result.scenario}
    if run.value is not None:
        data["parameters"] = {run.parameter: float(run.value)}
    data |= _figures_dict(result)
    if result.difference:
        data["difference"] = _figures_dict(result.difference)
    return data | {
        "alpha": float(result.alpha),
        "sides": result.sides,
        "effects": result.effects,
        "true_nulls": result.true_nulls,
        "correlation": result.correlation,
        "exact": result.exact,
        "notes": result.notes,
    }


def _figures_dict(figures: Figures) -> dict[str, Any]:
    values = {field: getattr(figures, field) for field in Figures.__annotations__}
    return values | {"standard_errors": _errors(values)}


def _errors(value: Mapping[str, Any] | Estimate | None) -> object:
    if isinstance(value, Mapping):
        return {name: _errors(each) for name, each in value.items()}
    return None if value is None else value.se


def csv_text(runs: Sequence[Run]) -> str:
    """A row for each figure of each run."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for run in runs:
        result, differences = run.result, dict(estimates(run.result.difference))
        place = [_inert(result.scenario), _inert(run.strategy), run.parameter]
        value = "" if run.value is None else float(run.value)
        settings = [result.exact, float(result.alpha), result.sides, result.replicates, result.seed]
        for (field, name), estimate in estimates(result):
            gap = differences.get((field, name))
            paired = ["", ""] if gap is None else [float(gap), gap.se]
            figure = [field, _inert(name), float(estimate), estimate.se]
            writer.writerow([*place, value, *figure, *paired, *settings])
    return text.getvalue()


def _inert(text: str) -> str:
    """A spreadsheet would run text that starts as a formula does."""
    text = " ".join(text.splitlines())
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
