from textwrap import dedent

import pytest

from fbcompile import DesignError, check
from tests.generate import design_of, family
from tests.paths import EXAMPLE_DESIGNS

BROKEN = """\
alpha: 0.05
families:
  F1:
    hypotheses: [H1, H2]
    procedure: holmm
    share: 0.7
    to: {F2: 0.7, F33: 0.6}
  F2:
    hypotheses: [H2, H3]
    procedure: holm
    gama: 0.5
    share: 0.4
    share: 0.1
    to: {F3: 1}
  F3:
    hypotheses: [H4]
    to: {F2: 1}
"""


def test_all_problems_are_reported_at_once_with_their_lines(cli, write):
    outcome = cli("check", write("d.yaml", BROKEN), "--json")
    assert (outcome.code, outcome.json["valid"]) == (1, False)
    expected = [
        (5, "unknown procedure 'holmm'", "Did you mean 'holm'?", ""),
        (7, "sum to 1.3", "at most 1", "Condition 2"),
        (7, "unknown family 'F33'", "Did you mean 'F3'?", ""),
        (9, "H2 is repeated: it is in F1 and F2", "once", ""),
        (11, "unknown key 'gama'", "Did you mean 'gamma'?", ""),
        (12, "sum to 1.1", "Lower", "Condition 1"),
        (13, "'share' twice", "Remove", ""),
        (17, "F2 → F3 → F2", "F3 → F2 from 'to' to 'recycle'", "Condition 2"),
    ]
    for problem, (line, message, fix, condition) in zip(
        outcome.json["problems"], expected, strict=True
    ):
        assert (problem["line"], problem["source"]) == (line, BROKEN.splitlines()[line - 1])
        assert problem["file"].endswith("d.yaml")
        assert message in problem["message"]
        assert fix in problem["fix"]
        assert condition in problem["condition"]


@pytest.mark.parametrize("command", ["lower", "verify", "build"])
def test_other_commands_cannot_use_an_invalid_design(cli, write, command):
    outcome = cli(command, write("d.yaml", BROKEN))
    assert (outcome.code, outcome.out) == (2, "")
    assert "d.yaml, line 17" in outcome.err


LAST = {"F2": family("H3 H4", "holm")}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"F1": family("H1 H2")}, "no procedure"),
        ({"F1": family("H1 H1", "holm")}, "twice in F1"),
        ({"F1": family("", "holm")}, "no list of hypotheses"),
        ({"F1": {"hypotheses": "H1, H2", "procedure": "holm"}}, "square brackets"),
        ({"F1": {"hypotheses": {"H1", "H2"}, "procedure": "holm"}}, "no list"),
        ({"F1": family("H1 H2", "truncated-holm")}, "has no 'gamma'"),
        ({"F1": family("H1 H2", "holm", gamma=1.5)}, "from 0 to 1"),
        ({"F1": family("H1 H2", "holm", gamma="g")}, "'g' is not a parameter"),
        ({"F1": family("H1 H2", "bonferroni", gamma=0.5)}, "does not take"),
        ({"F1": family("H1 H2", "hochberg", weights=[0.5, 0.5])}, "does not take"),
        ({"F1": family("H1 H2", "holm", weights=[1, 0])}, "above 0"),
        ({"F1": family("H1 H2", "holm", weights=[1])}, "list of 2 numbers"),
        ({"F1": family("H1 H2", "holm", weights={"H1": 1})}, "leave out H2"),
        ({"F1": family("H1 H2 H3", "holm", weights=[0.333] * 3)}, "write 1/3"),
        ({"F1": family("H1", share=1, level=0.05)}, "both a share and a level"),
        ({"F1": family("H1", level=0.06)}, "more than alpha = 0.05"),
        ({"F1": family("H1", share=-1)}, "negative"),
        ({"F1": family("H1", gate="seriel")}, "Did you mean 'serial'?"),
        ({"F1": family("H1", to={"F1": 1})}, "F1 → F1"),
        ({"F1": family("H1", to={"F2": -0.5}), **LAST}, "negative"),
        ({"F1": family("H1"), **LAST}, "F1 and F2 could each start"),
        ({"F1": family("H1", layer=2, to={"F2": 1}), "F2": family("H2", layer=2)}, "later layer"),
        ({"F1": family("H1"), "alpha": 5}, "Did you mean 5%?"),
        ({"F1": family("H1"), "parameters": {"epsilon": 1}}, "cannot be the name"),
        ({"retest": True, "F1": family("H1", to={"F2": 0.5}), **LAST}, "one chain"),
        ({"retest": True, "F1": family("H1", share=0.5, to={"F2": 1}), **LAST}, "all of alpha"),
        ({"retest": True, "F1": family("H1 H2", "fallback", to={"F2": 1}), **LAST}, "cannot use"),
        ({"retest": True, "F1": family("H1 H2", "bonferroni")}, "the last family"),
        ({"retest": True, "F1": family("H1 H2", "holm", gamma=0.5)}, "the last family"),
    ],
)
def test_each_fault_is_named(keys, message):
    with pytest.raises(DesignError) as raised:
        design_of(**keys)
    assert message in str(raised.value)


