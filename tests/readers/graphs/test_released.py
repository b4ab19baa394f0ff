"""Every file that a release wrote opens whole, and decides as it did then."""

import json
from fractions import Fraction

import pytest

import fbcompile as fb
from fbcompile.exports.graph_file import graph_dict
from fbcompile.readers.strategy import read_strategy
from tests.paths import DATA

RELEASED = DATA / "released"
CASES = {
    f"{folder}/{name}": case
    for folder in ("0.1.0", "0.2.0")
    for name, case in json.loads((RELEASED / folder / "decisions.json").read_bytes()).items()
}


def as_recorded(p):
    """Text is exact, and a float came from an integral."""
    return Fraction(p) if isinstance(p, str) else pytest.approx(p, rel=1e-6)


@pytest.mark.parametrize("name", CASES)
def test_it_decides_as_it_did(name):
    case = CASES[name]
    strategy = read_strategy(RELEASED / name, parameters=case["parameters"])
    if name.endswith(".csv"):
        strategy = strategy.with_alpha(case["alpha"])
    assert (strategy.alpha, strategy.exact) == (Fraction(case["alpha"]), case["exact"])
    for number, p in enumerate(case["p"]):
        result = fb.run(strategy, p)
        assert list(result.rejected) == case["rejected"][number]
        adjusted = case["adjusted"][number]
        assert result.adjusted_p == {name: as_recorded(each) for name, each in adjusted.items()}
        if strategy.plan:
            looks = {name: each.look for name, each in result.hypotheses.items()}
            assert looks == case["looks"][number]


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
