"""Each column is used, plainly cannot matter, or is asked about. All results are made up."""

import json
import struct

import pytest

import fbcompile as fb
from tests.api.trials import FALL, HAZARD, RATE, TWO_LOOKS, run, sequence, statuses
from tests.readers.reading import refusal

# gsDesign's boundary for OS is 0.001525 at 200 events, and 0.000394 at 160 or at a time of 0.4.
TRIAL = sequence(1, TWO_LOOKS, OS=None, PFS=None)
SURVIVAL, MEANS = sequence(OS=HAZARD, PFS=HAZARD), sequence(OS=FALL, PFS=FALL)


def with_columns(headings, cells):
    return f"hypothesis,look,{headings},p\nOS,IA1,{cells},0.001\nPFS,IA1,{cells},0.2\n"


@pytest.mark.parametrize(
    ("text", "heading", "use", "status"),
    [
        (with_columns("information,usTime", "200,0.4"), "usTime", "spending_time", "pending"),
        (with_columns("n.I", 160), "n.I", "information", "pending"),
        (with_columns("d", 160), "d", "information", "pending"),
        (with_columns("tau", "40%"), "tau", "spending_time", "pending"),
        (with_columns("event,info", "200,49.1"), "event", "information", "rejected"),
        (with_columns("information,deaths", "200,160"), "deaths", "information", "pending"),
        (with_columns("info", 49.1), "info", "information", "pending"),
        ("look,OS,PFS,OS d,PFS d\nIA1,.001,.2,160,220", "d", "information", "pending"),
        ("look,t,OS,PFS\nIA1,.4,.001,.2", "t", "spending_time", "pending"),
        ("h,IA1 p,IA1 d\nOS,.001,160\nPFS,.2,160", "d", "information", "pending"),
        ("d = 160\nh,look,p\nOS,IA1,.001\nPFS,IA1,.2", "d", "information", "pending"),
        (
            "PARAMCD,look,STAT,AVAL\nOS,IA1,PVALUE,.001\nOS,IA1,NEVT,160\nPFS,IA1,PVALUE,.2",
            *("NEVT", "information", "pending"),
        ),
    ],
)
def test_a_column_that_could_move_a_boundary_is_asked_about(text, heading, use, status):
    assert f'--column "{heading}={use}"' in refusal(run, TRIAL, text)
    assert statuses(run(TRIAL, text, columns={heading: use}))[0] == status


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("N", 600),
        ("HR", 0.7),
        ("median", 14.2),
        ("cutoff", "2024-03-01"),
        ("boundary", 0.0015),
        ("planned events", 200),
        ("timing", 0.5),
        ("test", "log-rank"),
    ],
)
def test_a_column_that_cannot_matter_is_listed(heading, cell):
    result = run(TRIAL, with_columns(heading, cell))
    assert (result.rejected, result.read.unused) == (("OS",), (heading,))


FRACTIONS = sequence(1, TWO_LOOKS | {"information": {"IA1": 0.5, "Final": 1}}, OS=None, PFS=None)
PLAIN = "hypothesis,look,p\nOS,IA1,0.001\nPFS,IA1,0.2\n"


@pytest.mark.parametrize(
    ("design", "text", "culprit"),
    [
        (TRIAL, with_columns("V", 39.8), "column 'V'"),  # A quarter of the events.
        (TRIAL, with_columns("Anteil", 40), "column 'Anteil'"),
        (TRIAL, with_columns("d1,d0", "55,60"), "column 'd1'"),
        (FRACTIONS, with_columns("n.I", 160), "column 'n.I'"),
        (FRACTIONS, f"With 160 of 400 events\n{PLAIN}", "'With 160 of 400 events'"),
        (TRIAL, f"Zwischenanalyse nach 160 Ereignissen\n{PLAIN}", "'Zwischenanalyse nach 160"),
        (TRIAL, f"{PLAIN}Table 2: information fraction 40%", "fraction 40%'"),
        (TRIAL, with_columns("note", "at 160 cases"), "'at 160 cases'"),
    ],
)
def test_information_in_another_unit_or_in_words_is_asked_about_if_it_matters(
    design, text, culprit
):
    assert culprit in refusal(run, design, text)
    assert run(design, text.replace("0.001", "1e-12")).rejected == ("OS",)


@pytest.mark.parametrize(
    "words",
    [
        "Table 14.2.1: KEYNOTE-189 as of 2024-03-12",
        "Planned at 200 of 400 events (50% of the information)",
        "One-sided alpha 0.025; 95% CI; 616 randomised",
    ],
)
def test_other_numbers_in_words_are_shown_back(words):
    result = run(TRIAL, f"{words}\n{PLAIN}")
    assert (result.rejected, result.read.text) == (("OS",), (words,))


