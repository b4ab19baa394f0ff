"""What is assumed to be true: the mean of each z statistic, and their correlation."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from fbcompile.common.errors import InputError, origin_of
from fbcompile.common.wording import did_you_mean
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import decimal_text
from fbcompile.simulation.draws.correlation import CorrelationMatrix, common_correlation
from fbcompile.simulation.draws.normal import mean_for_power
from fbcompile.simulation.draws.student import t_mean_for_power

LARGEST_MEAN = 1000


@dataclass(frozen=True)
class Scenario:
    """Effects as the means of z statistics, or as marginal `power`. No effect is a true null."""

    effects: Mapping[str, object] | None = None
    power: Mapping[str, object] | None = None
    correlation: object = 0  # A CorrelationMatrix, or a number as the user gave it.
    name: str = ""
    weight: object = 1  # Its part in the objective of tuning.


@dataclass(frozen=True, eq=False)
class Truth:
    """A scenario that has been checked against the hypotheses."""

    name: str
    means: Mapping[str, float]
    true_nulls: tuple[str, ...]
    correlation: Fraction | CorrelationMatrix

    def grown(self, size_factor: float) -> Truth:
        """In a trial so many times as large."""
        return replace(self, means={k: mean * size_factor**0.5 for k, mean in self.means.items()})


def truth_of(
    scenario: Scenario,
    names: Sequence[str],
    alphas: Collection[Fraction],
    sides: int,
    df: Mapping[str, float],
) -> Truth:
    """`df` is for the hypotheses that have t statistics."""
    means = dict.fromkeys(names, 0.0)
    effects = dict(_numbers(scenario.effects, names, "effect"))
    for name, mean in effects.items():
        if abs(mean) > LARGEST_MEAN:
            fix = "Give the mean of the z statistic: the difference over its standard error."
            raise InputError(
                f"The effect of {name} is beyond ±{LARGEST_MEAN}.", fix, origin_of(name)
            )
        means[name] = float(mean)
    for name, power in _numbers(scenario.power, names, "power"):
        if name in effects:
            raise InputError(
                f"{name} has both an effect and a power.", "Keep one.", origin_of(name)
            )
        means[name] = _mean_for(name, power, alphas, sides, df.get(name))
    # A one-sided null says that the mean is at most 0, so it is true for a harmful treatment.
    nulls = tuple(name for name, mean in means.items() if mean == 0 or (sides == 1 and mean < 0))
    correlation = scenario.correlation
    if not isinstance(correlation, CorrelationMatrix):
        correlation = common_correlation(correlation, len(names))
    return Truth(str(scenario.name), means, nulls, correlation)


def _numbers(
    given: Mapping[str, object] | None, names: Sequence[str], what: str
) -> Iterator[tuple[str, Fraction]]:
    if given is None:
        return
    if not hasattr(given, "items"):
        fix = "Write it as in {'H1': 0.9}."
        raise InputError(f"Each {what} must be given by its hypothesis's name.", fix)
    for name, raw in given.items():
        if name not in names:
            message = f"The {what} of '{name}' is given, but there is no such hypothesis."
            fix = (
                f"Repeat --{what} for each." if "=" in str(name) else did_you_mean(str(name), names)
            )
            raise InputError(message, fix, origin_of(name))
        if what == "effect" and str(raw).strip().endswith("%"):
            message = (
                f"The effect of {name} is a percentage, but must be the mean of a z statistic."
            )
            raise InputError(
                message, "If it is a marginal power, give it as power.", origin_of(name)
            )
        try:
            value = evaluate(raw)
        except InputError as error:
            raise error.at(origin_of(name), f"The {what} of {name}") from None
        yield name, value


def _mean_for(
    name: str, power: Fraction, alphas: Collection[Fraction], sides: int, df: float | None
) -> float:
    said = f"The power of {name} is {decimal_text(power)}"
    if len(alphas) > 1:
        message = f"{said}, but the strategies differ in alpha, so that is no single effect."
        raise InputError(message, "Give the mean as an effect, or set one alpha.", origin_of(name))
    (alpha,) = alphas
    if power < alpha:
        message = f"{said}, but a test with no effect at all has alpha, {decimal_text(alpha)}."
        raise InputError(message, "For a true null, leave it out.", origin_of(name))
    if power >= 1 or float(power) == 1:
        fix = "Write it as in 0.9 or 90%."
        raise InputError(f"{said}, but must be below 1.", fix, origin_of(name))
    return t_mean_for_power(power, alpha, sides, df) if df else mean_for_power(power, alpha, sides)
