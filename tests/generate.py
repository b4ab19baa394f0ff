"""Seeded random designs, graphs and p-values."""

from dataclasses import replace
from fractions import Fraction

from fbcompile.design.model import Design
from fbcompile.design.parse import DESIGN_KEYS
from fbcompile.exact.values import tidy
from fbcompile.execution.design_trace import family_tests
from fbcompile.execution.execute import rounds_of
from fbcompile.kernel.loop import Trial
from fbcompile.readers.graphs.keys import graph_from_dict

BONFERRONI_BASED = ("bonferroni", "holm", "fixed-sequence", "fallback", "all-or-none")
PROCEDURES = (*BONFERRONI_BASED, "hochberg", "hommel")
GAMMAS = ("0", "1/4", "1/2", "3/5", "1", "1")


def split(rng, count, *, zeros=False, whole=True):
    """Random fractions that sum to 1, or with whole=False sometimes to less."""
    parts = [rng.randint(0 if zeros else 1, 4) for _ in range(count)]
    if not any(parts):
        parts[0] = 1
    size = sum(parts) + (0 if whole else rng.choice((0, 0, 1)))
    return [str(Fraction(part, size)) for part in parts]


def random_family(rng, index, procedures, size, *, zeros=True):
    procedure = rng.choice(procedures)
    family = {"hypotheses": [f"H{index}{k + 1}" for k in range(size)], "procedure": procedure}
    if procedure in ("holm", "hochberg", "hommel", "fallback"):
        family["gamma"] = rng.choice(GAMMAS)
    if procedure in ("bonferroni", "holm", "fallback") and rng.random() < 0.4:
        family["weights"] = split(rng, size, zeros=zeros and procedure != "holm")
    return family


def random_spec(rng, *, procedures=PROCEDURES, families=4, members=3, serial=0.1, retest=0.15):
    """The contents of a valid design file."""
    count = rng.randint(1, families)
    names = [f"F{index + 1}" for index in range(count)]
    retests = count > 1 and rng.random() < retest
    if retests:
        procedures = [p for p in procedures if p in ("bonferroni", "holm", "hochberg", "hommel")]
    spec = {
        name: random_family(rng, index + 1, procedures, rng.randint(1, members), zeros=not retests)
        for index, name in enumerate(names)
    }
    shares = ["1"] + ["0"] * count if retests else split(rng, count, zeros=True, whole=False)
    for index, (name, family) in enumerate(spec.items()):
        later = names[index + 1 :]
        targets = later[:1] if retests else [target for target in later if rng.random() < 0.7]
        family["share"] = shares[index]
        if targets:
            family["to"] = dict(zip(targets, split(rng, len(targets), whole=retests), strict=True))
        if rng.random() < serial:
            family["gate"] = "serial"
        if retests and name == names[-1]:
            family.pop("gamma", None)
            family["procedure"] = family["procedure"].replace("bonferroni", "holm")
    return {"alpha": rng.choice(("0.025", "0.05")), "retest": retests, "families": spec}


def random_recycling_spec(rng, **options):
    """A design file in which some of what each family frees can go to any other."""
    spec = random_spec(rng, retest=0, **options)
    while len(spec["families"]) < 2:
        spec = random_spec(rng, retest=0, **options)
    for name, family in spec["families"].items():
        others = [other for other in spec["families"] if other != name]
        onward = list(family.get("to", ()))
        back = rng.sample(others, rng.randint(0 if onward else 1, min(2, len(others))))
        parts = split(rng, len(onward) + len(back), whole=rng.random() < 0.7)
        family["to"] = dict(zip(onward, parts, strict=False))
        family["recycle"] = dict(zip(back, parts[len(onward) :], strict=True))
    return spec


def random_restricted_spec(
    rng, *, procedures=("bonferroni", "holm", "hochberg", "hommel"), families=3, members=3
):
    """A chain of families, with restrictions of both kinds."""
    chain = [
        random_family(rng, k + 1, procedures, rng.randint(1, members), zeros=False)
        for k in range(rng.randint(2, families))
    ]
    earlier = []
    for index, family in enumerate(chain):
        if family is not chain[-1]:
            family["to"] = {f"F{index + 2}": 1}
        if rng.random() < 0.1:
            family["gate"] = "serial"
        for name in family["hypotheses"] if earlier else ():
            for key, chance in (("requires", 0.6), ("requires_any", 0.3)):
                if rng.random() < chance:
                    family.setdefault(key, {})[name] = rng.sample(
                        earlier, rng.randint(1, min(2, len(earlier)))
                    )
        earlier += family["hypotheses"]
    chain[1].setdefault("requires", {"H21": ["H11"]})
    named = {f"F{index + 1}": family for index, family in enumerate(chain)}
    return {"alpha": "0.025", "mixture": rng.choice(("standard", "modified")), "families": named}


