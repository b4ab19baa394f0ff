"""The plan, the interim report and the results report, each as its reader needs it."""

import hashlib
from datetime import date

import docx
import pytest

from fbcompile import Design, InputError, read_design, read_graph, report, run
from fbcompile.reporting.identity import checksum
from tests.generate import family, graph_of
from tests.paths import DATA, EXAMPLES
from tests.reporting.reader import composed, first_page, records, words

KEYNOTE = EXAMPLES / "keynote-189.yaml"
FIRST_LOOK = """hypothesis,look,information,p,estimate,lower,upper,remark
PFS,IA1,370,0.0011,0.72,0.58,0.89,a
OS,IA1,242,0.0094,0.72,0.55,0.95,b
ORR,IA1,,<0.0001,0.19,0.11,0.27,c
"""


def one_endpoint(**keys):
    looks = {"information": {"IA1": 200, "IA2": 400, "Final": 600}, "spending": "obrien-fleming"}
    return Design.from_dict(
        {
            "alpha": 0.05,
            "sides": 2,
            "families": {"F": family("OS")},
            "looks": ["IA1", "IA2", "Final"],
            "interim": {"OS": looks | keys},
            "endpoints": {"OS": {"measure": "hazard-ratio", "assumed": 0.75}},
        }
    )


def test_the_plan_of_cove_has_its_protocols_table_and_no_more():
    """The protocol of NCT04470427, Amendment 3, Table 13."""
    plan = composed(read_design(EXAMPLES / "cove.yaml"), kind="plan")
    rows = records(plan, "Boundaries for COVID")
    assert [round(float(row["Nominal p"]), 4) for row in rows] == [0.0002, 0.0073, 0.0227]
    assert [row["Vaccine efficacy"] for row in rows] == ["74.1%", "56.5%", "49.5%"]
    (hypothesis,), (assumed,) = records(plan, "The hypotheses"), records(plan, "Assumptions")
    assert hypothesis["Null hypothesis"] == "The vaccine efficacy is 30% or less."
    assert "60%, 151 events" in assumed["Assumed"]
    assert "Lachin and Foulkes" in assumed["Method"]
    body, appendix = words(plan).split("# Appendix")
    assert "proved to decide alike" in appendix
    for unplanned in ("futility", "look-back", "layer", "proved", "states"):
        assert unplanned not in body.lower()
    assert "states" not in appendix


def test_a_plan_gives_the_power_of_the_whole_strategy_and_never_a_result(tmp_path):
    """With independent tests in sequence, the second has the product of the powers."""
    endpoint = {"measure": "difference", "better": "higher", "assumed": 2.80158, "se": 1}
    design = Design.from_dict(
        {
            "alpha": 0.025,
            "families": {"F": family("A B", "fixed-sequence")},
            "endpoints": {"F": endpoint | {"size": 100}},
        }
    )
    report(design, tmp_path / "p.md", kind="plan", result=run(design, {"A": 0.00123, "B": 0.5}))
    text = (tmp_path / "p.md").read_text(encoding="utf-8")
    assert "80.0% at 0.025" in text
    (both,) = [line for line in text.splitlines() if line.count("|") == 3 and "| B | 6" in line]
    assert float(both.split()[3].rstrip("%")) == pytest.approx(64, abs=0.5)
    assert "0.00123" not in text
    assert "outcome" not in text


def test_a_committee_finds_all_on_the_first_page(write):
    design = read_design(KEYNOTE)
    table = write("ia1.csv", FIRST_LOOK)
    document = composed(design, run(design, table), kind="interim", cutoff=date(2017, 11, 8))
    page = first_page(document)
    pfs, os, orr = records(page, "Each hypothesis")
    assert (pfs["Estimate (95% CI)"], pfs["Status"]) == ("0.72 (0.58 to 0.89)", "rejected at IA1")
    assert (orr["Nominal p"], orr["Status"]) == ("<0.0001", "pending")
    # The protocol's boundaries for survival at a level of 0.025.
    ahead, done = records(page, "What each hypothesis faces")
    assert done["Next look (information)"].startswith("no look left; look-back can still")
    assert [round(float(row["Boundary p"]), 4) for row in (os, ahead)] == [0.0033, 0.0111]
    assert [round(float(row["Estimate at boundary"]), 2) for row in (os, ahead)] == [0.69, 0.77]
    assert ahead["Conditional power, as assumed"].endswith("%")
    for expected in ("2017-11-08", "Confidential", "ia1.csv"):
        assert expected in words(page)
    assert "OS at IA2 faces" not in words(page)
    assert "CONFIDENTIAL" in document.header
    digest = hashlib.sha256(table.read_bytes()).hexdigest()
    assert digest in words(document)
    assert digest[:12] in document.footer
    assert "Not used: 'remark'" in words(document)


def test_harm_and_futility_are_on_the_first_page(write):
    design = one_endpoint(futility={"IA1": 1.1})
    table = write("p.csv", "hypothesis,look,information,p,estimate\nOS,IA1,200,0.000001,2\n")
    document = composed(design, run(design, table), kind="interim")
    (row,) = records(first_page(document), "Each hypothesis")
    assert row["Status"] == "pending (wrong direction); futility bound crossed at IA1"
    assert (row["Estimate"], row["Futility bound"]) == ("2", "hazard ratio 1.1")
    assert "it is tested as p = 1" in words(composed(design, kind="plan"))


