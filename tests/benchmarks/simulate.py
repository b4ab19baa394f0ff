"""Time the simulator against its targets: python -m tests.benchmarks.simulate

It prints Markdown, and exits with 1 if a target is missed. Times are CPU time on one thread and
the best of three turns, unless a row says otherwise.
"""

import json
import os
import platform
import shutil
import subprocess
import sys
import time
from functools import partial

import numpy as np

from fbcompile import lower
from fbcompile.api.simulate import simulate
from fbcompile.design.model import Design
from fbcompile.readers.strategy import read_design
from tests.paths import EXAMPLES

POWER, CORRELATION = 0.9, 0.5  # Most trials reach every family, so little work is spared.
TURNS = 3
TRIALS = 10_000_000
SIZES = (10, 20, 50, 100)
VARIATES = 20_000_000  # At each of those sizes.
PEER_TRIALS = 200_000
TRIALS_SHIPPED = ("SURPASS-4", "KEYNOTE-189", "LEAP-010")

# The time per trial is the slope between two runs, so the peer's set-up is not held against it.
PEER = """
suppressMessages(library(graphicalMCP))
x <- scan(file("stdin"), quiet = TRUE)
m <- x[1]; n <- x[2]; power <- x[3]; sigma <- matrix(x[4], m, m); diag(sigma) <- 1
graph <- graph_create(x[4 + 1:m], matrix(x[-(1:(4 + m))], m, m, byrow = TRUE))
set.seed(1)
timed <- function(n) {
  used <- system.time(found <<- graph_calculate_power(
    graph, alpha = 0.025, power_marginal = rep(power, m), sim_n = n, sim_corr = sigma))
  used[[1]] + used[[2]]
}
few <- min(timed(100), timed(100))
cat(few, timed(n + 100), mean(found$power$power_local))
"""


def timed(job, clock=time.process_time):
    start = clock()
    job()
    return clock() - start


def best(*jobs, clock=time.process_time):
    """The jobs take turns, so that a busy moment does not count against one alone."""
    return np.min([[timed(job, clock) for job in jobs] for _ in range(TURNS)], axis=0).tolist()


def run(strategy, trials, threads=1):
    power = dict.fromkeys(strategy.tested, POWER)
    options = {"replicates": trials, "seed": 1, "threads": threads}
    return simulate(strategy, power=power, correlation=CORRELATION, **options)


def chain(families, size, procedure, **options):
    """Families of one procedure in a row. The last of several is tested by Holm."""
    spec = {}
    for index in range(families):
        test = {"procedure": procedure, **options}
        if index < families - 1:
            test["to"] = {f"F{index + 1}": 1}
        elif families > 1:
            test = {"procedure": "holm"}
        spec[f"F{index}"] = {"hypotheses": [f"H{index}_{k}" for k in range(size)], **test}
    return Design(spec, "0.025")


