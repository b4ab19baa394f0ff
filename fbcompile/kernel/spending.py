"""The ways to spread a one-sided level over the looks. Each is a class, and says what it spends.

A kind's boundaries are indexed by a `setting`, a chance that rises with the level. For most kinds
it is the level. Where the boundary has a fixed shape it is a nominal p-value, from which the level
follows by one integration; the other way round would take a search.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import ClassVar, NamedTuple

from fbcompile.common.numerics import root, upper_point, upper_tail
from fbcompile.exact.values import ONE, ZERO


class Timing(NamedTuple):
    times: tuple[Fraction, ...]  # The spending time at each look that is held.
    places: tuple[int, ...]  # Where each of those is in the plan.
    planned: tuple[float, ...]  # The information fraction at every look of the plan.

    def part(self, start: int, end: int | None) -> Timing:
        return Timing(self.times[start:end], self.places[start:end], self.planned)

    def gathered(self, steps: Sequence[float]) -> list[float]:
        """From a step for each planned look: the one after a skipped look catches up."""
        return [sum(steps[before + 1 : now + 1]) for before, now in pairwise((-1, *self.places))]


@dataclass(frozen=True)
class Spending:
    parameter: Fraction | tuple[Fraction, ...] | None = None

    kind: ClassVar[str]  # Its name in a file.
    timed: ClassVar[bool] = False  # Whether it goes by spending time, or else by look.
    bonferroni: ClassVar[bool] = False  # Whether it ignores the correlation between looks.
    highest_level: ClassVar[float] = 1  # Up to this, no boundary tightens as the level rises.

    @property
    def shares(self) -> tuple[Fraction, ...]:
        return self.parameter if isinstance(self.parameter, tuple) else ()

    @property
    def number(self) -> float:
        return float(self.parameter) if isinstance(self.parameter, Fraction) else 0.0

    @property
    def least_interim_z(self) -> float:
        return -math.inf

    def steps(self, timing: Timing, setting: float) -> list[float]:
        """The error that each look may spend."""
        raise NotImplementedError

    def exact_shares(self, timing: Timing) -> list[Fraction | None]:
        """Each nominal p-value as a part of the level, where that is a plain fraction."""
        return [None] * len(timing.places)

    def level(self, timing: Timing, setting: float) -> float:
        return setting

    def setting(self, timing: Timing, level: float) -> float:
        return level


class SpendingFunction(Spending):
    timed = True

    def spent(self, level: float, time: float) -> float:
        raise NotImplementedError

    def exact_part(self, time: Fraction) -> Fraction | None:
        """`spent` as a part of the level, where that is a plain fraction."""
        return ONE if time == 1 else None

    def steps(self, timing: Timing, setting: float) -> list[float]:
        times = map(float, timing.times)
        spent = [self.spent(setting, time) if time > 1e-20 else 0.0 for time in times]  # No 1/0.
        return [now - before for before, now in pairwise((0.0, *spent))]

    def exact_shares(self, timing: Timing) -> list[Fraction | None]:
        return _first_to_spend(timing.times, [self.exact_part(time) for time in timing.times])


class OBrienFleming(SpendingFunction):
    kind = "obrien-fleming"
    highest_level = 0.317  # 2 − 2Φ(1)

    def spent(self, level: float, time: float) -> float:
        return 2 * upper_tail(upper_point(level / 2) / math.sqrt(time))


class Pocock(SpendingFunction):
    kind = "pocock"

    def spent(self, level: float, time: float) -> float:
        return level * math.log1p((math.e - 1) * time)


class HwangShihDeCani(SpendingFunction):
    kind = "hwang-shih-decani"

    def spent(self, level: float, time: float) -> float:
        gamma = self.number
        return level * (math.expm1(-gamma * time) / math.expm1(-gamma) if gamma else time)

    def exact_part(self, time: Fraction) -> Fraction | None:
        return time if self.parameter == 0 else super().exact_part(time)

    def steps(self, timing: Timing, setting: float) -> list[float]:
        """With a large γ, a difference of two values of `spent` would lose the step."""
        return [
            self.spent(setting, float(end - start)) * math.exp(-self.number * start)
            for start, end in pairwise((ZERO, *timing.times))
        ]


class Power(SpendingFunction):
    kind = "power"

    def spent(self, level: float, time: float) -> float:
        return level * math.pow(time, self.number)

    def exact_part(self, time: Fraction) -> Fraction | None:
        return time ** int(self.number) if self.number.is_integer() else super().exact_part(time)


class Exponential(SpendingFunction):
    kind = "exponential"
    highest_level = 0.367  # 1/e

    def spent(self, level: float, time: float) -> float:
        return math.pow(level, math.pow(time, -self.number))


class Cumulative(Spending):
    kind = "cumulative"

    def parts(self, timing: Timing) -> list[Fraction]:
        """Of the level, spent by each look."""
        return [self.shares[place] for place in timing.places]

    def steps(self, timing: Timing, setting: float) -> list[float]:
        parts = pairwise((ZERO, *self.parts(timing)))
        return [setting * float(now - before) for before, now in parts]

    def exact_shares(self, timing: Timing) -> list[Fraction | None]:
        return _first_to_spend(self.parts(timing), self.parts(timing))


class Remainder(Cumulative):
    """After fixed nominal p-values, the last look takes what is left."""

    kind = "nominal"

    def parts(self, timing: Timing) -> list[Fraction]:
        return [ONE if place == len(timing.planned) - 1 else ZERO for place in timing.places]


class Split(Cumulative):
    """Each nominal p-value is a share of the level. That of a skipped look is lost."""

    kind = "split"
    bonferroni = True

    def parts(self, timing: Timing) -> list[Fraction]:
        return list(accumulate(self.shares[place] for place in timing.places))

    def exact_shares(self, timing: Timing) -> list[Fraction | None]:
        return [self.shares[place] for place in timing.places]


class FixedShape(Spending):
    """Each look spends what it would under the plan, so that none moves an earlier boundary."""

    def setting(self, timing: Timing, level: float) -> float:
        # The level is at least the highest nominal p-value, and at most the sum of them all.
        low, high = upper_point(level), upper_point(level / len(timing.planned))

        def excess(z: float) -> float:
            return upper_point(self.level(timing, upper_tail(z))) - low

        return upper_tail(root(excess, low, high, start=low))


class WangTsiatis(FixedShape):
    """Under the plan z = c·t^(Δ − 1/2). The setting is the highest nominal p-value."""

    kind = "wang-tsiatis"
    highest_level = 0.15  # Below 1 − Φ(1), so every z is above 1.

    @property
    def delta(self) -> float:
        return self.number

    def level(self, timing: Timing, setting: float) -> float:
        return sum(self._planned_steps(timing.planned, setting, len(timing.planned)))

    def steps(self, timing: Timing, setting: float) -> list[float]:
        return timing.gathered(self._planned_steps(timing.planned, setting, timing.places[-1] + 1))

    def _planned_steps(
        self, planned: tuple[float, ...], setting: float, count: int
    ) -> Sequence[float]:
        shape = [math.pow(fraction, self.delta - 0.5) for fraction in planned]
        lowest = upper_point(setting)  # If it is negative, the shape must not take z lower still.
        z = [max(lowest, lowest * each / min(shape)) for each in shape[:count]]
        return _first_crossings(planned, z)


class ClassicalOBrienFleming(WangTsiatis):
    kind = "classical-obrien-fleming"
    delta = 0


class ClassicalPocock(WangTsiatis):
    kind = "classical-pocock"
    delta = 0.5


class HaybittlePeto(FixedShape):
    """The interim looks have the fixed z, or a higher one if they would overspend the level.

    The setting is their common nominal p-value. Its excess over the fixed one is left to spend.
    """

    kind = "haybittle-peto"

    @property
    def least_interim_z(self) -> float:
        return self.number

    def level(self, timing: Timing, setting: float) -> float:
        return sum(self._interim_steps(timing, setting)) + self._excess(setting)

    def steps(self, timing: Timing, setting: float) -> list[float]:
        # The excess is there from the start, for an interim look that comes off its plan.
        first, *later = self._interim_steps(timing, setting)
        return timing.gathered([first + self._excess(setting), *later, 0.0])

    def _excess(self, setting: float) -> float:
        return max(0.0, setting - upper_tail(self.number))

    def _interim_steps(self, timing: Timing, setting: float) -> Sequence[float]:
        z = max(upper_point(setting), self.number)
        return _first_crossings(timing.planned, [z] * (len(timing.planned) - 1))


def _first_to_spend(
    progress: Sequence[Fraction], parts: Sequence[Fraction | None]
) -> list[Fraction | None]:
    """The first look to spend has no earlier crossing to allow for, so its p-value is its part."""
    shares: list[Fraction | None] = []
    for (before, now), part in zip(pairwise((ZERO, *progress)), parts, strict=True):
        if now == before:
            shares.append(ZERO)
        else:
            shares.append(part if before == 0 else None)
    return shares


def _first_crossings(information: tuple[float, ...], z: list[float]) -> Sequence[float]:
    from fbcompile.kernel.paths import first_crossings  # Reading a plan should not load numpy.

    return first_crossings(information, tuple(z))
