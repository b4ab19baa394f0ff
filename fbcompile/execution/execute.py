"""Run either form of a strategy on one p-value for each hypothesis."""

from fbcompile.design.model import Design
from fbcompile.execution.trace import run_design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.run import run_graph
from fbcompile.procedures.base import PValues
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result


def execute(strategy: Strategy, p: PValues) -> Result:
    if isinstance(strategy, Design):
        return run_design(strategy, p)
    assert isinstance(strategy, HypothesisGraph)
    return run_graph(strategy, p)
