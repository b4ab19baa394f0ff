"""The study of Qiu, Yu and Guo without simulation: python -m tests.simulation.exact_study

Every critical value is a multiple of α/8, so the decisions are constant on the cells of that grid,
and a rate is a sum of the cells' probabilities. This uses no code of the package.
"""

from itertools import product
from math import prod
from statistics import NormalDist

ALPHA = 0.05
NAMES = ("H11", "H12", "H21", "H22")
SCENARIOS = {
    "Scenario 1": (0, 0, 0, 0),
    "Scenario 2": (2.2, 0, 0, 0),
    "Scenario 3": (2.2, 0, 2.2, 0),
    "Scenario 4": (2.2, 2.2, 2.2, 0),
}


# From here on, p-values and levels are in eighths of alpha.
def holm(p, level, gamma=1):
    first = min(p) <= level / 2
    both = first and max(p) <= level * (1 + gamma) / 2
    return [both or (first and value == min(p)) for value in p]


def second_family(p, first, gamma):
    return holm(p[2:], (0, 4 * (1 - gamma), 8)[sum(first)])


def family_design(p, gamma=0.5):
    first = holm(p[:2], 8, gamma)
    return first + second_family(p, first, gamma)


def retesting(p, gamma=0.5):
    found = family_design(p, gamma)
    return holm(p[:2], 8) + found[2:] if all(found[2:]) else found


def improved_gatekeeping(p):
    return retesting(p, gamma=0)


def always_retesting(p):
    """Not valid: the first family takes back level that the second has used."""
    first = holm(p[:2], 8)
    return first + second_family(p, first, 0.5)


def rates(procedure, means):
    """The FWER, and the average power or None."""
    normal = NormalDist()
    critical = [-normal.inv_cdf(ALPHA * k / 8) for k in range(1, 9)]
    below = [[0, *(normal.cdf(mean - z) for z in critical), 1] for mean in means]
    fwer = found = 0.0
    for cell in product(range(1, 10), repeat=4):
        chance = prod(row[k] - row[k - 1] for row, k in zip(below, cell, strict=True))
        outcomes = list(zip(procedure(cell), means, strict=True))
        fwer += chance * any(rejected and not mean for rejected, mean in outcomes)
        found += chance * sum(rejected for rejected, mean in outcomes if mean)
    false = sum(map(bool, means))
    return fwer, found / false if false else None


if __name__ == "__main__":
    for title, means in (SCENARIOS | {"H11 very large": (10, 0, 0, 0)}).items():
        print(title)
        for procedure in (family_design, retesting, improved_gatekeeping, always_retesting):
            shown = (f"{rate:.6f}" for rate in rates(procedure, means) if rate is not None)
            print(f"  {procedure.__name__:22}", *shown)
