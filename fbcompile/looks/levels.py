"""Every level that a hypothesis can come to be tested at."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, singledispatchmethod
from typing import TypeVar

from fbcompile.common.errors import InputError, LimitError
from fbcompile.common.reach import reached
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.graphs import Intersection, group_bounds, reachable
from fbcompile.procedures.base import Procedure
from fbcompile.strategy.base import Strategy

MOST_STEPS = 2_000_000  # States of the strategy, each times its size.

T = TypeVar("T", bound=Hashable)


@dataclass(frozen=True)
class Route:
    """One way to come to a level."""

    after: frozenset[str]  # These are rejected,
    jointly: bool = False  # and a step-up, Simes or closed test draws on other p-values too.

    def __lt__(self, other: Route) -> bool:
        return (self.jointly, len(self.after)) < (other.jointly, len(other.after))


Found = Iterator[tuple[str, Fraction, Route]]  # A hypothesis, and a share of alpha.
_Parts = dict[tuple[str, Fraction], Route]  # By a member, and a part of its family's level.


def routes(strategy: Strategy) -> dict[str, dict[Fraction, Route]]:
    """For each hypothesis, its levels above 0 from the lowest up, each with a shortest route."""
    alpha, search = strategy.require_numbers(), _Search(strategy)
    best: dict[str, dict[Fraction, Route]] = {name: {} for name in strategy.tested}
    try:
        for name, share, route in search.everything(strategy):
            if share and (share not in best[name] or route < best[name][share]):
                best[name][share] = route
    except InputError as error:
        raise error.at(strategy.origin) from None
    return {name: {alpha * key: own[key] for key in sorted(own)} for name, own in best.items()}


def reachable_levels(strategy: Strategy) -> dict[str, tuple[Fraction, ...]]:
    return {name: tuple(levels) for name, levels in routes(strategy).items()}


class _Search:
    def __init__(self, strategy: Strategy) -> None:
        self.strategy, self.steps = strategy, 0

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MOST_STEPS:
            raise LimitError(
                f"The {self.strategy.kind} has too many states to list every level that it can "
                f"reach: the limit is {MOST_STEPS:,} steps.",
                "Ask `boundaries` for the levels that you need, with --level. `test` has no such "
                "limit.",
            )

    def _explore(self, start: T, onward: Callable[[T], Iterable[T]], size: int) -> Iterator[T]:
        for state in reached([start], onward):
            self._spend(size)
            yield state

    @singledispatchmethod
    def everything(self, strategy: Strategy) -> Found:
        raise NotImplementedError

    @everything.register
    def _(self, design: Design) -> Found:
        return self._restricted(design) if design.mixture else self._in_design(design)

    @everything.register
    def _in_graph(self, graph: HypothesisGraph) -> Found:
        everyone = frozenset(range(len(graph.nodes)))
        groups = [(each, set(map(graph.hypotheses.index, each.hypotheses))) for each in graph.tests]
        for found in reachable(Intersection(graph.start.state, everyone)):
            self._spend(len(everyone) * len(graph.components))
            weights = found.state.weights
            after = frozenset(
                name for node in everyone - found.members for name in graph.nodes[node]
            )
            for node, weight in weights.items():
                yield from ((name, weight, Route(after)) for name in graph.nodes[node])
            for group, nodes in groups:
                present = sorted(nodes & weights.keys())
                bounds = present and group_bounds(group, [weights[node] for node in present])
                for node in present:
                    others = [weights[other] for other in present if other != node]
                    for share in bounds or self._sums(weights[node], others):
                        yield from ((name, share, Route(after, True)) for name in graph.nodes[node])

    def _sums(self, own: Fraction, others: list[Fraction]) -> set[Fraction]:
        """The bounds of a weighted Simes test, whichever of the others have smaller p-values."""
        sums = {own}
        for weight in others:
            sums |= {each + weight for each in sums}
            self._spend(len(sums))
        return sums

    def _restricted(self, design: Design) -> Found:
        everyone = frozenset(design.tested)
        assert design.restrictions
        tests_of = lru_cache(maxsize=1)(design.restrictions.funded_tests)

        def onward(left: frozenset[str]) -> Iterator[frozenset[str]]:
            return (left - {name} for test in tests_of(left) for name in test.members)

        held: set[tuple[str, Fraction]] = set()
        listed: set[tuple[str, Fraction]] = set()
        for left in self._explore(everyone, onward, len(everyone)):
            after, sure = everyone - left, dict[str, Fraction]()
            for test in tests_of(left):
                for name, weight in zip(test.members, test.weights, strict=True):
                    if (name, test.share * weight) not in held:
                        # A smaller intersection can ask more of it, unless others help there.
                        sure = sure or design.levels_after(after)
                        held.add((name, sure[name]))
                        yield name, sure[name], Route(after)
                    for part in (weight, *(test.critical or ())):
                        listed.add((name, test.share * part))
                        yield name, test.share * part, Route(after, True)
        # In a chain, any other intersection falls with one of those. Elsewhere it may ask more.
        funded = [family for family in design.families if family.share]
        if design.exhaust or funded[1:] or any(len(family.to) > 1 for family in design.families):
            for step in design.restrictions.steps:
                for name, weight in zip(step.test.members, step.test.weights, strict=True):
                    for part in (weight, *(step.test.critical or ())):
                        if (name, step.share * part) not in listed:
                            yield name, step.share * part, Route(frozenset(), True)

    def _in_design(self, design: Design) -> Found:
        """Other families see only what a family frees, so its states are grouped by that."""
        families = design.families
        stages = [self._stages(family, design.retest) for family in families]

        @lru_cache(maxsize=1)
        def shares_in(state: tuple[int, ...]) -> list[Fraction]:
            rejected = [name for own, k in zip(stages, state, strict=True) for name in own[k].after]
            return list(design.start.after(rejected).shares.values())

        def onward(state: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
            for index, share in enumerate(shares_in(state)):
                for stage in range(state[index] + 1, len(stages[index])) if share else ():
                    yield (*state[:index], stage, *state[index + 1 :])

        for state in self._explore((0,) * len(families), onward, 4 * len(families)):
            now, shares = [own[k] for own, k in zip(stages, state, strict=True)], shares_in(state)
            for index, stage in enumerate(now):
                if not shares[index]:
                    continue
                others = frozenset().union(*(each.after for each in now if each is not stage))
                yield from self._scaled(stage.parts, shares[index], others)
                if design.retest and all(shares[index:]):
                    later = others.union(*(each.hypotheses for each in families[index + 1 :]))
                    yield from self._scaled(stage.retested, shares[index], later)

    def _scaled(self, parts: _Parts, share: Fraction, also: frozenset[str]) -> Found:
        self._spend(len(parts))
        for (name, part), route in parts.items():
            yield name, share * part, Route(also | route.after, route.jointly)

    def _stages(self, family: Family, retest: bool) -> list[_Stage]:
        """From the one that frees least."""
        stages: dict[Fraction, _Stage] = {}
        procedure, everyone = family.procedure, frozenset(family.hypotheses)
        for left in self._remainders(procedure, everyone):
            freed = family.freed(left) if family.exits else Fraction(0)
            stage = stages.setdefault(freed, _Stage(freed, everyone - left, {}, {}))
            _record(stage.parts, procedure, left)
            if retest:
                for rest in self._remainders(procedure, left):
                    _record(stage.retested, procedure.untruncated(), rest)
        return [stages[freed] for freed in sorted(stages)]

    def _remainders(self, procedure: Procedure, start: frozenset[str]) -> Iterator[frozenset[str]]:
        """The sets of members that can be left; only one of each size, if they are alike."""

        def onward(left: frozenset[str]) -> list[frozenset[str]]:
            if procedure.merges or not left:
                return [frozenset()]
            shares = procedure.shares([name for name in procedure.members if name in left])
            testable = [name for name, share in shares.items() if share]
            return [left - {name} for name in (testable[:1] if _alike(procedure) else testable)]

        return self._explore(start, onward, len(procedure.members))


def _alike(procedure: Procedure) -> bool:
    """Whether only the number of members that are left matters."""
    return not (procedure.ordered or procedure.weighted or procedure.merges)


@dataclass(frozen=True)
class _Stage:
    """The states of a family in which it frees one part of its level."""

    freed: Fraction
    after: frozenset[str]  # The fewest rejections that bring it here.
    parts: _Parts  # At which a member can be tested,
    retested: _Parts  # or tested again.


def _record(parts: _Parts, procedure: Procedure, left: frozenset[str]) -> None:
    if not left:
        return
    members, shares = procedure.members, procedure.shares(left)
    for name in members if _alike(procedure) else left:
        after = frozenset(members) - left
        if name in after:  # It takes the place of one that is left.
            after = after - {name} | {next(other for other in members if other in left)}
        own = [(shares.get(name, shares[min(left)]), Route(after))]
        own += [(part, Route(after, True)) for part in procedure.critical_values(len(left)) or ()]
        for part, route in own:
            if (name, part) not in parts or route < parts[name, part]:
                parts[name, part] = route
