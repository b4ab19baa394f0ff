"""Run R code from a test, or skip the test where R or a package is missing."""

import os
import shutil
import subprocess
from functools import cache

import pytest

# Set it for the sizes that docs/methods/validation.md reports, and add -s for the figures.
FULL = os.environ.get("FBCOMPILE_FULL_COMPARISON") == "1"
SCALE = 10 if FULL else 1


@cache
def _has(package):
    check = f'quit(status = !nzchar(system.file(package = "{package}")))'
    return subprocess.run(["Rscript", "-e", check], capture_output=True).returncode == 0


def require(package=None):
    if not shutil.which("Rscript"):
        pytest.skip("Rscript is not installed")
    if package and not _has(package):
        pytest.skip(f"the R package {package} is not installed")


def run_r(folder, code, **environment):
    """The lines that the code prints, split at tabs. Any warning is an error."""
    main = folder / "main.R"
    main.write_text(f"options(warn = 2)\n{code}\n", encoding="utf-8")
    done = subprocess.run(
        ["Rscript", "--vanilla", main.name],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return [line.split("\t") for line in done.stdout.splitlines()]
