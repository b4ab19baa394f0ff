"""Choose how a design or graph is run."""

from collections.abc import Sequence
from typing import Protocol

from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.simulation.arrays import Decider, Flags
from fbcompile.simulation.deciders.closure import ClosedDecider
from fbcompile.simulation.deciders.designs import DesignDecider, TrialByTrial
from fbcompile.simulation.deciders.graphs import GraphDecider
from fbcompile.simulation.deciders.recycling import RecyclingDecider
from fbcompile.simulation.deciders.restricted import RestrictedDecider
from fbcompile.simulation.deciders.stages import largest_stage
from fbcompile.simulation.deciders.tabulated import tabulated
from fbcompile.simulation.draws.statistics import Sample, Statistics
from fbcompile.strategy.base import Strategy

TABLE_ROOM = 2**24  # Numbers, for the tables of all the graphs in a run.
_SMALL = 8  # Nodes. The states of so few are quickly gone through.


class Runner(Protocol):
    @property
    def batch(self) -> int:
        """The most trials to give it at a time."""

    def __call__(self, sample: Sample) -> list[Flags]:
        """Which hypotheses are rejected by the end of each look."""


class _OneLook:
    def __init__(self, decide: Decider) -> None:
        self.decide, self.batch = decide, decide.batch

    def __call__(self, sample: Sample) -> list[Flags]:
        return [self.decide(sample.p)]


def runner_for(strategy: Strategy, statistics: Statistics, room: int = TABLE_ROOM) -> Runner:
    names = statistics.names
    if isinstance(strategy, HypothesisGraph) and _is_slow(strategy):
        from fbcompile.lifting.lift import simpler_design

        strategy = simpler_design(strategy) or strategy
    if isinstance(strategy, Design) and (quick := tabulated(strategy, names, statistics.sides)):
        return quick
    decide = decider_for(strategy, names, room)
    if not strategy.plan:
        return _OneLook(decide)
    from fbcompile.simulation.deciders.looks import LooksRunner

    return LooksRunner(strategy, statistics, decide)


def _is_slow(graph: HypothesisGraph) -> bool:
    """Whether it is worth looking for a design that is proved to decide as it does."""
    return (len(graph.hypotheses) if graph.tests else largest_stage(graph)) > _SMALL


def calls_user_code(strategy: Strategy) -> bool:
    return isinstance(strategy, Design) and any(f.procedure.opaque for f in strategy.families)


def decider_for(strategy: Strategy, names: Sequence[str], room: int = TABLE_ROOM) -> Decider:
    """`names` are the hypotheses, in the order of the rows of p-values."""
    if isinstance(strategy, Design):
        if calls_user_code(strategy):
            return TrialByTrial(strategy, names)
        if strategy.mixture:
            return RestrictedDecider(strategy, names)
        return (RecyclingDecider if strategy.recycles else DesignDecider)(strategy, names)
    assert isinstance(strategy, HypothesisGraph)
    if strategy.tests:
        return ClosedDecider(strategy, names)
    return GraphDecider(strategy, names, room)
