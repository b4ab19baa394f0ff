"""The parts of a result that come from interim looks."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from fbcompile.common.errors import Origin
from fbcompile.exact.approximate import Approximate
from fbcompile.exact.printing import decimal_text


def chance_text(chance: float | Fraction, digits: int = 4) -> str:
    return decimal_text(Fraction(chance), digits)


def z_text(z: float) -> str:
    return f"{z:.4f}" if math.isfinite(z) else "∞"


@dataclass(frozen=True)
class Observation:
    p: Fraction | None  # Nominal. None if only the information is known.
    information: Fraction | None = None
    spending_time: Fraction | None = None
    origin: Origin | None = field(default=None, compare=False)
    z: float | None = None  # Signed, where the table gives a sign.
    directed: bool = False  # Whether a positive z is known to mean benefit.
    skipped: bool = False  # The look was not held.


@dataclass(frozen=True)
class BoundaryRow:
    """A hypothesis's boundary at one level and one look."""

    hypothesis: str
    level: Fraction
    look: str
    information: Fraction
    observed: bool  # Or else the information is as planned.
    fraction: Fraction  # Of the information planned for its last look.
    spending_time: Fraction | None  # None where spending goes by look.
    z: float
    nominal_p: float
    spent: float  # The null chance of crossing by this look.

    @property
    def critical_value(self) -> Fraction:
        """The nominal p-value, without the noise in a float's last digits."""
        return Approximate(f"{self.nominal_p:.15g}")

    def nominal_text(self, p: Fraction | None = None) -> str:
        """With digits enough to lie on the right side of p."""
        critical, digits = self.critical_value, 4
        while p is not None and digits < 15:
            shown = Fraction(chance_text(critical, digits))
            if (shown < p, shown > p) == (critical < p, critical > p):
                break
            digits += 1
        return chance_text(critical, digits)

    def to_dict(self) -> dict[str, Any]:
        return {
            "hypothesis": self.hypothesis,
            "level": float(self.level),
            "look": self.look,
            "information": float(self.information),
            "observed": self.observed,
            "information_fraction": float(self.fraction),
            "spending_time": None if self.spending_time is None else float(self.spending_time),
            "z": self.z if math.isfinite(self.z) else None,
            "nominal_p": self.nominal_p,
            "cumulative_alpha": self.spent,
        }


@dataclass(frozen=True)
class LookTest:
    """The test of one hypothesis at one look."""

    hypothesis: str
    p: Fraction  # Nominal.
    p_look: str  # The look that it is from: an earlier one, if the test looks back.
    repeated_p: Fraction  # The least level whose boundary it crosses there.
    boundary: BoundaryRow | None  # None if the test has no single level for it.
    rejected: bool
    reason: str

    def to_dict(self) -> dict[str, Any]:
        return {
            "hypothesis": self.hypothesis,
            "p": float(self.p),
            "p_look": self.p_look,
            "repeated_p": float(self.repeated_p),
            "boundary": self.boundary and self.boundary.to_dict(),
            "rejected": self.rejected,
            "reason": self.reason,
        }


@dataclass(frozen=True)
class LookResult:
    name: str
    seen: Mapping[str, Observation]  # By hypothesis.
    tests: tuple[LookTest, ...]  # The rejections first, in their order.

    def to_dict(self) -> dict[str, Any]:
        return {"look": self.name, "tests": [test.to_dict() for test in self.tests]}
