import pytest

from fbcompile import check
from tests.generate import graph_of

HOLM = {
    "alpha": 0.05,
    "hypotheses": ["A", "B"],
    "weights": [0.5, 0.5],
    "transitions": [[0, 1], [1, 0]],
}


def test_a_graph_is_checked_as_a_file_a_mapping_or_an_object(cli, write):
    path = write("g.json", HOLM)
    outcome = cli("check", path)
    assert (outcome.code, outcome.out.splitlines()[0]) == (0, "The graph is valid.")
    assert "(A 0.025 and B 0.025) sum to α" in outcome.out
    assert check(path) == check(HOLM) == check(graph_of("1/2 1/2", "0 1", "1 0", names="A B"))
    assert check(path).warnings == ()


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (graph_of("1/2 1/4", "0 1", "1 0"), "α/4 is given to no hypothesis"),
        (graph_of("1 0", "0 0", "1 0"), "H2 can never be tested"),
        (graph_of("1 0", "0 0.9", "0 0"), "0.1 from H1"),
        (graph_of("1 0", "0 1", "0 0", alpha=None), "does not state an alpha"),
        (graph_of("1 0 0", "0 0.9999 0.0001", "1 0 0", "0 0 0"), "--epsilon 0.0001"),
    ],
)
def test_what_looks_unintended_gets_a_warning(graph, expected):
    (warning,) = check(graph).warnings
    assert expected in str(warning)


def test_parameters_get_their_range():
    assert check(graph_of("2*r 1-2*r", "0 1-epsilon", "1 0")).requirements == ("0 ≤ r ≤ 1/2",)
    assert not check(graph_of("r-2 0", "0 r", "1 0")).valid


def test_a_hochberg_group_needs_equal_weights():
    tests = [{"test": "hochberg", "hypotheses": ["H1", "H2"]}]
    assert check(graph_of("1/2 1/2", "0 1", "1 0", tests=tests)).valid
    (problem,) = check(graph_of("1/4 3/4", "0 1", "1 0", tests=tests)).problems
    assert "unequal weights" in problem.message
