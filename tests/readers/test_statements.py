"""What a table says about sides and adjustment is used, or stops the run. Values are made up."""

import pandas as pd
import pyreadstat
import pytest

import fbcompile as fb
from tests.readers.reading import HOLM, P, pvalues, refusal, workbook

HEADER, BODY = "hypothesis,p\n", "H1,.012\nH2,1e-5\nH3,.3\n"
THREE = "H1,.5,.012\nH2,.6,1e-5\nH3,.7,.3\n"
ROWS = [["hypothesis", "p"], ["H1", 0.012], ["H2", 1e-5], ["H3", 0.3]]
ONE, TWO = (fb.Design.from_dict(HOLM.to_dict() | {"sides": sides}) for sides in (1, 2))

ADJUSTED = [
    "Note: p-values are adjusted by the Bonferroni method.",
    "P value adjustment: tukey method for comparing a family of 3 estimates",
    "P value adjustment method: holm",
    "(Adjusted p values reported -- single-step method)",
    "Adjusted for multiplicity",
    "Adjusted for multiple comparisons using Dunnett's procedure",
    "Adjustment for Multiple Comparisons: Dunnett-Hsu",
    "[a] Adjusted for baseline, region and multiplicity.",
    "p-values were adjusted for 3 comparisons",
    "P-values adjusted for the number of doses",
    "All p-values have been Holm-corrected.",
    "p-values corrected for multiple testing",
    "Multiplicity-adjusted results",
    "Hochberg-adjusted",
    "Bonferroni correction applied",
    "After Šidák correction",
    "Bonferroni p-values",
    "p-values from Dunnett's test",
    "p-values are based on Tukey's method",
    "FDR-corrected",
    "FWER-adjusted p",
    "Adjusted",
    "Values are adjusted.",
    "Adj. p-values",
    "Sequential p-values",
    "No imputation was used and p-values are adjusted",
    "Intervals are not adjusted; p-values are adjusted.",
    "Estimates are unadjusted, but p-values are Holm-adjusted",
    "Means are adjusted for baseline. P-values are adjusted by Holm's method.",
    "Adjusted means and adjusted p-values",
    "p-values are adjusted for baseline and for multiplicity",
    "p-values control the family-wise error rate",
    "p-values multiplied by 3",
    '> p.adjust(p, method = "holm")',
    "Hochberg method applied",
    "q-values (Benjamini-Hochberg)",
    "P-values account for multiplicity",
    "a) Dunnett-adjusted vs placebo",
    "p-values are not nominal; they are adjusted",
    "Non-parametric adjusted p-values",
    "p-values adjusted for two endpoints",
    "Adjusted for multiple testing at the 5% level",
    "Holm-adjusted at alpha = 0.05",
    "Die p-Werte sind nach Bonferroni adjustiert",
    "Valeurs p ajustées",
    "多重性調整済みp値",
]
INNOCENT = [
    "Adjusted for baseline",
    "p-values are adjusted for baseline and region.",
    "P-value from ANCOVA adjusting for age, with the Kenward-Roger adjustment",
    "p-value from a model with adjustment for site",
    "Covariate-adjusted p-values",
    "Adjusted mean change from baseline, with p-values",
    "p-value for the adjusted hazard ratio",
    "p-values for best-corrected visual acuity",
    "p-value of the chi-square test with continuity correction",
    "p-values from a mixed model for repeated measures",
    "Adjusted R-squared: 0.22, p-value: 0.001",
    "Adjusted analysis",
    "P value adjustment: none",
    "P value adjustment method: none",
    "(Adjusted p values reported -- none method)",
    "(Univariate p values reported)",
    '> summary(fit, adjust = "none")',
    '> summary(g, test = adjusted("none"))',
    "p-values are not adjusted for multiplicity.",
    "P-values have not been corrected for multiple testing",
    "No adjustment for multiple comparisons was made.",
    "No multiplicity adjustment",
    "Multiplicity adjustment: none",
    "Multiplicity adjustment was not applied to the p-values",
    "Unadjusted p-values",
    "Non-adjusted p-values",
    "Nominal p-values, without Bonferroni correction",
    "p-values before Holm adjustment",
    "p-values to be adjusted by the Hochberg procedure",
    "p-values are adjusted for baseline but not for multiplicity",
    "p-values are nominal. Multiplicity adjustment follows the analysis plan.",
    "Raw p-values for the Holm-adjusted analysis",
    "Holm procedure",
    "Multiple Comparisons of Means: Dunnett Contrasts",
    "Multiplicity is handled by gatekeeping",
    "Confidence intervals are Bonferroni-adjusted",
    "The adjusted significance level is 0.025",
    "Compare each p-value with the Bonferroni-adjusted alpha",
    "Corrected on 3 May",
    "Dose adjustment was allowed; events were adjudicated",
    "Karolinska, Stockholm: p-values",
    "p-values unadjusted for multiple comparisons",
    "Estimates are adjusted, p-values from Wald test",
    "p-value from CMH test, adjusted by region",
    "p-values are compared using the Holm procedure",
    "p-values for the multiple testing procedure",
    "Multiple dose study: adjusted means",
    "p-values adjusted for 2 covariates",
    "H1, H2: primary hypotheses",
    "p-Werte nicht adjustiert",
]
ONE_SIDED = [
    "One-sided p-values",
    "All tests are 1-sided.",
    "p-values are one tailed",
    "P values are right-tailed",
    "[1] Stratified log-rank test, one‐sided",
    "Two-sided 95% CI; one-sided p-value",
    "p-values are one-sided and confidence intervals are two-sided",
    "Intervals are two-sided, while p-values are one-sided",
    "One-sided p-values, to be compared with 0.025 (0.05 two-sided)",
    "One-sided 97.5% CIs and p-values",
    "Tested at a one-sided alpha of 0.025",
    "alternative hypothesis: true difference in means is greater than 0",
    "sides = 1",
    "p-values are not two-sided",
    "Einseitige p-Werte",
    "Test unilatéral",
    "p-values unilatérales, test du log-rank",
    "片側p値",
]
TWO_SIDED = ["Two-sided p-values", "2-tailed", "* p < 0.05, two-sided", "alternative: two.sided"]
NO_SIDES = [
    "Two-sided 95% confidence intervals",
    "One-sided 97.5% CI",
    "95% CI (two-sided)",
    "Confidence limits are one-sided.",
    "Table 14.1 Side effects",
    "Part 2 side effects",
    "Patients with right-sided tumours",
    "Knee replacement, bilateral",
    "Alpha is 0.025 one-sided (0.05 two-sided)",
]


