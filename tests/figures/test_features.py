"""Recycling, looks, restrictions, Dunnett tests, lifted graphs and what-if states in a figure."""

from itertools import combinations
from xml.etree import ElementTree

import pytest

from fbcompile.api.run import run
from fbcompile.common.errors import InputError
from fbcompile.execution.what_if import state_after
from fbcompile.figures.api import FORMATS, geometry, written
from fbcompile.figures.style import DASH_DOT
from tests.figures.inspection import (
    arrows_of,
    assert_nothing_overlaps,
    assert_shows_graph,
    dark,
    legend_of,
    node_texts,
    thick,
    titles_of,
    words,
)
from tests.figures.samples import example
from tests.generate import design_of, family, graph_of
from tests.paths import EXAMPLES


def two_doses():
    return design_of(
        High=family("A1 A2", "fixed-sequence", share="1/2", recycle={"Low": 1}),
        Low=family("B1 B2", "fixed-sequence", share="1/2", recycle={"High": 1}),
    )


def test_a_recycling_edge_has_its_own_mark():
    drawing = geometry(example("surpass-4.yaml"), view="families")
    arrows = arrows_of(drawing.panels[0])
    marked = {ends: words(a.label) for ends, a in arrows.items() if a.link.dash == DASH_DOT}
    assert marked == {("Target", "10 mg"): "↺ 0.5", ("Target", "15 mg"): "↺ 0.5"}
    assert "Recycling" in legend_of(drawing)


def test_with_recycling_the_outcome_gives_critical_values_and_no_level_of_a_family():
    design = two_doses()
    result = run(design, {"A1": "0.01", "A2": "0.02", "B1": "0.04", "B2": "0.3"})
    families, panel = geometry(design, result=result).panels
    assert thick(families) == {("High", "Low")}
    assert "Tested at" not in node_texts(families)["Low"]
    assert node_texts(panel)["B1"] == "B1 0.025 p=0.04 at 0.05"
    assert thick(panel) == {("A1", "A2"), ("A2", "B1"), ("B1", "B2")}


def test_each_hypothesis_has_its_looks_and_when_it_fell():
    design = example("keynote-189.yaml")
    families, panel = geometry(design).panels
    assert node_texts(panel)["OS"] == "OS 0.0155 IA1, IA2, Final"
    assert "Looks of PFS: IA1, IA2" in node_texts(families)["Primary"]
    drawing = geometry(design, result=run(design, EXAMPLES / "keynote-189-made-up.csv"))
    families, panel = drawing.panels
    assert node_texts(panel)["PFS"].endswith("rejected at IA1")
    # Response is rejected on looking back, once survival has fallen.
    assert node_texts(panel)["ORR"].endswith("(IA1) rejected at IA2")
    assert "rejected at IA2" in node_texts(families)["Response"]
    assert "up to IA2" in legend_of(drawing)


def test_no_p_value_is_shown_before_a_first_look():
    design = example("leap-010.yaml")
    result = run(design, {"ORR": {"IA1": "0.5"}, "PFS": {"IA1": "0.5"}})
    assert "p=" not in node_texts(geometry(design, result=result).panels[1])["OS"]


@pytest.mark.parametrize("view", ["both", "hypotheses"])
def test_restrictions_are_shown_and_no_graph_is(view):
    drawing = geometry(example("restricted.yaml"), view=view)
    panel = drawing.panels[-1]
    assert titles_of(drawing)[-1].endswith("Restrictions")
    assert set(arrows_of(panel)) == {("H11", "H21"), ("H21", "H31"), ("H12", "H22"), ("H22", "H32")}
    assert not any(arrow.label for arrow in panel.arrows)
    assert node_texts(panel)["H11"] == "H₁₁"
    assert "not a hypothesis graph" in legend_of(drawing) and "modified" in legend_of(drawing)
    assert "graph of hypotheses" not in drawing.description
    assert all(written(drawing, format) for format in FORMATS)


