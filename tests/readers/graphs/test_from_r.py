"""All that R saves with a graph is harmless, is used, or stops the run."""

from fractions import Fraction

import pytest

import fbcompile as fb
from fbcompile.readers.files.text import InMemory
from tests.readers.reading import numbers, refusal
from tests.readers.test_graphs import SAVED, THIRDS

P = {"H1": 0.011, "H2": 0.0135, "H3": 0.02}  # Made up.
W, M = "c(A = 0.75, B = 0.25)", "structure(c(0, 1, 1, 0), dim = c(2L, 2L))"
NUMBERS = [["1", "3/4 1/4", "0 1", "1 0"]]
CORRELATION = "structure(c(1, 0.5, 0.5, 1), dim = c(2L, 2L))"
HOLM = "alpha: 0.05\nfamilies: {F: {hypotheses: [A, B], procedure: holm, weights: [3/4, 1/4]}}"


def graph(attributes=""):
    return (
        f'structure(list(hypotheses = {W}, transitions = {M}), class = "initial_graph"{attributes})'
    )


def read(text, **options):
    return fb.read_graph(InMemory("g.txt", text.encode()), **options)


def table(headings, *rows):
    cells = ", ".join(f'"{row[k]}"' for k in range(3) for row in rows)
    names = ", ".join(f'"{name}"' for name in headings.split())
    return f"structure(c({cells}), dim = c({len(rows)}L, 3L), dimnames = list(NULL, c({names})))"


def shiny(more=""):
    name = r"A\\nAll \\u03b1"
    nodes = table("Name Alpha Group", (name, "0.025*3/4", ""), ("B", "0.025/4", ""), ("", "", ""))
    edges = table("From To Weight", (name, "B", "1"), ("B", name, "1"))
    places = table("Hypothesis x y", ("B", "1", "-1"), (name, "0", "2"))
    fields = f"hypothesesMatrix = {nodes}, trwtMatrix = {edges}, nodeposMatrix = {places}"
    return f'list(hgraph_inputs = list({fields}, spending_interim_1 = "info", size = 5L{more}))'


# The adjusted p-values are those that the packages gave when the files were saved.
@pytest.mark.parametrize(
    ("name", "alpha", "adjusted"),
    [
        ("result_gMCPLite.rds", "0.025", [0.0286956522, 0.027, 0.0286956522]),
        ("graph_and_result.RData", "0.05", [0.0286956522, 0.027, 0.0286956522]),
        ("result_gMCPLite_simes.rds", "0.05", [0.0233333333, 0.021375, 0.02]),
        ("gui_simes.rds", None, [0.0233333333, 0.021375, 0.02]),
        ("gui_parametric.rds", None, [0.0277579211, 0.0251940738, 0.0277579211]),
        ("result_graphicalMCP_simes.rds", "0.05", [0.0286956522, 0.0220909091, 0.0286956522]),
        ("result_graphicalMCP_simes.txt", "0.05", [0.0286956522, 0.0220909091, 0.0286956522]),
        ("result_graphicalMCP_power.rds", "0.05", [0.0286956522, 0.0220909091, 0.0286956522]),
        ("result_graphicalMCP_parametric.rds", "0.025", [0.0277579211, 0.027, 0.0277579211]),
    ],
)
def test_a_saved_test_is_the_one_that_is_run(name, alpha, adjusted):
    saved = fb.read_graph(SAVED / name)
    assert saved.alpha == (alpha and Fraction(alpha))
    outcomes = fb.run(saved.with_alpha(0.025), P).hypotheses.values()
    within = 5e-5 if name == "gui_parametric.rds" else 1e-8  # gMCP integrates by Monte Carlo.
    assert [float(each.adjusted_p) for each in outcomes] == pytest.approx(adjusted, abs=within)


def test_a_saved_simes_test_is_not_holms(cli, write):
    design = write("holm.yaml", HOLM)
    assert cli("verify", design, write("g.txt", graph(', test = "Simes"'))).code == 1
    assert cli("verify", design, write("g.txt", graph(", alpha = 0.025"))).code == 1
    ignored = cli("verify", design, write("g.txt", graph(", rho = 0.5")), "--ignore", "rho")
    assert (ignored.code, ignored.out.count("'rho'")) == (0, 1)


