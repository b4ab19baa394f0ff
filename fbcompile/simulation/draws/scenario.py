"""What is assumed to be true: the mean of each z statistic, and their correlation."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from fbcompile.common.errors import InputError, origin_of
from fbcompile.common.wording import did_you_mean
from fbcompile.endpoints.checks import require_plannable
from fbcompile.endpoints.relations import Pair
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import decimal_text
from fbcompile.simulation.draws.assumed import Assumed, assumed_endpoints, with_relations
from fbcompile.simulation.draws.correlation import CorrelationMatrix, common_correlation
from fbcompile.simulation.draws.normal import mean_for_power
from fbcompile.simulation.draws.student import t_mean_for_power
from fbcompile.strategy.base import Strategy

LARGEST_MEAN = 1000


@dataclass(frozen=True)
class Scenario:
    """Effects as the means of z statistics, or as marginal `power`. No effect is a true null.

    With neither, or with `assume` to change some, the effects are those of the endpoints.
    """

    effects: Mapping[str, object] | None = None
    power: Mapping[str, object] | None = None
    correlation: object = 0  # A CorrelationMatrix, or a number as the user gave it.
    name: str = ""
    weight: object = 1  # Its part in the objective of tuning.
    assume: Mapping[str, object] | None = None


@dataclass(frozen=True, eq=False)
class Truth:
    """A scenario that has been checked against the hypotheses."""

    name: str
    means: Mapping[str, float]
    true_nulls: tuple[str, ...]
    correlation: Fraction | CorrelationMatrix
    assumed: Assumed = field(default_factory=Assumed)
    related: Mapping[Pair, float] = field(default_factory=dict)  # Part of the correlation.
    size_factor: float = 1

    def grown(self, size_factor: float) -> Truth:
        """In a trial so many times as large."""
        if size_factor == 1:
            return self
        means = {name: mean * size_factor**0.5 for name, mean in self.means.items()}
        return replace(self, means=means | self.assumed.means(size_factor), size_factor=size_factor)


def truth_of(
    scenario: Scenario,
    names: Sequence[str],
    alphas: Collection[Fraction],
    sides: int,
    df: Mapping[str, float],
    stating: Strategy,
    related: Mapping[Pair, float],
) -> Truth:
    """`df` is for the hypotheses that have t statistics. The endpoints are those of `stating`."""
    means = dict.fromkeys(names, 0.0)
    tails = {name: 1 if name in stating.endpoints else sides for name in names}
    effects = dict(_numbers(scenario.effects, names, "effect"))
    for name, mean in effects.items():
        if abs(mean) > LARGEST_MEAN:
            fix = "Give the mean of the z statistic: the difference over its standard error."
            raise InputError(
                f"The effect of {name} is beyond ±{LARGEST_MEAN}.", fix, origin_of(name)
            )
        means[name] = float(mean)
    powers = dict(_numbers(scenario.power, names, "power"))
    for name, power in powers.items():
        if name in effects:
            raise InputError(
                f"{name} has both an effect and a power.", "Keep one.", origin_of(name)
            )
        counted = [alpha * tails[name] / sides for alpha in alphas]
        means[name] = _mean_for(name, power, counted, tails[name], df.get(name))
    # A one-sided null says that the mean is at most 0, so it is true for a harmful treatment.
    is_null = {k: mean == 0 or (tails[k] == 1 and mean < 0) for k, mean in means.items()}
    assumed = Assumed()
    if scenario.assume is not None or (scenario.effects is None and scenario.power is None):
        require_plannable(stating)
        changes = list(_named(scenario.assume, "assumed effect"))
        endpoints = assumed_endpoints(stating, changes, [*effects, *powers])
        assumed = Assumed(
            endpoints, stating.enrolment, float(stating.require_numbers()) / sides, df
        )
        means |= assumed.means()
        is_null |= {name: not each.favours(each.assumed or 0) for name, each in endpoints.items()}
    correlation = scenario.correlation
    if not isinstance(correlation, CorrelationMatrix):
        correlation = common_correlation(correlation, len(names))
    if related:
        correlation = with_relations(correlation, related, names)
    nulls = tuple(name for name in names if is_null[name])
    return Truth(str(scenario.name), means, nulls, correlation, assumed, related)


def _named(given: Mapping[str, object] | None, what: str) -> Iterator[tuple[str, object]]:
    if given is None:
        return
    if not hasattr(given, "items"):
        fix = "Write it as in {'H1': 0.9}."
        raise InputError(f"Each {what} must be given by its hypothesis's name.", fix)
    yield from given.items()


def _numbers(
    given: Mapping[str, object] | None, names: Sequence[str], what: str
) -> Iterator[tuple[str, Fraction]]:
    for name, raw in _named(given, what):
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
