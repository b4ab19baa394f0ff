"""The Python API as it is used in Jupyter."""

import ast
import base64
import inspect
import json
import math
import pickle
import re
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

import fbcompile as fb
from fbcompile.api.run import run
from fbcompile.design.model import Design
from tests.figures.samples import TRIAL_P, example
from tests.generate import design_of, family, long_chain
from tests.paths import EXAMPLES

HOLM = design_of(F=family("<A> B", "holm"))
BONFERRONI = design_of(F=family("<A> B", "bonferroni"))


def test_a_design_and_a_graph_display_their_figures():
    design = example("parallel.yaml")
    shown = design._repr_mimebundle_(), fb.lower(design)._repr_mimebundle_()
    assert all("Family level" in bundle["image/svg+xml"] for bundle in shown)
    assert all("Hypothesis level" in bundle["image/svg+xml"] for bundle in shown)
    assert shown[0]["text/plain"] == repr(design)


def test_a_result_displays_its_figure_and_its_table():
    html = run(example("diabetes-1.yaml"), TRIAL_P)._repr_mimebundle_()["text/html"]
    assert b"Tested at 0.025" in base64.b64decode(re.search(r'base64,([^"]+)', html)[1])
    assert (html.count("<td>rejected</td>"), html.count("<td>not ")) == (6, 3)


def test_names_stay_text():
    result = run(design_of(F1=family("<script>")), {"<script>": "0.01"})
    html = result._repr_mimebundle_()["text/html"]
    assert "<script>" not in html and "&lt;script&gt;" in html


def test_the_reason_stands_in_for_a_figure_that_cannot_be_drawn():
    graph = fb.lower(Design.from_dict(long_chain(20, 4)))
    bundle = replace(graph, inexact_because=("It is not lifted.",))._repr_mimebundle_()
    assert list(bundle) == ["text/plain"]
    assert "at most 60 hypotheses" in bundle["text/plain"]


def test_a_figure_needs_no_file(tmp_path):
    figure = fb.draw(example("parallel.yaml"), view="families")
    svg = figure._repr_mimebundle_()["image/svg+xml"]
    assert isinstance(figure, fb.Figure) and "Hypothesis level" not in svg
    figure.save(tmp_path / "kept.svg")
    assert fb.draw(example("parallel.yaml"), tmp_path / "drawn.svg", view="families") is None
    assert {path.read_bytes() for path in tmp_path.iterdir()} == {svg.encode()}


def test_a_result_as_a_frame():
    frame = run(HOLM, {"<A>": 0.01, "B": 0.3}).to_frame()
    assert frame[["hypothesis", "p", "adjusted_p", "rejected"]].to_numpy().tolist() == [
        ["<A>", 0.01, 0.02, True],
        ["B", 0.3, 0.3, False],
    ]
    assert frame.estimate.isna().all()
    assert {str(frame[name].dtype) for name in ("p", "adjusted_p", "estimate")} == {"float64"}


def test_boundaries_as_a_frame():
    plan = {"information": {"IA": 1, "Final": 2}, "spending": "split", "parameter": [0, 1]}
    design = design_of("0.025", F=family("A"), looks=["IA", "Final"], interim={"A": plan})
    frame = fb.boundaries(design).to_frame()
    assert frame.look.tolist() == ["IA", "Final"]
    assert frame.z.tolist() == pytest.approx([math.inf, 1.959964])


def test_a_simulation_as_a_frame():
    frame = fb.simulate(HOLM, {"B": 20}, replicates=4000, seed=1).to_frame()
    power = frame[frame.figure == "power"].set_index("of")
    assert power.estimate.to_dict() == {"<A>": pytest.approx(0.05, abs=0.012), "B": 1}
    assert power.standard_error["<A>"] == pytest.approx(math.sqrt(0.05 * 0.95 / 4000), rel=0.15)