@pytest.mark.parametrize(
    ("name", "cause", "ignore"),
    [
        ("gui_parametric_blocks.rds", "one constant", "test"),
        ("result_gMCPLite_parametric.rds", "does not keep the correlation", "test"),
        ("result_gMCPLite_extended.rds", "bonferroni.trimmed.simes.test", "test"),
        ("result_gMCPLite_upscale.rds", "scale the weights", "upscale"),
        ("result_gMCPLite.txt", "does not show which test", "test"),
        ("result_graphicalMCP_parametric.txt", "printed rounded", "test"),
    ],
)
def test_another_rule_is_never_substituted_unasked(name, cause, ignore):
    message = refusal(fb.read_graph, SAVED / name)
    assert cause in message and f"--ignore {ignore}" in message
    assert numbers(fb.read_graph(SAVED / name, ignore=[ignore])) == [["1", *THIRDS]]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (graph(', method = "closure"'), "method"),
        (graph(', test = "Hommel"'), "test"),
        (graph(', test = "parametric"'), "test"),
        (graph(f', test = "Bretz2011", corMat = {CORRELATION}'), "test"),
        (graph(f", corMat = {CORRELATION}"), "corMat"),
        (graph(', test_types = c("s", "b"), test_groups = list(1:3)'), "test_types"),
        (graph(", upscale = TRUE"), "upscale"),
        (graph(", eps = 0.001"), "eps"),
        (graph(', title = "For Simes tests"'), "notes"),
        (graph().replace("), class", ", gamma = 0.5), class"), "gamma"),
        (graph().replace("2L))", "2L), scale = 2)"), "scale"),
        ("# Use Hochberg here\n" + graph(), "notes"),
        (f'list(g = {graph()}, method = "simes")', "method"),
        (f'g <- {graph()}\ntest_types <- c("s", "b")', "test_types"),
        (f"list(g = {graph()}, R = {CORRELATION})", "R"),
        (f"list(g = {graph()}, settings = list(rho = 0.5))", "rho"),
        (f"list(g = {graph()}, alpha_one_sided = 0.025)", "alpha_one_sided"),
        (f"list(g = {graph()}, sided = 2)", "sided"),
        (f'list(g = {graph()}, os = structure(list(k = 3), class = "gsDesign"))', "os"),
        (
            f"list(g = {graph()}, eps = 0.001)".replace(
                "0, 1, 1, 0", r'"0", "1", "\\epsilon", "0"'
            ),
            "eps",
        ),
        (shiny(', design_type_2 = "gs_upload"'), "looks"),
        (shiny(", new_field = 1"), "new_field"),
    ],
    ids=lambda value: value[-25:],
)
def test_what_may_bear_on_the_graph_stops_the_run(text, name):
    assert f"--ignore {name}." in refusal(read, text)
    assert "ignored, as asked" in " ".join(read(text, ignore=[name]).assumed)


@pytest.mark.parametrize(
    "text",
    [
        "> dput(g)\n" + graph(),
        graph(', test = "Bonferroni", pvalues = c(0.1, NA), comment = "Final"'),
        graph().replace("dim =", ".Dim ="),
        f"list(g = {graph()}, p = c(0.01, 0.2), sim_corr = {CORRELATION}, upscale = FALSE)",
        f"list(w = {W}, G = {M}, p = c(0.01, 0.2))",
        f"list(start = {W}, G = {M}, p = c(0.5, 0.5))",
        f'list(plan = list(names = c("A", "B"), weights = c(0.75, 0.25), m = {M}))',
        f"list(w = {W}, edges = {table('from to weight', 'AB1', 'BA1')})",
        'structure(list(weight = c(0.75, 0.25), A = 0:1, B = 1:0), class = "data.frame", '
        'row.names = c("A", "B"))',
    ],
    ids=range(9),
)
def test_other_ways_to_save_one_graph(text):
    assert (read(text).hypotheses, numbers(read(text))) == (("A", "B"), NUMBERS)


@pytest.mark.parametrize(
    "name",
    ["plain.RData", "workspace_code.RData", "workspace_code_ascii.RData"]
    + [f"gMCPLite_thirds_{way}.txt" for way in ("printed", "dput")],
)
def test_the_graph_with_thirds(name):
    assert numbers(fb.read_graph(SAVED / name)) == [["1", *THIRDS]]


@pytest.mark.parametrize(
    ("text", "saved"),
    [
        ("gMCPLite_entangled_printed.txt", "gMCPLite_entangled_thirds.rds"),
        ("gMCPLite_entangled_dput.txt", "gMCPLite_entangled_thirds.rds"),
        ("gMCPLite_eps_printed.txt", "gMCPLite_eps.rds"),
        ("graphicalMCP_line_breaks.txt", "graphicalMCP_line_breaks.rds"),
    ],
)
def test_text_gives_what_the_saved_object_does(text, saved):
    assert numbers(fb.read_graph(SAVED / text)) == numbers(fb.read_graph(SAVED / saved))


