import random
from fractions import Fraction

import pytest

from fbcompile import Design, DesignError, InputError, run, verify
from fbcompile.execution.what_if import state_after
from tests.generate import design_of, family, random_pvalues, random_restricted_spec
from tests.oracle import subsets


def needed(test, ranked, share, gamma, n):
    k, found = len(ranked), []
    for j, value in enumerate(ranked, 1):
        s = {"hochberg": Fraction(1, k - j + 1), "hommel": Fraction(j, k)}.get(test, Fraction(1, k))
        found.append(value / (share * (gamma * s + Fraction(1 - gamma, n))))
    return min(found)


def by_the_book(spec, p):
    """Every intersection in turn, from the formulas for a chain with equal weights."""
    adjusted = dict.fromkeys(p, Fraction(0))
    for inside in subsets(list(p)):
        blocked, share, tests = set(inside), Fraction(1), []
        for each in spec["families"].values():
            names, test = each["hypotheses"], each["procedure"]
            gamma = Fraction(each.get("gamma", 0))
            shut = {h for h, rule in each.get("requires", {}).items() if blocked & set(rule)}
            shut |= {h for h, rule in each.get("requires_any", {}).items() if blocked >= set(rule)}
            blocked |= shut
            ranked = sorted(p[h] for h in names if h in inside and h not in shut)
            k, n, m = len(ranked), len(names), len(set(names) & set(inside))
            if spec["mixture"] == "modified":
                n, m = n - len(shut), k
            if share and ranked:
                tests.append([test, ranked, share, gamma, n])
            if "gate" in each and set(names) & set(inside):
                share = 0
            elif m:
                share *= (1 - gamma) * (1 - Fraction(m, n))
        if spec.get("exhaust") and tests:  # As in lrstat, the last that is tested has γ = 1.
            tests[-1][3] = 1
        least = min([Fraction(1), *(needed(*each) for each in tests)])
        adjusted |= {h: max(adjusted[h], least) for h in inside}
    for each in spec["families"].values():
        for key, pick in (("requires", max), ("requires_any", min)):
            for h, rule in each.get(key, {}).items():
                adjusted[h] = max(adjusted[h], pick(adjusted[other] for other in rule))
    return adjusted


@pytest.mark.parametrize("seed", range(80))
@pytest.mark.parametrize("exhaust", [False, True])
def test_it_follows_the_formulas_and_its_restrictions(seed, exhaust):
    rng = random.Random(seed)
    spec = random_restricted_spec(rng) | {"exhaust": exhaust}
    for each in spec["families"].values():
        each.pop("weights", None)
    design = Design.from_dict(spec)
    p = random_pvalues(rng, design)
    result = run(design, p)
    assert result.adjusted_p == by_the_book(spec, p)
    rejected = set(result.rejected)
    for each in design.families:
        for name in rejected & set(each.hypotheses):
            assert rejected >= set(each.requires.get(name, ()))
            assert rejected & set(each.requires_any.get(name, [name]))
    for index, each in enumerate(design.families):
        if each.serial and not rejected >= set(each.hypotheses):
            assert rejected.isdisjoint(
                h for f in design.families[index + 1 :] for h in f.hypotheses
            )
    assert Design.from_dict(design.to_dict()) == design


def test_hommel_never_opens_a_gate_without_a_rejection():
    design = design_of(
        "0.019",
        mixture="standard",
        F1=family("A B C", "hommel", gamma=0.9, to={"F2": 1}),
        F2=family("D", requires_any=["A", "B", "C"]),
    )
    result = run(design, {"A": 0.0096, "B": 0.0113, "C": 0.0278, "D": 0.0001})
    assert result.rejected == ()
    assert float(result.adjusted_p["D"]) == pytest.approx(0.01986, abs=5e-6)
    assert "it requires A, B or C, and none is rejected" in result.hypotheses["D"].reason


