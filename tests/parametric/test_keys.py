from fractions import Fraction as F

import pytest

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.parametric.keys import read_group_joint, read_joint
from tests.generate import design_of, family


def read(names="ABC", sides=1, **keys):
    return read_joint(keys, names, sides, None)


def test_equality_is_exact_and_ignores_order():
    joint = read(control=2, arms=[1, 2, 2])
    assert joint == read("CAB", control=20, arms={"A": 10, "B": 20, "C": 20})
    assert joint.among("BC") == read("CB") == read("BC", correlation=0.5)
    assert joint.among("AB") == read("AB", correlation="sqrt(1/6)")
    assert joint.among("AB") != read("AB", correlation=6**-0.5)
    assert len({read(), read(control=5, arms=[5, 5, 5]), read(df=9), read(sides=2)}) == 3


@pytest.mark.parametrize(
    "keys", [{}, {"control": 7, "arms": [3, 5, 11], "df": 22}, {"correlation": "-sqrt(1/5)"}]
)
def test_what_is_written_reads_back(keys):
    design = design_of(sides=2, F=family("A B C", "dunnett", **keys))
    joint = design.families[0].procedure.joint
    assert read(sides=2, **joint.to_dict()) == joint
    assert Design.from_dict(design.to_dict()) == design


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sides": None}, "one-sided or two-sided"),
        ({"df": 0}, "'df' is 0"),
        ({"arms": [1, 1, 1]}, "no 'control'"),
        ({"control": 1}, "no 'arms'"),
        ({"control": 1, "arms": [1, 1]}, "one size for each"),
        ({"control": 1, "arms": {"A": 1, "B": 1, "D": 1}}, "one size for each"),
        ({"control": 1, "arms": [1, 0, 1]}, "above 0"),
        ({"control": 1, "correlation": 0.5}, "both"),
        ({"correlation": 1.2}, "cannot be 1.2"),
        ({"correlation": "sqrt(-1/4)"}, "cannot be sqrt"),
        ({"correlation": -0.51}, "not positive semi-definite"),
        ({"correlation": [[1, 0.5], [0.5, 1]]}, "3 rows of 3"),
        ({"correlation": [[1, 0, 0], [0, 0.9, 0], [0, 0, 1]]}, "B with itself"),
        ({"correlation": [[1, 0.2, 0], [0.3, 1, 0], [0, 0, 1]]}, "two different values"),
        ({"correlation": [[1, 0.9, 0], [0.9, 1, 0.9], [0, 0.9, 1]]}, "not positive"),
        ({"correlation": [[1, None, 0], [None, 1, 0], [0, 0, 1]]}, "A correlation"),
        ({"names": "ABCDEFGHIJK", "correlation": -0.01}, "at most 10"),
        ({"names": range(31)}, "at most 30"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        read(**keys)


def test_the_noise_of_a_computed_matrix_is_allowed():
    matrix = [[1.0000000000000002, 0.3], [0.30000000000000004, 0.9999999999999999]]
    assert read("AB", correlation=matrix).squares == ((1, F(9, 100)), (F(9, 100), 1))


def test_a_group_must_state_its_correlation():
    with pytest.raises(InputError, match="no 'correlation'"):
        read_group_joint({"df": 5}, "AB", 1, None)


def test_infinite_degrees_of_freedom_mean_normal_statistics():
    assert read(df="Inf") == read(df=float("inf")) == read()
