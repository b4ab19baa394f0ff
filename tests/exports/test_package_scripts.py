"""Base R parses every script and evaluates its matrices. Stand-ins take the packages' place."""

import random
from fractions import Fraction

import pytest

from fbcompile import lower
from fbcompile.design.model import Design
from fbcompile.exports.api import export
from fbcompile.readers.strategy import read_design
from tests.exports.designs import AWKWARD_NAMES, chain, family
from tests.exports.packages import PACKAGES
from tests.exports.rscript import require, run_r
from tests.generate import random_design
from tests.paths import EXAMPLE_DESIGNS

DRIVER = r"""
setClass("graphMCP", representation(m = "matrix", weights = "numeric", nodeAttr = "list"))
setClass("entangledMCP", representation(subgraphs = "list", weights = "numeric"))
library <- function(package) NULL
matrix2graph <- function(m, weights) new("graphMCP", m = m, weights = weights)
graph_create <- function(hypotheses, transitions) matrix2graph(transitions, hypotheses)
say <- function(...) writeLines(paste(c(...), collapse = "\t"))

for (number in seq_len(count)) {
  script <- new.env()
  source(sprintf("%d.R", number), local = script)
  stopifnot(is.function(script$test_design))
  graph <- script$graph
  entangled <- is(graph, "entangledMCP")
  parts <- if (entangled) graph@subgraphs else list(graph)
  epsilon <- if (is.null(script$epsilon)) 0 else script$epsilon
  numbers <- c(script$alpha, if (entangled) graph@weights else 1)
  for (part in parts) {
    stopifnot(identical(dimnames(part@m), rep(dimnames(parts[[1]]@m)[1], 2)))
    edges <- t(part@m)
    if (is.character(edges)) {
      edges <- gsub("\\epsilon", epsilon, edges, fixed = TRUE)
      edges <- vapply(edges, function(text) eval(str2lang(text), baseenv()), 0)
    }
    numbers <- c(numbers, part@weights, edges)
  }
  say(vapply(rownames(parts[[1]]@m), function(name) paste(utf8ToInt(name), collapse = " "), ""))
  say(sprintf("%.17g", c(epsilon, numbers)))
}
"""


@pytest.fixture(params=PACKAGES)
def target(request):
    require()
    return request.param


def assert_same_graphs(folder, cases, **environment):
    """Each case is a script and the graph that it must build."""
    for number, (script, _) in enumerate(cases, 1):
        (folder / f"{number}.R").write_text(script, encoding="utf-8")
    printed = run_r(folder, f"count <- {len(cases)}{DRIVER}", **environment)
    for (script, graph), names, numbers in zip(cases, printed[::2], printed[1::2], strict=True):
        found = tuple("".join(chr(int(code)) for code in name.split()) for name in names)
        assert found == graph.hypotheses
        epsilon, *values = map(float, numbers)
        numeric = graph.substituted({"epsilon": Fraction(epsilon)})
        expected = [graph.alpha, *(part.weight for part in numeric.components)]
        for part in numeric.components:
            expected += [*part.weights, *(edge for row in part.transitions for edge in row)]
        assert values == pytest.approx(list(map(float, expected)), rel=1e-14, abs=0), script


def test_examples_and_random_designs(target, tmp_path):
    rng = random.Random(4)
    designs = [design for design in map(read_design, EXAMPLE_DESIGNS) if not design.plan]
    designs = [d.with_parameters(dict.fromkeys(d.free_parameters, "2/7")) for d in designs]
    designs += [random_design(rng) for _ in range(15)]
    written = [export(design, target, nearest=True) for design in designs]
    assert_same_graphs(tmp_path, [(each.text, each.graph) for each in written])


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_names_and_labels_stay_text(target, locale, tmp_path):
    code = 'x\nstop("ran")\rstop("ran") Δ'
    families = {
        code: {"hypotheses": dict.fromkeys(AWKWARD_NAMES, code), "procedure": "hochberg"},
        f"{code}2": {"hypotheses": ["a\\", 'b"'], "procedure": "all-or-none"},
    }
    families[code]["to"] = {f"{code}2": 1}
    written = export(Design(families, "0.05", name=code), target, nearest=True)
    assert written.graph.hypotheses == (*AWKWARD_NAMES, f"{code}2")
    assert_same_graphs(tmp_path, [(written.text, written.graph)], LC_ALL=locale)


def with_parameters(first, second):
    return chain(
        family("holm", 2, weights=[first, f"1 - {first}"]),
        family("holm", 2, gamma=f"{second}**2"),
        family("holm", 2),
        parameters={first: "1/3", second: "0.6"},
    )


def test_no_parameter_name_breaks_a_script(target, tmp_path):
    pairs = [
        *[("gamma", "γ"), ("c", "t"), ("graph", "p"), ("if", "T"), ("weights", "matrix")],
        *[("_x", "NA_real_"), ("e", "edges"), ("par_if", "if"), ("r", "r1"), ("权", "é")],
    ]
    cases = [(export(d, target).text, lower(d)) for d in (with_parameters(*p) for p in pairs)]
    assert all(" <- 1/3" in script and " <- 0.6" in script for script, _ in cases)
    assert_same_graphs(tmp_path, cases)


def test_an_open_parameter_is_set_by_the_user(target, tmp_path):
    design = with_parameters("r", "gamma").with_parameters({"gamma": None})
    script = export(design, target).text
    chosen = lower(design.with_parameters({"gamma": "0.9"}))
    assert_same_graphs(tmp_path, [("gamma <- 0.9\n" + script, chosen)])
    with pytest.raises(AssertionError, match="leaves gamma open"):
        assert_same_graphs(tmp_path, [(script, None)])


def test_changing_a_variable_gives_the_changed_design(target, tmp_path):
    design = with_parameters("r", "root")
    script = export(design, target).text.replace("r <- 1/3", "r <- 0.9")
    changed = design.with_parameters({"r": "0.9", "root": "-0.5"})
    assert_same_graphs(tmp_path, [(script.replace("root <- 0.6", "root <- -0.5"), lower(changed))])
    with pytest.raises(AssertionError, match="is not TRUE"):
        assert_same_graphs(tmp_path, [(script.replace("root <- 0.6", "root <- 1"), None)])
