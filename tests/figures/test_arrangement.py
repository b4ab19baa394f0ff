"""Where things stand: columns, symmetry, crossings, and what the user pins."""

import random

import pytest

from fbcompile import lower
from fbcompile.figures.api import geometry
from fbcompile.graph.model import HypothesisGraph
from fbcompile.readers.graphs.keys import graph_from_dict
from tests.figures.inspection import (
    arrows_of,
    assert_nothing_overlaps,
    assert_shows_graph,
    crossings,
    is_symmetric,
    legend_of,
    titles_of,
)
from tests.figures.samples import bare_graph, example, pinned, recycling_design
from tests.generate import design_of, family


def places(panel):
    return {node.name: (node.box.x, node.box.y) for node in panel.nodes}


def left_to_right(panel, names):
    return sorted(names.split(), key=places(panel).get)


def as_bare_graph(design) -> HypothesisGraph:
    graph = lower(design)
    (only,) = graph.components
    rows = [list(map(str, row)) for row in only.transitions]
    spec = {"hypotheses": graph.hypotheses, "weights": [*map(str, only.weights)]}
    return graph_from_dict(spec | {"transitions": rows, "alpha": "0.05"})


@pytest.mark.parametrize("view", ["both", "hypotheses"])
def test_select_psa_2_has_a_column_for_each_dose(view):
    drawing = geometry(example("select-psa-2.yaml"), view=view)
    assert_nothing_overlaps(drawing)
    assert all(map(is_symmetric, drawing.panels))
    panel = drawing.panels[-1]
    for dose in ("low", "high"):
        xs, ys = zip(
            *(at for name, at in places(panel).items() if name.endswith(dose)), strict=True
        )
        assert len(set(xs)) == 1 and list(ys) == sorted(ys)
    assert crossings(panel) == 2  # Each pair of back edges changes sides.


@pytest.mark.parametrize("form", ["design", "lifted", "bare"])
def test_surpass_4_has_its_back_edges_on_their_own_sides(form):
    design = example("surpass-4.yaml")
    strategy = design if form == "design" else as_bare_graph(design)
    drawing = geometry(strategy, view="hypotheses" if form == "bare" else "both")
    assert_nothing_overlaps(drawing)
    assert all(is_symmetric(panel) and not crossings(panel) for panel in drawing.panels)
    assert drawing.size_on_one_page >= 7 and drawing.width > drawing.height


def test_rows_are_reordered_to_spare_a_crossing():
    design = design_of(
        A=family("H1", share="1/2", to={"D": 1}),
        B=family("H2", share="1/2", to={"C": 1}),
        C=family("H3"),
        D=family("H4"),
    )
    assert not any(map(crossings, geometry(design).panels))


def test_a_portrait_page_may_stack_the_views():
    families, panel, _ = geometry(example("diabetes-2.yaml"), page="portrait").panels
    assert max(y for _, y in places(families).values()) < min(y for _, y in places(panel).values())


def two_branches(**layout):
    return design_of(
        layout=layout,
        F1=family("H1 H2", "holm", to={"F2": "1/2", "F3": "1/2"}),
        F2=family("H3 H4", "holm"),
        F3=family("H5 H6", "holm", weights=["0.3", "0.7"]),
    )


@pytest.mark.parametrize("order", [["F3", "H2", "H6"], ["H2", "H1", "H6", "H5", "H3", "H4"]])
@pytest.mark.parametrize("bundle", [False, True])
def test_an_order_is_kept_in_both_views(order, bundle):
    design = two_branches(order=order)
    drawing = geometry(design, bundle=bundle)
    families, panel = drawing.panels
    assert left_to_right(families, "F2 F3") == ["F3", "F2"]
    assert left_to_right(panel, "H1 H2") == ["H2", "H1"]
    assert left_to_right(panel, "H3 H4 H5 H6") == ["H6", "H5", "H3", "H4"]
    assert_shows_graph(drawing, [panel], lower(design))


def test_positions_of_families_are_kept_in_both_views():
    drawing = geometry(two_branches(positions={"F1": [0, 1], "F2": [1, 0], "F3": [1, 2]}))
    assert_nothing_overlaps(drawing)
    for panel, names in zip(drawing.panels, ("F1 F2 F3", "H1 H3 H5"), strict=True):
        (x1, y1), (x2, y2), (x3, y3) = map(places(panel).get, names.split())
        assert x1 < min(x2, x3) and y2 < y1 < y3


def test_positions_of_hypotheses_are_kept_in_both_views():
    # As if placed with a mouse: H1 and H2 are nearly in line.
    at = {"H1": [300, 2], "H2": [100, 0], "H3": [301, 100], "H4": [300, 200], "H5": [100, 200]}
    drawing = geometry(two_branches(positions=at))
    assert_nothing_overlaps(drawing)
    families, found = drawing.panels[0], places(drawing.panels[1])
    assert found["H1"][1] == found["H2"][1] < found["H3"][1] < found["H5"][1] < found["H6"][1]
    assert found["H2"][0] == found["H5"][0] < found["H1"][0] == found["H3"][0] == found["H4"][0]
    assert left_to_right(families, "F2 F3") == ["F3", "F2"]


def test_pinned_families_do_not_spread_out_pinned_hypotheses():
    at = {f"H{k + 1}": [k % 2, k // 2] for k in range(6)}
    alone, with_families = (
        geometry(two_branches(positions=at | more), view="hypotheses").panels[0]
        for more in ({}, {"F1": [0.1, 0], "F2": [0.1, 1], "F3": [0.1, 2]})
    )
    assert places(with_families) == places(alone)


@pytest.mark.parametrize("seed", range(12))
def test_any_positions_can_be_drawn(seed):
    rng = random.Random(seed)
    strategy = pinned(rng, recycling_design(rng) if seed % 2 else bare_graph(rng, 8))
    drawing = geometry(strategy)
    assert_nothing_overlaps(drawing)
    panels = drawing.panels["Family level" in titles_of(drawing)[0] :]
    assert_shows_graph(drawing, panels, lower(strategy, nearest=True))


def test_a_label_with_no_room_is_in_the_legend():
    names = [f"H{k}" for k in range(1, 10)]
    rows = [[0 if a == b else f"{(a + 2 * b) % 7 + 1}/97" for b in range(9)] for a in range(9)]
    layout = {"positions": {name: [k % 3, k // 3] for k, name in enumerate(names)}}
    graph = graph_from_dict(
        {"hypotheses": names, "weights": ["1/9"] * 9, "transitions": rows, "layout": layout}
    )
    drawing = geometry(graph, view="hypotheses")
    assert "no room" in legend_of(drawing) and len(arrows_of(drawing.panels[0])) == 72
    assert_nothing_overlaps(drawing)
    assert_shows_graph(drawing, drawing.panels, graph)
