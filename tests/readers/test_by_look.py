"""P-values by look, and the estimates for confidence bounds. All numbers are made up."""

from fractions import Fraction

import pandas as pd
import pytest

import fbcompile as fb
from fbcompile.api.run import observations
from tests.readers.reading import HOLM, refusal, workbook


def planned(looks=("IA1", "IA2", "Final")):
    """With `split`, a nominal level is a share of the level: 0.002, 0.008 and 0.01 for OS."""
    first, second, _ = looks
    interim = {
        "OS": {
            "information": dict(zip(looks, (100, 200, 300), strict=True)),
            "spending": "split",
            "parameter": [0.1, 0.4, 0.5],
        },
        "PFS": {
            "information": {first: 150, second: 250},
            "spending": "split",
            "parameter": [0.5, 0.5],
        },
    }
    families = {
        "A": {"hypotheses": ["OS"], "share": 0.8},
        "B": {"hypotheses": ["PFS"], "share": 0.2},
    }
    return fb.Design.from_dict(
        {"alpha": 0.025, "sides": 1, "looks": list(looks), "interim": interim, "families": families}
    )


TRIAL = planned()
SEEN = {"OS": {"IA1": 0.03, "IA2": 0.007}, "PFS": {"IA1": 0.002}}
LONG = "hypothesis,look,p\nOS,IA1,0.03\nOS,IA2,0.007\nPFS,IA1,0.002\n"
FRAME = pd.DataFrame(
    {"hypothesis": ["OS", "OS", "PFS"], "look": ["IA1", "IA2", "IA1"], "p": [0.03, 0.007, 0.002]}
)
TABLES = {
    "long": LONG,
    "long, in any order": "p,Look,hypothesis\n.007,ia2,OS\n.002,ia1,PFS\n.03,IA1,OS",
    "long, with rows to come": LONG + "OS,Final,\nPFS,IA2,NA\nPFS,Final,\n",
    "long, under another heading": LONG.replace("look", "Analysis"),
    "long, each name once": LONG.replace("OS,IA2", ",IA2"),
    "a section for each look": "h,p\nIA1\nOS,.03\nPFS,.002\nIA2\nOS,.007",
    "wide": "hypothesis,IA1,IA2,Final\nOS,0.03,0.007,\nPFS,0.002,,",
    "wide, cut short": "hypothesis,IA1,IA2\nOS,0.03,0.007\nPFS,0.002",
    "wide, with p in the headings": "h,p_IA1,IA2 p-value,n\nOS,0.03,0.007,600\nPFS,0.002,.,600",
    "a row for each look": "look,OS,PFS\nIA1,0.03,0.002\nIA2,0.007,NA",
    "a row for each statistic": "h,look,stat_name,stat\nOS,IA1,p.value,.03\nOS,IA1,hr,.8\n"
    "OS,IA2,p.value,.007\nPFS,IA1,p.value,.002",
    "JSON": '{"OS": {"IA1": 0.03, "IA2": 0.007}, "PFS": {"IA1": 0.002}}',
}
REFUSED = {
    LONG + "OS,IA3,0.1": "line 5: 'IA3' is not a look of the strategy",
    LONG.replace("IA1", "1"): "line 2: '1' is not a look of the strategy",
    "h,IA1,Interim 2\nOS,.03,.007\nPFS,.002,": "'Interim 2' is not a look of the strategy",
    "h,IA1,IA3\nOS,.03,1\nPFS,.002,": "'IA3' is not a look of the strategy",
    "h,IA1,Last\nOS,.03,1e-5\nPFS,.002,1": "'Last' is not a look of the strategy",
    LONG.replace("OS,IA2", "OS,Final"): "If it was not held, say so with --skip IA2",
    LONG + "PFS,Final,0.1": "line 5: PFS has a value at Final, but the plan tests it only at IA1",
    "h,IA1,IA2,Final\nOS,.03,.02,.01\nPFS,.2,.2,.1": "PFS has a value at Final",
    LONG + "OS,IA2,0.1": "line 5: OS at IA2 is listed twice, here and on line 3",
    LONG + "OS,,0.1": "line 5: This row of OS names no look",
    LONG.replace("0.002", "0.2"): "p.csv: There is no p-value for PFS at IA2",
    LONG.replace("PFS", "PSF"): "If 'PSF' stands for PFS, rename it",
    "hypothesis,p\nOS,0.03\nPFS,0.002": "the table does not say at which look",
    "h,look,p,events\nOS,IA1,.03,110\nPFS,IA1,.1,140": "information may be in column 'events'",
    "h,look,p,information\nOS,IA1,.03,0\nPFS,IA1,.1,140": "The information of OS at IA1 is 0",
    'h,look,p,information\nOS,IA1,.03,"1,100"\nPFS,IA1,.1,140': "may be in thousands",
    "h,look,p,spending_time\nOS,IA1,.03,40\nPFS,IA1,.1,": "The spending time of OS at IA1 is 40",
    "h,IA1,IA2,information\nOS,.03,.007,210\nPFS,.002,,160": "one value for both OS at IA1",
    "h,look,sequential p\nOS,IA1,.03\nPFS,IA1,.1": "is already adjusted",
    "Two-sided p-values\nh,IA1,IA2\nOS,.03,.007\nPFS,.002,": "the p-values are two-sided",
    "h,IA1,IA2 (two-sided)\nOS,.03,.007\nPFS,.002,": "the p-values are two-sided",
    # At IA1 the boundary of OS is 0.002, so these leave open whether, or when, it fell.
    "h,IA1\nOS,<0.01\nPFS,.002": "depends on more than the bound given for OS at IA1 (<0.01)",
    LONG.replace("0.03", "<0.01"): "depends on more than the bound given for OS at IA1",
}


