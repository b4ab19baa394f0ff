"""Count what happens in the trials. All sums are whole numbers, so their order cannot matter."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fbcompile.simulation.arrays import Flags, Integers, count_rows
from fbcompile.simulation.results.figures import Estimate, Figures
from fbcompile.simulation.success import Rule
from fbcompile.strategy.base import Strategy


@dataclass(frozen=True)
class Outcomes:
    """What happened in a batch of trials."""

    events: Integers  # A row for each event, and a bit for each trial.
    found: Integers  # How many false nulls each trial rejected.


class Measures:
    """What is counted for one strategy in one scenario."""

    def __init__(
        self,
        strategy: Strategy,
        names: Sequence[str],
        true_nulls: Sequence[str],
        rules: Mapping[str, Rule],
    ) -> None:
        row_of = {name: row for row, name in enumerate(names)}
        families = strategy.members_by_family
        self.names, self.families, self.rules = names, families, rules
        self.looks = strategy.plan.looks if strategy.plan else ()
        self.null = np.array([name in true_nulls for name in names])
        self.false_nulls = len(names) - len(true_nulls)
        self.members = [[row_of[name] for name in members] for members in families.values()]
        self.events: list[tuple[object, ...]] = [
            *(("overall", what) for what in ("error", "any false", "all false", "any", "all")),
            *(("hypothesis", name) for name in names),
            *(("success", name) for name in rules),
            # A family is known by its members, so that strategies are paired on the same event.
            *(("any", frozenset(members)) for members in families.values()),
            *(("all", frozenset(members)) for members in families.values()),
        ]
        for look in self.looks:
            self.events += [
                ("overall", "error", look),
                *(("hypothesis", name, look) for name in names),
                *(("success", name, look) for name in rules),
            ]

    def outcomes(self, by_look: Sequence[Flags]) -> Outcomes:
        rejected = by_look[-1]
        bits = np.packbits(rejected, axis=1)
        found = count_rows(rejected[~self.null] if self.null.any() else rejected)
        some, every = np.bitwise_or.reduce, np.bitwise_and.reduce
        families = [bits[rows] for rows in self.members]
        rows = [
            some(bits[self.null]),
            np.packbits(found > 0),
            np.packbits(found == self.false_nulls),
            some(bits),
            every(bits),
            bits,
            *(np.packbits(rule(rejected)) for rule in self.rules.values()),
            *map(some, families),
            *map(every, families),
        ]
        for so_far in by_look if self.looks else ():
            bits = np.packbits(so_far, axis=1)
            successes = (np.packbits(rule(so_far)) for rule in self.rules.values())
            rows += [some(bits[self.null]), bits, *successes]
        return Outcomes(np.vstack(rows), found.astype(np.int64))


class Tally:
    """Sums and sums of squares for each event, and last for the number of false nulls found.

    With a baseline, they are those of the differences from it, for the events that both have.
    """

    def __init__(self, measures: Measures, baseline: Measures | None = None) -> None:
        self.measures = measures
        theirs = {event: row for row, event in enumerate((baseline or measures).events)}
        self.events = [event for event in measures.events if event in theirs]
        self.own_rows = [row for row, event in enumerate(measures.events) if event in theirs]
        self.their_rows = [theirs[event] for event in self.events]

    def sums(self, own: Outcomes, baseline: Outcomes | None = None) -> Integers:
        found, counts = own.found, _count_bits(own.events)
        squares = counts
        if baseline:
            ours, theirs = own.events[self.own_rows], baseline.events[self.their_rows]
            counts, squares = (
                counts[self.own_rows] - _count_bits(theirs),
                _count_bits(ours ^ theirs),
            )
            found = found - baseline.found
        return np.array([np.append(counts, found.sum()), np.append(squares, found @ found)])

    def figures(self, sums: Integers, trials: int, order: Sequence[str]) -> Figures:
        """`order` is that in which the hypotheses are to be listed."""
        measures = self.measures
        *pairs, found = sums.T.tolist()
        of = {
            event: _estimate(total, squares, trials)
            for event, (total, squares) in zip(self.events, pairs, strict=True)
        }

        def by_family(kind: str) -> dict[str, Estimate]:
            events = {name: (kind, frozenset(each)) for name, each in measures.families.items()}
            return {name: of[event] for name, event in events.items() if event in of}

        def by_look(kind: str, names: Iterable[str]) -> dict[str, dict[str, Estimate]]:
            looks = [look for look in measures.looks if ("overall", "error", look) in of]
            return {name: {look: of[kind, name, look] for look in looks} for name in names if looks}

        false = measures.false_nulls
        return Figures(
            fwer=of["overall", "error"],
            average_power=_estimate(found[0], found[1], trials, false) if false else None,
            disjunctive_power=of["overall", "any false"] if false else None,
            conjunctive_power=of["overall", "all false"] if false else None,
            any_rejected=of["overall", "any"],
            all_rejected=of["overall", "all"],
            success={name: of["success", name] for name in measures.rules},
            power={name: of["hypothesis", name] for name in order},
            any_in_family=by_family("any"),
            all_in_family=by_family("all"),
            fwer_by_look=by_look("overall", ["error"]).get("error", {}),
            success_by_look=by_look("success", measures.rules),
            power_by_look=by_look("hypothesis", order),
        )


def _count_bits(bits: Integers) -> Integers:
    counts: Integers = np.bitwise_count(bits).sum(axis=1, dtype=np.int64)
    return counts


def _estimate(total: int, squares: int, trials: int, scale: int = 1) -> Estimate:
    variance = (squares * trials - total * total) / trials**2
    return Estimate(total / (trials * scale), math.sqrt(variance / trials) / scale)
