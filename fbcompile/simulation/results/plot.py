"""Power against a swept parameter. Lines differ in marker and dashes, so no colour is needed."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fbcompile.common.errors import InputError, Origin
from fbcompile.exact.printing import pretty_name
from fbcompile.simulation.results.figures import Estimate, Simulation
from fbcompile.simulation.results.runs import Run, by_scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")
_MOST_HYPOTHESES = 9  # More lines than that cannot be told apart.
_MOST_PANELS = 24
_MARKERS = "os^vDPX<>*h"
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#007a59", "#8e4585")
_SETTINGS = {"text.parse_math": False, "text.usetex": False, "svg.hashsalt": "0", "font.size": 9}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class _Curve(NamedTuple):
    strategy: str  # Empty if it is the only one, and exact.
    figure: str


def plot_format(path: Path, scenarios: int) -> str:
    """The format that the file's name asks for. Call it before a long run."""
    ending = path.suffix.lower().removeprefix(".")
    if ending not in _FORMATS:
        fix = "End its name with .png, .svg or .pdf."
        raise InputError("A plot cannot be saved in this format.", fix, Origin(str(path)))
    if scenarios > _MOST_PANELS:
        message = f"A plot has room for {_MOST_PANELS} scenarios, not {scenarios}."
        raise InputError(message, "Split the scenario file.", Origin(str(path)))
    return ending


def power_plot(runs: Sequence[Run], ending: str) -> bytes:
    import matplotlib

    file = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        _figure(runs).savefig(file, format=ending, dpi=200, metadata=_UNDATED.get(ending))
    return file.getvalue()


def _figure(runs: Sequence[Run]) -> Figure:
    from matplotlib.figure import Figure

    groups = by_scenario(runs)
    curves = [_curves(group) for group in groups]
    styles = _styles(list(dict.fromkeys(curve for panel in curves for curve in panel)))
    columns = min(2, len(groups))
    rows = -(-len(groups) // columns)
    height = max(3.3 * rows, 0.36 * len(styles)) + 0.5
    figure = Figure((4.4 * columns + 2.4, height), layout="constrained")
    handles = {}
    for number, (group, panel) in enumerate(zip(groups, curves, strict=True), 1):
        axes = figure.add_subplot(rows, columns, number)
        for curve, points in panel.items():
            points.sort()
            handles[curve] = axes.errorbar(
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
        _label(axes, group[0])
    figure.legend(
        list(handles.values()),
        ["\n".join(_wrapped(part, 30) for part in curve if part) for curve in handles],
        loc="outside right upper",
        frameon=False,
        handlelength=3.5,
    )
    first = runs[0].result
    caption = f"{first.replicates:,} trials, seed {first.seed}. Bars are ±2 standard errors."
    figure.supxlabel(caption, fontsize=8, x=0.01, ha="left")
    return figure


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
    inexact = {run.variant.name for run in runs if not run.result.exact}
    curves: dict[_Curve, list[tuple[float, Estimate]]] = {}
    for run in runs:
        name = run.variant.name
        strategy = f"{name} (inexact)" if name in inexact else "" if alone else name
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


def _label(axes: Axes, run: Run) -> None:
    axes.set_title(_wrapped(run.scenario, 50), loc="left", fontsize=10)
    axes.set_xlabel(pretty_name(run.variant.parameter))
    axes.set_ylabel("Power")
    if run.result.average_power is None:
        axes.set(ylabel="FWER", ylim=(0, 1.1 * axes.get_ylim()[1]))
    axes.ticklabel_format(useOffset=False)
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)


def _wrapped(text: str, width: int) -> str:
    visible = "".join(char if char.isprintable() else " " for char in text)
    return textwrap.fill(visible, width, max_lines=3, placeholder="…")
