"""Long results, choosing rows, and that no row is lost. Values are made up."""

import pytest

import fbcompile as fb
from tests.readers.reading import HOLM, P, pvalues, refusal, workbook

VALUES = {"H1": ".012", "H2": "1e-5", "H3": ".3"}


def each(*lines):
    return "".join(f"{line.format(h=h, p=p)}\n" for h, p in VALUES.items() for line in lines)


VISITS = "PARAMCD,AVISITN,AVISIT,est,Probt\n" + each(
    "{h},12,Week 12,1.1,.5", "{h},24,Week 24,1.2,{p}"
)
LONG = {
    "cards": "variable,stat_name,stat_label,stat\n"
    + each("{h},estimate,Difference,-3.1", "{h},p.value,p-value,{p}", "{h},method,method,Welch"),
    "another variable first": "variable,stat_name,stat\nAGE,p.value,NA\nAGE,method,Welch\n"
    + each("{h},p.value,{p}", "{h},method,Welch"),
    "SAS": "Obs,PARAMCD,STAT,AVAL\n" + each("7,{h},N,120", "8,{h},PVALUE,{p}"),
    "raw and adjusted": "h,statistic,value\n" + each("{h},adj.p.value,.9", "{h},p.value,{p}"),
    "a formatted copy": "h,stat,result,formatted\n" + each("{h},p,{p},<.5", "{h},n,12,12"),
    "each name once": "h,statistic,value\n" + each("{h},estimate,1.5", ",p-value,{p}"),
    "a clinical table": "Parameter,Placebo,Active\n"
    + each("{h},,", "  n,100,101", "  LS mean,1.1,2.5", "  p-value,,{p}"),
    "an interval on a second line": "h,estimate,p\n" + each("{h},1.5,{p}", ",0.9,"),
    "sentences": each("{h}: p = {p}"),
    "sentences with more": "Results\n" + each("{h}: HR 0.71 (95% CI 0.5, 0.9), P={p}."),
    "sentences with labels": "High dose (p = 0.012)\nH2 p-value: 1e-5\n- H3, p = 0,3",
    "a whole number after words": "h arm n p\nH1 a 9 .012\nH2 a 9 1e-5\nH9 a b 1\nH3 a b .3",
    "assignments": each("{h}={p}"),
    "p = in a column": "h\test\tp\n" + each("{h}\t1.5\tp = {p}"),
    "p = under any heading": "h,result\n" + each("{h},p = {p}"),
    "p = with no header": each("{h},p={p}"),
    "full-width": "仮説,p値\nＨ１,０．０１２\nH2,１ｅ－５\nH3,０．３",
    "full-width, spaced": "H1　０．０１２\nH2　１ｅ－５\nH3　０．３",
    "full-width commas": "H1，０．０１２\nH2，１ｅ－５\nH3，０．３",
    "footnote marks": "h,p\nH1*,.012\nH2 [a],1e-5\nH3: Größe,.3",
    "PROC MULTTEST": "           The Multtest Procedure\n\n                 p-Values\n\n"
    "                             Stepdown\nTest           Raw    Bonferroni\n\n"
    "H1          0.0120        0.0240\nH2            1E-5          3E-5\n"
    "H3          0.3000        0.3000\n",
    "PROC MIXED": "                      Standard\n"
    "Label        Estimate     Error    DF    Pr > |t|\n\n"
    "High dose      1.1000    0.5000   116      0.0120\n"
    "H2             2.0000         .     .        1E-5\n\n"
    "H3                       0.5000   116      0.3000\n",
    "knitr": "## # A tibble: 3 x 2\n##   h           p\n##   <chr>   <dbl>\n"
    "## 1 H1    0.012\n## 2 H2    0.00001\n## 3 H3    0.3\n",
    "pandas": "  hypothesis        p\n0  High dose  0.01200\n"
    "1         H2  0.00001\n2         H3  0.30000",
    "a pandas Series": "High dose    0.01200\nH2           0.00001\n"
    "H3           0.30000\ndtype: float64",
}
CHOSEN = {
    VISITS: {"AVISIT": "week 24"},
    VISITS.replace("PARAMCD", "h"): {"avisitn": 24.0},
    "h,set,visit,p\n" + each("{h},PP,2,.5", "{h},ITT,1,.6", "{h},ITT,2,{p}"): {
        "set": "ITT",
        "visit": 2,
    },
    "h,visit,stat,value\n" + each("{h},A,p,.5", "{h},B,n,9", "{h},B,p,{p}"): {"visit": "B"},
    "h,visit,p\n" + each("{h},A,.5", ",B,{p}"): {"visit": "B"},
    "visit,H1,H2,H3\nA,.5,.5,.5\nB,.012,1e-5,.3": {"visit": "B"},
    f"h,p\nWeek 12\n{each('{h},.5')}Week 24\n{each('{h},{p}')}": {"section": "Week 24"},
    f"-- AVISIT=Week 12 --\nh,p\n{each('{h},.5')}-- AVISIT=Week 24 --\nh,p\n{each('{h},{p}')}": {
        "AVISIT": "Week 24"
    },
    f"h,p\nAdjusted\n{each('{h},.5')}Raw\n{each('{h},{p}')}": {"section": "Raw"},
    "h,dose,p\n" + each("{h},2.5,.5", "{h},7.5,{p}"): {"dose": 7.5},
    "h,type,p\n" + each("{h},adjusted,.5", "{h},raw,{p}"): {"type": "raw"},
}
LOST = [
    "h,p\nH1,.012\nH2,1e-5\nH3;.3",
    "h,p\nH1,.012\nH2,1e-5\n,H3,.3",
    "h,p\nH1,.012\nH2,1e-5\nH3 (ITT),.3",
    "h,p\nH1,.012\nH2,1e-5\nFor H3 the p-value was 0.3.",
    "h,p,h,p\nH1,.012,H3,.3\nH2,1e-5,,",
    "H1,H2\n.012,1e-5\nH3\n.3",
    "h p\nH1 .012\nH2 1e-5\nH3 0.3 0.4",
    "h,p\nH1,.012\nH2,1e-5\nH3\n.3",
    "h,p\nH1,.012\nH2,1e-5\nH3,,.3",
    "h,est,p\nH1,.5,.012\nH2,.5,1e-5\nH3,.3",
    "h,stat,value\nH1,p,.012\nH2,p,1e-5\nH3,Rank prob.,.3",
    "H1: p = .012\nH2: p = 1e-5\nH3: p = .3 or p = .4",
    '{"H3": 0.3, "p": {"H1": 0.012, "H2": 1e-5}}',
]


