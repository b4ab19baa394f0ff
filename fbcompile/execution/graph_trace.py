"""The run of a graph in words: rejection by rejection, or as a closed test."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import decimal_text, of_alpha, told_apart
from fbcompile.exact.reported import p_stated
from fbcompile.execution.trace import Trace, comparison_text, decision_line
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.graphs import ClosedTest
from fbcompile.kernel.loop import Allocation, PValues, Round, rejected_in
from fbcompile.strategy.result import Step


def graph_trace(graph: HypothesisGraph, p: PValues, rounds: Sequence[Round]) -> Trace:
    trace = _closed_test(graph, rounds) if graph.tests else _shortcut(graph, p, rounds)
    trace.told = {
        name: trace.told[node] for node in graph.hypotheses for name in graph.members(node)
    }
    merges = tuple(
        f"{node} stands for {listing(members)}, and takes their largest p-value."
        for node, members in graph.merged.items()
    )
    if merges:
        trace.steps.insert(0, Step("Merged nodes", merges))
    return trace


def _shortcut(graph: HypothesisGraph, p: PValues, rounds: Sequence[Round]) -> Trace:
    alpha = graph.require_numbers()
    trace = Trace([Step("Initial levels", (_levels_line(rounds[0].allocations, alpha),))])

    def tell(node: str, share: Fraction | None) -> str:
        largest = max(p[name] for name in graph.members(node))
        if share is None:
            trace.told[node] = None, f"no alpha reached it ({p_stated(largest)})"
        else:
            trace.told[node] = alpha * share, comparison_text(largest, alpha * share)
        return trace.told[node][1]

    for made, following in pairwise(rounds):
        (fallen,) = (rejection.allocation for rejection in made.rejections)
        before = {each.name: each.share for each in made.allocations}
        raised = [each for each in following.allocations if each.share != before.get(each.name)]
        title = f"{fallen.name} is rejected: {tell(fallen.name, fallen.share)}"
        trace.steps.append(Step(title, (_levels_line(raised, alpha),)))
    final = {each.name: each.share for each in rounds[-1].allocations}
    if left := [node for node in graph.hypotheses if node not in trace.told]:
        lines = (decision_line(node, False, tell(node, final.get(node))) for node in left)
        trace.steps.append(Step("No more can be rejected", tuple(lines)))
    return trace


def _levels_line(allocations: Iterable[Allocation], alpha: Fraction) -> str:
    levels = [
        f"{each.name} at {decimal_text(alpha * each.share)} ({of_alpha(each.share)})"
        for each in allocations
    ]
    return f"Now testing {listing(levels)}." if levels else "No level rises."


def _closed_test(graph: HypothesisGraph, rounds: Sequence[Round]) -> Trace:
    test, alpha = rounds[0].allocations[0].procedure, graph.require_numbers()
    assert isinstance(test, ClosedTest)
    trace, lines, rejected = Trace(), [], rejected_in(rounds)
    for number, node in enumerate(graph.hypotheses):
        hardest, falls = test.hardest[number], graph.members(node)[0] in rejected
        together = listing(graph.hypotheses[member] for member in sorted(hardest.members))
        shown = told_apart(hardest.p, alpha)[0]
        reason = f"the intersection of {together} stands, with p = {shown}"
        if falls:
            reason = f"every intersection with it falls, the largest p being {shown}"
        trace.told[node] = None, reason
        lines.append(decision_line(node, falls, reason))
        if hardest.low <= alpha < hardest.high:
            trace.close.append(node)
    groups = listing(
        f"{group.test.title()} for {listing(group.hypotheses)}"
        + (f" ({group.joint})" if group.joint else "")
        for group in graph.tests
    )
    title = f"Closed test of {counted(test.count, 'distinct intersection')}, with {groups}"
    trace.steps.append(Step(title, tuple(lines)))
    return trace
