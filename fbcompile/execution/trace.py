"""The words for one run."""

from dataclasses import dataclass, field
from fractions import Fraction

from fbcompile.exact.printing import told_apart
from fbcompile.exact.reported import p_stated
from fbcompile.strategy.result import Step


@dataclass
class Trace:
    steps: list[Step] = field(default_factory=list)
    # For each hypothesis, the last value that its p-value was compared with, and the reason.
    told: dict[str, tuple[Fraction | None, str]] = field(default_factory=dict)
    close: list[str] = field(default_factory=list)  # An integral's error could change these.


def decision_line(name: str, rejected: bool, reason: str) -> str:
    return f"{name} is {'' if rejected else 'not '}rejected: {reason}."


def comparison_text(p: Fraction, critical: Fraction) -> str:
    return f"{p_stated(p)} {'≤' if p <= critical else '>'} {told_apart(p, critical)[1]}"