def test_either_of_two_is_told_from_both():
    second = family(
        "H3 H4", "holm", requires={"H3": ["H1", "H2"]}, requires_any={"H4": ["H1", "H2"]}
    )
    first = family("H1 H2", "bonferroni", to={"F2": 1})
    families, panel = geometry(design_of(mixture="standard", F1=first, F2=second)).panels
    assert "H₃ requires H₁ and H₂ H₄ requires H₁ or H₂" in node_texts(families)["F2"]
    labels = {ends: words(arrow.label) for ends, arrow in arrows_of(panel).items() if arrow.label}
    assert labels == {("H1", "H4"): "or", ("H2", "H4"): "or"}


@pytest.mark.parametrize(
    ("procedure", "title", "tag"),
    [
        ("dunnett", "Step-down Dunnett", "Step-down Dunnett"),
        ("dunnett-step-up", "Step-up Dunnett", "Parametric test"),  # Only the nearest graph.
    ],
)
def test_dunnett_tests_are_named(procedure, title, tag):
    drawing = geometry(design_of(sides=1, F1=family("H1 H2", procedure)))
    families, panel = drawing.panels
    assert title in node_texts(families)["F1"] and tag in map(words, panel.texts)
    assert "correlation 0.5" in legend_of(drawing)


def test_a_graph_that_lifts_has_both_views_with_the_outcome_in_each():
    graph = example("select-psa-2.yaml")
    won = {f"{endpoint} low" for endpoint in ("ACR20", "HAQ-DI", "sIGA", "PASI75")}
    result = run(graph, {name: "0.001" if name in won else "0.5" for name in graph.tested})
    drawing = geometry(graph, result=result)
    families, panel = drawing.panels
    assert_shows_graph(drawing, [panel], graph)
    assert dark(panel) == won and len(families.nodes) == 4 and len(thick(families)) == 2
    assert sum(text.count("✓") for text in node_texts(families).values()) == 4
    assert node_texts(panel)["ACR20 high"].endswith("at 0.0375")
    assert "proved" in legend_of(drawing)


def test_a_graph_that_does_not_lift_has_one_view():
    graph = graph_of("0.2 0.3 0.5", "0 0.1 0.9", "0.3 0 0.7", "0.8 0.2 0")
    assert titles_of(geometry(graph)) == ["Hypothesis level"]
    with pytest.raises(InputError, match="no family view"):
        geometry(graph, view="families")


def test_a_state_has_the_levels_of_the_moment_in_both_views():
    design = two_doses()
    families, panel = geometry(design, state=state_after(design, ["A1", "A2"])).panels
    assert node_texts(panel) == {"A1": "A1 ✓", "A2": "A2 ✓", "B1": "B1 0.05", "B2": "B2 0"}
    assert "B1 at 0.05 B2 at 0 " in node_texts(families)["Low"]
    assert "A1 ✓ A2 ✓" in node_texts(families)["High"]
    assert dark(panel) == {"A1", "A2"} and thick(families) == {("High", "Low")}


@pytest.mark.parametrize(
    "name", ["parallel-retest.yaml", "diabetes-2.yaml", "restricted.yaml", "select-psa-2.yaml"]
)
def test_nothing_moves_between_states(name):
    strategy, seen = example(name), set()
    names = strategy.tested
    for rejected in ((), *combinations(names[:3], 2), names[:-1], names):
        drawing = geometry(strategy, state=state_after(strategy, rejected))
        panels = (*drawing.panels, drawing.legend)
        boxes = tuple(node.box for panel in panels for node in panel.nodes)
        seen.add((drawing.width, drawing.height, boxes))
    assert len(seen) == 1
    assert_nothing_overlaps(drawing)


def test_a_state_must_be_of_what_is_drawn():
    with pytest.raises(InputError, match="not of what is being drawn"):
        geometry(two_doses(), state=state_after(example("parallel.yaml"), []))


@pytest.mark.parametrize("what_if", [False, True])
def test_a_page_can_find_each_hypothesis_in_both_views(what_if):
    names = ['"><b', "x&y", "plain"]
    first = {"hypotheses": names[:2], "procedure": "all-or-none", "to": {"F2": 1}}
    design = design_of(F1=first, F2=family("plain"))
    svg = written(geometry(design, state=state_after(design, []) if what_if else None), "svg")
    groups = ElementTree.fromstring(svg).findall(".//{*}g")
    assert sorted(group.get("data-hypothesis") for group in groups) == sorted(names * 2)
