"""Time sequential p-values, by kind and against gsDesign's, and `test` with looks.

Run it on a quiet machine: python -m tests.benchmarks.looks
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

from scipy.special import ndtr

from fbcompile.kernel.boundaries import repeated_p
from fbcompile.looks.observed import as_observed
from fbcompile.qualification.reference import cases_on
from tests.benchmarks.commands import FBCOMPILE, against, restricted_chain
from tests.generate import family
from tests.looks.plans import entry, observed, single
from tests.paths import EXAMPLES

RUNS = 200
INFORMATION = (185, 245, 295)
Z = (1.5, 2.0, 2.5)  # Each run adds a little, so that nothing comes from a cache.
PEER_SCRIPT = f"""
library(gsDesign); n <- c{INFORMATION}; z <- c{Z}
design <- gsDesign(k = 3, test.type = 1, sfu = sfLDOF, timing = n / n[3])
one <- function(k) sequentialPValue(design, n.I = n, Z = z + k / 1000, usTime = n / n[3])
first <- one(0)
cat(system.time(for (k in 1:{RUNS}) one(k))[["user.self"]] / {RUNS}, format(first, digits = 12))
"""
IMPORTS = "import networkx, numpy, scipy.optimize, scipy.special"
KINDS = {
    "Wang–Tsiatis": {"spending": "wang-tsiatis", "parameter": 0.1},
    "Classical O'Brien–Fleming": {"spending": "classical-obrien-fleming"},
    "Classical Pocock": {"spending": "classical-pocock"},
    "A nominal p-value, then spending": {"nominal": {"L1": 0.001}},
    "Nominal p-values alone": {"spending": None, "nominal": {"L1": 0.001, "L2": 0.01}},
    "Nominal p-values that use most of alpha": {
        "spending": None,
        "nominal": {"L1": 0.01, "L2": 0.02},
    },
}
# Plans that are hard to integrate: the number of hypotheses, and each one's entry.
HARD = {
    "10 looks 0.01% apart": (2, entry(range(9000, 9010))),
    "10 Haybittle–Peto looks": (4, entry(range(1, 11), "haybittle-peto", 3)),
    "25 Haybittle–Peto looks": (4, entry(range(1, 26), "haybittle-peto", 3)),
    "25 looks at 12 hypotheses": (12, entry(range(1, 26))),
}


def sequential_p(planned=INFORMATION, **keys):
    """Seconds for one, and the first value."""
    seen = observed(H=[(1, amount) for amount in INFORMATION])
    schedule = as_observed(single(planned, **keys).plan, seen)["H"]

    def one(k):
        ps = (Fraction(ndtr(-z - k / 1000)) for z in Z)
        return min(repeated_p(schedule, index, p, 1) for index, p in enumerate(ps))

    first, start = float(one(0)), time.process_time()
    for k in range(1, RUNS + 1):
        one(k)
    return (time.process_time() - start) / RUNS, first


def peer():
    try:
        printed = subprocess.check_output(["Rscript", "-e", PEER_SCRIPT], stderr=subprocess.PIPE)
    except (OSError, subprocess.CalledProcessError):
        return None
    return tuple(map(float, printed.split()))


def command(folder, look_back):
    """Seconds for `test` on six hypotheses and three looks, and for its imports, taken in turn."""
    case = next(case for case in cases_on("looks") if len(case["p"]) == 6)
    graph, table = folder / "graph.json", folder / "p.csv"
    graph.write_text(json.dumps(case["graph"] | {"look_back": look_back}))
    rows = (f"{name},{look},{p}\n" for name, own in case["p"].items() for look, p in own.items())
    table.write_text("hypothesis,look,p\n" + "".join(rows))
    return against((sys.executable, "-c", IMPORTS), "test", graph, table)


def hard_command(folder, count, own):
    """Seconds for `test` on such a plan, and on KEYNOTE-189."""
    rng, names, looks = random.Random(0), [f"H{k}" for k in range(count)], list(own["information"])
    design, table = folder / "design.json", folder / "p.csv"
    spec = {"alpha": 0.025, "sides": 1, "looks": looks, "interim": {"F": own}}
    design.write_text(json.dumps(spec | {"families": {"F": family(" ".join(names), "holm")}}))
    rows = (f"{h},{look},{10 ** rng.uniform(-5, -1.3):.3g}\n" for h in names for look in looks)
    table.write_text("hypothesis,look,p\n" + "".join(rows))
    keynote = EXAMPLES / "keynote-189.yaml", EXAMPLES / "keynote-189-made-up.csv"
    return against((sys.executable, *FBCOMPILE, "test", *keynote), "test", design, table)


def restricted_command(folder):
    """Seconds for `test` on 18 restricted hypotheses at three looks, and at one."""
    rng, spec, looks = random.Random(0), restricted_chain(6, 3), ["L1", "L2", "L3"]
    names = [name for each in spec["families"].values() for name in each["hypotheses"]]
    p = {name: {look: f"{10 ** rng.uniform(-5, -1.3):.3g}" for look in looks} for name in names}
    plan = {"looks": looks, "interim": dict.fromkeys(spec["families"], entry((1, 2, 3)))}
    contents = [spec, {name: own["L3"] for name, own in p.items()}, spec | plan | {"sides": 1}, p]
    files = [folder / f"{number}.json" for number in range(4)]
    for file, content in zip(files, contents, strict=True):
        file.write_text(json.dumps(content))
    return against((sys.executable, *FBCOMPILE, "test", *files[:2]), "test", *files[2:])


def main():
    took, value = sequential_p()
    rows = []
    if theirs := peer():
        print(f"The sequential p-value is {value:.8f}, and by gsDesign {theirs[1]:.8f}.\n")
        rows.append(("A three-look sequential p-value, against gsDesign", took, theirs[0], 1))
    else:
        print(f"A sequential p-value takes {took:.4f} s. R has no gsDesign to compare it with.\n")
    off_plan = (180, 250, 300)
    usual = sequential_p(off_plan)[0]
    for kind, keys in KINDS.items():
        rows.append(
            (f"{kind}, against O'Brien–Fleming", sequential_p(off_plan, **keys)[0], usual, 2)
        )
    with tempfile.TemporaryDirectory() as folder:
        for look_back in (True, False):
            job = (
                f"`test`, six hypotheses and three looks, {'with' if look_back else 'no'} look-back"
            )
            rows.append((job, *command(Path(folder), look_back), 2))
        for job, plan in HARD.items():
            rows.append(
                (f"`test`, {job}, against KEYNOTE-189", *hard_command(Path(folder), *plan), 10)
            )
        job = "`test`, 18 restricted hypotheses and three looks, against no looks"
        rows.append((job, *restricted_command(Path(folder)), 3))
    print("| Job | Seconds | Baseline | Ratio | Target |\n|---|---|---|---|---|")
    for job, took, baseline, most in rows:
        missed = "" if took <= most * baseline else " (missed)"
        print(f"| {job} | {took:.4f} | {baseline:.4f} | {took / baseline:.2f} | {most}{missed} |")
    return any(took > most * baseline for _, took, baseline, most in rows)


if __name__ == "__main__":
    sys.exit(main())
