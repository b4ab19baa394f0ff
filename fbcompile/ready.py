"""Make sure that a design or graph has the numbers that a job needs."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeAlias

from fbcompile.design.model import Design
from fbcompile.errors import InputError
from fbcompile.graph.model import HypothesisGraph
from fbcompile.wording import listing

Strategy: TypeAlias = Design | HypothesisGraph


def hypotheses_of(strategy: Strategy) -> tuple[str, ...]:
    """Every hypothesis that needs a p-value."""
    return strategy.hypotheses if isinstance(strategy, Design) else strategy.tested


def require_numbers(strategy: Strategy) -> Fraction:
    """Refuse symbolic parameters or a missing alpha. Returns alpha."""
    if names := strategy.free_parameters:
        raise InputError(
            f"A value is needed for {listing(names)}.",
            f"Give it with --set {names[0]}=0.5, or in Python with .with_parameters(...).",
            strategy.origin,
        )
    if strategy.alpha is None:
        fix = "Give it with --alpha 0.025, or in Python with .with_alpha(...)."
        raise InputError("The graph does not state an alpha.", fix, strategy.origin)
    return strategy.alpha
