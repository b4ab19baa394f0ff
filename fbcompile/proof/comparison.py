"""Compare two strategies that are on the same footing."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import islice

from fbcompile.common.wording import listing
from fbcompile.exact.printing import pretty_name
from fbcompile.exact.values import ZERO, Value
from fbcompile.proof import explain
from fbcompile.proof.align import assigned, different_settings
from fbcompile.proof.budget import Budget
from fbcompile.proof.decide import Finding, decide
from fbcompile.proof.sides import side_of
from fbcompile.proof.survey import Survey
from fbcompile.proof.verdict import Verdict, Witness
from fbcompile.proof.witness import WitnessSearch
from fbcompile.strategy.base import Strategy

_DIFFER = "Not equivalent: there are p-values on which they decide differently."


class Comparison:
    def __init__(
        self,
        first: Strategy,
        second: Strategy,
        budget: Budget,
        tolerance: Fraction = ZERO,
        *,
        names: explain.Names | None = None,
        thorough: bool = True,
    ) -> None:
        """If it is not `thorough`, a difference is shown but not measured."""
        assert first.alpha and second.alpha
        self.strategies = (first, second)
        self.tolerance, self.budget, self.thorough = tolerance, budget, thorough
        self.alpha, self.ratio = first.alpha, second.alpha / first.alpha
        self.names = names or explain.names_of(first, second)
        self.nodes = first.nodes
        self.free = sorted({*first.free_parameters, *second.free_parameters})

    def verdict(self) -> Verdict:
        verdict = self.budget.run(self._verdict)
        if verdict is None:
            verdict = explain.out_of_time(self.budget)
        details = (*explain.different_alphas(*self.strategies), *verdict.details)
        return replace(verdict, details=details, names=self.names)

    def _verdict(self) -> Verdict:
        first, second = self.strategies
        if set(first.tested) != set(second.tested):
            summary, details = explain.different_hypotheses(first, second)
            plain = not self.free and not first.plan and not second.plan
            search = WitnessSearch(first, second, self.budget.part(0.02)) if plain else None
            witness = search.on_grid() if search and search.can_run() else None
            return Verdict(False, summary, details, witness)
        if settings := different_settings(first, second, self.names):
            summary, how = settings
            self.budget, self.thorough = self.budget.part(0.05), False
            rest = self.budget.run(lambda: self.finding({}))
            return Verdict(False, summary, (*how, *explain.apart_from_that(rest)))
        return self.in_symbols() if self.free else self.in_numbers()

    def finding(self, values: dict[str, Value]) -> Finding:
        if set(map(frozenset, self.nodes)) != set(map(frozenset, self.strategies[1].nodes)):
            obstacle = "They do not join the same hypotheses as co-primary (all or none)."
            return Finding(Survey(numeric=False), obstacle=obstacle)
        one, other = (side_of(strategy, self.nodes, values) for strategy in self.strategies)
        return decide(
            one,
            other,
            self.ratio,
            self.budget,
            numeric=not self.free,
            tolerance=self.tolerance,
            thorough=self.thorough,
        )

    def in_numbers(self) -> Verdict:
        finding = self.finding({})
        survey = finding.survey
        if proof := finding.proof:
            summary = "Equivalent: proved to decide alike on all p-values."
            if survey.largest_gap:
                summary = explain.within_tolerance(survey.largest_gap, self.tolerance, self.alpha)
            gap = survey.largest_gap or ZERO
            return Verdict(True, summary, (str(proof),), largest_gap=gap, proof=proof)
        search = WitnessSearch(*self.strategies, self.budget.part(0.25))
        worth_trying = survey.parting or finding.obstacle
        witness = self.witness(survey, search) if worth_trying and search.can_run() else None
        if witness is None:
            summary = "Undecided: neither a proof nor a difference was found in the budget."
            return Verdict(None, summary, explain.coverage(finding, search.tries))
        rejects_more, sentences = explain.dominance(finding, witness, self.names)
        sentences += explain.gap(survey, self.alpha, self.strategies, self.names)
        largest_gap = survey.largest_gap or None
        return Verdict(False, _DIFFER, tuple(sentences), witness, largest_gap, rejects_more)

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
            found = parameters.boundaries(
                self.strategies, implied, lambda at: bool(self.finding(at).proof), self.budget
            )
            if found is None:
                summary = f"Undecided: the budget ran out before every {symbols} was covered."
                return Verdict(None, summary, (explain.BOUNDARIES_LEFT,))
            verdict = Verdict(True, "", except_at=found.failed, not_examined=found.not_examined)
            summary = (
                f"Equivalent: proved to decide alike on all p-values, for every valid {symbols}"
                f"{verdict.reservation}."
            )
            details = [str(finding.proof)]
            if verdict.reservation:
                details.append("For such a value, set it and compare again.")
            return replace(verdict, summary=summary, details=tuple(details), proof=finding.proof)
        tried = []
        for point in islice(parameters.sample_points(self.strategies, implied), 8):
            first, second = (
                each.with_parameters({name: point[name] for name in each.free_parameters})
                for each in self.strategies
            )
            verdict = Comparison(
                first,
                second,
                self.budget.part(0.1),
                self.tolerance,
                names=self.names,
                thorough=self.thorough,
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
            if not self.budget.step():
                break
            tried.append(f"At {assigned(point)}: {verdict.summary}")
        summary = f"Undecided: no proof was found for every {symbols}, and no difference either."
        return Verdict(None, summary, (*explain.coverage(finding, 0), *tried))
