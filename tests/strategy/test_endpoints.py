import math
import pickle
from fractions import Fraction

import pytest

import fbcompile as fb
from fbcompile.exports.graph_file import graph_dict
from fbcompile.readers.graphs.keys import graph_from_dict

SURVIVAL = {"measure": "hazard-ratio"}
RATES = {"measure": "risk-difference", "better": "higher"}


def design(endpoints, **keys):
    families = {"F": {"hypotheses": ["A", "B", "C"], "procedure": "fixed-sequence"}}
    return fb.Design(families, 0.025, endpoints=endpoints, **keys)


def test_own_keys_win_over_the_same_statistic_and_that_over_the_family():
    found = design(
        {
            "A": {"assumed": 0.9, "margin": 1.3},
            "F": SURVIVAL | {"assumed": 0.7, "size": 300},
            "B": {"same_as": "A", "margin": 1},
        },
        allocation="2:1",
    ).endpoints
    assert [float(found[name].assumed) for name in "ABC"] == [0.9, 0.9, 0.7]
    assert [float(found[name].margin) for name in "ABC"] == [1.3, 1, 1]
    assert {(each.size, each.allocation) for each in found.values()} == {(300, 2)}


def test_the_size_is_the_information_if_that_is_a_count():
    interim = {
        "A": {"information": {"IA": 100, "Final": 200}, "spending": "pocock"},
        "B": {"information": {"IA": 1}},
        "C": {"information": {"IA": 0.5, "Final": 1}, "spending": "pocock"},
    }
    endpoints = {"F": SURVIVAL, "B": {"same_as": "A"}}
    found = design(endpoints, looks=["IA", "Final"], interim=interim).endpoints
    assert [each.size for each in found.values()] == [200, 100, None]


def test_vaccine_efficacy_is_analysed_as_a_log_ratio():
    endpoint = design({"A": {"measure": "vaccine-efficacy", "margin": "30%"}}).endpoints["A"]
    assert endpoint.null_hypothesis == "the vaccine efficacy is 30% or less"
    assert endpoint.benefit(Fraction("0.6")) == pytest.approx(math.log(0.7 / 0.4))
    assert endpoint.with_benefit(math.log(0.7 / 0.4)) == pytest.approx(0.6)


def test_every_key_survives_lowering_lifting_and_pickling():
    endpoints = {
        "A": SURVIVAL | {"margin": 1.3, "assumed": 1, "control_median": 9, "dropout": 0.05},
        "B": {"same_as": "A", "margin": 1},
        "C": SURVIVAL | {"subgroup_of": "A", "prevalence": "1/3", "method": "lachin-foulkes"},
    }
    first = design(endpoints, allocation=2, enrolment=[{"months": 12, "subjects": 570}])
    graph = graph_from_dict(graph_dict(fb.lower(first)))
    lifted = fb.lift(graph).design
    for other in (graph, lifted, pickle.loads(pickle.dumps(graph))):
        assert other.endpoints == first.endpoints
        assert (other.allocation, other.enrolment) == (2, first.enrolment)
    assert lifted.to_dict()["endpoints"]["B"] == {"same_as": "A", "margin": "1"}


def test_verify_compares_meaning_but_not_assumptions():
    one = design({"A": SURVIVAL | {"margin": 1.3, "assumed": 0.9}})
    assert fb.verify(one, design({"A": SURVIVAL | {"margin": 1.3, "assumed": 0.8}}))
    assert "not compared" in str(fb.verify(one, design(None)))
    verdict = fb.verify(one, design({"A": SURVIVAL}))
    assert verdict.equivalent is False
    assert "1.3 or more in the first, but the hazard ratio is 1 or more" in str(verdict)


@pytest.mark.parametrize(
    ("endpoints", "words"),
    [
        ({"A": SURVIVAL | {"assumed": 1.2}}, "null side"),
        ({"A": SURVIVAL | {"assumed": 70}}, "write 0.7"),
        ({"A": SURVIVAL | {"margin": 0}}, "above 0"),
        ({"A": SURVIVAL | {"sd": 1}}, "no use"),
        ({"A": SURVIVAL | {"method": "t"}}, "schoenfeld or lachin-foulkes"),
        ({"A": SURVIVAL | {"dropout": 5}}, "write 0.05"),
        ({"A": SURVIVAL | {"control_median": 0}}, "above 0"),
        ({"A": SURVIVAL | {"allocation": "2:2:1"}}, "more than two arms"),
        ({"A": SURVIVAL | {"size": 0.9}}, "a count of events"),
        ({"A": SURVIVAL | {"control_incidence": 15}}, "write 0.15"),
        ({"A": SURVIVAL | {"control_incidence": 0.1, "control_median": 9}}, "has both"),
        ({"A": SURVIVAL | {"asumed": 0.7}}, "Did you mean 'assumed'"),
        ({"A": {"measure": "vaccine-efficacy", "assumed": 60}}, "write 0.6"),
        ({"A": {"measure": "mean-difference"}}, "no 'better'"),
        ({"A": {"assumed": 0.7}}, "no 'measure'"),
        ({"A": RATES | {"control": 25}}, "write 0.25"),
        ({"A": RATES | {"control": 0.9, "assumed": 0.2}}, "0.9 to 1.1"),
        ({"A": RATES | {"margin": -10}}, "write -0.1"),
        ({"D": SURVIVAL}, "no hypothesis or family"),
        ({"A": {"same_as": "B"}}, "which has none"),
        ({"A": {"same_as": "B"}, "B": {"subgroup_of": "A"}}, "circle"),
        ({"A": {"same_as": "A"}}, "circle"),
        ({"A": SURVIVAL, "B": RATES | {"same_as": "A"}}, "another measure"),
        ({"A": SURVIVAL, "B": RATES | {"shares_control_with": "A"}}, "another measure"),
        ({"F": SURVIVAL | {"size": 100}, "B": {"size": 200, "subgroup_of": "A"}}, "is larger"),
    ],
)
def test_a_slip_gives_one_error(endpoints, words):
    with pytest.raises(fb.DesignError) as caught:
        design(endpoints)
    assert len(caught.value.problems) == 1
    assert words in str(caught.value)