def looks_of(result):
    return {name: outcome.look for name, outcome in result.hypotheses.items()}


@pytest.mark.parametrize("layout", TABLES)
def test_layouts(write, layout):
    assert looks_of(fb.run(TRIAL, write("p.csv", TABLES[layout]))) == {"OS": "IA2", "PFS": "IA1"}


@pytest.mark.parametrize(
    "source",
    [
        SEEN,
        {"IA1": {"OS": 0.03, "PFS": 0.002}, "IA2": {"OS": 0.007}},
        SEEN | {"PFS": {"IA1": {"p": 0.002, "information": 160}}},
        FRAME,
        FRAME.set_index(["hypothesis", "look"])["p"],
        pd.DataFrame(SEEN),
        pd.DataFrame(SEEN).T,
    ],
)
def test_python_objects(source):
    assert looks_of(fb.run(TRIAL, source)) == {"OS": "IA2", "PFS": "IA1"}


@pytest.mark.parametrize(
    "source",
    [
        "h,look,p\nOS,1,.03\nOS,2,.007\nPFS,1,.002",
        "h,1,2\nOS,.03,.007\nPFS,.002,",
        {"OS": {1: 0.03, 2: 0.007}, "PFS": {1: 0.002}},
    ],
)
def test_looks_named_by_numbers(write, source):
    source = write("p.csv", source) if isinstance(source, str) else source
    assert looks_of(fb.run(planned("123"), source)) == {"OS": "2", "PFS": "1"}


@pytest.mark.parametrize("first", ["IA", "Interim", "Look 1", "Week 12", "Primary analysis"])
def test_a_look_may_be_named_like_a_heading(first):
    seen = {"OS": {first: 0.03, "Next": 0.007}, "PFS": {first: 0.002}}
    assert looks_of(fb.run(planned((first, "Next", "Last")), seen)) == {"OS": "Next", "PFS": first}


@pytest.mark.parametrize("text", REFUSED)
def test_refusals(write, text):
    assert REFUSED[text] in refusal(fb.run, TRIAL, write("p.csv", text))


def test_a_bound_that_decides_alike_at_both_ends(write):
    result = fb.run(TRIAL, write("p.csv", LONG.replace("0.002", "<0.0001")))
    assert looks_of(result) == {"OS": "IA2", "PFS": "IA1"}
    assert any("PFS at IA1 (<0.0001) as 0.0001" in note for note in result.notes)


def test_a_missing_look_may_count_as_one():
    result = fb.run(TRIAL, {"OS": {"IA2": 0.007}}, missing_not_rejected=True)
    assert looks_of(result) == {"OS": "IA2", "PFS": None}
    assert "OS at IA1, PFS at IA1 and PFS at IA2 counted as p = 1" in " ".join(result.notes)


@pytest.mark.parametrize(
    "text",
    [
        "h,look,p,information,spending_time\nOS,IA1,.03,110,.3\nOS,IA2,,205,",
        "h,p IA1,information IA1,spending time IA1,information IA2\nOS,.03,110,.3,205",
        "look,stat,OS\nIA1,p,.03\nIA1,information,110\nIA1,spending_time,.3\nIA2,information,205",
    ],
)
def test_observed_information(write, text):
    seen = observations(TRIAL, write("p.csv", text))[0]["OS"]
    assert [(each.p, each.information, each.spending_time) for each in seen.values()] == [
        (Fraction(3, 100), 110, Fraction(3, 10)),
        (None, 205, None),
    ]


def test_information_alone(write):
    path = write("p.csv", "hypothesis,look,information\nOS,IA1,110\nPFS,IA1,160")
    assert observations(TRIAL, path)[0]["PFS"]["IA1"].information == 160


