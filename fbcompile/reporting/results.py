"""The results: a committee's first page, a study report's table, and the steps taken."""

from __future__ import annotations

from typing import get_args

import networkx as nx

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text, rounded_text
from fbcompile.graph.check import initial_weights
from fbcompile.proof.lowered import lower
from fbcompile.reporting import looks
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.control import warn_if_not_controlled
from fbcompile.reporting.document import Bullets, Document, Heading, Paragraph
from fbcompile.reporting.numbers import capital, in_print, labelled, overall_level
from fbcompile.strategy.by_look import BoundaryRow, LookTest
from fbcompile.strategy.result import HypothesisResult, Result, Status, percent_text

_ADJUSTED = "An adjusted p-value is the smallest α at which the strategy rejects the hypothesis."
_ADJUSTED_SO_FAR = "An adjusted p-value is the smallest α that would have rejected by this look."
_MEANINGS = {
    "not tested": "Not tested: no alpha reached the hypothesis, so its p-value supports no claim.",
    "pending": "Pending: not rejected so far, and a look is still to come.",
}
_AT_BOUNDARY = "Estimate at boundary"
_NEXT = "Next look (information)"


def describe_standing(document: Document, compiled: Compiled, result: Result) -> None:
    """Where each hypothesis stands at an interim look, and what it faces next."""
    records = [_standing(compiled, result, outcome) for outcome in _in_testing_order(result)]
    notes = [_footnote(result)]
    if any(record[_AT_BOUNDARY] for record in records):
        notes.append("The estimate at the boundary is approximate; the p-value decides.")
    if any(record["Futility bound"] for record in records):
        notes.append(looks.FUTILITY)
    document.add(Heading("Where each hypothesis stands"), _summary(document, result))
    document.tabulate("Each hypothesis at its latest test.", records)
    document.add(Paragraph(" ".join(notes), small=True))
    _describe_next(document, compiled, result)
    _describe_notes(document, compiled, result)


def _standing(compiled: Compiled, result: Result, outcome: HypothesisResult) -> dict[str, str]:
    test = _latest_test(result, outcome)
    futility = looks.futility_texts(result.strategy, outcome.name)
    futile = f"; futility bound crossed at {outcome.futile_at}" if outcome.futile_at else ""
    return _reported(result, outcome) | {
        _AT_BOUNDARY: _effect_at(compiled, outcome, test.boundary if test else None),
        "Futility bound": futility.get(outcome.p_look or "", ""),
        "Status": outcome.decision + futile,
    }


def _describe_next(document: Document, compiled: Compiled, result: Result) -> None:
    left = [outcome for outcome in _in_testing_order(result) if not outcome.rejected]
    if not (left and result.looks_to_come):
        return
    document.add(Heading("What comes next"))
    document.tabulate(
        "What each hypothesis faces next, at the level that it holds now.",
        [_faced_next(compiled, result, outcome) for outcome in left],
    )
    if any(outcome.conditional_power_trend is not None for outcome in left):
        note = (
            "Conditional power is the chance of crossing at any later look at that level, if the "
            "effect is as the plan assumed, or as seen so far."
        )
        document.add(Paragraph(note, small=True))


def _faced_next(compiled: Compiled, result: Result, outcome: HypothesisResult) -> dict[str, str]:
    assert result.strategy.plan
    name = outcome.name
    own = result.strategy.plan.schedules[name].looks
    look = next((each for each in own if each in result.looks_to_come), None)
    if look is None:
        hope = "; look-back can still reject it if its level rises" if outcome.pending else ""
        return {"Hypothesis": name, _NEXT: f"no look left{hope}"}
    row = next((each for each in result.upcoming if each.hypothesis == name), None)
    if row is None:
        level = "no alpha" if outcome.level == 0 else "not yet known"
        return {"Hypothesis": name, _NEXT: look, "Level": level}
    return {
        "Hypothesis": name,
        _NEXT: _look_text(look, looks.information_text(result, row)),
        "Level": rounded_text(row.level),
        "Boundary p": row.nominal_text(),
        _AT_BOUNDARY: _effect_at(compiled, outcome, row),
        "Conditional power, as assumed": _percent(outcome.conditional_power),
        "Conditional power, as seen": _percent(outcome.conditional_power_trend),
    }


def describe_decisions(document: Document, compiled: Compiled, result: Result) -> None:
    """The table of a study report."""
    records = [
        _reported(result, outcome)
        | {"Adjusted p": result.adjusted_text(outcome), "Decision": outcome.decision}
        for outcome in _in_testing_order(result)
    ]
    document.add(Heading("Decisions"), _summary(document, result))
    document.tabulate("Results, in the order of testing.", records)
    adjusted = _ADJUSTED_SO_FAR if result.looks_to_come else _ADJUSTED
    document.add(Paragraph(f"{_footnote(result)} {adjusted}", small=True))
    _describe_notes(document, compiled, result)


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
        row[0] = labelled(result.strategy, row[0])
    document.table("P-values, adjusted p-values and decisions.", header, rows)
    document.add(*in_print(result.notes))
    if result.looks:
        document.add(
            f"These are the results up to {looks.latest_look(result)}. {looks.SEQUENTIAL} It "
            "allows for the looks, but not for the other hypotheses; the adjusted p-value allows "
            "for both."
        )


