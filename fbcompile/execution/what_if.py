"""The levels that would follow if some hypotheses were rejected."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.strategy.base import Strategy


@dataclass(frozen=True)
class State:
    rejected: frozenset[str]
    levels: Mapping[str, Fraction]  # As `Strategy.levels_after` gives them.


def state_after(strategy: Strategy, rejected: Collection[str]) -> State:
    """Co-primary hypotheses fall together, if any of them is named."""
    strategy.require_numbers()
    fallen = frozenset(
        name for node in strategy.nodes if set(node) & set(rejected) for name in node
    )
    return State(fallen, strategy.levels_after(fallen))
