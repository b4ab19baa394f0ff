import random
from fractions import Fraction as F
from math import comb

import numpy as np
import pytest
from scipy import stats

from fbcompile import read_design
from fbcompile.common.errors import InputError
from fbcompile.execution.execute import execute
from tests.generate import design_of, family
from tests.paths import EXAMPLES

KINDS = ("dunnett", "dunnett-single-step", "dunnett-step-up")


def procedure(kind, names="A B C", sides=1, **keys):
    return design_of(sides=sides, F=family(names, kind, **keys)).families[0].procedure


def critical_values(procedure, level):
    """From the largest p-value to the smallest."""
    return [float(value) for _, value in procedure.nominal_schedule(F(level))][::-1]


@pytest.mark.parametrize(
    ("sides", "df", "printed"),
    [(1, 10, [1.81, 2.15, 2.34]), (2, 20, [2.09, 2.38, 2.54]), (1, None, [1.64, 1.92, 2.06])],
)
def test_step_down_has_the_constants_of_dunnetts_tables(sides, df, printed):
    levels = critical_values(procedure("dunnett", sides=sides, **({"df": df} if df else {})), 0.05)
    law = stats.t(df) if df else stats.norm
    assert law.isf(np.array(levels) / sides) == pytest.approx(printed, abs=0.005)


def test_step_up_under_independence_is_roms_procedure():
    alpha, expected = 0.05, [0.05]
    for k in range(2, 7):  # Rom (1990).
        later = sum(comb(k, j) * expected[j] ** (k - j) for j in range(1, k - 1))
        expected.append((sum(alpha**j for j in range(1, k)) - later) / k)
    found = critical_values(procedure("dunnett-step-up", "A B C D E F", correlation=0), alpha)
    assert found == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("sides", [1, 2])
def test_step_up_spends_its_level_on_small_samples(sides):
    rng, trials = np.random.default_rng(1), 400_000
    arms = rng.normal(size=(trials, 5))
    t = (arms[:, 1:] - arms[:, :1]) / np.sqrt(2 * rng.chisquare(5, (trials, 1)) / 5)
    levels = critical_values(procedure("dunnett-step-up", "A B C D", sides, df=5), 0.1)
    limits = stats.t.isf(np.array(levels) / sides, 5)
    rate = (np.sort(abs(t) if sides == 2 else t) >= limits).any(axis=1).mean()
    assert rate == pytest.approx(0.1, abs=0.0015)


def test_depict_2_has_the_levels_of_its_plan():
    design = read_design(EXAMPLES / "depict-2.yaml")
    assert len(design.families) == 7
    for each in design.families:
        assert critical_values(each.procedure, "0.05") == pytest.approx([0.05, 0.0262], abs=5e-5)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_an_adjusted_p_value_is_where_the_critical_values_first_reject(kind, seed):
    rng = random.Random(seed)
    tested = procedure(kind, sides=rng.randint(1, 2), correlation=rng.choice(("0.2", "0.999")))
    p = {name: F(rng.randint(1, 90), 1000) / rng.choice((1, 1, 10**9)) for name in "ABC"}

    def rejected(level):
        limits = critical_values(tested, level)[::-1] * 3
        ranked = sorted(p, key=p.get)
        meets = [p[name] <= limit for name, limit in zip(ranked, limits, strict=False)]
        falls = [any(meets[k:]) if tested.steps_up else all(meets[: k + 1]) for k in range(3)]
        expected = {name for name, fell in zip(ranked, falls, strict=True) if fell}
        assert tested.rejects(p, level) == expected
        return expected

    for name, needed in tested.needed_levels(p).items():
        assert name in rejected(needed * F("1.000001")) - rejected(needed * F("0.999999"))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("p", ["0 0 0", "1 1 1", "0 1e-400 1", "1e-59 1e-20 0.999", "0.7 0.8 1"])
def test_extreme_p_values_stay_within_bonferronis_bounds(kind, p):
    p = dict(zip("ABC", map(F, p.split()), strict=True))
    for name, needed in procedure(kind).needed_levels(p).items():
        assert p[name] <= needed <= min(1, 3 * p[name])


@pytest.mark.parametrize("kind", ["dunnett", "dunnett-step-up"])
def test_the_last_hypothesis_is_tested_exactly(kind):
    design = design_of("1/30", sides=1, F=family("A B", kind))
    for excess in (0, F(1, 10**40)):
        result = execute(design, {"A": F(1, 1000), "B": F(1, 30) + excess})
        assert result.adjusted_p["B"] == F(1, 30) + excess
        assert ("B" in result.rejected, result.notes) == (not excess, ())


@pytest.mark.parametrize("kind", KINDS)
def test_alpha_is_passed_and_recycled_only_by_a_wholly_rejected_family(kind):
    design = design_of(
        sides=1,
        F=family("A B", kind, correlation=0, share="1/2", to={"G": 1}),
        G=family("C", share="1/2", recycle={"F": 1}),
    )
    part = execute(design, {"A": F("0.001"), "B": F("0.5"), "C": F("0.026")})
    assert part.rejected == ("A",)
    back = execute(design, {"A": F("0.02"), "B": F("0.5"), "C": F("0.01")})
    assert back.rejected == ("A", "C")
    expected = 0.04 if kind == "dunnett-step-up" else 1 - 0.98**2
    assert back.adjusted_p["A"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("dunnett", {"sides": None}, "one-sided or two-sided"),
        ("dunnett", {"gamma": 0.5}, "does not take"),
        ("holm", {"df": 5}, "does not take"),
        ("dunnett-step-up", {"control": 5, "arms": [5, 5, 6]}, "equal correlations"),
        ("dunnett-step-up", {"correlation": -0.1}, "from 0 to"),
        ("dunnett-step-up", {"correlation": 1}, "from 0 to"),
        ("dunnett-step-up", {"names": "A B C D E F G H I"}, "at most 8"),
    ],
)
def test_what_the_method_does_not_cover_is_refused(kind, keys, message):
    with pytest.raises(InputError, match=message):
        procedure(kind, **keys)