def test_a_value_merged_over_two_looks_is_refused(write):
    rows = [["h", "IA1", "IA2"], ["OS", 0.03], ["PFS", 0.002]]
    path = write("p.xlsx", workbook(lambda book: book["A"].merge_cells("B2:C2"), A=rows))
    assert "OS at IA2 is merged into another cell" in refusal(fb.run, TRIAL, path)


@pytest.mark.parametrize(
    "text",
    [
        "h,look,p\nH1,1,.01\nH2,2,.01\nH3,2,.01",
        "h,look,p\nH1,A,.01\nH1,B,.01\nH2,A,.01\nH3,A,.01",
        "h,analysis,p\nH1,Interim,.01\nH2,Final,.01\nH3,Final,.01",
        "h,IA1,Final\nH1,.1,.01\nH2,.1,.01\nH3,.1,.01",
        "h,Interim,Final\nH1,.1,.01\nH2,.1,.01\nH3,.1,.01",
        "look,H1,H2,H3\n1,.1,.1,.1\n2,.01,.01,.01",
    ],
)
def test_several_looks_under_a_strategy_that_has_none(write, text):
    assert "several looks" in refusal(fb.run, HOLM, write("p.csv", text))


def test_one_look_under_a_strategy_that_has_none_is_noted(write):
    path = write("p.csv", "hypothesis,look,p\nH1,IA1,.01\nH2,IA1,.01\nH3,IA1,.01")
    assert fb.run(HOLM, path).notes[0].startswith("The table speaks of the look 'IA1'")


ONE = {"alpha": 0.025, "sides": 1, "families": {"F": {"hypotheses": ["H"]}}}


@pytest.mark.parametrize(
    ("text", "side", "bound"),
    [
        # From tables: z(0.025) = 1.95996 and t(0.025, 10) = 2.22814.
        ("h,p,estimate,se\nH,0.00135,3,1", "lower", 3 - 1.95996),
        ("h;p;Estimate;StdErr;DF\nH;<,0001;−5,0;1,0;Inf", "upper", -5 + 1.95996),
        ("h,p,estimate,std.error,df,margin\nH,0.0067,2,1,10,-1", "lower", 2 - 2.22814),
        ("h,name,stat\nH,p.value,0.00135\nH,estimate,3\nH,std.error,1", "lower", 3 - 1.95996),
    ],
)
def test_confidence_bounds(cli, write, text, side, bound):
    done = cli("test", write("d.json", ONE), write("p.csv", text), "--bounds", side, "--json")
    assert done.json["hypotheses"][0]["bound"] == pytest.approx(bound, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "side", "cause"),
    [
        ("h,p\nH,0.001", "lower", "Add the columns estimate and se"),
        ("h,p,estimate,se\nH,0.001,3,0", "lower", "line 2: The se of H is 0"),
        ("h,p,estimate,se\nH,0.001,>3,1", "lower", "The estimate of H, '>3', is not a number"),
        ("h,p,estimate,se\nH,0.2,3,1", "lower", "p.csv: The estimate of H contradicts"),
        ("h,p,estimate,se\nH,0.00135,3,1", "both", "Use lower or upper"),
    ],
)
def test_what_gives_no_confidence_bounds(write, text, side, cause):
    assert cause in refusal(fb.run, fb.Design.from_dict(ONE), write("p.csv", text), bounds=side)


def test_a_rounded_zero_decides_only_what_its_digits_do():
    """O'Brien-Fleming spending at a fifth of the information leaves about 5e-7."""
    keys = {"alpha": "0.025", "sides": 1, "families": {"F": {"hypotheses": ["H"]}}}
    schedule = {"information": {"L1": 1, "L2": 5}, "spending": "obrien-fleming"}
    early = fb.Design.from_dict(keys | {"looks": ["L1", "L2"], "interim": {"H": schedule}})
    assert "rounded away" in refusal(fb.run, early, {"H": {"L1": "0.0000"}})
    for zero in ("0", "0.0", "0.00e+00", "0.0000000"):
        assert fb.run(early, {"H": {"L1": zero}}).hypotheses["H"].rejected
    once = fb.Design.from_dict(keys | {"alpha": "0.001"})
    assert "H (0.00)" in refusal(fb.run, once, {"H": "0.00"})
    assert fb.run(once, {"H": "0.000"}).adjusted_p == {"H": 0}


@pytest.mark.parametrize("last", ["Final", "Adjusted", "Sequential"])
def test_the_name_of_a_look_says_nothing_of_adjustment(last):
    schedule = {"information": {"IA": 1, last: 2}, "spending": "obrien-fleming"}
    keys = {"alpha": "0.025", "sides": 1, "families": {"F": {"hypotheses": ["H"]}}}
    design = fb.Design.from_dict(keys | {"looks": ["IA", last], "interim": {"H": schedule}})
    assert fb.run(design, {"H": {"IA": 0.2, last: 0.001}}).hypotheses["H"].look == last
