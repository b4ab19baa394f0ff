"""The base R script against our own executor, and against published values."""

import random
import re
from fractions import Fraction

import pytest

from fbcompile import CustomProcedure, Design, InputError, export, lower, read_design
from fbcompile.execution.execute import execute
from fbcompile.qualification.reference import cases_on
from fbcompile.readers.graphs.keys import graph_from_dict
from tests import generate
from tests.exports import strategies
from tests.exports.designs import AWKWARD_NAMES, HOLM_PAIRS, chain, family
from tests.exports.packages import answers, complaints
from tests.exports.rscript import SCALE, require
from tests.exports.strategies import DUNNETT, pvalues
from tests.generate import graph_of, random_design, random_graph, random_pvalues
from tests.paths import EXAMPLE_DESIGNS


@pytest.fixture(autouse=True)
def _r():
    require()


def recycling(rng):
    return Design.from_dict(generate.random_recycling_spec(rng))


def restricted(rng):
    return Design.from_dict(generate.random_restricted_spec(rng))


def dunnett(rng):
    spec = generate.random_recycling_spec(rng, families=2) if rng.random() < 0.3 else None
    return Design.from_dict(strategies.dunnett_spec(rng, rng.choice(DUNNETT), spec))


def parametric(rng):
    law = rng.choice(({}, {"sides": 2}, {"df": 12}))
    return strategies.parametric_graph(rng, rng.randint(3, 4), **law)


def lowered(rng):
    """Entangled, merged, with truncated groups, and with high powers of ε."""
    return lower(random_design(rng, retest=0.4), nearest=True)


# How to make one, how many, and the largest error allowed in an adjusted p-value.
KINDS = {
    "plain": (lambda rng: random_design(rng, members=4, retest=0), 30, 1e-13),
    "retesting": (lambda rng: random_design(rng, retest=1), 15, 1e-13),
    "recycling": (recycling, 20, 1e-13),
    "restricted": (restricted, 15, 1e-13),
    "dunnett": (dunnett, 8, 1e-8),
    "graph": (lambda rng: random_graph(rng, rng.randint(2, 6)), 15, 1e-13),
    "entangled": (lambda rng: strategies.entangled_graph(rng, 4), 4, 1e-13),
    "merged": (lambda rng: strategies.merged_graph(rng, 4), 3, 1e-13),
    "simes": (lambda rng: strategies.simes_graph(rng, 4), 5, 1e-13),
    "lowered": (lowered, 10, 1e-13),
    "parametric": (parametric, 4, 2e-6),
}


@pytest.mark.parametrize("kind", KINDS)
def test_it_decides_as_we_do(kind, tmp_path):
    (make, count, tolerance), rng = KINDS[kind], random.Random(kind)
    made = [make(rng) for _ in range(count * SCALE)]
    vectors = [[pvalues(rng, each) for _ in range(4)] for each in made]
    if kind in ("plain", "retesting", "recycling"):  # Add p-values on their critical values.
        vectors = [[*ps, random_pvalues(rng, d)] for d, ps in zip(made, vectors, strict=True)]
    scripts = [export(each, "r").text for each in made]
    found = answers(tmp_path, list(zip(scripts, vectors, strict=True)))
    errors, decisions = [], set()
    for strategy, script, ps, results in zip(made, scripts, vectors, found, strict=True):
        assert script.isascii() and "library(" not in script and "::" not in script
        for p, answer in zip(ps, results, strict=True):
            expected = execute(strategy, p)
            assert answer.rejected == expected.rejected, (script, p)
            assert bool(answer.warning) == (strategy.alpha in expected.adjusted_p.values())
            errors += [abs(answer.adjusted[k] - v) for k, v in expected.adjusted_p.items()]
            assert max(errors) < tolerance, (script, p)
            decisions |= {outcome.rejected for outcome in expected.hypotheses.values()}
    assert decisions == {True, False}
    print(f"\n{kind}: {len(made)} strategies, largest error {max(errors):.1g}")


def test_published_values_and_those_of_other_programs(tmp_path):
    cases = [
        (case, Design.from_dict(case[kind]) if kind == "design" else graph_from_dict(case[kind]))
        for topic in ("procedures", "gatekeeping", "graphs", "restrictions", "parametric")
        for case in cases_on(topic)
        for kind in ("design", "graph")
        if kind in case and not isinstance(case[kind], str)
    ]
    scripts = [
        (export(strategy, "r").text, [{k: Fraction(str(case["p"][k])) for k in strategy.tested}])
        for case, strategy in cases
    ]
    for (case, _), (answer,) in zip(cases, answers(tmp_path, scripts), strict=True):
        for name, expected in case["expect"].items():
            found = {"rejected": name in answer.rejected, "adjusted_p": answer.adjusted[name]}
            found = {key: found[key] for key in expected}
            assert found == pytest.approx(expected, abs=case["tolerance"]), case["name"]


def test_the_examples(tmp_path):
    designs = [design for design in map(read_design, EXAMPLE_DESIGNS) if not design.plan]
    designs = [d.with_parameters(dict.fromkeys(d.free_parameters, "1/3")) for d in designs]
    cases = [(export(design, "r").text, [pvalues(random.Random(0), design)]) for design in designs]
    for design, (_, (p,)), (answer,) in zip(designs, cases, answers(tmp_path, cases), strict=True):
        assert answer.adjusted == pytest.approx(execute(design, p).adjusted_p), design.name


