"""The graph file, written by name."""

from fractions import Fraction

import pytest

import fbcompile as fb
from fbcompile.readers.files.text import InMemory
from fbcompile.readers.strategy import read_strategy
from tests.paths import DATA, EXAMPLES
from tests.readers.reading import numbers, refusal

BY_NAME = """alpha: 0.025
hypotheses: {PFS: Progression-free survival, OS: Overall survival, ORR: }
levels: {PFS: 0.0095, OS: 0.0155}
transitions:
  PFS: {OS: 1 - epsilon, ORR: epsilon}
  OS: {PFS: 1 - epsilon, ORR: epsilon}
"""
LEVELS = "levels: {PFS: 0.0095, OS: 0.0155}"
NUMBERS = [["1", "19/50 31/50 0", "0 1 - epsilon epsilon", "1 - epsilon 0 epsilon", "0 0 0"]]
LOOKS = (
    "looks: [IA, Final]\ninterim:\n  OS: {information: {IA: early, Final: 400}, spending: pocock}\n"
)


def read(text, **options):
    return fb.read_graph(InMemory("typed.yaml", text.encode()), **options)


@pytest.mark.parametrize(
    "initial",
    [
        LEVELS,
        "levels: [0.95%, 1.55%, 0]",
        "levels: {PFS: 0.38*alpha, OS: alpha - 0.0095}",
        "weights: {OS: 0.62, PFS: 0.38}",
    ],
)
def test_levels_and_weights_by_name(initial):
    graph = read(BY_NAME.replace(LEVELS, initial) + "sides: 1")
    assert (numbers(graph), graph.sides, graph.assumed) == (NUMBERS, 1, ())
    assert graph.labels == {"PFS": "Progression-free survival", "OS": "Overall survival"}


def test_select_psa_2_in_twenty_lines_is_its_matrix():
    matrix = fb.read_graph(DATA / "saved-graphs" / "select-psa-2-matrix.yaml")
    assert fb.verify(fb.read_graph(EXAMPLES / "select-psa-2.yaml"), matrix).equivalent


def test_levels_give_alpha_if_nothing_else_does(cli, write):
    text = BY_NAME.replace("alpha: 0.025\n", "")
    graph = read(text)
    assert (graph.alpha, numbers(graph)) == (Fraction(1, 40), NUMBERS)
    assert "the sum of the levels" in graph.assumed[0]
    wider = cli("lower", write("g.yaml", text), "--alpha", "0.05", "--json")
    assert wider.json["components"][0]["weights"] == ["19/100", "31/100", "0"]
    assert "sum to 0.5" in wider.err


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("{PFS: 0.0095", "{PSF: 0.0095", "line 3: 'levels' names 'PSF'"),
        ("0.0155", "0.02", "line 3: The levels sum to 0.0295, which is above alpha"),
        ("0.0095", "-0.0095", "line 3: The list of weights has -0.38 for PFS"),
        (LEVELS, LEVELS + "\nweights: {OS: 1}", "both 'levels' and 'weights'"),
        ("levels", "weights", "line 3: The initial weights sum to 0.025, as levels would"),
        ("  OS: {PFS", "  0S: {PFS", "line 6: 'transitions' names '0S'"),
        ("  OS: {PFS", "  PFS: {OS", "line 6: 'transitions' has 'PFS' twice"),
        ("{PFS: 1 - epsilon", "{PFZ: 1 - epsilon", "line 6: Row OS names 'PFZ'"),
        ("{PFS: 1 - epsilon", "{PFS: 1", "line 6: Row OS sums to"),
        ("{PFS: 1 - epsilon", "{OS: 1 - epsilon", "line 6: Row OS has 1−ε on the diagonal"),
        ("{PFS: 1 - epsilon", "{PFS", "line 6: Row OS: 'PFS' has no number"),
        ("{PFS: 1 - epsilon, ORR: epsilon}", "PFS", "line 6: Row OS must be a list, or a mapping"),
        ("Overall survival", "0.5", "line 2: The label of OS is not text"),
        (LEVELS, LEVELS + "\nsides: 3", "line 4: 'sides' cannot be '3'"),
        (LEVELS, LEVELS + "\ntests: [{test: sime, hypotheses: [OS]}]", "line 4: 'tests' has the"),
        (LEVELS, LEVELS + "\ntests: [{test: simes, hypotheses: [QoL]}]", "line 4: A group in"),
        (LEVELS, LEVELS + "\ntests: [{test: simes, hypotheses: [OS], df: 9}]", "only a parametric"),
        (LEVELS, LEVELS + "\nlayout: {order: [QoL]}", "line 4: 'layout' names 'QoL'"),
        (LEVELS, LEVELS + "\n" + LOOKS, "line 6: "),
    ],
)
def test_an_error_points_at_its_line(old, new, cause):
    assert cause in refusal(read, BY_NAME.replace(old, new))


def test_parameters_reach_alpha_the_looks_and_the_layout():
    text = BY_NAME.replace("0.025", "a") + LOOKS + "layout: {positions: {OS: [x, 2*x]}}\n"
    graph = read(text + "parameters: {a: 0.025, x: 3, early: 100}", parameters={"early": 300})
    assert (graph.alpha, graph.layout.positions) == (Fraction(1, 40), {"OS": (3, 6)})
    assert graph.plan.schedules["OS"].information == (300, 400)
    assert "no parameter 'late'" in refusal(read, BY_NAME, parameters={"late": 1})


def test_text_and_bytes_in_memory():
    design = read_strategy(InMemory("typed", (EXAMPLES / "case-2.yaml").read_bytes()))
    assert design == fb.read_design(EXAMPLES / "case-2.yaml")
    saved = DATA / "saved-graphs" / "graphicalMCP.rds"
    assert fb.read_graph(InMemory("upload", saved.read_bytes())) == fb.read_graph(saved)
    matrix, weights = InMemory("m", b",A,B\nA,0,1\nB,1,0"), InMemory("w", b"A,1\nB,0")
    assert numbers(fb.read_graph(matrix, weights=weights)) == [["1", "1 0", "0 1", "1 0"]]
    assert "typed.yaml: The file is empty" in refusal(read, "")


def test_a_line_break_in_a_name_is_a_space():
    graph = read(BY_NAME.replace("ORR", '"Response\\n rate"'))
    assert (graph.hypotheses[2], numbers(graph)) == ("Response rate", NUMBERS)
