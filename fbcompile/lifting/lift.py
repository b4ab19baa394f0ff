"""Find the design with the fewest families that decides as a graph does, and prove it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from fbcompile.common.display import DisplaysItself
from fbcompile.common.errors import InputError, NotExactError
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import exact_text
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lifting.flow import Flow
from fbcompile.lifting.readings import Reader
from fbcompile.lifting.spec import spec_of
from fbcompile.lifting.text import design_dict, design_yaml
from fbcompile.proof.align import assumptions
from fbcompile.proof.budget import Budget
from fbcompile.proof.comparison import Comparison
from fbcompile.proof.lowered import lower
from fbcompile.proof.verdict import Verdict

_QUICK_SECONDS = 5
_MOST_RETESTED = 12  # Nodes. A larger design that retests has too many states to visit.
_NAMES = ("the nearest design", "the graph")


class OutOfTimeError(NotExactError):
    """The budget ran out before a design was proved or refuted."""


@dataclass(frozen=True)
class Lifted(DisplaysItself):
    design: Design
    verdict: Verdict  # The proof that it decides as the graph does.
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        proof = self.verdict.to_dict()
        return {"design": design_dict(self.design), "proof": proof, "notes": self.notes}

    def __str__(self) -> str:
        """The design file."""
        limit = self.verdict.reservation
        comment = f"# Proved to decide as the graph does{limit}.\n" if limit else ""
        return comment + design_yaml(self.design)


def lifted(graph: HypothesisGraph, budget: Budget) -> Lifted:
    """Raises NotExactError with what stands in the way."""
    if graph.alpha is None:
        fix = "Give it with --alpha 0.025, or in Python with .with_alpha(...)."
        raise InputError(
            "The graph does not state an alpha, which a design needs.", fix, graph.origin
        )
    found = budget.run(lambda: _search(graph, budget))
    if isinstance(found, Lifted):
        return found
    if found is None or budget.left < 0:
        late = f"No design was proved in {budget.seconds:g} s. A larger --budget may settle it."
        raise OutOfTimeError([*(found or ()), late])
    raise NotExactError([*found, *_epsilon_hint(graph)])


def simpler_design(graph: HypothesisGraph) -> Design | None:
    """A proved design with fewer families than the graph has nodes, if one is found quickly."""
    try:
        found = lifted(graph, Budget(_QUICK_SECONDS))
    except (NotExactError, InputError):
        return None
    is_simpler = len(found.design.families) < len(graph.hypotheses)
    return found.design if is_simpler and not found.verdict.reservation else None


def _search(graph: HypothesisGraph, budget: Budget) -> Lifted | list[str]:
    flow, reasons = Flow(graph), []
    for reading in Reader(graph, flow).readings():
        try:
            design = Design.from_dict(spec_of(graph, flow, reading))
        except InputError as error:
            causes = [f"The nearest design is not valid. {each.message}" for each in error.problems]
        else:
            verdict = _proof(design, graph, budget)
            if verdict:
                details = (*verdict.details, *assumptions(design, graph))
                return Lifted(design, replace(verdict, details=details), tuple(_notes(graph, flow)))
            witness = verdict.witness
            causes = [witness.sentence(_NAMES) if witness else verdict.summary]
        if not reading.retest:
            reasons = [*(reading.doubts or [_usual_doubt(flow)]), *causes]
    return reasons


def _usual_doubt(flow: Flow) -> str:
    if flow.entangled:
        return "The components of this entangled graph are not those of truncated families."
    return "An edge of order ε leads out of a cycle of several families, which no design can say."


def _proof(design: Design, graph: HypothesisGraph, budget: Budget) -> Verdict:
    if design.retest and len(design.nodes) > _MOST_RETESTED:
        own = lower(design, nearest=True)
        if own.exact:
            verdict = Comparison(own, graph, budget, names=_NAMES, thorough=False).verdict()
            how = "The graph was compared with the design's lowering, exact by its construction."
            return replace(verdict, details=(how, *verdict.details))
    return Comparison(design, graph, budget, names=_NAMES, thorough=False).verdict()


def _notes(graph: HypothesisGraph, flow: Flow) -> Iterator[str]:
    if untested := [h for k, node in enumerate(graph.nodes) if k not in flow.nodes for h in node]:
        yield f"No alpha can reach {listing(untested)}, in the graph or in the design."
    if not graph.exact:
        yield "The graph is marked inexact: this design is the graph, not the one it was made from."
    yield from _epsilon_hint(graph)


def _epsilon_hint(graph: HypothesisGraph) -> Iterator[str]:
    if not graph.uses_epsilon and (number := graph.likely_epsilon):
        yield (
            f"The graph has edges as small as {exact_text(number)}, which are taken as they are. "
            f"If they stand for ε, give --epsilon {exact_text(number)}: the design may be simpler."
        )
