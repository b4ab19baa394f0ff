"""What the user of an export must know: whether it is exact, and how to use it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from fbcompile.common.errors import NotExactError
from fbcompile.common.notes import Kind, Note
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.exports.epsilon import NumericEpsilon, number_text
from fbcompile.exports.targets import BASE_R, CSV, GRAPHICALMCP, JSON, WEIGHTS, Target
from fbcompile.graph.model import HypothesisGraph
from fbcompile.looks.simes import simes_check
from fbcompile.proof.verdict import Verdict
from fbcompile.strategy.base import Strategy

_GRAPHICALMCP_QUICK_NODES = 16


def standing(
    strategy: Strategy, graph: HypothesisGraph | None, verdict: Verdict | None
) -> list[str]:
    """`verdict` compares the two. Without one, the strategy is written as it stands."""
    if graph is not None and verdict is not None:
        first, *others = _compared(strategy.kind, graph, verdict)
    elif strategy.exact:
        first, others = f"Exact: it follows the {strategy.kind} as given, with no lowering.", []
    else:
        first = "INEXACT: this is the graph as given, which is not the design that it came from."
        others = list(strategy.inexact_because)
    if (simes := simes_check(strategy)) and simes.exceeds:
        others.append(Note.of(Kind.ROUTINE, simes.text))  # A build warns of it once.
    return [Note.of(Kind.STANDING, first), *others, *strategy.assumed]


def _compared(kind: str, graph: HypothesisGraph, verdict: Verdict) -> list[str]:
    if not graph.exact:
        warning = f"INEXACT: this is a valid procedure, but it is not the {kind}."
        return [warning, *graph.inexact_because, _difference(kind, verdict)]
    if verdict.equivalent is False:
        raise NotExactError(
            [f"The graph failed its proof, which is a fault in fbcompile. {verdict}"]
        )
    limit = ", in the limit ε → 0" if graph.uses_epsilon else ""
    if verdict.equivalent is None:
        return [f"Exact by its construction{limit}. The separate proof did not finish."]
    claim = f"Exact: proved to decide as the {kind} does on all p-values"
    return [f"{claim}{limit}{verdict.reservation}."]


def _difference(kind: str, verdict: Verdict) -> str:
    if verdict.equivalent and not verdict.reservation:
        return f"For this {kind} that makes no difference: they are proved to decide alike."
    witness = verdict.witness
    if witness is None:
        return "No p-values on which they differ were found in the time allowed."
    values = [f"{name} = {exact_text(p)}" for name, p in witness.p.items() if p != 1]
    values += ["1 for the rest"] * (len(values) < len(witness.p))
    settings = "".join(f"{k} = {exact_text(value)} and " for k, value in witness.parameters.items())
    return (
        f"With {settings}the {witness.kind} {listing(values, most=None)}, the {kind} rejects "
        f"{listing(witness.first, most=None)}; this rejects {listing(witness.second, most=None)}."
    )


def unused(epsilon: Fraction | None) -> list[str]:
    return ["The number given for ε is not used, as this export needs none."] * bool(epsilon)


def on_use(written: Strategy, target: Target, epsilon: NumericEpsilon | None) -> list[str]:
    if target is JSON:
        return []
    notes: list[str] = []
    if target is BASE_R:
        notes += _on_base_r(written)
    elif written.plan:
        notes.append(
            f"There are interim looks ({listing(written.plan.looks)}), so this is for SEQUENTIAL "
            "p-values alone, as `fbcompile test` gives them. Nominal p-values would inflate the "
            "error rate; --to r takes those."
        )
    if target is not BASE_R:
        notes += _on_endpoints(written)
    notes += [Note.of(Kind.ROUTINE, text) for text in _routine(written, target, epsilon)]
    if target is WEIGHTS:
        notes += _on_columns(written)
    if target is GRAPHICALMCP and len(written.nodes) > _GRAPHICALMCP_QUICK_NODES:
        notes.append(
            f"graphicalMCP goes through all 2^{len(written.nodes)} − 1 intersections for any "
            "test, so it may be slow or run out of memory."
        )
    return notes


def planning_keys(strategy: Strategy) -> list[str]:
    stated = {
        "'endpoints'": strategy.endpoints,
        "'allocation'": strategy.allocation,
        "'enrolment'": strategy.enrolment,
    }
    return [key for key, value in stated.items() if value]


def _on_base_r(strategy: Strategy) -> Iterator[str]:
    argument = "a vector of p-values named by hypothesis, or a table of hypothesis and p"
    if strategy.plan:
        argument = "a data frame of nominal p-values with the columns hypothesis, look and p"
    yield f"Source this file, and call test_design(p) with {argument}."
    if strategy.endpoints:
        yield "The table may also have estimate, with se or with lower and upper; or z."
    schedules = strategy.plan.schedules.values() if strategy.plan else ()
    if any(each.has_futility for each in schedules):
        yield "Futility bounds change no decision. Only `fbcompile test` says if one is crossed."


def _on_endpoints(strategy: Strategy) -> Iterator[str]:
    if not strategy.endpoints:
        return
    nulls = [f"for {name}, {own.null_hypothesis}" for name, own in strategy.endpoints.items()]
    yield Note.of(Kind.ROUTINE, f"The null hypotheses: {'; '.join(nulls)}.")
    if strategy.sides != 1:
        yield (
            "P-values alone cannot tell harm from benefit. Give p = 1 where an estimate is on the "
            "null's side of its margin; --to r does that itself."
        )


def _routine(written: Strategy, target: Target, epsilon: NumericEpsilon | None) -> Iterator[str]:
    alpha = f", which is {exact_text(written.alpha)}" if written.alpha else ""
    if target is WEIGHTS:
        yield f"Its weights are shares of alpha{alpha}."
    elif target is CSV and alpha:
        yield f"The file does not hold alpha{alpha}."
    if target is WEIGHTS and (keys := planning_keys(written)):
        yield f"What the file assumes for planning, in {listing(keys)}, moves no weight."
    if written.sides:
        yield f"Alpha and the p-values are {'one' if written.sides == 1 else 'two'}-sided."
    if target is CSV and epsilon:
        option = f"--epsilon {number_text(epsilon.value)}"
        yield f"To read it back with that number as ε, give `fbcompile verify` {option}."


def _on_columns(written: Strategy) -> list[str]:
    if not written.mixture:
        merged = any(len(node) > 1 for node in written.nodes)
        return ["A column max(...) takes the largest of those p-values."] * merged
    notes = ["A hypothesis that the restrictions shut has the weight 0."]
    if written.simes_tested:
        notes.append(
            "An intersection also falls if the j-th smallest p-value of a family's members with "
            "weight is at most alpha times the column c_FAMILY_j."
        )
    return [*notes, "Last, reject no hypothesis unless those that it requires are rejected."]
