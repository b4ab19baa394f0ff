"""Edge lists, levels, and the words around a matrix."""

from fractions import Fraction

import pytest

import fbcompile as fb
from tests.readers.reading import numbers, refusal, workbook

MATRIX = ",OS,PFS\nOS,0,1\nPFS,1,0\n"
WHOLE = ",weight,OS,PFS\nOS,0.8,0,1\nPFS,0.2,1,0\n"
NUMBERS = [["1", "4/5 1/5", "0 1", "1 0"]]
EDGES = "From,To,Weight\nA,B,1/3\nA,C,2/3\nB,A,1\n"
WEIGHTS = "name,weight\nD,0.25\nA,0.5\nB,0.25\nC,0\n"
P = "hypothesis,p\nOS,0.008\nPFS,0.02\n"  # Made up.


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def test_weights_that_may_be_levels_are_asked_about(cli, write):
    files = write("m.csv", MATRIX), write("p.csv", P)
    command = ("test", *files, "--weights", write("w.csv", '"","x"\n"OS",0.02\n"PFS",0.005'))
    command += ("--alpha", "0.025", "--json")
    asked = cli(*command)
    assert (asked.code, "--weights-are levels" in asked.err) == (2, True)
    for answer, adjusted in (("levels", [0.01, 0.02]), ("shares", [0.4, 0.8])):
        outcome = cli(*command, "--weights-are", answer)
        assert [h["adjusted_p"] for h in outcome.json["hypotheses"]] == adjusted
        assert ("weights sum to 0.025" in outcome.err) == (answer == "shares")


@pytest.mark.parametrize(
    ("matrix", "weights"),
    [
        (MATRIX, "name,level\nOS,0.02\nPFS,0.005"),
        (MATRIX, "Hypothesis;Initial α\nOS;2%\nPFS;0,5%"),
        (MATRIX, ",OS,PFS\nalpha,0.02,0.005"),
        (MATRIX, "name,weight,alpha\nOS,0.8,0.02\nPFS,0.2,0.005"),
        (MATRIX + "Significance level,0.02,0.005", None),
        (",Local alpha,OS,PFS\nOS,0.02,0,1\nPFS,0.005,1,0", None),
        (",weight,level,OS,PFS\nOS,0.8,0.02,0,1\nPFS,0.2,0.005,1,0", None),
        ("alpha = 0.025\n,level,OS,PFS\nOS,4*α/5,0,1\nPFS,α/5,1,0", None),
    ],
)
def test_a_heading_settles_that_they_are_levels(write, matrix, weights):
    graph = fb.read_graph(write("m.csv", matrix), weights=weights and write("w.csv", weights))
    assert (graph.alpha, numbers(graph)) == (Fraction(1, 40), NUMBERS)


def test_answers_that_do_not_fit(write):
    path = write("m.csv", WHOLE)
    assert "could be levels" in refusal(fb.read_graph, path, weights_are="levels")
    assert "Did you mean 'levels'" in refusal(fb.read_graph, path, weights_are="level")
    assert "Leave out --graph-object" in refusal(fb.read_graph, path, graph_object="g")
    misnamed = write("a.csv", WHOLE.replace("weight", "alpha"))
    assert "cannot be alpha" in refusal(fb.read_graph, misnamed)
    assert numbers(fb.read_graph(misnamed, weights_are="shares")) == NUMBERS


@pytest.mark.parametrize(
    ("note", "alpha", "sides"),
    [
        ("Figure 2.1. Graph for the primary analysis (SAP version 0.3)", None, None),
        (
            "Bonferroni-Holm; see Hommel, G. (2007). Simes tests. Stat Med, 26, 4063-4073",
            None,
            None,
        ),
        ("If OS is rejected its alpha goes to PFS", None, None),
        ("One-sided alpha = 0.025", "1/40", 1),
        ("Tested at the two-sided 5% level", "1/20", 2),
        ("The FWER is controlled at 0.025 (one-sided).", "1/40", 1),
        ("α: .05", "1/20", None),
    ],
)
@pytest.mark.parametrize("layout", ['"{}"\n' + WHOLE, WHOLE + '\n"{}"'], ids=["title", "footnote"])
def test_notes_that_are_harmless_or_used(write, layout, note, alpha, sides):
    graph = fb.read_graph(write("m.csv", layout.format(note)))
    assert (graph.alpha, graph.sides) == (alpha and Fraction(alpha), sides)
    assert (numbers(graph), len(graph.assumed)) == (NUMBERS, bool(alpha) + bool(sides))