def test_a_print_in_blocks_and_behind_knitrs_marks():
    text = (SAVED / "graphicalMCP_wide_printed.txt").read_text()
    holm = read("".join(f"#> {line}\n" for line in text.splitlines()))
    (part,) = holm.components
    assert part.weights == (Fraction(1, 14),) * 14
    assert all(list(row.values()) == [Fraction(1, 13)] * 13 for row in part.edges)
    assert "The printed 0.07692 is taken to be 1/13." in holm.assumed


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("graphicalMCP", "0.1429", "0.1437", "--ignore rounding"),
        ("gMCPLite", "graph\n", "graph\nSum of weight: 0.99997\n", "--ignore rounding"),
        ("graphicalMCP", "0.1429 0.0000", "0.1429", "does not fit the names"),
        ("graphicalMCP", "H1: 0.3333", "H1: NA", "already rejected"),
        ("gMCPLite", "H1 (weight", "H1 (rejected, weight", "already rejected"),
        ("gMCPLite", "H3  -(", "Page 2\nH3  -(", "does not fit the graph"),
        ("gMCPLite", "Edges:", "", "not followed by the edges"),
    ],
)
def test_prints_that_cannot_be_trusted(name, old, new, cause):
    text = (SAVED / f"{name}_thirds_printed.txt").read_text()
    assert cause in refusal(read, text.replace(old, new))


def test_one_of_several_is_chosen_by_name():
    both = SAVED / "graph_and_simes_result.RData"
    assert "--graph-object" in refusal(fb.read_graph, both)
    assert fb.read_graph(both, graph_object="result").tests[0].hypotheses == ("H1", "H2")
    assert not fb.read_graph(both, graph_object="graph").tests
    assert "Did you mean 'result'" in refusal(fb.read_graph, both, graph_object="results")
    before = fb.read_graph(SAVED / "graphicalMCP_updated.rds", graph_object="initial_graph")
    assert numbers(before) == [["1", *THIRDS]]
    assert "could be the initial weights" in refusal(read, f"list(w1 = {W}, w2 = {W}, m = {M})")


def test_alpha_beside_the_graph_is_used_and_that_is_said():
    saved = fb.read_graph(SAVED / "workspace.RData")
    assert (saved.alpha, "'alpha' is taken" in saved.assumed[0]) == (Fraction(1, 40), True)


def test_levels_and_positions():
    hgraph = read(
        'list(nameHypotheses = c("A\\nAll α", "B"), alphaHypotheses = c(0.01875, 0.00625), '
        f"m = {M}, x = 0:1, y = c(2, -1))"
    )
    for saved in (hgraph, read(shiny(', design_type_1 = "fix", design_type_3 = "gs_upload"'))):
        assert (saved.alpha, numbers(saved)) == (Fraction(1, 40), NUMBERS)
        assert saved.layout.positions == {"A All α": (0, -2), "B": (1, 1)}
    assert fb.read_graph(SAVED / "gui_simes.rds").layout.positions["H3"] == (200, 300)


def test_gmcpshinys_file():
    result = fb.run(fb.read_graph(SAVED / "gMCPShiny.rds"), {"A": 0.01, "B": 0.018, "C": 0.03})
    assert [float(each.adjusted_p) for each in result.hypotheses.values()] == [0.02, 0.024, 0.03]


def test_a_space_matches_a_line_break(cli, write):
    path = SAVED / "graphicalMCP_line_breaks.rds"
    p = write("p.csv", 'hypothesis,p\nH1: OS All,0.01\n"H2: PFS\nAll",0.02')
    outcome = cli("test", path, p, "--alpha", "0.025")
    assert "H1: OS All and H2: PFS All" in outcome.out


@pytest.mark.parametrize(
    "text",
    [
        "library(graphicalMCP)\ng <- bonferroni_holm(3)",
        "w <- c(A = 0.5, B = 0.5)\nm <- rbind(c(0, 1), c(1, 0))",
        "g = matrix2graph(m)",
        graph().replace("0.75", "3/4"),
        graph().replace(W, 'Sys.getenv("weights")'),
    ],
    ids=range(5),
)
def test_a_script_is_not_run(text):
    message = refusal(read, text)
    assert "This is an R script" in message and "saveRDS" in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [(graph()[:-30], "ends too soon"), ("list(" * 99, "nested deeper"), ("c(1:1e9)", "more items")],
    ids=range(3),
)
def test_broken_dput_text(text, cause):
    assert cause in refusal(read, text)
