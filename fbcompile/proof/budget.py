"""A limit on the time of a search, which also reports its progress."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

from fbcompile.common.errors import InputError

DEFAULT_SECONDS = 120.0
_GRACE_SECONDS = 0.5  # For a search to end by itself, and say what it covered.
_LONGEST_WAIT = threading.TIMEOUT_MAX / 2
_timed_until = ContextVar("_timed_until", default=math.inf)  # Of the call that this is inside.

T = TypeVar("T")


class Budget:
    def __init__(self, seconds: float, progress: Callable[[int], None] | None = None) -> None:
        if not seconds > 0:
            raise InputError("The budget must be above 0.", "Give a number of seconds.")
        self.seconds = seconds
        self.progress = progress
        self.deadline = time.monotonic() + seconds
        self.steps = 0

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    def step(self) -> bool:
        """Count one step, and say whether there is time for more."""
        self.steps += 1
        if self.progress and self.steps % 64 == 0:
            self.progress(self.steps)
        return time.monotonic() < self.deadline

    def part(self, fraction: float) -> Budget:
        """A budget for one stage, so that it cannot starve the later ones."""
        part = Budget(self.seconds * fraction, self.progress)
        part.deadline = min(part.deadline, self.deadline)
        return part

    def run(self, work: Callable[[], T]) -> T | None:
        """What `work` gives, or None if it had to be stopped.

        One call to sympy can take minutes, and counts no steps. Windows has no alarm signal, so a
        timer raises an exception in this thread, as Ctrl-C would.
        """
        outer = _timed_until.get()
        if outer - self.deadline < _GRACE_SECONDS:  # Two timers must not go off together.
            return work()
        thread, finished = threading.get_ident(), threading.Event()

        class Interrupted(BaseException):
            """This call's own, and no Exception, so that nothing inside catches it."""

        def watch() -> None:
            if not finished.wait(min(max(self.left, 0) + _GRACE_SECONDS, _LONGEST_WAIT)):
                import ctypes

                interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
                interrupt(ctypes.c_ulong(thread), ctypes.py_object(Interrupted))

        timer = threading.Thread(target=watch, daemon=True)
        try:
            _timed_until.set(self.deadline)
            timer.start()
            try:
                return work()
            finally:
                finished.set()
                timer.join()
        except Interrupted:
            return None
        finally:
            _timed_until.set(outer)
