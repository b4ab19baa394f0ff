"""Time tuning against its target: python -m tests.benchmarks.tune

It prints Markdown, and exits with 1 if the target is missed. Times are CPU time on one thread and
the best of three turns, so imports are not counted.
"""

import sys
from functools import partial

import fbcompile as fb
from tests.benchmarks.simulate import best
from tests.generate import design_of, family

TRIALS = 30_000_000
DESIGN = design_of(
    "0.025",
    parameters=dict.fromkeys(["g1", "g2", "s", "a", "w"]),
    F1=family("A1 A2 A3", "holm", gamma="g1", share="s", to={"F2": "a", "F3": "1 - a"}),
    F2=family("B1 B2 B3", "holm", gamma="g2", share="1 - s", to={"F3": 1}),
    F3=family("C1 C2 C3", "holm", weights=["w", "(1 - w)/2", "(1 - w)/2"]),
)
EFFECTS = dict(zip(DESIGN.hypotheses, [3.4, 3.2, 2.6, 3.3, 2.5, 2.2, 3.5, 2.5, 2.8], strict=True))


def main():
    options = {"correlation": 0.3, "seed": 1, "threads": 1}
    start = DESIGN.with_parameters(dict.fromkeys(DESIGN.free_parameters, "1/2"))
    simulated, tuned, sized = best(
        partial(fb.simulate, start, EFFECTS, replicates=TRIALS, **options),
        partial(fb.tune, DESIGN, EFFECTS, **options),
        partial(fb.tune, DESIGN, EFFECTS, target=0.8, **options),
    )
    passed = tuned <= simulated
    print("| Measure | Result | Target | Verdict |\n|---|---|---|---|")
    print(f"| Simulating 3 × 10⁷ trials of nine hypotheses | {simulated:.1f} s | | |")
    print(
        f"| Tuning five of their parameters | {tuned:.1f} s, {tuned / simulated:.2f} × that | "
        f"at most 1 × | {'pass' if passed else 'FAIL'} |"
    )
    print(f"| The same with a sample size | {sized:.1f} s, {sized / simulated:.2f} × that | | |")
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
