"""Whether two designs or graphs decide alike on all p-values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import pretty_name
from fbcompile.exact.values import ZERO, Value
from fbcompile.graph.model import HypothesisGraph
from fbcompile.lowering.assemble import lower
from fbcompile.proof import explain
from fbcompile.proof.align import aligned, assigned
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.proof.decide import Finding, decide
from fbcompile.proof.sides import side_of
from fbcompile.proof.survey import Survey
from fbcompile.proof.verdict import Verdict, Witness
from fbcompile.proof.witness import WitnessSearch
from fbcompile.strategy.base import Strategy

_DIFFER = "Not equivalent: there are p-values on which they decide differently."


def verify(
    first: Strategy,
    second: Strategy | None = None,
    *,
    tolerance: object = 0,
    budget: float = DEFAULT_SECONDS,
    progress: Callable[[int], None] | None = None,
) -> Verdict:
    """A proof that the two always decide alike, or p-values on which they do not.

    With one design, it is compared with its own lowering. Levels that differ by at most
    `tolerance` times alpha count as equal. After about `budget` seconds the answer is left open.
    """
    allowance = evaluate(tolerance)
    if not 0 <= allowance < 1:
        raise InputError("The tolerance must be from 0 to below 1.", "Give a share of alpha.")
    if not budget > 0:
        raise InputError("The budget must be above 0.", "Give a number of seconds.")
    if second is None:
        if not isinstance(first, Design):
            fix = "Give a second design or graph to compare it with."
            raise InputError("Only a design can be verified on its own.", fix, first.origin)
        return verify_lowering(first, lower(first, nearest=True), Budget(budget, progress))
    first, second, notes = aligned(first, second)
    verdict = _Comparison(first, second, allowance, Budget(budget, progress)).verdict()
    return replace(verdict, details=(*verdict.details, *notes))


def verify_lowering(design: Design, graph: HypothesisGraph, budget: Budget) -> Verdict:
    if graph.exact:
        return _Comparison(design, graph, ZERO, budget).verdict()
    names = ("the design", "the nearest graph")
    verdict = _Comparison(design, graph, ZERO, budget.part(0.1), names).verdict()
    standing = {
        False: "and the nearest graph is not equivalent to it",
        None: "and it is undecided whether the nearest graph is equivalent to it",
        True: "but the nearest graph is proved to decide as it does",
    }[verdict.equivalent]
    return replace(
        verdict,
        summary=f"The design has no exact lowering, {standing}.",
        details=(*graph.inexact_because, *verdict.details),
    )


class _Comparison:
    def __init__(
        self,
        first: Strategy,
        second: Strategy,
        tolerance: Fraction,
        budget: Budget,
        names: explain.Names | None = None,
    ) -> None:
        assert first.alpha and second.alpha
        self.strategies = (first, second)
        self.tolerance, self.budget = tolerance, budget
        self.alpha, self.ratio = first.alpha, second.alpha / first.alpha
        self.names = names or explain.names_of(first, second)
        self.nodes = first.nodes
        self.free = sorted({*first.free_parameters, *second.free_parameters})

    def verdict(self) -> Verdict:
        first, second = self.strategies
        if set(first.tested) != set(second.tested):
            summary, details = explain.different_hypotheses(first, second)
            search = None if self.free else WitnessSearch(first, second, self.budget.part(0.02))
            witness = search.on_grid() if search and search.can_run() else None
            verdict = Verdict(False, summary, details, witness)
        else:
            verdict = self.in_symbols() if self.free else self.in_numbers()
        details = (*explain.different_alphas(first, second), *verdict.details)
        return replace(verdict, details=details, names=self.names)

    def finding(self, values: dict[str, Value]) -> Finding:
        if set(map(frozenset, self.nodes)) != set(map(frozenset, self.strategies[1].nodes)):
            obstacle = "They do not join the same hypotheses as co-primary (all or none)."
            return Finding(Survey(numeric=False), obstacle=obstacle)
        one, other = (side_of(strategy, self.nodes, values) for strategy in self.strategies)
        return decide(
            one, other, self.ratio, self.budget, numeric=not self.free, tolerance=self.tolerance
        )

    def in_numbers(self) -> Verdict:
        finding = self.finding({})
        survey = finding.survey
        if finding.proof and survey.largest_gap:
            summary = explain.within_tolerance(survey.largest_gap, self.tolerance, self.alpha)
            return Verdict(True, summary, (finding.proof,), largest_gap=survey.largest_gap)
        if finding.proof:
            summary = "Equivalent: proved to decide alike on all p-values."
            return Verdict(True, summary, (finding.proof,), largest_gap=ZERO)
        search = WitnessSearch(*self.strategies, self.budget.part(0.25))
        worth_trying = survey.parting or finding.obstacle
        witness = self.witness(survey, search) if worth_trying and search.can_run() else None
        if witness is None:
            summary = "Undecided: neither a proof nor a difference was found in the budget."
            return Verdict(None, summary, explain.coverage(finding, search.tries))
        rejects_more, sentences = explain.dominance(finding, witness, self.names)
        sentences += explain.gap(survey, self.alpha, self.strategies, self.names)
        gap = survey.largest_gap or None
        return Verdict(False, _DIFFER, tuple(sentences), witness, gap, rejects_more)

    def witness(self, survey: Survey, search: WitnessSearch) -> Witness | None:
        pair = survey.parting
        if pair is None:
            return search.on_grid()
        if found := search.at_state(pair, self.nodes):
            text = explain.weights_part(pair, found[1], self.nodes, self.names, self.alpha)
            return replace(found[0], explanation=text)
        witness = search.on_grid(search.in_groups(pair, self.nodes))
        text = explain.groups_part(pair, self.nodes, self.names)
        return witness and replace(witness, explanation=text)

    def in_symbols(self) -> Verdict:
        from fbcompile.proof import parameters

        implied = parameters.implied_values(self.strategies)
        finding = self.finding(implied)
        symbols = listing(map(pretty_name, self.free))
        if finding.proof:
            left_out = parameters.exceptions(
                self.strategies, implied, lambda values: bool(self.finding(values).proof)
            )
            summary = (
                f"Equivalent: proved to decide alike on all p-values, for every valid {symbols}"
            )
            summary += f" except where {listing(left_out, 'or where')}." if left_out else "."
            advice = ["For an excepted value, set it and compare again."] * bool(left_out)
            return Verdict(True, summary, (finding.proof, *advice), except_at=tuple(left_out))
        tried = []
        for point in islice(parameters.sample_points(self.strategies, implied), 8):
            first, second = (
                each.with_parameters({name: point[name] for name in each.free_parameters})
                for each in self.strategies
            )
            verdict = _Comparison(
                first, second, self.tolerance, self.budget.part(0.1), self.names
            ).in_numbers()
            if verdict.witness:
                at = assigned(point)
                return replace(
                    verdict,
                    summary=f"Not equivalent: at {at} they can decide differently.",
                    details=tuple(f"At {at}: {detail}" for detail in verdict.details),
                    witness=replace(verdict.witness, parameters=point),
                    # At other values, the other side may be the one that rejects more.
                    rejects_more="neither" if verdict.rejects_more == "neither" else None,
                )
            tried.append(f"At {assigned(point)}: {verdict.summary}")
        summary = f"Undecided: no proof was found for every {symbols}, and no difference either."
        return Verdict(None, summary, (*explain.coverage(finding, 0), *tried))
