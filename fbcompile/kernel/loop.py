"""The one loop: test what holds alpha, reject what falls, move to the new state, and test again.

A state is the set of hypotheses rejected so far. A strategy says only how alpha is allocated in a
state. With interim looks, the p-values here are the repeated ones of `boundaries.py`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import ClassVar, Protocol, Self, TypeAlias

from fbcompile.exact.values import ONE, ZERO, Value

PValues: TypeAlias = Mapping[str, Fraction]


class Procedure(ABC):
    """A test of some hypotheses, which rejects no less at a higher level."""

    opaque: ClassVar[bool] = False  # Whether it is a user's function, which only `rejects` can run.

    @abstractmethod
    def needed_levels(self, p: PValues) -> dict[str, Fraction] | None:
        """The least level that rejects each hypothesis that can be; None if that is not known."""

    @abstractmethod
    def sure_shares(self, left: Sequence[str], share: Value, alpha: Fraction) -> dict[str, Value]:
        """Given `share` of alpha, the share that rejects each of `left` whatever the others do."""

    def rejects(self, p: PValues, level: Fraction) -> Set[str]:
        return {name for name, needed in (self.needed_levels(p) or {}).items() if needed <= level}


@dataclass(frozen=True, eq=False, slots=True)
class Allocation:
    """A share of alpha above 0, and the procedure that spends it."""

    name: str  # Of the family or the node.
    procedure: Procedure
    share: Value
    left: tuple[str, ...]  # The procedure's hypotheses that are not yet rejected.
    is_retest: bool = False


@dataclass(frozen=True)
class Rejection:
    allocation: Allocation
    needed: Mapping[str, Fraction]  # Those that fall, each with the least alpha in this state.


@dataclass(frozen=True)
class Round:
    """An event: what was tested, and what fell. Nothing falls in the last round of a look."""

    look: int  # From 0.
    allocations: tuple[Allocation, ...]
    rejections: tuple[Rejection, ...]

    @property
    def rejected(self) -> list[str]:
        return [name for each in self.rejections for name in each.needed]


def rejected_in(rounds: Iterable[Round]) -> set[str]:
    return {name for each in rounds for name in each.rejected}


class State(Protocol):
    @property
    def allocations(self) -> tuple[Allocation, ...]: ...

    def after(self, rejected: Collection[str]) -> Self:
        """The state once these are rejected too."""

    def first_of(self, due: Iterator[Rejection]) -> Iterable[Rejection]:
        """Those that are made in one round. That sets the order of events, and no decision."""


Start: TypeAlias = Callable[[frozenset[str]], State]  # A strategy's state, given what is rejected.


@dataclass(frozen=True)
class ClosedState:
    """A closed test takes all of alpha, and decides on every hypothesis at once."""

    procedure: Procedure
    left: tuple[str, ...]

    @property
    def allocations(self) -> tuple[Allocation, ...]:
        return (Allocation("", self.procedure, ONE, self.left),) if self.left else ()

    def after(self, rejected: Collection[str]) -> ClosedState:
        return ClosedState(self.procedure, tuple(h for h in self.left if h not in rejected))

    def first_of(self, due: Iterator[Rejection]) -> Iterable[Rejection]:
        return due


class Evidence:
    """The p-values of one look, and what each allocation needs to reject on them.

    What has fallen stays fallen: it counts as p = 0, so its alpha stays passed on. That is known to
    be sound only for our own procedures, so a user's gets its sequential p-value.
    """

    def __init__(self, p: PValues, fallen: PValues) -> None:
        self.p, self.p_for_user = {**p, **dict.fromkeys(fallen, ZERO)}, {**p, **fallen}
        # Each is worked out once.
        self._ranked: dict[int, list[tuple[str, Fraction]]] = {}
        self._least: dict[Allocation, Fraction] = {}

    def needed_levels(self, allocation: Allocation) -> Iterator[tuple[str, Fraction]]:
        """Of the hypotheses that it has left, from the lowest up."""
        procedure, left = allocation.procedure, set(allocation.left)
        if id(procedure) not in self._ranked:
            needed = procedure.needed_levels(self.p_for_user if procedure.opaque else self.p) or {}
            self._ranked[id(procedure)] = sorted(needed.items(), key=lambda item: item[1])
        return (item for item in self._ranked[id(procedure)] if item[0] in left)

    def least_alpha(self, allocation: Allocation) -> Fraction:
        """At which it rejects one more."""
        if allocation not in self._least:
            lowest = next(self.needed_levels(allocation), None)
            self._least[allocation] = lowest[1] / allocation.share if lowest else ONE
        return self._least[allocation]

    def rejection(self, allocation: Allocation, alpha: Fraction, ask: bool) -> Rejection | None:
        """With `ask`, a user's procedure is run at its level, and not judged by what it needs."""
        if ask and allocation.procedure.opaque:
            answer = allocation.procedure.rejects(self.p_for_user, alpha * allocation.share)
            needed = {name: alpha for name in allocation.left if name in answer}
            return Rejection(allocation, needed) if needed else None
        if self.least_alpha(allocation) > alpha:
            return None
        needed = {}
        for name, level in self.needed_levels(allocation):
            if (least := level / allocation.share) > alpha:
                break
            needed[name] = least
        return Rejection(allocation, needed)


