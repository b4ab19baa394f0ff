"""A graph that is given in Python."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import fbcompile as fb

NAMES = ["A", "B", "C"]
WEIGHTS = [0.7, 0.3, 0]
MATRIX = [[0, 1 / 3, 2 / 3], [0, 0, 1], [1, 0, 0]]
FRAME, SERIES = pd.DataFrame(MATRIX, NAMES, NAMES), pd.Series(WEIGHTS, NAMES)
EDGES = {("A", "B"): Fraction(1, 3), ("A", "C"): Fraction(2, 3), ("B", "C"): 1, ("C", "A"): 1}


def numbers(graph):
    (part,), names = graph.components, graph.hypotheses
    edges = {
        (source, target): weight
        for source, row in zip(names, part.transitions, strict=True)
        for target, weight in zip(names, row, strict=True)
        if weight
    }
    return dict(zip(names, part.weights, strict=True)), edges


@pytest.mark.parametrize(
    ("source", "weights"),
    [
        ({"hypotheses": NAMES, "weights": WEIGHTS, "transitions": MATRIX}, None),
        ({"hypotheses": np.array(NAMES), "weights": SERIES, "transitions": np.array(MATRIX)}, None),
        ({"levels": SERIES / 40, "transitions": FRAME}, None),
        (FRAME, WEIGHTS),
        (FRAME.assign(weight=WEIGHTS).reset_index(), None),
        (FRAME, np.array(WEIGHTS, "float32")),
        (FRAME[::-1][["B", "C", "A"]], SERIES),
        (FRAME[::-1], WEIGHTS[::-1]),
        (FRAME, SERIES[::-1]),
        (FRAME, {"B": "3/10", "A": 0.7}),
        (FRAME.reset_index(), SERIES.reset_index()),
        (FRAME.reset_index(drop=True), SERIES.to_frame()),
        (np.array(MATRIX), SERIES),
        (MATRIX, dict(SERIES)),
    ],
)
def test_each_form_gives_the_same_exact_graph(source, weights):
    initial = {"A": Fraction(7, 10), "B": Fraction(3, 10), "C": 0}
    assert numbers(fb.read_graph(source, weights=weights)) == (initial, EDGES)


def test_arrays_with_no_names_are_numbered():
    graph = fb.read_graph(np.array([[0, 1], [1, 0]]), weights=np.array([0.5, 0.5]))
    assert fb.run(graph.with_alpha(0.05), {"H1": 0.04, "H2": 0.02}).rejected == ("H1", "H2")


@pytest.mark.parametrize(
    ("source", "weights", "cause"),
    [
        (FRAME, None, "alone is not a graph"),
        (WEIGHTS, MATRIX, "not a matrix"),
        (FRAME, [0.5, 0.5], "weights"),
        (FRAME, SERIES.rename({"C": "D"}), "names 'D'"),
        (FRAME, SERIES.rename({"C": "A"}), "each entry once"),
        (FRAME, SERIES / 40, "as levels would"),
        (FRAME[["A", "B"]], SERIES, "only a row or only a column for C"),
        (FRAME.replace(1, np.nan), SERIES, "not a number"),
        ("graph.csv", SERIES, "the weights are not"),
        ({"alpha": 0.05, "families": {"F": {"hypotheses": NAMES}}}, None, "a design"),
        ({"hypotheses": NAMES, "weights": WEIGHTS, "transitons": MATRIX}, None, "Did you mean"),
    ],
)
def test_what_does_not_fit_is_refused(source, weights, cause):
    with pytest.raises(fb.InputError, match=cause):
        fb.read_graph(source, weights=weights)
