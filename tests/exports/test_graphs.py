"""Graphs, recycling, restrictions and parametric tests in the formats that need a graph."""

import csv
import io
import json
import random
import re
from dataclasses import replace
from fractions import Fraction

import pytest

from fbcompile import Design, InputError, NotExactError, export, lower, read_graph
from fbcompile.execution.execute import execute
from fbcompile.exports import api, epsilon_states
from fbcompile.exports.targets import ALL, GMCP
from fbcompile.readers.graphs.keys import graph_from_dict
from tests import generate
from tests.exports import strategies
from tests.exports.designs import HOLM_PAIRS, chain, family
from tests.exports.packages import PACKAGES, answers
from tests.exports.rscript import SCALE, require
from tests.exports.strategies import pvalues
from tests.exports.test_epsilon import measured, stated
from tests.generate import BONFERRONI_BASED, graph_of, random_graph

TARGETS = [target.name for target in ALL]
HOLM = graph_of("1/3 1/3 1/3", "0 1/2 1/2", "1/2 0 1/2", "1/2 1/2 0")
SEQUENCE = graph_of("1 0 0", "0 1 0", "0 0 1", "0 0 0")
HALVES = tuple(replace(each.components[0], weight=Fraction(1, 2)) for each in (HOLM, SEQUENCE))


def grouped(test, members, base=HOLM, sides=1, **keys):
    spec = json.loads(export(base, "json").text)
    tests = [{"test": test, "hypotheses": members.split(), **keys}]
    return graph_from_dict(spec | {"tests": tests, "sides": sides})


PACKAGED = " ".join(PACKAGES)
ABLE = {  # Besides json and r.
    "plain": (lower(HOLM_PAIRS), f"csv weights {PACKAGED}"),
    "one light component": (replace(HOLM, components=HALVES[:1]), f"csv weights {PACKAGED}"),
    "entangled": (replace(HOLM, components=HALVES), "weights gmcp gmcplite"),
    "merged": (replace(HOLM, merged={"H2": ("A", "B")}), f"weights {PACKAGED}"),
    "simes": (grouped("simes", "H1 H2 H3"), PACKAGED),
    "simes in part": (grouped("simes", "H1 H2"), "graphicalmcp"),
    "entangled simes": (grouped("simes", "H1 H2 H3", replace(HOLM, components=HALVES)), ""),
    "hochberg": (grouped("hochberg", "H1 H2"), "graphicalmcp"),
    "uneven hochberg": (grouped("hochberg", "H1 H2", SEQUENCE), ""),
    "parametric": (grouped("parametric", "H3 H1 H2", correlation="1/2"), PACKAGED),
    "parametric in part": (grouped("parametric", "H1 H2", correlation="1/2"), "graphicalmcp"),
    "negative": (grouped("parametric", "H1 H2 H3", correlation="-1/4"), "gmcp gmcplite"),
    "t statistics": (grouped("parametric", "H1 H2 H3", correlation="1/2", df=20), ""),
    "two-sided": (grouped("parametric", "H1 H2 H3", sides=2, correlation="1/2"), ""),
}


@pytest.mark.parametrize("kind", ABLE)
def test_a_graph_is_written_as_given_or_refused_or_marked(kind):
    graph, able = ABLE[kind][0], ["json", "r", *ABLE[kind][1].split()]
    for target in TARGETS:
        if target in able:
            written = export(graph, target)
            assert written.exact and "proved" not in " ".join(written.notes)
            continue
        with pytest.raises(NotExactError) as refusal:
            export(graph, target)
        assert set(re.findall(r"--to (\w+)", str(refusal.value))) == set(able) - {"json"}
    if "csv" not in able:
        nearest = export(graph, "csv", nearest=True)
        assert not nearest.exact and "(inexact)" in nearest.text
        assert nearest.graph.tested == graph.tested
    assert graph_from_dict(json.loads(export(graph, "json").text)) == graph


def test_only_scripts_need_alpha():
    graph = replace(lower(HOLM_PAIRS), alpha=None)
    assert "times alpha" in export(graph, "csv").notes[1]
    assert export(graph, "weights").text == export(HOLM_PAIRS, "weights").text
    for target in ("r", *PACKAGES):
        with pytest.raises(InputError, match="--alpha"):
            export(graph, target)


