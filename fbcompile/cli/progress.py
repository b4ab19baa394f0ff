"""One line on a terminal that shows a command to be at work, however it spends its time."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_PATIENCE = 1.0  # Seconds of silence before the line appears.
_REFRESH = 0.2
_IDLE = "Working"


class _Line:
    def __init__(self) -> None:
        self.task = _IDLE
        self._lock = threading.RLock()
        self._width = 0  # Of what is on the screen.
        self._last_output = 0.0

    @contextmanager
    def ticking(self) -> Iterator[None]:
        if not sys.stderr.isatty():
            yield
            return
        self._last_output = time.monotonic()
        done = threading.Event()
        ticker = threading.Thread(target=self._tick, args=[done], daemon=True)
        ticker.start()
        try:
            yield
        finally:
            done.set()
            ticker.join()
            self._draw("")

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Around anything else that is printed."""
        with self._lock:
            self._draw("")
            yield
            self._last_output = time.monotonic()

    def _tick(self, done: threading.Event) -> None:
        import shutil

        start = time.monotonic()
        while not done.wait(_REFRESH):
            with self._lock:
                now = time.monotonic()
                if now - self._last_output >= _PATIENCE:
                    text = f"{self.task} ({now - start:.0f} s). Ctrl-C stops."
                    self._draw(text[: shutil.get_terminal_size().columns - 1])

    def _draw(self, text: str) -> None:
        """With no escape codes, which older Windows consoles would print."""
        if text or self._width:
            with suppress(OSError):
                print(f"\r{text:{self._width}}", end="\r", file=sys.stderr, flush=True)
            self._width = len(text)


LINE = _Line()


@contextmanager
def _task(title: str) -> Iterator[Callable[[str], None]]:
    def describe(how_far: str) -> None:
        LINE.task = f"{title}: {how_far}"

    LINE.task = title
    try:
        yield describe
    finally:
        LINE.task = _IDLE


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    with _task(title) as describe:
        yield lambda done, total: describe(f"[{'#' * (20 * done // total):20}] {done / total:.0%}")


@contextmanager
def search_progress() -> Iterator[Callable[[int], None]]:
    with _task("Comparing") as describe:
        yield lambda steps: describe(f"{steps:,} states so far")
