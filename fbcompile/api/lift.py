"""Turn a graph back into a design."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from fbcompile.common.arguments import Number
from fbcompile.common.errors import InputError
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.numeric_epsilon import read_as_epsilon
from fbcompile.lifting.lift import Lifted, lifted
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.strategy.base import Strategy, require_strategy


def lift(
    graph: Strategy,
    *,
    epsilon: Number | None = None,
    budget: float = DEFAULT_SECONDS,
    progress: Callable[[int], None] | None = None,
) -> Lifted:
    """The design with the fewest families that is found and proved to decide as the graph does.

    The answer has `design`, `verdict` and `notes`, and as text is the design file. Edges up to
    `epsilon` are read as infinitesimal. If there is no design, raises NotExactError.
    """
    require_strategy(graph)
    if not isinstance(graph, HypothesisGraph):
        fix = "Give a graph. `fbcompile lower` turns a design into one."
        raise InputError("This is a design already.", fix, graph.origin)
    if epsilon is None:
        return lifted(graph, Budget(budget, progress))
    graph, note = read_as_epsilon(graph, epsilon)
    found = lifted(graph, Budget(budget, progress))
    return replace(found, notes=(note, *found.notes))
