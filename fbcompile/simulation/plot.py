"""Power against a swept parameter. Lines differ in marker and dashes, so no colour is needed."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING

from fbcompile.errors import InputError, Origin
from fbcompile.exact.printing import pretty_name
from fbcompile.simulation.result import Estimate, Simulation
from fbcompile.simulation.runs import Run, by_scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")
_MOST_HYPOTHESES = 9  # More lines than that cannot be told apart.
_MOST_PANELS = 24
_MARKERS = "os^vDPX<>*h"
_DASHES = ("-", "--", "-.", ":")
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#007a59", "#8e4585")
_SETTINGS = {"text.parse_math": False, "text.usetex": False, "svg.hashsalt": "0", "font.size": 9}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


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
    labels = dict.fromkeys(label for panel in curves for label in panel)
    looks = zip(cycle(_MARKERS), cycle(_DASHES), cycle(_COLOURS))
    styles = {label: next(looks) for label in labels}
    columns = min(2, len(groups))
    rows = -(-len(groups) // columns)
    height = max(3.3 * rows, 0.33 * len(labels)) + 0.5
    figure = Figure((4.4 * columns + 2.4, height), layout="constrained")
    handles = {}
    for number, (group, panel) in enumerate(zip(groups, curves, strict=True), 1):
        axes = figure.add_subplot(rows, columns, number)
        for label, points in panel.items():
            marker, dashes, colour = styles[label]
            points.sort()
            handles[label] = axes.errorbar(
                [value for value, _ in points],
                [estimate for _, estimate in points],
                [2 * estimate.se for _, estimate in points],
                marker=marker,
                linestyle=dashes,
                color=colour,
                linewidth=1.2,
                elinewidth=0.5,
                markersize=5,
                markerfacecolor="none",
                markevery=1 + len(points) // 22,
            ).lines[0]
        _label(axes, group[0])
    figure.legend(
        list(handles.values()),
        [_wrapped(label, 28) for label in handles],
        loc="outside right upper",
        frameon=False,
        handlelength=3.5,
    )
    first = runs[0].result
    caption = f"{first.replicates:,} trials, seed {first.seed}. Bars are ±2 standard errors."
    figure.supxlabel(caption, fontsize=8, x=0.01, ha="left")
    return figure


def _curves(runs: Sequence[Run]) -> dict[str, list[tuple[float, Estimate]]]:
    alone = len({run.variant.name for run in runs}) == 1
    inexact = {run.variant.name for run in runs if not run.result.exact}
    curves: dict[str, list[tuple[float, Estimate]]] = {}
    for run in runs:
        for title, estimate in _plotted(run.result, by_hypothesis=alone).items():
            label = title if alone else f"{run.variant.name}: {title}"
            label += " (inexact)" if run.variant.name in inexact else ""
            curves.setdefault(label, []).append((float(run.variant.value or 0), estimate))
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
