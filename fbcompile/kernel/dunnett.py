"""Dunnett's tests of several arms against one control. Their integrals are in `parametric/`.

Each spends the family's whole level while any member stands, so its error bound is 1.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from fbcompile.exact.values import ONE, ZERO, Value
from fbcompile.kernel.local_tests import FamilyProcedure
from fbcompile.kernel.loop import PValues
from fbcompile.parametric import step_up
from fbcompile.parametric.intersection import Computed, any_below, nominal_levels
from fbcompile.parametric.joint import Joint


class StepDownDunnett(FamilyProcedure):
    """The smallest p-value of those that remain needs the null chance of one so small."""

    @property
    def law(self) -> Joint:
        assert self.joint is not None
        return self.joint

    def steps(self, p: PValues) -> Iterator[tuple[str, Sequence[str], Computed]]:
        """Each member in its turn, those that set its critical value, and the level it needs."""
        ranked, highest = sorted(self.members, key=p.__getitem__), Computed(ZERO)
        for rank, member in enumerate(ranked):
            highest = max(highest, any_below(self.law, dict.fromkeys(ranked[rank:], p[member])))
            yield member, ranked[rank:], highest

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        return {member: needed.value for member, _, needed in self.steps(p)}

    def nominal_level(self, remaining: Collection[str], level: Fraction) -> Fraction:
        """What the smallest p-value of `remaining` is compared with."""
        equal = dict.fromkeys(remaining, level / len(remaining))
        return max(nominal_levels(self.law, equal).values())

    def sure_shares(self, left: Sequence[str], share: Value, alpha: Fraction) -> dict[str, Value]:
        return dict.fromkeys(left, self.nominal_level(left, share * alpha) / alpha)

    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        """The weights of its parametric group, which then raises them."""
        return {member: Fraction(1, len(remaining)) for member in remaining}

    def error_bound(self, remaining: Collection[str]) -> Value:
        return ONE if remaining else ZERO


class SingleStepDunnett(StepDownDunnett):
    """Every member is judged as the smallest of all."""

    def steps(self, p: PValues) -> Iterator[tuple[str, Sequence[str], Computed]]:
        for member in self.members:
            yield member, self.members, any_below(self.law, dict.fromkeys(self.members, p[member]))

    def nominal_level(self, remaining: Collection[str], level: Fraction) -> Fraction:
        return super().nominal_level(self.members, level)


class StepUpDunnett(StepDownDunnett):
    """From the largest p-value down. One that meets its critical value takes smaller ones too."""

    def steps(self, p: PValues) -> Iterator[tuple[str, Sequence[str], Computed]]:
        ranked = sorted(self.members, key=p.__getitem__)[::-1]
        lowest = Computed(p[ranked[0]])
        for count, member in enumerate(ranked, 1):
            if count > 1:
                lowest = step_up.needed_level(self.law, count, p[member], lowest)
            yield member, ranked[:count], lowest

    def nominal_level(self, remaining: Collection[str], level: Fraction) -> Fraction:
        return step_up.critical_value(self.law, len(remaining), level)