@pytest.mark.parametrize(
    ("content", "subject"),
    [
        ("Weighted Simes tests\n" + WHOLE, "a test other than"),
        (WHOLE + "OS and PFS are tested by Hochberg's procedure", "a test other than"),
        (",test,weight,OS,PFS\nOS,Dunnett,0.8,0,1\nPFS,Dunnett,0.2,1,0", "a test other than"),
        (workbook(Graph=rows(WHOLE), Notes=[["Correlation", 0.5]]), "a test other than"),
        (workbook(Simes=rows(WHOLE)), "a test other than"),
        (WHOLE + "Lan-DeMets spending at each interim analysis", "interim looks"),
        (WHOLE + "The endpoints are co-primary", "co-primary"),
        ("Columns: from; rows: to\n" + WHOLE, "direction"),
        ("Graph after rejecting ORR\n" + WHOLE, "updated"),
        (WHOLE.replace("0,1", "0,1-epsilon") + "epsilon = 0.001", "a number for ε"),
        (WHOLE + "OS is tested at alpha = 0.02", "a level"),
        ("alpha = 0.05\n" + WHOLE + "alpha = 0.025", "more than one value for alpha"),
        (WHOLE + "One-sided or two-sided tests", "more than one value for sides"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "workbook",
)
def test_notes_that_stop_the_run_until_ignored(write, content, subject):
    path = write("graph", content)
    message = refusal(fb.read_graph, path)
    assert subject in message and "--ignore notes" in message
    assert "ignored, as asked" in " ".join(fb.read_graph(path, ignore=["notes"]).assumed)


def test_a_name_is_not_a_note(write):
    text = (WHOLE + "OS comes first").replace("OS", "OS interim")
    assert numbers(fb.read_graph(write("m.csv", text))) == NUMBERS


def test_a_note_in_the_file_of_weights(write):
    weights = write("w.csv", "name,weight\nOS,0.8\nPFS,0.2\nFor the Simes test")
    assert "w.csv, line 4" in refusal(fb.read_graph, write("m.csv", MATRIX), weights=weights)


@pytest.mark.parametrize(
    "edges",
    [
        EDGES,
        "Edges\n\n" + EDGES + "\nSource: SAP",
        '"","from","to","weight"\n"1","A","B",1/3\n"2","A","C",2/3\n"3","B","A",1',
        "weight;target;source;comment\n1/3;B;A;first\n2/3;C;A;\n1,0;A;B;back",
        "  from to weight\n1    A  B    1/3\n2    A  C    2/3\n3    B  A      1",
        workbook(Edges=rows(EDGES)),
    ],
    ids=range(6),
)
def test_edge_lists(write, edges):
    graph = fb.read_graph(write("edges", edges), weights=write("w.csv", WEIGHTS))
    assert graph.hypotheses == ("D", "A", "B", "C")
    assert numbers(graph) == [
        ["1", "1/4 1/2 1/4 0", "0 0 0 0", "0 0 1/3 2/3", "0 1 0 0", "0 0 0 0"]
    ]


def test_edges_and_weights_on_two_sheets(write):
    path = write("g.xlsx", workbook(Nodes=rows(WEIGHTS), Edges=rows(EDGES)))
    assert numbers(fb.read_graph(path, weights=path))[0][1] == "1/4 1/2 1/4 0"


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        (EDGES + "A,B,0", "line 5: The edge from A to B is listed twice"),
        (EDGES + "C A 1", "line 5: This line looks like a row"),
        (EDGES + "C,A,", "line 5: An edge lacks"),
        (EDGES + ",A,1", "line 5: An edge lacks"),
        (EDGES + "C,A,0,5", "line 5: It is not clear what '5' is"),
        (EDGES + "C,AA,1", "There is no weight for AA"),
        (EDGES + "B,C,1", "Row B sums to 2"),
        (EDGES + "C,C,1", "on the diagonal"),
        (EDGES + "C,A,=1/2", "has no value"),
        ("from,to,weight,graph\nA,B,1,1\nB,A,1,2", "It is not clear what '1' is"),
    ],
)
def test_doubtful_edge_lists(write, edges, cause):
    assert cause in refusal(fb.read_graph, write("e.csv", edges), weights=write("w.csv", WEIGHTS))


