"""How often simultaneous bounds with looks miss: python -m tests.bounds.coverage [TRIALS]"""

import math
import random
import sys

import fbcompile as fb

ALPHA = 0.1  # One-sided.
LOOKS = {"IA": 1, "Final": 2}
# The sides, look-back, and the true effects in standard errors of one stage.
CASES = [(1, False, (0, 0)), (2, True, (0, -1)), (2, False, (4, 0)), (1, True, (4, 4))]


def missed(sides, look_back, effects, trials, seed=1):
    design = fb.Design.from_dict(
        {
            "alpha": sides * ALPHA,
            "sides": sides,
            "families": {"F": {"hypotheses": ["A", "B"], "procedure": "holm"}},
            "looks": list(LOOKS),
            "look_back": look_back,
            "interim": {"F": {"information": LOOKS, "spending": "pocock"}},
            "endpoints": {"F": {"measure": "difference", "better": "higher"}},
        }
    )
    rng, count = random.Random(seed), 0
    for _ in range(trials):
        table = {name: _estimates(effect, rng) for name, effect in zip("AB", effects, strict=True)}
        outcomes = fb.run(design, table, bounds="lower").hypotheses.values()
        assert all((each.bound >= 0) == each.rejected for each in outcomes)
        count += any(each.bound >= effect for each, effect in zip(outcomes, effects, strict=True))
    return count / trials


def _estimates(effect, rng):
    stages = [rng.gauss(effect, 1) for _ in LOOKS]
    return {
        look: {"estimate": sum(stages[:n]) / n, "se": f"{1 / math.sqrt(n):.12f}"}
        for look, n in LOOKS.items()
    }


if __name__ == "__main__":
    trials = int(sys.argv[1]) if sys.argv[1:] else 5000
    print(f"At most {ALPHA}, give or take {math.sqrt(ALPHA * (1 - ALPHA) / trials):.4f}")
    for case in CASES:
        print(case, missed(*case, trials))
