"""Decisions look by look (Maurer and Bretz 2013), from repeated p-values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.exact.values import ONE
from fbcompile.execution.execute import execute
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result

Repeated = Mapping[str, Mapping[str, Fraction]]  # By hypothesis, then by look.


@dataclass(frozen=True)
class Round:
    """The strategy's run at one look."""

    look: str
    result: Result
    fallen: tuple[str, ...]  # Rejected at this look, and not before.


class History:
    """The looks so far. What happens at a look depends on no later one."""

    def __init__(
        self, strategy: Strategy, looks: tuple[str, ...], look_back: bool, repeated: Repeated
    ) -> None:
        self.strategy, self.looks, self.look_back = strategy, looks, look_back
        self.repeated, self.alpha = repeated, strategy.require_numbers()
        self._runs: dict[tuple[Fraction, ...], Result] = {}

    def rounds(self, alpha: Fraction | None = None) -> list[Round]:
        """At another alpha, only the adjusted p-values of each round's result apply."""
        values = dict.fromkeys(self.strategy.tested, ONE)
        rounds: list[Round] = []
        rejected: set[str] = set()
        for look in self.looks:
            for name, before in values.items():
                now = self.repeated[name].get(look, ONE)
                if self.look_back:
                    values[name] = min(before, now)
                elif name not in rejected:
                    values[name] = now
            if (key := tuple(values.values())) not in self._runs:
                self._runs[key] = execute(self.strategy, dict(values))
            result = self._runs[key]
            falling = result.rejected if alpha is None else _within(result, alpha)
            rounds.append(Round(look, result, tuple(n for n in falling if n not in rejected)))
            rejected.update(falling)
        return rounds

    def rejected_at(self) -> dict[str, str]:
        return {name: each.look for each in self.rounds() for name in each.fallen}

    def adjusted(self) -> dict[str, Fraction | None]:
        """The least alpha that would have rejected each hypothesis by now."""
        rounds = self.rounds()
        if self.look_back or len(rounds) == 1:
            return rounds[-1].result.adjusted_p
        if None in rounds[-1].result.adjusted_p.values():
            return dict.fromkeys(self.strategy.tested)
        # Which values are kept depends on alpha, so raise it from one such change to the next.
        least = dict.fromkeys(self.strategy.tested, ONE)
        rejected, alpha = self.rejected_at(), Fraction(0)
        while alpha < 1:
            rounds = self.rounds(alpha)
            earlier = {name for each in rounds[:-1] for name in each.fallen}
            change = min([ONE, *_changes(rounds[:-1], alpha)])
            for name, needed in rounds[-1].result.adjusted_p.items():
                assert needed is not None
                needed = alpha if name in earlier else max(alpha, needed)
                # With Simes tests a smaller alpha can reject what the real one does not.
                if needed < change and (name in rejected or needed > self.alpha):
                    least[name] = min(least[name], needed)
            alpha = change
        return dict(least)


def _within(result: Result, alpha: Fraction) -> tuple[str, ...]:
    return tuple(name for name, p in result.adjusted_p.items() if p is not None and p <= alpha)


def _changes(rounds: list[Round], alpha: Fraction) -> list[Fraction]:
    """The higher alphas at which one of these rounds would reject something new."""
    changes: list[Fraction] = []
    rejected: set[str] = set()
    for each in rounds:
        rejected.update(each.fallen)
        changes += [p for name, p in each.result.adjusted_p.items() if p and name not in rejected]
    return [p for p in changes if p > alpha]
