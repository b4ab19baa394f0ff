"""The section on simultaneous confidence bounds."""

from __future__ import annotations

from fractions import Fraction

from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.reporting.document import Document, Heading
from fbcompile.strategy.result import Result

CITATIONS = (
    "Guilbaud O (2008). Simultaneous confidence regions corresponding to Holm's step-down "
    "procedure and other closed-testing procedures. Biometrical Journal 50, 678–692.",
    "Strassburger K, Bretz F (2008). Compatible simultaneous lower confidence bounds for the Holm "
    "procedure and other Bonferroni-based closed tests. Statistics in Medicine 27, 4914–4927.",
)
FOREST_CAPTION = "Estimates and simultaneous confidence bounds. An arrow marks an infinite end."


def describe_bounds(document: Document, result: Result) -> None:
    """Adds nothing if the result has no bounds."""
    if not (side := result.bound_side):
        return
    confidence = f"{exact_text(100 * (1 - result.alpha))}%"
    beyond, stronger = ("above", "larger") if side == "lower" else ("below", "smaller")
    document.add(
        Heading("Simultaneous confidence bounds"),
        f"Table {document.next_table} gives {side} confidence bounds that agree with the decisions "
        f"(Strassburger and Bretz, 2008; Guilbaud, 2008). With a probability of at least "
        f"{confidence}, every true effect lies {beyond} its bound. A hypothesis's margin is the "
        "effect at which its null hypothesis ends.",
        "If some hypothesis is not rejected, each rejected one has its margin as its bound, and "
        "each other one has the usual one-sided bound at the level that it holds when testing "
        f"stops. If all are rejected, each has the {stronger} of its margin and the usual bound at "
        "its initial level. The bound at a level of 0 is infinite.",
        "Each estimate, less the true effect and divided by its standard error, is assumed to be "
        "normal, or to follow a t distribution where degrees of freedom are given. Nothing is "
        "assumed about the dependence between estimates.",
    )
    labels = result.strategy.labels
    document.table(
        f"Estimates and simultaneous {confidence} {side} confidence bounds.",
        ("Hypothesis", "Estimate", "Margin", f"{side.title()} bound", "Decision"),
        [
            (
                f"{name} ({labels[name]})" if name in labels else name,
                _number(outcome.estimate),
                _number(outcome.margin),
                outcome.bound_text,
                outcome.decision,
            )
            for name, outcome in result.hypotheses.items()
        ],
    )


def _number(value: Fraction | None) -> str:
    return "not given" if value is None else decimal_text(value)