# The 95% interval of 1.10 (0.945 to 1.280, at 90%) reaches 1.318, and t on 8 df needs 2.306.
MARGIN = sequence(1, OS=HAZARD | {"margin": 1.3})


@pytest.mark.parametrize(
    ("design", "text", "heading", "use"),
    [
        (MARGIN, "h,estimate,lower,upper,Niveau\nOS,1.10,0.945,1.280,90", "Niveau", "confidence"),
        (MARGIN, "h,estimate,lower,upper,level\nOS,1.10,0.945,1.280,0.9", "level", "confidence"),
        (sequence(OS=FALL), "h,estimate,se,ddl\nOS,-1.100,0.500,8", "ddl", "df"),
        (sequence(OS=FALL), "h,Estimate,Diff to B,p\nOS,-0.1,0.9,0.01", "Diff to B", "estimate"),
        (MARGIN, "h,se,Ratio A/B\nOS,0.120,1.10", "Ratio A/B", "estimate"),
    ],
)
def test_a_column_that_could_undo_a_rejection_is_asked_about(design, text, heading, use):
    assert f'--column "{heading}={use}"' in refusal(run, design, text)
    assert not run(design, text, columns={heading: use}).rejected


@pytest.mark.parametrize(
    ("design", "text", "cause"),
    [
        (SURVIVAL, "h,p,lower\nOS,0.002,1.17\nPFS,0.01,1.1", "an interval, but no estimate"),
        (MEANS, "h,p,z\nOS,0.002,3.1\nPFS,0.001,-3.2", "does not tell benefit from harm"),
        (
            sequence(1, TWO_LOOKS, OS=HAZARD),
            "hypothesis,look,p,estimate\nOS,IA1,0.1,0.8\nOS,Final,,0.7",
            "no p-value for OS at Final.\n",
        ),
    ],
)
def test_half_a_result_is_not_passed_over(design, text, cause):
    assert cause in refusal(run, design, text)


def test_an_empty_column_is_not_called_unused():
    assert run(TRIAL, "h,look,information,p\nOS,IA1,,0.001\nPFS,IA1,,0.2").read.unused == ()


@pytest.mark.parametrize("name", ["Death from any cause", "Time to progression"])
def test_another_endpoint_is_not_taken_for_the_information(name):
    assert run(TRIAL, f"{PLAIN}{name},IA1,0.4").rejected == ("OS",)


def test_a_level_that_would_move_a_bound_is_asked_about():
    text = "h,estimate,lower,upper,Niveau\nOS,0.70,0.601,0.815,90"
    assert run(MARGIN, text).read.unused == ("Niveau",)
    assert "Niveau=confidence" in refusal(run, MARGIN, text, bounds="upper")


def test_the_p_value_of_superiority_does_not_show_non_inferiority():
    """The interval reaches past the margin, and 0.007 is the p-value against a ratio of 1."""
    design, text = sequence(OS=HAZARD | {"margin": 1.3}), "h,HR,lower,upper,p\nOS,1.20,1.05,1.37,"
    assert "fits a test of no effect" in refusal(run, design, f"{text}0.007")
    assert not run(design, text).rejected


def test_a_level_in_unknown_words_is_asked_about():
    text = "h,estimate,lower,upper\nOS,1.10,0.945,1.280\nIntervalle de confiance à 90 %"
    assert "may give the confidence" in refusal(run, MARGIN, text)


def test_percentage_points_are_not_taken_for_proportions():
    design = sequence(1, A=RATE | {"margin": -0.1})
    assert "Write % after" in refusal(run, design, "hypothesis,estimate,se\nA,-0.5,0.9")
    assert run(design, "hypothesis,estimate,se\nA,-0.5%,0.9%").rejected == ("A",)


def test_the_option_on_the_command_line(cli, write):
    arguments = "test", write("d.json", TRIAL.to_dict()), write("p.csv", with_columns("d", 160))
    assert cli(*arguments, "--column", "d=unused", "--json").json["read"]["unused"] == ["d"]
    assert "no column 'e'" in cli(*arguments, "--column", "e=unused").err
    assert "Did you mean 'information'" in cli(*arguments, "--column", "d=info").err
    shown = cli("boundaries", arguments[1], "--pvalues", arguments[2], "--column", "d=information")
    assert "'d' as information" in shown.out


def test_information_beside_a_row_for_each_look():
    assert statuses(run(TRIAL, "look,information,OS,PFS\nIA1,160,0.001,0.2"))[0] == "pending"


