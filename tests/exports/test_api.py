import json
import random
import re
from fractions import Fraction

import pytest

from fbcompile.common.errors import InputError, NotExactError
from fbcompile.common.version import __version__
from fbcompile.execution.execute import execute
from fbcompile.exports import api
from fbcompile.exports.api import export
from fbcompile.exports.targets import ALL
from fbcompile.proof.verdict import Verdict
from tests.exports.designs import HOLM_PAIRS, SIMES, chain, family
from tests.generate import graph_of, random_design, random_pvalues

LAST = family("holm", 2)
ENTANGLED = chain(family("holm", 3, gamma="1/2"), LAST)
TRUNCATED_HOCHBERG = chain(family("hochberg", 2, gamma="1/2"), LAST)
DEEP_RETEST = chain(*[family("bonferroni", 2)] * 5, LAST, retest=True)
TARGETS = [target.name for target in ALL]
EVERY = " ".join(TARGETS)

ABLE = {
    "plain": (HOLM_PAIRS, EVERY),
    "truncated pair": (chain(family("holm", 2, gamma="1/2"), LAST), EVERY),
    "entangled": (ENTANGLED, "json weights gmcp gmcplite"),
    "hochberg": (chain(family("hochberg", 3), LAST), "json graphicalmcp"),
    "simes in a family": (chain(family("hommel", 3), LAST), "json graphicalmcp"),
    "simes throughout": (SIMES, "json graphicalmcp gmcp gmcplite"),
    "truncated hochberg": (TRUNCATED_HOCHBERG, "json"),
    "entangled and hochberg": (
        chain(family("holm", 3, gamma="1/2"), family("hochberg", 2)),
        "json",
    ),
    "merged": (chain(family("all-or-none", 2), LAST), "json weights graphicalmcp gmcp gmcplite"),
    "serial gate": (chain(family("bonferroni", 2, gate="serial"), LAST), ""),
    "deep retesting": (DEEP_RETEST, "json weights"),
}


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("kind", ABLE)
def test_an_export_is_exact_or_refused_or_marked(kind, target):
    design, able = ABLE[kind][0], [*ABLE[kind][1].split(), "r"]
    nearest = export(design, target, nearest=True)
    assert nearest.exact == (target in able)
    if nearest.exact:
        assert export(design, target) == nearest
        assert ("proved" in nearest.notes[0]) == (target != "r")
        assert "inexact" not in nearest.text.casefold()
        return
    with pytest.raises(NotExactError) as refusal:
        export(design, target)
    message = str(refusal.value)
    assert set(able) - {"json"} == set(re.findall(r"--to (\w+)", message)) - {"json"}
    assert message.count("`fbcompile test`") == 1
    assert "inexact" in nearest.text.casefold()

    (claim,) = [note for note in nearest.notes if note.startswith("With the p-values")]
    values, first, second = re.split("the design rejects|this rejects", claim)
    p = dict.fromkeys(design.hypotheses, Fraction(1))
    p |= {name: Fraction(value) for name, value in re.findall(r"(H\d+) = ([^, ]+)", values)}
    rejected = [list(execute(each, p).rejected) for each in (design, nearest.graph)]
    assert rejected == [re.findall(r"H\d+", first), re.findall(r"H\d+", second)]
    assert rejected[0] != rejected[1]


def test_the_nearest_single_graph_scales_the_inner_edges():
    (component,) = export(ENTANGLED, "graphicalmcp", nearest=True).graph.components
    assert component.transitions[0] == (0, *[Fraction(1, 4)] * 4)


def test_dropping_a_group_never_rejects_more():
    rng = random.Random(2)
    for _ in range(15):
        design = random_design(rng, procedures=("hochberg", "hommel"), families=3, serial=0)
        graph = export(design, "gmcplite", nearest=True).graph
        for p in (random_pvalues(rng, design) for _ in range(10)):
            assert set(execute(graph, p).rejected) <= set(execute(design, p).rejected)


def test_a_family_that_no_alpha_reaches_is_no_obstacle():
    spec = chain(LAST, family("hochberg", 3, gamma="1/2")).to_dict()
    spec["families"]["F1"]["to"] = {}
    assert all(export(HOLM_PAIRS.from_dict(spec), target).exact for target in TARGETS)


def test_a_graph_that_fails_its_proof_is_not_written(monkeypatch):
    monkeypatch.setattr(api, "verify", lambda *_, **__: Verdict(False, "They differ."))
    with pytest.raises(NotExactError, match="failed its proof"):
        export(HOLM_PAIRS, "gmcp")


def test_an_unfinished_proof_is_not_called_one(monkeypatch):
    monkeypatch.setattr(api, "verify", lambda *_, **__: Verdict(None, "Undecided."))
    assert "did not finish" in export(HOLM_PAIRS, "gmcp").notes[0]


def test_only_tables_need_a_value_for_every_parameter():
    design = chain(family("holm", 2, gamma="g"), LAST, parameters={"g": None})
    assert json.loads(export(design, "json").text)["exact_if_positive"] == ["1 - g"]
    assert "stopifnot(g > 0, g < 1)" in export(design, "graphicalmcp").text
    for target in ("csv", "weights"):
        with pytest.raises(InputError, match="A value is needed for g"):
            export(design, target)


def test_parameters_tied_by_an_equation_need_values():
    design = chain(family("holm", 2, weights=["r", "s"]), parameters={"r": None, "s": None})
    with pytest.raises(InputError, match="A value is needed for r and s"):
        export(design, "gmcp")


@pytest.mark.parametrize("value", ["0", "1"])
def test_a_parameter_at_the_edge_of_its_range_is_filled_in(value):
    design = chain(
        family("holm", 2, gamma="g", weights=["r", "1 - r"]),
        LAST,
        parameters={"g": value, "r": "0.3"},
    )
    script = export(design, "graphicalmcp").text
    assert f"written out for g = {value}." in script
    assert "\nr <- 0.3\n" in script
    assert "\nstopifnot(r > 0, r < 1)\n" in script


def test_the_header_says_where_the_script_came_from():
    design = chain(LAST, name="Trial 7", alpha="1/30", sides=2)
    lines = export(design, "gmcplite").text.splitlines()
    assert lines[:2] == ["# Trial 7", f"# Written for gMCPLite by fbcompile {__version__}."]
    assert "alpha <- 1/30  # Two-sided." in lines


def test_gmcp_keeps_epsilon_symbolic_and_places_nodes_by_family():
    script = export(chain(LAST, family("holm", 1)), "gmcp").text
    assert r'"1 - \\epsilon"' in script
    assert "eps = epsilon" in script
    assert "graph@nodeAttr$X <- c(100, 250, 175)" in script
    assert "graph@nodeAttr$Y <- c(100, 100, 250)" in script


def test_a_large_graph_warns_of_graphicalmcps_cost():
    assert "2^20" in export(chain(family("bonferroni", 20)), "graphicalmcp").notes[-1]


def test_an_unknown_target():
    with pytest.raises(InputError, match="Did you mean 'gmcplite'"):
        export(HOLM_PAIRS, "gmcp-lite")


def test_a_hochberg_group_must_be_even_with_a_number_for_epsilon():
    tests = [{"test": "hochberg", "hypotheses": ["H1", "H2"]}]
    assert export(
        graph_of("1/2 1/2 0", "0 1 0", "1-epsilon 0 epsilon", "0 0 0", tests=tests), "graphicalmcp"
    ).exact
    with pytest.raises(NotExactError, match="not always equal"):
        export(graph_of("1/2-epsilon 1/2+epsilon", "0 1", "1 0", tests=tests), "graphicalmcp")
