"""A design's levels in a state, with recycling and retesting.

A family holds the part e of its level that its procedure may still spend, and frees the rest. The
levels are the least solution of  a_F = share_F + Σ_K a_K·freed_K·g_KF  (Qiu, Yu and Guo).
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from fbcompile.common.reach import reached
from fbcompile.exact.values import ONE, ZERO, Value, tidy, total
from fbcompile.kernel.local_tests import FamilyProcedure
from fbcompile.kernel.loop import Allocation, Rejection


@dataclass(frozen=True)
class Family:
    name: str
    procedure: FamilyProcedure
    share: Value  # Of alpha, at the start.
    to: Mapping[str, Value]  # The coefficients g, to later families. None is 0.
    recycle: Mapping[str, Value]  # Like `to`, but to any other family.
    serial: bool
    # For a member, the hypotheses that must all fall first, and those of which one must.
    requires: Mapping[str, tuple[str, ...]]
    requires_any: Mapping[str, tuple[str, ...]]

    @property
    def hypotheses(self) -> tuple[str, ...]:
        return self.procedure.members

    @cached_property
    def exits(self) -> dict[str, Value]:
        """Where what it frees goes, by `to` and `recycle` together."""
        targets = {**self.to, **self.recycle}
        return {k: tidy(self.to.get(k, ZERO) + self.recycle.get(k, ZERO)) for k in targets}

    @cached_property
    def retest_procedure(self) -> FamilyProcedure:
        return self.procedure.untruncated()

    def freed(self, remaining: Collection[str]) -> Value:
        """The part of its level that is free to pass on when `remaining` are not rejected."""
        if not remaining:
            return ONE
        return ZERO if self.serial else tidy(1 - self.procedure.error_bound(remaining))


class DesignState:
    """`families` are in the order of testing. Levels are shares of alpha."""

    def __init__(self, families: Sequence[Family], retest: bool) -> None:
        self.families, self.retest = families, retest
        self.recycles = any(family.recycle for family in families)
        self.home = {name: family for family in families for name in family.hypotheses}
        self.left = {family.name: family.hypotheses for family in families}
        self.freed = {family.name: _freed(family, family.hypotheses) for family in families}
        self.shares = {family.name: family.share for family in families}
        self.passed = dict.fromkeys(self.shares, ZERO)  # Without recycling, share times freed.
        self._own: dict[str, Allocation | None] = dict.fromkeys(self.shares)
        self._update(set(self.shares), moved=True)

    def after(self, rejected: Collection[str]) -> DesignState:
        state, gone = copy(self), set(rejected)
        state.left, state.freed = dict(self.left), dict(self.freed)
        touched = {self.home[name].name: self.home[name] for name in gone}
        for name, family in touched.items():
            state.left[name] = tuple(each for each in self.left[name] if each not in gone)
            state.freed[name] = _freed(family, state.left[name])
        moved = any(state.freed[name] != self.freed[name] for name in touched)
        state._update(set(touched), moved)
        return state

    def _update(self, changed: set[str], moved: bool) -> None:
        """`changed` families have lost members. `moved` says whether one of them frees more."""
        if moved and self.recycles:
            self.shares = recycled_shares(self.families, self.freed)
            changed = set(self.shares)
        elif moved:
            self._pass_forward(changed)
        self._own = dict(self._own)
        for family in self.families:
            if (name := family.name) in changed:
                share, left = self.shares[name], self.left[name]
                is_tested = share and left
                self._own[name] = (
                    Allocation(name, family.procedure, share, left) if is_tested else None
                )
        self.allocations = (*filter(None, self._own.values()), *self._retests())

    def _pass_forward(self, changed: set[str]) -> None:
        """With no cycle, one pass in order solves for the levels: each term is added as it grows.

        Only what `changed` passes anything more, and those that receive it are added to `changed`.
        """
        self.shares, self.passed = dict(self.shares), dict(self.passed)
        for family in self.families:
            if (name := family.name) not in changed or not self.freed[name]:
                continue
            passed = tidy(self.shares[name] * self.freed[name])
            more, self.passed[name] = passed - self.passed[name], passed
            for target, coefficient in family.to.items() if more else ():
                self.shares[target] = tidy(self.shares[target] + more * coefficient)
                changed.add(target)

    def _retests(self) -> list[Allocation]:
        """Once all later families are wholly rejected, a family is tested again, untruncated."""
        unfinished = [each for each in self.families if self.left[each.name]] if self.retest else []
        if not unfinished or unfinished[-1] is self.families[-1]:
            return []
        family = unfinished[-1]
        share, left = self.shares[family.name], self.left[family.name]
        retest = Allocation(family.name, family.retest_procedure, share, left, is_retest=True)
        return [retest] if share else []

    def first_of(self, due: Iterator[Rejection]) -> Iterable[Rejection]:
        """Family by family, with retests last. With recycling, all families in each round."""
        return due if self.recycles else islice(due, 1)


def _freed(family: Family, remaining: Collection[str]) -> Value:
    return family.freed(remaining) if family.exits else ZERO


def recycled_shares(families: Sequence[Family], freed: Mapping[str, Value]) -> dict[str, Value]:
    """The levels where edges may form cycles, when each family frees this part of its own.

    Families are taken out one by one, as the states of a Markov chain are, and their levels then
    found in reverse. Alpha that can only circle among families that hold none of it is lost.
    """
    start = {family.name: family.share for family in families}
    rows: dict[str, dict[str, Value]] = {name: {} for name in start}
    sources: dict[str, set[str]] = {name: set() for name in start}
    for family in families:
        for target, coefficient in family.exits.items() if freed[family.name] else ():
            rows[family.name][target] = tidy(freed[family.name] * coefficient)
            sources[target].add(family.name)
    taken: list[tuple[str, Value, dict[str, Value]]] = []
    trapped = []
    for name in start:
        row = rows.pop(name)
        leaves = tidy(1 - row.pop(name, ZERO))  # The part that does not come back to it.
        into = {source: rows[source].pop(name) for source in sources[name] if source in rows}
        if not leaves:
            trapped.append(name)
            continue
        arrives = tidy(start[name] / leaves)
        into = {source: tidy(part / leaves) for source, part in into.items()}
        taken.append((name, arrives, into))
        for target, part in row.items():
            start[target] = tidy(start[target] + arrives * part)
            for source, back in into.items():
                rows[source][target] = tidy(rows[source].get(target, ZERO) + back * part)
                sources[target].add(source)
    shares: dict[str, Value] = dict.fromkeys(trapped, ZERO)
    for name, arrives, into in reversed(taken):
        shares[name] = total([arrives, *(shares[source] * part for source, part in into.items())])
    exits = {family.name: family.exits for family in families}
    lost = set(reached(trapped, exits.__getitem__))
    return {name: ZERO if name in lost else shares[name] for name in start}
