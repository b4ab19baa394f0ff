"""What a strategy's `endpoints` say of the simulated trials."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from fbcompile.common.errors import InputError, origin_of
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.endpoints import explain
from fbcompile.endpoints.effects import mean_of_z, missing_keys, size_of
from fbcompile.endpoints.relations import Pair, statistic_of
from fbcompile.simulation.draws.correlation import CorrelationMatrix, matrix_of
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Endpoint, Period
from fbcompile.strategy.fields import plain_number
from fbcompile.strategy.parse_endpoints import check_effect


@dataclass(frozen=True)
class Assumed:
    """The endpoints whose effects are simulated."""

    endpoints: Mapping[str, Endpoint] = field(default_factory=dict)
    enrolment: Sequence[Period] = ()
    level: float = 0  # The full alpha, one-sided.
    pooled: Collection[str] = ()  # These are drawn as t statistics, and need no allowance for it.

    def means(self, size_factor: float = 1) -> dict[str, float]:
        """A larger trial enrols more in the same months, so its events fall to the arms alike."""
        means = {}
        for name, each in self.endpoints.items():
            drawn_as_t = each.method == "t" and name in self.pooled
            own = replace(each, method="normal") if drawn_as_t else each
            size = size_of(each)
            means[name] = mean_of_z(own, self.enrolment, size * size_factor, self.level, end=size)
        return means


def stating_endpoints(strategies: Mapping[str, Strategy]) -> Strategy:
    """The one whose endpoints hold for them all, since they are run on the same trials."""
    stating = {label: each for label, each in strategies.items() if each.endpoints}
    if not stating:
        return next(iter(strategies.values()))
    (first, chosen), *others = stating.items()
    for label, other in others:
        if (other.endpoints, other.enrolment) != (chosen.endpoints, chosen.enrolment):
            raise InputError(
                f"{first} and {label} differ in their endpoints, sizes or enrolment, so they "
                "cannot be run on the same trials.",
                "Simulate them one at a time. To vary an effect, use scenarios with 'assume'.",
                other.origin,
            )
    return chosen


def assumed_endpoints(
    strategy: Strategy, changes: Sequence[tuple[str, object]], others: Collection[str]
) -> dict[str, Endpoint]:
    """Those that have an effect once `changes` are made, but for `others`, whose mean is given."""
    endpoints = dict(strategy.endpoints)
    changed: dict[str, Fraction] = {}
    for name, raw in changes:
        if name not in strategy.tested:
            message = f"An effect is assumed for '{name}', but there is no such hypothesis."
            raise InputError(message, did_you_mean(name, strategy.tested), origin_of(name))
        if name not in endpoints:
            message = f"An effect is assumed for '{name}', which has no entry in 'endpoints'."
            fix = "Add one, or give the mean of its z statistic as an effect."
            raise InputError(message, fix, origin_of(name))
        if name in others:
            message = f"{name} has both an assumed effect and a mean or a power."
            raise InputError(message, "Keep one.", origin_of(name))
        place = f"The effect assumed for {name}"
        try:
            check_effect(endpoints[name], effect := plain_number(raw, place), place)
        except InputError as error:
            raise error.at(origin_of(name)) from None
        if changed.setdefault(statistic_of(name, endpoints), effect) != effect:
            raise _two_effects(name, endpoints)
    found = {}
    by_statistic: dict[str, Fraction] = {}
    for name, endpoint in endpoints.items():
        statistic = statistic_of(name, endpoints)
        assumed = changed.get(statistic, endpoint.assumed)
        if assumed is None or name in others:
            continue
        if by_statistic.setdefault(statistic, assumed) != assumed:
            raise _two_effects(name, endpoints)
        if keys := missing_keys(endpoint):
            message = f"{explain.lacking_text([name], keys)}, so its effect gives no power."
            fix = "Add it. `boundaries --target 0.9` finds a size to start from."
            raise InputError(message, fix if "size" in keys else "Add it.", endpoint.origin)
        found[name] = replace(endpoint, assumed=assumed)
    return found


def _two_effects(name: str, endpoints: Mapping[str, Endpoint]) -> InputError:
    same = (k for k in endpoints if statistic_of(k, endpoints) == statistic_of(name, endpoints))
    message = f"{listing(same)} have one statistic, so one trial cannot give them two effects."
    return InputError(message, "Assume one effect for them.", endpoints[name].origin)


def with_relations(
    given: Fraction | CorrelationMatrix, related: Mapping[Pair, float], names: Sequence[str]
) -> CorrelationMatrix:
    """The user's correlation holds for the pairs that no relation joins."""
    matrix, row = matrix_of(given, names), {name: index for index, name in enumerate(names)}
    for (a, b), correlation in related.items():
        matrix[row[a], row[b]] = matrix[row[b], row[a]] = correlation
    try:
        return CorrelationMatrix(tuple(names), tuple(map(tuple, matrix.tolist())))
    except InputError:
        raise InputError(
            f"These correlations cannot hold together: {pairs_text(related)} by the relations in "
            "'endpoints', and those given for the other pairs.",
            "Change the correlation given. Hypotheses on one statistic need the same with a third.",
            origin_of(given),
        ) from None


def pairs_text(related: Mapping[Pair, float]) -> str:
    return listing(f"{value:.3g} for {a} with {b}" for (a, b), value in related.items())
