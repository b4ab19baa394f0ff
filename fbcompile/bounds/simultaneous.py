"""The bounds of Strassburger and Bretz (2008) and Guilbaud (2008).

They need levels that sum to at most alpha in every state, never fall as hypotheses are rejected,
and alone decide each rejection. docs/bounds.md has the argument.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from fbcompile.bounds.estimates import SIGNS, Estimate
from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.execution.what_if import state_after
from fbcompile.graph.model import HypothesisGraph
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import HypothesisResult, Result, Step


def require_covered(strategy: Strategy) -> None:
    for reason, fix in _obstacles(strategy):
        message = f"There are no simultaneous confidence bounds for this {strategy.kind}: {reason}."
        raise InputError(message, f"{fix}, or do not ask for bounds.", strategy.origin)


def _obstacles(strategy: Strategy) -> Iterator[tuple[str, str]]:
    if strategy.sides == 2:
        yield (
            "it is two-sided, and the rule is for one-sided tests",
            "State it as one-sided, with one-sided p-values and alpha",
        )
    if strategy.plan:
        yield "it has looks, and the rule is for a single analysis", "Remove the looks"
    for node in strategy.nodes:
        if len(node) > 1:
            yield (
                f"{listing(node)} are co-primary, so each is tested at the whole of one level, and "
                "bounds at that level would not hold together",
                "Test them in a fixed sequence",
            )
    beyond = "can reject a hypothesis above its Bonferroni level, which the rule rests on"
    if isinstance(strategy, HypothesisGraph):
        for group in strategy.tests:
            if len(group.hypotheses) > 1:
                yield f"the {group.test} group {listing(group.hypotheses)} {beyond}", "Remove it"
        return
    assert isinstance(strategy, Design)
    if strategy.mixture:
        yield (
            "it has restrictions, and their closed test is not sequentially rejective",
            "Remove the restrictions",
        )
    for family in strategy.families:
        procedure = family.procedure
        uses = f"{family.name} uses {procedure.title}"
        if procedure.opaque:
            yield f"{uses}, whose levels are not known", "Use holm"
        if procedure.joint or (procedure.group_test and (procedure.gamma or strategy.retest)):
            yield f"{uses}, which {beyond}", "Use holm"


def with_bounds(result: Result, side: str, estimates: Mapping[str, Estimate]) -> Result:
    """The result with a `side` ("lower" or "upper") bound for each hypothesis."""
    if side not in SIGNS:
        raise InputError(f"Bounds cannot be '{str(side)[:60]}'.", "Use lower or upper.")
    require_covered(result.strategy)
    all_fall = len(result.rejected) == len(result.hypotheses)
    shares = state_after(result.strategy, () if all_fall else result.rejected).levels
    outcomes, lines = {}, []
    for name, outcome in result.hypotheses.items():
        level, given = result.alpha * shares.get(name, 0), estimates.get(name)
        if given:
            given.check(name, outcome.p, side)
            outcome = replace(outcome, estimate=given.estimate, margin=given.margin)
        elif outcome.rejected or level:
            fix = "Give its estimate and se. Only one that no alpha reaches can do without."
            raise InputError(f"There is no estimate for {name}.", fix)
        bound, reason = _bound(outcome, given, side, level, all_fall)
        outcomes[name] = replace(outcome, bound=bound)
        lines.append(f"{name}: {outcomes[name].bound_text}, {reason}.")
    confidence = exact_text(100 * (1 - result.alpha))
    step = Step(f"Simultaneous {confidence}% {side} confidence bounds", tuple(lines))
    return replace(result, hypotheses=outcomes, bound_side=side, trace=(*result.trace, step))


def _bound(
    outcome: HypothesisResult, given: Estimate | None, side: str, level: Fraction, all_fall: bool
) -> tuple[float, str]:
    sign = SIGNS[side]
    if given is None or not (level or outcome.rejected):
        return -sign * float("inf"), "as no alpha reached it"
    margin, marginal = float(given.margin), given.bound(side, level)
    past_margin = sign * marginal > sign * margin
    if not outcome.rejected:
        if past_margin:
            return margin, "its margin; it is not rejected, and only rounding would put it beyond"
        return marginal, f"the bound at its final level of {decimal_text(level)}"
    if not all_fall:
        return margin, "its margin, as it is rejected and some hypothesis is not"
    if past_margin:
        return marginal, f"the bound at its initial level of {decimal_text(level)}"
    return margin, f"its margin, as its initial level of {decimal_text(level)} shows no more"
