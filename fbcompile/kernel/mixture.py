"""Restrictions: the closed test of the mixture method (Dmitrienko and Tamhane 2011).

An intersection takes some members from each family in turn, and falls if any family's local test
rejects. A hypothesis is *shut* there, and not tested, if what it requires is in the intersection
or is itself shut.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, count

from fbcompile.exact.values import ONE, ZERO, Value, tidy, total
from fbcompile.kernel.families import Family
from fbcompile.kernel.loop import Procedure, PValues

END = 0  # The number of the junction after the last family.


@dataclass(frozen=True, eq=False)
class LocalTest:
    """One family's part in the test of an intersection. Numbers are parts of its level."""

    family: Family
    present: tuple[str, ...]  # Its members in the intersection,
    members: tuple[str, ...]  # and those of them that are not shut.
    weights: tuple[Value, ...]  # What each is tested at on its own.
    critical: tuple[Value, ...] | None  # For the ordered p-values, with Hochberg or Hommel.
    freed: Value
    share: Value = ONE  # Its level, as a share of alpha.

    def needed_level(self, p: PValues) -> Fraction:
        values = [p[name] for name in self.members]
        bounds = zip(sorted(values) if self.critical else values, self.parts, strict=True)
        least: Fraction = min(value / part for value, part in bounds)
        return least

    @property
    def parts(self) -> tuple[Value, ...]:
        return self.critical or self.weights


@dataclass(frozen=True, eq=False, slots=True)
class Step:
    """One family's test, on the way from one junction to the next."""

    before: int
    test: LocalTest
    share: Value
    after: int


def shut_members(family: Family, closed: Set[str]) -> frozenset[str]:
    """`closed` holds the earlier hypotheses that are in the intersection, or shut."""
    shut = [name for name, needed in family.requires.items() if not closed.isdisjoint(needed)]
    shut += [name for name, needed in family.requires_any.items() if closed >= set(needed)]
    return frozenset(shut)


class Mixture:
    """With `exhaust`, a family that can pass alpha to no test is not truncated."""

    def __init__(self, families: Sequence[Family], method: str, exhaust: bool) -> None:
        self.families, self.method, self.exhaust = families, method, exhaust
        self.local_test = cache(self._local_test)
        # By position: the hypotheses that later families require, and the families fed by earlier.
        self._required = [_required_by(families[k + 1 :]) for k in range(len(families))]
        self._fed = [{to for each in families[:k] for to in each.to} for k in range(len(families))]

    def __reduce__(self) -> tuple[type[Mixture], tuple[object, ...]]:
        return Mixture, (self.families, self.method, self.exhaust)  # A cache cannot be pickled.

    def _local_test(
        self, index: int, present: tuple[str, ...], shut: frozenset[str], exhausted: bool
    ) -> LocalTest:
        family = self.families[index]
        members = tuple(name for name in present if name not in shut)
        procedure, freed = family.procedure, family.freed(present)
        if self.method == "modified" and shut:  # The family is what is left of it.
            left = {name: w for name, w in procedure.weight_of.items() if name not in shut}
            weights = tuple(tidy(weight / total(left.values())) for weight in left.values())
            procedure = replace(procedure, members=tuple(left), weights=weights)
            if not family.serial:  # That gate waits for the shut members too.
                freed = replace(family, procedure=procedure).freed(members)
        if not members:
            return LocalTest(family, present, (), (), None, freed)
        if exhausted:
            procedure = procedure.untruncated()
        parts = tuple(procedure.shares(members).values())
        critical = procedure.critical_values(len(members))
        return LocalTest(family, present, members, parts, critical, freed)

    def local_tests(self, intersection: Collection[str]) -> list[LocalTest]:
        """One for each family, even if it has no level or nothing to test."""
        steps = self._steps(lambda family: [_among(family, intersection)])
        return [replace(step.test, share=step.share) for step in reversed(steps)]

    def funded_tests(self, intersection: Collection[str]) -> list[LocalTest]:
        """The intersection falls if any of these rejects."""
        return [test for test in self.local_tests(intersection) if test.share and test.members]

    @cached_property
    def steps(self) -> list[Step]:
        """Every intersection, as a path of steps. There are far fewer steps than intersections."""
        return self._steps(_subsets)

    @property
    def start(self) -> int:
        """The number of the junction before the first family."""
        return self.steps[-1].before

    def _steps(self, choices: Callable[[Family], Iterable[tuple[str, ...]]]) -> list[Step]:
        """The steps of the intersections that take one of its `choices` from each family.

        For one intersection, go through the families in order: find who is shut, test the rest at
        the family's share, and pass on what it frees. Many intersections come to a family with the
        same shares and shut the same members. They meet at a *junction*, and go on as one.

        `exhaust` also looks ahead, to the families that are *live*: those that have a member to
        test, or free alpha to a live family. The steps are listed from the last family back.
        """
        families, steps, numbers = self.families, list[Step](), count(END + 1)

        @cache
        def junctions(
            index: int, closed: frozenset[str], shares: tuple[Value, ...]
        ) -> Mapping[frozenset[str], int]:
            """Before this family, by those that will be live. Only `exhaust` tells them apart."""
            if index == len(families):
                return {frozenset(): END}
            family, shut = families[index], shut_members(families[index], closed)
            found: dict[frozenset[str], int] = defaultdict(numbers.__next__)
            for present in choices(family):
                test = self.local_test(index, present, shut, False)
                now_closed = closed.union(shut, present) & self._required[index]
                received = _received(test, shares, families[index + 1 :])
                for live, after in junctions(index + 1, now_closed, received).items():
                    passes = test.freed and not live.isdisjoint(family.to)
                    if self.exhaust and (test.members or passes):
                        live = live | {family.name}
                    used = self.local_test(index, present, shut, self.exhaust and not passes)
                    steps.append(Step(found[live & self._fed[index]], used, shares[0], after))
            return found

        junctions(0, frozenset(), tuple(family.share for family in families))
        return steps

    def steps_within(self, left: Set[str]) -> list[Step]:
        """Those of the intersections that hold no other hypothesis."""
        ending, starting = {END}, {self.start}
        backward, forward = [], []
        for step in self.steps:
            if step.after in ending and left >= set(step.test.present):
                ending.add(step.before)
                backward.append(step)
        for step in reversed(backward):
            if step.before in starting:
                starting.add(step.after)
                forward.append(step)
        return forward[::-1]


