"""Nothing overlaps, and the graph can be read back from where its arrows and labels are."""

import random
from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from fbcompile.api.run import run
from fbcompile.figures.api import geometry
from fbcompile.lowering.assemble import lower
from tests.figures.inspection import (
    assert_nothing_overlaps,
    assert_shows_graph,
    edges_read_from,
    ends_of,
    hidden_arrows,
    legend_of,
    meet,
    value_of,
    words,
)
from tests.figures.samples import TRIAL_P, awkward_design, bare_graph, example, long_family
from tests.generate import design_of, family, random_graph, random_pvalues
from tests.paths import EXAMPLE_DESIGNS

RANDOM = st.integers(0, 10**6).map(random.Random)


def assert_shows_design(drawing, design):
    assert_nothing_overlaps(drawing)
    families, *panels = drawing.panels
    coefficients = {
        tuple(end.name for end in ends_of(arrow, families)): value_of(arrow.label.lines[0].text)
        for arrow in families.arrows
        if words(arrow.label) != "retest"
    }
    assert coefficients == {
        (family.name, target): sympy.Integer(0) + value
        for family in design.families
        for target, value in family.to.items()
    }
    graph = lower(design, nearest=True)
    assert_shows_graph(drawing, panels, graph)
    for panel in panels:
        levels = {node.name: [line.text for line in node.lines] for node in panel.nodes}
        for name, weight in zip(graph.hypotheses, graph.components[0].weights, strict=True):
            level = next(text for text in levels[name][::-1] if not text.startswith("p="))
            assert sympy.cancel(value_of(level) - weight * sympy.Symbol("alpha")) == 0


@settings(max_examples=60)
@given(RANDOM, st.sampled_from([None, None, True, False]), st.booleans())
def test_random_designs(rng, bundle, with_outcome):
    design = awkward_design(rng)
    result = run(design, random_pvalues(rng, design)) if with_outcome else None
    assert_shows_design(geometry(design, result=result, bundle=bundle), design)


@settings(max_examples=8)
@given(RANDOM)
def test_a_long_family_is_folded_to_the_page(rng):
    design = long_family(rng)
    drawing = geometry(design)
    assert_shows_design(drawing, design)
    assert drawing.size_at_page_width >= 6


@settings(max_examples=30)
@given(RANDOM, st.booleans())
def test_random_graphs(rng, with_epsilon):
    graph = random_graph(rng, rng.randint(2, 5)) if with_epsilon else bare_graph(rng)
    drawing = geometry(graph)
    assert_nothing_overlaps(drawing)
    assert_shows_graph(drawing, drawing.panels, graph)


@settings(max_examples=15)
@given(RANDOM)
def test_both_views_have_the_families_in_order_and_in_one_colour(rng):
    design = awkward_design(rng)
    families, panel, *_ = geometry(design).panels
    boxes = {node.name: node for node in families.nodes}
    nodes = {node.name: node for node in panel.nodes}
    clusters = lower(design, nearest=True).families
    for cluster in clusters:
        first = nodes[cluster.hypotheses[0]]
        (frame,) = [frame for frame in panel.frames if meet(frame.box, first.box)]
        assert frame.outline == boxes[cluster.name].outline
        for later in (other for other in clusters if other.layer > cluster.layer):
            assert boxes[cluster.name].box.bottom < boxes[later.name].box.top
            assert first.box.bottom < nodes[later.hypotheses[0]].box.top


@pytest.mark.parametrize("path", EXAMPLE_DESIGNS, ids=lambda path: path.stem)
def test_each_example_fits_a_page_with_no_arrow_hidden(path):
    design = example(path.name)
    drawing = geometry(design)
    assert_shows_design(drawing, design)
    assert sum(map(hidden_arrows, drawing.panels)) == 0
    assert drawing.size_on_one_page >= 7


@pytest.mark.parametrize("name", ["diabetes-2", "three-by-three-1", "three-by-three-2"])
def test_the_hard_cases_fit_a_page_with_their_outcome(name):
    design = example(f"{name}.yaml")
    drawing = geometry(design, result=run(design, TRIAL_P))
    assert_shows_design(drawing, design)
    assert drawing.size_on_one_page >= 6.8


def test_sixteen_components_are_read_from_two_panels():
    gammas = ("1/2", "1/3", "1/4", "1/5")
    families = {
        f"F{k}": family(
            f"H{k}1 H{k}2 H{k}3", "holm", gamma=gamma, to={f"F{k + 1}": 1} if k < 4 else {}
        )
        for k, gamma in enumerate(gammas, 1)
    }
    drawing = geometry(design_of(**families))
    assert len(drawing.panels) == 3 and "F₂: 1/3 for set 1, 2/3 for set 2" in legend_of(drawing)
    assert_shows_design(drawing, design_of(**families))


def test_a_long_label_gets_room_between_the_arrows_beside_it():
    design = design_of(
        retest=True,
        F1=family("H11 H12", "holm", gamma="0.6", weights=["1/5", "4/5"], to={"F2": 1}),
        F2=family("H21 H22", "holm", gamma="0.6", weights=["3/7", "4/7"], to={"F3": 1}),
        F3=family("H31"),
    )
    assert sum(map(hidden_arrows, geometry(design).panels)) == 0


def test_the_inspection_finds_planted_faults():
    drawing = geometry(example("parallel.yaml"), view="hypotheses")
    (panel,) = drawing.panels
    first, second, *others = panel.arrows

    def with_first(**changes):
        return replace(panel, arrows=(replace(first, **changes), second, *others))

    node = next(node for node in panel.nodes if node not in ends_of(first, panel))
    detour = (first.points[0], (node.box.x, node.box.y), *first.points)
    for faulty in (with_first(label=second.label), with_first(points=detour)):
        with pytest.raises(AssertionError):
            assert_nothing_overlaps(replace(drawing, panels=(faulty,)))
    mislabelled = with_first(label=replace(first.label, lines=others[-1].label.lines))
    assert edges_read_from(mislabelled) != edges_read_from(panel)
