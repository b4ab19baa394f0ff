"""The procedures that test one family. Shares and bounds are parts of the family's level.

Truncation by γ mixes a procedure's critical values with Bonferroni's, so that it can pass some of
its level on before every member is rejected (Dmitrienko, Tamhane and Wiens 2008).
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Self

from fbcompile.exact.values import ONE, ZERO, Value, tidy, total
from fbcompile.kernel.loop import Procedure, PValues
from fbcompile.parametric.joint import Joint


@dataclass(frozen=True)
class FamilyProcedure(Procedure):
    members: tuple[str, ...]
    weights: tuple[Value, ...]
    gamma: Value = ONE
    joint: Joint | None = None  # Of the members' statistics, if the test is parametric.

    @abstractmethod
    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        """What each remaining member is tested at, once the others are rejected."""

    def sure_shares(self, left: Sequence[str], share: Value, alpha: Fraction) -> dict[str, Value]:
        return {name: tidy(share * part) for name, part in self.shares(left).items()}

    def critical_values(self, count: int) -> tuple[Value, ...] | None:
        """For Hochberg's and Hommel's tests: the bounds on the ordered p-values of so many."""
        return None

    def error_bound(self, remaining: Collection[str]) -> Value:
        """The part of the level that is spent when `remaining` are not rejected."""
        return total(self.shares(remaining).values()) if remaining else ZERO

    def untruncated(self) -> Self:
        return replace(self, gamma=ONE)

    def truncate(self, plain: Value, floor: Value) -> Value:
        return tidy(self.gamma * plain + (1 - self.gamma) * floor)

    @cached_property
    def weight_of(self) -> dict[str, Value]:
        return dict(zip(self.members, self.weights, strict=True))


class Holm(FamilyProcedure):
    """A member of weight w has γ·w/W + (1 − γ)·w, where W is the weight of those that remain.

    At γ = 0 this is Bonferroni's test, and a weight may be 0.
    """

    def _share(self, member: str, held: Value) -> Value:
        weight = self.weight_of[member]
        return self.truncate(weight / held, weight) if self.gamma else weight

    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        held = total(self.weight_of[member] for member in remaining)
        return {member: self._share(member, held) for member in remaining}

    def error_bound(self, remaining: Collection[str]) -> Value:
        held = total(self.weight_of[member] for member in remaining)
        return self.truncate(ONE, held) if remaining else ZERO

    def steps(self, p: PValues) -> Iterator[tuple[str, Fraction]]:
        """Each member in its turn, and its share then."""
        held, tested = ONE, [member for member, weight in self.weight_of.items() if weight]
        for member in sorted(tested, key=lambda name: p[name] / self.weight_of[name]):
            yield member, self._share(member, held)
            held -= self.weight_of[member]

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        needed, highest = {}, ZERO
        for member, share in self.steps(p):
            highest = max(highest, p[member] / share)
            needed[member] = highest
        return needed


class Hochberg(Holm):
    """The j-th smallest of k p-values has γ/(k − j + 1) + (1 − γ)/n, and takes smaller ones too."""

    def critical_values(self, count: int) -> tuple[Value, ...]:
        floor = Fraction(1, len(self.members))
        return tuple(self.truncate(Fraction(1, count - rank), floor) for rank in range(count))

    def steps(self, p: PValues) -> Iterator[tuple[str, Fraction]]:
        ranked = sorted(self.members, key=p.__getitem__)
        return zip(ranked[::-1], self.critical_values(len(ranked))[::-1], strict=True)

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        own = {member: p[member] / share for member, share in self.steps(p)}
        return dict(zip(own, accumulate(own.values(), min), strict=True))


class Hommel(Holm):
    """The closure of Simes tests, in which the j-th smallest of k has γ·j/k + (1 − γ)/n."""

    def critical_values(self, count: int) -> tuple[Value, ...]:
        step, floor = self.gamma / count, (1 - self.gamma) / len(self.members)
        return tuple(tidy(step * rank + floor) for rank in range(1, count + 1))

    def first_critical_value(self, count: int) -> Fraction:
        return self.truncate(Fraction(1, count), Fraction(1, len(self.members)))

    def needed_by_largest(self, ranked: Sequence[Fraction], count: int) -> Fraction:
        """The level that rejects the hardest set of this size: that of the largest p-values."""
        pairs = zip(ranked[-count:], self.critical_values(count), strict=True)
        needed: Fraction = min(p / critical for p, critical in pairs)
        return needed

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        # A member is rejected when, at every size, either the hardest set of that size falls or
        # the member's p-value alone fells any set of that size.
        ranked = sorted(p[member] for member in self.members)
        needed = dict.fromkeys(self.members, ZERO)
        larger = None
        for count in range(len(ranked), 0, -1):
            whole = self.needed_by_largest(ranked, count)
            if larger is not None and whole <= larger:
                continue  # A larger set asks at least as much of every member.
            larger, first = whole, self.first_critical_value(count)
            for member in self.members:
                needed[member] = max(needed[member], min(whole, p[member] / first))
        return needed


class Fallback(FamilyProcedure):
    """A member has its weight, and γ times that of the unbroken run of rejections before it."""

    def share_after(self, member: str, run: Value) -> Value:
        weight = self.weight_of[member]
        return tidy(weight + self.gamma * run) if run else weight

    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        left = set(remaining)
        shares, run = {}, ZERO
        for member, weight in self.weight_of.items():
            if member in left:
                shares[member], run = self.share_after(member, run), ZERO
            else:
                run += weight
        return shares

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        needed: dict[str, Fraction] = {}
        for position, member in enumerate(self.members):
            # Try each run of earlier members that could pass their weight to this one.
            run, run_needs = ZERO, ZERO
            for earlier in (*self.members[:position][::-1], None):
                if share := self.share_after(member, run):
                    level = max(run_needs, p[member] / share)
                    needed[member] = min(level, needed.get(member, level))
                if earlier not in needed or (member in needed and run_needs >= needed[member]):
                    break
                run, run_needs = run + self.weight_of[earlier], max(run_needs, needed[earlier])
        return needed


class FixedSequence(Fallback):
    """The fallback procedure with all the weight on its first member."""

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        highest = accumulate((p[member] for member in self.members), max)
        return dict(zip(self.members, highest, strict=True))


class AllOrNone(FamilyProcedure):
    """Co-primary hypotheses: each must meet the whole level."""

    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        return dict.fromkeys(remaining, ONE)

    def error_bound(self, remaining: Collection[str]) -> Value:
        return ONE if remaining else ZERO

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        return dict.fromkeys(self.members, max(p[member] for member in self.members))
