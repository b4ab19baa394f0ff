"""Interim looks in every export: handled, plainly sequential, or refused."""

import json
import math
import random
from fractions import Fraction

import pytest

from fbcompile import Design, InputError, export
from fbcompile.exports.graph_file import graph_dict
from fbcompile.looks.run import Observation, run_looks
from fbcompile.qualification.reference import cases_on
from fbcompile.readers.graphs.keys import graph_from_dict
from tests import generate
from tests.exports.designs import chain, family
from tests.exports.packages import PACKAGES, complaints
from tests.exports.rscript import SCALE, require, run_r
from tests.exports.strategies import LOOKS, plan_keys

DRIVER = r"""
for (number in seq_len(count)) {
  script <- new.env()
  source(sprintf("%d.R", number), local = script)
  result <- suppressWarnings(script$test_design(read.csv(sprintf("%d.csv", number))))
  stopifnot(result$rejected == !is.na(result$look))
  digits <- function(x) sprintf("%.17g", x)
  writeLines(paste(result$look, digits(result$sequential_p), digits(result$adjusted_p), sep = "\t"))
}
"""


def outcomes(folder, cases):
    """For each strategy and its observations: by hypothesis, the look and two p-values."""
    require()
    for number, (strategy, observed) in enumerate(cases, 1):
        (folder / f"{number}.R").write_text(export(strategy, "r").text)
        lines = [
            ",".join([name, look, *("NA" if x is None else repr(float(x)) for x in numbers)])
            for name, own in observed.items()
            for look, seen in own.items()
            for numbers in [(seen.p, seen.information, seen.spending_time)]
        ]
        header = "hypothesis,look,p,information,spending_time"
        (folder / f"{number}.csv").write_text("\n".join([header, *lines[::-1], ""]))
    rows = (
        (None if look == "NA" else look, float(sequential), float(adjusted))
        for look, sequential, adjusted in run_r(folder, f"count <- {len(cases)}{DRIVER}")
    )
    return [{name: next(rows) for name in strategy.tested} for strategy, _ in cases]


def strategy_of(case):
    return Design.from_dict(case["design"]) if "design" in case else graph_from_dict(case["graph"])


def random_case(rng):
    size = {"families": 2, "members": 2}
    spec = rng.choice(
        [
            {"design": generate.random_spec(rng, retest=0.3, families=2)},
            {"design": generate.random_recycling_spec(rng, **size)},
            {"design": generate.random_restricted_spec(rng, **size)},
            {"graph": graph_dict(generate.random_graph(rng, 3))},
        ]
    )
    keys = plan_keys(rng, strategy_of(spec).tested)
    strategy = strategy_of({kind: entries | keys for kind, entries in spec.items()})
    held, observed = LOOKS[: rng.choice((2, 3, 3))], {}
    for name, schedule in strategy.plan.schedules.items():
        timed = schedule.spending and schedule.spending.timed and rng.random() < 0.2
        observed[name] = {
            look: Observation(
                Fraction(f"{10 ** rng.uniform(-3.5, -1.2):.5f}"),
                rng.choice((None, planned + rng.randint(-30, 30))),
                Fraction(LOOKS.index(look) + 2, 4) if timed else None,
            )
            for look, planned in zip(schedule.looks, schedule.information, strict=True)
            if look in held
        }
    return (strategy, observed) if any(observed.values()) else random_case(rng)


def test_the_base_r_script_decides_as_we_do(tmp_path):
    rng = random.Random(11)
    cases = [random_case(rng) for _ in range(14 * SCALE)]
    looks, errors = set(), [0]
    for (strategy, observed), found in zip(cases, outcomes(tmp_path, cases), strict=True):
        for name, own in run_looks(strategy, observed).hypotheses.items():
            look, *values = found[name]
            assert look == own.look, (strategy.plan, observed)
            looks.add(look)
            for value, ours in zip(values, (own.sequential_p, own.adjusted_p), strict=True):
                errors.append(abs(value / ours - 1))
                assert errors[-1] < 1e-8, (name, value, float(ours), strategy.plan, observed)
    assert looks == {None, *LOOKS}
    print(f"\nlooks: {len(cases)} strategies, largest relative error {max(errors):.1g}")


def test_a_raised_haybittle_peto_boundary_off_its_plan(tmp_path):
    looks = ["A", "B", "C", "D", "E"]
    entries = {"information": dict(zip(looks, [31, 46, 65, 76, 96], strict=True))}
    entries |= {"spending": "haybittle-peto", "parameter": 3}
    design = chain(family("holm", 1), looks=looks, interim={"H11": entries})
    seen = list(zip(looks, map(Fraction, [14, 70, 97, 100, 108]), strict=True))
    small = Fraction(3, 10_000)
    cases = [
        (design, {"H11": {k: Observation(small if k == at else Fraction(1), n) for k, n in seen}})
        for at in looks
    ]
    for case, found in zip(cases, outcomes(tmp_path, cases), strict=True):
        expected = run_looks(*case).hypotheses["H11"].sequential_p
        assert found["H11"][1] == pytest.approx(expected, rel=1e-8)


