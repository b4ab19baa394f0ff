"""Finding the p-values in a table, and what is refused."""

from fractions import Fraction

import pytest

import fbcompile as fb
from tests.readers.reading import HOLM, P, pvalues, refusal

BODY = "H1,.012\nH2,1e-5\nH3,.3\n"
THREE = "H1,.5,.012\nH2,.6,1e-5\nH3,.7,.3\n"
LAYOUTS = {
    "no header": BODY,
    "values first": "p,h\n.012,H1\n1e-5,H2\n.3,H3",
    "any order": "h,p\nH3,.3\nH1,.012\nH2,1e-5",
    "labels": 'endpoint,p\nhigh  DOSE,.012\n"Low dose, 5 μg",1e-5\nGröße,.3',
    "names and labels": 'h,label,p\nH1,High dose,.012\nH2,"Low dose, 5 µg",1e-5\nH3,Größe,.3',
    "write.csv of a vector": '"","x"\n"H1",0.012\n"H2",1e-05\n"H3",0.3',
    "write.csv of a frame": '"","h","p"\n"1","H1",0.012\n"2","H2",1e-05\n"3","H3",0.3',
    "write.csv of a row": '"","H1","H2","H3"\n"1",0.012,1e-05,0.3',
    "write.table": '"p" "est"\n"H1" 0.012 0.5\n"H2" 1e-05 0.6\n"H3" 0.3 0.7',
    "R's print of a frame": "  hypothesis     p\n1         H1 0.012\n2         H2 1e-05\n3   H3 .3",
    "R's print of a vector": "   H1    H2    H3 \n0.012 1e-05 0.300 ",
    "R's coefficients": "   Estimate Std. Error t value Pr(>|t|)\n"
    "H1 0.5 0.2 2.5 0.012 *\nH2 0.9 0.2 4.4 1e-05 ***\nH3 0.2 0.2 1.0 0.300\n---\n",
    "a SAS listing": "    The SAS System    10:15 Monday, May 3, 2021   1\n\n"
    "Obs  Test  Pr > |t|  bon_p\n\n1  H1  0.0120  0.036\n2  H2  1E-5  3E-5\n3  H3  0.3000  0.9\n",
    "a heading of two words": "h p value\n" + BODY.replace(",", " "),
    "wide": "H3,H1,H2\n.3,.012,1e-5",
    "wide, with a study": "study,H1,H2,H3\nABC-1,.012,1e-5,.3",
    "wide, with other rows": "stat,H1,H2,H3\nest,.5,.6,.7\np,.012,1e-5,.3\np.adj,.024,3e-5,.3",
    "other numbers": f"h,estimate,p\n{THREE}",
    "adjusted beside raw": f"Raw and adjusted p-values\nh,Holm p,p\n{THREE}",
    "a line of units": f"h,estimate,p\n,(mg),(two-sided)\n{THREE}",
    "sections": "h,p\nPrimary\nH1,.012\nH2,1e-5\nSecondary,\nH3,.3",
    "a header on each page": "h,p\nH1,.012\n\fh,p\nH2,1e-5\nH3,.3",
    "a title about the method": f"Holm procedure, adjusted for baseline\nh,p\n{BODY}",
    "a preferred term": "h,PT,p\nH1,a,.012\nH2,b,1e-5\nH3,c,.3",
    "a remark": "h,p\nH1,.012,close\nH2,1e-5\nH3,.3",
}
RAW_HEADINGS = (
    "p", "P-value", "p.value", "PVAL", "Probt", "ProbChiSq", "ProbF", "Raw_P", "Pr > ChiSq", "Sig.",
    "Unadjusted p-value", "p_unadj", "P-Value (2-sided)", "p-value [a]", "p-valueᵃ", "p-Wert",
)  # fmt: skip
REFUSED = {
    "H1,.012\nH3,.3": "There is no p-value for H2",
    "H1,.012\nH_2,.1\nH3,.3": "If 'H_2' stands for H2, rename it",
    BODY + "H1,.012": "line 4: H1 is listed twice, here and on line 1",
    BODY + "high dose,.2": "H1 is listed twice",
    "p\n.012\n1e-5\n.3": "None of the hypotheses is named",
    f"h,p,Probt\n{THREE}": 'Choose with --p-column "p" or "Probt"',
    f"h,p,p\n{THREE}": "Choose with --p-column 2 or 3",
    f"h,p_week12,p\n{THREE}": 'Choose with --p-column "p_week12" or "p"',
    THREE: "Choose with --p-column 2 or 3",
    "H1,H2,H3\n.1,.2,.3\n.4,.5,.6": "could be in line 2 or line 3",
    "stat,H1,H2,H3\nest,.1,.2,.3": "There are no raw p-values here",
    "a,b,p\nH1,H2,.1\nH2,H3,.2\nH3,H1,.3": 'Choose with --name-column "a" or "b"',
    # Adjusted values, however that is said.
    f"Holm-adjusted p-values\nh,p\n{BODY}": "may be already adjusted",
    f"bon_p\n{BODY}": "may be already adjusted",
    f",,Adjusted\nh,estimate,p-value\n{THREE}": "may be already adjusted",
    "Adjusted p-values\nH1,H2,H3\n.1,.2,.3": "may be already adjusted",
    '{"adjusted": [["H1", 0.1], ["H2", 0.2], ["H3", 0.3]]}': "may be already adjusted",
    '{"adjusted": {"H1": 0.1, "H2": 0.2, "H3": 0.3}}': "is already adjusted",
    f"h,adj_p,note\nPrimary,,see SAP\n{BODY}": "is already adjusted",
    "h change Adj p\nH1 1 mg .1\nH2 1 mg .2\nH3 1 mg .3": "line 2: This row has 4 cells",
    # Numbers under the wrong heading.
    "h,p\nH1,0,012\nH2,0,1\nH3,0,3": "line 2: This row has 3 cells",
    "h,p,n\nH1,0,12\nH2,0,1\nH3,0,3": "'0,12' may be one number with a decimal comma",
    "h,label,est,p,note\nH1,a, b,.5,.012,\nH2,c,.6,.1,\nH3,d,.7,.3,": "line 2: This row has 6",
    "est\tp\tnote\nH1\t.5\t.1\ta\nH2\t.6\t.2\tb\nH3\t.7\t.3\tc": "line 2: This row has 4 cells",
    "h,p,est\nH1,.012,.5\nH2,.6\nH3,.3,.7": "line 3: This row has 2 cells",
    "h est p\nH1 .5 .012\nH2 .6\nH3 .7 .3": "line 3: This row has 2 cells",
    "h,p,est\nH1,.012,.5\nh,est,p\nH2,.6,.1\nH3,.7,.3": "line 3: A second table starts here",
    "h,p\nH1,.012\nh,estimate\nH2,.6\nH3,.7": "line 3: A second table starts here",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(write, layout):
    assert pvalues(write("p.txt", LAYOUTS[layout])) == P


@pytest.mark.parametrize("text", REFUSED)
def test_refusals(write, text):
    assert REFUSED[text] in refusal(pvalues, write("p.txt", text))


@pytest.mark.parametrize("heading", RAW_HEADINGS)
def test_headings_of_raw_pvalues(write, heading):
    path = write("p.csv", f"Test,Estimate,{heading}\n{THREE}")
    assert pvalues(path) == P
    assert (heading, "p") in fb.run(HOLM, path).read.columns


@pytest.mark.parametrize(
    "heading", ["bon_p", "stpbon_p", "hoc_p", "fdr_p", "Adjp", "p.adj", "Adjusted p", "q.value"]
)
def test_adjusted_pvalues_are_read_only_when_chosen(write, heading):
    path = write("p.csv", f"h,{heading}\n{BODY}")
    assert f"column '{heading}' is already adjusted" in refusal(pvalues, path)
    assert "already adjusted" in fb.run(HOLM, path, p_column=heading).notes[0]
    assert pvalues(write("p.csv", f"h,{heading},p\n{THREE}")) == P


@pytest.mark.parametrize("heading", ["estimate", "p (%)", "%", "sig", "p<0.05", "1-p", "p̃", "α"])
def test_other_headings_are_asked_about(write, heading):
    assert "--p-column" in refusal(pvalues, write("p.csv", f"h,{heading}\n{BODY}"))


def test_the_options_choose_by_heading_or_position(cli, write):
    path = write("p.csv", "a,b,p1,p2\nH2,H1,.5,.012\nH3,H2,.6,1e-5\nH1,H3,.7,.3\n")
    assert pvalues(path, p_column=4, name_column="B") == P
    options = "--p-column", "P2", "--name-column", "2", "--json"
    rows = cli("test", write("d.json", HOLM.to_dict()), path, *options).json["hypotheses"]
    assert [row["p"] for row in rows] == [0.012, 1e-5, 0.3]
    assert "There is no column 'p3'" in refusal(pvalues, path, p_column="p3", name_column="b")
    assert "named in column 'p1'" in refusal(pvalues, path, name_column="p1")


def test_row_numbers_are_not_taken_for_hypotheses_named_by_numbers(write):
    design = fb.Design({"F": {"hypotheses": ["1", "2"], "procedure": "holm"}}, alpha=0.05)
    path = write("p.csv", '"","h","p"\n"1",2,0.25\n"2",1,0.5')
    assert pvalues(path, design) == {"1": Fraction(1, 2), "2": Fraction(1, 4)}


def test_letter_case_counts_where_it_tells_names_apart():
    design = fb.Design({"F": {"hypotheses": ["Ha", "HA"], "procedure": "holm"}}, alpha=0.05)
    assert pvalues({"HA": 1, "Ha": 0}, design) == {"Ha": 0, "HA": 1}
    assert "no p-value for Ha" in refusal(pvalues, {"HA": 1, "ha": 0}, design)


@pytest.mark.parametrize(
    "cell",
    [
        ".0120",
        "1.2E-02",
        "1.2e−2",
        "0.012*",
        "0.012 **",
        "0·012",
        "1.2%",
        "3/250",
        "p=.012",
        "０．０１２",
        "P-value = 0.012",
        "1.2 × 10⁻²",
    ],
)
def test_spellings_of_a_value(cell):
    assert pvalues(P | {"H1": cell}) == P


@pytest.mark.parametrize("cell", ["1.2", "-0.01", "−0.01", "120%", "<0", ">1", "1/0"])
def test_values_outside_the_unit_interval(cell):
    assert f"The p-value of H1, {cell}, is outside [0, 1]" in refusal(pvalues, P | {"H1": cell})


@pytest.mark.parametrize("cell", ["ns", "0.01 0.02", "0.0.1", "012", "Inf", "0.01-0.05"])
def test_values_that_are_not_numbers(cell):
    assert f"The p-value of H1, '{cell}', is not a number" in refusal(pvalues, P | {"H1": cell})


@pytest.mark.parametrize("cell", [".", "NA", "", "NaN", "#N/A", ".M", "–", "NE"])
def test_missing_values(write, cell):
    path = write("p.csv", f"h,p\nH1,.012\nH2,{cell}\nH3,.3")
    assert "line 3: There is no p-value for H2." in refusal(pvalues, path)
    result = fb.run(HOLM, path, missing_not_rejected=True)
    assert (result.rejected, result.hypotheses["H2"].p) == (("H1",), 1)
    assert "H2 counted as p = 1" in result.notes[0]


def test_an_unknown_row_gets_the_nearest_name():
    assert fb.run(HOLM, P | {"H3a": 0.001}).notes == (
        "'H3a' is not a hypothesis here, so it was left out. The nearest name is H3.",
    )


def test_bounds_count_at_their_cautious_end():
    result = fb.run(HOLM, {"H1": "<.0001", "H2": "≤ 0.02", "H3": ">0.999"})
    assert result.adjusted_p == {"H1": Fraction(3, 10_000), "H2": Fraction(4, 100), "H3": 1}
    assert "H1 (<.0001) as 0.0001, H2 (≤ 0.02) as 0.02 and H3 (>0.999) as 1." in result.notes[0]


@pytest.mark.parametrize("bound", ["<0.06", ">0.04", ">=0.05"])
def test_a_bound_on_which_a_decision_depends(bound):
    """With the other two rejected, Holm tests H3 at 0.05."""
    message = refusal(fb.run, HOLM, P | {"H3": bound})
    assert f"The decision on H3 depends on more than the bound given for H3 ({bound})" in message


@pytest.mark.parametrize(("bound", "rejected"), [("<0.05", True), (">0.05", False)])
def test_a_bound_at_the_critical_value_decides(bound, rejected):
    assert fb.run(HOLM, P | {"H3": bound}).hypotheses["H3"].rejected == rejected


def test_ties_and_zeros_are_pointed_out():
    tied = fb.run(HOLM, {"H1": "0.025", "H2": "0.001", "H3": "0.04"})
    assert tied.rejected == ("H1", "H2", "H3")
    assert tied.notes[0].startswith("Rejecting H1 and H3 rests on an exact tie")
    assert "H2 is exactly 0" in fb.run(HOLM, P | {"H2": "0.0000"}).notes[0]
    assert fb.run(HOLM, P | {"H1": "0.0249"}).notes == ()


def test_a_tie_lost_to_floating_point_noise_is_pointed_out():
    design = fb.Design({"F": {"hypotheses": ["H"]}}, 0.025)
    noisy = fb.run(design, {"H": "0.025000000000000001"})  # 0.025 as C's %.17g prints it.
    assert not noisy.rejected
    assert noisy.notes[0].startswith("The decision on H rests on digits past the 15th")
    assert not fb.run(design, {"H": "0.012000000000000001"}).notes


@pytest.mark.parametrize("mark", "\t,;|")
def test_numbered_titles_do_not_decide_the_separator_of_one_wide_row(write, mark):
    text = "Table 14.2\nWeek 12\nH1,H2,H3\n0.01,0.02,0.03\nListing 16.2\n".replace(",", mark)
    assert pvalues(write("p.txt", text)) == {f"H{k}": Fraction(k, 100) for k in (1, 2, 3)}
