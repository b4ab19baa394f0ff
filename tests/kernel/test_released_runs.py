"""What release 0.2.0, whose algorithms were others, gave for random strategies of every kind."""

import json
from fractions import Fraction

import pytest

from fbcompile import Design
from fbcompile.execution.execute import execute
from fbcompile.looks.run import Observation, run_looks
from fbcompile.readers.graphs.keys import graph_from_dict
from tests.paths import DATA

RUNS = json.loads((DATA / "released-runs.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("run", RUNS, ids=range(len(RUNS)))
def test_a_run_is_as_it_was_released(run):
    strategy = Design.from_dict(run["design"]) if "design" in run else graph_from_dict(run["graph"])
    if strategy.plan:
        seen = {
            name: {look: Observation(Fraction(p)) for look, p in own.items()}
            for name, own in run["p"].items()
        }
        result = run_looks(strategy, seen)
    else:
        result = execute(strategy, {name: Fraction(p) for name, p in run["p"].items()})
    assert [line for step in result.trace for line in (step.title, *step.lines)] == run["trace"]
    for key in ("adjusted_p", "critical_value"):
        found = [getattr(each, key) for each in result.hypotheses.values()]
        assert [x and float(x) for x in found] == [x and pytest.approx(x, 1e-7) for x in run[key]]
