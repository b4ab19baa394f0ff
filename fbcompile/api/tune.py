"""Tune designs and graphs from Python."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

from fbcompile.api.simulate import REPLICATES, Rules, checked_options, named_rules
from fbcompile.common.arguments import Correlation, FilePath, Number, Numbers
from fbcompile.common.errors import InputError, UnknownParameterError
from fbcompile.common.wording import did_you_mean
from fbcompile.exact.expressions import evaluate
from fbcompile.readers.scenarios import ScenarioFile, read_assumptions
from fbcompile.simulation.engine import Progress
from fbcompile.strategy.base import Strategy, require_strategy
from fbcompile.tuning.goal import Goal
from fbcompile.tuning.region import Range, Region
from fbcompile.tuning.result import Tuning
from fbcompile.tuning.run import run_tuning

Vary: TypeAlias = str | Iterable[str] | Mapping[str, tuple[Number, Number] | str | None]


def tune(
    strategy: Strategy,
    effects: Numbers | None = None,
    *,
    power: Numbers | None = None,
    assume: Numbers | None = None,
    correlation: Correlation | None = None,
    scenarios: FilePath | Mapping[str, Mapping[str, Any]] | ScenarioFile | None = None,
    success: Rules = (),
    objective: Numbers | None = None,
    least_power: Numbers | None = None,
    target: Number | None = None,
    vary: Vary = (),
    start: Numbers | None = None,
    sides: int | None = None,
    replicates: int | str = REPLICATES,
    seed: int | str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """The best values of the symbolic parameters, and with a `target` the sample size.

    It maximises the first `success` rule, or else average power, or a weighted sum given as
    `objective`, such as {"H1 and H2": 2, "average power": 1}. `scenarios` is a scenario file, or
    what it has under `scenarios`. `vary` names parameters to tune although they have a value, and
    may map each to a range such as (0.2, 0.8). The other arguments are those of `simulate`.
    """
    require_strategy(strategy)
    assumed = read_assumptions(scenarios, effects, power, correlation, assume)
    given = named_rules(success)
    weights = _named(objective, "objective") or ({} if given else assumed.objective)
    rules = given | {name: rule for name, rule in assumed.success.items() if name not in given}
    goal = Goal.of(weights, rules, _named(least_power, "least_power"), target)
    options = checked_options(sides, replicates, seed, threads)
    own = {name: value for name, value in strategy.parameters.items() if value is not None}
    strategy, first = freed(strategy, own, strategy.with_parameters, vary, sized=target is not None)
    region = Region(strategy, {name: span for name, span in _ranges(vary).items() if span})
    for name, raw in _named(start, "start").items():
        if name not in strategy.free_parameters:
            fix = f"Add --vary {name}." if name in own else did_you_mean(name, region.names)
            raise InputError(f"{name} is given a start, but is not being tuned.", fix)
        first[name] = _value(raw, f"The start of {name}")
    return run_tuning(region, first, assumed.scenarios, goal, options, progress)


def freed(
    strategy: Strategy,
    values: Mapping[str, Fraction],
    reopened: Callable[[Mapping[str, None]], Strategy],
    vary: Vary,
    *,
    sized: bool,
) -> tuple[Strategy, dict[str, Fraction]]:
    """The strategy with all that is to be tuned symbolic, and those of `values` to start from.

    If there would be nothing else to do, every parameter that has a value is tuned.
    """
    ranges = _ranges(vary)
    if not (ranges or strategy.free_parameters or sized):
        for name in values:
            with suppress(InputError):  # One that sets alpha, say, cannot be symbolic.
                ranges |= dict.fromkeys(reopened({name: None}).free_parameters)
    first = {name: values[name] for name in ranges if name in values}
    strategy = reopened(dict.fromkeys(first)) if first else strategy
    for name in ranges:
        if name not in strategy.free_parameters:
            known = [*strategy.free_parameters, *(each for each in values if each not in ranges)]
            raise UnknownParameterError.of(name, known, f"The {strategy.kind}", strategy.origin)
    if not (strategy.free_parameters or sized):
        raise InputError(
            f"There is nothing to tune: the {strategy.kind} has no free parameter.",
            "Write a name in place of a number, with parameters: {gamma: null}, or give --target.",
            strategy.origin,
        )
    inside = (k for k, v in first.items() if not (span := ranges[k]) or span[0] <= v <= span[1])
    return strategy, {name: first[name] for name in inside}


def _named(given: Mapping[str, object] | None, what: str) -> dict[str, object]:
    if given is not None and not hasattr(given, "items"):
        raise InputError(f"{what} must be a mapping.", "Write it as in {'name': 0.8}.")
    return {} if given is None else {str(name): raw for name, raw in given.items()}


def _ranges(vary: Vary) -> dict[str, Range | None]:
    if not isinstance(vary, Mapping):
        single = isinstance(vary, str) or not isinstance(vary, Iterable)
        return dict.fromkeys(map(str, [vary] if single else vary))
    ranges: dict[str, Range | None] = dict.fromkeys(vary)
    for name, raw in vary.items():
        if raw is not None:
            ends = raw.split(":") if isinstance(raw, str) else raw
            place = f"The range of {name}"
            values = [_value(end, place) for end in ends] if isinstance(ends, Iterable) else []
            if len(values) != 2 or values[0] >= values[1]:
                fix = f"Write it as in --vary {name}=0.2:0.8, or in Python (0.2, 0.8)."
                raise InputError(f"{place} needs a lower end and a higher one.", fix)
            ranges[name] = values[0], values[1]
    return ranges


def _value(raw: object, place: str) -> Fraction:
    try:
        value: Fraction = evaluate(raw)
    except InputError as error:
        raise error.at(None, place) from None
    if abs(value) > 10**5:
        raise InputError(f"{place} is beyond ±100,000.", "Rescale the parameter.")
    return value
