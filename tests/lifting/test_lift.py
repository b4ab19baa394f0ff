import random
from dataclasses import replace
from fractions import Fraction

import pytest

from fbcompile import Design, InputError, NotExactError, lift, lower, read_design, verify
from fbcompile.lifting.lift import simpler_design
from fbcompile.lifting.text import design_yaml
from fbcompile.readers.files.yaml_tree import parse_yaml
from tests.generate import design_of, family, graph_of, long_chain, random_graph, random_spec
from tests.paths import EXAMPLES
from tests.proof.designs import any_spec, assert_decide_alike, disguised, holm, recycling_sequences

GATE = ("1/2 1/2 0", "0 1 0", "0.999 0 0.001", "0 0 0")


def reread(text):
    return Design.from_dict(parse_yaml(text, "lifted.yaml"))


def shapes(design):
    return [(each.procedure.name, *each.hypotheses) for each in design.families]


@pytest.mark.parametrize("seed", range(240))
def test_what_lower_writes_lifts_to_no_more_families(seed):
    rng, graph = random.Random(seed), None
    while not graph or not graph.exact:
        size = {"families": 5, "members": rng.choice((2, 2, 4))}
        spec = (
            any_spec(rng, dunnett=0.1, **size) if seed % 4 else random_spec(rng, retest=1, **size)
        )
        design = Design.from_dict(spec)
        graph = lower(design, nearest=True) if len(design.tested) <= 10 else None
    graph = disguised(rng, graph)
    found = lift(graph)
    assert len(found.design.families) <= len(design.families)
    assert reread(str(found)) == found.design
    if not graph.tests:
        assert_decide_alike(rng, found.design, graph, times=2)


@pytest.mark.parametrize("seed", range(40))
def test_any_graph_lifts_or_is_refused_with_a_witness(seed):
    rng = random.Random(seed)
    graph = random_graph(rng, rng.randint(2, 5))
    try:
        assert_decide_alike(rng, lift(graph).design, graph)
    except NotExactError as error:
        assert graph.uses_epsilon
        assert "the graph rejects" in str(error)


@pytest.mark.parametrize(
    "spec",
    [
        long_chain(15, 4),
        recycling_sequences(10, 6),
        holm(60, weighted=True),
        {
            "alpha": "0.05",
            "retest": True,
            "families": {
                f"F{k}": family(f"A{k} B{k} C{k}", "bonferroni" if k % 3 else "holm")
                | {"to": {f"F{k + 1}": 1} if k < 9 else {}}
                for k in range(10)
            },
        },
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_large_graphs_lift(spec, seed):
    graph = disguised(random.Random(seed), lower(Design.from_dict(spec)))
    assert len(lift(graph, budget=30).design.families) == len(spec["families"])


def test_the_file_is_tidy_and_alpha_flows_down_from_its_start():
    rows = ("0 1 0 0 0", "0 0 0 0 1", "0 0 0 1 0", "0 0 0 0 1", "0.7 0 0.3 0 0")
    graph = graph_of("1/3 0 2/3 0 0", *rows, names="A1 A2 B1 B2 C", name="Two doses", sides=2)
    assert str(lift(graph)) == (
        "name: Two doses\n"
        "alpha: 0.05\n"
        "sides: 2\n"
        "families:\n"
        "  F1:\n"
        "    hypotheses: [A1, A2]\n"
        "    procedure: fixed-sequence\n"
        "    share: 1/3\n"
        "    to: {F3: 1}\n"
        "  F2:\n"
        "    hypotheses: [B1, B2]\n"
        "    procedure: fixed-sequence\n"
        "    share: 2/3\n"
        "    to: {F3: 1}\n"
        "  F3:\n"
        "    hypotheses: [C]\n"
        "    recycle: {F1: 0.7, F2: 0.3}\n"
    )


def test_names_labels_looks_parameters_and_layout_are_kept():
    spent = {"information": {"IA": 120, "Final": 250}, "spending": "power", "parameter": 2}
    design = design_of(
        name="“Trial”: #1",
        sides=2,
        parameters={"r": None},
        looks=["IA", "Final"],
        look_back=True,
        interim={"Primary": spent},
        layout={"order": ["no", "1.10"], "positions": {"Primary": [0, 1.5]}},
        Primary={"hypotheses": {"1.10": "Dose: high", "no": "α ≤ 5%\nnew"}, "procedure": "holm"}
        | {"weights": ["r", "1 - r"], "to": {"Both": 1}},
        Both=family("C D", "all-or-none"),
    )
    assert reread(str(lift(lower(design)))) == design


@pytest.mark.parametrize("name", ["diabetes-2", "restricted", "depict-2", "keynote-189"])
def test_any_design_is_written_so_that_it_reads_back(name):
    design = read_design(EXAMPLES / f"{name}.yaml")
    assert reread(design_yaml(design)) == design


def test_a_long_decimal_stays_exact():
    share = Fraction(3333333333333333, 10**16)
    design = design_of(F=family("A", share=share, layer=2))
    assert reread(design_yaml(design)) == design


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        # An edge back into a sequence, which is all rejected by then.
        (graph_of("1 0 0", "0 1 0", "0 0 1", "1 0 0"), [("fixed-sequence", "H1", "H2", "H3")]),
        # An edge of order ε that nothing ever waits for.
        (
            graph_of("1 0 0", "0 1-epsilon epsilon", "0 0 1", "0 0 0"),
            [("fixed-sequence", "H1", "H2", "H3")],
        ),
        # Holm's pair, left by a different edge from each.
        (
            graph_of(
                "1/2 1/2 0 0",
                "0 1-epsilon epsilon 0",
                "1-epsilon 0 0 epsilon",
                "0 0 0 0",
                "0 0 0 0",
            ),
            [("holm", "H1", "H2"), ("bonferroni", "H3", "H4")],
        ),
        (graph_of("1 0", "0 0", "1 0"), [("bonferroni", "H2", "H1")]),
        (graph_of("0 0", "0 1", "1 0"), [("bonferroni", "H1", "H2")]),
    ],
)
def test_graphs_that_lower_would_not_write(graph, expected):
    assert shapes(lift(graph).design) == expected


