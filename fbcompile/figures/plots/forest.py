"""The forest plot: each estimate with its intervals and its bound, on its measure's own scale."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from fbcompile.common.errors import InputError
from fbcompile.exact.printing import exact_text
from fbcompile.figures import style
from fbcompile.figures.plots.canvas import label, plotted
from fbcompile.strategy.endpoint import Endpoint
from fbcompile.strategy.result import HypothesisResult, Result, percent_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_ROWS = 100
_COLOUR = style.tones(0).dark
_SHARED_SCALES = ("hazard-ratio", "vaccine-efficacy", "ratio", "risk-difference")
_LOOKS: dict[str, dict[str, Any]] = {
    "Rejected": {"marker": "s", "linestyle": "", "color": _COLOUR},
    "Not rejected": {"marker": "s", "linestyle": "", "color": _COLOUR, "mfc": style.PAPER},
    "Not tested": {"marker": "o", "linestyle": "", "color": style.FAINT, "mfc": style.PAPER},
    "Pending": {"marker": "o", "linestyle": "", "color": _COLOUR, "mfc": style.PAPER},
    "Interval": {"linewidth": 2.5, "color": _COLOUR, "solid_capstyle": "butt"},
    "At the level of its test": {"linewidth": 0.8, "marker": "|", "ms": 5, "color": _COLOUR},
    "Simultaneous bound": {"linewidth": 0.8, "marker": "d", "ms": 4, "color": style.tones(1).dark},
    "Margin": {"linestyle": "--", "linewidth": 0.8, "color": style.FAINT},
}


def has_forest(result: Result) -> bool:
    outcomes = result.hypotheses.values()
    return len(outcomes) <= MOST_ROWS and any(each.estimate is not None for each in outcomes)


def forest(result: Result, format: str) -> bytes:
    """As a png, svg or pdf file."""
    if len(result.hypotheses) > MOST_ROWS:
        message = f"A forest plot holds at most {MOST_ROWS} hypotheses."
        raise InputError(message, "Read the estimates from the table.")
    if not has_forest(result):
        raise InputError("The result has no estimates to plot.", "Add them to the table.")
    panels = _panels(result)
    lines = max(_name(result, each).count("\n") + 1 for panel in panels for each in panel)
    height = 0.6 + sum(0.55 + (0.2 + 0.14 * max(lines, 2)) * len(panel) for panel in panels)
    return plotted(
        lambda figure: _draw(figure, result, panels), (style.PAGE_WIDTH / 72, height), format
    )


def _panels(result: Result) -> list[list[HypothesisResult]]:
    """Those that share an axis. A difference has a unit of its own."""
    panels: dict[object, list[HypothesisResult]] = {}
    for name, outcome in result.hypotheses.items():
        endpoint, scale = result.strategy.endpoints.get(name), None
        if endpoint:
            is_shared = endpoint.measure.name in _SHARED_SCALES
            scale = endpoint.measure, endpoint.better, is_shared or endpoint.same_as or name
        panels.setdefault(scale, []).append(outcome)
    return [own for own in panels.values() if any(each.estimate is not None for each in own)]


def _name(result: Result, outcome: HypothesisResult) -> str:
    name, labels = outcome.name, result.strategy.labels
    text = f"{name}: {labels[name]}" if name in labels else name
    return label(f"{text} ({outcome.p_look})" if outcome.p_look else text, 26)


def _draw(figure: Figure, result: Result, panels: list[list[HypothesisResult]]) -> None:
    from matplotlib.lines import Line2D

    grid = figure.subplots(len(panels), squeeze=False, height_ratios=list(map(len, panels)))
    used = set()
    for axes, outcomes in zip(grid[:, 0], panels, strict=True):
        ends = _set_scale(axes, result.strategy.endpoints.get(outcomes[0].name), outcomes)
        axes.set_ylim(len(outcomes) - 0.5, -0.5)
        axes.set_yticks(range(len(outcomes)), [_name(result, each) for each in outcomes])
        axes.tick_params(axis="y", length=0, pad=9)
        axes.spines["left"].set_visible(False)
        for row, outcome in enumerate(outcomes):
            used |= _draw_row(axes, row, outcome, ends)
            text = _numbers(result, outcome).replace("-", "−")
            axes.text(1.04, row, text, transform=axes.get_yaxis_transform(), va="center", size=8)
    keys = {key: Line2D([], [], **look) for key, look in _LOOKS.items() if key in used}
    bound = f"Simultaneous {exact_text(100 * result.bound_confidence)}% bound"
    names = [bound if key == "Simultaneous bound" else key for key in keys]
    spacing: Any = {"fontsize": 8, "handlelength": 1.5, "columnspacing": 1, "frameon": False}
    figure.legend(keys.values(), names, loc="outside lower center", ncols=4, **spacing)


def _set_scale(
    axes: Axes, endpoint: Endpoint | None, outcomes: list[HypothesisResult]
) -> tuple[float, float]:
    """Returns the ends of the axis."""
    from matplotlib import ticker

    is_log = bool(endpoint and endpoint.measure.logarithmic and not endpoint.measure.is_efficacy)
    marks = [x for each in outcomes for x in (each.estimate, each.margin, each.bound)]
    for interval in [i for each in outcomes for i in (each.interval, each.boundary_interval) if i]:
        marks += interval.lower, interval.upper
    shown = [
        float(x) for x in marks if x is not None and math.isfinite(x) and (x > 0 or not is_log)
    ]
    low, high = min(shown), max(shown)
    if is_log:
        factor = max(high / low, 1.2) ** (1 / 8)
        ends = low / factor, high * factor
        axes.set_xscale("log")
        is_wide = ends[1] / ends[0] > 10
        axes.xaxis.set_major_locator(
            ticker.LogLocator(subs=(1, 2, 5)) if is_wide else ticker.MaxNLocator(6)
        )
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_locator(ticker.NullLocator())
    else:
        room = (high - low or 1) / 8
        ends = low - room, high + room
    if endpoint and endpoint.measure.is_efficacy:
        axes.xaxis.set_major_formatter(ticker.PercentFormatter(1))
        ends = ends[0], min(ends[1], 1)
    axes.set_xlim(ends)
    title = endpoint and f"{endpoint.measure.title.capitalize()} ({endpoint.better} is better)"
    axes.set_xlabel(title or "Effect")
    return ends


def _draw_row(
    axes: Axes, row: int, outcome: HypothesisResult, ends: tuple[float, float]
) -> set[str]:
    """Returns the keys that the legend needs. An arrow marks an end that is off the axis."""
    used = set()

    def draw(key: str, xs: list[float], y: float | list[float]) -> None:
        inside = [min(max(x, ends[0]), ends[1]) for x in xs]
        ys = y if isinstance(y, list) else [y] * len(xs)
        look: dict[str, Any] = {**_LOOKS[key], "clip_on": False}
        axes.plot(inside, ys, markevery=[x == at for x, at in zip(xs, inside, strict=True)], **look)
        for x, at in zip(xs, inside, strict=True):
            if x != at:
                axes.plot(
                    at, ys[0], "<" if x < at else ">", color=look["color"], ms=4, clip_on=False
                )
        used.add(key)

    if outcome.margin is not None:
        draw("Margin", [float(outcome.margin)] * 2, [row - 0.5, row + 0.5])
    if (interval := outcome.boundary_interval) and interval != outcome.interval:
        draw("At the level of its test", [interval.lower, interval.upper], row + 0.2)
    if interval := outcome.interval:
        draw("Interval", [interval.lower, interval.upper], row)
    if outcome.bound is not None:
        far = math.inf if outcome.bound_side == "lower" else -math.inf
        draw("Simultaneous bound", [outcome.bound, far], row - 0.2 if outcome.interval else row)
    if outcome.estimate is not None:
        draw(outcome.status.capitalize(), [float(outcome.estimate)], row)
    return used


def _numbers(result: Result, outcome: HypothesisResult) -> str:
    if outcome.estimate is None:
        return "no estimate"
    lines = [result.effect_text(outcome, outcome.estimate)]
    if outcome.interval:
        lines = [result.estimate_text(outcome, with_confidence=True)]
    if (interval := outcome.boundary_interval) and interval != outcome.interval:
        lines.append(
            f"{percent_text(interval.confidence)}: {result.interval_text(outcome, interval)}"
        )
    if outcome.bound is not None and outcome.interval:
        lines.append(f"bound {result.bound_text(outcome, with_side=True)}")
    elif outcome.bound is not None:
        lines[0] += f" ({result.bound_text(outcome)})"
    return "\n".join(lines)
