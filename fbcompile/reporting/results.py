"""The results: a committee's first page, a study report's table, and the steps taken."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import get_args

import networkx as nx

from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text, rounded_text
from fbcompile.graph.check import initial_weights
from fbcompile.proof.lowered import lower
from fbcompile.reporting import looks
from fbcompile.reporting.document import Bullets, Document, Heading, Paragraph
from fbcompile.reporting.numbers import capital
from fbcompile.strategy.by_look import LookTest
from fbcompile.strategy.result import HypothesisResult, Result, Status, effect_text

_NONE = "–"
_ADJUSTED = "An adjusted p-value is the smallest α at which the strategy rejects the hypothesis."
_MEANINGS = {
    "not tested": "Not tested: no alpha reached the hypothesis, so its p-value supports no claim.",
    "pending": "Pending: not rejected so far, but it can be at a look to come.",
}


def describe_standing(document: Document, result: Result) -> None:
    """Where each hypothesis stands at an interim look, and what it faces next."""
    cells = _Cells(result)
    document.add(Heading("Where each hypothesis stands"), _summary(document, result))
    cells.tabulate(
        document,
        "Each hypothesis at its latest test.",
        ("Hypothesis", "Look (information)", "Estimate", "Nominal p", "Boundary", "Level"),
        decision="Status",
    )
    if ahead := result.trace[len(result.looks) :]:
        document.add(Heading("What comes next"))
        document.add(Bullets([line for step in ahead for line in step.lines]))
    _notes(document, result)


def describe_decisions(document: Document, result: Result) -> None:
    """The table of a study report."""
    cells = _Cells(result)
    document.add(Heading("Decisions"), _summary(document, result))
    titles = ["Hypothesis", "Estimate", "p-value", "Level", "Adjusted p"]
    if result.looks:
        titles[2:3] = ["Nominal p", "Boundary"]
        titles.insert(1, "Look (information)")
    cells.tabulate(document, "Results, in the order of testing.", titles, decision="Decision")
    _notes(document, result)


def describe_briefly(document: Document, result: Result) -> None:
    """The table that `test` prints."""
    rejected = listing(result.rejected, most=None)
    document.add(
        Heading("Results"),
        f"The hypotheses rejected at α = {exact_text(result.alpha)} are: {rejected} (Table "
        f"{document.next_table}). {_ADJUSTED}",
    )
    header, rows = result.table()
    header = [f"{title}-value" if title.split()[-1] == "p" else title for title in header]
    for row in rows:
        row[0] = _labelled(result, row[0])
    document.table("P-values, adjusted p-values and decisions.", header, rows)
    document.add(*result.notes)
    if result.looks:
        document.add(
            f"These are the results up to {looks.latest_look(result)}. {looks.SEQUENTIAL} It "
            "allows for the looks, but not for the other hypotheses; the adjusted p-value allows "
            "for both."
        )


def describe_steps(document: Document, result: Result) -> None:
    for index, step in enumerate(result.trace):
        document.add(Heading(step.title, 3))
        if index < len(result.looks):
            looks.tabulate_tests(document, result, result.looks[index])
        document.add(Bullets(step.lines))


def in_testing_order(result: Result) -> list[HypothesisResult]:
    """A design's own order. In a graph, by the number of steps that alpha takes to get there."""
    if result.families:
        return list(result.hypotheses.values())
    graph = lower(result.strategy)
    paths = nx.DiGraph[int]()
    paths.add_nodes_from(range(len(graph.nodes)))
    for component in graph.components:
        paths.add_edges_from((i, j) for i, row in enumerate(component.edges) for j in row)
    first = [index for index, weight in enumerate(initial_weights(graph).values()) if weight]
    order = [index for layer in nx.bfs_layers(paths, first) for index in sorted(layer)]
    order += sorted(set(paths) - set(order))
    return [result.hypotheses[name] for index in order for name in graph.nodes[index]]


def _summary(document: Document, result: Result) -> str:
    outcomes = in_testing_order(result)
    sided = {None: "", 1: "one-sided ", 2: "two-sided "}[result.strategy.sides]
    sentences = [
        f"Table {document.next_table} gives the results at the overall {sided}significance level "
        f"α = {exact_text(result.alpha)}."
    ]
    for status in get_args(Status):
        names = [outcome.name for outcome in outcomes if outcome.status == status]
        if names or status == "rejected":
            sentences.append(f"{capital(status)}: {listing(names, most=None)}.")
    return " ".join(sentences)


def _notes(document: Document, result: Result) -> None:
    if result.notes:
        document.add(Heading("Notes on these results", 3), Bullets(result.notes))


def _labelled(result: Result, name: str) -> str:
    label = result.strategy.labels.get(name)
    return f"{name} ({label})" if label else name


class _Cells:
    """The columns that a table of results can have, each with its footnote."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.tests: dict[str, LookTest] = {
            test.hypothesis: test for look in result.looks for test in look.tests
        }
        level = "Level: the alpha that the hypothesis held at that test"
        level += ", to be spread over its looks." if result.looks else "."
        self.columns: dict[str, tuple[Callable[[HypothesisResult], str], str]] = {
            "Hypothesis": (lambda outcome: _labelled(result, outcome.name), ""),
            "Look (information)": (self._look, ""),
            "Estimate": (self._estimate, "Intervals are not adjusted for multiplicity."),
            "p-value": (lambda outcome: outcome.p_text, ""),
            "Nominal p": (lambda outcome: outcome.p_text, ""),
            "Boundary": (self._boundary, "Boundary: the largest nominal p-value that rejects."),
            "Level": (self._level, level),
            "Adjusted p": (result.adjusted_text, _ADJUSTED),
        }

    def tabulate(
        self, document: Document, caption: str, titles: Sequence[str], decision: str
    ) -> None:
        outcomes = in_testing_order(self.result)
        if all(outcome.estimate is None for outcome in outcomes):
            titles = [title for title in titles if title != "Estimate"]
        rows = [
            [*(self.columns[title][0](outcome) for title in titles), outcome.decision]
            for outcome in outcomes
        ]
        document.table(caption, [*titles, decision], rows)
        notes = [self.columns[title][1] for title in titles]
        notes += dict.fromkeys(_MEANINGS.get(outcome.status, "") for outcome in outcomes)
        document.add(Paragraph(" ".join(filter(None, notes)), small=True))

    def _look(self, outcome: HypothesisResult) -> str:
        test = self.tests.get(outcome.name)
        amount = looks.information_text(self.result, test) if test else _NONE
        if amount == _NONE:
            return outcome.p_look or _NONE
        return f"{outcome.p_look} ({amount})"

    def _estimate(self, outcome: HypothesisResult) -> str:
        if outcome.estimate is None:
            return _NONE
        return effect_text(outcome.estimate) + f" ({outcome.interval})" * bool(outcome.interval)

    def _boundary(self, outcome: HypothesisResult) -> str:
        test = self.tests.get(outcome.name)
        if not (test and test.boundary and test.boundary.level):
            return _NONE
        return test.boundary.nominal_text(test.p)

    def _level(self, outcome: HypothesisResult) -> str:
        return "closed test" if outcome.level is None else rounded_text(outcome.level)
