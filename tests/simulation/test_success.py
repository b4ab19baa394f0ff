from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fbcompile.common.errors import InputError
from fbcompile.simulation.success import parse_rule

NAMES = ("A", "B", "C")
CASES = list(product((False, True), repeat=3))
REJECTED = np.array(CASES).T


def truth_table(text, names=NAMES):
    return parse_rule(text, names)(REJECTED).tolist()


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("B", lambda a, b, c: b),
        ("A and (B or C)", lambda a, b, c: a and (b or c)),
        ("A and B or C", lambda a, b, c: (a and b) or c),
        ("A or B and C", lambda a, b, c: a or (b and c)),
        ("not A and B", lambda a, b, c: (not a) and b),
        ("NOT (A AND B) Or C", lambda a, b, c: not (a and b) or c),
        ("A&&!B||C", lambda a, b, c: (a and not b) or c),
        ("'A'&(\"B\"|C)", lambda a, b, c: a and (b or c)),
    ],
)
def test_meaning(text, meaning):
    assert truth_table(text) == [meaning(*case) for case in CASES]


def test_awkward_names():
    names = ("High dose (PFS)", "and", "H1.2-x'")
    text = "\"High dose (PFS)\" and 'and' or H1.2-x'"
    assert truth_table(text, names) == [(a and b) or c for a, b, c in CASES]
    with pytest.raises(InputError, match="in quotes"):
        parse_rule("High dose (PFS)", names)


def joined(parts):
    """Each is a rule's text, and the set of cases in which it holds."""
    pairs = st.tuples(parts, parts)
    return st.one_of(
        parts.map(lambda x: (f"not {x[0]}", set(CASES) - x[1])),
        pairs.map(lambda x: (f"({x[0][0]} and {x[1][0]})", x[0][1] & x[1][1])),
        pairs.map(lambda x: (f"({x[0][0]} or {x[1][0]})", x[0][1] | x[1][1])),
    )


LEAVES = [(name, {case for case in CASES if case[k]}) for k, name in enumerate(NAMES)]


@given(st.recursive(st.sampled_from(LEAVES), joined, max_leaves=12))
def test_random_rules(rule):
    assert truth_table(rule[0]) == [case in rule[1] for case in CASES]


PIECES = st.sampled_from([*NAMES, *"()!&|'\" \n", " and ", " or ", " not "])


@settings(max_examples=400)
@given(st.lists(PIECES | st.text(max_size=2), max_size=10).map("".join))
def test_any_text_gives_a_rule_or_our_own_error(text):
    try:
        assert len(truth_table(text)) == len(CASES)
    except InputError as error:
        assert str(error).startswith("The success rule") and error.problems[0].fix


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "ends too soon"),
        ("A and", "ends too soon"),
        ("(A or B", "ends too soon"),
        ("A B", "'B' is out of place"),
        ("A or B)", r"'\)' is out of place"),
        ("a", "Did you mean 'A'"),
        ("print(1)", "no hypothesis 'print'"),
        pytest.param("(" * 5000 + "A", "nested over", id="brackets"),
        pytest.param("not " * 5000 + "A", "nested over", id="negations"),
    ],
)
def test_refusals(text, said):
    with pytest.raises(InputError, match=said):
        parse_rule(text, NAMES)


def test_a_long_rule():
    assert truth_table(" or ".join(["A"] * 5000)) == truth_table("A")
