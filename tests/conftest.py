import gc
import json
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest
import typer.testing
from hypothesis import settings
from typer.testing import CliRunner

from fbcompile.cli import app

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

gc.set_threshold(100_000)  # As the command line has it.
typer.testing._get_command = cache(typer.main.get_command)  # Or each call builds every command.


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config):
    """Whole folders run on every core, if pytest-xdist is there. `-n 0` keeps to one."""
    if hasattr(config, "workerinput") or getattr(config.option, "numprocesses", 0) is not None:
        return
    if all(Path(argument).is_dir() for argument in config.args):
        config.option.numprocesses, config.option.dist = "auto", "worksteal"
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The workers have the other cores.


def pytest_collection_finish():
    gc.freeze()  # The modules and the tests stay to the end, so sweeping them is wasted time.


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli():
    """Run a command in this process. Any traceback fails the test."""

    def invoke(*arguments, stdin=None):
        result = CliRunner().invoke(app, list(map(str, arguments)), stdin, catch_exceptions=False)
        return Outcome(result.exit_code, result.stdout, result.stderr)

    return invoke


@pytest.fixture
def write(tmp_path):
    """Save text, bytes or a JSON-able value under a name, and give its path."""

    def save(name, content):
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