@pytest.mark.parametrize("layout", LONG)
def test_layouts(write, layout):
    assert pvalues(write("p.txt", LONG[layout])) == P


@pytest.mark.parametrize("text", CHOSEN)
def test_rows_are_chosen_by_value(write, text):
    path = write("p.csv", text)
    assert pvalues(path, where=CHOSEN[text]) == P
    assert "--where" in refusal(pvalues, path)


def test_the_column_that_tells_rows_apart_is_named(cli, write):
    arguments = "test", write("d.json", HOLM.to_dict()), write("p.csv", VISITS)
    assert 'Choose with --where AVISIT="Week 12" or "Week 24"' in cli(*arguments).err
    done = cli(*arguments, "--where", "AVISIT=Week 24")
    assert "H1 and H2" in done.out
    assert "'AVISIT' as the choice of rows (Week 24)" in done.out
    assert 'It has "Week 12" and "Week 24"' in cli(*arguments, "--where", "AVISIT=Week 2").err
    assert "Did you mean 'AVISIT'?" in cli(*arguments, "--where", "VISIT=Week 24").err
    assert "Write --where COLUMN=VALUE" in cli(*arguments, "--where", "AVISIT").err


def test_a_statistic_with_an_unusual_name_can_be_chosen(write):
    path = write("p.csv", "h,code,AVAL\n" + each("{h},DIFF,1.5", "{h},SIGDIF,{p}"))
    assert pvalues(path, p_column="SIGDIF") == P
    assert pvalues(path, p_column="AVAL", where={"code": "SIGDIF"}) == P


