"""Someone with only the plan and the nominal p-values must reach our decisions."""

import random

import pytest

from fbcompile import Design, run
from tests.reporting.reader import composed, records, words

LOOKS = ("IA", "Final")
SPENDING = {"PFS": "pocock", "OS": "obrien-fleming", "ORR": "obrien-fleming"}
EARLY = {"PFS": 200, "OS": 200, "ORR": 320}


def trial(procedure, look_back, names=tuple(SPENDING)):
    return Design.from_dict(
        {
            "alpha": 0.025,
            "sides": 1,
            "families": {"F": {"hypotheses": list(names), "procedure": procedure}},
            "looks": list(LOOKS),
            "look_back": look_back,
            "interim": {
                name: {"information": {"IA": EARLY[name], "Final": 400}, "spending": SPENDING[name]}
                for name in names
            },
        }
    )


def boundaries_in(plan, name):
    """For each critical value from the smallest up, the nominal p-value at each look."""
    rows = records(plan, f"Boundaries for {name}")
    bounds = [float(row["Nominal p"]) for row in rows]
    return [dict(zip(LOOKS, bounds[at : at + 2], strict=True)) for at in range(0, len(rows), 2)]


def by_hand(plan, p):
    text, rejected = words(plan), set()
    assert "the j-th smallest meets a critical value just when at least j of them do" in text
    bounds = {name: boundaries_in(plan, name) for name in p}
    assert all(len(own) == len(records(plan, "Critical values")) for own in bounds.values())
    for now, look in enumerate(LOOKS[: len(p["OS"])]):
        usable = LOOKS[: now + 1] if "run on sequential p-values" in text else [look]
        meeting = [
            rejected | {n for n in p if any(p[n][at] <= bounds[n][rank][at] for at in usable)}
            for rank in range(len(p))
        ]
        for rank, names in enumerate(meeting, 1):
            if len(names) >= rank:
                rejected = names
            elif "from the smallest to the largest" in text:
                break
    return rejected


@pytest.mark.parametrize(
    ("procedure", "pfs", "os", "expected"),
    [
        # In the order of the nominal p-values OS comes first, and would stop the test.
        ("holm", 0.007, 0.005, {"PFS"}),
        # Taking 0.014 as the largest, which meets its boundary of 0.0155, would reject both.
        ("hochberg", 0.014, 0.01, set()),
    ],
)
def test_where_the_nominal_p_values_are_in_another_order(procedure, pfs, os, expected):
    design, p = trial(procedure, False, ("PFS", "OS")), {"PFS": {"IA": pfs}, "OS": {"IA": os}}
    plan = composed(design, kind="plan")
    assert "The repeated p-values are taken from the" in words(plan)
    assert by_hand(plan, p) == set(run(design, p).rejected) == expected


@pytest.mark.parametrize("look_back", [False, True])
@pytest.mark.parametrize("procedure", ["holm", "hochberg"])
def test_on_any_p_values(procedure, look_back):
    design, rng = trial(procedure, look_back), random.Random(5)
    plan, outcomes = composed(design, kind="plan"), set()
    for _ in range(15):
        p = {n: {at: round(10 ** rng.uniform(-2.7, -1.3), 6) for at in LOOKS} for n in SPENDING}
        rejected = run(design, p).rejected
        assert by_hand(plan, p) == set(rejected)
        outcomes.add(rejected)
    assert len(outcomes) > 2
