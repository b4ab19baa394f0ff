"""P-values as R prints and saves them. The files are R's own output, on made-up data."""

import pytest

import fbcompile as fb
from tests.paths import DATA
from tests.readers.reading import P, pvalues, refusal

FOLDER = DATA / "printed"
FAMILY = {"F": {"hypotheses": ["Low - Placebo", "High - Placebo"], "procedure": "holm"}}
ANY, ONE, TWO = (
    fb.Design.from_dict({"alpha": 0.05, "families": FAMILY} | sides)
    for sides in ({}, {"sides": 1}, {"sides": 2})
)
LOW, HIGH = 0.1494181, 1.334296e-06  # Two-sided and raw.


def read(name, design=ANY, **options):
    return [float(p) for p in pvalues(FOLDER / name, design, **options).values()]


@pytest.mark.parametrize(
    "name",
    [
        *(f"frame{kind}.txt" for kind in ("", "-left", "-nonames", "-wrapped")),
        *("matrix.txt", "matrix-wrapped.txt", "tibble.txt", "vector.txt", "list.txt"),
        *("glht-none.txt", "glht-uni.txt", "dput.txt", "dput-frame.txt"),
        *("vector.rds", "frame.rds", "tibble.rds", "matrix.rds", "list.rds", "frame.RData"),
        *("emmeans-none.rds", "glht-uni.rds", "cards.rds"),
    ],
)
def test_raw_values(name):
    assert read(name, TWO) == pytest.approx([LOW, HIGH], rel=5e-3)


@pytest.mark.parametrize("kind", ["none", "both", "infer", "wrapped"])
def test_emmeans(kind):
    assert read(f"emmeans-{kind}.txt", TWO) == [0.1494, 0.0001]


def test_emmeans_by_visit():
    assert '--where visit="Week 12" or "Week 24"' in refusal(read, "emmeans-by.txt")
    assert read("emmeans-by.txt", where={"visit": "Week 24"}) == [0.2742, 0.0002]


def test_a_vector_that_runs_over_several_lines():
    doses = fb.Design({"F": {"hypotheses": ["Dose 1", "Dose 9"], "procedure": "holm"}}, 0.05)
    assert read("vector-wrapped.txt", doses) == [0.001, 0.009]


@pytest.mark.parametrize(
    "name", ["emmeans-dunnett.txt", "emmeans-dunnett.rds", "glht-adj.txt", "glht-adj.rds"]
)
def test_adjusted_values(name):
    assert "already adjusted" in refusal(read, name)


@pytest.mark.parametrize(
    "name",
    [
        *("emmeans-right.txt", "emmeans-noninf.txt", "glht-greater.txt"),
        *("emmeans-right.rds", "tests.rds", "sides.rds"),
    ],
)
def test_one_sided_values(name):
    assert "are one-sided" in refusal(read, name, TWO)
    assert read(name, ONE) == read(name)


@pytest.mark.parametrize("name", ["glht-uni.txt", "glht-uni.rds", "emmeans-none.rds", "cards.rds"])
def test_two_sided_values(name):
    assert "are two-sided" in refusal(read, name, ONE)


def test_a_tibble_that_is_cut_short():
    assert "printed only in part" in refusal(read, "tibble-cut.txt")


def test_the_objects_of_a_workspace():
    assert "'p', 'p_adj' and 'weights' could each be meant" in refusal(read, "workspace.RData")
    assert read("workspace.RData", sheet="p") == pytest.approx([LOW, HIGH], rel=1e-6)
    assert "already adjusted" in refusal(read, "workspace.RData", sheet="p_adj")
    assert "no object 'q'" in refusal(read, "workspace.RData", sheet="q")
    assert "not clear that column 'weights'" in refusal(read, "weights.RData")


def test_the_intervals_under_a_cox_model_are_not_more_p_values(write):
    tests = """\
      coef exp(coef) se(coef)      z Pr(>|z|)
H1 -0.6512    0.5214   0.2594 -2.510    0.012
H2 -1.1603    0.3134   0.2627 -4.417    1e-05
H3 -0.2761    0.7587   0.2665 -1.036    0.300

"""
    intervals = """\
   exp(coef) exp(-coef) lower .95 upper .95
H1    0.5214      1.918    0.3136    0.8669
H2    0.3134      3.191    0.1873    0.5245
H3    0.7587      1.318    0.4500    1.2792

"""
    assert pvalues(write("cox.txt", tests + intervals)) == P
    assert "listed twice" in refusal(pvalues, write("cox.txt", tests + intervals + tests))
