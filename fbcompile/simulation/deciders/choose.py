"""Choose how a design or graph is run."""

from collections.abc import Sequence

from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.simulation.arrays import Decider
from fbcompile.simulation.deciders.closure import ClosedDecider
from fbcompile.simulation.deciders.designs import DesignDecider, TrialByTrial
from fbcompile.simulation.deciders.graphs import GraphDecider
from fbcompile.strategy.base import Strategy

TABLE_ROOM = 2**24  # Numbers, for the tables of all the graphs in a run.


def calls_user_code(strategy: Strategy) -> bool:
    return isinstance(strategy, Design) and any(f.procedure.opaque for f in strategy.families)


def decider_for(strategy: Strategy, names: Sequence[str], room: int = TABLE_ROOM) -> Decider:
    """`names` are the hypotheses, in the order of the rows of p-values."""
    if isinstance(strategy, Design):
        return (TrialByTrial if calls_user_code(strategy) else DesignDecider)(strategy, names)
    assert isinstance(strategy, HypothesisGraph)
    if strategy.tests:
        return ClosedDecider(strategy, names)
    return GraphDecider(strategy, names, room)
