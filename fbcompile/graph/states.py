"""The former home of names that are now in the kernel."""

from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel import graphs


class GraphState(graphs.GraphState):
    @classmethod
    def initial(cls, graph: HypothesisGraph) -> graphs.GraphState:  # type: ignore[override]
        return graph.start.state