def test_the_decisions_of_other_programs(tmp_path):
    cases = cases_on("looks")
    observed = [
        {name: {look: Observation(p) for look, p in own.items()} for name, own in case["p"].items()}
        for case in cases
    ]
    found = outcomes(tmp_path, list(zip(map(strategy_of, cases), observed, strict=True)))
    for case, rows in zip(cases, found, strict=True):
        for name, expected in case["expect"].items():
            found = dict(zip(("look", "sequential_p", "adjusted_p"), rows[name], strict=True))
            assert found["look"] == expected["look"]
            for key in expected.keys() - {"look"}:
                assert found[key] == pytest.approx(expected[key], rel=case["relative_tolerance"])


def test_the_boundaries_of_other_programs_and_of_protocols(tmp_path):
    require()
    code, expected = [], []
    for number, case in enumerate(cases_on("boundaries")):
        (tmp_path / f"{number}.R").write_text(export(strategy_of(case), "r").text)
        code.append(f'source("{number}.R")')
        for key, row in case["expect"].items():
            name, level = key.split(" at ")
            for column in row.keys() & {"z", "nominal_p"}:
                values = f'planned_boundary("{name}", {level})${column}'
                code.append(f'writeLines(paste(sprintf("%.17g", {values}), collapse = "\\t"))')
                wanted = [math.inf if value is None else value for value in row[column]]
                expected.append(pytest.approx(wanted, abs=case["tolerance"]))
    assert [list(map(float, row)) for row in run_r(tmp_path, "\n".join(code))] == expected


def two_looks(look_back):
    interim = {"F1": {"information": {"IA": 100, "Final": 200}, "spending": "obrien-fleming"}}
    return chain(family("holm", 2), looks=["IA", "Final"], look_back=look_back, interim=interim)


def test_bad_rows_are_refused(tmp_path):
    require()

    def rows(look='rep(c("IA", "Final"), each = 2)', more="p = 0.1"):
        return f'data.frame(hypothesis = c("H11", "H12"), look = {look}, {more})'

    expected = {
        "c(H11 = 0.01, H12 = 0.02)": "There are interim looks",
        rows('"Final"'): "No p-value is given for H11 at IA",
        rows('"ia"'): 'no look named "ia"',
        rows('rep("IA", 4)'): "More than one p-value is given for H11 at IA",
        rows() + "[-4, ]": "No p-value is given for H12 at Final",
        rows(more="p = c(0.1, NA)"): "No p-value is given for H12 at IA",
        rows(more="p = c(0.1, 2)"): "not from 0 to 1, for H12 at IA",
        rows() + ', skip = "IA"': "cannot be skipped: IA",
        rows(more="p = 0.1, spending_time = c(0, 0, 1, 1)"): "not above 0 for H11 at IA",
        rows(more='p = "0.1"'): "Numbers are needed in the column p",
        rows(more="p = 0.1, events = 100"): "no use for the column events",
        rows(more="p = 0.1, information = 150"): "does not grow for H11 at Final",
        rows(more="p = 0.1, information = c(0.5, 0.5, 1, 1)"): "not in the plan's unit",
        rows(more="p = 0.1, spending_time = c(0.5, 0.5, 0.4, 1)"): "falls",
        rows(more="p = c(1e-5, 0.1)") + "[-3, ]": "accepted",  # H11 fell at IA, and may stop.
        rows('"IA"', 'p = c(planned_boundary("H11", 0.0125)$nominal_p[1], 1)'): "too close",
    }
    found = complaints(tmp_path, export(two_looks(False), "r").text, expected)
    assert [(a, b) for a, b in zip(expected.values(), found, strict=True) if a not in b] == []


@pytest.mark.parametrize("target", ["csv", "weights", *PACKAGES])
def test_other_formats_need_look_back(target):
    with pytest.raises(InputError, match="--to r"):
        export(two_looks(target == "csv"), target, nearest=True)


def test_the_table_and_the_graph_file_show_the_looks():
    assert "w_H11 (for sequential p)" in export(two_looks(True), "weights").text
    design = two_looks(False)
    assert graph_from_dict(json.loads(export(design, "json").text)).plan == design.plan


@pytest.mark.parametrize("target", PACKAGES)
def test_a_package_takes_only_what_is_called_sequential(target, tmp_path):
    require(PACKAGES[target])
    p = "c(H11 = 0.01, H12 = 0.02)"
    script = export(two_looks(True), target).text
    *refused, taken = complaints(tmp_path, script, [p, f"p = {p}", f"sequential_p = {p}"])
    assert all("interim looks" in message for message in refused)
    assert taken == "accepted"


@pytest.mark.parametrize(
    ("information", "spending", "parameter", "pvalues"),
    [
        ((1, 30), "exponential", 10, ["0", "0.5"]),
        ((1, 300), "obrien-fleming", None, ["0", "0.01"]),
        ((1, 5), "obrien-fleming", None, ["0", "0.5"]),
        ((95, 100), "hwang-shih-decani", 40, ["0.5", "0.00001"]),
    ],
)
def test_looks_that_spend_next_to_nothing(tmp_path, information, spending, parameter, pvalues):
    entries = {"information": dict(zip("AB", information, strict=True))}
    entries |= {"spending": spending, "parameter": parameter}
    design = chain(family("holm", 1), looks=["A", "B"], interim={"H11": entries})
    seen = {"H11": {look: Observation(Fraction(p)) for look, p in zip("AB", pvalues, strict=True)}}
    (found,) = outcomes(tmp_path, [(design, seen)])
    ours = run_looks(design, seen).hypotheses["H11"]
    look, sequential, _ = found["H11"]
    assert look == ours.look
    assert sequential == pytest.approx(float(ours.sequential_p), rel=1e-6, abs=1e-200)
