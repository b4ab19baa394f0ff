"""When one hypothesis is tested, and how its level is spent."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from fbcompile.common.errors import Origin
from fbcompile.exact.values import ONE, ZERO
from fbcompile.kernel.spending import Spending, Timing


@dataclass(frozen=True)
class Schedule:
    """One hypothesis's part of the plan, or that part as it has really run."""

    looks: tuple[str, ...]  # Those at which it is tested, in order. A skipped one is left out.
    information: tuple[Fraction, ...]  # At each of them.
    spending: Spending | None = None  # None with a single look.
    spending_time: tuple[Fraction, ...] | Literal["minimum"] | None = None
    origin: Origin | None = field(default=None, compare=False)
    planned: Schedule | None = None  # What this was, before anything was observed.
    # By look: fixed p-values at the first looks, with the strategy's sides;
    nominal: Mapping[str, Fraction] = field(default_factory=dict, hash=False)
    # and non-binding bounds, as an effect or as a z with benefit positive. They decide nothing.
    futility: Mapping[str, Fraction] = field(default_factory=dict, hash=False)
    futility_z: Mapping[str, Fraction] = field(default_factory=dict, hash=False)
    combination: Literal["inverse-normal"] | None = None

    @property
    def as_planned(self) -> Schedule:
        return self.planned or self

    @cached_property
    def fractions(self) -> tuple[Fraction, ...]:
        """The information as parts of what is planned for the last look."""
        return tuple(each / self.as_planned.information[-1] for each in self.information)

    @property
    def times(self) -> tuple[Fraction, ...]:
        """The spending time at each look."""
        return self.spending_time if isinstance(self.spending_time, tuple) else self.fractions

    @property
    def has_futility(self) -> bool:
        return bool(self.futility or self.futility_z)

    @property
    def has_fixed_boundaries(self) -> bool:
        return bool(self.nominal or (self.spending and self.spending.least_interim_z > -math.inf))

    @cached_property
    def timing(self) -> Timing:
        plan, known = self.as_planned, self.looks[: len(self.information)]
        places = tuple(map(plan.looks.index, known))
        return Timing(self.times, places, tuple(map(float, plan.fractions)))

    @cached_property
    def exact_shares(self) -> tuple[Fraction | None, ...]:
        """Each nominal p-value as a part of the level, where that is a plain fraction.

        It is 0 at a look that spends nothing. A fixed nominal p-value may lower it further.
        """
        if self.spending is None:
            return (ONE,)
        fixed = [self.nominal[look] for look in self.looks if look in self.nominal]
        shares: list[Fraction | None] = []
        for index, p in enumerate(fixed):
            first = ONE if not any(fixed[:index]) else None
            shares.append(first if p else ZERO)
        later = self.spending.exact_shares(self.timing.part(len(fixed), None))
        shares += [None if share and any(fixed) else share for share in later]
        return tuple(shares[: len(self.information)])
