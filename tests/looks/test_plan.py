import pytest

from fbcompile import Design, InputError, lower, read_design
from fbcompile.looks import explain
from fbcompile.looks.warnings import plan_warnings
from fbcompile.strategy.plan import plan_differences
from tests.generate import design_of, family, graph_of
from tests.looks.plans import LOOKS, SPENDINGS, entry, schedule_of, single


def pair(interim=None, procedure="fixed-sequence", **keys):
    keys = {"looks": LOOKS, "interim": interim} | keys
    return design_of("0.025", F=family("A B", procedure), **keys)


@pytest.mark.parametrize(
    ("spellings", "parameter", "kind"),
    [
        ("OBF|sfLDOF|O’Brien–Fleming|asOF|Lan-DeMets (O'Brien-Fleming)", None, "obrien-fleming"),
        ("Pocock|sfLDPocock|asP", None, "pocock"),
        ("HSD|sfHSD|Hwang-Shih-DeCani", -4, "hwang-shih-decani"),
        ("Kim-DeMets|sfPower", 3, "power"),
        ("Haybittle–Peto", 3, "haybittle-peto"),
    ],
)
def test_usual_spellings(spellings, parameter, kind):
    for spelling in spellings.split("|"):
        assert schedule_of((1, 2), spelling, parameter).spending.kind == kind


def test_a_hypothesis_overrides_its_family_and_one_left_out_is_tested_last():
    plan = pair({"B": entry((1,)), "F": entry((1, 2, 3))}).plan
    assert [own.looks for own in plan.schedules.values()] == [LOOKS, ("L1",)]
    assert pair({"A": entry((1, 2))}).plan.schedules["B"].looks == ("L3",)


@pytest.mark.parametrize("spending", SPENDINGS, ids=lambda each: each[0])
def test_a_plan_survives_writing_and_reading(spending):
    design = single(("1/3", "2/3", 1), *spending)
    assert Design.from_dict(design.to_dict()).plan == design.plan


@pytest.mark.parametrize("kind", [None, "pocock"])
def test_the_further_keys_survive_writing_reading_and_lowering(kind):
    keys = {"nominal": {"L1": 0, "L2": 0.001}, "futility_z": {"L2": -0.5}, "combination": "CHW"}
    design = single((1, 2, 3), kind, **keys)
    assert design.plan.schedules["H"].futility_z == {"L2": -0.5}
    assert Design.from_dict(design.to_dict()).plan == design.plan == lower(design).plan


def test_a_lone_look_with_a_sound_meaning_still_opens():
    for own in (entry((200,)), entry((1,)), entry((0.5,), None), entry((None, None, 0.5))):
        assert pair({"A": own}).plan.schedules["A"].spending is None