@pytest.mark.parametrize("path", EXAMPLE_DESIGNS, ids=lambda path: path.stem)
def test_examples_meet_five_conditions_without_warning(path):
    result = check(path)
    assert {condition.status for condition in result.conditions} == {"proved"}
    assert [each.name[:11] for each in result.conditions[:5]] == [f"Condition {k}" for k in "12345"]
    assert result.warnings == ()


def test_warnings_point_at_wasted_alpha_and_dead_families(cli, write):
    text = """\
        alpha: 0.05
        families:
          F1: {hypotheses: [H1], share: 0.9, to: {F2: 1/2}}
          F2: {hypotheses: [H2, H3], procedure: hochberg}
          F3: {hypotheses: [H4]}
    """
    outcome = cli("check", write("d.yaml", dedent(text)), "--json")
    assert outcome.code == 0
    assert [(warning["line"], warning["message"]) for warning in outcome.json["warnings"]] == [
        (1, "Alpha is thrown away: α/10 is given to no family."),
        (3, "Alpha is thrown away: 1/2 of what F1 frees goes nowhere."),
        (5, "F3 can never be tested: no alpha can reach it."),
    ]
    assert "positively dependent" in outcome.json["assumptions"][0]


def test_three_rounded_thirds_get_the_hint():
    thirds = {f"F{k}": family(f"H{k}", share=0.333) for k in (1, 2, 3)}
    assert "write 1/3" in check(design_of(**thirds)).warnings[0].fix


def test_a_gate_that_can_never_open_shuts_out_what_follows():
    first = family("H1 H2", "bonferroni", weights=[1, 0], gate="serial", to={"F2": 1})
    messages = [warning.message for warning in check(design_of(F1=first, **LAST)).warnings]
    assert "F2 can never be tested: no alpha can reach it." in messages


def test_symbolic_parameters_get_their_ranges():
    design = design_of(
        parameters=dict.fromkeys(["gamma", "r1", "r2", "g"]),
        F1=family("H1 H2", "holm", gamma="gamma", to={"F2": "2*g"}),
        F2=family("H3 H4", "holm", weights=["r1", "r2"]),
    )
    expected = {"0 ≤ γ ≤ 1", "0 ≤ g ≤ 1/2", "0 < r₁", "0 < r₂", "r₁+r₂ = 1"}
    assert set(check(design).requirements) == expected


@pytest.mark.parametrize("shares", [("a", "-1 - a"), ("a + b", "2 + a - b + 1/2")])
def test_requirements_that_nothing_meets_are_a_problem(shares):
    design = design_of(
        parameters={"a": None, "b": None},
        F1=family("H1 H2", "holm", gamma="a", share=shares[0]),
        F2=family("H3", share=shares[1]),
    )
    assert "No value" in check(design).problems[0].message


@pytest.mark.parametrize("name", ["alpha", "epsilon", "Epsilon", "EPSILON", "NA", "inf", "None"])
def test_a_parameter_cannot_have_a_name_that_its_graph_would_misread(name):
    families = {"F": family("H1 H2", gamma=name)}
    checked = check({"alpha": 0.05, "parameters": {name: None}, "families": families})
    assert f"'{name}' cannot be the name of a parameter." in [p.message for p in checked.problems]


def test_a_size_limit_is_no_verdict_on_the_design(cli, write):
    family = {"hypotheses": [f"H{k}" for k in range(1001)], "procedure": "holm"}
    outcome = cli("check", write("d.json", {"alpha": 0.05, "families": {"F": family}}))
    assert outcome.code == 2
    assert "limit of 1000" in outcome.err


def test_a_flag_that_is_neither_true_nor_false_gets_no_guess(cli, write):
    spec = {"alpha": 0.05, "retest": "n", "families": {"F": {"hypotheses": ["H"]}}}
    (problem,) = cli("check", write("d.json", spec), "--json").json["problems"]
    assert problem["fix"] == "Write true or false."