def placed(text):
    """As a title and as a footnote, quoted and not."""
    quoted = '"' + text.replace('"', '""') + '"'
    spaced = "hypothesis      p\nH1          0.012\nH2           1e-5\nH3            0.3\n"
    return (
        f"{quoted}\n{HEADER}{BODY}",
        f"{HEADER}{BODY}{quoted}",
        f"{HEADER}{BODY}\n{text}",
        f"{spaced}{text}",
        f"{text}\n\n{spaced}",
        f"H1;H2;H3\n.012;1e-5;.3\n{quoted}",
    )


@pytest.mark.parametrize("words", ADJUSTED)
def test_adjusted_values_are_refused_until_called_raw(write, words):
    for text in placed(words):
        path = write("p.txt", text)
        assert "say so with --raw" in refusal(pvalues, path)
        assert "taken as raw, as asked" in " ".join(fb.run(HOLM, path, raw=True).notes)


@pytest.mark.parametrize("words", INNOCENT)
def test_innocent_remarks(write, words):
    for text in placed(words):
        assert pvalues(write("p.txt", text)) == P


@pytest.mark.parametrize("words", ONE_SIDED + TWO_SIDED)
def test_sides_must_be_those_of_the_strategy(write, words):
    right, wrong = (ONE, TWO) if words in ONE_SIDED else (TWO, ONE)
    for text in placed(words):
        path = write("p.txt", text)
        assert pvalues(path, right) == P
        assert f"say so with --p-sides {wrong.sides}" in refusal(pvalues, path, wrong)
        assert pvalues(path, wrong, p_sides=wrong.sides) == P
        assert "states no `sides`" in fb.run(HOLM, path).notes[-1]


@pytest.mark.parametrize("words", NO_SIDES)
def test_what_says_nothing_of_the_sides_of_pvalues(write, words):
    for text in placed(words):
        assert pvalues(write("p.txt", text), ONE) == pvalues(write("p.txt", text), TWO) == P


def with_column(heading, *cells):
    lines = zip(BODY.splitlines(), (cells * 3)[:3], strict=True)
    return f"hypothesis,p,{heading}\n" + "".join(f"{line},{cell}\n" for line, cell in lines)