def test_a_blank_is_not_taken_for_another_value_but_merged_text_holds_for_its_rows(write):
    rows = [["visit", "h", "p"], ["A", "H1", 0.012], [None, "H2", 1e-5], [None, "H3", 0.3]]
    options = {"where": {"visit": "A"}, "missing_not_rejected": True}
    assert "H2 has nothing in" in refusal(pvalues, write("p.xlsx", workbook(S=rows)), **options)
    merged = workbook(lambda book: book["S"].merge_cells("A2:A4"), S=rows)
    assert pvalues(write("p.xlsx", merged), **options) == P


@pytest.mark.parametrize("text", LOST)
def test_no_row_is_lost(write, text):
    assert refusal(pvalues, write("p.txt", text), missing_not_rejected=True)


@pytest.mark.parametrize("end", ["H3 was not tested (n = 0).", "H3,NA", "H3,", "H31,.3", ""])
def test_what_is_truly_missing(write, end):
    path = write("p.csv", f"h,p\nH1,.012\nH2,1e-5\n{end}")
    assert pvalues(path, missing_not_rejected=True) == P | {"H3": 1}


def test_a_footer_does_not_swallow_the_last_row(write):
    text = " contrast estimate    SE  df t.ratio p.value\n" + "".join(
        f" {h}           1.10 0.500 116   2.200  {p:>6}\n" for h, p in VALUES.items()
    )
    path = write("p.txt", text + "\nP value adjustment: bonferroni method for 3 tests \n")
    assert "already adjusted" in refusal(pvalues, path, missing_not_rejected=True)
    assert pvalues(path, missing_not_rejected=True, raw=True) == P


def test_what_reading_the_strategy_assumed_is_passed_on():
    from copy import copy

    design = copy(HOLM)
    object.__setattr__(design, "assumed", ("It was assumed.",))
    assert fb.run(design, P).notes == ("It was assumed.",)


@pytest.mark.parametrize(
    ("top", "block"),
    [
        ("", "{}\n  LS mean difference   -1.2\n  95% CI   (-2.1, -0.3)\n  p-value   {}\n"),
        (
            "                Placebo       Active\n                (N=98)        (N=100)\n",
            "{}\n  n             98            100\n  Mean (SE)     0.1 (0.30)    -1.1 (0.31)\n"
            "  p-value                     {}\n\n",
        ),
    ],
)
def test_a_listing_with_each_name_over_its_statistics(write, top, block):
    text = top + "".join(map(block.format, P, ("0.012", "0.00001", "0.300")))
    assert pvalues(write("p.txt", text), missing_not_rejected=True) == P


def test_a_labelled_p_value_of_no_hypothesis_is_not_lost(write):
    path = write("p.csv", "h,p\nH1,.012\nH2,1e-5\nH3,\np-value 0.3")
    assert "stands alone" in refusal(pvalues, path, missing_not_rejected=True)


def test_all_on_one_line(write):
    assert pvalues(write("p.txt", "H1 = 0.012, H2 = 1e-5, H3 = 0.3\n")) == P


def test_p_values_for_two_arms_are_not_shifted_into_the_blank_under_placebo(write):
    top = "                Placebo       Low           High\n"
    block = (
        "{}\n  Mean (SE)     0.1 (0.30)    -1.1 (0.31)   -1.3 (0.31)\n"
        "  p-value                     0.5           0.001\n\n"
    )
    path = write("p.txt", top + "".join(map(block.format, P)))
    assert "'Low' or column 'High'" in refusal(pvalues, path)
    assert pvalues(path, p_column="Low") == dict.fromkeys(P, 0.5)