def test_a_tuning_as_a_frame():
    pair = family("A B", "bonferroni", weights=["w", "1 - w"])
    design = design_of(parameters={"w": None}, F=pair)
    tuning = fb.tune(design, {"A": 2}, success="A", replicates=2000, seed=1)
    frame = tuning.to_frame().set_index("choice")
    assert frame.index.tolist() == ["start", "best", "rounded"]
    assert frame.w["best"] > 0.9 and frame.gain["start"] == 0 < frame.gain["best"]
    assert isinstance(tuning, fb.Tuning)
    assert "<th>Best</th>" in tuning._repr_mimebundle_()["text/html"]


def test_only_a_frame_needs_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = run(HOLM, {"<A>": 0.01, "B": 0.3})
    assert "<table>" in result._repr_mimebundle_()["text/html"]
    with pytest.raises(ImportError, match="pip install pandas"):
        result.to_frame()


@pytest.mark.parametrize(
    ("make", "kind", "shown"),
    [
        (lambda: fb.boundaries(HOLM), "Boundaries", "<td>0.025</td>"),
        (lambda: fb.simulate(HOLM, replicates=10), "Simulation", "<td>FWER</td>"),
        (lambda: fb.verify(HOLM, BONFERRONI), "Verdict", "Not equivalent"),
        (lambda: fb.check(HOLM), "CheckResult", "The design is valid."),
        (lambda: fb.lift(fb.lower(HOLM)), "Lifted", "holm"),
    ],
)
def test_the_other_answers_display_themselves(make, kind, shown):
    answer = make()
    bundle = answer._repr_mimebundle_()
    assert type(answer) is getattr(fb, kind) and bundle["text/plain"] == str(answer)
    assert shown in bundle["text/html"] and "<A>" not in bundle["text/html"]


def test_a_number_from_an_integral_does_not_look_exact():
    # Two one-sided comparisons with one control: the 5% point is 1.916 (Dunnett 1955).
    dunnett = run(design_of(sides=1, F=family("A B", "dunnett")), {"A": 0.02766, "B": 0.5})
    looks = run(example("keynote-189.yaml"), EXAMPLES / "keynote-189-made-up.csv")
    adjusted = dunnett.adjusted_p["A"]
    assert isinstance(adjusted, Fraction) and repr(adjusted).startswith("~0.0")
    assert float(str(adjusted)) == pytest.approx(0.05, abs=1e-4)
    assert repr(pickle.loads(pickle.dumps(adjusted))) == repr(adjusted)
    for result in (dunnett, looks):
        assert not re.search(r"Fraction\(\d{7}", repr([result.hypotheses, result.looks]))
    assert repr(run(HOLM, {"<A>": 0.01, "B": 0.3}).adjusted_p["B"]) == "Fraction(3, 10)"


@pytest.mark.parametrize("name", [name for name in fb.__all__ if name.islower()] + ["Design"])
def test_no_argument_is_typed_as_any_object(name):
    for parameter in inspect.signature(getattr(fb, name)).parameters.values():
        assert not re.search(r"\bobject\b", str(parameter.annotation)), parameter


def test_the_notebook_goes_from_plan_to_results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = json.loads(fb.example_path("cove-notebook").read_bytes())["cells"]
    names, shown = {}, ""
    for cell in cells:
        if cell["cell_type"] == "code":  # As in Jupyter, the last expression is displayed.
            module = ast.parse("".join(cell["source"]))
            last = ast.Expression(module.body.pop().value)
            exec(compile(module, cell["id"], "exec"), names)
            value = eval(compile(last, cell["id"], "eval"), names)
            shown += getattr(value, "_repr_mimebundle_", dict)().get("text/html", "")
    assert "74.1%" in shown and "151" in shown  # The protocol's Table 13.
    assert names["interim"].hypotheses["COVID"].status == "pending"
    assert names["result"].hypotheses["COVID"].look == "IA2"
    written = {path.name for path in (tmp_path / "cove-documents").iterdir()}
    assert written == {"plan.docx", "interim.docx", "results.docx"}
