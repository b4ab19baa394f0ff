"""Graphs as JSON, as matrices, and as R saves them."""

import datetime
import json
from fractions import Fraction

import pytest

import fbcompile as fb
from tests.paths import DATA
from tests.readers.reading import numbers, refusal, workbook

SAVED = DATA / "saved-graphs"
THIRDS = ["1/3 1/2 1/6", "0 1/3 2/3", "1/10 0 9/10", "1/7 0 0"]
CSV = ",weight,H1,H2,H3\nH1,1/3,0,1/3,2/3\nH2,0.5,0.1,0,0.9\nH3,1/6,1/7,0,0\n"
BARE = ",H1,H2,H3\nH1,0,1/3,2/3\nH2,0.1,0,0.9\nH3,1/7,0,0\n"
ROWS = [
    [None, "H1", "H2", "H3", "Initial weight"],
    ["H1", None, 1 / 3, 1 - 1 / 3, 1 / 3],
    ["H2", 1 - 0.9, None, 0.9, 0.5],
    ["H3", 1 / 7, None, None, 1 / 6],
]
SPEC = {
    "hypotheses": ["H1", "H2", "H3"],
    "weights": [1 / 3, 0.5, 1 / 6],
    "transitions": [[0, 1 / 3, 1 - 1 / 3], [1 - 0.9, 0, 0.9], ["1/7", 0.0, 0]],
}
FILES = {
    "weights in a column": CSV,
    "weights in the last row": BARE + "Weights,1/3,1/2,1/6",
    "weights in the first row": BARE.replace("\n", "\nw,1/3,1/2,1/6\n", 1),
    "rows in another order": ",w,H1,H2,H3\nH3,1/6,1/7,0,0\nh1,1/3,0,1/3,2/3\nH2,.5,.1,0,.9",
    "names last": "H1,H2,H3,w,name\n0,1/3,2/3,1/3,H1\n1/7,0,0,1/6,H3\n.1,0,.9,.5,H2",
    "no row names": "w,H1,H2,H3\n1/3,0,1/3,2/3\n.5,.1,0,.9\n1/6,1/7,0,0",
    "blanks and dashes": ",w,H1,H2,H3\nH1,1/3,NA,1/3,2/3\nH2,50%,10%,-,90%\nH3,1/6,1/7,,–",
    "labels and totals": ",label,w,H1,H2,H3,Sum\n"
    "H1,High,1/3,0,1/3,2/3,1\nH2,Low,.5,.1,0,.9,1\nH3,QoL,1/6,1/7,0,0,1/7",
    "title and footnote": f"Figure 2, as a matrix\n\n{CSV}\nSource: SAP, version 3",
    "decimal commas": CSV.replace(",", ";").replace(".", ","),
    "Excel's Unicode text": CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "workbook": workbook(Notes=[["Plan", 3]], Graph=[["Title"], [], *ROWS]),
    "JSON": json.dumps(SPEC),
    "JSON in UTF-16": json.dumps(SPEC, indent=2).encode("utf-16"),
    "JSON with whole numbers as floats": json.dumps(SPEC | {"format_version": 1.0}),
    "JSON with named weights": json.dumps(SPEC | {"weights": {"H3": "1/6", "H2": 0.5, "H1": "⅓"}}),
}


@pytest.mark.parametrize("kind", FILES)
def test_every_layout_gives_the_same_graph(write, kind):
    graph = fb.read_graph(write("graph", FILES[kind]))
    assert (graph.hypotheses, numbers(graph)) == (("H1", "H2", "H3"), [["1", *THIRDS]])


@pytest.mark.parametrize(
    "weights",
    [
        '"","x"\n"H3",1/6\n"H2",0.5\n"H1",1/3',
        "H1;1/3\nH2;0,5\nH3;1/6\nTotal;1",
        "H2,H1,H3\n0.5,1/3,1/6",
        "name,level,weight\nH1,.01,1/3\nH2,.02,1/2\nH3,.03,1/6",
        '{"H1": "1/3", "H2": 0.5, "H3": "1/6"}',
    ],
)
def test_weights_in_a_second_file(write, weights):
    graph = fb.read_graph(write("g.csv", BARE), weights=write("w.txt", weights))
    assert numbers(graph) == [["1", *THIRDS]]