def test_a_skipped_look_and_a_combined_p_value_are_recorded(write):
    design = one_endpoint(combination="inverse-normal")
    rows = "hypothesis,look,information,p,estimate\nOS,IA1,200,0.3,0.86\nOS,Final,900,0.01,0.84\n"
    document = composed(design, run(design, write("p.csv", rows), skip=["IA2"]), kind="results")
    (row,) = records(document, "Results")
    assert row["Nominal p"].endswith("(combined; alone 0.01)")
    assert "Final, look 3 of 3 (IA2 not held)" in words(document)
    assert records(document, "The tests at each look")[-1]["Information"] == "900"


def test_results_come_in_the_order_of_testing_with_their_levels():
    graph = graph_of("0 0 1", "0 0 0", "1 0 0", "0 1 0", alpha="0.025")
    result = run(graph, {"H1": 0.001, "H2": 0.2, "H3": 0.01})
    assert [
        list(row.values()) for row in records(composed(graph, result, kind="results"), "R")
    ] == [
        ["H3", "0.01", "0.025", "0.01", "rejected"],
        ["H2", "0.2", "0.025", "0.2", "not rejected"],
        ["H1", "0.001", "0", "0.2", "not tested"],
    ]


@pytest.mark.parametrize("kind", [None, "plan", "interim", "results"])
def test_control_is_not_claimed_where_the_simes_inequality_fails(kind):
    early = {"information": {"IA": 1, "Final": 4}, "spending": "haybittle-peto", "parameter": 2.25}
    design = Design.from_dict(
        {
            "alpha": 0.025,
            "families": {"F": family("A B", "hochberg")},
            "looks": ["IA", "Final"],
            "interim": {"A": early},
        }
    )
    result = None if kind == "plan" else run(design, {"A": {"IA": 0.5}})
    text = words(composed(design, result, kind=kind))
    assert "they err at a rate of 0.02" in text
    assert "strong sense" not in text
    assert "is controlled" not in text


def test_an_exhaustive_mixture_is_described_and_tabulated():
    families = {
        "F1": family("A B", "holm", gamma=0.5, to={"F2": 1}),
        "F2": family("C", requires={"C": ["A"]}),
    }
    spec = {"alpha": 0.04, "mixture": "standard", "families": families}
    for exhaust, critical in ((False, "0.03"), (True, "0.04")):  # 0.04·(0.5 + 0.5/2), or all.
        plan = composed(Design.from_dict(spec | {"exhaust": exhaust}), kind="plan")
        tests = dict(row.values() for row in records(plan, "Decision table"))
        assert (tests["A ∩ C"], tests["B"]) == (f"p(A) ≤ {critical}", f"p(B) ≤ {critical}")
        assert tests["B ∩ C"] == "p(B) ≤ 0.03; p(C) ≤ 0.01"
        assert ("alpha-exhaustive" in words(plan)) == exhaust


@pytest.mark.parametrize(
    ("name", "read", "start"),
    [
        ("0.1.0/entangled.design.json", read_design, "36d2ffe5728eaf10"),
        ("0.1.0/symbolic.design.json", read_design, "9a4aa364ceae7b08"),
        ("0.1.0/groups.graph.json", read_graph, "558c3999cd9d769f"),
        ("0.2.0/looks.design.json", read_design, "77bd3e81882f82b0"),
        ("0.2.0/spending.design.json", read_design, "6e363b5c31872423"),
        ("0.2.0/spending.graph.json", read_graph, "6f31faed93368ca8"),
        ("0.2.0/restricted.design.json", read_design, "e0363d8a4ab78d62"),
    ],
)
def test_checksums_are_those_that_the_last_release_gave(name, read, start):
    assert checksum(read(DATA / "released" / name)).startswith(start)


@pytest.mark.parametrize(
    ("options", "with_result", "cause"),
    [
        ({"kind": "result"}, True, "Did you mean 'results'"),
        ({"kind": "results"}, False, "needs the trial's results"),
        ({"kind": "interim"}, True, "no interim looks"),
        ({"cutoff": "03/04/2025"}, True, "as in 2025-03-31"),
        ({"cutoff": "2025-02-30"}, True, "cannot be read as a date"),
        ({"cutoff": "2025-03-31"}, False, "no data"),
        ({"word_template": KEYNOTE}, False, "is for a Word file"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, options, with_result, cause):
    design = read_design(EXAMPLES / "case-2.yaml")
    result = run(design, dict.fromkeys(design.tested, 0.5)) if with_result else None
    with pytest.raises(InputError, match=cause):
        report(design, tmp_path / "r.html", result=result, **options)
    assert not list(tmp_path.iterdir())


def test_the_command_takes_a_template_and_never_overwrites_it(cli, write):
    template, company = write("acme.docx", b""), docx.Document()
    company.sections[0].header.paragraphs[0].text = "Acme"
    company.save(template)
    table = write("p.csv", "hypothesis,look,information,p\nCOVID,IA1,53,0.01\n")
    call = ["report", EXAMPLES / "cove.yaml", "--kind", "interim", "--pvalues", table]
    call += ["--word-template", template, "-o"]
    written = cli(*call, template.with_name("dmc.docx"))
    assert "Give it with --cutoff" in written.err
    file = docx.Document(template.with_name("dmc.docx"))
    assert file.tables[0].cell(1, 1).text == "IA1 (53)"
    header = file.sections[0].header
    assert [line.text[:12] for line in header.paragraphs] == ["Acme", "CONFIDENTIAL"]
    assert "is an input" in cli(*call, template).err
