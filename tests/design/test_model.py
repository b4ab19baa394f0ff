import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest

from fbcompile import Design, InputError, lower, read_design
from tests.generate import design_of, family, random_design
from tests.paths import EXAMPLE_DESIGNS, EXAMPLES


def users_graph():
    graph = nx.DiGraph(alpha=0.05, name="Case study 2")
    graph.add_node("F1", hypotheses=["H1", "H2"], procedure="Holm", pos=(0, 1), color="red")
    graph.add_node("F2", hypotheses=["H3"])
    graph.add_edge("F1", "F2", weight=1)
    return graph


def test_a_users_digraph_is_the_same_design_as_the_file():
    assert Design.from_networkx(users_graph()) == read_design(EXAMPLES / "case-2.yaml")


def test_a_misspelt_attribute_is_not_dropped():
    graph = users_graph()
    graph.nodes["F1"]["gama"] = 0.5
    with pytest.raises(InputError, match="Did you mean 'gamma'"):
        Design.from_networkx(graph)


def test_an_edge_needs_a_weight():
    graph = users_graph()
    del graph.edges["F1", "F2"]["weight"]
    with pytest.raises(InputError, match="from F1 to F2"):
        Design.from_networkx(graph)


@pytest.mark.parametrize(
    "source", [*EXAMPLE_DESIGNS, *range(20)], ids=lambda s: getattr(s, "stem", s)
)
def test_round_trips(source):
    design = (
        random_design(random.Random(source)) if isinstance(source, int) else read_design(source)
    )
    assert Design.from_networkx(design.to_networkx()) == design
    assert Design.from_dict(design.to_dict()) == design
    assert pickle.loads(pickle.dumps(design)) == design
    graph = lower(design, nearest=True)
    assert pickle.loads(pickle.dumps(graph)) == graph


def test_a_design_cannot_change():
    members = ["H1", "H2"]
    design = Design({"F1": {"hypotheses": members, "procedure": "holm"}}, 0.05)
    members.append("H3")
    assert design.with_parameters({}).hypotheses == ("H1", "H2")
    with pytest.raises(AttributeError):
        design.alpha = 0.5


def test_another_alpha_keeps_the_shares():
    design = (
        read_design(EXAMPLES / "diabetes-2.yaml").with_alpha(0.025).with_parameters({"gamma": 1})
    )
    assert design.alpha == Fraction(1, 40)
    assert [each.share for each in design.families] == [Fraction(n, 10) for n in (8, 1, 1)]


def test_a_level_may_be_written_in_alpha():
    assert design_of(F1=family("H1", level="alpha/2")).families[0].share == Fraction(1, 2)


def test_an_unknown_parameter_is_refused():
    with pytest.raises(InputError, match="Did you mean 'r1'"):
        read_design(EXAMPLES / "case-3.yaml", parameters={"r2": 0.5})


@pytest.mark.parametrize(
    ("spelling", "name"),
    [("Holm", "holm"), ("fixed sequence", "fixed-sequence"), ("Co-primary", "all-or-none")],
)
def test_common_spellings(spelling, name):
    assert design_of(F1=family("H1 H2", spelling)).families[0].procedure.name == name


def test_layers_follow_the_edges_unless_stated():
    design = design_of(
        F10=family("A", share=1, to={"F2": 0.5, "F3": 0.5}),
        F3=family("B", layer=4, to={"F10": 0}),
        F2=family("C", to={"F3": 1}),
    )
    assert [(each.name, each.layer) for each in design.families] == [
        ("F10", 1),
        ("F2", 2),
        ("F3", 4),
    ]


def test_alpha_follows_a_parameter_unless_it_was_overridden():
    design = design_of("a", F1=family("H1"), parameters={"a": "0.05"})
    for copy in (design, pickle.loads(pickle.dumps(design))):
        assert copy.with_parameters({"a": "0.025"}).alpha == Fraction("0.025")
    assert design.with_alpha("0.01").with_parameters({"a": "0.025"}).alpha == Fraction("0.01")
