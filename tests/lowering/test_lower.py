import json
import random
from fractions import Fraction

import pytest

from fbcompile import Design, NotExactError, lower, read_design, run, verify
from fbcompile.execution.execute import execute
from fbcompile.exports.graph_file import graph_json
from fbcompile.readers.graphs.keys import graph_from_dict
from tests import oracle
from tests.generate import design_of, family, graph_of, random_design, random_pvalues
from tests.paths import EXAMPLES

LAST = family("Z")


@pytest.mark.parametrize(
    ("example", "rows"),
    [
        ("case-1", ("1/2 1/2 0 0", "0 0 1/2 1/2", "0 0 1/2 1/2", "0 0 0 1", "0 0 1 0")),
        ("case-2", ("1/2 1/2 0", "0 1 0", "1-epsilon 0 epsilon", "0 0 0")),
        (
            "case-3",
            (
                "1/2 1/2 0 0",
                "0 1 0 0",
                "1-epsilon 0 r1*epsilon (1-r1)*epsilon",
                "0 0 0 1",
                "0 0 1 0",
            ),
        ),
        ("simulation", ("1/2 1/2 0 0", "0 1/2 1/4 1/4", "1/2 0 1/4 1/4", "0 0 0 1", "0 0 1 0")),
    ],
)
def test_case_studies_come_out_as_bretz_drew_them(example, rows):
    assert lower(read_design(EXAMPLES / f"{example}.yaml")).components == graph_of(*rows).components


@pytest.mark.parametrize("seed", range(200))
def test_design_and_graph_decide_alike(seed):
    rng = random.Random(seed)
    design = random_design(rng, retest=0.3)
    graph = lower(design, nearest=True)
    assert graph_from_dict(json.loads(graph_json(graph))) == graph
    verdict = verify(design, graph)
    assert verdict.equivalent is graph.exact
    for _ in range(3 * graph.exact):
        p = random_pvalues(rng, design)
        ours, theirs = execute(design, p), execute(graph, p)
        assert (ours.rejected, ours.adjusted_p) == (theirs.rejected, theirs.adjusted_p)


@pytest.mark.parametrize("seed", range(60))
def test_design_is_the_textbook_closed_test_of_its_graph(seed):
    rng = random.Random(seed)
    design = random_design(rng, families=3, members=2 + seed % 2, serial=0, retest=0.4)
    graph, p = lower(design, nearest=True), random_pvalues(rng, design)
    ours, theirs = run(design, p).adjusted_p, oracle.closed_test(graph, p)
    if graph.exact:
        assert ours == theirs
    else:  # The nearest graph has truncated Holm, which never rejects more.
        assert all(ours[name] <= theirs[name] for name in ours)


@pytest.mark.parametrize("procedure", ["hochberg", "hommel"])
def test_a_truncated_pair_lowers_exactly_under_retesting(procedure):
    first = family("H1 H2", procedure, gamma=0.5, to={"F2": 1})
    design = design_of(retest=True, F1=first, F2=family("H3 H4", procedure))
    graph, rng = lower(design), random.Random(0)
    for _ in range(40):
        p = random_pvalues(rng, design)
        assert run(design, p).adjusted_p == oracle.closed_test(graph, p)


@pytest.mark.parametrize(
    ("first", "epsilon", "components"),
    [
        (family("A B C", "bonferroni"), False, 1),
        (family("A B C", "fixed-sequence"), False, 1),
        (family("A B C", "fallback"), False, 1),
        (family("A B C", "all-or-none"), False, 1),
        (family("A B C", "holm"), True, 1),
        (family("A B C", "holm", gate="serial"), True, 1),
        (family("A B C", "hommel", gamma=0), False, 1),
        (family("A B", "holm", gamma=0.5), False, 1),
        (family("A B", "fallback", gamma=0.5), False, 1),
        (family("A", "holm", gamma=0.5, gate="serial"), False, 1),
        (family("A B C", "holm", gamma=0.5), True, 2),
        (family("A B C", "fallback", gamma=0.5), False, 2),
    ],
)
def test_epsilon_and_components_only_where_needed(first, epsilon, components):
    graph = lower(design_of(F1=first | {"to": {"F2": 1}}, F2=family("Y Z", "holm")))
    assert (graph.uses_epsilon, len(graph.components), graph.tests) == (epsilon, components, ())


@pytest.mark.parametrize(
    ("gammas", "to", "components"),
    [(("1/2", "1/2"), {"F2": 1}, 4), (("1/2", "1/2"), {}, 2), (("1/2", "1/3"), {}, 3)],
)
def test_families_that_no_path_joins_share_components(gammas, to, components):
    design = design_of(
        F1=family("A B C", "holm", gamma=gammas[0], share=0.5, to=to),
        F2=family("D E F", "holm", gamma=gammas[1], share=0.5),
    )
    assert len(lower(design).components) == components
    assert verify(design)


@pytest.mark.parametrize(
    ("first", "retest", "advice"),
    [
        (family("A B", "bonferroni", gate="serial"), False, "With Holm"),
        (family("A B", "holm", gamma=0.5, gate="serial"), False, "With Holm"),
        (family("A B", "fallback", gate="serial"), False, "serial gate"),
        (family("A B C", "hommel", gamma=0.5), False, "Truncated Hochberg"),
        (family("A B C", "hochberg", gamma=0.5), True, "Truncated Holm"),
    ],
)
def test_no_exact_graph_is_said_and_the_nearest_is_marked(cli, write, first, retest, advice):
    spec = {
        "alpha": 0.05,
        "retest": retest,
        "families": {"F1": first | {"to": {"F2": 1}}, "F2": LAST},
    }
    with pytest.raises(NotExactError, match=f"F1 .*{advice}"):
        lower(Design.from_dict(spec))
    path = write("d.json", spec)
    assert cli("lower", path).code == 1
    nearest = cli("lower", path, "--nearest", "--json")
    assert (nearest.code, nearest.json["exact"]) == (0, False)
    reread = graph_from_dict(nearest.json)
    assert any("inexact" in note for note in run(reread, dict.fromkeys(reread.tested, 0.5)).notes)
    verdict = cli("verify", path, "--json")
    assert (verdict.code, verdict.json["equivalent"]) == (1, False)
    assert verdict.json["witness"]["first"] != verdict.json["witness"]["second"]


def test_a_merged_node_takes_the_largest_p_and_a_free_name():
    graph = lower(design_of(OS=family("A B", "all-or-none", to={"F2": 1}), F2=family("OS")))
    assert graph.merged == {"OS_all": ("A", "B")}
    adjusted = run(graph, {"A": 0.01, "B": 0.06, "OS": 0.001}).adjusted_p
    assert set(adjusted.values()) == {Fraction(6, 100)}


def test_a_symbolic_graph_knows_where_it_stops_being_exact():
    graph = lower(read_design(EXAMPLES / "simulation.yaml", parameters={"gamma": None}))
    assert graph.with_parameters({"gamma": 0.99}).exact
    assert not graph.with_parameters({"gamma": 1}).exact
