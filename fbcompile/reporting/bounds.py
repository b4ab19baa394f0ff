"""The section on simultaneous confidence bounds."""

from __future__ import annotations

from fractions import Fraction

from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.reporting.document import Document, Heading
from fbcompile.reporting.numbers import labelled
from fbcompile.strategy.result import HypothesisResult, Result

CITATIONS = (
    "Guilbaud O (2008). Simultaneous confidence regions corresponding to Holm's step-down "
    "procedure and other closed-testing procedures. Biometrical Journal 50, 678–692.",
    "Strassburger K, Bretz F (2008). Compatible simultaneous lower confidence bounds for the Holm "
    "procedure and other Bonferroni-based closed tests. Statistics in Medicine 27, 4914–4927.",
)
REPEATED = (
    "Jennison C, Turnbull BW (1989). Interim analyses: the repeated confidence interval approach. "
    "Journal of the Royal Statistical Society B 51, 305–361."
)
_WORDS = {
    "lower": ("above", "larger"),
    "upper": ("below", "smaller"),
    "one-sided": ("on the side of benefit of", "more favourable"),
}


def describe_bounds(document: Document, result: Result) -> None:
    """Adds nothing if the result has no bounds."""
    if not result.bound_side:
        return
    confidence = f"{exact_text(100 * result.bound_confidence)}%"
    sides = {outcome.bound_side for outcome in result.hypotheses.values()}
    is_mixed = len(sides) > 1
    side = "one-sided" if is_mixed else result.bound_side
    beyond, stronger = _WORDS[side]
    document.add(
        Heading("Simultaneous confidence bounds"),
        f"These {side} confidence bounds agree with the decisions (Strassburger and Bretz, 2008; "
        f"Guilbaud, 2008). With a probability of at least {confidence}, every true effect lies "
        f"{beyond} its bound. A hypothesis's margin is the effect at which its null hypothesis "
        "ends.",
        "If some hypothesis is not rejected, each rejected one has its margin as its bound, and "
        "each other one has the usual one-sided bound at the level that it holds when testing "
        f"stops. If all are rejected, each has the {stronger} of its margin and the usual bound at "
        "its initial level. The bound at a level of 0 is infinite.",
        "Each estimate, less the true effect and divided by its standard error, is assumed to be "
        "normal, or to follow a t distribution where degrees of freedom are given. Nothing is "
        "assumed about the dependence between estimates.",
    )
    if result.strategy.sides == 2:
        document.add("Levels are two-sided, so each bound is at half of its level.")
    if result.looks:
        document.add(
            "With looks, the usual bound is the repeated one (Jennison and Turnbull, 1989): that "
            "of the latest look, or with look-back the best so far."
        )
    document.add(f"Table {document.next_table} gives the bounds.")
    document.table(
        f"Estimates and simultaneous {confidence} {side} confidence bounds.",
        ("Hypothesis", "Estimate", "Margin", f"{side.capitalize()} bound", "Decision"),
        [
            (
                labelled(result.strategy, name),
                _number(result, outcome, outcome.estimate),
                _number(result, outcome, outcome.margin),
                result.bound_text(outcome, is_mixed),
                outcome.decision,
            )
            for name, outcome in result.hypotheses.items()
        ],
    )


def _number(result: Result, outcome: HypothesisResult, value: Fraction | None) -> str:
    if value is None:
        return "not given"
    if outcome.name in result.strategy.endpoints:
        return result.effect_text(outcome, value)
    return decimal_text(value)