@pytest.mark.parametrize(
    "text",
    [
        f"Hypothesis,One-sided p-value\n{BODY}",
        f"h,p_1sided\n{BODY}",
        f"h,Pr(>t)\n{BODY}",
        f"h,Pr < Z\n{BODY}",
        f"h,estimate,p\n,(mg),(1-sided)\n{THREE}",
        f",,One-sided\nh,estimate,p\n{THREE}",
        with_column("sides", 2, 2, 1),
        with_column("two_sided", "FALSE"),
        with_column("Sided", "one"),
        with_column("Tail", "upper"),
        with_column("alternative", "two.sided", "less"),
        with_column("comment", "", "one-sided test"),
        "alternative,H1,H2,H3\ngreater,.012,1e-5,.3",
        "stat,H1,H2,H3\np,.012,1e-5,.3\nalternative,less,less,less",
        "h,stat_name,stat\nH1,p.value,.012\nH1,alternative,less\nH2,p.value,1e-5\nH3,p.value,.3",
        "H1: p = .012 (one-sided)\nH2: p = 1e-5\nH3: p = .3",
        '{"sides": 1, "p": {"H1": 0.012, "H2": 1e-5, "H3": 0.3}}',
        '{"sides": 1, "H1": 0.012, "H2": 1e-5, "H3": 0.3}',
        '{"note": "one-sided", "h": ["H1", "H2", "H3"], "p": [0.012, 1e-5, 0.3]}',
    ],
)
def test_one_sided_values_wherever_that_is_said(write, text):
    assert "one-sided, but the design has sides: 2" in refusal(pvalues, write("p.txt", text), TWO)


@pytest.mark.parametrize(
    "text",
    [
        with_column("adjustment", "Dunnett"),
        with_column("p.adjust.method", "BH"),
        with_column("adjusted", "no", "yes"),
        with_column("Multiplicity", "Holm"),
        with_column("method", "Bonferroni"),
        with_column("note", "", "Holm-adjusted"),
        f",Bonferroni,\nh,estimate,p\n{THREE}",
        f"h,estimate,p\n,,(adjusted)\n{THREE}",
        f"h,adjusted mean,p\n{THREE}p-values are adjusted",
        f"h,Adjusted proportion,p\n{THREE}p-values are adjusted",
        f"h,estimate,nominal p\n{THREE}P value adjustment: holm",
        "      Adjusted\nTest   p-value\nH1       0.012\nH2       0.012\nH3       0.012",
        '{"adjusted": true, "p": {"H1": 0.012, "H2": 1e-5, "H3": 0.3}}',
        "H1: adjusted p = .012\nH2: p = 1e-5\nH3: p = .3",
        "h,stat,value\nH1,adj.p.value,.012\nH2,adj.p.value,1e-5\nH3,adj.p.value,.3",
    ],
)
def test_adjusted_values_wherever_that_is_said(write, text):
    assert "already adjusted" in refusal(pvalues, write("p.txt", text))


@pytest.mark.parametrize(
    "text",
    [
        with_column("adjust", "none"),
        with_column("adjusted", "FALSE"),
        with_column("adjusted for", "baseline"),
        with_column("adjustment", "age and sex"),
        with_column("covariate adjustment", "yes"),
        with_column("Significant after Holm adjustment", "yes"),
        with_column("Adjusted p", 1),
        with_column("procedure", "Holm"),
        with_column("method", "ANCOVA"),
        with_column("Adjp,Adjustment", ".9,Dunnett"),
        f"h,Adjusted mean,p\n{THREE}",
        f"h,Adjusted p,p\n{THREE}Adjusted p-values are by Holm's method.",
        f",Adjusted,Unadjusted\nh,p,p\n{THREE}",
        f",Adjusted mean,\nh,estimate,p\n{THREE}",
        f"h,Bonferroni,Raw\n{THREE}",
        f"h,estimate,Nominal p\n{THREE}Adjusted p-values are in Table 2.",
        f"h,p (adjusted for baseline)\n{BODY}",
        f"h,p-value (not adjusted)\n{BODY}",
    ],
)
def test_innocent_columns(write, text):
    assert pvalues(write("p.txt", text)) == P


def test_the_strategy_chooses_between_columns_for_each_number_of_sides(write):
    path = write("p.csv", f"One- and two-sided p-values\nh,p (2-sided),p (1-sided)\n{THREE}")
    assert pvalues(path, ONE) == P
    assert float(pvalues(path, TWO)["H1"]) == 0.5
    assert "--p-column" in refusal(pvalues, path)
    assert "are one-sided" in refusal(pvalues, path, TWO, p_column=3)


def test_declared_sides_are_never_converted():
    assert "never converted" in refusal(pvalues, P, TWO, p_sides=1)
    assert "Give 1 or 2" in refusal(pvalues, P, p_sides=3)


def test_choosing_a_column_overrules_a_remark_only_if_there_was_nothing_to_choose(write):
    remark = "p-values are adjusted."
    assert pvalues(write("p.csv", f"{HEADER}{BODY}{remark}"), p_column="p") == P
    assert "--raw" in refusal(pvalues, write("p.csv", f"h,p1,p2\n{THREE}{remark}"), p_column="p2")


def test_with_only_adjusted_values_no_other_column_is_offered(write):
    message = refusal(pvalues, write("p.csv", f"contrast,estimate,adj.p.value\n{THREE}"))
    assert "There are no raw p-values here: column 'adj.p.value' is already adjusted" in message
    assert '"estimate"' not in message


