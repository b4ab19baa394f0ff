"""What is marked on a strategy: nothing, the outcome of a test, or the levels in a state."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from fbcompile.design.model import Design
from fbcompile.exact.printing import ROUNDED, exact_text, rounded_text, told_apart
from fbcompile.execution.what_if import State
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import FamilyResult, Result

REJECTED = "✓"
SIGNS = {"rejected": REJECTED, "not rejected": "✗", "not tested": "⊘", "pending": "○"}
ANY_LEVEL = "≈0.00000"  # Room is kept for this, so that no state moves anything.


@dataclass(frozen=True)
class Marks:
    strategy: Strategy
    result: Result | None = None
    state: State | None = None

    def __bool__(self) -> bool:
        return bool(self.result or self.state)

    @cached_property
    def rejected(self) -> frozenset[str]:
        if self.state:
            return self.state.rejected
        return frozenset(self.result.rejected if self.result else ())

    @property
    def design(self) -> Design | None:
        """The design that made the decisions, if it was no graph that made them."""
        return self.strategy if isinstance(self.strategy, Design) else None

    @property
    def families(self) -> Mapping[str, FamilyResult]:
        """None with recycling, where a family's level counts alpha that passes through twice."""
        plain = self.design and not self.design.recycles
        return self.result.families if self.result and plain else {}

    def sign(self, name: str) -> str:
        assert self.result
        return SIGNS[self.result.hypotheses[name].status]

    @property
    def other_signs(self) -> str:
        """What the signs mean that are in use besides the tick."""
        assert self.result
        used = {each.status for each in self.result.hypotheses.values()}
        words = {"not tested": "not tested, as no α reached it", "pending": "pending a later look"}
        return "".join(
            f"; {sign}\u00a0{words.get(status, status)}"
            for status, sign in SIGNS.items()
            if status in used and sign != REJECTED
        )

    def level_now(self, name: str) -> str:
        assert self.state
        if name in self.rejected:
            return REJECTED
        level = self.state.levels[name] * self.strategy.require_numbers()
        text = rounded_text(level, 3)
        return text if len(text) <= len(ANY_LEVEL) + 1 else f"{ROUNDED}{float(level):.1e}"

    def looks(self, name: str) -> str:
        """Those at which a hypothesis is tested, or nothing if the strategy has none."""
        if not (plan := self.strategy.plan):
            return ""
        own = plan.schedules[name].looks
        is_run = len(own) > 3 and plan.looks[plan.looks.index(own[0]) :][: len(own)] == own
        return f"{own[0]} to {own[-1]}" if is_run else ", ".join(own)

    def when(self, name: str) -> str:
        """The look at which it was rejected, if there is one."""
        return (self.result and self.result.hypotheses[name].look) or ""

    def outcome(self, members: tuple[str, ...]) -> list[str]:
        """A node's p-value, and its look or else the level that no family shows for it."""
        if not self.result:
            return []
        outcomes = (self.result.hypotheses[name] for name in members)
        outcome = max(outcomes, key=lambda each: (each.wrong_side, each.p))
        rounded, level = told_apart(outcome.p, outcome.critical_value or outcome.p)
        exact = exact_text(outcome.p)
        is_short = len(exact) <= 8 and "/" not in exact
        p = f"p={exact}" if is_short or exact == rounded else f"p{ROUNDED}{rounded}"
        if (written := outcome.p_written or "")[:1] in tuple("<>≤≥"):
            p = f"p{written}"
        status = [] if outcome.decision in ("rejected", "not rejected") else [outcome.decision]
        if outcome.wrong_side and outcome.status == "not rejected":
            status = ["wrong direction"]
        if self.strategy.plan:
            return [f"{p} ({outcome.p_look})", *status] if outcome.p_look else status
        if not outcome.critical_value or self.families or status:
            return [p, *status]
        return [p, f"at {ROUNDED * (level != exact_text(outcome.critical_value))}{level}"]
