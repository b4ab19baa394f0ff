"""What a simulation gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.common.display import Tabular
from fbcompile.common.text_table import TextTable
from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import exact_text
from fbcompile.strategy.endpoint import Endpoint

TITLES = {
    "fwer": "FWER",
    "average_power": "Average power",
    "disjunctive_power": "Disjunctive power",
    "conjunctive_power": "Conjunctive power",
    "any_rejected": "Any rejected",
    "all_rejected": "All rejected",
    "success": "Success: {}",
    "power": "Power of {}",
    "any_in_family": "Any in {}",
    "all_in_family": "All in {}",
}


class Estimate(float):
    """A simulated figure. It is a float, with its Monte Carlo standard error as `se`."""

    __slots__ = ("_se",)
    _se: float

    def __new__(cls, value: float, se: float = 0.0) -> Estimate:
        estimate = super().__new__(cls, value)
        estimate._se = se
        return estimate

    @property
    def se(self) -> float:
        return self._se


@dataclass(frozen=True)
class Figures:
    """Each figure is a probability, or the difference of two."""

    fwer: Estimate
    average_power: Estimate | None  # This and the next two need a false null.
    disjunctive_power: Estimate | None  # At least one false null is rejected.
    conjunctive_power: Estimate | None  # Every false null is.
    any_rejected: Estimate  # Of all the hypotheses, true or false.
    all_rejected: Estimate
    success: Mapping[str, Estimate]  # By rule.
    power: Mapping[str, Estimate]  # The rate of rejection, for true nulls too.
    any_in_family: Mapping[str, Estimate]
    all_in_family: Mapping[str, Estimate]
    fwer_by_look: Mapping[str, Estimate]  # The chance by then. Without looks, all three are empty.
    success_by_look: Mapping[str, Mapping[str, Estimate]]
    power_by_look: Mapping[str, Mapping[str, Estimate]]


@dataclass(frozen=True, repr=False)
class Simulation(Figures, Tabular):
    """The figures for one strategy in one scenario."""

    alpha: Fraction
    sides: int
    effects: Mapping[str, float]  # The mean of each z statistic.
    true_nulls: tuple[str, ...]
    correlation: float | Mapping[str, Mapping[str, float]]
    replicates: int
    seed: int
    exact: bool  # False for a graph that only comes near its design.
    notes: tuple[str, ...]
    assumed: Mapping[str, Endpoint]  # Those whose means it set.

    def parts(self) -> Iterator[str | TextTable]:
        yield settings_text(self, exact_text(self.alpha))
        yield assumptions_text(self)
        yield TextTable(["Figure", "Estimate"], list(shown_figures(self, self).items()))
        if rows := rows_by_look(self):
            yield TextTable(rows[0], rows[1:])
        yield from (f"Note: {note}" for note in self.notes)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.parts()))

    def __repr__(self) -> str:
        power = "" if self.average_power is None else f", average power {self.average_power:.4f}"
        mark = "" if self.exact else ", inexact"
        return f"<Simulation with seed {self.seed}: FWER {self.fwer:.4f}{power}{mark}>"


def estimates(figures: Figures | None) -> Iterator[tuple[tuple[str, str], Estimate]]:
    """Every overall figure, by its field and the rule, hypothesis or family it belongs to."""
    for field in TITLES if figures else ():
        value = getattr(figures, field)
        named = value if isinstance(value, Mapping) else {"": value}
        yield from (((field, name), each) for name, each in named.items() if each is not None)


def by_look(figures: Figures | None) -> Iterator[tuple[tuple[str, str], Mapping[str, Estimate]]]:
    """The figures that are also given by look, under the keys of `estimates`."""
    if figures and figures.fwer_by_look:
        yield ("fwer", ""), figures.fwer_by_look
        yield from ((("success", name), each) for name, each in figures.success_by_look.items())
        yield from ((("power", name), each) for name, each in figures.power_by_look.items())


def settings_text(result: Simulation, alpha: str) -> str:
    return (
        f"{counted(result.replicates, 'trial')}, seed {result.seed}, "
        f"{'one' if result.sides == 1 else 'two'}-sided tests at alpha = {alpha}.\n"
        "Monte Carlo standard errors are in brackets."
    )


def assumptions_text(result: Simulation) -> str:
    means = [f"{name} = {mean:.4g}" for name, mean in result.effects.items() if mean]
    correlation = result.correlation
    assumed = "".join(f"{name}: {_assumed_text(each)}.\n" for name, each in result.assumed.items())
    return assumed + (
        f"Means of z: {listing(means, most=None) if means else 'all 0'}.\n"
        f"True nulls: {listing(result.true_nulls, most=None)}.\n"
        f"Correlation: {'a matrix' if isinstance(correlation, Mapping) else f'{correlation:g}'}."
    )


def _assumed_text(endpoint: Endpoint) -> str:
    text = f"{endpoint.measure.title} {endpoint.shown(endpoint.assumed or Fraction(0))}"
    if endpoint.size:
        text += f", with {exact_text(round(endpoint.size, 1))} {endpoint.measure.unit}"
    return text


def shown_figures(
    result: Simulation, figures: Figures | None, fields: Sequence[str] = tuple(TITLES)
) -> dict[str, str]:
    false_nulls = len(result.effects) - len(result.true_nulls)
    cells = {}
    for (field, name), estimate in estimates(figures):
        repeats = field.endswith("junctive_power") and false_nulls in (1, len(result.effects))
        if field in fields and not repeats:
            text = shown(estimate, result.replicates, signed=figures is not result)
            cells[_title(result, field, name)] = text
    return cells


def rows_by_look(result: Simulation) -> list[list[str]]:
    """A heading and a row for each figure; nothing without looks."""
    rows = [
        [_title(result, *key), *(shown(each, result.replicates) for each in looks.values())]
        for key, looks in by_look(result)
    ]
    return [["By the end of", *result.fwer_by_look], *rows] if rows else []


def _title(result: Simulation, field: str, name: str) -> str:
    null = field == "power" and name in result.true_nulls
    return f"Error rate of {name}" if null else TITLES[field].format(name)


def shown(estimate: Estimate, replicates: int, *, signed: bool = False) -> str:
    if signed and estimate == estimate.se == 0:
        return "0"
    # Enough to show a standard error, which is smaller for a paired difference.
    digits = max(4, (len(str(replicates)) + 3) // 2) + signed
    return f"{estimate:{'+' * signed}.{digits}f} ({estimate.se:.{digits}f})"