def test_what_a_workbook_says_outside_its_table(write):
    from openpyxl.comments import Comment

    def comment(book):
        book["A"]["B1"].comment = Comment("These are one-sided", "Statistician")

    def footer(book):
        book["A"].oddFooter.center.text = "One-sided p-values"

    for content in (
        workbook(comment, A=ROWS),
        workbook(footer, A=ROWS),
        workbook(**{"one-sided": ROWS}),
        workbook(A=ROWS, Notes=[["All p-values are one-sided."]]),
    ):
        assert "are one-sided, but" in refusal(pvalues, write("p.xlsx", content), TWO)
    for name in ("Adjusted", "Holm adj", "p_adj"):
        assert "--raw" in refusal(pvalues, write("p.xlsx", workbook(**{name: ROWS})))
    assert pvalues(write("p.xlsx", workbook(**{"Adjusted means": ROWS}))) == P


def test_labels_in_sas_and_names_in_pandas(tmp_path):
    frame = pd.DataFrame({"Test": list(P), "P": list(map(float, P.values()))})
    path = tmp_path / "p.xpt"
    pyreadstat.write_xport(frame, path, column_labels=["Hypothesis", "Pr > |t|"])
    assert pvalues(path, TWO) == P
    assert "are two-sided" in refusal(pvalues, path, ONE)
    pyreadstat.write_xport(frame, path, column_labels=[None, "Adj P"])
    assert "already adjusted" in refusal(pvalues, path)
    assert "already adjusted" in refusal(pvalues, frame.set_index("Test")["P"].rename("p_holm"))


def test_plain_headings_need_no_note(write):
    assert fb.run(HOLM, write("p.csv", HEADER + BODY)).notes == ()


@pytest.mark.parametrize(
    "note",
    ["Values are -log10(p)", "log p-values", "p-values are on the log scale", "p-values (%)",
     "p-values in percent", "P values are given as percentages"],
)  # fmt: skip
def test_logarithms_and_percentages_are_refused(write, note):
    path = write("p.csv", f"{HEADER}{BODY}{note}")
    assert "--raw" in refusal(pvalues, path)
    assert pvalues(path, raw=True) == P


def test_choosing_a_column_of_percentages_does_not_make_them_p_values(write):
    assert "percentages" in refusal(pvalues, write("p.csv", f"h,p (%)\n{BODY}"), p_column=2)
    path = write("p.csv", f"h,-log10p,p\n{THREE}-log10(p) is for the plot")
    assert pvalues(path, p_column="p") == P


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}{BODY}Log-rank p-values for the change in log HbA1c in percent",
        f"{HEADER}{BODY}p-value (log-rank test)",
        f"{HEADER}{BODY}p-values in percent change from baseline",
        f"{HEADER}H1,1.2%\nH2,0.001%\nH3,30%\np-values in percent",
        f"Endpoint,Stratified log-rank p-value\n{BODY}",
    ],
)
def test_other_talk_of_logarithms_and_percentages_is_accepted(write, text):
    assert pvalues(write("p.csv", text)) == P


@pytest.mark.parametrize(
    ("note", "right", "wrong"),
    [("p-values were halved", ONE, TWO), ("Doubled p-values", TWO, ONE), ("Ha: mu != 0", TWO, ONE)],
)
def test_sides_that_are_only_implied(write, note, right, wrong):
    path = write("p.csv", f"{HEADER}{BODY}{note}")
    assert pvalues(path, right) == P
    assert "--p-sides" in refusal(pvalues, path, wrong)


@pytest.mark.parametrize(
    ("text", "strategy", "option"),
    [
        (f"h,p,Sides\n{BODY.replace(chr(10), ',2.0' + chr(10))}", ONE, "--p-sides"),
        (f"h,p,nsides\n{BODY.replace(chr(10), ',2' + chr(10))}", ONE, "--p-sides"),
        (f"h,p,SIDE\n{BODY.replace(chr(10), ',U' + chr(10))}", TWO, "--p-sides"),
        ("p <- c(H1 = 0.012, H2 = 1e-5, H3 = 0.3) # two-sided", ONE, "--p-sides"),
        ("# Holm-adjusted p-values\nc(H1 = 0.012, H2 = 1e-5, H3 = 0.3)", ONE, "--raw"),
        (f"{HEADER}{BODY}Closed-test p-values", ONE, "--raw"),
        (f"{HEADER}{BODY}maxT p-values", ONE, "--raw"),
    ],
)
def test_what_codes_and_comments_say(write, text, strategy, option):
    assert option in refusal(pvalues, write("p.txt", text), strategy)


def test_a_test_without_direction_is_noted_if_the_strategy_is_one_sided(write):
    path = write("p.csv", f"h,Pr > ChiSq\n{BODY}")
    noted = ["no direction" in " ".join(fb.run(each, path).notes) for each in (ONE, TWO)]
    assert noted == [True, False]