def test_weights_on_another_sheet(write):
    matrix, weights = [row[:-1] for row in ROWS], [[row[0], row[-1]] for row in ROWS]
    path = write("g.xlsx", workbook(Weights=weights, Matrix=matrix))
    assert numbers(fb.read_graph(path, weights=path)) == [["1", *THIRDS]]


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ("0.5\n0.25\n0.25", "The weights have no names"),
        ("H1,0.5\nH2,0.5", "no weight for H3"),
        ("H1,0.5\nH2,0.5\nH3,0\nH4,0", "'H4' is not in the matrix"),
        ("H1,0.5\nH2,0.5\nH3,0\nH1,0", "H1 is listed twice"),
        ("H1,0,5\nH2,0,5\nH3,0", "not clear where the weights are"),
        ("h,p\nH1,0.01\nH2,0.02\nH3,0.03", "not clear where the weights are"),
    ],
)
def test_unusable_weights(write, weights, cause):
    assert cause in refusal(fb.read_graph, write("g.csv", BARE), weights=write("w.csv", weights))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CSV.replace("0.9", "0.95"), "Row H2 sums to 1.05"),
        (CSV.replace("0.1,0,", "0,0.1,"), "Row H2 has 0.1 on the diagonal"),
        (CSV.replace("0.1", "-0.1"), "Row H2 has -0.1 for H1"),
        (CSV.replace("0.5", "0.6"), "The list of weights sums to 1.1"),
        (CSV.replace("0.1", "NA"), "line 3: Row H2: 'NA' is not a number"),
        (CSV.replace("0.5", "n/a"), "'n/a' is not a number"),
        (CSV.replace("0.5", ""), "line 3: There is no weight for H2"),
        (CSV.replace("0.1", "0,1"), "line 3: This row has 6 cells"),
        (CSV.replace("0.1,", ""), "line 3: This row has 4 cells"),
        (CSV.replace("\nH3", "\nH33"), "Did you mean 'H3'?"),
        (",w,A,B,C\nA,1,0,.5,\\epsilon\nB,0,1,0,", "The column 'C' has no row"),
        (CSV + "H3,0,0,0,0", "more than one row named"),
        (CSV + "\n" + CSV, "more than one matrix"),
        ("w,A,B\n1,0,1\n0,1,0\nw,A,B\n0,0,1\n1,1,0", "more than one matrix"),
        ("to\\from" + CSV, "Transpose it"),
        (",,From\nTo" + CSV, "Transpose it"),
        (BARE, "name a second file with --weights"),
        (CSV + "w,,1,0,0", "The weights are given twice"),
        (workbook(A=ROWS, B=ROWS), "'A' and 'B' could each be meant"),
        (workbook(A=[*ROWS[:3], ["H3", datetime.date(2024, 1, 7), 0, 0, 0]]), "Type =1/2 or 0.5"),
        (workbook(A=[*ROWS[:3], ["H3", "=1/7", 0, 0, 0]]), "The formula =1/7 has no value"),
        (workbook(A=[*ROWS[:3], ["H3", "#REF!", 0, 0, 0]]), "'#REF!', is not a number"),
        (json.dumps(SPEC | {"weigths": []}), "Did you mean 'weights'?"),
        (json.dumps(SPEC | {"weights": [1, 0]}), "2 weights for 3 hypotheses"),
        (json.dumps(SPEC | {"format_version": 2}), "in format 2, and this release reads 1"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "workbook",
)
def test_an_invalid_or_doubtful_graph_is_refused(write, content, cause):
    assert cause in refusal(fb.read_graph, write("graph", content))


def test_rounded_entries_stay_as_written(write):
    graph = fb.read_graph(write("g.csv", CSV.replace("1/7", "0.142857")))
    assert graph.components[0].transitions[2][0] == Fraction(142_857, 10**6)


@pytest.mark.parametrize(
    "path",
    [*SAVED.glob("graphicalMCP_thirds*"), SAVED / "gMCPLite_thirds.rds", SAVED / "workspace.RData"],
    ids=lambda path: path.name,
)
def test_every_way_that_r_saves_gives_the_same_graph(path):
    graph = fb.read_graph(path)
    assert (graph.hypotheses, numbers(graph)) == (("H1", "H2", "H3"), [["1", *THIRDS]])


SYMBOLIC, SMALL = "1 - epsilon 0 epsilon/2 epsilon/2", "9999/10000 0 1/20000 1/20000"


