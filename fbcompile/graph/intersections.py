"""The former home of names that are now in the kernel."""

from fbcompile.graph.model import HypothesisGraph

intersections = HypothesisGraph.intersections
