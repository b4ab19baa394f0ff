"""Choose how a design or graph is run."""

from collections.abc import Sequence
from functools import singledispatch
from typing import Protocol

from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.simulation.arrays import Decider, Flags
from fbcompile.simulation.deciders.closure import ClosedDecider
from fbcompile.simulation.deciders.designs import DesignDecider, TrialByTrial
from fbcompile.simulation.deciders.graphs import GraphDecider
from fbcompile.simulation.deciders.recycling import RecyclingDecider
from fbcompile.simulation.deciders.restricted import RestrictedDecider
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
    if isinstance(strategy, Design) and (quick := tabulated(strategy, names, statistics.sides)):
        return quick
    decide = decider_for(strategy, names, room)
    if not strategy.plan:
        return _OneLook(decide)
    from fbcompile.simulation.deciders.looks import LooksRunner

    return LooksRunner(strategy, statistics, decide)


@singledispatch
def decider_for(strategy: Strategy, names: Sequence[str], room: int = TABLE_ROOM) -> Decider:
    """`names` are the hypotheses, in the order of the rows of p-values."""
    raise NotImplementedError


@decider_for.register
def _(design: Design, names: Sequence[str], room: int = TABLE_ROOM) -> Decider:
    if design.calls_user_code:
        return TrialByTrial(design, names)
    if design.mixture:
        return RestrictedDecider(design, names)
    return (RecyclingDecider if design.recycles else DesignDecider)(design, names)


@decider_for.register
def _(graph: HypothesisGraph, names: Sequence[str], room: int = TABLE_ROOM) -> Decider:
    direct = None if graph.tests else GraphDecider(graph, names, room)
    if len(graph.hypotheses) > _SMALL and (direct is None or direct.walks):
        from fbcompile.lifting.lift import simpler_design

        if design := simpler_design(graph):  # It is proved to decide as the graph does.
            return decider_for(design, names)
    return direct or ClosedDecider(graph, names)
