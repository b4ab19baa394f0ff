"""What a simulation gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction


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


@dataclass(frozen=True, repr=False)
class Simulation(Figures):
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

    def __str__(self) -> str:
        from fbcompile.simulation.tables import plain_text

        return plain_text(self)

    def __repr__(self) -> str:
        power = "" if self.average_power is None else f", average power {self.average_power:.4f}"
        mark = "" if self.exact else ", inexact"
        return f"<Simulation with seed {self.seed}: FWER {self.fwer:.4f}{power}{mark}>"
