"""Run either form of a strategy on one p-value for each hypothesis."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import singledispatch

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.execution.design_trace import design_trace, family_results
from fbcompile.execution.graph_trace import graph_trace
from fbcompile.execution.restricted_trace import restricted_trace
from fbcompile.execution.trace import Trace
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.loop import PValues, Round, Trial, rejected_in
from fbcompile.parametric.intersection import too_close_note
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import FamilyResult, HypothesisResult, Result


def execute(strategy: Strategy, p: PValues) -> Result:
    alpha, trial = strategy.require_numbers(), Trial(strategy.state, [p])
    rounds, adjusted = rounds_of(trial, strategy), adjusted_of(trial, strategy)
    trace = _trace(strategy, p, rounds)
    rejected = rejected_in(rounds)
    outcomes = {
        name: HypothesisResult(name, p[name], adjusted[name], name in rejected, *trace.told[name])
        for name in strategy.tested
    }
    notes = [*standing_notes(strategy), *([too_close_note(trace.close)] if trace.close else [])]
    families = families_in(strategy, rounds)
    return Result(
        strategy, alpha, outcomes, families, tuple(trace.steps), tuple(notes), events=rounds
    )


@singledispatch
def _trace(strategy: Strategy, p: PValues, rounds: Sequence[Round]) -> Trace:
    raise NotImplementedError


_trace.register(HypothesisGraph, graph_trace)


@_trace.register
def _(design: Design, p: PValues, rounds: Sequence[Round]) -> Trace:
    return (restricted_trace if design.mixture else design_trace)(design, p, rounds)


def rejected_by(strategy: Strategy, p: PValues) -> set[str]:
    return rejected_in(rounds_of(Trial(strategy.state, [p]), strategy))


def rounds_of(trial: Trial, strategy: Strategy) -> tuple[Round, ...]:
    try:
        return tuple(trial.rounds(strategy.require_numbers()))
    except InputError as error:
        raise error.at(strategy.origin) from None


def adjusted_of(trial: Trial, strategy: Strategy) -> dict[str, Fraction | None]:
    unknown, adjusted = strategy.never_adjusted, trial.adjusted_pvalues()
    return {name: None if name in unknown else adjusted[name] for name in strategy.tested}


def families_in(strategy: Strategy, rounds: Sequence[Round]) -> Mapping[str, FamilyResult]:
    return family_results(strategy, rounds) if isinstance(strategy, Design) else {}


def standing_notes(strategy: Strategy) -> Iterator[str]:
    """What holds of every run of it."""
    for reason in strategy.inexact_because:
        yield f"This graph is inexact. {reason}"
    if unknown := strategy.never_adjusted:
        yield (
            f"There are no exact adjusted p-values for "
            f"{listing(name for name in strategy.tested if name in unknown)}: they depend on a "
            "custom procedure that has no `adjust` function."
        )
