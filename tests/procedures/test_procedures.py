import random
from fractions import Fraction

import pytest

from fbcompile.procedures import PROCEDURES
from tests.generate import GAMMAS, split
from tests.oracle import subsets

F = Fraction
ABC = ("A", "B", "C")
WEIGHTS = (F(1, 2), F(1, 3), F(1, 6))


@pytest.mark.parametrize(
    ("name", "weights", "gamma", "remaining", "shares", "bound"),
    [
        ("bonferroni", WEIGHTS, None, "BC", "1/3 1/6", "1/2"),
        ("holm", WEIGHTS, None, "BC", "2/3 1/3", "1"),
        ("holm", WEIGHTS, F(1, 2), "BC", "1/2 1/4", "3/4"),
        ("holm", None, F(1, 2), "C", "2/3", "2/3"),
        ("fallback", WEIGHTS, None, "C", "1", "1"),
        ("fallback", WEIGHTS, F(1, 2), "AC", "1/2 1/3", "5/6"),
        ("fallback", WEIGHTS, F(1, 2), "A", "1/2", "1/2"),
        ("fixed-sequence", None, None, "BC", "1 0", "1"),
        ("hochberg", None, F(3, 5), "AB", "13/30 13/30", "13/15"),
        ("all-or-none", None, None, "ABC", "1 1 1", "1"),
    ],
)
def test_shares_and_bounds_worked_by_hand(name, weights, gamma, remaining, shares, bound):
    procedure = PROCEDURES[name].of(ABC, weights, gamma)
    assert procedure.shares(remaining) == dict(zip(remaining, map(F, shares.split()), strict=True))
    assert procedure.error_bound(remaining) == F(bound)
    assert procedure.error_bound(()) == 0


@pytest.mark.parametrize("seed", range(60))
def test_hommel_is_the_closure_of_simes(seed):
    rng = random.Random(seed)
    names, gamma, level = tuple("ABCDEF"[: rng.randint(2, 6)]), F(rng.choice(GAMMAS)), F(1, 20)
    p = {name: F(rng.randint(0, 30), 600) for name in names}

    def needed(members):
        ranked = enumerate(sorted(p[name] for name in members), 1)
        return min(v / (gamma * F(j, len(members)) + (1 - gamma) / len(names)) for j, v in ranked)

    expected = {name: max(needed(s) for s in subsets(names) if name in s) for name in names}
    procedure = PROCEDURES["hommel"].of(names, None, gamma)
    assert procedure.needed_levels(p) == expected
    told = procedure.comparisons(p, level, procedure.rejects(p, level))
    decided = {each.hypothesis: p[each.hypothesis] <= each.critical for each in told}
    assert decided == {name: value <= level for name, value in expected.items()}


@pytest.mark.parametrize("name", PROCEDURES)
@pytest.mark.parametrize("seed", range(5))
def test_bounds_are_monotone(name, seed):
    rng, kind, names = random.Random(seed), PROCEDURES[name], tuple("ABCD")
    weights = tuple(map(F, split(rng, 4))) if kind.takes_weights else None
    procedure = kind.of(names, weights, F(rng.choice(GAMMAS)) if kind.takes_gamma else None)
    for members in subsets(names):
        for dropped in members:
            fewer = [member for member in members if member != dropped]
            assert procedure.error_bound(fewer) <= procedure.error_bound(members) <= 1
