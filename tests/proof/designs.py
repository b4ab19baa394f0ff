"""Seeded designs with every feature that lowering, proof and lifting meet, and changes to them."""

import copy
import json
from dataclasses import replace
from fractions import Fraction

from fbcompile import Design, DesignError, run, verify
from fbcompile.exact.values import EPSILON, symbol, tidy
from fbcompile.execution.execute import execute
from fbcompile.exports.graph_file import graph_json
from fbcompile.readers.graphs.keys import graph_from_dict
from tests.generate import PROCEDURES, random_family, random_recycling_spec, random_spec


def any_spec(rng, *, dunnett=0.0, **options):
    spec = (random_recycling_spec if rng.random() < 0.6 else random_spec)(rng, **options)
    for family in spec["families"].values():
        size = len(family["hypotheses"])
        if size > 1 and not spec["retest"] and rng.random() < dunnett:
            family.pop("gamma", None)
            family.pop("weights", None)
            arms = [rng.choice((50, 50, 80)) for _ in range(size)]
            family |= {"procedure": "dunnett", "control": 100, "arms": arms}
            spec["sides"] = 1
    return spec


def recycling_sequences(families, members):
    """Each sequence passes half of its level to each neighbour in a ring."""
    names = [f"F{k + 1}" for k in range(families)]
    spec = {
        name: {
            "hypotheses": [f"H{k + 1}_{i + 1}" for i in range(members)],
            "procedure": "fixed-sequence",
            "share": f"1/{families}",
            "recycle": {names[k - 1]: "1/2", names[(k + 1) % families]: "1/2"},
        }
        for k, name in enumerate(names)
    }
    return {"alpha": "0.025", "families": spec}


def holm(size, weighted=False):
    family = {"hypotheses": [f"H{k + 1}" for k in range(size)], "procedure": "holm"}
    if weighted:
        family["weights"] = [str(Fraction(2 * k + 2, size * (size + 1))) for k in range(size)]
    return {"alpha": "0.025", "families": {"F": family}}


def amended(rng, spec, procedures=PROCEDURES):
    """The design with one procedure, edge, gate or restriction changed."""
    given, spec = spec, copy.deepcopy(spec)
    index, family = rng.choice(list(enumerate(spec["families"].values(), 1)))
    edges = [key for key in ("to", "recycle", "requires", "requires_any") if family.get(key)]
    change = rng.choice(["procedure", "gate", *edges, *edges, *["mixture"] * ("mixture" in spec)])
    if change == "procedure":
        family.pop("gamma", None)
        family.pop("weights", None)
        family |= random_family(rng, index, procedures, len(family["hypotheses"]))
    elif change == "gate":
        family["gate"] = "parallel" if "gate" in family else "serial"
    elif change == "mixture":
        spec["mixture"] = "standard" if spec["mixture"] == "modified" else "modified"
    elif change in ("to", "recycle"):
        target = rng.choice(list(family[change]))
        family[change][target] = Fraction(family[change][target]) * rng.choice((0, 99)) / 100
    else:
        del family[change][rng.choice(list(family[change]))]
    try:
        return Design.from_dict(spec)
    except DesignError:
        return amended(rng, given, procedures)


def disguised(rng, graph):
    """The graph with its nodes renamed and shuffled, and no trace of its families."""
    spec = json.loads(graph_json(graph))
    spec.pop("families")
    names = sorted({*graph.hypotheses, *graph.tested})
    new = dict(zip(names, (f"N{k}" for k in rng.sample(range(999), len(names))), strict=True))
    order = rng.sample(range(len(graph.hypotheses)), len(graph.hypotheses))
    spec["hypotheses"] = [new[graph.hypotheses[k]] for k in order]
    for part in spec["components"]:
        part["weights"] = [part["weights"][k] for k in order]
        part["transitions"] = [[part["transitions"][i][j] for j in order] for i in order]
    for group in spec.get("tests", ()):
        group["hypotheses"] = [new[name] for name in group["hypotheses"]]
    spec["merged"] = {new[k]: [new[name] for name in v] for k, v in graph.merged.items()}
    return graph_from_dict(spec)


def near_critical(rng, strategy):
    """P-values of which some are just on, or a hair above, the least that would reject them."""
    alpha = strategy.alpha
    sizes = (Fraction(1, 10**4), Fraction(1, 4), Fraction(1, 2), 1, 10)
    p = {
        name: alpha * rng.choice(sizes) * Fraction(rng.randint(1, 97), 97)
        for name in strategy.tested
    }
    # Scaling all by alpha over one adjusted p-value puts that hypothesis exactly on its boundary.
    adjusted = rng.choice(list(execute(strategy, p).adjusted_p.values()))
    scale = alpha / adjusted * rng.choice((1, 1 + Fraction(1, 10**9)))
    return {name: min(Fraction(1), value * scale) for name, value in p.items()}


def assert_refuted(first, second, **options):
    verdict = verify(first, second, **options)
    assert verdict.equivalent is False
    witness = verdict.witness
    for side, rejected in ((first, witness.first), (second, witness.second)):
        values = {name: witness.parameters[name] for name in side.free_parameters}
        assert set(run(side.with_parameters(values), witness.p).rejected) == set(rejected)
    assert witness.first != witness.second
    return verdict


def assert_decide_alike(rng, first, second, times=6):
    """By the executors, which share no code with the proof."""
    for _ in range(times):
        p = near_critical(rng, rng.choice((first, second)))
        ours, theirs = execute(first, p), execute(second, p)
        assert set(ours.rejected) == set(theirs.rejected)
        assert ours.adjusted_p == theirs.adjusted_p


def with_epsilon_edge(rng, graph):
    """The graph with a part of order ε or ε² of one row sent to some other node."""
    rows = [list(row) for row in graph.components[0].transitions]
    source, target = rng.sample(range(len(rows)), 2)
    small = symbol(EPSILON) ** rng.randint(1, 2)
    rows[source] = [tidy(edge * (1 - small)) for edge in rows[source]]
    rows[source][target] = tidy(rows[source][target] + small)
    first = replace(graph.components[0], transitions=tuple(map(tuple, rows)))
    return replace(graph, components=(first, *graph.components[1:]))