def test_epsilon_is_a_limit_and_small_edges_lose_no_digits(tmp_path):
    tiny = graph_of("1 0 0", "0 1 0", "1-1e-15 0 1e-15", "0 0 0")
    cycle = generate.design_of(
        A=generate.family("H1", share=1, to={"B": 1}),
        B=generate.family("H2", recycle={"A": "1 - 1e-12"}, to={"C": "1e-12"}),
        C=generate.family("H3"),
    )
    cases = [
        (lower(HOLM_PAIRS), [0.9, 0.01, 0, 0], {"H21": 0.9, "H22": 0.9}),
        (
            graph_of("1 0 0", "0 1 0", "1-epsilon**9 0 epsilon**9", "0 0 0"),
            [0, 0, 0.04],
            {"H3": 0.04},
        ),
        (tiny, [0.01, 0.01, 0.04], {"H3": 0.04}),
        (cycle, [0.01, 0.01, 0.04], {"H3": 0.04}),
    ]
    scripts = [(export(s, "r").text, [dict(zip(s.tested, p, strict=True))]) for s, p, _ in cases]
    for (answer,), (*_, expected) in zip(answers(tmp_path, scripts), cases, strict=True):
        assert {name: answer.adjusted[name] for name in expected} == pytest.approx(expected)


SYMBOLIC = Design(
    {
        "A": {"hypotheses": ["H1", "H2", "H3"], "procedure": "holm", "gamma": "γ", "share": "c"}
        | {"to": {"B": "held", "C": "1 - held"}},
        "B": {"hypotheses": ["H4"], "share": "alpha2"},
        "C": {"hypotheses": ["H5"], "share": "1 - c - alpha2"},
    },
    "0.05",
    parameters=dict.fromkeys(["γ", "c", "held", "alpha2"]),
)


def assigned(values):
    spelled = {"γ": "gamma", "held": "par_held"}
    return "".join(f"{spelled.get(name, name)} <- {value}\n" for name, value in values.items())


@pytest.mark.parametrize("strategy", [SYMBOLIC, lower(SYMBOLIC)], ids=["design", "graph"])
def test_open_parameters_are_variables(strategy, tmp_path):
    script, rng = export(strategy, "r").text, random.Random(1)
    points = [
        {"γ": gamma, "c": "0.7", "held": held, "alpha2": share}
        for gamma, held, share in [("0.5", "1/3", "0.1"), ("1", "1", "0.3"), ("0", "1", "0.3")]
    ]
    vectors = [pvalues(rng, SYMBOLIC) for _ in range(5)] + [dict.fromkeys(SYMBOLIC.tested, 0)]
    found = answers(tmp_path, [(assigned(point) + script, vectors) for point in points])
    for point, results in zip(points, found, strict=True):
        for p, answer in zip(vectors, results, strict=True):
            assert answer.adjusted == pytest.approx(
                execute(SYMBOLIC.with_parameters(point), p).adjusted_p
            )
    for start, message in [("", "Give it a value"), (assigned(points[0] | {"c": 1}), "not TRUE")]:
        with pytest.raises(AssertionError, match=message):
            answers(tmp_path, [(start + script, vectors)])


def test_names_stay_text_in_any_locale(tmp_path):
    code = 'x\nstop("ran")\u202e Δ'
    names = [*AWKWARD_NAMES[:6], "recursive", "...", "NA"]
    spec = {
        code: {"hypotheses": dict.fromkeys(names[:4], code), "procedure": "holm", "gamma": "1/2"},
        "recursive": {"hypotheses": names[4:], "procedure": "holm"},
    }
    spec[code]["to"] = {"recursive": 1}
    plain = Design(spec, "0.05", name=code)
    spec["recursive"]["requires"] = {names[4]: [names[3]], "NA": [names[0]]}
    made = [plain, lower(plain), Design(spec, "0.05", mixture="standard")]
    p = {name: Fraction(k + 1, 700) for k, name in enumerate(names)}
    found = answers(tmp_path, [(export(each, "r").text, [p]) for each in made], LC_ALL="C")
    for strategy, (answer,) in zip(made, found, strict=True):
        assert answer.adjusted == pytest.approx(execute(strategy, p).adjusted_p)


def test_bad_pvalues_are_refused(tmp_path):
    expected = {
        "c(0.01, 0.02)": "Name each p-value",
        "c(H11 = 0.01)": "No p-value is given for H12",
        "c(H11 = 0.01, h12 = 0.02)": 'no hypothesis named "h12"',
        "c(H11 = 0.01, H12 = 0.02, H11 = 0.5)": "More than one p-value is given for H11",
        "c(H11 = 0.01, H12 = NA)": "missing, or not from 0 to 1, for H12",
        "c(H11 = -0.01, H12 = 1.2)": "for H11, H12",
        'c(H11 = "0.01", H12 = "0.02")': "vector of numbers",
        "data.frame(H11 = 0.01, H12 = 0.02)": "lacks the column hypothesis",
    }
    found = complaints(tmp_path, export(chain(family("holm", 2)), "r").text, expected)
    assert [
        want for want, got in zip(expected.values(), found, strict=True) if want not in got
    ] == []


def test_it_holds_only_what_the_strategy_uses():
    script = export(chain(family("hochberg", 3, gamma="1/2"), family("holm", 2)), "r").text
    assert re.findall(r"^procedure_(\w+) <-", script, re.MULTILINE) == ["hochberg", "holm"]
    assert not re.search("pnorm|recycle|retest|epsilon|look|shut", script)
    assert len(script.splitlines()) < 200


def test_what_base_r_cannot_run_is_refused():
    custom = CustomProcedure("mine", lambda p, level: [], lambda accepted, members: 1)
    with pytest.raises(InputError, match="Python function"):
        export(Design({"F": {"hypotheses": ["A", "B"], "procedure": custom}}, "0.05"), "r")
    with pytest.raises(InputError, match="cannot integrate"):
        export(strategies.parametric_graph(random.Random(1), 8, members=8), "r")
