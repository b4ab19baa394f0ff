"""The scripts, run in the real R packages, against our own executor."""

import random
import re
from fractions import Fraction

import pytest

from fbcompile.common.errors import NotExactError
from fbcompile.design.model import Design
from fbcompile.execution.execute import execute
from fbcompile.exports.api import export
from fbcompile.readers.strategy import read_design
from tests.exports.designs import AWKWARD_NAMES, HOLM_PAIRS, SIMES, chain, family
from tests.exports.packages import PACKAGES, answers
from tests.exports.rscript import FULL, require
from tests.exports.strategies import pvalues
from tests.generate import random_design
from tests.paths import EXAMPLE_DESIGNS

DESIGNS, VECTORS, MOST_HYPOTHESES = (200, 50, 9) if FULL else (6, 4, 6)


@pytest.fixture(params=PACKAGES)
def target(request):
    require(PACKAGES[request.param])
    return request.param


def exact_script(design, target):
    try:
        return export(design, target).text
    except NotExactError:
        return None


def retests_two_steps_back(design):
    """Such a graph needs ε², which double precision cannot make as small."""
    return design.retest and sum(f.procedure.passes_early for f in design.families[:-1]) > 1


def is_close_call(strategy, p):
    """Whether the exact decisions change within 1e-8 of these p-values."""
    shift = Fraction(1, 10**8)
    below = execute(strategy, {name: max(value - shift, 0) for name, value in p.items()})
    above = execute(strategy, {name: min(value + shift, 1) for name, value in p.items()})
    return below.rejected != above.rejected


def cases_for(target, rng):
    """Each is a script, and what it must decide like: the design, or else the nearest graph."""
    cases = []
    for path in EXAMPLE_DESIGNS:
        design = read_design(path)
        design = design.with_parameters(dict.fromkeys(design.free_parameters, "1/3"))
        if len(design.hypotheses) <= MOST_HYPOTHESES and not design.plan:
            written = export(design, target, nearest=True)
            cases.append((design, written.text, design if written.exact else written.graph))
    wanted = len(cases) + DESIGNS
    while len(cases) < wanted:
        design = random_design(rng, members=4)
        script = len(design.hypotheses) <= MOST_HYPOTHESES and exact_script(design, target)
        if script and (len(cases) % 2 or "epsilon <-" in script):  # At least half have an ε.
            cases.append((design, script, design))
    return cases


def test_scripts_decide_as_the_design_does(target, tmp_path):
    rng = random.Random(target)
    cases = cases_for(target, rng)
    vectors = [[pvalues(rng, design) for _ in range(VECTORS)] for design, _, _ in cases]
    found = answers(tmp_path, [(case[1], ps) for case, ps in zip(cases, vectors, strict=True)])
    errors, close_calls, rejections = {False: [0], True: [0]}, 0, 0
    for (design, script, truth), ps, results in zip(cases, vectors, found, strict=True):
        deep = retests_two_steps_back(design)
        for p, answer in zip(ps, results, strict=True):
            warned = "too close" in answer.warning
            close_calls += warned
            if deep and warned:
                continue
            assert is_close_call(truth, p) if warned else answer.warning == "", (script, p)
            assert answer.rejected == execute(truth, p).rejected, (script, p)
            assert bool(answer.adjusted) == ("entangledMCP" not in script)
            rejections += len(answer.rejected)
            # A script says so where the adjusted value of a tiny p-value cannot be trusted.
            if not deep or min(p.values()) > 1e-5:
                least = Fraction(re.search(r"least = (\S+)\) ", script)[1])
                adjusted = execute(truth, {k: max(v, least) for k, v in p.items()}).adjusted_p
                errors[deep] += [abs(v - adjusted[k]) for k, v in answer.adjusted.items()]
    assert rejections > len(cases) * VECTORS / 2
    assert max(errors[False]) < 1e-6
    assert max(errors[True]) < 1e-4
    kinds = {
        word: sum(word in script for _, script, _ in cases)
        for word in ("epsilon <-", "entangledMCP", "test_groups", '"Simes"', "tapply", "INEXACT")
    }
    print(
        f"\n{target}: {len(cases)} designs × {VECTORS} vectors, {kinds}; largest error in an "
        f"adjusted p-value {max(errors[False]):.2g}. Retesting two steps back: "
        f"{sum(retests_two_steps_back(case[0]) for case in cases)} designs, largest error "
        f"{max(errors[True]):.2g}. Close calls in all: {close_calls}."
    )