class MixtureTest(Procedure):
    """The closed test of the hypotheses that are left."""

    def __init__(self, mixture: Mixture, left: Set[str]) -> None:
        self.mixture, self.left = mixture, left

    def needed_levels(self, p: PValues) -> dict[str, Fraction]:
        return self.within_restrictions(self.largest_pvalues(self.step_pvalues(p)))

    def step_pvalues(self, p: PValues) -> dict[Step, Fraction]:
        """An intersection's p-value is the least of those of its steps."""
        steps = self.mixture.steps_within(self.left)
        tests = {step.test for step in steps if step.test.members}
        needed = {test: test.needed_level(p) for test in tests}
        found = dict.fromkeys(steps, ONE)
        for step in steps:
            if step.test.members and step.share:
                found[step] = min(ONE, needed[step.test] / step.share)
        return found

    def largest_pvalues(self, steps: Mapping[Step, Fraction]) -> dict[str, Fraction]:
        """For each hypothesis, the largest p-value of an intersection that holds it."""
        onward = defaultdict(Fraction, {END: ONE})  # The largest p of a path from each junction,
        for step, own in steps.items():
            onward[step.before] = max(onward[step.before], min(own, onward[step.after]))
        arriving = defaultdict(Fraction, {self.mixture.start: ONE})  # and of one that leads to it.
        largest = dict.fromkeys(self.left, ZERO)
        for step in reversed(list(steps)):
            so_far = min(arriving[step.before], steps[step])
            arriving[step.after] = max(arriving[step.after], so_far)
            whole = min(so_far, onward[step.after])
            for name in step.test.present:
                largest[name] = max(largest[name], whole)
        return largest

    def within_restrictions(self, largest: Mapping[str, Fraction]) -> dict[str, Fraction]:
        """Each is raised to what it requires: Hommel's test can fell a set and no member of it."""
        needed = dict(largest)
        for family in self.mixture.families:
            for name in _among(family, self.left):
                every = [needed.get(other, ZERO) for other in family.requires.get(name, ())]
                one = [needed.get(other, ZERO) for other in family.requires_any.get(name, ())]
                needed[name] = max(needed[name], *every, min(one, default=ZERO))
        return needed

    def sure_shares(self, left: Sequence[str], share: Value, alpha: Fraction) -> dict[str, Value]:
        """The least over the intersections: a smaller one may open another member to testing."""
        least = dict.fromkeys(left, ONE)
        for step in self.mixture.steps_within(set(left)):
            weights = dict(zip(step.test.members, step.test.weights, strict=True))
            for name in step.test.present:
                least[name] = min(least[name], share * step.share * weights.get(name, ZERO))
        return least


def _received(
    test: LocalTest, shares: Sequence[Value], later: Sequence[Family]
) -> tuple[Value, ...]:
    """The later families' shares, from those that start with this test's."""
    passed, to = shares[0] * test.freed, test.family.to
    return tuple(
        tidy(own + passed * to[family.name]) if passed and family.name in to else own
        for family, own in zip(later, shares[1:], strict=True)
    )


def _among(family: Family, names: Collection[str]) -> tuple[str, ...]:
    return tuple(name for name in family.hypotheses if name in names)


def _subsets(family: Family) -> Iterator[tuple[str, ...]]:
    for size in range(len(family.hypotheses) + 1):
        yield from combinations(family.hypotheses, size)


def _required_by(families: Sequence[Family]) -> set[str]:
    rules = [rule for family in families for rule in (family.requires, family.requires_any)]
    return {name for rule in rules for needed in rule.values() for name in needed}
