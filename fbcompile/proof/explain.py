"""Put the findings of a comparison into words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from fbcompile.common.wording import counted, listing, nearest_name
from fbcompile.exact.printing import decimal_text, exact_text, of_alpha, told_apart
from fbcompile.exact.values import ZERO
from fbcompile.proof.budget import Budget
from fbcompile.proof.decide import Finding
from fbcompile.proof.machines import Bounds, Parametric
from fbcompile.proof.survey import IntersectionPair, Pair, Survey
from fbcompile.proof.verdict import Verdict, Witness
from fbcompile.strategy.base import Node, Strategy

Names = tuple[str, str]

_ROUNDING = Fraction(1, 50)  # A gap this small, as a share of alpha, may be rounding.
BOUNDARIES_LEFT = (
    "They are proved alike wherever no edge vanishes. The values at which one does were not all "
    "examined. A larger --budget may settle it, and so would values for some parameters."
)


def names_of(first: Strategy, second: Strategy) -> Names:
    one, other = first.kind, second.kind
    return (
        (f"the first {one}", f"the second {one}")
        if one == other
        else (f"the {one}", f"the {other}")
    )


def different_hypotheses(first: Strategy, second: Strategy) -> tuple[str, tuple[str, ...]]:
    sets = first.tested, second.tested
    extra = [[name for name in own if name not in other] for own, other in (sets, sets[::-1])]
    details = [
        f"Only {side} has {listing(names)}."
        for side, names in zip(names_of(first, second), extra, strict=True)
        if names
    ]
    if extra[0] and (nearest := nearest_name(extra[0][0], extra[1])):
        details.append(f"They are matched by name: if {extra[0][0]} is {nearest}, rename one.")
    return "Not equivalent: they have different sets of hypotheses.", tuple(details)


def different_alphas(first: Strategy, second: Strategy) -> list[str]:
    if not first.alpha or not second.alpha or first.alpha == second.alpha:
        return []
    one, other = names_of(first, second)
    return [
        f"Their alphas differ: {exact_text(first.alpha)} in {one} and {exact_text(second.alpha)} "
        f"in {other}; α here is the former. To compare them at one alpha, give --alpha."
    ]


def out_of_time(budget: Budget) -> Verdict:
    summary = f"Undecided: the comparison was stopped after {budget.seconds:g} s."
    return Verdict(None, summary, ("A larger --budget may settle it.",))


def apart_from_that(finding: Finding | None) -> list[str]:
    if finding and finding.proof and not finding.survey.largest_gap:
        return ["Apart from that, they share out alpha alike."]
    if finding and finding.survey.parting:
        return ["Their levels or tests differ too."]
    return []


def _state(pair: Pair, nodes: Sequence[Node]) -> str:
    rejected = [name for node in sorted(pair.rejected) for name in nodes[node]]
    if isinstance(pair, IntersectionPair):
        return f"In the intersection of {listing(n for k in pair.testable() for n in nodes[k])}"
    if not rejected:
        return "At the start"
    return f"Once {listing(rejected)} {'is' if len(rejected) == 1 else 'are'} rejected"


def weights_part(
    pair: Pair, node: int, nodes: Sequence[Node], names: Names, alpha: Fraction
) -> str:
    first, second = (side.get(node, ZERO) for side in pair.weights)
    shares = of_alpha(first), of_alpha(second)
    if shares[0] == shares[1]:
        one, other = told_apart(first, second)
        shares = f"{one}α", f"{other}α"
    levels = told_apart(alpha * first, alpha * second)
    return (
        f"{_state(pair, nodes)}, {listing(nodes[node])} {'are' if nodes[node][1:] else 'is'} "
        f"tested at {shares[0]} by {names[0]} and {shares[1]} by {names[1]} "
        f"({levels[0]} against {levels[1]})."
    )


def groups_part(pair: Pair, nodes: Sequence[Node], names: Names) -> str:
    for group in (*pair.bounds[0], *pair.bounds[1]):
        first, second = map(_test_of, (group, group), pair.bounds, pair.weights)
        if first != second:
            members = listing(name for node in sorted(group) for name in nodes[node])
            return (
                f"{_state(pair, nodes)}, the p-values of {members} are {first} by {names[0]}, "
                f"and {second} by {names[1]}."
            )
    return ""


def _test_of(group: frozenset[int], bounds: Bounds, weights: Mapping[int, Fraction]) -> str:
    if group not in bounds:
        return "tested in other groups" if any(group & g for g in bounds) else "tested one by one"
    test = bounds[group]
    if isinstance(test, Parametric):
        held = [weights[node] for node in sorted(group)]
        level = of_alpha(sum(held, ZERO)) if len(set(held)) == 1 else listing(map(of_alpha, held))
        return f"tested at {level} with {test.name} ({test.joint})"
    if test is None:
        return "tested by the weighted Simes test"
    return f"compared in order with {listing(map(of_alpha, test))}"


def dominance(finding: Finding, witness: Witness, names: Names) -> tuple[str | None, list[str]]:
    """Without groups, higher weights in every state is the same as never rejecting less."""
    survey, first, second = finding.survey, set(witness.first), set(witness.second)
    by_weights = not (survey.has_groups or finding.obstacle or finding.restricted)
    if (first - second and second - first) or (by_weights and len(survey.higher) == 2):
        return "neither", ["Neither always rejects at least what the other does."]
    if by_weights and survey.complete and survey.higher:
        (more,) = survey.higher
        sentence = f"On all p-values, {names[more]} rejects at least what {names[1 - more]} does."
        return ("first", "second")[more], [sentence]
    return None, []


def gap(survey: Survey, alpha: Fraction, strategies: Sequence[Strategy], names: Names) -> list[str]:
    largest = survey.largest_gap
    if not largest:
        return []
    where = "in any state" if survey.complete else "in the states visited"
    sentences = [
        f"The largest gap between two levels {where} is {of_alpha(largest)} "
        f"({decimal_text(alpha * largest)})."
    ]
    for strategy, name in zip(strategies, names, strict=True):
        if epsilon := strategy.likely_epsilon:
            sentences.append(
                f"A small number in place of ε is a real difference, and {name} has "
                f"{exact_text(epsilon)}. To read it as ε, give --epsilon {exact_text(epsilon)}."
            )
    if largest <= _ROUNDING and not survey.groups_differ:
        sentences.append(
            "Rounded weights are a real difference too. To allow gaps up to a share of alpha, "
            f"give --tolerance {exact_text(_rounded_up(largest))}."
        )
    return sentences


def _rounded_up(number: Fraction) -> Fraction:
    power = Fraction(1)
    while power > number:
        power /= 10
    return -(-number // power) * power


def within_tolerance(largest: Fraction, tolerance: Fraction, alpha: Fraction) -> str:
    return (
        f"Equal within the tolerance of {exact_text(tolerance)}α, but not identical: the largest "
        f"gap between two levels is {of_alpha(largest)} ({decimal_text(alpha * largest)}). A "
        "p-value that falls in a gap is decided differently."
    )


def coverage(finding: Finding, tries: int) -> tuple[str, ...]:
    survey, sentences = finding.survey, [finding.obstacle]
    if survey.parting:
        sentences.append(
            "Their critical values differ in some state, which need not change a decision."
        )
    elif survey.states:
        extent = "all" if survey.complete else "the first"
        sentences.append(f"Their tests agree in {extent} {counted(survey.states, 'state')}.")
    if tries:
        sentences.append(f"They decided alike on {tries:,} sets of p-values, which is no proof.")
    if not survey.complete and not finding.obstacle:
        sentences.append("A larger --budget may settle it.")
    return tuple(filter(None, sentences))