def test_hard_cases(target, tmp_path):
    """Each is a design, p-values, the rejections worked out by hand, and options."""
    awkward = Design({"F": {"hypotheses": AWKWARD_NAMES[:6], "procedure": "holm"}}, "0.06")
    cases = [
        # gMCP's own default ε, and any other, would let H21 through the shut gate.
        (HOLM_PAIRS, [0.9, 0.01, 1e-6, 0.9], ["H12"], {}),
        (HOLM_PAIRS, [0.9, 0.01, 1e-14, 0], ["H12"], {}),
        (HOLM_PAIRS, [0.9, 0.01, 1e-6, 0.9], ["H12"], {"epsilon": "0.001"}),
        (chain(family("fixed-sequence", 3)), [0.9, 0, 0], [], {}),
        (chain(family("holm", 1)), [0.02], ["H11"], {}),
        (chain(family("all-or-none", 2)), [0.02, 0.03], [], {}),
        (chain(family("all-or-none", 2), family("holm", 1)), [0.02, 0.01, 0.5], ["H11", "H12"], {}),
        (SIMES, [0.012, 0.015, 0.9], ["H11"], {}),  # Holm and Hochberg reject nothing here.
        (awkward, [0.001, 0.9] * 3, AWKWARD_NAMES[:6:2], {}),
    ]
    if target != "graphicalmcp":  # Its levels are 1/3, 5/12 and 2/3 of alpha.
        entangled = chain(family("holm", 3, gamma="1/2"), family("holm", 1))
        cases.append((entangled, [0.008, 0.0104, 0.0167, 0.008], ["H11", "H12", "H21"], {}))
    found = answered(tmp_path, target, [(d, p, options) for d, p, _, options in cases], LC_ALL="C")
    assert [(a.warning, list(a.rejected)) for a in found] == [("", case[2]) for case in cases]


def test_a_close_call_is_warned_of(target, tmp_path):
    third = Fraction(1, 120)
    lopsided = chain(family("holm", 2), family("bonferroni", 2, weights=["0.9999", "0.0001"]))
    sixtieth = chain(family("bonferroni", 2, weights=["0.6", "0.4"]), alpha="1/60")
    cases = [
        (sixtieth, [0.01, 0.5], {}),  # A tie that graphicalMCP rounds the other way.
        (chain(family("holm", 2)), [0.0125, 0.025], {}),
        (chain(family("holm", 1)), [0.025], {}),
        (HOLM_PAIRS, [0.025, 0.001, 0.0125, 0.9], {}),  # Ties, with ε in the way.
        (lopsided, [0.001, 0.001, 0.9, 1e-7], {"epsilon": "0.001"}),  # A level below the leak.
    ]
    if target != "graphicalmcp":  # Entangled graphs are tested with <.
        cases.append((chain(family("fallback", 3, gamma="1/2")), [third, 0.0125, 0.9], {}))
    for answer in answered(tmp_path, target, cases):
        assert "too close" in answer.warning


def answered(folder, target, cases, **environment):
    scripts = [
        (export(design, target, **options).text, [dict(zip(design.hypotheses, p, strict=True))])
        for design, p, options in cases
    ]
    return [answer for (answer,) in answers(folder, scripts, **environment)]


def test_hochberg_groups_keep_equal_weights_with_a_numeric_epsilon(tmp_path):
    require("graphicalMCP")
    design = chain(
        family("holm", 2, weights=["1/7", "6/7"]), family("hochberg", 4), family("hommel", 2)
    )
    p = dict(
        zip(design.hypotheses, [0.001, 0.02, 0.021, 0.022, 0.023, 0.024, 0.02, 0.9], strict=True)
    )
    ((answer,),) = answers(tmp_path, [(export(design, "graphicalmcp").text, [p])])
    assert (answer.warning, answer.rejected) == ("", design.hypotheses[:6])
