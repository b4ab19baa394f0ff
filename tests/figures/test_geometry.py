"""Nothing overlaps, and the graph can be read back from where its arrows and labels are."""

import random
import re
from dataclasses import replace
from itertools import product

import pytest

from fbcompile import lower
from fbcompile.api.run import run
from fbcompile.figures.api import geometry
from tests.figures.inspection import (
    agrees,
    all_agree,
    assert_nothing_overlaps,
    assert_shows_graph,
    edges_read_from,
    ends_of,
    label_of,
    legend_of,
    meet,
    node_texts,
    value_of,
)
from tests.figures.samples import (
    TRIAL_P,
    awkward_design,
    bare_graph,
    example,
    long_family,
    recycling_design,
    restricted_design,
    sequences_design,
)
from tests.generate import design_of, family, random_graph, random_pvalues
from tests.paths import EXAMPLE_DESIGNS


def seeded(count):
    return pytest.mark.parametrize("seed", range(count))


def assert_shows_design(drawing, design):
    assert_nothing_overlaps(drawing)
    families, *panels = drawing.panels
    coefficients = {
        tuple(end.name for end in ends_of(arrow, families)): value_of(text.split()[0])
        for arrow in families.arrows
        if (text := label_of(arrow, families, drawing).removeprefix("↺ ")) != "retest"
    }
    exits = {(f.name, to): value for f in design.families for to, value in f.exits.items()}
    assert all_agree(coefficients, exits)
    if design.mixture:
        return
    graph = lower(design, nearest=True)
    assert_shows_graph(drawing, panels, graph)
    for panel in panels:
        texts = node_texts(panel)
        for name, weight in zip(graph.hypotheses, graph.components[0].weights, strict=True):
            level = re.findall(r"(?:^| )(≈?0\.[0-9]+|0|\S*α\S*)(?= |$)", texts[name])[0]
            assert agrees(value_of(level).subs("alpha", design.alpha), weight * design.alpha)


@seeded(36)
def test_random_designs(seed):
    rng = random.Random(seed)
    design = awkward_design(rng)
    result = run(design, random_pvalues(rng, design)) if seed % 2 else None
    bundle, page = rng.choice([None, None, True, False]), rng.choice(["landscape", "portrait"])
    assert_shows_design(geometry(design, result=result, bundle=bundle, page=page), design)


@seeded(24)
def test_random_designs_that_recycle_or_restrict(seed):
    rng = random.Random(seed)
    design = (recycling_design, sequences_design, restricted_design)[seed % 3](rng)
    result = run(design, random_pvalues(rng, design)) if seed % 2 else None
    assert_shows_design(geometry(design, result=result), design)


@seeded(6)
def test_a_long_family_is_folded_to_the_page(seed):
    design = long_family(random.Random(seed))
    drawing = geometry(design, page="portrait")
    assert_shows_design(drawing, design)
    assert drawing.size_at_page_width >= 6


@seeded(24)
def test_random_graphs(seed):
    rng, with_epsilon = random.Random(seed), seed % 2
    graph = random_graph(rng, rng.randint(2, 5)) if with_epsilon else bare_graph(rng)
    drawing = geometry(graph, view="hypotheses")
    assert_nothing_overlaps(drawing)
    assert_shows_graph(drawing, drawing.panels, graph)


@seeded(12)
def test_both_views_have_the_families_in_order_and_in_one_colour(seed):
    design = awkward_design(random.Random(seed))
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
def test_each_example_fits_a_page_with_its_views_side_by_side(path):
    design = example(path.name)
    drawing = geometry(design)
    assert_shows_design(drawing, design)
    assert "no room" not in legend_of(drawing)
    assert drawing.size_on_one_page >= (6.5 if len(design.families) < 6 else 5.5)
    families, *panels = drawing.panels
    for panel, box in product(panels, (node.box for node in families.nodes)):
        assert box.right < min(node.box.left for node in panel.nodes)
        assert any(frame.box.top < box.y < frame.box.bottom for frame in panel.frames)


@pytest.mark.parametrize("name", ["diabetes-2", "three-by-three-1", "three-by-three-2"])
@pytest.mark.parametrize("page", ["landscape", "portrait"])
def test_the_hard_cases_fit_a_page_with_their_outcome(name, page):
    design = example(f"{name}.yaml")
    drawing = geometry(design, result=run(design, TRIAL_P), page=page)
    assert_shows_design(drawing, design)
    assert drawing.size_on_one_page >= 6.5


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
    assert "no room" not in legend_of(geometry(design))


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
    assert edges_read_from(mislabelled, drawing) != edges_read_from(panel, drawing)