@dataclass
class Analysis:
    """One look, as far as it has been tested."""

    look: int
    evidence: Evidence
    state: State
    rejected: frozenset[str]

    def test(self, alpha: Fraction, ask: bool = False) -> Iterator[Round]:
        while True:
            allocations = self.state.allocations
            due = (self.evidence.rejection(each, alpha, ask) for each in allocations)
            made = Round(self.look, allocations, tuple(self.state.first_of(filter(None, due))))
            yield made
            if not made.rejections:
                return
            self.state = self.state.after(made.rejected)
            self.rejected = self.rejected.union(made.rejected)

    def least_alpha(self) -> Fraction:
        return min(map(self.evidence.least_alpha, self.state.allocations), default=ONE)


class Trial:
    """A strategy and the p-values of its looks so far. No look depends on a later one."""

    def __init__(self, start: Start, looks: Sequence[PValues], look_back: bool = False) -> None:
        self.start, self.look_back = start, look_back
        self.sequential = list(accumulate(looks, _least_of_each))
        self.looks = self.sequential if look_back else looks
        self._opened = cache(self._open)  # Decisions and adjusted p-values share a closed test.

    def _open(self, look: int, rejected: frozenset[str]) -> Analysis:
        fallen = {name: self.sequential[look][name] for name in rejected}
        return Analysis(look, Evidence(self.looks[look], fallen), self.start(rejected), rejected)

    def _analysis(self, look: int, rejected: frozenset[str] = frozenset()) -> Analysis:
        """A look before it is tested, given what fell at the earlier ones."""
        return copy(self._opened(look, rejected))

    def rounds(self, alpha: Fraction) -> Iterator[Round]:
        """The decisions, as the events that make them."""
        rejected: frozenset[str] = frozenset()
        for look in range(len(self.looks)):
            analysis = self._analysis(look, rejected)
            yield from analysis.test(alpha, ask=True)
            rejected = analysis.rejected

    def adjusted_pvalues(self) -> dict[str, Fraction]:
        """The least alpha that would have rejected each hypothesis by now.

        Alpha rises from 0, each time just enough for some look to reject one more. A higher alpha
        takes no rejection back, so each look goes on from where it stood.
        """
        # With look-back, the last look rejects all that the earlier ones do.
        first = len(self.looks) - 1 if self.look_back else 0
        analyses = [self._analysis(look) for look in range(first, len(self.looks))]
        adjusted: dict[str, Fraction] = {}
        while (alpha := min(each.least_alpha() for each in analyses)) < 1:
            rejected: frozenset[str] = frozenset()
            for index, analysis in enumerate(analyses):
                # It starts afresh only if an earlier look now rejects what it had not.
                if not rejected <= analysis.rejected:
                    analyses[index] = analysis = self._analysis(analysis.look, rejected)
                for made in analysis.test(alpha):
                    for name in made.rejected:
                        adjusted.setdefault(name, alpha)
                rejected = analysis.rejected
        return {name: adjusted.get(name, ONE) for name in self.looks[0]}


def _least_of_each(before: PValues, now: PValues) -> PValues:
    return {name: min(p, before[name]) for name, p in now.items()}
