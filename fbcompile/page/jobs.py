"""Work that runs in a thread, so that the page goes on answering."""

from __future__ import annotations

import asyncio
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from shiny import Session, reactive

from fbcompile.common.errors import InputError, NotExactError, Problem

T = TypeVar("T")

PAINTING = threading.Lock()  # Held while matplotlib paints: its settings are shared by all threads.
_PATIENCE = 1.0  # Seconds that new work waits for the work that it replaces.


class _Stopped(BaseException):
    """No Exception, so that nothing on the way catches it."""


@dataclass
class Progress:
    """The work calls it now and then, and is stopped from inside that call."""

    done: int = 0
    total: int | None = None
    stopped: bool = False

    def __call__(self, done: int = 0, total: int | None = None) -> None:
        if self.stopped:
            raise _Stopped
        self.done, self.total = done, total


@dataclass(frozen=True)
class Outcome(Generic[T]):
    value: T | None = None
    problems: tuple[Problem, ...] = ()
    key: object = field(default=None, repr=False)  # What it was worked out from.


class Job(Generic[T]):
    """One piece of work at a time: to start another is to stop the last."""

    def __init__(self, session: Session) -> None:
        self.last: reactive.Value[Outcome[T] | None] = reactive.Value(None)
        self.running = reactive.Value(False)
        self.progress = Progress()
        self._key: object = None
        self._thread: threading.Thread | None = None
        session.on_ended(lambda: setattr(self.progress, "stopped", True))

    def outcome(self, key: object) -> Outcome[T] | None:
        """Only if it comes from `key`, so that nothing stale is shown as current."""
        last = self.last()
        return last if last and last.key == key else None

    def value(self, key: object) -> T | None:
        """None too if the work has failed."""
        return outcome.value if (outcome := self.outcome(key)) else None

    def ensure(self, key: object, work: Callable[[Progress], T]) -> None:
        """Start, unless the work for this key is done or under way."""
        if key != self._key:
            self.start(key, work)

    def start(self, key: object, work: Callable[[Progress], T]) -> None:
        self.progress.stopped = True
        self.progress = progress = Progress()
        self._key, before, loop = key, self._thread, asyncio.get_running_loop()

        async def deliver(outcome: Outcome[T]) -> None:
            async with reactive.lock():
                if not progress.stopped:
                    self.last.set(outcome)
                    self.running.set(False)
                    await reactive.flush()

        def run() -> None:
            if before:
                before.join(_PATIENCE)
            with suppress(_Stopped):
                progress()
                outcome = attempt(lambda: work(progress), key)
                progress()
                asyncio.run_coroutine_threadsafe(deliver(outcome), loop)

        self.running.set(True)
        self._thread = threading.Thread(target=run, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """At the user's wish, which the outcome then says."""
        if self.running():
            key = self._key
            self.drop()
            self.last.set(Outcome(None, (Problem("It was stopped."),), key))

    def drop(self) -> None:
        self.progress.stopped, self._key = True, None
        self.running.set(False)
        self.last.set(None)


def attempt(work: Callable[[], T], key: object = None) -> Outcome[T]:
    """No error may end the session, since that would cost the user's edits."""
    try:
        return Outcome(work(), (), key)
    except InputError as error:
        return Outcome(None, error.problems, key)
    except NotExactError as error:
        return Outcome(None, tuple(map(Problem, error.reasons)), key)
    except MemoryError:
        problem = Problem("There is not enough memory.", "Close other programs, or ask for less.")
    except Exception as error:
        traceback.print_exc()
        cause = f"This met a fault in fbcompile ({type(error).__name__})."
        problem = Problem(cause, "The terminal has the details; please report them.")
    return Outcome(None, (problem,), key)
