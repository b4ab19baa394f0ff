"""The forest plot of estimates with their simultaneous confidence bounds."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from fbcompile.common.errors import InputError
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.figures import style
from fbcompile.figures.plots.canvas import label, plotted
from fbcompile.strategy.result import HypothesisResult, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_ROWS = 100
_COLOUR = style.tones(0).dark


def forest(result: Result, format: str) -> bytes:
    """As a png, svg or pdf file."""
    if not result.bound_side:
        raise InputError("The result has no confidence bounds to plot.", "Ask for bounds first.")
    if len(result.hypotheses) > MOST_ROWS:
        message = f"A forest plot holds at most {MOST_ROWS} hypotheses."
        raise InputError(message, "Read the bounds from the table.")
    labels = result.strategy.labels
    names = [label(f"{n}: {labels[n]}" if n in labels else n, 30) for n in result.hypotheses]
    row_height = 0.16 + 0.14 * max(len(name.splitlines()) for name in names)
    inches = (style.PAGE_WIDTH / 72, 1.2 + row_height * len(names))
    return plotted(lambda figure: _draw(figure, result, names), inches, format)


def _draw(figure: Figure, result: Result, names: list[str]) -> None:
    from matplotlib.lines import Line2D

    outcomes, lower = list(result.hypotheses.values()), result.bound_side == "lower"
    axes = figure.subplots()
    marks = [float(x) for o in outcomes for x in (o.estimate, o.margin, o.bound) if x is not None]
    marks = [x for x in marks if math.isfinite(x)] or [0]
    room = (max(marks) - min(marks) or 1) / 8
    ends = min(marks) - room, max(marks) + room
    for row, outcome in enumerate(outcomes):
        _interval(axes, row, outcome, ends if lower else ends[::-1])
    confidence = exact_text(100 * (1 - result.alpha))
    axes.set(xlim=ends, ylim=(len(names) - 0.5, -0.5))
    axes.set_xlabel(f"Effect, with simultaneous {confidence}% {result.bound_side} bounds")
    axes.set_yticks(range(len(names)), names)
    axes.tick_params(axis="y", length=0, pad=9)
    axes.spines["left"].set_visible(False)

    numbers = [f"{_estimate_text(outcome)} ({outcome.bound_text})" for outcome in outcomes]
    for row, text in enumerate(["Estimate (bound)", *numbers], -1):
        weight = "bold" if row < 0 else "normal"
        place = axes.get_yaxis_transform()
        axes.text(
            1.04,
            max(row, -0.7),
            text.replace("-", "−"),
            transform=place,
            va="center",
            weight=weight,
        )
    keys = {
        "Rejected": Line2D([], [], color=_COLOUR, marker="s", linestyle=""),
        "Not rejected": Line2D([], [], color=_COLOUR, marker="s", mfc=style.PAPER, linestyle=""),
        "Bound": Line2D([], [], color=_COLOUR, marker="|", ms=9, mew=1.5, linestyle=""),
        "Margin": Line2D([], [], color=style.FAINT, linestyle="--", linewidth=0.8),
    }
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=4, frameon=False)


def _estimate_text(outcome: HypothesisResult) -> str:
    return "none" if outcome.estimate is None else decimal_text(outcome.estimate)


def _interval(axes: Axes, row: int, outcome: HypothesisResult, ends: tuple[float, ...]) -> None:
    """From the bound to the second of `ends`. An arrow marks an end that is infinite."""
    assert outcome.bound is not None
    closed, far = ends
    backward, forward = "<>" if closed < far else "><"
    bounded = math.isfinite(outcome.bound)
    start = outcome.bound if bounded else closed
    colour = _COLOUR if bounded else style.FAINT
    if outcome.margin is not None:
        margin = [float(outcome.margin)] * 2
        axes.plot(margin, [row - 0.5, row + 0.5], "--", color=style.FAINT, linewidth=0.8)
    axes.plot([start, far], [row, row], color=colour, linewidth=1.5 if bounded else 0.8)
    cap, size = ("|", 9) if bounded else (backward, 4)
    axes.plot(start, row, cap, color=colour, ms=size, mew=1.5, clip_on=False)
    axes.plot(far, row, forward, color=colour, ms=4, mew=1.5, clip_on=False)
    if outcome.estimate is not None:
        fill = _COLOUR if outcome.rejected else style.PAPER
        axes.plot(float(outcome.estimate), row, "s", color=_COLOUR, mfc=fill)
