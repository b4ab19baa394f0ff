"""Time proving, lowering and lifting, in seconds of CPU, against baselines from the same run.

Run it on a quiet machine: python -m tests.benchmarks.proof
"""

import json
import os
import random
import statistics
import subprocess
import sys
from fractions import Fraction

from fbcompile import Design, lower
from fbcompile.exports.graph_file import graph_json
from tests.benchmarks.commands import FBCOMPILE, main
from tests.generate import long_chain
from tests.proof.designs import disguised, holm, recycling_sequences

PEER_SECONDS = 3.7  # graphicalMCP's table of weights for 16 hypotheses, if R cannot time it here.
PEER_SCRIPT = """
set.seed(1); m <- matrix(runif(256), 16); diag(m) <- 0
graph <- graphicalMCP::graph_create(rep(1/16, 16), m / rowSums(m))
cat(sum(system.time(graphicalMCP::graph_generate_weights(graph))[1:2]))
"""


def peer_seconds():
    try:
        return float(
            subprocess.check_output(["Rscript", "-e", PEER_SCRIPT], stderr=subprocess.PIPE)
        )
    except (OSError, subprocess.CalledProcessError):
        return PEER_SECONDS


def seconds(*arguments, runs=3):
    times = []
    for _ in range(runs):
        before = os.times()
        subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
        after = os.times()
        spent = sum(after[2:4]) - sum(before[2:4])
        times.append(spent or after.elapsed - before.elapsed)  # Windows does not count children.
    return statistics.median(times)


def dense_graphs(size):
    """A complete graph with no symmetry, and the same as two components, so no shortcut applies."""
    rng = random.Random(1)

    def row(skip):
        parts = [0 if k == skip else rng.randint(1, 9) for k in range(size)]
        return [str(Fraction(part, sum(parts))) for part in parts]

    head = {"alpha": "0.025", "hypotheses": [f"H{k + 1}" for k in range(size)]}
    graph = {"weights": row(None), "transitions": [row(k) for k in range(size)]}
    return head | graph, head | {"components": [graph | {"weight": w} for w in ("1/3", "2/3")]}


def rounded(graph):
    """With its edges cut to four decimals, so that every state differs a little."""
    rows = [
        [f"{int(Fraction(edge) * 10**4)}/10000" for edge in row] for row in graph["transitions"]
    ]
    return graph | {"transitions": rows}


def measure(folder):
    def saved(content):
        path = folder / f"{len(list(folder.iterdir()))}.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return path

    def graph_file(spec):
        return saved(graph_json(disguised(random.Random(1), lower(Design.from_dict(spec)))))

    imports, peer = seconds("-c", "import networkx, numpy, sympy", runs=7), peer_seconds()
    took = seconds(*FBCOMPILE, "verify", saved(recycling_sequences(20, 10)))
    yield "`verify`, 200 hypotheses in recycling sequences", took, imports, 4
    took = seconds(*FBCOMPILE, "lower", saved(holm(500)), "-o", folder / "holm.json")
    yield "`lower` with its proof, Holm on 500", took, imports, 10
    first, second = dense_graphs(16)
    took = seconds(*FBCOMPILE, "verify", saved(first), saved(second))
    yield "`verify`, a dense graph of 16 and the same in two components", took, peer, 1
    took = seconds(
        *FBCOMPILE, "verify", saved(first), saved(rounded(first)), "--tolerance", "0.1", runs=1
    )
    yield "`verify`, a dense graph of 16 and its rounding: all 65,536 states", took, peer, 1
    for name, path in (
        ("recycling sequences", graph_file(recycling_sequences(10, 6))),
        ("a chain of gates", graph_file(long_chain(15, 4))),
        ("weighted Holm", graph_file(holm(60, weighted=True))),
        ("a dense graph with no families", saved(dense_graphs(60)[0])),
    ):
        yield f"`lift`, 60 nodes: {name}", seconds(*FBCOMPILE, "lift", path), imports, 5


if __name__ == "__main__":
    sys.exit(main(measure))
