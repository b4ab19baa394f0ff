import random
from contextlib import suppress
from fractions import Fraction

import pytest

from fbcompile import CustomProcedure, InputError, lower
from fbcompile.common.errors import NotExactError
from fbcompile.kernel.boundaries import boundary
from fbcompile.looks.run import run_looks
from fbcompile.results.status import with_status
from tests.generate import design_of, family
from tests.looks.plans import (
    LOOKS,
    entry,
    looks_of,
    random_design_with_looks,
    random_observations,
    run,
    single,
)


@pytest.mark.parametrize("seed", range(40))
def test_random_trials(seed):
    rng = random.Random(seed)
    design = random_design_with_looks(rng)
    seen = random_observations(rng, design)
    result = run_looks(design, seen)
    final = looks_of(result)

    for count in (1, 2):  # A later look changes nothing that came before.
        held = LOOKS[:count]
        early = {name: {k: v for k, v in own.items() if k in held} for name, own in seen.items()}
        if any(held[-1] in own for own in early.values()):
            partial = run_looks(design, early)
            assert looks_of(partial) == {h: at if at in held else None for h, at in final.items()}
            assert partial.trace[:count] == result.trace[:count]

    for name, adjusted in result.adjusted_p.items():  # It is the least alpha that rejects.
        assert (adjusted <= design.alpha) == (final[name] is not None)
        if adjusted < 0.3:
            assert name in run_looks(design.with_alpha(adjusted), seen).rejected
            lower_alpha = design.with_alpha(adjusted * Fraction(9999, 10000))
            assert name not in run_looks(lower_alpha, seen).rejected

    for test in (test for look in result.looks for test in look.tests if test.boundary):
        crosses = test.p <= test.boundary.critical_value
        assert crosses == test.rejected or (crosses and "but" in test.reason)

    spec = design.to_dict()
    back = run_looks(type(design).from_dict(spec | {"look_back": True}), seen)
    assert set(result.rejected) <= set(back.rejected)
    with suppress(NotExactError):
        assert looks_of(run_looks(lower(design), seen)) == final


def sequence(look_back):
    interim = {"A": entry((200, 300, 400)), "B": entry((1,))}
    chain = family("A B", "fixed-sequence")
    return design_of("0.025", F=chain, looks=LOOKS, look_back=look_back, interim=interim)


def test_the_trace_names_the_boundary_the_look_and_what_comes_next():
    early = run(sequence(True), A=[0.02], B=[0.004])
    assert early.trace[0].lines == (  # gsDesign: z = 2.9626 at half the information.
        "A is not rejected: p = 0.02 > 0.001525, the boundary of level 0.025 (z = 2.9626).",
        "B is not rejected: no alpha has reached it (p = 0.004).",
    )
    assert "A at L2 faces 0.009162" in str(early) and "still fall by look-back" in str(early)
    assert [(row.look, round(row.z, 4)) for row in early.upcoming] == [("L2", 2.359)]
    assert [row[3] for row in with_status(early).rows()] == ["pending"] * 2
    late = run(sequence(True), A=[0.02, 0.001], B=[0.004])
    assert "B is rejected: p = 0.004 from L1 ≤ 0.025" in str(late)
    assert late.rows()[1][1::2] == ("0.004 (L1)", "rejected at L2")
    assert run(sequence(False), A=[0.02], B=[0.004]).rows()[1][3] == "not rejected"


def test_a_hypothesis_before_its_first_look_has_no_p_value():
    design = design_of(F=family("A B", "holm"), looks=LOOKS, interim={"A": entry((1, 2, 3))})
    result = run(design, A=[0.5])
    assert result.to_dict()["hypotheses"][1]["p"] is None
    assert with_status(result).table()[1][1] == ["B", "–", "–", "–", "pending"]


def test_a_step_up_rejection_says_so():
    interim = {"F": entry((1, 2), "split", [0.5, 0.5])}
    design = design_of(F=family("A B", "hochberg"), looks=LOOKS[:2], interim=interim)
    for strategy in (design, lower(design)):
        result = run(strategy, A=[0.02], B=[0.024])
        assert looks_of(result) == {"A": "L1", "B": "L1"}
        assert "together with B" in result.hypotheses["A"].reason


def test_a_simes_rejection_is_not_withdrawn():
    """A falls at L1 with B's help. B's next p-value would not give it."""
    interim = {"F": entry((1, 2), "split", [0.5, 0.5])}
    design = design_of("0.06", F=family("A B C", "hommel"), looks=LOOKS[:2], interim=interim)
    result = run(design, A=[0.014], B=[0.019, 0.4], C=[0.4, 0.4])
    assert looks_of(result) == {"A": "L1", "B": None, "C": None}
    assert result.adjusted_p["A"] == Fraction("0.057")


