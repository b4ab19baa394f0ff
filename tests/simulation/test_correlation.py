import csv
import io
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import fbcompile as fb
from fbcompile.common.errors import InputError
from fbcompile.readers.correlation import read_correlation
from fbcompile.simulation.draws.correlation import CorrelationMatrix, mixer
from tests.generate import design_of, family

DESIGN = design_of(alpha="0.15", F=family("A B C", "bonferroni"))  # Each is tested at 0.05.
PAIRS = {"AB": 0.8, "AC": -0.3, "BC": 0.1}


def matrix(order="ABC", pairs=PAIRS):
    return {a: {b: pairs.get(a + b, pairs.get(b + a, int(a == b))) for b in order} for a in order}


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows([["", *rows], *([name, *rows[name].values()] for name in rows)])
    return text.getvalue()


def simulated(correlation):
    rules = {a + b: f"{a} and {b}" for a, b in combinations("ABC", 2)}
    effects = dict.fromkeys("ABC", 1)
    return fb.simulate(DESIGN, effects, correlation=correlation, success=rules, seed=1)


def both_rejected(rho):
    bound = norm.isf(0.05) - 1

    def density(z):
        return norm.pdf(z) * norm.sf((bound - rho * z) / np.sqrt(1 - rho**2))

    return quad(density, bound, np.inf)[0]


@pytest.mark.parametrize("given", [0, 0.5, 0.95, -0.3, -0.5, matrix("CAB")])
def test_joint_rejections_follow_the_bivariate_normal(given):
    result = simulated(given)
    for pair, rate in result.success.items():
        rho = PAIRS[pair] if isinstance(given, dict) else given
        assert abs(rate - both_rejected(rho)) < 4 * rate.se
    for rate in result.power.values():
        assert abs(rate - norm.sf(norm.isf(0.05) - 1)) < 4 * rate.se


@pytest.mark.parametrize("rho", ["0", "1/2", "1", "-1/99"])
@pytest.mark.parametrize("as_matrix", [False, True])
def test_the_draws_get_exactly_the_correlation_asked_for(rho, as_matrix):
    names = tuple(f"H{k}" for k in range(100))
    wanted = np.where(np.eye(100), 1, float(Fraction(rho)))
    given = CorrelationMatrix(names, tuple(map(tuple, wanted))) if as_matrix else Fraction(rho)
    root = mixer(given, names)(np.eye(100))
    assert root @ root.T == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        as_csv(matrix("CBA")),
        as_csv(matrix("BDAC")),
        ",B,C,A\nA,0.8,-0.3,1\nC,0.1,1,-0.3\nB,1,0.1,0.8\n",
        ",A,B,C\nA,1,,\nB,0.8,1,\nC,-0.3,0.1,1\n",
        ",A,B,C\nA,,0.8,-0.3\nB,,,0.1\nC,,,\n",
        ";A;B;C\nA;1;0,8;-0,3\nB;0,8;1;0,1\nC;-0,3;0,1;1\n",
    ],
)
def test_a_file_is_matched_by_name(text, write):
    path = write("r.csv", text)
    assert simulated(path).correlation == matrix()
    assert simulated(str(path)).success == simulated(matrix()).success


def test_a_data_frame_is_matched_by_name():
    frame = pytest.importorskip("pandas").DataFrame(matrix()).loc[list("CAB"), list("BCA")]
    assert simulated(frame).correlation == matrix()
    with pytest.raises(fb.InputError, match="does not name every hypothesis"):
        simulated(frame.reset_index(drop=True))


def test_singular_matrices():
    same = simulated(1)
    assert same.any_rejected == same.all_rejected > 0.2
    opposed = simulated(matrix(pairs={"AB": 1, "AC": -1, "BC": -1}))
    assert opposed.success["AB"] == opposed.power["A"] == opposed.power["B"]
    assert opposed.success["AC"] == 0
    # C is the pooled statistic of A and B, to the digits that a computer gives.
    pooled = simulated(matrix(pairs={"AC": 0.5**0.5, "BC": 0.5**0.5}))
    assert abs(pooled.success["AC"] - both_rejected(0.5**0.5)) < 4 * pooled.success["AC"].se


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (",A,B\nA,1,0.5\nB,0.4,1\n", "not symmetric. Row B has 0.4 for A, and row A has 0.5 for B"),
        (",A,B\nA,1,0.5\nB,0.5,0.9\n", "B has 0.9 on the diagonal"),
        (",A,B\nA,1,50\nB,50,1\n", "line 2: The correlation of A with B: 50 is out of range"),
        (",A,B\nA,1,high\nB,0.5,1\n", "'high' is not a number"),
        (",A,B\nA,1,\nB,,1\n", "A with B is blank"),
        (",A,B\nA,1,0.5\nB,0.5,1\n", "no row for C"),
        (",A,B,C\nA,1,0,0\nB,0,1,0\nCC,0,0,1\n", "'CC' has no column"),
        ("1,0.5\n0.5,1\n", "no matrix with named columns"),
        (
            # With every correlation -0.6, the smallest eigenvalue is 1 - 2 * 0.6.
            as_csv(matrix("DABC", dict.fromkeys(PAIRS, -0.6))),
            r"not positive semidefinite \(its smallest eigenvalue is -0.2\).* among A, B and C",
        ),
    ],
)
def test_a_file_is_refused_with_the_reason(text, said, write):
    with pytest.raises(fb.InputError, match=said) as caught:
        simulated(write("r.csv", text))
    assert "r.csv" in str(caught.value)


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (1.01, "out of range"),
        (-0.51, "at least -1/2"),
        (float("nan"), "not a number"),
        (None, "a single number is needed"),
        ("absent.csv", "neither a number nor a file"),
        (np.eye(3), "matched by name"),
        ({}, "it is empty"),
        ({"A": {"A": 1}, "B": {"A": 0, "B": 1}}, "Row A .* does not name every hypothesis"),
    ],
)
def test_a_value_is_refused_with_the_reason(given, said):
    with pytest.raises(fb.InputError, match=said):
        simulated(given)


def test_names_in_another_letter_case(write):
    matrix = read_correlation(write("c.csv", ",h2,h1,h3\nH2,1,,\nH1,0.5,1,\nH3,0.2,0.1,1\n"))
    assert matrix.among(["H1", "H2", "H3"])[0].tolist() == [1, 0.5, 0.1]
    with pytest.raises(InputError, match="no row for H1"):
        matrix.among(["H1", "h1"])
