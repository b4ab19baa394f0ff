"""A server in a process of its own, and headless Chromium to visit it."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.paths import EXAMPLES, ROOT

PATIENCE = 90  # Seconds. Tests wait for what they expect, so only a failure takes this long.
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "msedge")
QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    file: Path | None
    scratch: Path  # Its working folder, and its folder for temporary files.

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def root(self):
        return urlsplit(self.address).path

    def stop(self, number=None):
        """Its exit code, and what it said on standard error."""
        self.process.send_signal(number) if number else self.process.terminate()
        errors = self.process.communicate(timeout=PATIENCE)[1]
        return self.process.returncode, errors


def started(scratch, file=None, options=("--no-browser",), **settings):
    command = [sys.executable, "-m", "fbcompile", "edit", *([file] if file else []), *options]
    folders = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch))
    process = subprocess.Popen(
        list(map(str, command)),
        cwd=scratch,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | folders | settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    address = process.stdout.readline().strip()
    assert address.startswith("http://127.0.0.1:"), process.communicate()[1]
    return Server(process, address, file, scratch)


@pytest.fixture
def start(tmp_path_factory):
    """Start a server for this test alone."""
    servers = []

    def start(*arguments, **settings):
        servers.append(started(tmp_path_factory.mktemp("scratch"), *arguments, **settings))
        return servers[-1]

    yield start
    for server in servers:
        if server.process.returncode is None:
            server.stop()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Opened on a copy of an example. Each visit reads the file afresh."""
    file = Path(shutil.copy(EXAMPLES / "diabetes-1.yaml", tmp_path_factory.mktemp("own")))
    server = started(tmp_path_factory.mktemp("scratch"), file)
    yield server
    assert "Traceback" not in (errors := server.stop()[1]), errors


def find_browser():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def unavailable(reason):
    (pytest.fail if os.environ.get("FBCOMPILE_NEED_BROWSER") == "1" else pytest.skip)(reason)


@pytest.fixture(scope="module")
def browser():
    try:
        from playwright.sync_api import Error, expect, sync_playwright
    except ImportError:
        unavailable("playwright is not installed")
    if not (program := find_browser()):
        unavailable("there is no Chromium on PATH")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=program, args=QUIET.split())
        except Error as error:
            unavailable(f"Chromium does not start: {str(error)[:200]}")
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, server):
    """Open the page, on `text` if given. A script error or an outside request fails the test."""
    from tests.page.visitor import Visitor

    visitors = []

    def visit(text=None, at=server):
        if at is server:
            own = (EXAMPLES / "diabetes-1.yaml").read_bytes()
            server.file.write_bytes(own if text is None else text.encode())
        visitors.append(Visitor(browser, at.address, PATIENCE))
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.page.context.close()
        assert visitor.faults == []
