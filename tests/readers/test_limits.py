"""Input past a limit is refused. tests/benchmarks/limits.py times that, under caps."""

import pytest

import fbcompile as fb
from fbcompile.common import limits
from tests.generate import family
from tests.paths import ROOT
from tests.readers.oversized import CASES, NAMES, arguments
from tests.readers.reading import refusal


@pytest.mark.parametrize("name", CASES, ids=ascii)
def test_past_a_limit(cli, tmp_path, name):
    command, make, cause = CASES[name]
    outcome = cli(*arguments(command, make(), tmp_path))
    assert outcome.code == 2
    assert cause in outcome.out + outcome.err


def test_a_closed_test_is_counted_where_few_nodes_have_weight_at_once(monkeypatch):
    pairs = {f"F{k}": family(f"A{k} B{k}", "hochberg", to={f"F{k + 1}": 1}) for k in range(3)}
    graph = fb.lower(fb.Design(pairs | {"F3": family("C")}, 0.05))
    p = dict.fromkeys(graph.hypotheses, 0.01)
    monkeypatch.setattr(limits, "CLOSED_TEST_INTERSECTIONS", 11)  # 3 for each pair, and 2 for C.
    assert len(fb.run(graph, p).rejected) == 7
    monkeypatch.setattr(limits, "CLOSED_TEST_INTERSECTIONS", 10)
    assert "over 10 intersections" in refusal(fb.run, graph, p)


def test_every_sum_is_guarded_against_a_vast_denominator(write):
    parts = {name: f"1/(20 + {name})" for name in NAMES}
    alone = {name: {"hypotheses": [name]} for name in NAMES}
    shares = {name: alone[name] | {"share": parts[name]} for name in NAMES}
    for families in (shares, alone | {"F": {"hypotheses": ["H"], "to": parts}}):
        options = {"alpha": 0.05, "parameters": dict.fromkeys(NAMES)}
        assert "different denominators" in refusal(fb.Design, families, **options)
    graph = {"hypotheses": NAMES, "weights": parts, "transitions": [[0] * 18] * 18}
    assert "different denominators" in refusal(fb.read_graph, write("g.json", graph))


def test_the_docs_state_every_limit():
    page = (ROOT / "docs" / "reference" / "limits.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.isupper():
            assert (f"{value // 10**6} MB" if "BYTES" in name else f" {value:,}") in page, name


def banded(size):
    """Correlations that no shared control gives."""
    return [[{0: 1, 1: 0.3}.get(abs(i - j), 0) for j in range(size)] for i in range(size)]


@pytest.mark.parametrize(
    ("size", "keys"),
    [(31, {}), (11, {"correlation": banded(11)}), (9, {"procedure": "dunnett-step-up"})],
)
def test_too_large_a_parametric_test_is_not_called_invalid(cli, write, size, keys):
    large = {"hypotheses": [f"H{k}" for k in range(size)], "procedure": "dunnett"} | keys
    outcome = cli("check", write("d.json", {"alpha": 0.025, "sides": 1, "families": {"F": large}}))
    assert (outcome.code, f"at most {size - 1} hypotheses" in outcome.err) == (2, True)
