"""The kernel's run over the looks so far (Maurer and Bretz 2013), by their names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from fbcompile.exact.values import ONE
from fbcompile.execution.execute import adjusted_of, families_in, rounds_of
from fbcompile.kernel.loop import Round, Trial, rejected_in
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import FamilyResult

Repeated = Mapping[str, Mapping[str, Fraction]]  # By hypothesis, then by look.


class History:
    def __init__(
        self, strategy: Strategy, looks: Sequence[str], look_back: bool, repeated: Repeated
    ) -> None:
        self.strategy, self.looks, self.look_back = strategy, tuple(looks), look_back
        self.alpha = strategy.require_numbers()
        by_look = [{h: repeated[h].get(look, ONE) for h in strategy.tested} for look in looks]
        self.trial = Trial(strategy.state, by_look, look_back)

    @cached_property
    def rounds(self) -> tuple[Round, ...]:
        return rounds_of(self.trial, self.strategy)

    def rejected_at(self, alpha: Fraction | None = None) -> dict[str, str]:
        """The look at which each falls."""
        rounds = self.rounds if alpha is None else self.trial.rounds(alpha)
        return {name: self.looks[each.look] for each in rounds for name in each.rejected}

    def adjusted(self) -> dict[str, Fraction | None]:
        if self.strategy.never_adjusted and self.looks[1:] and not self.look_back:
            return dict.fromkeys(self.strategy.tested)
        return adjusted_of(self.trial, self.strategy)

    def families(self) -> Mapping[str, FamilyResult]:
        """As in one analysis of the values that decided, where that comes to the same."""
        values = dict(self.trial.looks[-1])
        for each in () if self.look_back else self.rounds:
            values |= {name: self.trial.looks[each.look][name] for name in each.rejected}
        at_once = rounds_of(Trial(self.strategy.state, [values]), self.strategy)
        same = rejected_in(at_once) == rejected_in(self.rounds)
        return families_in(self.strategy, at_once if same else self.rounds)