def random_design(rng, **options):
    return Design.from_dict(random_spec(rng, **options))


def random_pvalues(rng, design, *, ties=True):
    """Mostly small. With `ties`, some are 0, equal to each other, or on their critical value."""
    p = {
        name: design.alpha * Fraction(rng.randint(1, 9973), 9973) * rng.choice((1, 1, 3, 12)) / 6
        for name in design.hypotheses
    }
    if not ties:
        return p
    for name in p:
        if rng.random() < 0.15:
            p[name] = rng.choice([Fraction(0), Fraction(1), *p.values()])
    for _ in range(0 if design.mixture else rng.randint(0, len(p))):
        tests = family_tests(design, rounds_of(Trial(design.state, [p]), design))
        comparison = rng.choice(rng.choice(list(tests)).comparisons(p))
        if comparison.critical:
            p[comparison.hypothesis] = comparison.critical
    return p


def design_of(alpha="0.05", **families):
    """A design from keyword arguments, of which those like `retest` are top-level keys."""
    top = {key: families.pop(key) for key in list(families) if key in DESIGN_KEYS}
    return Design(families, alpha, **top)


def family(hypotheses, procedure=None, **keys):
    return {"hypotheses": hypotheses.split(), "procedure": procedure, **keys}


def graph_of(weights, *rows, alpha="0.05", names=None, **keys):
    """A graph from strings such as "1/2 1/2 0". Its hypotheses are H1, H2, ... by default."""
    names = names.split() if names else [f"H{k + 1}" for k in range(len(rows))]
    matrix = [row.split() for row in rows]
    spec = {"alpha": alpha, "hypotheses": names, "weights": weights.split(), "transitions": matrix}
    return graph_from_dict(spec | keys)


def random_graph(rng, size):
    """Any cycles, and some edges of order ε or ε²."""
    rows = []
    for i in range(size):
        row = split(rng, size - 1, zeros=True, whole=False)
        if size > 2 and rng.random() < 0.4:
            small = rng.choice(("epsilon", "epsilon**2", "epsilon/3"))
            row = [f"{entry}*(1-{small})" for entry in row]
            row[rng.randrange(size - 1)] += f"+{small}"
        rows.append(" ".join([*row[:i], "0", *row[i:]]))
    return graph_of(" ".join(split(rng, size, zeros=True, whole=False)), *rows)


def with_planted_error(rng, graph):
    """The graph with part of one edge dropped or sent elsewhere; None if it has no edge."""
    edges = [
        (k, i, j)
        for k, part in enumerate(graph.components)
        for i, row in enumerate(part.edges)
        for j in row
    ]
    if not edges:
        return None
    k, i, j = rng.choice(edges)
    rows = [list(row) for row in graph.components[k].transitions]
    moved = rows[i][j] * rng.choice((Fraction(1), Fraction(1, 2), Fraction(1, 100)))
    rows[i][j] = tidy(rows[i][j] - moved)
    if (other := rng.randrange(len(rows))) not in (i, j):
        rows[i][other] = tidy(rows[i][other] + moved)
    parts = list(graph.components)
    parts[k] = replace(parts[k], transitions=tuple(map(tuple, rows)))
    return replace(graph, components=tuple(parts))


def long_chain(families, members, procedures=("bonferroni", "holm")):
    """Parallel and serial gates in turn, each family also passing to the one after next."""
    spec = {}
    for k in range(families):
        later = [f"F{i + 1}" for i in range(k + 1, min(k + 3, families))]
        spec[f"F{k + 1}"] = {
            "hypotheses": [f"H{k + 1}_{i + 1}" for i in range(members)],
            "procedure": procedures[k % len(procedures)],
            "to": dict(zip(later, ("3/4", "1/4") if later[1:] else ("1",), strict=False)),
        }
    return {"alpha": "0.05", "families": spec}
