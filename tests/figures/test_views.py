"""What a figure says. Expected values are the paper's, or worked out by hand."""

from itertools import combinations

import pytest

from fbcompile import lower
from fbcompile.api.run import run
from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.figures.api import geometry
from fbcompile.figures.style import DOTTED, tones
from tests.figures.inspection import (
    arrows_of,
    assert_nothing_overlaps,
    assert_shows_graph,
    dark,
    grey,
    legend_of,
    node_texts,
    thick,
    titles_of,
    words,
)
from tests.figures.samples import TRIAL_P, example
from tests.generate import design_of, family, graph_of, long_chain


def gate(procedure, names="H1 H2", name="F1", **keys):
    first = family(names, procedure, to={"F2": 1}, **keys)
    return design_of(**{name: first}, F2=family("H8 H9", "holm"))


def bundles(drawing):
    return [arrow for panel in drawing.panels for arrow in panel.arrows if arrow.link.is_bundle]


def test_a_family_box_has_all_that_defines_the_family():
    (panel,) = geometry(example("diabetes-2.yaml"), view="families").panels
    assert node_texts(panel)["F1"] == (
        "F₁: HbA1c H₁₁: HbA1c, high dose H₁₂: HbA1c, medium dose H₁₃: HbA1c, low dose "
        "Truncated Hochberg (γ = 0.6) Initial level 0.04"
    )


def test_a_rounded_level_is_not_called_equal():
    drawing = geometry(design_of(F1=family("H1", share="1/3")), view="families")
    assert "α/3 ≈ 0.0167" in node_texts(drawing.panels[0])["F1"]
    assert "arrow" not in legend_of(drawing)


def test_numbers_are_as_a_protocol_prints_them():
    graph = graph_of("0.96 0.04 0", "0 0.999 0.001", "0.7 0 0", "1/3 0.318309886183791 0")
    drawing = geometry(graph, view="hypotheses")
    (panel,) = drawing.panels
    assert node_texts(panel) == {"H1": "H₁ 0.048", "H2": "H₂ 0.002", "H3": "H₃ 0"}
    labels = {words(arrow.label) for arrow in panel.arrows}
    assert labels == {"0.999", "0.001", "0.7", "1/3", "≈0.318"}
    assert "rounded" in legend_of(drawing)
    assert "rounded" not in legend_of(geometry(example("parallel.yaml")))


def test_digits_that_are_no_index_are_not_lowered():
    (panel,) = geometry(design_of(F1=family("CD4 H12", "holm")), view="hypotheses").panels
    assert node_texts(panel) == {"CD4": "CD4 0.025", "H12": "H₁₂ 0.025"}


def test_serial_gates_and_retesting_show():
    drawing = geometry(gate("holm", gate="serial"), view="families")
    assert drawing.panels[0].arrows[0].bar
    assert "Serial gate" in legend_of(drawing)
    drawing = geometry(example("parallel-retest.yaml"), view="families")
    arrows = arrows_of(drawing.panels[0])
    assert not arrows["F1", "F2"].bar
    assert (words(arrows["F2", "F1"].label), arrows["F2", "F1"].link.dash) == ("retest", DOTTED)
    assert "Retesting" in legend_of(drawing)


def test_symbolic_parameters_stay_symbols():
    families, panel = geometry(example("case-3.yaml")).panels
    assert "Weights r₁, 1−r₁" in node_texts(families)["F2"]
    assert {"εr₁", "ε(1−r₁)", "1−ε"} <= {words(arrow.label) for arrow in panel.arrows}
    design = design_of(
        parameters={"gamma": None},
        F1=family("H1 H2 H3", "holm", gamma="gamma", to={"F2": 1}),
        F2=family("H4"),
    )
    assert titles_of(geometry(design))[1:] == [
        "(b) Component 1 of 2, weight γ",
        "(c) Component 2 of 2, weight 1−γ",
    ]


def test_a_plain_graph_carries_no_warning():
    drawing = geometry(example("parallel.yaml"))
    assert titles_of(drawing) == ["(a) Family level", "(b) Hypothesis level"]
    for word in ("Entangled", "Inexact", "Group", "Co-primary", "Bundle", "ε"):
        assert word not in legend_of(drawing)
    assert "the equivalent graph of hypotheses" in drawing.description


@pytest.mark.parametrize("as_graph", [False, True])
def test_procedure_2_is_never_shown_as_a_plain_graph(as_graph):
    design = example("diabetes-2.yaml")
    drawing = geometry(lower(design) if as_graph else design, view="hypotheses")
    assert all("Entangled" in title for title in titles_of(drawing))
    legend = legend_of(drawing)
    assert "Entangled graph of 4 components" in legend
    assert "weight 0.36: F₁ from set 1, F₂ from set 1" in legend  # γ² for γ = 0.6.
    assert "F₁ and F₂ by truncated Hochberg (γ = 0.6)" in legend
    for panel in drawing.panels:
        assert all(frame.double for frame in panel.frames)
        tags = [words(text) for text in panel.texts if "Hochberg" in words(text)]
        assert tags == ["Hochberg γ = 0.6", "Hochberg γ = 0.6", "Hochberg"]


def test_co_primary_hypotheses_are_one_marked_node():
    drawing = geometry(gate("all-or-none"), view="hypotheses")
    assert [words(node) for node in drawing.panels[0].nodes if node.double] == ["H₁ & H₂ 0.05"]
    assert "largest of their p-values" in legend_of(drawing)


