from fractions import Fraction

import pytest

from fbcompile import CustomProcedure, InputError, NotExactError, check, lower, run, verify
from tests.generate import design_of, family

P = {"H1": 0.01, "H2": 0.2, "H3": 0.02}


def bonferroni(p, level):
    return [name for name in p if p[name] * len(p) <= level]


def proportion(accepted, members):
    return Fraction(len(accepted), len(members))


def gatekeeper(procedure):
    return design_of(F1=family("H1 H2", procedure, to={"F2": 1}), F2=family("H3"))


def statuses(reject, bound, adjust=None):
    result = check(gatekeeper(CustomProcedure("mine", reject, bound, adjust)))
    assert result.valid == all(condition.status != "broken" for condition in result.conditions)
    return [condition.status for condition in result.conditions[2:]]


def test_it_runs_and_passes_alpha_on_but_has_no_adjusted_p():
    result = run(gatekeeper(CustomProcedure("mine", bonferroni, proportion)), P)
    assert result.rejected == ("H1", "H3")
    assert result.families["F2"].level == Fraction(1, 40)
    assert set(result.adjusted_p.values()) == {None}
    assert any("no exact adjusted" in note for note in result.notes)


def test_with_adjust_it_has_the_adjusted_p_of_the_built_in_twin():
    mine = CustomProcedure("mine", bonferroni, proportion, lambda p: {h: 2 * p[h] for h in p})
    assert run(gatekeeper(mine), P).adjusted_p == run(gatekeeper("bonferroni"), P).adjusted_p


def test_check_tells_proved_from_sampled():
    assert statuses(bonferroni, proportion) == ["sampled", "proved", "sampled"]


def test_no_adjustment_breaks_error_control():
    assert statuses(lambda p, a: [h for h in p if p[h] <= a], lambda *_: 1)[0] == "broken"


def test_a_bound_that_is_too_low_is_caught():
    assert statuses(bonferroni, lambda *sets: proportion(*sets) ** 2)[0] == "broken"


def test_a_falling_bound_breaks_monotonicity():
    assert statuses(lambda *_: [], lambda accepted, _: Fraction(1, len(accepted)))[1] == "broken"


def test_rejecting_less_at_a_higher_level_breaks_consistency():
    assert statuses(lambda p, a: bonferroni(p, a) if a < 0.1 else [], proportion)[2] == "broken"


def test_an_adjust_that_contradicts_reject_is_caught():
    assert statuses(bonferroni, proportion, dict)[2] == "broken"


@pytest.mark.parametrize(
    ("reject", "bound"), [(lambda *_: ["H9"], proportion), (bonferroni, lambda *_: -1)]
)
def test_impossible_answers_are_refused(reject, bound):
    with pytest.raises(InputError, match="mine"):
        run(gatekeeper(CustomProcedure("mine", reject, bound)), P)


def test_it_is_never_called_exact_or_proved():
    design = gatekeeper(CustomProcedure("mine", bonferroni, proportion))
    with pytest.raises(NotExactError, match="F1 uses mine"):
        lower(design)
    assert not lower(design, nearest=True).exact
    assert verify(design, gatekeeper("bonferroni"), budget=0.4).equivalent is None
    assert verify(design, gatekeeper("holm")).equivalent is False


def test_it_is_not_said_to_differ_from_its_nearest_graph_without_a_witness():
    def holm(p, level):
        first, second = sorted(p, key=p.get)
        return [first, second][: (2 * p[first] <= level) * (1 + (p[second] <= level))]

    design = gatekeeper(CustomProcedure("mine", holm, lambda accepted, members: 1))
    assert verify(design, budget=2).equivalent is None


@pytest.mark.parametrize("cut", [0.05, 0.0125])
def test_a_fixed_cut_off_in_place_of_the_level_is_caught(cut):
    assert statuses(lambda p, level: [h for h in p if p[h] <= cut], proportion)[0] == "broken"