@pytest.mark.parametrize(("mixture", "share"), [("standard", "1/16"), ("modified", "1/4")])
def test_only_the_modified_method_reuses_the_weight_of_a_shut_hypothesis(mixture, share):
    design = design_of(
        mixture=mixture,
        F1=family("A1 A2", "holm", gamma=0.5, to={"F2": 1}),
        F2=family("B1 B2", "bonferroni", weights=["1/4", "3/4"], requires={"B1": "A1", "B2": "A2"}),
    )
    assert state_after(design, ["A1"]).levels == {
        "A2": Fraction(3, 4),
        "B1": Fraction(share),
        "B2": 0,
    }
    reason = run(design, {"A1": 0.001, "A2": 0.9, "B1": 0.02, "B2": 0.001}).hypotheses["B1"].reason
    assert f"is {'A2 ∩ B1' if mixture == 'standard' else 'B1 alone'}, with p = " in reason


@pytest.mark.parametrize(
    ("second", "top", "expected"),
    [
        ({}, {"mixture": None}, "no method is named"),
        ({}, {"mixture": "modifed"}, "Did you mean 'modified'"),
        ({}, {"retest": True}, "there is no retesting"),
        ({"requires": None}, {}, "and there are none"),
        ({"requires": {"B1": ["A3"]}}, {}, "'A3', which is no hypothesis"),
        ({"requires": {"B1": ["B2"]}}, {}, "B2, which is not tested before it"),
        ({"requires": {"A1": ["A2"]}}, {}, "'A1', which is not in that family"),
        ({"requires_any": {"B1": []}}, {}, "is empty for B1"),
        ({"requires": 3}, {}, "must be a list of names"),
        ({"procedure": "fallback"}, {}, "cannot use fallback"),
        ({"recycle": {"F1": 1}}, {}, "cannot recycle"),
    ],
)
def test_bad_restrictions_are_refused(second, top, expected):
    with pytest.raises(DesignError, match=expected):
        design_of(
            F1=family("A1 A2", "holm", gamma=0.5, to={"F2": 1}),
            F2=family("B1 B2", "holm", requires=["A1"]) | second,
            **{"mixture": "standard"} | top,
        )


def test_too_many_hypotheses_are_refused_at_once():
    names = " ".join(f"B{k}" for k in range(18))
    with pytest.raises(InputError, match="with restrictions the limit is 18"):
        design_of(
            mixture="standard",
            F1=family("A", to={"F2": 1}),
            F2=family(names, "holm", requires=["A"]),
        )


def two_doses(gamma=0.5, **keys):
    return design_of(
        "0.025",
        mixture="modified",
        F1=family("H1 H2", "hommel", gamma=gamma, to={"F2": 1}),
        F2=family("H3 H4", "hommel", requires={"H3": "H1", "H4": "H2"}),
        **keys,
    )


def test_exhaust_gives_the_values_of_lrstat():
    result = run(two_doses(exhaust=True), {"H1": 0.021, "H2": 0.024, "H3": 0.004, "H4": 0.011})
    assert list(map(float, result.adjusted_p.values())) == [0.028, 0.024, 0.028, 0.028]


def test_a_proof_sees_exhaust():
    assert verify(two_doses(exhaust=True), two_doses()).equivalent is False
    assert verify(two_doses(1, exhaust=True), two_doses(1)).equivalent


def test_exhaust_needs_a_mixture():
    with pytest.raises(DesignError, match="'exhaust' is part of the mixture method"):
        design_of(F=family("A B", "holm"), exhaust=True)


def test_a_level_allows_for_a_smaller_intersection_that_asks_more():
    """With A in the intersection, C is shut and D has all of G's half. Without, they share it."""
    design = design_of(
        mixture="modified",
        F=family("A", share="1/2", to={"K": 1}),
        K=family("B"),
        G=family("C D", "holm", share="1/2", layer=2, requires={"C": "A"}),
    )
    assert state_after(design, []).levels["D"] == Fraction(1, 4)
    assert run(design, {"A": 1, "B": 1, "C": 1, "D": 0.02}).rejected == ()
