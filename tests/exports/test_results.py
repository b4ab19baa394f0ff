"""The base R script against `test`, on the same tables of results, with every kind of plan."""

import csv
import math
import random

import pytest

import fbcompile as fb
from tests import generate
from tests.exports.designs import chain, family
from tests.exports.packages import complaints
from tests.exports.rscript import SCALE, require, run_r
from tests.exports.strategies import LOOKS, SPENDING

DRIVER = r"""
for (number in seq_len(count)) {
  script <- new.env()
  source(sprintf("%d.R", number), local = script)
  arguments <- list(read.csv(sprintf("%d.csv", number)))
  if (length(skip <- readLines(sprintf("%d.txt", number)))) arguments$skip <- skip
  result <- suppressMessages(suppressWarnings(do.call(script$test_design, arguments)))
  look <- if (is.null(result$look)) NA else result$look
  writeLines(paste(result$status, look, sprintf("%.17g", result$adjusted_p), sep = "\t"))
}
"""
KINDS = SPENDING | {"wang-tsiatis": ["0.1", "0.4"]}
KINDS |= {"classical-obrien-fleming": [None], "classical-pocock": [None]}
WITH_NOMINAL = ("obrien-fleming", "pocock", "hwang-shih-decani", "power", "exponential")
# Each endpoint, and its effect as a function of the distance into benefit.
ENDPOINTS = [
    ({"measure": "hazard-ratio", "margin": 1.3}, lambda x: 1.3 * math.exp(-x)),
    ({"measure": "vaccine-efficacy", "margin": 0.3}, lambda x: 1 - 0.7 * math.exp(-x)),
    ({"measure": "mean-difference", "better": "lower", "margin": 0.3}, lambda x: 0.3 - x),
    ({"measure": "ratio", "better": "higher"}, math.exp),
]
SE = 0.1000001  # With enough digits for no decision to rest on their rounding.


def random_spec(rng):
    size = {"families": 3, "members": 2}
    make = rng.choice((generate.random_spec, generate.random_recycling_spec, restricted))
    spec = make(rng, **size) | {"sides": rng.choice((1, 2))}
    return spec, [name for each in spec["families"].values() for name in each["hypotheses"]]


def restricted(rng, **size):
    return generate.random_restricted_spec(rng, **size) | {"exhaust": rng.random() < 0.6}


def random_entry(rng, combined):
    kind = rng.choice(list(KINDS))
    entry = {"information": dict(zip(LOOKS, (150, 300, 400), strict=True)), "spending": kind}
    entry["parameter"] = rng.choice(KINDS[kind])
    if kind in WITH_NOMINAL and rng.random() < 0.5:
        entry["nominal"] = {"IA1": rng.choice((0, 0.0005, 0.004))}
        if rng.random() < 0.4:
            entry = {"information": entry["information"], "nominal": {"IA1": 0.001, "IA2": 0.003}}
    return entry | ({"combination": "inverse-normal"} if combined else {})


def random_row(rng, effect, sides):
    z = rng.gauss(2.7, 0.7) * (-1 if rng.random() < 0.15 else 1)
    p = math.erfc(abs(z) / 2**0.5) if sides == 2 else math.erfc(z / 2**0.5) / 2
    if effect is None:
        return {"p": p}
    lower, upper = sorted(effect((z + step) * SE) for step in (-1.644854, 1.644854))
    interval = {"lower": lower, "upper": upper, "confidence": 0.9}
    return {"estimate": effect(z * SE)} | rng.choice(({"p": p}, {"se": SE}, interval, {"z": z}))


def random_case(rng, with_looks):
    spec, names = random_spec(rng)
    chosen = {name: rng.choice(ENDPOINTS) for name in names if rng.random() < 0.7}
    spec["endpoints"] = {name: keys for name, (keys, _) in chosen.items()}
    skip, held = [], [None]
    if with_looks:
        spec |= {"looks": LOOKS, "look_back": rng.random() < 0.4}
        spec["interim"] = {n: random_entry(rng, n in chosen and rng.random() < 0.3) for n in names}
        skip = rng.choice(([], [], ["IA1"], ["IA2"], ["Final"]))
        held = [look for look in LOOKS[: rng.choice((2, 3, 3))] if look not in skip]
    rows = []
    for name in names:
        for look in held:
            row = {"hypothesis": name}
            if look:
                planned = spec["interim"][name]["information"][look]
                row |= {"look": look, "information": planned + rng.randint(-30, 30)}
            rows.append(row | random_row(rng, chosen.get(name, (0, None))[1], spec["sides"]))
    return fb.Design.from_dict(spec), rows, skip


