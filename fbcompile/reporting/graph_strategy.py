"""The sections that describe a hypothesis graph as the strategy itself."""

from fbcompile.graph.check import initial_weights
from fbcompile.graph.model import HypothesisGraph
from fbcompile.reporting.document import Bullets, Document, Heading
from fbcompile.reporting.graph_tables import notation, transition_tables, warn_if_inexact
from fbcompile.reporting.looks import as_compared, how_to_compare
from fbcompile.reporting.numbers import level, weight

_UPDATE = (
    "The weight of each other hypothesis k becomes w(k) + w(j)·g(j, k). The transition from i to k "
    "becomes [g(i, k) + g(i, j)·g(j, k)] / [1 − g(i, j)·g(j, i)], or 0 if the divisor is 0."
)
_SHORTCUT = (
    "Step 1. Find a hypothesis j with a weight above 0 whose p-value is at most its current level, "
    "w(j)·α. If there is none, stop: the hypotheses that are left are not rejected.",
    "Step 2. Reject j, and remove it from the graph.",
    f"Step 3. Pass its level on along its transitions. {_UPDATE}",
    "Step 4. Go back to step 1. The order of the rejections does not change the outcome.",
)
_CLOSED = (
    "Step 1. For each intersection of hypotheses, find its weights: remove each hypothesis j "
    f"that is not in it from the graph, in any order. {_UPDATE}",
    "Step 2. Test the intersection at those weights, with the tests of the groups described below.",
    "Step 3. Reject a hypothesis if every intersection that contains it is rejected.",
)


def describe_graph_strategy(document: Document, graph: HypothesisGraph) -> None:
    document.add(Heading("Initial significance levels"))
    warn_if_inexact(document, graph)
    document.add(
        "The strategy is a graphical test (Bretz et al., 2009). Each hypothesis starts with a "
        f"weight w, which is its share of α (Table {document.next_table}). A hypothesis with "
        "weight 0 is tested only once alpha has been passed to it."
    )
    document.table(
        "Initial weights and significance levels.",
        ("Hypothesis", "Weight", "Initial level"),
        [(name, weight(w), level(graph, w)) for name, w in initial_weights(graph).items()],
    )
    document.add(
        Heading("Transitions"),
        "The transition g(i, j) is the part of the level of hypothesis i that passes to "
        "hypothesis j once i is rejected. What no transition takes is not used.",
    )
    transition_tables(document, graph, whole=True)
    document.add(
        Heading("Testing algorithm"),
        how_to_compare(graph, in_order=bool(graph.tests)),
        Bullets([as_compared(graph, step) for step in (_CLOSED if graph.tests else _SHORTCUT)]),
        " ".join(["A p-value equal to its critical value counts as meeting it.", *notation(graph)]),
    )
