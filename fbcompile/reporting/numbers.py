"""Numbers and words as a protocol prints them. What defines the strategy is never left rounded."""

import re
from collections.abc import Iterable

from fbcompile.exact.printing import ROUNDED, exact_text, level_text, of_alpha, shown, weight_text
from fbcompile.exact.values import Value
from fbcompile.strategy.base import Strategy


def weight(value: Value) -> str:
    text = weight_text(value)
    return shown(value) if ROUNDED in text else text


def level(strategy: Strategy, share: Value) -> str:
    """Such as 0.04, or ≈0.01667 (α/3)."""
    text = level_text(share, strategy.alpha)
    if ROUNDED not in text:
        return text
    exact = of_alpha(share) if "/" in of_alpha(share) else f"{shown(share)}·α"
    return f"{text} ({exact})"


def overall_level(strategy: Strategy) -> str:
    """Such as 'the overall one-sided significance level α = 0.025'."""
    sided = {None: "", 1: "one-sided ", 2: "two-sided "}[strategy.sides]
    value = f" = {exact_text(strategy.alpha)}" if strategy.alpha else ""
    return f"the overall {sided}significance level α{value}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_print(notes: Iterable[str]) -> list[str]:
    """Notes that were worded for a terminal, with each `key` in quotation marks."""
    return [re.sub(r"`([a-z_ -]+)`", r"'\1'", note) for note in notes]


def labelled(strategy: Strategy, name: str) -> str:
    label = strategy.labels.get(name)
    return f"{name} ({label})" if label else name
