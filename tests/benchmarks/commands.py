"""Time whole commands against the cost of importing our libraries.

Run it on a quiet machine: python -m tests.benchmarks.commands
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.generate import long_chain
from tests.paths import EXAMPLES

FBCOMPILE = ("-m", "fbcompile")


def seconds(*command):
    start = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    return time.perf_counter() - start


def against(baseline, *arguments):
    """Our command's median time and the baseline's, in turns, since a machine's speed drifts."""
    ours = sys.executable, *FBCOMPILE, *arguments
    turns = [(seconds(*ours), seconds(*baseline)) for _ in range(11)]
    return tuple(map(statistics.median, zip(*turns, strict=True)))


def peer_test(folder):
    """R's command for the diabetes trial's decisions; None without graphicalMCP."""
    script = folder / "graphicalmcp.R"
    seconds(sys.executable, *FBCOMPILE, "lower", EXAMPLES / "diabetes-1.yaml", "-o", script)
    call = "a <- commandArgs(TRUE); source(a[1]); p <- read.csv(a[2]); "
    call += "test_design(setNames(p[[2]], p[[1]]))"
    command = "Rscript", "-e", call, script, EXAMPLES / "diabetes-pvalues.csv"
    try:
        seconds(*command)
    except (OSError, subprocess.CalledProcessError):
        return None
    return command


def restricted_chain(endpoints, doses):
    spec = long_chain(endpoints, doses, ("hommel",)) | {"mixture": "modified"}
    for k, family in enumerate(spec["families"].values(), 1):
        if k < endpoints:
            family["gamma"] = 0.8
        if k > 1:
            family["requires"] = {f"H{k}_{i}": [f"H{k - 1}_{i}"] for i in range(1, doses + 1)}
    return spec


def measure(folder):
    def saved(name, content):
        (folder / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return folder / name

    rng = random.Random(1)
    mixed = long_chain(50, 4, ("bonferroni", "holm", "hochberg", "fallback", "hommel"))
    names = [name for family in mixed["families"].values() for name in family["hypotheses"]]
    pvalues = saved(
        "p.csv", "hypothesis,p\n" + "".join(f"{h},{rng.random() / 50:.6f}\n" for h in names)
    )
    gates, graph = saved("gates.json", long_chain(50, 4)), folder / "graph.json"
    seconds(sys.executable, *FBCOMPILE, "lower", gates, "-o", graph)
    trial = EXAMPLES / "diabetes-pvalues.csv"

    light = sys.executable, "-c", "import networkx, numpy"
    heavy = sys.executable, "-c", "import networkx, numpy, sympy"
    designs = [(f"Procedure {k}", EXAMPLES / f"diabetes-{k}.yaml") for k in (1, 2)]
    yield "`test`, diabetes trial", *against(light, "test", designs[1][1], trial), 2
    if peer := peer_test(folder):
        cold = against(peer, "test", designs[0][1], trial)
        yield "`test`, diabetes trial, against R with our graphicalMCP script", *cold, 1
    restricted = saved("restricted.json", restricted_chain(4, 3))
    twelve = saved("p12.json", {f"H{k}_{i}": rng.random() / 80 for k in "1234" for i in "123"})
    closed = against(light, "test", restricted, twelve)
    yield "`test`, 12 hypotheses with restrictions", *closed, 3
    large = against(light, "test", saved("mixed.json", mixed), pvalues)
    yield "`test`, 200 hypotheses in 50 families", *large, 4
    proof = against(heavy, "verify", gates, graph)
    yield "`verify`, 200 hypotheses against their graph file", *proof, 4
    for name, design in designs:
        built = against(heavy, "build", design, "--pvalues", trial, "-o", folder / "out")
        yield f"`build`, diabetes trial, {name}", *built, 5


def main(measure):
    with tempfile.TemporaryDirectory() as folder:
        rows = list(measure(Path(folder)))
    print("| Job | Seconds | Baseline | Ratio | Target |\n|---|---|---|---|---|")
    for job, took, baseline, most in rows:
        missed = "" if took <= most * baseline else " (missed)"
        print(f"| {job} | {took:.2f} | {baseline:.2f} | {took / baseline:.1f} | {most}{missed} |")
    return any(took > most * baseline for _, took, baseline, most in rows)


if __name__ == "__main__":
    sys.exit(main(measure))