@pytest.mark.parametrize("target", TARGETS)
def test_an_inexact_graph_keeps_its_mark(target):
    gate = chain(family("bonferroni", 2, gate="serial"), family("holm", 1))
    written = export(lower(gate, nearest=True), target)
    assert not written.exact and "inexact" in written.text.casefold()
    assert "serial gate" in written.notes[1]


def test_a_verdict_is_asked_for_the_graph_that_is_written():
    spec = chain(family("holm", 2), family("hochberg", 2)).to_dict()
    spec["families"]["F1"]["to"] = {}  # So the group can go, and the graph is not the lowering.
    design, asked = Design.from_dict(spec), []
    written = api.export_to(GMCP, design, asked.append)
    assert asked == [written.graph] != [lower(design)]
    assert "proved" in written.notes[0]


def test_refusals_for_one_cause_begin_and_end_alike():
    design, said = chain(family("hochberg", 2, gamma="1/2"), family("holm", 2)), set()
    for target in ("csv", "weights", *PACKAGES):
        with pytest.raises(NotExactError) as refusal:
            export(design, target)
        said.add((refusal.value.reasons[0], refusal.value.reasons[-1]))
    assert len(said) == 1


def recycling(rng):
    spec = generate.random_recycling_spec(rng, procedures=BONFERRONI_BASED, families=3, serial=0)
    return Design.from_dict(spec)


def step_down(rng):
    spec = strategies.dunnett_spec(rng, "dunnett")
    for entries in spec["families"].values():
        entries.pop("df", None)
    return Design.from_dict(spec | {"sides": 1})


MAKERS = {
    "graph": lambda rng: random_graph(rng, rng.randint(2, 5)),
    "entangled": lambda rng: strategies.entangled_graph(rng, 3),
    "merged": lambda rng: strategies.merged_graph(rng, 3),
    "simes": lambda rng: strategies.simes_graph(rng, 3),
    "recycling": recycling,
    "parametric": lambda rng: strategies.parametric_graph(rng, 3),
    "dunnett": step_down,
}


def exported(rng, make, target, count, **options):
    """Of up to ten times as many as are wanted, those that the target takes."""
    found = []
    for _ in range(10 * count):
        if len(found) < count and len((strategy := make(rng)).nodes) <= 7:
            try:
                found.append((strategy, export(strategy, target, **options)))
            except (NotExactError, InputError) as refusal:
                assert "--to r" in str(refusal)
    return found


@pytest.mark.parametrize("given", [None, "0.001"])
@pytest.mark.parametrize("kind", ["graph", "entangled", "recycling"])
def test_the_stated_errors_are_bounds_on_cycles(kind, given):
    found = exported(random.Random(5), MAKERS[kind], "gmcplite", 12 * SCALE, epsilon=given)
    with_epsilon = [written for _, written in found if written.graph.uses_epsilon]
    assert with_epsilon
    for written in with_epsilon:
        epsilon, error, leak = stated(written)
        real_error, real_leak = measured(written.graph, epsilon)
        assert real_error <= error and real_leak <= leak, written.text


def test_a_large_graph_gets_an_estimate_that_is_no_lower(monkeypatch):
    graph = lower(
        chain(family("holm", 3), family("fallback", 2), family("holm", 3), family("holm", 1))
    )
    bound = stated(export(graph, "csv", epsilon="1e-4"))[1]
    monkeypatch.setattr(epsilon_states, "MOST_STATES", 8)
    note = export(graph, "csv", epsilon="1e-4").notes[1]
    assert bound <= Fraction(re.search(r"estimated at (\S+),", note)[1]) < 10 * bound


def test_numbers_that_a_package_would_spoil_are_refused():
    with pytest.raises(InputError, match="too large for this graph"):
        export(graph_of("1 0", "0 1-500*epsilon", "0 0"), "csv", epsilon="0.01")
    tiny = graph_of("1 0 0", "0 1 0", "1-1e-15 0 1e-15", "0 0 0")
    with pytest.raises(InputError, match="double precision"):
        export(tiny, "graphicalmcp")
    assert export(tiny, "csv").exact