def test_a_merged_cell_is_not_0(write):
    def merge(book):
        book["Graph"].merge_cells("E2:E3")

    table = [
        [None, "w", "A", "B", "C"],
        ["A", 0.5, 0, 0, 1],
        ["B", 0.5, 0, 0, 1],
        ["C", 0, 0, 0, 0],
    ]
    assert "merged" in refusal(fb.read_graph, write("g.xlsx", workbook(merge, Graph=table)))


def test_levels_beside_weights_must_be_in_proportion(write):
    table = ",weight,level,OS,PFS\nOS,0.8,{},0,1\nPFS,0.2,{},1,0\n".format
    path = write("g.csv", table(0.0125, 0.0125))
    assert "--ignore levels" in refusal(fb.read_graph, path)
    assert numbers(fb.read_graph(path, ignore="levels")) == NUMBERS
    graph = fb.read_graph(write("g.csv", table("4*alpha/5", "α/5")))
    assert (numbers(graph), graph.alpha) == (NUMBERS, None)


def test_a_note_that_the_columns_pass_alpha_stops_the_run(write):
    path = write("g.csv", f"{WHOLE}Columns pass alpha to rows")
    assert "direction of the arrows" in refusal(fb.read_graph, path)
    path = write("g.csv", f"{WHOLE}Rows pass alpha to columns")
    assert numbers(fb.read_graph(path)) == NUMBERS


@pytest.mark.parametrize(
    ("corner", "weight", "options", "code"),
    [
        ("hypothesis", 0.125, (), 0),
        ("hypothesis", 0.2, ("--alpha", "0.025"), 0),
        ("hypothesis", 0.2, (), 2),
        ("hypothesis", 0.125, ("--alpha", "0.125"), 2),
        ("hypothesis", 0.0501, ("--alpha", "0.025"), 2),
        ("name", 0.125, (), 2),
    ],
)
def test_small_weights_in_our_own_export(cli, write, corner, weight, options, code):
    path = write("g.csv", f"{corner},weight,OS,PFS\r\nOS,{weight},0,1\r\nPFS,0,1,0\r\n")
    assert cli("check", path, *options).code == code


def test_the_sides_of_an_interval_are_not_those_of_the_graph(write):
    assert fb.read_graph(write("g.csv", f"{WHOLE}Two-sided CIs are reported")).sides is None
    assert fb.read_graph(write("g.csv", f"{WHOLE}One-sided tests, with two-sided CIs")).sides == 1


@pytest.mark.parametrize(
    "text",
    [
        f"{WHOLE}rho = 0.5",
        f"{WHOLE}Success requires both OS and PFS",
        f"{WHOLE}Tested only after OS and PFS are both rejected",
        f"{WHOLE}OBF boundaries at IA1",
        f'{WHOLE}"Entry (i,j) is the weight from j to i"',
        ",weight,rejected,OS,PFS\nOS,0.8,TRUE,0,1\nPFS,0.2,FALSE,1,0\n",
    ],
)
def test_short_notes_and_flags_stop_the_run(write, text):
    path = write("g.csv", text)
    assert "--ignore notes" in refusal(fb.read_graph, path)
    assert numbers(fb.read_graph(path, ignore="notes")) == NUMBERS