@pytest.mark.parametrize(
    ("own", "words"),
    [
        (entry((200, 200)), "does not grow from L1 .200. to L2 .200."),
        (entry((100000, 100001)), "grows by less than 1/10000"),
        (entry((0, 1)), "above 0"),
        (entry((1, "1e400")), "too large"),
        (entry((1, "many")), "not a parameter"),
        (entry((1, 2, 3, 4)), "'L4', which is not a look"),
        (entry((1, 2), None), "no 'spending'"),
        (entry((1, 2), "OF"), "classical-obrien-fleming .* or obrien-fleming"),
        (entry((1, 2), "OBF", 1), "takes no 'parameter'"),
        (entry((1, 2), "HSD"), "needs its γ"),
        (entry((1, 2), "power", 0), "cannot have ρ = 0"),
        (entry((1, 2), "haybittle-peto", 0.001), "cannot have z = 0.001"),
        (entry((1, 2), "cumulative", [0.001, 0.025]), r"parameter: \[0.04, 1\]"),
        (entry((1, 2), "cumulative", [0.001, 0.5]), "come to 0.5, not 1"),
        (entry((1, 2, 3), "cumulative", [0.5, 0.2, 1]), "fall"),
        (entry((1, 2), "split", [0.2, 1]), "come to 1.2, not 1"),
        (entry((1, 2), "split", [-1, 2]), "negative"),
        (entry((1, 2), "split", [1]), "list of 2 numbers"),
        (entry((1, 2), "split", [0.5, 0.5], spending_time="minimum"), "has no use"),
        (entry((1, 2, 3), spending_time={"L1": 0.6, "L2": 0.5}), "falls from L1"),
        (entry((1, 2, 3), spending_time={"L1": 0.6}), "missing at L2"),
        (entry((1, 2), spending_time={"L1": 60, "L2": 100}), "from 0 to 1"),
        (entry((1, 2), spending_time={"L3": 1}), "at which it is not tested"),
        (entry((1, 2), spending_time="calendar"), "cannot be 'calendar'"),
        (entry((1, 2), "P"), "classical-pocock .* or pocock"),
        (entry((1, 2), "wang-tsiatis"), "needs its Δ"),
        (entry((1, 2), "classical-pocock", spending_time="minimum"), "has no use"),
        (entry((0.5,)), "its last look is missing"),
        (entry((1, 2), "split", [0.005, 0.02]), r"Write parameter: \[0.2, 0.8\]"),
        (entry((1, 2, 3), None, nominal={"L1": 0.001}), "2 looks with no nominal p-value"),
        (entry((1, 2, 3), nominal={"L2": 0.001}), "must be at its first looks"),
        (entry((1, 2), None, nominal={"L1": 3}), "not z values"),
        (entry((1,), None, nominal={"L1": 0.001}), "only one look"),
        (entry((1, 2), None, nominal={"L1": 0, "L2": 0}), "all 0"),
        (entry((1, 2), nominal={"L1": 0.001, "L2": 0.02}), "has no use"),
        (entry((1, 2, 3), "HP", 3, nominal={"L1": 0.001}), "cannot follow 'nominal'"),
        (entry((1, 2), futility=1), "must go by look"),
        (entry((1, 2), futility_z={"L2": 0}), "at its last look"),
        (entry((1, 2), futility={"L1": 1}, futility_z={"L1": 0}), "both"),
        (entry((1, 2), futility_z={"L1": 0}, binding=True), "always non-binding"),
        (entry((1, 2), futility_z={"L1": 0, "binding": True}), "always non-binding"),
        (entry((1, 2), futility="binding"), "always non-binding"),
        (entry((1, 2), combination="fisher"), "Only inverse-normal"),
        (entry((1,), combination="inverse-normal"), "only one look"),
        ({"information": [1, 2], "spending": "OBF"}, "must be a mapping"),
        ({"spending": "OBF"}, "no 'information'"),
        ("OBF", "must be a mapping"),
    ],
)
def test_a_bad_entry_gives_one_error(own, words):
    with pytest.raises(InputError, match=words) as caught:
        pair({"A": own})
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"interim": {"C": entry((1,))}}, "no hypothesis or family"),
        ({"interim": {"A": entry((1,))}, "looks": None}, "no 'looks'"),
        ({"look_back": True, "looks": []}, "no 'looks'"),
        ({"looks": 3}, "list of names"),
        ({"looks": ["IA", "IA"]}, "twice"),
        ({"looks": ["IA", "ia"]}, "letter case"),
        ({"looks": list(range(26))}, "limit is 25"),
        ({"interim": {"A": entry((1, "n"))}, "parameters": {"n": None}}, "cannot be symbolic"),
        ({"procedure": "dunnett", "sides": 1}, "looks"),
    ],
)
def test_a_bad_plan_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        pair(**keys)


def test_a_parametric_group_with_looks_is_refused():
    group = {"test": "parametric", "hypotheses": ["H1", "H2"], "correlation": [[1, 0.5], [0.5, 1]]}
    with pytest.raises(InputError, match="looks"):
        graph_of("1/2 1/2", "0 1", "1 0", tests=[group], sides=1, looks=["L1", "L2"])