@pytest.mark.parametrize("target", PACKAGES)
def test_the_packages_decide_as_we_do(target, tmp_path):
    require(PACKAGES[target])
    rng = random.Random(target)
    cases = [
        (kind, strategy, written.text, [pvalues(rng, strategy) for _ in range(3)])
        for kind, make in MAKERS.items()
        for strategy, written in exported(rng, make, target, 2 * SCALE)
    ]
    found = answers(tmp_path, [case[2:] for case in cases])
    errors, warned = {kind: [0] for kind, *_ in cases}, 0
    for (kind, strategy, script, vectors), results in zip(cases, found, strict=True):
        least = Fraction(re.search(r"least = (\S+)\) ", script)[1])
        for p, answer in zip(vectors, results, strict=True):
            warned += bool(answer.warning)
            assert answer.warning or answer.rejected == execute(strategy, p).rejected, (script, p)
            if min(p.values()) > 1e-5 > least:
                expected = execute(strategy, p).adjusted_p
                errors[kind] += [
                    abs(v - expected[k]) for k, v in answer.adjusted.items() if v < 0.1
                ]
    assert warned < len(cases) / 4
    worst = {kind: f"{max(own):.1g}" for kind, own in errors.items()}
    print(f"\n{target}: {len(cases)} strategies, {warned} close calls, largest errors {worst}")
    assert max(map(max, errors.values())) < 1e-3


@pytest.mark.parametrize("target", PACKAGES)
def test_a_symbolic_graph_has_variables(target, tmp_path):
    require(PACKAGES[target])
    graph = graph_of("w 1-w 0", "0 g 1-g", "1 0 0", "0 0 0", parameters={"g": None, "w": None})
    script, p = export(graph, target).text, {"H1": 0.01, "H2": 0.04, "H3": 0.011}
    points = [{"g": "0.25", "w": "0.4"}, {"g": "1", "w": "1"}]
    cases = [("".join(f"{k} <- {v}\n" for k, v in at.items()) + script, [p]) for at in points]
    for point, (answer,) in zip(points, answers(tmp_path, cases), strict=True):
        expected = execute(graph.with_parameters(point), {k: Fraction(v) for k, v in p.items()})
        assert answer.adjusted == pytest.approx(expected.adjusted_p)


def test_the_table_of_a_restricted_design_is_its_closed_test():
    rng = random.Random(6)
    for _ in range(15):
        design = Design.from_dict(generate.random_restricted_spec(rng))
        p = {name: float(value) for name, value in pvalues(rng, design).items()}
        standing = set()
        for row in csv.DictReader(io.StringIO(export(design, "weights").text)):
            tested = {name: float(row[f"w_{name}"]) for name in p if row[f"w_{name}"] != "0"}
            pairs = [(p[name], weight) for name, weight in tested.items()]
            for name, members in design.members_by_family.items():
                ranked = enumerate(sorted(p[each] for each in members if each in tested), 1)
                pairs += [(value, float(row.get(f"c_{name}_{j}", 0))) for j, value in ranked]
            if not any(value <= design.alpha * share for value, share in pairs):
                standing |= {name for name in p if row[f"in_{name}"] == "1"}
        for each in design.families:
            standing |= {name for name, all_of in each.requires.items() if standing & set(all_of)}
            standing |= {name for name, one in each.requires_any.items() if standing >= set(one)}
        expected = execute(design, {name: Fraction(value) for name, value in p.items()})
        assert set(p) - standing == set(expected.rejected)


def test_a_restricted_design_has_no_matrix():
    design = chain(
        family("bonferroni", 2), family("holm", 2, requires={"H21": ["H11"]}), mixture="standard"
    )
    with pytest.raises(NotExactError, match=r"(?s)restrictions.*p-values.*--to weights or --to r"):
        export(design, "csv")


def test_sides_are_stated_and_a_parametric_group_reads_back(write):
    design = chain(family("dunnett", 2, control=70, arms=[40, 90]), family("holm", 1), sides=2)
    assert read_graph(write("g.json", export(design, "json").text)) == lower(design)
    for target in TARGETS[1:]:
        assert "two-sided" in " ".join(export(chain(family("holm", 2), sides=2), target).notes)
