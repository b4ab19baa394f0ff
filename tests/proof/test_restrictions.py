import random

import pytest

from fbcompile import Design, NotExactError, lower, verify
from tests.generate import design_of, family, graph_of, random_restricted_spec
from tests.proof.designs import amended, assert_decide_alike, assert_refuted

BY_DOSE = {"H21": ["H11"], "H22": ["H12"]}


def doses(mixture="standard", first=None, **restrictions):
    return design_of(
        F1=(first or family("H11 H12", "hochberg", gamma="1/2")) | {"to": {"F2": 1}},
        F2=family("H21 H22", "holm", gamma="1/2", to={"F3": 1}, **restrictions),
        F3=family("H3"),
        mixture=mixture if restrictions else None,
    )


def test_restrictions_have_no_graph_and_the_nearest_is_marked():
    design = doses(requires=BY_DOSE)
    with pytest.raises(NotExactError, match=r"(?s)F2 has restrictions.*the design rejects"):
        lower(design)
    nearest = lower(design, nearest=True)
    assert not nearest.exact
    assert assert_refuted(design, nearest).rejects_more in (None, "neither")


@pytest.mark.parametrize(
    "design",
    [
        doses(requires_any=["H11", "H12"]),
        doses("modified", family("H11 H12", "holm"), requires=BY_DOSE),
        doses("standard", family("H11 H12 H13", "hommel"), requires_any=["H11", "H12"]),
    ],
)
def test_restrictions_that_the_gates_already_keep_are_proved_to_lower(design):
    assert_decide_alike(random.Random(0), design, lower(design), times=20)


def test_neither_a_restriction_nor_the_method_is_ignored():
    assert_refuted(doses(requires=BY_DOSE), doses())
    assert_refuted(doses(requires=BY_DOSE), doses(requires={"H21": ["H11"]}))
    assert_refuted(doses(requires=BY_DOSE), doses("modified", requires=BY_DOSE))
    assert_refuted(doses(requires=["H11", "H12"]), doses(requires_any=["H11", "H12"]))


def test_two_ways_to_say_one_thing_are_proved_alike():
    gate = family("H11 H12", "bonferroni")
    serial = doses(first=gate | {"gate": "serial"})
    restricted = doses(first=gate, requires=["H11", "H12"])
    assert verify(restricted, serial, budget=5)
    assert_decide_alike(random.Random(0), restricted, serial, times=20)


def test_bonferroni_by_dose_is_a_graph_under_the_modified_method_alone():
    def design(mixture):
        first = family("H11 H12", "bonferroni", to={"F2": 1})
        second = family("H21 H22", "bonferroni", requires=BY_DOSE)
        return design_of(F1=first, F2=second, mixture=mixture)

    rows = ("0 0 1 0", "0 0 0 1", "0 0 0 0", "0 0 0 0")
    graph = graph_of("1/2 1/2 0 0", *rows, names="H11 H12 H21 H22")
    assert verify(design("modified"), graph)
    assert_refuted(design("standard"), graph)


def test_taking_back_after_hommel_is_not_overlooked():
    # Hommel can reject the intersection of all three and none of them, which opens the gate to Z.
    hommel = family("A B C", "hommel", gamma="0.9", to={"F2": 1})
    design = design_of(F1=hommel, F2=family("Z", requires_any=["A", "B", "C"]), mixture="standard")
    idle = design_of(F1=hommel, F2=family("Z"))
    assert not verify(design, idle, budget=1)


@pytest.mark.parametrize("seed", range(40))
def test_a_verdict_is_borne_out_by_the_executors(seed):
    rng = random.Random(seed)
    spec = random_restricted_spec(rng, members=2)
    design = Design.from_dict(spec)
    for other in (lower(design, nearest=True), amended(rng, spec, ("holm", "hochberg"))):
        verdict = verify(design, other, budget=1)
        if verdict:
            assert_decide_alike(rng, design, other, times=4)
        elif verdict.equivalent is False:
            assert_refuted(design, other)
