"""A document says what this trial specifies: all of it, and nothing else."""

import re
from dataclasses import replace

import pytest
from scipy.stats import multivariate_normal

from fbcompile import Design, report, run
from fbcompile.reporting.options import ReportOptions
from tests.generate import family
from tests.reporting.reader import composed, first_page, records, words

LOOKS = {"information": {"IA": 100, "Final": 200}, "spending": "obrien-fleming"}


def design_of(families, **keys):
    return Design.from_dict({"alpha": 0.025, "sides": 1, "families": families} | keys)


def with_looks(procedure):
    families = {"F": family("A B", procedure)}
    return design_of(families, looks=["IA", "Final"], interim={"F": LOOKS})


def test_a_lone_hypothesis_with_a_part_of_alpha_is_tested_at_that_part():
    design = design_of({"F": family("H", share=0.5)})
    assert "H is rejected if its p-value is at most 0.0125." in words(composed(design, kind="plan"))


def test_futility_bounds_are_stated_even_where_the_boundaries_cannot_be():
    design = design_of(
        {"F": family("A B", "holm", gamma="g")},
        parameters={"g": None},
        looks=["IA", "Final"],
        interim={"A": LOOKS | {"futility": {"IA": 0.2}}, "B": LOOKS | {"futility_z": {"IA": 0.3}}},
        endpoints={"A": {"measure": "vaccine-efficacy"}},
    )
    plan = composed(design, kind="plan")
    bounds = [row["Futility bound"] for row in records(plan, "The planned looks")]
    assert bounds == ["vaccine efficacy 20% at IA", "z = 0.3 at IA"]
    assert "The boundaries are not listed" in words(plan)
    assert "--set" not in words(plan)


def test_power_is_simulated_with_the_correlation_that_the_test_assumes(tmp_path):
    """Dunnett and Tamhane (1991): of two, the larger z must reach 2.212."""
    endpoint = {"measure": "difference", "better": "higher", "assumed": 2, "se": 1, "size": 100}
    design = design_of({"F": family("A B", "dunnett")}, endpoints={"F": endpoint})
    report(design, tmp_path / "plan.md", kind="plan")
    text = (tmp_path / "plan.md").read_text(encoding="utf-8")
    power = re.search(r"At least one hypothesis is rejected with a chance of (.*?)%", text)[1]
    neither = multivariate_normal([2, 2], [[1, 0.5], [0.5, 1]]).cdf([2.212, 2.212])
    assert float(power) == pytest.approx(100 * (1 - neither), abs=0.6)
    assert "may then exceed" not in text
    assert "`" not in text


def test_a_second_margin_on_the_same_statistic_shares_that_correlation(tmp_path):
    families = {"F": family("A B", "dunnett", to={"G": 1}), "G": family("C D", "holm")}
    first = {"measure": "mean-difference", "better": "higher", "sd": 1, "size": 200}
    endpoints = {
        "F": first | {"margin": -0.3, "assumed": 0.2},
        "C": {"same_as": "A", "margin": 0},
        "D": {"same_as": "B", "margin": 0},
    }
    report(design_of(families, endpoints=endpoints), tmp_path / "plan.html", kind="plan")
    text = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "simulated trials" in text
    assert "may then exceed" not in text


def test_only_planned_procedures_and_gates_are_spoken_of():
    families = {
        "F": family("A B", "hommel", gamma=0.5, to={"G": 1}),
        "G": family("C D", "hommel", requires={"C": ["A"], "D": ["B"]}),
    }
    text = words(composed(design_of(families, mixture="standard"), kind="plan"))
    assert "s is j/k for Hommel; γ is 1 without truncation" in text
    later = "A later hypothesis has a boundary of its own"
    assert later not in words(composed(with_looks("holm"), kind="plan"))
    assert later in words(composed(with_looks("fixed-sequence"), kind="plan"))


def test_a_p_value_below_its_level_that_is_not_rejected_is_explained():
    design = design_of({"F": family("A B", "co-primary")})
    document = composed(design, run(design, {"A": 0.001, "B": 0.03}), kind="results")
    assert "A and B are co-primary: none is rejected unless all are." in words(document)


def test_the_first_page_does_not_depend_on_the_wording_of_the_trace():
    design = with_looks("fixed-sequence")
    result = replace(run(design, {"A": {"IA": 0.2}, "B": {"IA": 0.2}}), trace=())
    page = first_page(composed(design, result, kind="interim"))
    assert [row["Level"] for row in records(page, "What each")] == ["0.025", "no alpha"]
    assert "not marked as confidential" in ReportOptions("results").notes(design, result)[0]


@pytest.mark.parametrize("kind", [None, "results"])
def test_a_note_has_no_backticks(kind):
    design = design_of({"F": family("H")})
    result = replace(run(design, {"H": 0.01}), notes=("It has no `size`.",))
    assert "It has no 'size'." in words(composed(design, result, kind=kind))


def test_a_plan_in_fractions_gives_the_counts_too():
    design = design_of(
        {"F": family("H")},
        looks=["IA", "Final"],
        interim={"H": LOOKS | {"information": {"IA": 0.4, "Final": 1}}},
        endpoints={"H": {"measure": "hazard-ratio", "size": 300}},
    )
    (row,) = records(composed(design, kind="plan"), "The planned looks")
    assert row["Looks (information)"] == "IA (0.4: 120 events) and Final (1: 300 events)"


def test_a_cut_off_in_the_future_is_queried():
    design = design_of({"F": family("H")})
    (note,) = ReportOptions.of("results", "2999-01-01").notes(design, run(design, {"H": 0.01}))
    assert "after the date of this document" in note
