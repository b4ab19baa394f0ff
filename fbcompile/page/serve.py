"""Serve the page on this computer alone, until Ctrl-C."""

from __future__ import annotations

import asyncio
import errno
import os
import signal
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import cache
from os import PathLike
from pathlib import Path

from fbcompile.common import limits
from fbcompile.common.errors import InputError
from fbcompile.page.disk import OpenFile

_MOMENT = 0.05  # Seconds. Waiting in short steps lets Ctrl-C through on Windows.
_LAST_PORT = 65535
# Shiny reads these. Its traces would carry the inputs, and its reloading opens another socket.
_SHINY_SETTINGS = {"SHINY_OTEL_COLLECT": "none", "SHINY_DEV_MODE": "0", "SHINY_AUTORELOAD_PORT": ""}


def edit(file: str | PathLike[str] | None = None, *, port: int = 0, browser: bool = True) -> None:
    """Build and explore a strategy on a page in the browser, until Ctrl-C or an interrupt.

    It prints the page's address. Port 0 stands for any that is free.
    """
    serve(
        file,
        port,
        browser,
        announce=lambda address: print(address, flush=True),
        tell=lambda text: print(text, file=sys.stderr, flush=True),
    )


def serve(
    file: str | PathLike[str] | None,
    port: int,
    browser: bool,
    announce: Callable[[str], None],
    tell: Callable[[str], None],
) -> None:
    if file is not None:
        OpenFile(file)  # A file that cannot be read is refused here, not on the page.
    path = None if file is None else Path(file).absolute()
    with (
        suppress(KeyboardInterrupt),
        _stopped_by_signals(),
        _listening(port) as listener,
        _environment(_SHINY_SETTINGS),
        _running(path, listener) as (address, serving),
    ):
        announce(address)
        tell("The page is at this address, which is as secret as your data. Ctrl-C stops it.")
        if browser:
            threading.Thread(target=_open_browser, args=(address, tell), daemon=True).start()
        while not serving.done():
            time.sleep(_MOMENT)
        serving.result()
    tell("The page has stopped.")


def _listening(port: int) -> socket.socket:
    from fbcompile.page.guard import HOST

    fix = "Choose another with --port, or leave that out to get a free one."
    if not isinstance(port, int) or not 0 <= port <= _LAST_PORT:
        raise InputError(f"There is no port {str(port)[:40]}.", fix)
    listener = socket.socket()
    # Either way the port is ours alone, and is free again as soon as we stop.
    option = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    try:
        listener.setsockopt(socket.SOL_SOCKET, option, 1)
        listener.bind((HOST, port))
        listener.listen()
    except OSError as error:
        listener.close()
        taken = error.errno == errno.EADDRINUSE
        cause = "is in use by another program" if taken else f"cannot be used: {error.strerror}"
        raise InputError(f"Port {port} {cause}.", fix) from None
    return listener


@contextmanager
def _running(path: Path | None, listener: socket.socket) -> Iterator[tuple[str, Future[None]]]:
    try:
        import uvicorn

        from fbcompile.page.app import application
        from fbcompile.page.guard import Guard
    except ImportError as error:
        fix = "Install fbcompile again with pip, which brings all that the page needs."
        raise InputError(f"A library for the page cannot be loaded: {error}.", fix) from None

    guard = Guard(application(path), listener.getsockname()[1])
    server = uvicorn.Server(
        uvicorn.Config(
            guard,
            ws="websockets-sansio",
            ws_max_size=3 * limits.FILE_BYTES,  # A form has up to two files, in base 64.
            ws_ping_interval=None,  # A laptop that sleeps keeps its session.
            workers=1,
            lifespan="off",
            log_config=None,
            log_level="critical",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
    )
    serving = asyncio.run_coroutine_threadsafe(server.serve([listener]), _event_loop())
    try:
        yield guard.address, serving
    finally:
        server.should_exit = True
        wait([serving], timeout=5)


@cache
def _event_loop() -> asyncio.AbstractEventLoop:
    """Our own, as a notebook's is busy; and only ever one, as Shiny ties a lock to the first."""
    # The default loop of Windows prints a traceback whenever a browser drops a connection.
    loop = asyncio.SelectorEventLoop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    return loop


def _open_browser(address: str, tell: Callable[[str], None]) -> None:
    with suppress(webbrowser.Error, OSError):
        if webbrowser.open(address):
            return
    tell("No browser could be opened. Copy the address into one on this computer.")


@contextmanager
def _stopped_by_signals() -> Iterator[None]:
    """A request to end is taken as Ctrl-C is."""
    names = ("SIGINT", "SIGTERM", "SIGBREAK")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    before = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)


@contextmanager
def _environment(settings: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in settings if name in os.environ}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name in settings:
            os.environ.pop(name, None)
        os.environ.update(before)
