"""Published examples, and results from multxpert, Mediana and graphicalMCP."""

import json

import pytest

from tests.paths import DATA, EXAMPLES

CASES = [
    case
    for name in ("published.json", "peers.json")
    for case in json.loads((DATA / name).read_text(encoding="utf-8"))
]


@pytest.mark.parametrize(
    ("case", "kind"),
    [
        pytest.param(case, kind, id=f"{case['name']}-{kind}")
        for case in CASES
        for kind in ("design", "graph")
        if kind in case
    ],
)
def test_case_matches_its_source(cli, write, case, kind):
    table = "hypothesis,p\n" + "".join(f"{name},{p}\n" for name, p in case["p"].items())
    outcome = cli("test", write("s.json", case[kind]), write("p.csv", table), "--json")
    rows = {row["name"]: row for row in outcome.json["hypotheses"]}
    assert rows.keys() == case["p"].keys()
    if "rejected" in case:
        assert {name for name, row in rows.items() if row["rejected"]} == set(case["rejected"])
    for name, adjusted in case.get("adjusted", {}).items():
        assert rows[name]["adjusted_p"] == pytest.approx(adjusted, abs=case["tolerance"])


@pytest.mark.parametrize(
    "case", [case for case in CASES if {"design", "graph"} <= case.keys()], ids=lambda c: c["name"]
)
def test_published_design_and_graph_are_proved_equivalent(cli, write, case):
    outcome = cli(
        "verify", write("d.json", case["design"]), write("g.json", case["graph"]), "--json"
    )
    assert (outcome.code, outcome.json["equivalent"]) == (0, True)


@pytest.mark.parametrize(
    ("design", "graph", "code"),
    [
        ("parallel-retest", "bretz2009-fig12-improved", 0),
        ("parallel-retest", "bretz2009-fig2-parallel", 1),
        ("parallel", "bretz2009-fig12-improved", 1),
        ("parallel", "bretz2009-fig2-parallel", 0),
    ],
)
def test_retesting_is_improved_parallel_gatekeeping(cli, write, design, graph, code):
    (spec,) = [case["graph"] for case in CASES if case["name"] == graph]
    assert cli("verify", EXAMPLES / f"{design}.yaml", write("g.json", spec)).code == code


@pytest.mark.parametrize(
    ("design", "rejected", "levels"),
    [
        ("diabetes-1", "H11 H12 H13 H21 H31 H32", [0.04, 0.025, 0.025]),
        ("diabetes-2", "H11 H12 H13 H21 H22 H23 H31 H32", [0.04, 0.037, 0.05]),
    ],
)
def test_diabetes_trial_comes_out_as_in_the_paper(cli, design, rejected, levels):
    data = cli(
        "test", EXAMPLES / f"{design}.yaml", EXAMPLES / "diabetes-pvalues.csv", "--json"
    ).json
    assert [row["name"] for row in data["hypotheses"] if row["rejected"]] == rejected.split()
    assert [row["level"] for row in data["families"]] == levels
