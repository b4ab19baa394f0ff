from fractions import Fraction

import pytest

from fbcompile import check, lower
from fbcompile.looks.pairs import PairTest, largest_error
from fbcompile.looks.simes import simes_check
from tests.generate import design_of, family
from tests.looks.plans import entry, run, schedule_of

ALPHA = Fraction(1, 40)
EAGER = entry((100, 400), "haybittle-peto", 2.25)  # Its interim look spends half of alpha.


def grouped(interim, names="A B", procedure="hochberg", **keys):
    members = family(names, procedure, **keys)
    return design_of(ALPHA, F=members, sides=1, looks=["L1", "L2"], interim=interim)


def test_the_error_of_a_pair_is_as_by_mvtnorm():
    """Miwa's algorithm, on gsDesign's boundaries: 0.025330 at 0.97, and 0.025334 at 0.99."""
    schedules = schedule_of((1, 4), "HP", 2.3), schedule_of((1, 2))
    found = largest_error(PairTest(schedules, (ALPHA / 2, ALPHA / 2), ALPHA, 1))
    assert found == (pytest.approx(0.025332, abs=1e-5), pytest.approx(0.98, abs=0.011), True)


@pytest.mark.parametrize("procedure", ["hochberg", "hommel"])
def test_check_and_test_give_the_figure_for_a_design_and_its_graph(procedure):
    design = grouped({"A": EAGER}, procedure=procedure)
    for strategy in (design, lower(design)):
        (warning,) = check(strategy).warnings
        assert "A and B" in warning.message and "0.0261" in warning.message
        assert "is valid" not in str(check(strategy))
        assert warning.message in run(strategy, A=[0.5]).notes


@pytest.mark.parametrize("spending", [("OBF",), ("pocock",), ("HP", 3), ("WT", 0.25)])
def test_usual_plans_are_said_to_be_checked_and_not_proved(spending):
    checked = check(grouped({"A": entry((100, 400), *spending)}))
    assert not checked.warnings
    assert any("not proved" in each and "each pair" in each for each in checked.assumptions)


def test_truncation_leaves_room_for_the_excess():
    families = {"F": family("A B", "hochberg", gamma=0.5, to={"G": 1}), "G": family("C")}
    design = design_of(ALPHA, **families, looks=["L1", "L2"], interim={"A": EAGER})
    assert not simes_check(design).exceeds


def test_a_level_below_the_highest_is_checked_too():
    families = {
        "F": family("P", share=0.5, to={"G": 1}),
        "G": family("A B", "hochberg", share=0.5),
    }
    interim = {"A": entry((100, 400), "HP", 2.5)}  # It spends half of 0.0125.
    found = simes_check(design_of(ALPHA, **families, looks=["L1", "L2"], interim=interim))
    assert found.exceeds and found.level == 0.0125


def test_a_large_family_is_checked_in_part_and_its_worst_pair_first(monkeypatch):
    monkeypatch.setattr("fbcompile.looks.simes._MOST_WORK", 10)
    interim = {f"H{k}": entry((100 + k, 400)) for k in range(30)}
    names = " ".join([*interim, "A"])
    assert "some pairs only" in simes_check(grouped(interim, names)).text
    found = simes_check(grouped(interim | {"A": EAGER}, names))
    assert found.exceeds and "A" in found.pair


def test_nothing_is_claimed_where_nothing_can_be_worked_out():
    families = {"F": family("A B", "hochberg", gamma="g", to={"G": 1}), "G": family("C")}
    keys = {"parameters": {"g": None}, "looks": ["L1", "L2"], "interim": {"A": EAGER}}
    assert "could not be checked" in simes_check(design_of(ALPHA, **families, **keys)).text


def test_there_is_nothing_to_check_without_a_simes_test_on_several_looks():
    assert simes_check(grouped({"A": EAGER}, procedure="holm")) is None
    assert simes_check(grouped({"A": entry((1,))})) is None