def assert_same_outcomes(folder, cases):
    require()
    results = []
    for number, (design, rows, skip) in enumerate(cases, 1):
        (folder / f"{number}.R").write_text(fb.export(design, "r").text)
        (folder / f"{number}.txt").write_text("".join(f"{look}\n" for look in skip))
        with (table := folder / f"{number}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, {key: None for row in rows for key in row})
            writer.writeheader()
            writer.writerows(rows)
        results.append(fb.run(design, table, skip=skip))
    printed = iter(run_r(folder, f"count <- {len(cases)}{DRIVER}"))
    for number, result in enumerate(results, 1):
        for name, ours in result.hypotheses.items():
            status, look, adjusted = next(printed)
            assert (status, look) == (ours.status, ours.look or "NA"), (number, name)
            # At levels that no trial uses, a boundary need not loosen as the level rises.
            expected = pytest.approx(min(float(ours.adjusted_p), 0.15), rel=1e-7)
            assert min(float(adjusted), 0.15) == expected, (number, name)
    return results


@pytest.mark.parametrize(("with_looks", "count"), [(False, 25), (True, 6)])
def test_random_trials(tmp_path, with_looks, count):
    rng = random.Random(count)
    cases = [random_case(rng, with_looks) for _ in range(count * SCALE)]
    results = assert_same_outcomes(tmp_path, cases)
    statuses = {each.status for result in results for each in result.hypotheses.values()}
    assert statuses >= {"rejected", "not rejected", "pending" if with_looks else "not tested"}


def two_margins(**keys):
    endpoints = {"H11": {"measure": "hazard-ratio", "margin": 1.3}}
    endpoints["H12"] = {"same_as": "H11", "margin": 1}
    return chain(family("fixed-sequence", 2), endpoints=endpoints, **keys)


def test_one_row_serves_two_margins(tmp_path):
    interim = {"F1": {"information": {"IA": 100, "Final": 200}, "spending": "pocock"}}
    with_looks = two_margins(sides=1, looks=["IA", "Final"], interim=interim)
    row = {"hypothesis": "H11", "estimate": 0.9123, "se": 0.1012}
    cases = [(two_margins(sides=sides), [row], []) for sides in (1, 2, None)]
    cases.append((two_margins(sides=2), [row | {"hypothesis": "H12", "p": 0.364}], []))
    harm = [{"hypothesis": "H11", "p": 0.01, "estimate": 1.12}, {"hypothesis": "H12", "p": 0.04}]
    cases.append((two_margins(sides=2), harm, []))
    rounded = {"hypothesis": "H11", "estimate": 1.1, "lower": 0.94, "upper": 1.29}
    cases.append((two_margins(sides=1), [rounded], []))
    cases.append((with_looks, [row | {"look": "IA", "information": 110}], []))
    assert {result.rejected for result in assert_same_outcomes(tmp_path, cases)} == {("H11",)}


def test_results_that_cannot_be_used_are_refused(tmp_path):
    require()
    expected = {
        "p = 0.001, estimate = 1.5": "at odds with the estimate of H11",
        "z = 3": "must give the direction of H11",
        "estimate = -0.2, se = 0.1": "cannot have the estimate of H11",
        "estimate = 0.8, se = 0": "not above 0 for H11",
        "estimate = 0.8, lower = 0.9, upper = 1.2": "not inside its interval for H11",
        "estimate = 0.81, lower = 0.45, upper = 0.95": "too lopsided to be Wald's for H11",
        "estimate = 0.8, lower = 0.62, upper = 1.03, se = 0.02": "not fit the interval of H11",
        "estimate = 1.1, lower = 0.9, upper = 1.3": "could change the decision on H11",
        "estimate = 0.82, lower = 0.67, upper = 1.00": "could change the decision on H12",
        "estimate = 1.07, se = 0.1": "could change the decision on H11",
        "p = 0.01, lower = 0.6, upper = 0.9": "An interval has no estimate for H11",
        "estimate = 0.8": "is missing, or not from 0 to 1, for H11",
        "p = 0.001": "or not from 0 to 1, for H12",
        "estimate = 0.8, se = 0.1, events = 100": "no use for the column events",
    }
    tables = [f'data.frame(hypothesis = "H11", {columns})' for columns in expected]
    found = complaints(tmp_path, fb.export(two_margins(sides=1), "r").text, tables)
    assert [(a, b) for a, b in zip(expected.values(), found, strict=True) if a not in b] == []


def test_no_other_export_drops_the_endpoints(write):
    design = two_margins(sides=2, allocation=2, enrolment=[{"months": 12, "subjects": 500}])
    graph = fb.read_graph(write("g.json", fb.export(design, "json").text))
    for key in ("endpoints", "allocation", "enrolment"):
        assert getattr(graph, key) == getattr(design, key)
    with pytest.raises(fb.InputError, match="cannot record 'endpoints', 'allocation' or 'enrol"):
        fb.export(design, "csv")
    assert "in_H11 (the hazard ratio is 1.3 or more)" in fb.export(design, "weights").text


@pytest.mark.parametrize("target", ["graphicalmcp", "gmcp", "gmcplite"])
def test_a_package_must_be_told_of_harm(tmp_path, target):
    """The check comes before any call of the package, so the function is run without it."""
    require()
    script = fb.export(two_margins(sides=2), target).text
    function = script[script.index("test_design <- ") :]
    p = "c(H11 = 0.01, H12 = 0.01)"
    untold, misspelt = complaints(tmp_path, function, [p, f'{p}, harm = "H1"'])
    assert "Harm is no claim" in untold
    assert "harm %in% names(p)" in misspelt
