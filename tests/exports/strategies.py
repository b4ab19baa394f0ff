"""Seeded strategies of the kinds that tests/generate.py does not make."""

from dataclasses import replace
from fractions import Fraction

from fbcompile.kernel.graphs import Group
from fbcompile.parametric.joint import Joint
from tests.generate import random_graph, random_spec

DUNNETT = ("dunnett", "dunnett-single-step", "dunnett-step-up")
SPENDING = {
    "obrien-fleming": [None],
    "pocock": [None],
    "hwang-shih-decani": [-4, 0, 1],
    "power": [1, "2.5"],
    "exponential": ["0.25", "0.8"],
    "haybittle-peto": [3, "2.3"],
    "cumulative": [["0.1", "0.5", "1"], ["0", "0.3", "1"]],
    "split": [["0.2", "0.3", "0.5"]],
}
LOOKS = ["IA1", "IA2", "Final"]


def pvalues(rng, strategy):
    """Spread around the levels, with some that are 0, 1, tiny or equal to one another."""
    p, scale = {}, rng.choice((0.1, 0.3, 1))
    for name in strategy.tested:
        p[name] = Fraction(min(float(strategy.alpha) * scale * 10 ** rng.uniform(-1.5, 0.7), 1))
        if rng.random() < 0.15:
            p[name] = rng.choice([Fraction(0), Fraction(1), Fraction(1, 10**12), *p.values()])
    return p


def entangled_graph(rng, size):
    parts = [random_graph(rng, size) for _ in range(2)]
    shares = Fraction(1, 3), rng.choice((Fraction(1, 2), Fraction(2, 3)))
    mixed = (replace(g.components[0], weight=w) for g, w in zip(parts, shares, strict=True))
    return replace(parts[0], components=tuple(mixed))


def merged_graph(rng, size):
    return replace(random_graph(rng, size), merged={"H2": ("A", "B"), "H1": ("C",)})


def simes_graph(rng, size):
    graph = random_graph(rng, size)
    members = tuple(rng.sample(graph.hypotheses, rng.randint(2, size)))
    return replace(graph, tests=(Group("simes", members),))


def parametric_graph(rng, size, members=None, df=None, sides=1):
    """The correlations are of overlapping sets of patients, some counted with a minus sign."""
    graph = random_graph(rng, size)
    names = tuple(rng.sample(graph.hypotheses, members or rng.randint(2, size)))
    rows = [[*(rng.choice((0, 1, 1, 2, -1)) for _ in range(size)), 1] for _ in names]

    def dot(a, b):
        return sum(x * y for x, y in zip(a, b, strict=True))

    squares = tuple(
        tuple(Fraction(dot(a, b) * abs(dot(a, b)), dot(a, a) * dot(b, b)) for b in rows)
        for a in rows
    )
    joint = Joint(names, squares, df and Fraction(df), sides)
    return replace(graph, sides=sides, tests=(Group("parametric", names, joint=joint),))


def dunnett_spec(rng, procedure, spec=None):
    spec = spec or random_spec(rng, families=2, retest=0)
    name = rng.choice(list(spec["families"]))
    family, size = spec["families"][name], rng.randint(2, 3)
    family.pop("gamma", None), family.pop("weights", None)
    family |= {"procedure": procedure, "hypotheses": [f"D{k}" for k in range(size)]}
    family |= rng.choice(({}, {"df": 8}, {"df": 150}))
    arms = [60] * size if "up" in procedure else [rng.randint(20, 200) for _ in range(size)]
    family |= {"control": rng.randint(30, 200), "arms": arms}
    return spec | {"sides": rng.choice((1, 2))}


def plan_keys(rng, names):
    interim = {}
    for name in names:
        kind = rng.choice(list(SPENDING))
        parameter = rng.choice(SPENDING[kind])
        count = 3 if isinstance(parameter, list) else rng.choice((1, 2, 3, 3))
        looks = sorted(rng.sample(LOOKS, count), key=LOOKS.index)
        information = sorted(rng.sample(range(100, 600, 70), count))
        interim[name] = entries = {"information": dict(zip(looks, information, strict=True))}
        if count == 1:
            continue
        entries |= {"spending": kind} | ({} if parameter is None else {"parameter": parameter})
        if kind not in ("haybittle-peto", "cumulative", "split") and rng.random() < 0.5:
            times = dict(zip(looks, ["0.3", "0.75", "1"][-count:], strict=True))
            entries["spending_time"] = rng.choice(("minimum", times))
    keys = {"looks": LOOKS, "look_back": rng.random() < 0.5, "interim": interim}
    return keys | {"sides": rng.choice((1, 2))}
