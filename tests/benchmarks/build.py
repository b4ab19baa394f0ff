"""Time `build` against an earlier release, each on its own examples.

Run it on a quiet machine: python -m tests.benchmarks.build FOLDER_OF_THAT_RELEASE
"""

import os
import statistics
import subprocess
import sys
import time

from tests.benchmarks.commands import FBCOMPILE, main
from tests.paths import ROOT

TRIALS = {
    "keynote-189.yaml": "keynote-189-made-up.csv",
    "diabetes-1.yaml": "diabetes-pvalues.csv",
    "diabetes-2.yaml": "diabetes-pvalues.csv",
    "surpass-4.yaml": None,
}


def seconds(checkout, arguments):
    command = [sys.executable, *FBCOMPILE, "build", *arguments]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    start = time.perf_counter()
    subprocess.run(command, cwd=checkout, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def measure(folder):
    for design, pvalues in TRIALS.items():
        arguments = [f"examples/{design}", "-o", str(folder / design)]
        if pvalues:
            arguments += ["--pvalues", f"examples/{pvalues}"]
        turns = [(seconds(ROOT, arguments), seconds(sys.argv[1], arguments)) for _ in range(7)]
        yield f"`build`, {design}", *map(statistics.median, zip(*turns, strict=True)), 1.25


if __name__ == "__main__":
    sys.exit(main(measure))
