"""When one hypothesis is tested, and how its level is spent."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from fbcompile.common.errors import Origin
from fbcompile.exact.printing import exact_text
from fbcompile.kernel.spending import Spending


@dataclass(frozen=True)
class Schedule:
    """One hypothesis's part of the plan."""

    looks: tuple[str, ...]  # Those at which it is tested, in order.
    information: tuple[Fraction, ...]  # At each of them.
    spending: Spending | None = None  # None with a single look.
    spending_time: tuple[Fraction, ...] | Literal["minimum"] | None = None
    origin: Origin | None = field(default=None, compare=False)
    planned: tuple[Fraction, ...] | None = None  # The plan's information, once some is observed.

    @cached_property
    def fractions(self) -> tuple[Fraction, ...]:
        """The information as parts of what is planned for the last look."""
        whole = (self.planned or self.information)[-1]
        return tuple(each / whole for each in self.information)

    @property
    def times(self) -> tuple[Fraction, ...]:
        """The spending time at each look."""
        return self.spending_time if isinstance(self.spending_time, tuple) else self.fractions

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
