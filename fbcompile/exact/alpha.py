"""Read an overall significance level."""

from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.exact.expressions import Lookup, evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import is_symbolic


def read_alpha(raw: object, lookup: Lookup | None = None) -> Fraction:
    try:
        alpha: Fraction = evaluate(raw, lookup)
    except InputError as error:
        raise error.at(None, "alpha") from None
    if is_symbolic(alpha):
        raise InputError("alpha cannot stay symbolic.", "Give its parameters values.")
    if not 0 < alpha < 1:
        text, fix = exact_text(alpha), "Use a level such as 0.025 or 0.05."
        if 1 <= alpha < 100:
            fix = f"Did you mean {text}%? Then write {text}% or {exact_text(alpha / 100)}."
        raise InputError(f"alpha is {text}, but must be above 0 and below 1.", fix)
    return alpha
