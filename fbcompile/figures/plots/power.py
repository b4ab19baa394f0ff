"""Simulated power: against a swept parameter, or else by hypothesis. No colour is needed."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fbcompile.common.errors import InputError, Origin
from fbcompile.endpoints.explain import methods_text
from fbcompile.exact.printing import pretty_name
from fbcompile.figures.plots.canvas import caption, label, plot_format, plotted
from fbcompile.simulation.results.figures import Estimate, Simulation
from fbcompile.simulation.results.runs import Run, Variant, by_scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_HYPOTHESES = 9  # More lines than that cannot be told apart.
_MOST_PANELS = 24
_MOST_ROWS = 600  # Without a sweep, in all the panels.
_MARKERS = "os^vDPX<>*h"
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#007a59", "#8e4585")


class _Curve(NamedTuple):
    strategy: str  # Empty if it is the only one, and exact.
    figure: str


def power_format(path: Path, scenarios: int, variants: Sequence[Variant]) -> str:
    """The format that the file's name asks for. Call it before a long run."""
    if scenarios > _MOST_PANELS:
        message = f"A plot has room for {_MOST_PANELS} scenarios, not {scenarios}."
        raise InputError(message, "Split the scenario file.", Origin(str(path)))
    rows = scenarios * len(variants) * len(variants[0].strategy.tested)
    if rows > _MOST_ROWS and not variants[0].parameter:
        message = f"A plot has room for {_MOST_ROWS} powers, not {rows:,}."
        raise InputError(message, "Plot fewer scenarios or files at a time.", Origin(str(path)))
    return plot_format(path)