def test_counts_against_a_plan_in_fractions():
    plan = TWO_LOOKS | {"information": {"IA1": 0.5, "Final": 1}}
    design = sequence(1, plan, OS=HAZARD | {"size": 400}, PFS=HAZARD | {"size": 400})
    results = [run(design, with_columns("information", count)) for count in (160, 200)]
    assert [each.rejected for each in results] == [(), ("OS",)]
    assert "column 'cases'" in refusal(run, design, with_columns("cases", 160))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("h,IA1\nOS,.001\nPFS,.2\nevents,160", "'events 160' may hold"),
        ("h,IA1\nOS,.001\nPFS,.2\nusTime,.4", "'usTime .4' may hold"),
        ('{"information": 160, "p": {"OS": {"IA1": 0.001}, "PFS": {"IA1": 0.2}}}', "may hold"),
        (with_columns("information,observed information", "200,160"), "could be in"),
        ("h,look,p\nOS.,IA1,.001\nPFS,IA1,.2\nOS,Final,.03\nPFS,Final,.1", "line 2: 'OS.' is not"),
        ("h,look,p\nOS,IA1,.1\nPFS,IA1,.2\nOS.,Final,.01\nPFS,Final,.1", "line 4: 'OS.' is not"),
        ("h,look,information,z\nOS,IA1,200,3.1\nPFS,IA1,200,1", "no raw p-values"),
        ("<table>\n<tr><td>OS</td><td>0.01</td></tr></table>", "an HTML document"),
        ("\\begin{tabular}{lr}\nOS & 0.01 \\\\\n\\end{tabular}", "a LaTeX document"),
        ('{"protocolSection": {}, "resultsSection": {}}', "ClinicalTrials.gov"),
        ('{"mainListOfContents": {}, "analyses": []}', "Analysis Results Standard"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    for counted in (False, True):
        assert cause in refusal(run, TRIAL, text, missing_not_rejected=counted)


def test_a_look_that_was_not_held():
    plan = TWO_LOOKS | {"information": {"IA1": 200, "IA2": 300, "Final": 400}}
    design, text = sequence(1, plan, OS=None), "hypothesis,look,p\nOS,IA1,0.1\nOS,Final,0.023"
    message = refusal(run, design, text)
    assert "--skip IA2" in message and "--missing-not-rejected" not in message
    result = run(design, text, skip="ia2")  # gsDesign's last boundary is then 0.0245.
    assert (result.rejected, result.skipped) == (("OS",), ("IA2",))
    assert "use --skip" in " ".join(run(design, text, missing_not_rejected=True).notes)
    assert "that look was held" in refusal(run, design, text, skip=["IA1"])
    assert "no look 'IA9'" in refusal(run, design, text, skip=["IA9"])


def test_whole_p_values_beside_counts_are_no_decimal_commas():
    text = "hypothesis,look,p,information,spending_time\nOS,IA1,0,205,\nPFS,IA1,1,201,"
    assert run(TRIAL, text).rejected == ("OS",)


DATASET = {
    "datasetJSONVersion": "1.1.0",
    "columns": [{"name": name, "label": ""} for name in ("PARAMCD", "HR", "PVAL")],
    "rows": [["OS", 0.72, 0.009], ["PFS", 1.4, 0.006]],
}
RATIOS = {
    "one cell": 'Endpoint,HR (95% CI),p\nOS,"0.72 (0.56, 0.92)",0.009\nPFS,1.40 (1.10-1.78),0.006',
    "no p-value": "Endpoint\tHR (95% CI)\nOS\t0.72 (0.56, 0.92)\nPFS\t1.40 (1.10 to 1.78)",
    "decimal commas": 'hypothesis;estimate\nOS;0,72 (0,56–0,92)\nPFS;"1,40 [1,10; 1,78]"',
    "an interval with decimal commas": "h;HR;95% CI\nOS;0,72;0,56-0,92\nPFS;1,40;1,10 - 1,78",
    "Markdown": "| Endpoint | Hazard ratio | 95% CI | P value |\n|--|--|--|--|\n"
    "| OS | 0.72 | 0.56 to 0.92 | 0.009 |\n| PFS | 1.40 | (1.10, 1.78) | 0.006 |",
    "kable": "Endpoint   Test       HR                  p\n"
    "---------  ---------  ------------------  ------\n"
    "OS         log rank   0.72 (0.56, 0.92)   0.0090\n"
    "PFS        --         1.40 (1.10, 1.78)   0.0060",
    "a data frame": "  Endpoint                HR      p\n"
    "1       OS 0.72 (0.56, 0.92) 0.0090\n2      PFS 1.40 (1.10, 1.78) 0.0060",
    "coxph": "       coef exp(coef) se(coef)     z Pr(>|z|)\n"
    "OS   -0.330     0.719    0.126 -2.61    0.009\nPFS   0.336     1.399    0.122  2.75    0.006",
    "broom": "term,estimate,std.error,statistic,p.value,conf.low,conf.high\n"
    "OS,0.719,0.126,-2.6,0.009,0.562,0.920\nPFS,1.399,0.122,2.75,0.006,1.102,1.777",
    "PHREG": "Parameter,DF,Estimate,StdErr,ChiSq,ProbChiSq,HazardRatio\n"
    "OS,1,-0.33,0.126,6.8,0.009,0.719\nPFS,1,0.336,0.122,7.5,0.006,1.399",
    "ADaM": "PARAMCD,STAT,AVAL\nOS,HR,.72\nOS,LCL,.56\nOS,UCL,.92\nOS,PVALUE,.009\nOS,N,600\n"
    "PFS,HR,1.40\nPFS,SE,.122\nPFS,N,600",
    "wide": "stat,OS,PFS\nestimate,.72,1.40\nse,.126,.122",
    "sentences": "OS: HR 0.72 (95% CI 0.56, 0.92), p=0.009\n"
    "PFS: HR 1.40 (95% CI 1.10, 1.78), p=0.006",
    "Dataset-JSON": json.dumps(DATASET),
}


@pytest.mark.parametrize("layout", RATIOS)
def test_estimates_in_any_layout(layout):
    benefit, harm = run(SURVIVAL, RATIOS[layout]).hypotheses.values()
    assert (benefit.rejected, harm.rejected, harm.wrong_side) == (True, False, True)
    assert [benefit.lower or 0.56, benefit.upper or 0.92] == pytest.approx([0.56, 0.92], abs=0.003)


@pytest.mark.parametrize(
    "text",
    [
        "Label,Estimate,Alpha,Lower,Upper\nOS,-1.12,0.1,-1.72,-0.52\nPFS,0.90,0.1,0.38,1.42",
        "h,estimate,lower.CL,upper.CL\nOS,-1.12,-1.72,-0.52\nPFS,0.90,0.38,1.42\n"
        "Confidence level used: 0.9",
        "h,Difference,lower .90,upper .90\nOS,-1.12,-1.72,-0.52\nPFS,0.90,0.38,1.42",
        "h,Difference,90% lower,90% upper\nOS,-1.12,-1.72,-0.52\nPFS,0.90,0.38,1.42",
        "name,estimate,5 %,95 %\nOS,-1.12,-1.72,-0.52\nPFS,0.90,0.38,1.42",
        "h,Difference,conf.level\nOS,-1.12 (-1.72--0.52),0.9\nPFS,0.90 (0.38-1.42),90",
    ],
)
def test_the_confidence_wherever_it_is_said(text):
    outcome = run(MEANS, text).hypotheses["OS"]
    assert (outcome.lower, outcome.upper, outcome.confidence) == (-1.72, -0.52, 0.9)


@pytest.mark.parametrize("cell", ["1.1", "3", "1.1 (0.4 to 1.8)"])
def test_an_estimate_under_an_unknown_heading_is_asked_about(cell):
    text = f"h,n,Change,p\nOS,100,{cell},.002\nPFS,100,{cell},.004"
    assert '--column "Change=estimate"' in refusal(run, MEANS, text)
    assert not run(MEANS, text, columns={"Change": "estimate"}).rejected


def test_an_r_file_is_read_in_the_encoding_that_it_records(write):
    """A named vector with a comment, laid out by hand as R Internals describes."""

    def numbers(*values):
        return struct.pack(f">{len(values)}i", *values)

    def string(text):
        return numbers(9, len(text.encode("gbk"))) + text.encode("gbk")

    def attribute(name, text):
        return numbers(0x402, 1) + string(name) + numbers(16, 1) + string(text)

    data = b"X\n" + numbers(3, 0x40100, 0x30500, 5) + b"CP936" + numbers(0x20E, 1)
    data += struct.pack(">d", 0.01) + attribute("names", "A") + attribute("note", "双侧")
    path = write("p.rds", data + numbers(254))
    assert "are two-sided" in refusal(fb.run, sequence(1, A=None), path)
    packed = write("p.rds", b"\x28\xb5\x2f\xfd" + bytes(20))
    assert 'without compress = "zstd"' in refusal(fb.run, TRIAL, packed)
