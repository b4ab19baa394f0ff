"""A limit on the time of a search, which also reports its progress."""

from __future__ import annotations

import time
from collections.abc import Callable

DEFAULT_SECONDS = 120.0


class Budget:
    def __init__(self, seconds: float, progress: Callable[[int], None] | None = None) -> None:
        self.seconds = seconds
        self.progress = progress
        self.deadline = time.monotonic() + seconds
        self.steps = 0

    def step(self) -> bool:
        """Count one step, and say whether there is time for more."""
        self.steps += 1
        if self.progress and self.steps % 64 == 0:
            self.progress(self.steps)
        return time.monotonic() < self.deadline

    def part(self, fraction: float) -> Budget:
        """A budget of its own for one stage, so that an earlier stage cannot starve it."""
        return Budget(self.seconds * fraction, self.progress)
