"""The objective of tuning against each parameter."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fbcompile.common.errors import InputError
from fbcompile.exact.printing import pretty_name
from fbcompile.figures.plots.canvas import caption, label, plotted
from fbcompile.figures.plots.power import simulation_text
from fbcompile.tuning.flatness import FLAT
from fbcompile.tuning.result import Tuning

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = 3


def tuning_plot(tuning: Tuning, format: str) -> bytes:
    if not tuning.curves:
        raise InputError("No parameter was free to vary, so there is no plot.", "Leave it out.")
    columns = min(_COLUMNS, len(tuning.curves))
    rows = -(-len(tuning.curves) // columns)

    def draw(figure: Figure) -> None:
        handles: dict[str, Any] = {}
        for number, name in enumerate(tuning.curves):
            first = figure.axes[0] if number else None
            axes = figure.add_subplot(rows, columns, number + 1, sharey=first)
            _panel(axes, tuning, name)
            if number % columns == 0:
                axes.set_ylabel(label(tuning.goal.text[0].upper() + tuning.goal.text[1:], 35))
            handles |= dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
        figure.legend(handles.values(), handles, loc="outside right upper", frameon=False)
        others = " The other parameters keep their best values." if columns > 1 else ""
        caption(figure, simulation_text(list(tuning.results.values())) + others)

    return plotted(draw, (max(4.4, 2.9 * columns) + 2, 2.8 * rows + 0.5), format)


def _panel(axes: Axes, tuning: Tuning, name: str) -> None:
    curve = tuning.curves[name]
    near = f"Within {FLAT * tuning.goal.scale:g} of the best"
    axes.axvspan(*curve.flat, color="0.9", label=near)
    errors = [2 * each.se for each in curve.objective]
    axes.errorbar(curve.values, curve.objective, errors, color="black", lw=1.2, elinewidth=0.5)
    points = zip(curve.values, curve.objective, curve.enough_power, strict=True)
    if short := [(value, objective) for value, objective, enough in points if not enough]:
        axes.plot(*zip(*short, strict=True), "x", color="#d55e00", label="A least power is missed")
    axes.plot(tuning.parameters[name], tuning.objective, "o", color="#0072b2", label="Best")
    axes.axvline(tuning.rounded.parameters[name], color="#0072b2", ls="--", lw=1, label="Rounded")
    axes.axvline(tuning.start.parameters[name], color="0.3", ls=":", lw=1, label="Start")
    axes.set_xlabel(label(pretty_name(name)))
    axes.ticklabel_format(useOffset=False)
