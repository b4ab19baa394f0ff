"""Files laid out as version 1 of the schemas in rpact-com/alphagraph has them."""

from fractions import Fraction

import pytest

import fbcompile as fb

HALF, THIRD = Fraction(1, 2), Fraction(1, 3)


def number(expression, value=None):
    return {"display": expression, "expression": expression, "value": value}


def graph(first=None, labels=("H1", "H2"), **changes):
    """Holm's procedure on two."""
    weights = [first or number("0.5", 0.5), number("1/2", 0.5)]
    nodes = [
        {"id": f"n{k}", "label": labels[k], "weight": weights[k], "vis": {"x": 99 * k, "y": 0}}
        for k in (0, 1)
    ]
    edges = [
        {"id": a + b, "from": a, "to": b, "transition": number("1", 1), "vis": {}, "metadata": {}}
        for a, b in (("n0", "n1"), ("n1", "n0"))
    ]
    about = {"format": "alphagraph.graph", "version": 1, "id": "g", "label": "Trial"}
    rest = {"description": None, "parameters": [], "settings": {"grid": {}}, "metadata": {}}
    return about | rest | {"nodes": nodes, "edges": edges} | changes


def project(*analyses):
    about = {"format": "alphagraph.project", "version": 1, "id": "p", "label": "p", "ui": {}}
    return about | {"graph": graph(), "datasets": [], "analyses": analyses, "results": []}


def analysis(method, test, correlation=None, alpha=0.025):
    group = {"hypothesisIds": ["n0", "n1"], "testType": test, "correlation": correlation}
    return {"method": method, "alpha": alpha, "testGroups": [group], "datasetId": "d"}


def test_holm_on_two(cli, write):
    holm = {"alpha": 0.025, "families": {"F": {"hypotheses": ["H1", "H2"], "procedure": "holm"}}}
    saved = write("graph.json", graph())
    assert cli("check", saved, "--alpha", 0.025).code == 0
    assert cli("verify", saved, write("holm.json", holm), "--alpha", 0.025).code == 0
    assert set(fb.read_graph(saved).layout.positions) == {"H1", "H2"}


@pytest.mark.parametrize(
    ("labels", "names"), [(("n1", "n0"), ("n1", "n0")), (("H", "H"), ("n0", "n1"))]
)
def test_the_names_are_the_labels_if_those_differ(write, labels, names):
    assert fb.read_graph(write("g.json", graph(labels=labels))).hypotheses == names


@pytest.mark.parametrize(
    ("written", "weight"),
    [
        (number("1/3", 0.3333), THIRD),
        (number("0.33", 1 / 3), THIRD),
        (number("0.49999", 0.5), Fraction("0.49999")),
        (number(None, 0.25), HALF / 2),
        (number("a quarter", 0.25), HALF / 2),
        (number("nu^2"), HALF / 2),
        (number("1 - ν"), HALF),
        (number("1/2 - epsilon"), Fraction("0.499")),
    ],
)
def test_a_weight_is_the_finer_of_its_expression_and_its_value(write, written, weight):
    parameters = [{"id": "nu", "label": "ν", "value": 0.5}, {"id": "epsilon", "value": 0.001}]
    read = fb.read_graph(write("g.json", graph(written, parameters=parameters)))
    assert read.components[0].weights[0] == weight


def test_a_parameter_with_no_value_stays_open(write):
    saved = graph(number("nu/2"), parameters=[{"id": "nu", "label": "nu", "value": None}])
    assert fb.read_graph(write("g.json", saved)).free_parameters == ("nu",)


@pytest.mark.parametrize(
    ("chosen", "rejected"),
    [
        (analysis("shortcut", "simes"), ()),
        (analysis("closure", "bonferroni"), ()),
        (analysis("closure", "simes"), ("H1", "H2")),
        (analysis("closure", "parametric", [[1, 0.5], [0.5, 1]]), ("H1", "H2")),
    ],
)
def test_a_project_gives_the_alpha_and_the_tests(write, chosen, rejected):
    # Dunnett's level for two arms is 0.0135, and Bonferroni's 0.0125.
    read = fb.read_graph(write("p.json", project(chosen, chosen)))
    assert fb.run(read, {"H1": 0.013, "H2": 0.02}).rejected == rejected


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        (graph(version=2), "Only version 1"),
        (graph(upscale=True), "--ignore upscale"),
        (graph(metadata={"test": "simes"}), "--ignore metadata"),
        (graph(settings={"looks": 2}), "--ignore looks"),
        (graph(description="Tested by Hochberg's method."), "other than Bonferroni's"),
        (graph(number("1/4", 0.5)), "written as 1/4, but its saved value is 0.5"),
        (graph(number("0.4", 0.5)), "written as 0.4"),
        (graph(edges=[{"from": "n0", "to": "n7"}]), "No node has the id 'n7'"),
        (graph(nodes=[{"id": ["n0"]}]), "neither text nor a number"),
        (graph(nodes=[{"id": "n0"}, {"id": "n0"}]), "the same id"),
        (project(analysis("closure", "simes"), analysis("shortcut", "simes")), "analyses differ"),
        (project(analysis("closure", "parametric")), "'correlation' is missing"),
        (project(analysis("other", "simes")), "unknown method"),
        ({"nodes": [{"id": "H1"}], "links": []}, "another program's format"),
    ],
)
def test_what_cannot_be_used_gets_one_error(cli, write, saved, cause):
    outcome = cli("check", write("saved.json", saved))
    assert (outcome.code, outcome.err.count("Error: ")) == (2, 1)
    assert cause in outcome.err and "saved.json" in outcome.err
