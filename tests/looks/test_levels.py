import random
from fractions import Fraction

import pytest

from fbcompile.common.errors import LimitError
from fbcompile.design.model import Design
from fbcompile.execution.execute import execute
from fbcompile.execution.what_if import state_after
from fbcompile.looks.levels import reachable_levels, routes
from tests import generate
from tests.generate import design_of, family, graph_of


def shares(strategy, name):
    return [str(level / strategy.alpha) for level in reachable_levels(strategy)[name]]


def test_levels_by_hand():
    assert shares(design_of(F=family("A B C", "hochberg")), "B") == ["1/3", "1/2", "1"]
    assert shares(design_of(F=family("A B C", "hommel")), "B") == ["1/3", "1/2", "2/3", "1"]
    gate = {"F": family("A B", "bonferroni", to={"G": 1}), "G": family("C")}
    assert [shares(design_of(**gate), name) for name in "AC"] == [["1/2"], ["1/2", "1"]]
    assert shares(design_of(**gate, retest=True), "A") == ["1/2", "1"]
    simes = [{"test": "simes", "hypotheses": ["H1", "H2", "H3"]}]
    weighted = graph_of("1/7 2/7 4/7", *["0 0 0"] * 3, tests=simes)
    assert shares(weighted, "H2") == ["2/7", "3/7", "6/7", "1"]


def random_strategy(seed):
    rng = random.Random(seed)
    if seed % 4 == 3:
        return rng, generate.random_graph(rng, rng.randint(2, 5))
    makers = generate.random_spec, generate.random_recycling_spec, generate.random_restricted_spec
    return rng, Design.from_dict(makers[seed % 4](rng, families=3))


@pytest.mark.parametrize("seed", range(80))
def test_no_level_is_missing(seed):
    """Then raising each p-value to the next of its levels changes no decision."""
    rng, strategy = random_strategy(seed)
    levels = reachable_levels(strategy)
    for _ in range(12):
        p = {
            name: strategy.alpha * Fraction(rng.randint(1, 1100), 1000) ** 2
            for name in strategy.tested
        }
        raised = {
            name: next((level for level in levels[name] if level >= p[name]), Fraction(1))
            for name in p
        }
        assert execute(strategy, raised).rejected == execute(strategy, p).rejected


@pytest.mark.parametrize("seed", range(80))
def test_each_route_leads_to_its_level(seed):
    _, strategy = random_strategy(seed)
    for name, own in routes(strategy).items():
        for level, route in own.items():
            reached = state_after(strategy, route.after).levels[name] * strategy.alpha
            # A family that is retested at once passes over the level of its first test.
            assert reached == level or route.jointly or (strategy.retest and reached > level)


def test_large_plain_families_are_listed_and_a_tangle_is_refused(monkeypatch):
    names = " ".join(f"H{k}" for k in range(60))
    assert len(shares(design_of(F=family(names, "holm")), "H7")) == 60
    assert shares(design_of(F=family(names, "fixed-sequence")), "H59") == ["1"]
    monkeypatch.setattr("fbcompile.looks.levels.MOST_STEPS", 5000)
    with pytest.raises(LimitError, match="too many states"):
        reachable_levels(design_of(F=family(names, "fallback")))
