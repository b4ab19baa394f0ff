"""Every cell of the manual's table of the features that combine."""

import re
from statistics import NormalDist

import pytest

from tests.paths import ROOT

PAGE = ROOT / "docs" / "reference" / "design-files.md"
TABLE = PAGE.read_text(encoding="utf-8").split("features combine")[1]
HEADER, _, *ROWS = (re.split(r" *\| *", row)[1:-1] for row in re.findall(r"^\|.*", TABLE, re.M))
CELLS = [
    (row[0], other, cell == "yes")
    for row in ROWS
    for other, cell in zip(HEADER[1:], row[1:], strict=True)
    if cell
]
Z = {"A1": 4.5, "A2": 0.5, "B1": 4.2, "B2": 0.2}


def files(write, features):
    first = {"hypotheses": ["A1", "A2"], "procedure": "bonferroni", "share": 1, "to": {"F2": 1}}
    second = {"hypotheses": ["B1", "B2"], "procedure": "holm"}
    spec = {"alpha": 0.025, "sides": 1, "families": {"F1": first, "F2": second}}
    if "Looks" in features:
        plan = {"information": {"Interim": 1, "Final": 2}, "spending": "pocock"}
        spec |= {"looks": ["Interim", "Final"], "interim": {"F1": plan, "F2": plan}}
    if "Recycling" in features:
        second["recycle"] = {"F1": 1}
    if "Retesting" in features:
        spec["retest"] = True
    if "Restrictions" in features:
        spec["mixture"], second["requires"] = "standard", {"B1": ["A1"], "B2": ["A2"]}
    if "Dunnett" in features:
        second["procedure"] = "dunnett"
    look = ("look,", "Interim,") if "Looks" in features else ("", "")
    rows = [f"{name},{look[1]}{NormalDist().cdf(-z):.10g},{z},1" for name, z in Z.items()]
    table = "\n".join([f"hypothesis,{look[0]}p,estimate,se", *rows])
    return write("design.json", spec), write("p.csv", table)


def test_the_table_has_every_pair():
    assert len({frozenset(cell[:2]) for cell in CELLS}) == 15


@pytest.mark.parametrize(("one", "other", "works"), CELLS)
def test_a_pair_works_everywhere_or_is_refused(cli, write, tmp_path, one, other, works):
    design, pvalues = files(write, (one, other))
    bounds = ["--bounds", "lower"] * (other == "Bounds")
    tested = cli("test", design, pvalues, "--json", *bounds)
    if not works:
        assert tested.code == 2
        assert all(name[:5].lower() in tested.err.lower() for name in (one, other)), tested.err
        return
    assert [row["name"] for row in tested.json["hypotheses"] if row["rejected"]] == ["A1", "B1"]
    built = cli("build", design, "--pvalues", pvalues, "-o", tmp_path / "out", "--json", *bounds)
    assert built.code == 0
    assert not built.json["skipped"].keys() & {"base.R", "figure.png"}
    assert built.json["proof"]["equivalent"] is (other != "Restrictions")
    report = (tmp_path / "out" / "report.md").read_text(encoding="utf-8").lower()
    assert one[:6].lower() in report and other[:6].lower() in report
    simulated = cli("simulate", design, "--effect", "A1=9", "--seed", 1, "--json").json
    assert simulated["power"]["A1"] > 0.999
    assert 0.015 < simulated["fwer"] < 0.0265
