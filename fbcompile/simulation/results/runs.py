"""The runs of one command, and their results as JSON and CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fbcompile.common.spreadsheet import shielded
from fbcompile.common.version import __version__
from fbcompile.exact.printing import exact_text
from fbcompile.simulation.results.figures import (
    TITLES,
    Estimate,
    Figures,
    Simulation,
    by_look,
    estimates,
)
from fbcompile.strategy.base import Strategy

_COLUMNS = (
    "scenario", "strategy", "parameter", "value", "figure", "of", "estimate", "standard_error",
    "baseline", "difference", "difference_standard_error", "exact", "alpha", "sides", "replicates",
    "seed",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Variant:
    """A named strategy, with its place in a sweep if there is one."""

    name: str
    strategy: Strategy
    parameter: str = ""
    value: Fraction | None = None
    baseline: Variant | None = None  # An earlier variant, which this one is compared with.

    @property
    def label(self) -> str:
        if self.value is None:
            return self.name
        return f"{self.name} at {self.parameter} = {exact_text(self.value)}"


@dataclass(frozen=True)
class Run:
    variant: Variant
    scenario: str
    result: Simulation
    difference: Figures | None  # The result minus the baseline's, on the same draws.


def by_scenario(runs: Sequence[Run]) -> list[list[Run]]:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.scenario, []).append(run)
    return list(groups.values())


def json_data(runs: Sequence[Run]) -> dict[str, Any]:
    """One run has its figures at the top level. Several are listed under `results`."""
    first = runs[0].result
    shared = {"replicates": first.replicates, "seed": first.seed, "version": __version__}
    if len(runs) == 1:
        return _run_dict(runs[0]) | shared
    return shared | {"results": list(map(_run_dict, runs))}


def _run_dict(run: Run) -> dict[str, Any]:
    variant, result = run.variant, run.result
    data: dict[str, Any] = {"strategy": variant.name, "scenario": run.scenario}
    if variant.value is not None:
        data["parameters"] = {variant.parameter: float(variant.value)}
    data |= result_dict(result)
    if variant.baseline and run.difference:
        data |= {"baseline": variant.baseline.label, "difference": _figures_dict(run.difference)}
    return data


def result_dict(result: Simulation) -> dict[str, Any]:
    return _figures_dict(result) | {
        "alpha": float(result.alpha),
        "sides": result.sides,
        "effects": result.effects,
        "assumed": {
            name: {
                "measure": each.measure.name,
                "effect": float(each.assumed or 0),
                "size": None if each.size is None else float(each.size),
                "method": each.method,
            }
            for name, each in result.assumed.items()
        },
        "true_nulls": result.true_nulls,
        "correlation": result.correlation,
        "exact": result.exact,
        "notes": result.notes,
    }


def _figures_dict(figures: Figures) -> dict[str, Any]:
    fields = Figures.__annotations__ if figures.fwer_by_look else TITLES
    values = {field: getattr(figures, field) for field in fields}
    return values | {"standard_errors": _errors(values)}


def _errors(value: Mapping[str, Any] | Estimate | None) -> object:
    if isinstance(value, Mapping):
        return {name: _errors(each) for name, each in value.items()}
    return None if value is None else value.se


def csv_text(runs: Sequence[Run]) -> str:
    """A row for each figure of each run. Looks add the column `look`, and endpoints `method`."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    has_looks = any(run.result.fwer_by_look for run in runs)
    has_methods = any(run.result.assumed for run in runs)
    writer.writerow([*_COLUMNS, *["look"] * has_looks, *["method"] * has_methods])
    for run in runs:
        variant, result, differences = run.variant, run.result, _flat(run.difference)
        place = [_inert(run.scenario), _inert(variant.name), variant.parameter]
        value = "" if variant.value is None else float(variant.value)
        baseline = _inert(variant.baseline.label) if variant.baseline else ""
        settings = [result.exact, float(result.alpha), result.sides, result.replicates, result.seed]
        for (field, name, look), estimate in _flat(result).items():
            gap = differences.get((field, name, look))
            paired = ["", "", ""] if gap is None else [baseline, float(gap), gap.se]
            figure = [field, _inert(name), float(estimate), estimate.se]
            row = [*place, value, *figure, *paired, *settings]
            method = result.assumed[name].method if name in result.assumed else ""
            writer.writerow([*row, *[_inert(look)] * has_looks, *[method] * has_methods])
    return text.getvalue()


def _flat(figures: Figures | None) -> dict[tuple[str, str, str], Estimate]:
    flat = {(field, name, ""): each for (field, name), each in estimates(figures)}
    for (field, name), looks in by_look(figures):
        flat |= {(f"{field}_by_look", name, look): each for look, each in looks.items()}
    return flat


def _inert(text: str) -> str:
    return shielded(" ".join(text.splitlines()))
