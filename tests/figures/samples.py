"""Seeded designs and graphs that are awkward to draw."""

from dataclasses import replace

from fbcompile.design.model import Design
from fbcompile.readers.graphs.keys import graph_from_dict
from fbcompile.readers.strategy import read_strategy
from fbcompile.strategy.layout import Layout
from tests.generate import (
    design_of,
    family,
    random_recycling_spec,
    random_restricted_spec,
    random_spec,
    split,
)
from tests.paths import EXAMPLES

ENDPOINTS = ("PFS, PD-L1 ≥ 10%", "OS, all comers", "ORR", "Change_in_FEV1_at_week_24", "QoL")
TRIAL_P = EXAMPLES / "diabetes-pvalues.csv"


def awkward_design(rng, most=12):
    """Up to `most` hypotheses; some have long names, and some families share or skip layers."""
    while True:
        families, members = rng.choice(((4, 3), (4, 3), (6, 2), (3, 5), (8, 2), (2, 8)))
        spec = random_spec(rng, families=families, members=members, serial=0.2)
        size = sum(len(family["hypotheses"]) for family in spec["families"].values())
        if 3 < size <= most:
            break
    long_names, sparse = rng.random() < 0.3, rng.random() < 0.5 and not spec["retest"]
    for name, keys in spec["families"].items():
        if long_names:
            keys["hypotheses"] = [f"{rng.choice(ENDPOINTS)} {h}" for h in keys["hypotheses"]]
            keys["label"] = f"Key secondary endpoints of {name}"
        if sparse:
            keys["to"] = {k: v for k, v in keys.get("to", {}).items() if rng.random() < 0.5}
    return Design.from_dict(spec)


def recycling_design(rng):
    return Design.from_dict(random_recycling_spec(rng))


def sequences_design(rng):
    """Mostly sequences, which stand upright where they are side by side."""
    procedures = ("fixed-sequence",) * 4 + ("holm",)
    return Design.from_dict(random_recycling_spec(rng, families=6, procedures=procedures))


def restricted_design(rng):
    return Design.from_dict(random_restricted_spec(rng))


def long_family(rng):
    """A pair, and then a family that is too wide for one row."""
    names = [f"{rng.choice(ENDPOINTS)} H2{k}" for k in range(rng.randint(7, 10))]
    procedure = rng.choice(("fixed-sequence", "fallback", "bonferroni", "holm", "hochberg"))
    first = family("H11 H12", rng.choice(("holm", "bonferroni")), to={"F2": 1})
    return design_of(F1=first, F2={"hypotheses": names, "procedure": procedure})


def example(name):
    return read_strategy(EXAMPLES / name)


def bare_graph(rng, most=12):
    """Any edges at all, cycles among them, and now and then hints that the edges ignore."""
    count, degree = rng.randint(2, most), rng.choice((1, 2, 2, 3, 5))
    names = [f"H{k + 1}" for k in range(count)]

    def spread(places, over):
        row = dict(zip(places, split(rng, len(places)), strict=True))
        return [row.get(k, "0") for k in range(over)]

    def row(own):
        others = [k for k in range(count) if k != own]
        return spread(rng.sample(others, min(rng.randint(1, degree), len(others))), count)

    weights = spread(range(rng.randint(1, count)), count)
    spec = {"hypotheses": names, "weights": weights, "transitions": [*map(row, range(count))]}
    if rng.random() < 0.3:
        spec["families"] = [
            {"name": f"F{k + 1}", "hypotheses": names[k : k + 3], "layer": rng.randint(1, 3)}
            for k in range(0, count, 3)
        ]
    return graph_from_dict(spec)


def pinned(rng, strategy):
    """With most of its hypotheses, or else of its families, at random positions."""
    names = rng.choice([strategy.tested, list(strategy.members_by_family) or strategy.tested])
    at = {name: (rng.randint(0, 4), rng.randint(0, 3)) for name in names if rng.random() < 0.9}
    if isinstance(strategy, Design):
        return Design.from_dict(strategy.to_dict() | {"layout": {"positions": at}})
    return replace(strategy, layout=Layout(positions=at))
