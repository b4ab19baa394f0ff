"""What the report says of graphs, recycling and restrictions."""

import pytest

from fbcompile import read_design, report
from tests.generate import design_of, family, graph_of
from tests.paths import EXAMPLES
from tests.reporting.test_report import prose, text_of

KEYNOTE = {
    "name": "Three endpoints",
    "alpha": "0.025",
    "hypotheses": ["PFS", "OS", "ORR"],
    "weights": ["19/50", "31/50", "0"],
    "transitions": [["0", "0.99", "0.01"], ["0.99", "0", "0.01"], ["0", "0", "0"]],
}


@pytest.mark.parametrize("ending", ["docx", "html", "md"])
def test_a_graph_gets_a_whole_section(cli, write, tmp_path, ending):
    path, pvalues = (
        tmp_path / f"s.{ending}",
        write("p.json", {"PFS": 0.001, "OS": 0.02, "ORR": 0.2}),
    )
    assert cli("report", write("g.json", KEYNOTE), "-o", path, "--pvalues", pvalues).code == 0
    text = text_of(path)
    for expected in ("0.0095", "0.0155", "0.99", "Testing algorithm", "Figure 1", "Graph checksum"):
        assert expected in text
    assert "OS is rejected: p = 0.02 ≤ 0.024905" in text  # 0.0155 + 0.99·0.0095


def test_a_graph_without_alpha_leaves_it_to_be_fixed(tmp_path):
    report(graph_of("1/3 2/3", "0 1", "1 0", alpha=None), tmp_path / "s.html")
    text = text_of(tmp_path / "s.html")
    assert "Values for the parameters (α) are to be fixed" in text
    assert "2α/3" in text


def test_groups_and_long_weights_are_stated_in_full():
    tests = [{"test": "simes", "hypotheses": ["H1", "H2"]}]
    text = prose(graph_of("0.31234567 0.68765433", "0 1", "1 0", tests=tests))
    for expected in ("0.31234567", "every intersection that contains it", "positively dependent"):
        assert expected in text


def test_recycling_has_its_rule_its_levels_and_its_argument():
    text = prose(
        design_of(
            High=family("A1 A2", "fixed-sequence", level=0.048, recycle={"Low": 1}),
            Low=family("B1", level=0.002, recycle={"High": 1}),
        )
    )
    for expected in (
        "from High to Low; from Low to High",
        "A10.0480.05",
        "B10.0020.05",
        "goes beyond",
    ):
        assert expected in text
    assert "only to later layers" not in text


def test_restrictions_have_their_decision_table(cli, tmp_path):
    path = tmp_path / "s.html"
    assert cli("report", EXAMPLES / "restricted.yaml", "-o", path).code == 0
    text = text_of(path)
    assert "H21 is tested only if H11 is rejected." in text
    # With H12 standing, F1 holds 0.5 + 0.5/2 of 0.025. H22 is shut, so H21 has all the rest.
    assert "H12 ∩ H21 ∩ H22p(H12) ≤ 0.01875; p(H21) ≤ 0.00625" in text
    assert "H11 ∩ H12ordered p(H11, H12) ≤ (0.0125, 0.01875)" in text


def test_with_looks_no_critical_value_passes_for_a_nominal_one():
    text = prose(read_design(EXAMPLES / "keynote-189.yaml"))
    assert text.index("and not with the level itself") < text.index("Critical values in family")
    assert "Critical values in family Primary. Each is a level to be spread over the looks." in text


def test_a_later_hypothesis_is_said_to_keep_its_own_boundary():
    text = prose(read_design(EXAMPLES / "keynote-189.yaml"))
    assert "(Hung, Wang and O'Neill 2007), and is not done here" in text
    assert "Journal of Biopharmaceutical Statistics 17, 1201" in text