def test_an_error_names_its_line(write):
    text = "alpha: 0.025\nfamilies: {F: {hypotheses: [H]}}\nlooks: [IA, Final]\ninterim:\n  H:\n"
    text += "    information: {IA: 1, Final: 2}\n    spending: obrien\n"
    with pytest.raises(InputError, match="line 7"):
        read_design(write("plan.yaml", text))


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (single((100, 200), "pocock"), "The spending of H"),
        (single((120, 200)), "The information of H"),
        (single((100, 200), spending_time="minimum"), "The spending time of H"),
        (single((100, 200), "classical-obrien-fleming"), "The spending of H"),
        (single((100, 200), nominal={"L1": 0.001}), "The nominal p-values of H"),
        (single((100, 200), futility_z={"L1": 0}), "The futility z of H"),
        (single((100, 200), combination="inverse-normal"), "The combination test of H"),
        (single((100, 200), look_back=True), "Look-back"),
        (single((100, 200), sides=2), "Sides"),
        (single((100, 200, None)), "The looks"),
        (single((None, 200)), "The looks of H"),
        (design_of(F=family("H")), "Only the first"),
    ],
)
def test_plans_that_differ_are_told_apart(other, words):
    (difference,) = plan_differences(single((100, 200)), other)
    assert difference.startswith(words)


def test_plans_that_mean_the_same_do_not_differ():
    assert plan_differences(single((1, 2)), lower(single((1, 2), "OBF", sides=1))) == []
    assert plan_differences(single((1, 2), "WT", 0.5), single((1, 2), "classical-pocock")) == []
    assert plan_differences(single((None, 1)), single((None, 616), "pocock")) == []


def warned(strategy):
    return [problem.message for problem in plan_warnings(strategy)]


def test_a_last_look_before_any_alpha_is_warned_of():
    interim = {"A": entry((None, 1, 2)), "B": entry((1,))}
    for strategy in (pair(interim), lower(pair(interim))):
        assert warned(strategy)[0].startswith("B can never be rejected: its last look, L1")
    assert "only by look-back, at L2" in warned(pair(interim, look_back=True))[0]
    assert warned(pair({"A": entry((1, 2, 3)), "B": entry((1,))})) == []
    closed = {"A": entry((1, 2, 3), "cumulative", [0, 0.5, 1]), "B": entry((1,))}
    assert "never" in warned(pair(closed))[0]
    gate = {"F": family("A", share="w", to={"G": 1}), "G": family("B")}
    symbolic = design_of("0.025", **gate, parameters={"w": None}, looks=LOOKS, interim=interim)
    assert "never" in warned(symbolic)[0]


def test_unused_looks_and_alpha_are_warned_of():
    assert warned(pair()) == ["No hypothesis is tested at L1 and L2."]
    assert "unused" in warned(single((1, 2), "split", [0.1, 0.8]))[0]
    assert "'sides'" in warned(single((1, 2), alpha="0.05"))[0]


def test_a_last_look_that_can_reject_nothing_is_warned_of():
    def holm(weights):  # Two looks at z = 3 spend 0.00246.
        holm = family("A B", "holm", weights=weights)
        return design_of("0.025", F=holm, looks=LOOKS, interim={"F": entry((1, 2, 3), "HP", 3)})

    (message,) = warned(holm([0.92, 0.08]))
    assert message.startswith("At the level 0.002, the interim looks of B spend everything")
    assert warned(holm([0.9, 0.1])) == []
    assert "spends nothing" in warned(single((1, 2), "cumulative", [1, 1]))[0]


def test_nominal_p_values_that_do_not_fit_the_level_are_warned_of():
    def azd1222(last):
        return single((75, 150), None, nominal={"L1": 0.0031, "L2": last}, alpha=0.05, sides=2)

    assert "cut from 0.049 to 0.04898" in warned(azd1222(0.049))[0]
    assert "spend only" in warned(azd1222(0.04))[0]
    assert warned(azd1222(0.0489)) == []


def test_the_plan_and_its_assumptions_in_words():
    design = pair({"F": entry((150, 225, 300), "HSD", -4)}, "hochberg")
    assert explain.explain(design)[1] == (
        "A and B: tested at L1 (150; 50%), L2 (225; 75%) and L3 (300; 100%), with "
        "Hwang–Shih–DeCani spending (γ = -4)."
    )
    for strategy in (design, lower(design)):
        assert "Simes" in explain.assumptions(strategy)[-1]
    assert "Futility" not in " ".join(explain.rules(design.plan))
    assert "non-binding" in explain.rules(single((1, 2), futility_z={"L1": 0}).plan)[-1]