def test_a_group_is_a_family_even_within_what_looks_like_a_larger_one():
    pair = family("A B", "hommel", gamma="1/2", share="2/3", to={"F2": 1})
    design = design_of(F1=pair, F2=family("C", share="1/3", recycle={"F1": 1}))
    graph = lower(design)
    assert shapes(lift(graph).design) == shapes(design)
    assert shapes(lift(replace(graph, tests=())).design) == [("holm", "A", "B", "C")]


def test_a_small_number_is_read_as_it_is_with_a_hint_or_else_as_epsilon():
    literal, read = lift(graph_of(*GATE)), lift(graph_of(*GATE), epsilon="0.001")
    assert len(literal.design.families) == 3
    assert "--epsilon 0.001" in literal.notes[0]
    assert shapes(read.design) == [("holm", "H1", "H2"), ("bonferroni", "H3")]
    assert "standing for ε" in read.notes[0]


@pytest.mark.parametrize(
    ("graph", "said"),
    [
        (
            graph_of("1/3 1/3 1/3 0", "0 1 0 0", "0 0 1 0", "1-epsilon 0 0 epsilon", "0 0 0 0"),
            "H4 wait until H1, H2 and H3 are all rejected",
        ),
        (
            graph_of(
                "2/3 1/3", "0 1", "1 0", tests=[{"test": "simes", "hypotheses": ["H1", "H2"]}]
            ),
            "H1 and H2 share a Simes test",
        ),
    ],
)
def test_what_stands_in_the_way_is_said(graph, said):
    with pytest.raises(NotExactError, match=said):
        lift(graph)
    assert simpler_design(graph) is None


def test_a_cycle_behind_nodes_that_are_no_family_is_refused_too():
    rows = ("0 1 0 0 0", "0 0 1 0 0", "1-epsilon 0 0 epsilon 0", "0 0 0 0 1/2", "0 0 0 1/3 0")
    with pytest.raises(NotExactError, match="H4 wait until"):
        lift(graph_of("1/2 1/2 0 0 0", *rows))


def test_the_file_says_where_its_proof_stops():
    found = lift(graph_of("1/2 1/2 0", "0 g 1-g", "g 0 1-g", "0 0 0"))
    assert str(found).startswith("# Proved to decide as the graph does except where g = 1.\n")
    assert reread(str(found)) == found.design


def test_an_entangled_graph_with_memory_has_no_design():
    one, other = (
        graph_of(start, "0 0 1 0 0", "0 0 1 0 0", onward, "0 0 0 0 0", "0 0 0 0 0").components[0]
        for start, onward in (("1 0 0 0 0", "0 0 0 1 0"), ("0 1 0 0 0", "0 0 0 0 1"))
    )
    halves = tuple(replace(each, weight=Fraction(1, 2)) for each in (one, other))
    with pytest.raises(NotExactError, match="entangled"):
        lift(replace(graph_of("0 0 0 0 0", *["0 0 0 0 0"] * 5), components=halves))


def test_simpler_means_fewer_families_than_nodes():
    assert simpler_design(graph_of(*GATE)) is None
    assert shapes(simpler_design(graph_of("1 0", "0 1", "0 0"))) == [("fixed-sequence", "H1", "H2")]


def test_an_alpha_is_not_made_up_and_a_design_is_no_graph():
    with pytest.raises(InputError, match="--alpha"):
        lift(replace(graph_of(*GATE), alpha=None))
    with pytest.raises(InputError, match="design already"):
        lift(design_of(F=family("A")))


class TestCommand:
    @staticmethod
    def saved(write, weights, *rows):
        names = [f"H{k + 1}" for k in range(len(rows))]
        keys = {"weights": weights.split(), "transitions": [row.split() for row in rows]}
        return write("graph.json", {"alpha": 0.05, "hypotheses": names} | keys)

    def test_it_writes_a_design_that_verifies(self, cli, write, tmp_path):
        graph, out = self.saved(write, *GATE), tmp_path / "design.yaml"
        assert "--epsilon 0.001" in cli("lift", graph).err
        printed = cli("lift", graph, "--epsilon", "0.001")
        assert cli("lift", graph, "--epsilon", "0.001", "-o", out).code == printed.code == 0
        assert out.read_text() == printed.out
        assert verify(read_design(out), read_design(EXAMPLES / "case-2.yaml"))

    def test_json(self, cli, write):
        answer = cli("lift", self.saved(write, "1 0", "0 1", "0 0"), "--json").json
        assert answer["proof"]["equivalent"] is True
        assert shapes(Design.from_dict(answer["design"])) == [("fixed-sequence", "H1", "H2")]

    def test_no_design_is_exit_1_and_no_time_is_exit_3(self, cli, write, tmp_path):
        rows = ("0 1 0 0", "0 0 1 0", "1-epsilon 0 0 epsilon", "0 0 0 0")
        graph, out = self.saved(write, "1/3 1/3 1/3 0", *rows), tmp_path / "design.yaml"
        refused = cli("lift", graph, "--json", "-o", out)
        assert (refused.code, refused.json["design"], out.exists()) == (1, None, False)
        assert cli("lift", self.saved(write, *GATE), "--budget", "1e-9").code == 3
