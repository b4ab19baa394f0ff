import random
from fractions import Fraction

import pytest

from fbcompile import Design, InputError, read_design, run
from fbcompile.execution.execute import rejected_by
from tests.generate import design_of, family, random_pvalues, random_spec
from tests.paths import EXAMPLES


def tested(design, *values):
    return run(design, dict(zip(design.hypotheses, map(Fraction, values), strict=True)))


tested.__test__ = False


@pytest.mark.parametrize("seed", range(150))
def test_adjusted_p_is_the_least_alpha_that_rejects(seed):
    rng = random.Random(seed)
    design = Design.from_dict(random_spec(rng, members=4, serial=0.2, retest=0.3))
    for _ in range(3):
        p = random_pvalues(rng, design)
        for name, outcome in run(design, p).hypotheses.items():
            adjusted = outcome.adjusted_p
            assert p[name] <= adjusted <= 1
            assert (adjusted <= design.alpha) == outcome.rejected
            if 0 < adjusted < 1:
                assert name in rejected_by(design.with_alpha(adjusted), p)
            if adjusted > 0:
                just_below = adjusted * (1 - Fraction(1, 10**30))
                assert name not in rejected_by(design.with_alpha(just_below), p)


@pytest.mark.parametrize("seed", range(40))
def test_order_of_families_changes_nothing(seed):
    rng = random.Random(seed)
    spec = random_spec(rng, families=5)
    shuffled = dict(rng.sample(list(spec["families"].items()), len(spec["families"])))
    design, other = Design.from_dict(spec), Design.from_dict(spec | {"families": shuffled})
    p = random_pvalues(rng, design)
    assert design == other
    assert run(design, p) == run(other, p)


def test_a_tie_that_floats_would_miss_rejects():
    design = design_of(F1=family("H1", level=0.04, to={"F2": 0.2}), F2=family("H2", level=0.005))
    assert tested(design, "0.01", "0.013").rejected == ("H1", "H2")
    assert tested(design, "0.01", "0.0130000000000000001").rejected == ("H1",)


@pytest.mark.parametrize(
    "second",
    [family("H2 H3", name) for name in ("bonferroni", "holm", "hochberg", "hommel", "all-or-none")],
)
def test_a_level_of_zero_rejects_nothing(second):
    result = tested(design_of(F1=family("H1", to={"F2": 1}), F2=second), "0.3", 0, 0)
    assert result.rejected == ()
    assert result.adjusted_p == dict.fromkeys(["H1", "H2", "H3"], Fraction(3, 10))


def test_a_weight_of_zero_rejects_nothing():
    result = tested(design_of(F1=family("H1 H2", "bonferroni", weights=[1, 0])), 0, 0)
    assert result.adjusted_p == {"H1": 0, "H2": 1}


@pytest.mark.parametrize(("gate", "level"), [("parallel", Fraction(1, 40)), ("serial", 0)])
def test_a_serial_gate_passes_nothing_early(gate, level):
    design = design_of(F1=family("H1 H2", "bonferroni", gate=gate, to={"F2": 1}), F2=family("H3"))
    assert tested(design, "0.01", "0.5", "0.01").families["F2"].level == level


def test_a_middle_family_is_retested_at_the_level_it_had():
    design = design_of(
        retest=True,
        F1=family("A1 A2", "bonferroni", to={"F2": 1}),
        F2=family("B1 B2", "bonferroni", to={"F3": 1}),
        F3=family("C1"),
    )
    # F2 has 0.025, so Holm reaches B2 = 0.025 but not 0.026; only then is F1 retested at 0.05.
    assert tested(design, "0.01", "0.05", "0.01", "0.026", "0.01").rejected == ("A1", "B1", "C1")
    assert tested(design, "0.01", "0.05", "0.01", "0.025", "0.01").rejected == design.hypotheses


def test_trace_says_where_alpha_came_from_and_why_a_small_p_fails():
    result = run(read_design(EXAMPLES / "diabetes-1.yaml"), EXAMPLES / "diabetes-pvalues.csv")
    text = str(result)
    assert "Its level is 0.005 of its own and 0.02 from F1." in text
    assert "It passes 0.02 to F2 and 0.02 to F3." in text
    assert "H22 is not rejected: p = 0.026 > 0.025." in text
    assert "H23 is not rejected: although p = 0.013, the sequence stopped at H22." in text


def test_display_never_rounds_across_a_decision():
    result = tested(design_of(F1=family("H1 H2 H3", "bonferroni")), "0.016667", "0.5", "0.5")
    assert result.rows()[0] == ("H1", "0.016667", "0.050001", "not rejected")
    assert "p = 0.016667 > 0.0166667" in str(result)


def test_symbolic_parameters_need_values():
    with pytest.raises(InputError, match="--set r1="):
        tested(read_design(EXAMPLES / "case-3.yaml"), 0, 0, 0, 0)
