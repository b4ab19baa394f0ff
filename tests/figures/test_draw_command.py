import pytest

from tests.paths import DATA, EXAMPLES

PARALLEL = EXAMPLES / "parallel.yaml"


@pytest.fixture
def draw(cli, tmp_path):
    """The text of the SVG that these arguments give."""

    def svg(*arguments):
        outcome = cli("draw", *arguments, "-o", tmp_path / "figure.svg")
        assert outcome.code == 0, outcome.err
        return (tmp_path / "figure.svg").read_text(encoding="utf-8")

    return svg


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.svg", b"<svg"), ("a.PDF", b"%PDF"), ("a.png", b"\x89PNG"), ("a.dot", b"// Positions")],
)
def test_the_ending_chooses_the_format(name, start, cli, tmp_path):
    assert cli("draw", PARALLEL, "-o", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_views_and_bundles(draw):
    assert "Hypothesis level" not in draw(PARALLEL, "--view", "families")
    assert "Family level" not in draw(PARALLEL, "--view", "hypotheses")
    assert "0.5 each" in draw(PARALLEL, "--bundle")


def test_parameters_and_alpha(draw):
    svg = draw(EXAMPLES / "case-3.yaml", "--set", "r1=0.6", "--alpha", "0.025")
    assert ">0.6ε<" in svg and "Overall α = 0.025" in svg


def test_the_p_value_options_of_test(draw, write):
    table = write("p.csv", "id,arm,first,second\nH1,A,0.9,0.01\nH2,B,0.9,0.5\nH3,C,0.9,0.001\n")
    options = ("--p-column", "second", "--name-column", "id", "--missing-not-rejected")
    svg = draw(PARALLEL, "--pvalues", table, *options)
    assert "✓ H₁, ✗ H₂" in svg and "✓ H₃, ✗ H₄" in svg
    assert "With no p-value, H4 " in svg


def test_a_matrix_with_its_weights_and_a_numeric_epsilon(draw, write):
    matrix = write("m.csv", ",A,B,C\nA,0,1,0\nB,0.9999,0,0.0001\nC,0,0,0\n")
    weights = write("w.csv", "hypothesis,weight\nA,0.75\nB,0.25\nC,0\n")
    svg = draw(matrix, "--weights", weights, "--epsilon", "0.0001")
    assert all(f">{text}<" in svg for text in ("0.75α", "α/4", "1−ε", "ε"))


def test_a_saved_entangled_graph(draw):
    path = DATA / "saved-graphs" / "gMCPLite_entangled.rds"
    assert "Component 2 of 2, weight 0.5" in draw(path)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((PARALLEL, "-o", "a.jpg"), "End the name in .svg"),
        ((PARALLEL, "-o", "a.svg", "--view", "hypothesis"), "hypotheses"),
        ((PARALLEL, "-o", "a.svg", "--page", "upright"), "There is no page"),
        ((PARALLEL, "-o", "a.svg", "--p-column", "2"), "--pvalues"),
    ],
)
def test_a_wrong_call_writes_nothing(arguments, message, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli("draw", *arguments)
    assert outcome.code == 2 and message in outcome.err
    assert not list(tmp_path.iterdir())
