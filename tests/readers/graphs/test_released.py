"""Every file that the first release wrote opens whole, and decides as it did then."""

import json
from fractions import Fraction

import pytest

import fbcompile as fb
from fbcompile.exports.graph_file import graph_dict
from fbcompile.readers.strategy import read_strategy
from tests.paths import DATA

RELEASED = DATA / "released"
CASES = json.loads((RELEASED / "decisions.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_it_decides_as_it_did(name):
    case = CASES[name]
    strategy = read_strategy(RELEASED / name, parameters=case["parameters"])
    if name.endswith(".csv"):
        strategy = strategy.with_alpha(case["alpha"])
    assert (strategy.alpha, strategy.exact) == (Fraction(case["alpha"]), case["exact"])
    for p, rejected, adjusted in zip(case["p"], case["rejected"], case["adjusted"], strict=True):
        outcomes = fb.run(strategy, p).hypotheses
        assert [name for name in outcomes if outcomes[name].rejected] == rejected
        assert {name: str(outcomes[name].adjusted_p) for name in outcomes} == adjusted


@pytest.mark.parametrize("name", [name for name in CASES if name.endswith(".json")])
def test_no_key_is_lost(name):
    written = json.loads((RELEASED / name).read_text(encoding="utf-8"))
    strategy = read_strategy(RELEASED / name)
    again = graph_dict(strategy) if strategy.kind == "graph" else strategy.to_dict()
    assert {key: again.get(key) for key in written} == written


@pytest.mark.parametrize("name", ["graph_create(x)", "a <- b", "dose=log(x)", "source(A)"])
def test_a_name_that_looks_like_r_opens_in_an_exported_table(name, write):
    path = write("graph.csv", f"hypothesis,weight,{name},B\n{name},0.5,0,1\nB,0.5,1,0\n")
    assert read_strategy(path).hypotheses == (name, "B")
