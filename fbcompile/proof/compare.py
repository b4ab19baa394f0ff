"""Whether two designs or graphs decide alike on all p-values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from fbcompile.common.errors import InputError
from fbcompile.exact.expressions import evaluate
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof import explain
from fbcompile.proof.align import aligned, assumptions
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.proof.comparison import Comparison
from fbcompile.proof.lowered import lower
from fbcompile.proof.verdict import Verdict
from fbcompile.strategy.base import Strategy


def verify(
    first: Strategy,
    second: Strategy | None = None,
    *,
    tolerance: object = 0,
    budget: float = DEFAULT_SECONDS,
    progress: Callable[[int], None] | None = None,
) -> Verdict:
    """`api.verify` documents it. With looks, a witness here is in sequential p-values."""
    allowance = evaluate(tolerance)
    if not 0 <= allowance < 1:
        raise InputError("The tolerance must be from 0 to below 1.", "Give a share of alpha.")
    limit = Budget(budget, progress)
    if second is None:
        graph = limit.run(lambda: lower(first, nearest=True))
        if graph is first:
            fix = "Give a second design or graph to compare it with."
            raise InputError("Only a design can be verified on its own.", fix, first.origin)
        return verify_lowering(first, graph, limit) if graph else explain.out_of_time(limit)
    one, other, notes = aligned(first, second)
    verdict = Comparison(one, other, limit, allowance).verdict()
    if verdict:
        notes += assumptions(first, second)
    return replace(verdict, details=tuple(dict.fromkeys([*verdict.details, *notes])))


def verify_lowering(design: Strategy, graph: HypothesisGraph, budget: Budget) -> Verdict:
    if graph.exact:
        verdict = Comparison(design, graph, budget).verdict()
        return replace(verdict, details=(*verdict.details, *design.assumed))
    names = ("the design", "the nearest graph")
    verdict = Comparison(design, graph, budget.part(0.1), names=names).verdict()
    standing = {
        False: "and the nearest graph is not equivalent to it",
        None: "and it is undecided whether the nearest graph is equivalent to it",
        True: f"but the nearest graph is proved to decide as it does{verdict.reservation}",
    }[verdict.equivalent]
    return replace(
        verdict,
        summary=f"The design has no exact lowering, {standing}.",
        details=(*graph.inexact_because, *verdict.details, *design.assumed),
    )
