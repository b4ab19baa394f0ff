"""Time each refusal, and how the commands' cost grows, under caps on memory and CPU time.

On Linux: python -m tests.benchmarks.limits
"""

import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.generate import long_chain
from tests.readers.oversized import CASES, arguments

MEMORY, SECONDS = 2**30, 60
SIZES = (4, 124, 252, 500)


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def measured(call):
    """The exit code, the output, CPU seconds and peak megabytes of one command."""
    with subprocess.Popen(
        [sys.executable, "-m", "fbcompile", *map(str, call)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        preexec_fn=capped,
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    return os.waitstatus_to_exitcode(status), output, seconds, usage.ru_maxrss / 2**10


def refusals(folder):
    print("| Input | Seconds | MB |\n|---|---|---|")
    for name, (command, make, cause) in CASES.items():
        code, output, seconds, megabytes = measured(arguments(command, make(), folder))
        print(f"| {name} | {seconds:.1f} | {megabytes:.0f} |", flush=True)
        if code not in (1, 2) or cause not in output:
            yield f"{name}: exit code {code}: {output[-300:]}"


def growth(folder):
    design, pvalues, graph = folder / "file", folder / "p.csv", folder / "graph.json"
    jobs = {
        "`check`": ["check", design],
        "`test` of the design": ["test", design, pvalues],
        "`lower`, with its proof": ["lower", design, "-o", graph],
        "`test` of the graph": ["test", graph, pvalues],
        "`verify`, design against graph": ["verify", design, graph],
    }
    rows = {name: [] for name in jobs}
    for size in SIZES:
        spec, rng = long_chain(size // 4, 4), random.Random(1)
        arguments("", spec, folder)
        names = [name for family in spec["families"].values() for name in family["hypotheses"]]
        pvalues.write_text("".join(f"{name},{rng.random() / 500:.8f}\n" for name in names))
        for name, call in jobs.items():
            code, output, *cost = min((measured(call) for _ in range(3)), key=lambda run: run[2])
            rows[name].append(cost)
            if code:
                yield f"{name} at {size}: exit code {code}: {output[-300:]}"
    print(f"\n| Hypotheses | {' | '.join(map(str, SIZES))} | MB at {SIZES[-1]} |")
    print("|---" * (len(SIZES) + 2) + "|")
    for name, costs in rows.items():
        print(f"| {name} | {' | '.join(f'{c[0]:.2f}' for c in costs)} | {costs[-1][1]:.0f} |")


def main():
    with tempfile.TemporaryDirectory() as folder:
        return "\n".join([*refusals(Path(folder)), *growth(Path(folder))]) or 0


if __name__ == "__main__":
    sys.exit(main())