@pytest.mark.parametrize(
    ("name", "gate"),
    [
        ("gMCPLite_eps.rds", SYMBOLIC),
        ("gMCPLite_eps.RData", SYMBOLIC),
        ("gMCPLite_eps_matrix.csv", SYMBOLIC),
        ("gMCPLite_numeric.rds", "999/1000 0 1/2000 1/2000"),
        ("graphicalMCP.rds", SMALL),
        ("graphicalMCP.RData", SMALL),
        ("graphicalMCP_transitions.csv", SMALL),
        ("graphicalMCP_transitions_csv2.csv", SMALL),
        ("graphicalMCP_transitions_norownames.csv", SMALL),
        ("graphicalMCP_weights_and_transitions.csv", SMALL),
    ],
)
def test_two_holm_pairs_behind_a_gate(name, gate):
    bare = name.endswith(".csv") and "weights" not in name
    graph = fb.read_graph(
        SAVED / name, weights=SAVED / "graphicalMCP_weights.csv" if bare else None
    )
    assert numbers(graph) == [["1", "1/2 1/2 0 0", "0 1 0 0", gate, "0 0 0 1", "0 0 1 0"]]


def test_entangled_graphs():
    assert numbers(fb.read_graph(SAVED / "gMCPLite_entangled_thirds.rds")) == [
        ["1/3", *THIRDS],
        ["2/3", "1 0 0", "0 1/2 1/2", "1/2 0 1/2", "1/2 1/2 0"],
    ]
    gated, parallel = numbers(fb.read_graph(SAVED / "gMCPLite_entangled.rds"))
    assert (gated[0], gated[3], parallel[0], parallel[3]) == ("1/2", SYMBOLIC, "1/2", "0 0 1/2 1/2")


def test_gmcps_variables():
    path = SAVED / "gMCPLite_variables.rds"
    assert fb.read_graph(path).free_parameters == ("a", "gamma")
    assert numbers(fb.read_graph(path, parameters={"gamma": "1/4", "a": "1/5"})) == [
        ["1", "1/2 1/2 0", "0 1/4 3/4", "1 - epsilon**2 0 epsilon**2", "1/20 2/5 0"]
    ]


def test_names_in_each_of_rs_encodings():
    graph = fb.read_graph(SAVED / "graphicalMCP_accents.rds")
    assert graph.hypotheses == ("Größe", "Süd", "Δ FEV1")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("two_graphs.RData", "several graphs: plan and sensitivity"),
        ("bare_matrix.rds", "The matrix has no initial weights"),
        ("graphicalMCP_deleted.rds", "already rejected or deleted"),
        ("gMCPLite_rejected.rds", "already rejected or deleted"),
    ],
)
def test_r_files_that_are_refused(name, cause):
    assert cause in refusal(fb.read_graph, SAVED / name)


def test_a_damaged_r_file(write):
    path = write("g.rds", (SAVED / "graphicalMCP.rds").read_bytes()[:100])
    assert "cannot be read as an R file" in refusal(fb.read_graph, path)


@pytest.mark.parametrize("name", ["epsilon", "Epsilon", "ε"])
def test_a_value_for_epsilon_is_not_dropped(write, name):
    matrix = [[0, "1 - epsilon", "epsilon"], [1, 0, 0], [0, 0, 0]]
    path = write("g.json", SPEC | {"transitions": matrix, "parameters": {name: 0.1}})
    with pytest.raises(fb.InputError, match=f"'{name}' cannot be the name of a parameter"):
        fb.read_graph(path)


def test_names_in_another_letter_case_are_matched_and_that_is_said(write):
    graph = fb.read_graph(write("g.csv", CSV))
    verdict = fb.verify(graph, fb.read_graph(write("lower.csv", CSV.lower())))
    assert verdict.equivalent
    assert "h1 as H1, h2 as H2 and h3 as H3" in str(verdict)
    changed = fb.read_graph(write("changed.csv", CSV.lower().replace("0.1,0,0.9", "0.9,0,0.1")))
    assert set(fb.verify(graph, changed).witness.p) == {"H1", "H2", "H3"}


def test_names_that_only_letter_case_tells_apart_are_not_mixed_up(write):
    one, other = (
        fb.read_graph(write("g.json", SPEC | {"hypotheses": names}))
        for names in (["Ha", "HA", "b"], ["ha", "hA", "b"])
    )
    assert "different sets of hypotheses" in fb.verify(one, other).summary