def describe_steps(document: Document, result: Result) -> None:
    looks.tabulate_tests(document, result)
    for step in result.trace:
        document.add(Heading(step.title, 3), Bullets(step.lines))


def _in_testing_order(result: Result) -> list[HypothesisResult]:
    """A design's own order. In a graph, by the number of steps that alpha takes to get there."""
    if result.families:
        return list(result.hypotheses.values())
    graph = lower(result.strategy)
    paths: nx.DiGraph[int] = nx.DiGraph()
    paths.add_nodes_from(range(len(graph.nodes)))
    for component in graph.components:
        paths.add_edges_from((i, j) for i, row in enumerate(component.edges) for j in row)
    first = [index for index, weight in enumerate(initial_weights(graph).values()) if weight]
    order = [index for layer in nx.bfs_layers(paths, first) for index in sorted(layer)]
    order += sorted(set(paths) - set(order))
    return [result.hypotheses[name] for index in order for name in graph.nodes[index]]


def _summary(document: Document, result: Result) -> str:
    outcomes = _in_testing_order(result)
    level = overall_level(result.strategy)
    sentences = [f"Table {document.next_table} gives the results at {level}."]
    for status in get_args(Status):
        names = [outcome.name for outcome in outcomes if outcome.status == status]
        if names or status == "rejected":
            sentences.append(f"{capital(status)}: {listing(names, most=None)}.")
    return " ".join(sentences)


def _reported(result: Result, outcome: HypothesisResult) -> dict[str, str]:
    """The cells that both tables start with. A column of empty ones is left out."""
    cells = {"Hypothesis": labelled(result.strategy, outcome.name)}
    test = _latest_test(result, outcome)
    row = test.boundary if test else None
    if result.looks:
        amount = looks.information_text(result, row)
        cells["Look (information)"] = _look_text(outcome.p_look or "", amount)
    confidences = {each.confidence for each in result.hypotheses.values() if each.confidence}
    estimate = result.estimate_text(outcome, with_confidence=len(confidences) > 1)
    title = "Estimate (CI)" if confidences else "Estimate"
    if len(confidences) == 1:
        title = f"Estimate ({percent_text(*confidences)} CI)"
    cells[title] = "" if estimate == "–" else estimate
    combined = looks.combined_text(result, test) if test else ""
    cells["Nominal p" if result.looks else "p-value"] = outcome.p_text + combined
    cells["Boundary p"] = row.nominal_text(test.p) if test and row and row.level else ""
    cells["Level"] = "" if outcome.level is None else rounded_text(outcome.level)
    return cells


def _footnote(result: Result) -> str:
    strategy, outcomes = result.strategy, result.hypotheses.values()
    names_by_null: dict[str, list[str]] = {}
    for name, endpoint in strategy.endpoints.items():
        names_by_null.setdefault(endpoint.null_hypothesis, []).append(name)
    notes = [
        f"For {listing(names, most=None)} the null hypothesis is that {null}."
        for null, names in names_by_null.items()
    ]
    if any(outcome.interval for outcome in outcomes):
        notes.append("The confidence intervals (CI) are not adjusted for multiplicity.")
    if result.looks:
        notes.append(
            "The level is the alpha held at that test, which is spread over the looks; the "
            "boundary is what the nominal p-value is compared with."
        )
    else:
        notes.append(
            "The level is the critical value that the p-value met, or else the one that the "
            "hypothesis held when testing ended."
        )
    if any(outcome.level is None for outcome in outcomes):
        notes.append("No level is given where the decision does not come from a single one.")
    for node in strategy.nodes:
        if node[1:]:
            together = listing(node, most=None)
            notes.append(f"{together} are co-primary: none is rejected unless all are.")
    if any(outcome.wrong_side for outcome in outcomes):
        notes.append("Wrong direction: the effect lies in the null hypothesis, which is no claim.")
    notes += dict.fromkeys(_MEANINGS[each.status] for each in outcomes if each.status in _MEANINGS)
    return " ".join(notes)


def _describe_notes(document: Document, compiled: Compiled, result: Result) -> None:
    warn_if_not_controlled(document, compiled)
    if notes := [note for note in result.notes if note not in compiled.doubts]:
        document.add(Heading("Notes on these results", 3), Bullets(in_print(notes)))


def _latest_test(result: Result, outcome: HypothesisResult) -> LookTest | None:
    tests = (test for look in reversed(result.looks) for test in look.tests)
    return next((test for test in tests if test.hypothesis == outcome.name), None)


def _effect_at(compiled: Compiled, outcome: HypothesisResult, row: BoundaryRow | None) -> str:
    """The estimate that lies on this boundary, where that is known."""
    found, plan = compiled.boundaries, compiled.strategy.plan
    if not (row and plan and compiled.result) or isinstance(found, InputError):
        return ""
    own = found.hypotheses.get(outcome.name)
    if own is None or plan.schedules[outcome.name].combination:
        return ""
    for each in own.by_level.get(row.level, ()):
        if each.look == row.look and each.effect is not None:
            return compiled.result.effect_text(outcome, each.effect)
    return ""


def _look_text(look: str, information: str) -> str:
    return f"{look} ({information})" if information else look


def _percent(chance: float | None) -> str:
    return "" if chance is None else f"{chance:.1%}"