def test_a_custom_procedure_decides_without_levels():
    own = CustomProcedure(
        "halves",
        reject=lambda p, level: {name for name in p if p[name] <= level / 2},
        error_bound=lambda accepted, members: Fraction(len(accepted), 2),
    )
    design = design_of(F=family("A B", own), looks=LOOKS[:2], interim={"F": entry((1, 2))})
    result = run(design, A=[0.001, 0.5], B=[0.002, 0.5])  # The boundary of 0.025 is 0.001525.
    assert looks_of(result) == {"A": "L1", "B": None}
    assert result.adjusted_p == {"A": None, "B": None}


@pytest.mark.parametrize(
    ("keys", "seen", "times"),
    [
        ({}, [(1, 165), (1, 210), (1, 280)], ["0.55", "0.7", "1"]),
        ({}, [(1, 165), (1, 330)], ["0.55", "1"]),
        ({"spending_time": "minimum"}, [(1, 165), (1, 210), (1, 340)], ["0.5", "0.7", "1"]),
        (
            {"spending_time": {"L1": 0.4, "L2": 0.6}},
            [(1, 165), (1, 210, 0.65)],
            ["0.4", "0.65", "1"],
        ),
    ],
)
def test_observed_information_sets_the_correlation_and_by_default_the_time(keys, seen, times):
    result = run(single((150, 225, 300), **keys), H=seen)
    rows = [look.tests[0].boundary for look in result.looks]
    stated = {f"L{k}": time for k, time in enumerate(times, 1)}
    information = [*(each[1] for each in seen), 1000][: len(times)]
    twin = single(information, spending_time=stated).plan.schedules["H"]
    assert [row.z for row in rows] == list(boundary(twin, Fraction(1, 40), 1).z[: len(rows)])


def test_an_overrun_at_an_interim_look_is_pointed_out():
    result = run(single((150, 225, 300)), H=[(0.5, 165), (0.5, 330)])
    assert "whole level is spent" in result.notes[0] and "overtaken" in result.notes[1]
    assert result.upcoming == ()
    last = run(single((150, 225, 300)), H=[(0.5, 165), (0.5, 330), (0, 350)])
    assert "nothing to spend at L3" in last.hypotheses["H"].reason


@pytest.mark.parametrize("spending", [("pocock",), ("haybittle-peto", 3)])
@pytest.mark.parametrize("index", [0, 1])
def test_a_p_value_on_a_computed_boundary_is_too_close_to_call(spending, index):
    design = single((1, 2), *spending)
    nominal = boundary(design.plan.schedules["H"], design.alpha, 1).nominal_p[index]
    for factor, close in (
        (1 + 1e-11, True),
        (1 - 1e-11, True),
        (1 + 1e-6, False),
        (1 - 1e-6, False),
    ):
        result = run(design, H=[0.5] * index + [nominal * factor])
        assert any("too close to call" in note for note in result.notes) == close
        assert close or bool(result.rejected) == (factor < 1)


def test_a_tie_with_an_exact_boundary_rejects_and_says_so():
    result = run(single((1, 2), "cumulative", [0.04, 1]), H=[(0.001, 1)])
    assert result.rejected == ("H",) and "exact tie" in result.notes[0]


def test_a_large_alpha_with_no_sides_is_queried():
    assert "'sides' is not stated" in run(single((1, 2), alpha="0.05"), H=[0.5]).notes[0]
    assert run(single((1, 2), alpha="0.05", sides=1), H=[(0.5, 1)]).notes == ()


@pytest.mark.parametrize(
    ("seen", "words"),
    [
        ({"A": [(0.5, 250), (0.5, 250)], "B": [0.5]}, "does not grow from L1 .250. to L2"),
        ({"A": [(0.5, 310), 0.5], "B": [0.5]}, "does not grow from L1 .310. to L2 .300."),
        ({"A": [(0.5, 200, 0.6), (0.5, 300, 0.5)], "B": [0.5]}, "spending time of A falls"),
        ({"A": [(0.5, 200, 1.2)], "B": [0.5]}, "from 0 to 1"),
        ({"A": [(0.5, 0)], "B": [0.5]}, "above 0"),
        ({"A": [(0.5, 0.5)], "B": [0.5]}, "one unit"),
        ({"A": [None, 0.5], "B": [0.5]}, "no p-value for A at L1"),
        ({"A": [0.5]}, "no p-value for B at L1"),
        ({"A": [0.5], "B": [0.5, 0.5]}, "B is not tested at L2"),
        ({"A": [0.5] * 4}, "'L4' is not a look"),
        ({"C": [0.5]}, "not a hypothesis"),
        ({}, "no p-value at any look"),
    ],
)
def test_bad_observations_are_refused(seen, words):
    with pytest.raises(InputError, match=words):
        run(sequence(False), **seen)


def test_a_rejected_hypothesis_needs_no_later_p_value():
    design = design_of(F=family("A B", "holm"), looks=LOOKS, interim={"F": entry((1, 2, 3))})
    assert looks_of(run(design, A=[1e-6], B=[0.5, 0.001])) == {"A": "L1", "B": "L2"}


def test_an_alpha_past_the_known_range_is_refused():
    with pytest.raises(InputError, match=r"alpha of 0\.317"):
        run(single((1, 2), alpha="0.4"), H=[0.5])
