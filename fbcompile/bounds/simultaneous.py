"""The bounds of Strassburger and Bretz (2008) and Guilbaud (2008).

They need levels that sum to at most alpha in every state, never fall as hypotheses are rejected,
and alone decide each rejection. With looks, the marginal bounds are the repeated ones of Jennison
and Turnbull (1989), which hold at all looks at once.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from fbcompile.bounds.estimates import SIGNS, Estimate, side_of
from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import HypothesisResult, Result, Step


@dataclass(frozen=True)
class Analysis:
    """A hypothesis's estimate at one look."""

    estimate: Estimate
    p: Fraction | None  # None if it was worked out from the estimate or from z.
    nominal_p: Callable[[Fraction], float] = float  # Its boundary at a level.
    look: str = ""


def require_covered(strategy: Strategy, side: str = "lower") -> None:
    if side not in SIGNS:
        raise InputError(f"Bounds cannot be '{str(side)[:60]}'.", "Use lower or upper.")
    for reason in _obstacles(strategy):
        message = f"There are no simultaneous confidence bounds for this {strategy.kind}: {reason}."
        raise InputError(message, "Do not ask for bounds.", strategy.origin)
    sides = _sides(strategy, side)
    if side not in sides.values():
        other = sides[strategy.tested[0]]
        raise InputError(f"Benefit is shown by {other} bounds here.", f"Ask for {other} bounds.")


def _sides(strategy: Strategy, asked: str) -> dict[str, str]:
    """An endpoint has its own."""
    own = {name: side_of(endpoint) for name, endpoint in strategy.endpoints.items()}
    return {name: own.get(name, asked) for name in strategy.tested}


def _obstacles(strategy: Strategy) -> Iterator[str]:
    undirected = [name for name in strategy.tested if name not in strategy.endpoints]
    if strategy.sides == 2 and undirected:
        yield f"it is two-sided, and does not say which way is `better` for {listing(undirected)}"
    schedules = strategy.plan.schedules if strategy.plan else {}
    if combined := [name for name, schedule in schedules.items() if schedule.combination]:
        yield f"{listing(combined)} has a combination test, which no ordinary estimate goes with"
    for node in strategy.nodes:
        if len(node) > 1:
            yield (
                f"{listing(node)} are co-primary, so each is tested at the whole of one level, and "
                "bounds at that level would not hold together"
            )
    yield from strategy.beyond_levels()


def bounded(result: Result, side: str, analyses: Mapping[str, Sequence[Analysis]]) -> Result:
    """The result with a bound for each hypothesis, from its analyses in the order of the looks."""
    strategy = result.strategy
    require_covered(strategy, side)
    if not any(
        each.estimate.se or each.estimate.limits for own in analyses.values() for each in own
    ):
        fix = "Add the columns estimate and se, and df and margin where they apply."
        raise InputError("Confidence bounds need estimates and standard errors.", fix)
    all_fall = len(result.rejected) == len(result.hypotheses)
    shares = strategy.levels_after(() if all_fall else result.rejected)
    sides, outcomes, lines = _sides(strategy, side), {}, []
    for name, outcome in result.hypotheses.items():
        level, own = result.alpha * shares.get(name, 0), analyses.get(name, ())
        needed = outcome.has_p and bool(outcome.rejected or level)
        own = _usable(result, name, own, sides[name], needed)
        if own and outcome.estimate is None:
            shown = next((each for each in own if each.look == outcome.p_look), own[-1]).estimate
            outcome = replace(outcome, estimate=shown.estimate, margin=shown.margin)
        bound, reason = _bound(result, outcome, own, sides[name], level)
        outcomes[name] = outcome = replace(outcome, bound=bound, bound_side=sides[name])
        lines.append(f"{name}: {result.bound_text(outcome)}, {reason}.")
    which = f"{side} " if len(set(sides.values())) == 1 else "one-sided "
    title = f"Simultaneous {exact_text(100 * result.bound_confidence)}% {which}confidence bounds"
    trace = (*result.trace, Step(title, tuple(lines)))
    return replace(result, hypotheses=outcomes, bound_side=side, trace=trace)


def _usable(
    result: Result, name: str, analyses: Sequence[Analysis], side: str, needed: bool
) -> list[Analysis]:
    """Those with a standard error. Each must come from the test that made its p-value."""
    usable = [each for each in analyses if not each.estimate.doubt]
    if needed and not usable:
        why = f" that will do: {analyses[-1].estimate.doubt}" if analyses else ""
        fix = "Give its estimate and se. Only one that no alpha reaches can do without."
        raise InputError(f"There is no estimate for {name}{why}.", fix)
    for each in usable:
        if each.p is not None:
            called = f"{name} at {each.look}" if each.look else name
            each.estimate.check(called, each.p, side, result.strategy.sides or 1)
    return usable


def _bound(
    result: Result, outcome: HypothesisResult, own: list[Analysis], side: str, level: Fraction
) -> tuple[float, str]:
    strategy, sign = result.strategy, SIGNS[side]
    if not own or not (level or outcome.rejected):
        endpoint = strategy.endpoints.get(outcome.name)
        none = endpoint.with_benefit(-math.inf) if endpoint else -sign * math.inf
        return none, "as no alpha reached it" if outcome.has_p else "as it has no result yet"
    bounds = {
        each.look: each.estimate.bound(side, each.nominal_p(level) / (strategy.sides or 1))
        for each in (own if strategy.plan and strategy.plan.look_back else own[-1:])
    }
    look = max(reversed(bounds), key=lambda look: sign * bounds[look])
    marginal, margin = bounds[look], float(own[-1].estimate.margin)
    usual = f"the repeated bound from {look}" if look else "the bound"
    past_margin = sign * marginal > sign * margin
    if not outcome.rejected:
        if not past_margin:
            return marginal, f"{usual} at its final level of {decimal_text(level)}"
        if look and (level != outcome.level or outcome.pending):
            return margin, "its margin, as it is not rejected"
        return margin, "its margin; it is not rejected, and only rounding would put it beyond"
    if len(result.rejected) < len(result.hypotheses):
        return margin, "its margin, as it is rejected and some hypothesis is not"
    if past_margin:
        return marginal, f"{usual} at its initial level of {decimal_text(level)}"
    return margin, f"its margin, as its initial level of {decimal_text(level)} shows no more"