def power_plot(runs: Sequence[Run], format: str) -> bytes:
    """A panel for each scenario."""
    groups, swept = by_scenario(runs), bool(runs[0].variant.parameter)
    columns = min(2, len(groups))
    rows = -(-len(groups) // columns)
    if swept:
        styles = _styles(list(dict.fromkeys(curve for each in groups for curve in _curves(each))))
        height = max(3.3 * rows, 0.36 * len(styles))
    else:
        height = rows * (0.8 + max(len(_rows(run.result)) for run in runs) * _row_height(groups[0]))

    def draw(figure: Figure) -> None:
        handles: dict[str, Any] = {}
        for number, group in enumerate(groups, 1):
            axes = figure.add_subplot(rows, columns, number)
            handles |= _sweep_panel(axes, group, styles) if swept else _dot_panel(axes, group)
            axes.set_title(label(group[0].scenario, 50), loc="left", fontsize=10)
            axes.grid(color="0.9")
        if any(handles):
            place: Any = {
                "loc": "outside right upper",
                "frameon": False,
                "handlelength": 2 + swept * 1.5,
            }
            figure.legend(handles.values(), handles, **place)
        caption(figure, simulation_text([run.result for run in runs]))

    return plotted(draw, (4.4 * columns + 2.4, height + 0.5), format)


def simulation_text(results: Sequence[Simulation]) -> str:
    first = results[0]
    trials = f"{first.replicates:,} trials, seed {first.seed}. Bars are ±2 standard errors."
    methods = methods_text(each for result in results for each in result.assumed.values())
    return f"{trials} {methods}".strip()


def _rows(result: Simulation) -> dict[str, Estimate]:
    rows = {
        f"{name} (true null)" if name in result.true_nulls else name: power
        for name, power in result.power.items()
    }
    return (
        rows
        | {f"Success: {name}": rate for name, rate in result.success.items()}
        | ({"FWER": result.fwer} if result.true_nulls else {})
    )


def _row_height(runs: Sequence[Run]) -> float:
    return 0.18 + 0.1 * len(runs)


def _dot_panel(axes: Axes, runs: Sequence[Run]) -> dict[str, Any]:
    handles, rows = {}, list(_rows(runs[0].result))
    for number, run in enumerate(runs):
        rates = list(map(_rows(run.result).__getitem__, rows))
        offset = 0.7 * (number - (len(runs) - 1) / 2) / len(runs)
        handles[label(_strategy(run, runs), 30)] = axes.errorbar(
            rates,
            [row + offset for row in range(len(rows))],
            xerr=[2 * each.se for each in rates],
            marker=_MARKERS[number % len(_MARKERS)],
            color=_COLOURS[number % len(_COLOURS)],
            linestyle="none",
            elinewidth=0.8,
            markersize=5,
            markerfacecolor="none",
            clip_on=False,
        ).lines[0]
    axes.set_yticks(range(len(rows)), [label(name, 30) for name in rows])
    axes.set(xlabel="Chance of rejection", xlim=(0, 1), ylim=(len(rows) - 0.5, -0.5))
    return handles


def _sweep_panel(
    axes: Axes, runs: Sequence[Run], styles: dict[_Curve, dict[str, Any]]
) -> dict[str, Any]:
    handles = {}
    for curve, points in _curves(runs).items():
        points.sort()
        handles["\n".join(label(part, 30) for part in curve if part)] = axes.errorbar(
            [value for value, _ in points],
            [estimate for _, estimate in points],
            [2 * estimate.se for _, estimate in points],
            **styles[curve],
            linewidth=1.2,
            elinewidth=0.5,
            markersize=5,
            markerfacecolor="none",
            markevery=1 + len(points) // 22,
            errorevery=1 + len(points) // 22,
        ).lines[0]
    axes.set(xlabel=pretty_name(runs[0].variant.parameter), ylabel="Power")
    if runs[0].result.average_power is None:
        axes.set(ylabel="FWER", ylim=(0, 1.1 * axes.get_ylim()[1]))
    axes.ticklabel_format(useOffset=False)
    return handles


def _strategy(run: Run, runs: Sequence[Run]) -> str:
    """Its name, unless it is the only one and exact."""
    name = run.variant.name
    if any(each.variant.name == name and not each.result.exact for each in runs):
        return f"{name} (inexact)"
    return name if any(each.variant.name != name for each in runs) else ""


def _styles(curves: Sequence[_Curve]) -> dict[_Curve, dict[str, Any]]:
    """Among several strategies, marker and colour tell the strategy, and dashes the figure."""
    strategies = list(dict.fromkeys(curve.strategy for curve in curves))
    figures = list(dict.fromkeys(curve.figure for curve in curves if curve.figure != "FWER"))
    styles = {}
    for number, curve in enumerate(curves):
        look = strategies.index(curve.strategy) if strategies[1:] else number
        rank = figures.index(curve.figure) if curve.figure in figures else 0
        dots = rank - 1 if strategies[1:] else rank % 4 - 1
        styles[curve] = {
            "marker": _MARKERS[look % len(_MARKERS)],
            "color": _COLOURS[look % len(_COLOURS)],
            "linestyle": "-" if dots < 0 else (0, (4, 1.5, *(1, 1.5) * dots)),
        }
    return styles


def _curves(runs: Sequence[Run]) -> dict[_Curve, list[tuple[float, Estimate]]]:
    alone = len({run.variant.name for run in runs}) == 1
    curves: dict[_Curve, list[tuple[float, Estimate]]] = {}
    for run in runs:
        strategy = _strategy(run, runs)
        for figure, estimate in _plotted(run.result, by_hypothesis=alone).items():
            point = float(run.variant.value or 0), estimate
            curves.setdefault(_Curve(strategy, figure), []).append(point)
    return curves


def _plotted(result: Simulation, *, by_hypothesis: bool) -> dict[str, Estimate]:
    if result.average_power is None:
        return {"FWER": result.fwer}
    shown = {"Average power": result.average_power}
    shown |= {f"Success: {name}": rate for name, rate in result.success.items()}
    false = [name for name in result.power if name not in result.true_nulls]
    if by_hypothesis and 1 < len(false) <= _MOST_HYPOTHESES:
        shown |= {f"Power of {name}": result.power[name] for name in false}
    return shown
