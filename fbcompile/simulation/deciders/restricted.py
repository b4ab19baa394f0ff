"""The closed test of a design with restrictions, run on many trials at once.

An intersection is a path that picks some members of each family in turn, and it stands if every
local test on the way does. Paths that leave the later families in the same state are joined, so
there is far less to do than to test each intersection.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from fbcompile.design.mixture import local_test, shut_members
from fbcompile.design.model import Design
from fbcompile.exact.values import Value
from fbcompile.simulation.arrays import Flags, Floats
from fbcompile.simulation.deciders.closure import BITS, LocalTest


class _State(NamedTuple):
    """What the families so far mean for the later ones."""

    closed: frozenset[str]  # In the intersection or shut, and named by a later restriction.
    shares: tuple[Value, ...]  # Of the later families.


class _Choice(NamedTuple):
    before: int  # States and tests go by their numbers.
    rows: list[int]  # The members that it puts in the intersection.
    test: int
    after: int


class RestrictedDecider:
    def __init__(self, design: Design, names: Sequence[str]) -> None:
        self.design = design
        self.row_of = {name: row for row, name in enumerate(names)}
        states = [_State(frozenset(), tuple(family.share for family in design.families))]
        numbers, tests = {states[0]: 0}, dict[LocalTest, int]()
        self.choices = []
        for before, state in enumerate(states):  # It grows as we go.
            for rows, test, after in self._ways_on(state) if state.shares else ():
                if after not in numbers:
                    numbers[after] = len(states)
                    states.append(after)
                own = tests.setdefault(test, len(tests))
                self.choices.append(_Choice(before, rows, own, numbers[after]))
        self.tests, self.states = list(tests), len(states)
        self.batch = max(8, BITS // max(self.states, len(tests)))

    def _ways_on(self, state: _State) -> Iterator[tuple[list[int], LocalTest, _State]]:
        design = self.design
        (family, *later), (share, *shares) = design.families[-len(state.shares) :], state.shares
        rules = [rule for each in later for rule in (each.requires, each.requires_any)]
        named = {name for rule in rules for needed in rule.values() for name in needed}
        shut = shut_members(family, state.closed)
        for size in range(len(family.hypotheses) + 1):
            for inside in combinations(family.hypotheses, size):
                local = local_test(family, design.mixture, set(inside), shut, share)
                parts = local.critical or local.weights
                test = LocalTest(
                    tuple(self.row_of[name] for name in local.members),
                    tuple(float(design.alpha * share * part) for part in parts),
                    "rank" if local.critical else "node",
                )
                passed = tuple(
                    own + share * local.freed * family.to.get(each.name, 0)
                    for each, own in zip(later, shares, strict=True)
                )
                after = _State(state.closed.union(shut, inside) & named, passed)
                yield [self.row_of[name] for name in inside], test, after

    def __call__(self, p: Floats) -> Flags:
        stands = [np.packbits(~test.rejects(p)) for test in self.tests]
        # Whether some path stands from the start to a state, and from a state to the end.
        reached, goes_on = np.zeros((2, self.states, len(stands[0])), np.uint8)
        reached[0] = goes_on[-1] = 255
        for before, _, test, after in self.choices:
            reached[after] |= reached[before] & stands[test]
        kept = np.zeros((len(p), len(stands[0])), np.uint8)
        for before, rows, test, after in reversed(self.choices):
            onward = stands[test] & goes_on[after]
            goes_on[before] |= onward
            kept[rows] |= reached[before] & onward
        return self._gated(np.unpackbits(~kept, axis=1, count=p.shape[1]).view(bool))

    def _gated(self, rejected: Flags) -> Flags:
        """Hommel's test is not consonant, so the closed test alone can break a restriction."""
        row_of = self.row_of
        for family in self.design.families:
            for rules, met in ((family.requires, np.all), (family.requires_any, np.any)):
                for name, needed in rules.items():
                    rejected[row_of[name]] &= met(rejected[[row_of[k] for k in needed]], axis=0)
        return rejected
