"""The plan of interim looks: when each hypothesis is tested, and how its alpha is spent."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from fbcompile.common.errors import Origin
from fbcompile.exact.printing import exact_text


@dataclass(frozen=True)
class Spending:
    kind: str
    parameter: Fraction | tuple[Fraction, ...] | None = None


@dataclass(frozen=True)
class Schedule:
    """One hypothesis's part of the plan."""

    looks: tuple[str, ...]  # Those at which it is tested, in order.
    information: tuple[Fraction, ...]  # Planned, at each of them.
    spending: Spending | None = None  # None with a single look.
    spending_time: tuple[Fraction, ...] | Literal["minimum"] | None = None
    origin: Origin | None = field(default=None, compare=False)

    def to_dict(self) -> dict[str, Any]:
        entries: dict[str, Any] = {"information": self._by_look(self.information)}
        if self.spending:
            entries["spending"], parameter = self.spending.kind, self.spending.parameter
            if isinstance(parameter, tuple):
                entries["parameter"] = list(map(exact_text, parameter))
            elif parameter is not None:
                entries["parameter"] = exact_text(parameter)
        if time := self.spending_time:
            entries["spending_time"] = time if time == "minimum" else self._by_look(time)
        return entries

    def _by_look(self, numbers: tuple[Fraction, ...]) -> dict[str, str]:
        return dict(zip(self.looks, map(exact_text, numbers), strict=True))


@dataclass(frozen=True)
class Plan:
    looks: tuple[str, ...]
    look_back: bool
    schedules: Mapping[str, Schedule] = field(hash=False)  # For every hypothesis.

    def to_dict(self) -> dict[str, Any]:
        """The keys of a design or graph file."""
        unstated = Schedule(self.looks[-1:], (Fraction(1),))
        interim = {name: own.to_dict() for name, own in self.schedules.items() if own != unstated}
        return {"looks": list(self.looks), "look_back": self.look_back, "interim": interim}
