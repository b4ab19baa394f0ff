import pickle
import random
from contextlib import suppress
from fractions import Fraction as F

import numpy as np
import pytest

from fbcompile import CustomProcedure, Design, InputError, NotExactError, lower, run
from fbcompile.execution.execute import rejected_by
from fbcompile.kernel.loop import Trial, rejected_in
from fbcompile.looks.levels import reachable_levels
from fbcompile.procedures.holm import Holm
from fbcompile.simulation.deciders.choose import decider_for
from fbcompile.simulation.deciders.families import family_test
from fbcompile.simulation.deciders.restricted import FALLEN
from tests.generate import (
    design_of,
    family,
    random_recycling_spec,
    random_restricted_spec,
    random_spec,
)


def any_design(rng, **keys):
    """Of every kind, with many of Hommel's tests, since they are not consonant."""
    procedures = ("hommel", "hommel", "hochberg", "holm", "bonferroni")
    make = rng.choice((random_spec, random_recycling_spec, random_restricted_spec))
    spec = make(rng, procedures=procedures, families=3)
    return Design.from_dict(spec | keys | {"exhaust": "mixture" in spec and rng.random() < 0.5})


def values(rng, design):
    return {
        h: design.alpha * F(rng.randint(1, 60), rng.choice((11, 97, 211))) for h in design.tested
    }


@pytest.mark.parametrize("seed", range(120))
def test_an_announced_level_holds_at_the_next_look(seed):
    rng = random.Random(seed)
    design = any_design(rng)
    first = values(rng, design)
    fallen = rejected_by(design, first)
    for name, share in design.levels_after(fallen).items():
        second = dict.fromkeys(design.tested, F(1)) | {name: design.alpha * share}
        rejected = rejected_in(Trial(design.state, [first, second]).rounds(design.alpha))
        assert rejected >= (fallen | {name} if share else fallen)


@pytest.mark.parametrize("seed", range(60))
def test_over_looks_it_rejects_from_the_adjusted_p_value_on_and_no_more_than_look_back(seed):
    rng = random.Random(seed)
    design = any_design(rng)
    looks = [values(rng, design) for _ in range(3)]
    trial, back = (Trial(design.state, looks, look_back) for look_back in (False, True))
    adjusted, least = trial.adjusted_pvalues(), back.adjusted_pvalues()
    assert all(least[name] <= p for name, p in adjusted.items())
    for alpha in {design.alpha, *(p * k for p in adjusted.values() for k in (1, F(999999, 10**6)))}:
        if alpha < 1:
            expected = {name for name, p in adjusted.items() if p <= alpha}
            assert rejected_in(trial.rounds(alpha)) == expected
    with suppress(NotExactError):
        assert design.mixture or Trial(lower(design).state, looks).adjusted_pvalues() == adjusted


@pytest.mark.parametrize("seed", range(60))
def test_the_simulator_carries_over_what_fell_as_the_kernel_does(seed):
    rng = random.Random(seed)
    design = any_design(rng, looks=["IA", "Final"])
    decide = decider_for(design, design.tested)
    for _ in range(5):
        first, second = (
            {h: p * F(10007, 10000) for h, p in values(rng, design).items()} for _ in range(2)
        )
        fallen = rejected_by(design, first)
        p = np.array([[FALLEN if h in fallen else float(second[h])] for h in design.tested])
        found = {h for h, (falls,) in zip(design.tested, decide(p), strict=True) if falls}
        assert found | fallen == rejected_in(
            Trial(design.state, [first, second]).rounds(design.alpha)
        )


def test_alpha_that_hommel_passed_on_stays_passed_on():
    """A falls with B's help, and frees (1 − γ)/3 of 0.025. B's next p-value would not help."""
    halves = {"information": {"IA": 1, "Final": 2}, "spending": "split", "parameter": [0.5, 0.5]}
    design = design_of(
        "0.025",
        F=family("A B C", "hommel", gamma=0.5, to={"G": 1}),
        G=family("D"),
        looks=["IA", "Final"],
        interim={"F": halves},
    )
    early = {"A": {"IA": 0.005}, "B": {"IA": 0.006}, "C": {"IA": 0.4}}
    assert "D at Final faces 0.004167" in str(run(design, early))
    for p, rejected in (("1/240", ("A", "D")), ("0.00417", ("A",))):
        late = {"B": {"Final": 0.1}, "C": {"Final": 0.4}, "D": {"Final": p}}
        both = {name: early.get(name, {}) | late.get(name, {}) for name in "ABCD"}
        assert run(design, both).rejected == rejected


def test_the_events_are_the_papers_steps():
    design = design_of(
        F1=family("A B", "bonferroni", to={"F2": 1}), F2=family("C D", "holm"), retest=True
    )
    result = run(design, {"A": 0.02, "B": 0.04, "C": 0.01, "D": 0.02})
    made = [each for round in result.events for each in round.rejections]
    assert [(e.allocation.name, e.allocation.share, e.allocation.is_retest) for e in made] == [
        ("F1", 1, False),
        ("F2", F(1, 2), False),
        ("F1", 1, True),
    ]
    assert [e.needed for e in made] == [
        {"A": F("0.04")},
        {"C": F("0.04"), "D": F("0.04")},
        {"B": F("0.04")},
    ]


def test_the_simulator_refuses_a_procedure_that_it_does_not_know():
    class Other(Holm):
        display_name = "Other"

    with pytest.raises(InputError, match="no form of the procedure Other"):
        family_test(Other.of(("A", "B")))


@pytest.mark.parametrize("look_back", [False, True])
def test_a_users_procedure_is_never_given_a_p_value_of_0_for_what_fell(look_back):
    """This rule gives B the whole level only if A is overwhelming, which 0.004 is not."""

    def adjust(p):
        return {"A": 2 * p["A"], "B": min(2 * p["B"], max(p["B"], 100 * p["A"]))}

    def reject(p, level):
        return [name for name, needed in adjust(p).items() if needed <= level]

    design = design_of(F=family("A B", CustomProcedure("own", reject, lambda *_: 1, adjust)))
    looks = [{"A": F("0.004"), "B": F("0.4")}, {"A": F(1), "B": F("0.02")}]
    trial = Trial(design.state, looks, look_back)
    assert rejected_in(trial.rounds(F("0.025"))) == {"A"}
    assert trial.adjusted_pvalues() == {"A": F("0.008"), "B": F("0.04")}


@pytest.mark.parametrize("seed", range(60))
def test_restrictions_decide_alike_on_p_values_raised_to_the_levels_listed(seed):
    """The simulator relies on that, with looks."""
    rng = random.Random(seed)
    spec = random_restricted_spec(rng) | {"exhaust": rng.random() < 0.5}
    if seed % 2:
        first, *_, last = spec["families"].values()
        first["share"] = last["share"] = "1/2"
    design = Design.from_dict(spec)
    levels = reachable_levels(design)
    for _ in range(8):
        p = values(rng, design)
        raised = {h: min((x for x in levels[h] if x >= p[h]), default=F(1)) for h in p}
        assert rejected_by(design, raised) == rejected_by(design, p)


@pytest.mark.parametrize("seed", range(10))
def test_a_result_can_be_sent_to_another_process_with_its_events(seed):
    rng = random.Random(seed)
    design = any_design(rng)
    result = run(design, values(rng, design))
    again = pickle.loads(pickle.dumps(result))
    assert again == result and rejected_in(again.events) == set(result.rejected)