def draw_only(variates=9 * TRIALS):
    generator, block = np.random.default_rng(1), np.empty(90_000)
    for _ in range(variates // len(block)):
        generator.standard_normal(out=block)


def peak_megabytes(design, trials):
    """Of the whole command, in a process of its own. None where the system does not say."""
    if not hasattr(os, "wait4"):
        return None
    powers = [f"--power={name}={POWER}" for name in design.hypotheses]
    command = ["simulate", design.origin.file, *powers, f"--correlation={CORRELATION}"]
    child = subprocess.Popen(
        [sys.executable, "-m", "fbcompile", *command, f"--replicates={trials}", "--json"],
        stdout=subprocess.PIPE,
    )
    assert json.load(child.stdout)["replicates"] == trials
    return os.wait4(child.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def floor_rows():
    design = read_design(EXAMPLES / "three-by-three-1.yaml")
    small, large = (peak_megabytes(design, trials) for trials in (TRIALS // 100, TRIALS))
    floor, ours = best(draw_only, partial(run, design, TRIALS))
    (threaded,) = best(partial(run, design, TRIALS, None), clock=time.perf_counter)
    yield "Drawing 9 × 10⁷ normal variates with numpy", f"{floor:.2f} s", "", None
    shown = f"{ours:.2f} s, {ours / floor:.1f} × the draws"
    yield "10⁷ trials of the three-by-three design", shown, "at most 1.7 ×", ours <= 1.7 * floor
    shown = f"{threaded:.2f} s, {threaded / floor:.1f} × the draws"
    yield "The same by the clock, with the default threads", shown, "", None
    if large:
        shown = f"{large:.0f} MB ({small:.0f} MB for 10⁵ trials)"
        yield "Peak memory of that command", shown, "under 300 MB", large < 300


def recycling(doses, size, procedure, **options):
    """Each dose has a family, which recycles to all the others."""
    names = [f"F{dose}" for dose in range(doses)]
    spec = {
        name: {
            "hypotheses": [f"{name}_{k}" for k in range(size)],
            "procedure": procedure,
            "share": f"1/{doses}",
            "recycle": {other: f"1/{doses - 1}" for other in names if other != name},
            **options,
        }
        for name in names
    }
    return Design(spec, "0.025")


def with_looks(design, look_back):
    """Three looks, at which no two hypotheses have the same information."""
    interim = {
        name: {"information": {"IA1": 40 + k, "IA2": 70 + k, "Final": 100}, "spending": "obf"}
        for k, name in enumerate(design.tested)
    }
    plan = {"sides": 1, "looks": ["IA1", "IA2", "Final"], "look_back": look_back}
    return Design.from_dict(design.to_dict() | plan | {"interim": interim})


def feature_rows():
    gates, sequences = chain(2, 3, "holm", gamma="1/2"), recycling(2, 3, "fixed-sequence")
    for title, strategy in (
        ("Three by three, by Hochberg", chain(3, 3, "hochberg", gamma="1/2")),
        ("Recycling: 2 sequences of 3", sequences),
        ("Recycling: 3 sequences of 3", recycling(3, 3, "fixed-sequence")),
        ("Recycling: 3 truncated Holm families of 3", recycling(3, 3, "holm", gamma="1/2")),
        ("The same by Hochberg", recycling(3, 3, "hochberg", gamma="1/2")),
        ("Recycling: 4 truncated Holm families of 4", recycling(4, 4, "holm", gamma="1/2")),
        ("Recycling: 2 such Hochberg families of 12", recycling(2, 12, "hochberg", gamma="1/2")),
        ("Recycling: 4 sequences of 10", recycling(4, 10, "fixed-sequence")),
        ("3 looks at 6 hypotheses, looking back", with_looks(gates, True)),
        ("The same without look-back", with_looks(gates, False)),
        ("3 looks at 2 recycling sequences of 3", with_looks(sequences, False)),
        ("The same as a graph", lower(with_looks(sequences, False))),
        *((name, read_design(EXAMPLES / f"{name.lower()}.yaml")) for name in TRIALS_SHIPPED),
    ):
        schedules = strategy.plan.schedules.values() if strategy.plan else ()
        each = sum(len(schedule.looks) for schedule in schedules) or len(strategy.tested)
        trials = 2 * VARIATES // each
        floor, ours = best(partial(draw_only, each * trials), partial(run, strategy, trials))
        yield title, f"{ours / floor:.1f} × the draws", "at most 3 ×", ours <= 3 * floor


def rscript(code, text=""):
    command = ["Rscript", "-e", code.strip()]
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def peer_version():
    if not shutil.which("Rscript"):
        return ""
    return rscript(
        'if (requireNamespace("graphicalMCP", quietly = TRUE)) '
        'cat(format(packageVersion("graphicalMCP")))'
    )


def peer_rows():
    cases = {
        "9 hypotheses, parallel gates": chain(3, 3, "bonferroni"),
        "9 hypotheses, Holm": chain(1, 9, "holm"),
        "16 hypotheses, parallel gates": chain(4, 4, "bonferroni"),
        "16 hypotheses, Holm": chain(1, 16, "holm"),
    }
    for title, design in cases.items():
        graph = lower(design)
        (part,) = graph.components
        entries = [*part.weights, *(entry for row in part.transitions for entry in row)]
        numbers = [len(part.weights), PEER_TRIALS, POWER, CORRELATION, *map(float, entries)]
        forms, turns = {"design": design, "graph": graph}, []
        for _ in range(TURNS):
            few, many, power = map(float, rscript(PEER, " ".join(map(str, numbers))).split())
            ours = [timed(partial(run, strategy, 10**6)) / 10**6 for strategy in forms.values()]
            turns.append([few, many, *ours])
        few, many, *costs = np.min(turns, axis=0)
        theirs = (many - few) / PEER_TRIALS
        for (form, strategy), ours in zip(forms.items(), costs, strict=True):
            found = run(strategy, PEER_TRIALS).average_power
            assert abs(found - power) < 6 * found.se, "The two did not simulate the same thing."
            shown = f"{ours * 1e6:.2f} µs a trial against {theirs * 1e6:.1f}, {theirs / ours:.0f} ×"
            yield f"Peer: {title}, as a {form}", shown, "at least 30 ×", theirs >= 30 * ours


def weights(size):
    return [f"{2 * (k + 1)}/{size * (size + 1)}" for k in range(size)]


def growth_rows():
    shapes = {
        "truncated Holm families of 5": lambda size: chain(size // 5, 5, "holm", gamma="1/2"),
        "parallel gates, families of 5": lambda size: chain(size // 5, 5, "bonferroni"),
        "the same as a graph": lambda size: lower(chain(size // 5, 5, "bonferroni")),
        "one Holm graph": lambda size: lower(chain(1, size, "holm")),
        "one weighted Holm family": lambda size: chain(1, size, "holm", weights=weights(size)),
        "one Hommel family": lambda size: chain(1, size, "hommel"),
    }
    for title, shape in shapes.items():
        jobs = (partial(run, shape(size), VARIATES // size) for size in SIZES)
        costs = [seconds / VARIATES * 1e9 for seconds in best(*jobs)]
        shown = ", ".join(f"{cost:.0f}" for cost in costs) + " ns"
        yield f"Growth: {title}", shown, "last at most 2 × first", costs[-1] <= 2 * costs[0]


def lifted_rows():
    """Graphs that would be slow as they stand, and are run as the design that they lift to."""
    for title, design in (
        ("A weighted Holm graph of 30", chain(1, 30, "holm", weights=weights(30))),
        ("A graph with one Hochberg group of 16", chain(1, 16, "hochberg")),
    ):
        graph, trials = lower(design), 10**6
        own, lifted = best(*(partial(run, form, trials) for form in (design, graph)))
        shown = f"{lifted:.2f} s for 10⁶ trials, {lifted / own:.1f} × its design"
        yield title, shown, "at most 2 ×", lifted <= 2 * own


def main():
    version = peer_version()
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, numpy {np.__version__}, "
        f"graphicalMCP {version or 'not installed, so it is not compared'}.\n"
    )
    print("| Measure | Result | Target | Verdict |\n|---|---|---|---|")
    missed = False
    for rows in (
        floor_rows(),
        feature_rows(),
        peer_rows() if version else (),
        growth_rows(),
        lifted_rows(),
    ):
        for *cells, passed in rows:
            verdict = "" if passed is None else "pass" if passed else "FAIL"
            print("|", " | ".join([*cells, verdict]), "|", flush=True)
            missed |= verdict == "FAIL"
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