@pytest.mark.parametrize("as_graph", [False, True])
def test_an_inexact_graph_is_marked_everywhere(as_graph):
    design = gate("bonferroni", name="Drug vs. placebo", gate="serial")
    drawing = geometry(lower(design, nearest=True) if as_graph else design)
    assert titles_of(drawing)[-1].endswith("(inexact)")
    assert "Inexact" in legend_of(drawing)
    assert "Drug vs. placebo has a serial gate" in legend_of(drawing)
    assert "inexact" in drawing.description and "equivalent" not in drawing.description
    assert "inexact" in drawing.notes[0]


def test_no_flow_is_claimed_along_an_inexact_graph():
    design = gate("bonferroni", gate="serial")
    result = run(design, {"H1": "0.01", "H2": "0.04", "H8": "0.001", "H9": "0.001"})
    drawing = geometry(design, result=result)
    assert dark(drawing.panels[1]) == {"H1"}  # The nearest graph would reject all four.
    assert not thick(drawing.panels[1])
    assert "the design's decisions" in legend_of(drawing)


def test_the_outcome_of_procedure_1():
    design = example("diabetes-1.yaml")
    families, panel = geometry(design, result=run(design, TRIAL_P)).panels
    boxes = node_texts(families)
    assert [text.split("Tested at ")[1] for text in boxes.values()] == ["0.04", "0.025", "0.025"]
    assert all(mark in boxes["F2"] for mark in ("✓ H₂₁", "✗ H₂₂", "⊘ H₂₃"))
    assert [words(arrow.label) for arrow in families.arrows] == ["0.5 0.02"] * 2
    assert dark(panel) == {"H11", "H12", "H13", "H21", "H31", "H32"}
    assert set(arrows_of(panel)) - thick(panel) == {("H22", "H23")}
    assert node_texts(panel)["H22"] == "H₂₂ 0 p=0.026"


def test_an_epsilon_edge_carries_alpha_only_once_its_family_is_rejected():
    design = example("case-2.yaml")
    for first, taken in (("0.9", False), ("0.04", True)):
        result = run(design, {"H1": first, "H2": "0.01", "H3": "0.5"})
        families, panel = geometry(design, result=result).panels
        assert (("H2", "H3") in thick(panel)) == taken
        assert ("Not tested" not in node_texts(families)["F2"]) == taken


@pytest.mark.parametrize(("second", "retested"), [("0.04", True), ("0.02", False)])
def test_both_views_agree_on_whether_alpha_went_back(second, retested):
    design = example("parallel-retest.yaml")
    result = run(design, {"H1": "0.01", "H2": second, "H3": "0.001", "H4": "0.001"})
    families, panel = geometry(design, result=result).panels
    assert (("F2", "F1") in thick(families)) == retested
    assert (("H4", "H2") in thick(panel)) == retested


def test_a_graph_shows_the_level_that_each_hypothesis_reached():
    graph = graph_of("1/2 1/2", "0 1", "1 0")
    _, panel = geometry(graph, result=run(graph, {"H1": "0.01", "H2": "0.0500000001"})).panels
    assert node_texts(panel) == {
        "H1": "H₁ 0.025 p=0.01 at 0.025",
        "H2": "H₂ 0.025 p=0.0500000001 at 0.05",
    }
    assert (dark(panel), thick(panel)) == ({"H1"}, {("H1", "H2")})


def test_bundles_on_request_and_above_twelve_hypotheses():
    small, large = example("parallel.yaml"), Design.from_dict(long_chain(4, 4))
    assert not bundles(geometry(small))
    assert not bundles(geometry(large, bundle=False))
    assert [words(arrow.label) for arrow in bundles(geometry(small, bundle=True))] == [
        "0.5 each"
    ] * 2
    drawing = geometry(large)
    assert bundles(drawing) and "Bundle" in legend_of(drawing)


def test_a_bundle_lists_unequal_weights():
    second = family("H2 H3", "holm", weights=["1/4", "3/4"])
    drawing = geometry(design_of(F1=family("H1", to={"F2": 1}), F2=second), bundle=True)
    assert [words(arrow.label) for arrow in bundles(drawing)] == ["0.25, 0.75"]
    assert "from left to right" in legend_of(drawing)


def test_fifty_hypotheses_are_drawn_in_full():
    design = Design.from_dict(long_chain(10, 5))
    drawing = geometry(design, page="portrait")
    assert_nothing_overlaps(drawing)
    assert_shows_graph(drawing, drawing.panels[1:], lower(design))
    assert drawing.size_at_page_width >= 6
    assert "On one portrait page" in drawing.notes[0]


def test_two_hundred_hypotheses_get_the_family_view_and_say_so():
    design = Design.from_dict(long_chain(50, 4))
    drawing = geometry(design)
    assert titles_of(drawing) == ["Family level"]
    assert "too large to draw" in legend_of(drawing)
    assert "Only the families are drawn" in drawing.notes[0]
    with pytest.raises(InputError, match=r"(?s)at most 60 hypotheses, not 200.*--view families"):
        geometry(design, view="hypotheses")


def test_what_a_fill_means_survives_greyscale():
    fills = [(grey(t.pale), grey(t.shaded), grey(t.dark)) for t in map(tones, [*range(8), None])]
    for pale, shaded, darkest in fills:
        assert pale - shaded > 30 and shaded > 190 and darkest < 80
    for first, second in combinations(fills, 2):
        assert first == pytest.approx(second, abs=2)


def test_wrong_calls_are_refused():
    design = example("parallel.yaml")
    result = run(example("diabetes-1.yaml"), TRIAL_P)
    for strategy, options, message in (
        (design, {"view": "family"}, "families"),
        (design, {"result": result}, "not of what is being drawn"),
        ("parallel.yaml", {}, "read_design"),
    ):
        with pytest.raises(InputError, match=message):
            geometry(strategy, **options)
