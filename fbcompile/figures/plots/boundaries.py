"""Each hypothesis's boundaries against its information, with the statistics seen so far."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from fbcompile.common.errors import InputError, LimitError
from fbcompile.common.numerics import upper_point
from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, rounded_text
from fbcompile.figures.plots.canvas import caption, label, plotted
from fbcompile.strategy.endpoint import as_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fbcompile.endpoints.table import Boundaries, HypothesisBoundaries
    from fbcompile.looks.sequential import SequentialTest

MOST_PANELS = 24
_STYLES = (("#0072b2", "o"), ("#d55e00", "s"), ("#009e73", "^"), ("#cc79a7", "D"), ("#e69f00", "v"))
_MOST_NAMED_LOOKS = 6


def boundary_plot(found: Boundaries, format: str) -> bytes:
    """A panel for each hypothesis that has more than one look."""
    panels = [own for own in found.hypotheses.values() if own.schedule.spending]
    if not panels:
        message = "No hypothesis has more than one look, so there is no boundary to plot."
        raise InputError(message, "Leave out --plot.", found.strategy.origin)
    if len(panels) > MOST_PANELS:
        message = f"The plot would have {len(panels)} panels, and the limit is {MOST_PANELS}."
        raise LimitError(message, "Plot the CSV in another program.", found.strategy.origin)
    columns = min(len(panels), 2 if len(panels) <= 6 else 3)
    rows = math.ceil(len(panels) / columns)

    methods = _methods_text(panels)

    def draw(figure: Figure) -> None:
        for place, own in enumerate(panels, 1):
            _panel(figure.add_subplot(rows, columns, place), own)
        caption(figure, methods)

    return plotted(draw, (max(4.5, 3.2 * columns), 3.3 * rows + 0.3), format)


def _methods_text(panels: list[HypothesisBoundaries]) -> str:
    by_spending: dict[str, list[str]] = {}
    for own in panels:
        by_spending.setdefault(own.spending, []).append(own.test.name)
    return " ".join(f"{listing(names)}: {spending}." for spending, names in by_spending.items())


def _panel(axes: Axes, own: HypothesisBoundaries) -> None:
    test, levels = own.test, list(own.by_level)
    named = levels if len(levels) <= len(_STYLES) else [levels[0], levels[-1]]
    looks = own.by_level[levels[0]]
    at = {row.look: float(as_count(row.information, own.schedule, own.endpoint)) for row in looks}
    for level, rows in own.by_level.items():
        zs = [row.z if math.isfinite(row.z) else math.nan for row in rows]
        if level in named:
            colour, marker = _STYLES[named.index(level)]
            name = f"level {rounded_text(level)}"
            axes.plot([*at.values()], zs, color=colour, marker=marker, markersize=4, label=name)
        else:
            name = "levels between" if level == levels[1] else "_"
            axes.plot([*at.values()], zs, color="#bbbbbb", linewidth=0.6, zorder=1, label=name)
    futility = {row.look: row.futility_z for row in looks if row.futility_z is not None}
    if futility:
        axes.plot([at[look] for look in futility], [*futility.values()], "k:d", label="futility")
    signed = test.sides != 2 or bool(futility)
    if seen := _observed(test, signed):
        axes.plot([at[look] for look in seen], [*seen.values()], "kx", label="observed")
    if len(looks) <= _MOST_NAMED_LOOKS:
        names = [f"{decimal_text(Fraction(x), 4)}\n{label(look, 8)}" for look, x in at.items()]
        axes.set_xticks([*at.values()], names)
    axes.margins(0.12)
    axes.set(title=label(test.name), xlabel="Information", ylabel="z" if signed else "|z|")
    axes.legend(frameon=False, fontsize=8, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.35))


def _observed(test: SequentialTest, signed: bool) -> dict[str, float]:
    """On a signed axis, a two-sided result whose direction is not known has no place."""
    found = test.z
    if not signed:
        found = {look: upper_point(float(p) / 2) for look, p in test.p.items() if p < 1}
    return {look: z for look, z in found.items() if math.isfinite(z)}
