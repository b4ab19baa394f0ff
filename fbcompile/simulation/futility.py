"""Follow the futility bounds, as a stage in front of any runner."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fbcompile.common.errors import InputError
from fbcompile.endpoints.effects import missing_keys
from fbcompile.endpoints.explain import lacking_text
from fbcompile.endpoints.power import futility_bounds
from fbcompile.simulation.arrays import Flags
from fbcompile.simulation.deciders.choose import Runner
from fbcompile.simulation.draws.statistics import Sample, Statistics
from fbcompile.strategy.base import Strategy


def with_futility(strategy: Strategy) -> list[str]:
    """The hypotheses that have a bound."""
    schedules = strategy.plan.schedules if strategy.plan else {}
    return [name for name, each in schedules.items() if each.has_futility]


def following_futility(
    runners: Sequence[Runner], strategies: Sequence[Strategy], statistics: Statistics
) -> list[Runner]:
    if not any(map(with_futility, strategies)):
        fix = "Add 'futility' or 'futility_z' to an entry of 'interim', or leave out --futility."
        raise InputError("There is no futility bound to follow.", fix, strategies[0].origin)
    return [
        _Following(runner, strategy, statistics) if with_futility(strategy) else runner
        for runner, strategy in zip(runners, strategies, strict=True)
    ]


class _Following:
    """A hypothesis that falls below its bound has no later look."""

    def __init__(self, runner: Runner, strategy: Strategy, statistics: Statistics) -> None:
        assert strategy.plan
        self.runner, self.batch = runner, runner.batch
        self.stops: list[tuple[int, float, list[int]]] = []  # A row, its bound, the later rows.
        for name, schedule in strategy.plan.schedules.items():
            endpoint = strategy.endpoints.get(name)
            if endpoint and schedule.futility and (keys := missing_keys(endpoint)):
                message = f"{lacking_text([name], keys)}, so its futility bound gives no z."
                raise InputError(message, "Add it, or use 'futility_z'.", endpoint.origin)
            rows = [statistics.row(name, fraction) for fraction in schedule.fractions]
            for index, bound in enumerate(futility_bounds(endpoint, schedule)):
                if bound is not None:
                    self.stops.append((rows[index], bound, rows[index + 1 :]))

    def __call__(self, sample: Sample) -> list[Flags]:
        z = sample.z.copy()
        for row, bound, later in self.stops:
            z[later] = np.where(sample.signed[row] < bound, -np.inf, z[later])
        return self.runner(Sample(z, sample.hypotheses, sample.sides))
