import base64
import re
from dataclasses import replace

import fbcompile as fb
from fbcompile.api.run import run
from fbcompile.design.model import Design
from tests.figures.samples import TRIAL_P, example
from tests.generate import design_of, family, long_chain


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
