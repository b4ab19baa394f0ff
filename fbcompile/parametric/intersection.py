"""The parametric test of one intersection (Xi, Glimm, Maurer and Bretz 2017)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fbcompile.common.wording import listing
from fbcompile.exact.values import ONE, ZERO
from fbcompile.parametric.joint import Joint

# Relative errors that the integrals stay well within, as measured in docs/methods/parametric.md.
SHARED_CONTROL_ERROR = Fraction(1, 10**7)
QUADRATURE_ERROR = Fraction(1, 10**6)
LATTICE_ERROR = Fraction(1, 500)
MOST_BY_QUADRATURE = 5
TINY = Fraction(1, 10**60)  # Below this, floats underflow and Bonferroni's bound stands in.


class Computed(NamedTuple):
    """A number, and how far from the truth it may be."""

    value: Fraction
    error: Fraction = ZERO

    def close_to(self, level: Fraction) -> bool:
        return self.error > 0 and abs(self.value - level) <= self.error


def too_close_note(names: Iterable[str]) -> str:
    return (
        f"Too close to call: {listing(names, most=None)}. The p-value is within the error of "
        "numerical integration of its critical value, so this decision, and any that follows from "
        "it, could go either way."
    )


def rounded(number: float) -> Fraction:
    """Without the last digits, in which one computer's arithmetic differs from another's."""
    return Fraction(f"{number:.9e}")


def any_below(joint: Joint, levels: Mapping[str, Fraction]) -> Computed:
    """The null chance that some p-value is at or below its level."""
    names = sorted(name for name, level in levels.items() if level)
    own = tuple(levels[name] for name in names)
    least, most = max(own, default=ZERO), min(ONE, sum(own, ZERO))
    if least == most:
        return Computed(most)
    if least < TINY:
        return Computed(most, most - least)
    chance, error = _any_below(joint.among(names), tuple(map(float, own)))
    return Computed(max(least, min(most, rounded(chance))), error * sum(own))


@lru_cache(maxsize=100_000)
def _any_below(joint: Joint, levels: tuple[float, ...]) -> tuple[float, Fraction]:
    """The names are sorted, so that equal joints mean the same by `levels`."""
    from fbcompile.parametric import any_correlation, shared_control

    if joint.loadings is not None:
        return shared_control.any_below(joint, levels), SHARED_CONTROL_ERROR
    if len(levels) <= MOST_BY_QUADRATURE:
        return any_correlation.by_quadrature(joint, levels), QUADRATURE_ERROR
    return any_correlation.by_lattice(joint, levels), LATTICE_ERROR


def intersection_p(
    joint: Joint, weights: Mapping[str, Fraction], p: Mapping[str, Fraction]
) -> Computed:
    """The least alpha that rejects. `weights` are parts of alpha, all above 0."""
    ratio = min(p[name] / weight for name, weight in weights.items())
    chance = any_below(joint, {name: ratio * weight for name, weight in weights.items()})
    held = sum(weights.values())
    return Computed(chance.value / held, chance.error / held)


def nominal_levels(joint: Joint, levels: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """Bonferroni's `levels`, raised in proportion until the test spends just their sum."""
    spent, largest = sum(levels.values(), ZERO), max(levels.values())
    if spent == largest or spent < TINY:
        return dict(levels)

    def excess(factor: float) -> float:
        raised = {name: min(ONE, Fraction(factor) * level) for name, level in levels.items()}
        return float(any_below(joint, raised).value / spent) - 1

    factor = rounded(root(excess, 1, float(spent / largest)))
    return {name: level * factor for name, level in levels.items()}


def root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a function crosses 0, or the end that is nearest to that."""
    from scipy.optimize import brentq

    rising = lru_cache(rising)
    if rising(low) >= 0:
        return low
    if rising(high) <= 0:
        return high
    return float(brentq(rising, low, high, xtol=1e-300, rtol=1e-11))
