"""Several files, and sweeps."""

from fractions import Fraction
from math import sqrt
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from scipy.stats import norm

import fbcompile as fb
from fbcompile.simulation.sweep import parse_sweep
from tests.paths import EXAMPLES

DESIGN, IMPROVED = EXAMPLES / "simulation.yaml", EXAMPLES / "simulation-improved.json"
EFFECTS = ("--effect=H11=2.2", "--effect=H21=2.2")


def pair(weights, name="F", **top):
    family = {"hypotheses": ["A", "B"], "procedure": "bonferroni", "weights": weights}
    return {"alpha": 0.05, "families": {name: family}, **top}


def test_paired_differences_and_their_standard_errors(simulate, write):
    files = write("even.json", pair([0.5, 0.5])), write("uneven.json", pair([0.8, 0.2], "G"))
    options = ["--effect=A=2", "--effect=B=2", "--replicates=400000", "--json"]
    first, second = simulate(*files, *options).json["results"]
    assert "difference" not in first and second["baseline"] == "even"
    gap, errors = second["difference"], second["difference"]["standard_errors"]
    # A is gained if its p-value is from 0.025 to 0.04, and B lost if its is from 0.01 to 0.025.
    low, middle, high = norm.sf(norm.isf([0.01, 0.025, 0.04]) - 2)
    gained, lost = high - middle, middle - low
    assert abs(gap["power"]["A"] - gained) < 4 * errors["power"]["A"]
    assert abs(gap["power"]["B"] + lost) < 4 * errors["power"]["B"]
    variances = gained * (1 - gained), lost * (1 - lost)
    assert errors["power"]["B"] == pytest.approx(sqrt(variances[1] / 400_000), rel=0.01)
    assert errors["average_power"] == pytest.approx(sqrt(sum(variances) / 4 / 400_000), rel=0.01)
    # Here trials are both gained and lost.
    up, down = gained * (1 - middle), lost * (1 - high)
    variance = up + down - (up - down) ** 2
    assert errors["any_rejected"] == pytest.approx(sqrt(variance / 400_000), rel=0.01)
    for key in ("average_power", "any_rejected", "all_rejected"):
        assert gap[key] == pytest.approx(second[key] - first[key])
    assert gap["any_in_family"] == {"G": gap["any_rejected"]}


def test_families_are_paired_only_if_they_have_the_same_members(simulate, write):
    apart = {"F": {"hypotheses": ["A"], "to": {"G": 1}}, "G": {"hypotheses": ["B"]}}
    files = write("a.json", pair([0.5, 0.5])), write("b.json", {"alpha": 0.05, "families": apart})
    assert simulate(*files, "--json").json["results"][1]["difference"]["any_in_family"] == {}


def test_a_design_beside_a_matrix_with_a_number_for_epsilon(simulate, write):
    rows = ["H11,0,0,.5,.5", "H12,0,0,.5,.5", "H21,.01,0,0,.99", "H22,0,.01,.99,0"]
    matrix = write("matrix.csv", "\n".join([",H11,H12,H21,H22", *rows]))
    weights = write("weights.csv", "hypothesis,weight\nH11,0.5\nH12,0.5\nH21,0\nH22,0\n")
    files = EXAMPLES / "simulation-retest.yaml", matrix
    options = ["--weights", weights, "--epsilon=0.01", "--alpha=0.05", "--set=gamma=0"]
    outcome = simulate(*files, *EFFECTS, *options, "--json")
    errors = outcome.json["results"][1]["difference"]["standard_errors"]
    assert set(errors["power"].values()) == {0}
    assert outcome.err.count("standing for") == 1
    assert "no parameter gamma in matrix" in outcome.err


@pytest.mark.parametrize(
    ("second", "options", "said"),
    [
        ({"alpha": 0.05, "families": {"F": {"hypotheses": ["A"]}}}, [], "only one of them has B"),
        (pair([0.5, 0.5], sides=2), [], "a is one-sided and b is two-sided"),
        (pair([0.5, 0.5], alpha=0.025), ["--power=A=0.9"], "differ in alpha"),
    ],
)
def test_what_cannot_be_compared(simulate, write, second, options, said):
    files = write("a.json", pair([0.5, 0.5], sides=1)), write("b.json", second)
    outcome = simulate(*files, *options)
    assert outcome.code == 2 and said in outcome.err


def test_each_alpha_is_stated(simulate, write):
    files = write("a.json", pair([0.5, 0.5])), write("a.yaml", pair([0.5, 0.5], alpha=0.025))
    assert "0.05 for a.json and 0.025 for a.yaml" in " ".join(simulate(*files).out.split())


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("g", "0 .1 .2 .3 .4 .5 .6 .7 .8 .9 1"),
        ("g=0:0.3:0.1", "0 .1 .2 .3"),  # In floats the last would be lost.
        ("g=0:1:0.4", "0 .4 .8"),
        ("g = 1, 1/3, 50%", "1 1/3 .5"),
    ],
)
def test_the_values_of_a_sweep(text, values):
    assert parse_sweep(text).values == tuple(map(Fraction, values.split()))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "=0:1",
        "g=",
        "g=0-1",
        "g=1:0",
        "g=0:1:0",
        "g=0:1:1:1",
        "g=0:1:1e-99",
        "g=0,2,0,5",
        "g=a,b",
    ],
)
def test_a_sweep_that_cannot_be_read(text):
    with pytest.raises(fb.InputError, match="The sweep"):
        parse_sweep(text)


def test_each_value_of_a_sweep_gives_what_it_would_alone(simulate):
    arguments = DESIGN, *EFFECTS, "--sweep=gamma=0:1:0.5"
    runs, table = simulate(*arguments, "--json").json["results"], simulate(*arguments).out
    summary = [line.split() for line in table.partition("Summary")[2].splitlines()]
    for run, value in zip(runs, ("0", "0.5", "1"), strict=True):
        alone = simulate(DESIGN, *EFFECTS, f"--set=gamma={value}", "--json").json
        assert (run["parameters"], run["power"]) == ({"gamma": float(value)}, alone["power"])
        errors = alone["standard_errors"]
        cells = (f"{alone[key]:.4f} ({errors[key]:.4f})" for key in ("fwer", "average_power"))
        assert " ".join([value, *cells]).split() in summary
    assert runs[2]["baseline"] == "simulation at gamma = 0"
    assert runs[2]["difference"]["fwer"] == pytest.approx(runs[2]["fwer"] - runs[0]["fwer"])
    assert "Differences from simulation at gamma = 0," in table


def test_swept_files_are_paired_value_by_value(simulate):
    files = DESIGN, EXAMPLES / "simulation-graph.json", IMPROVED
    outcome = simulate(*files, *EFFECTS, "--sweep=gamma=0,0.5", "--json")
    runs = outcome.json["results"]
    labels = ["simulation at gamma = 0", "simulation at gamma = 0.5"]
    assert [run.get("baseline") for run in runs] == [None, None, *labels, *labels]
    assert [run["difference"]["average_power"] for run in runs[2:4]] == [0, 0]
    assert runs[4]["power"] == runs[5]["power"]
    assert "no parameter gamma in simulation-improved" in outcome.err


@pytest.fixture
def figures(monkeypatch):
    """The matplotlib figures that are drawn."""
    drawn, save = [], Figure.savefig
    monkeypatch.setattr(
        Figure, "savefig", lambda it, *a, **k: drawn.append(it) or save(it, *a, **k)
    )
    return drawn


def test_the_plot_shows_the_figures_of_the_table(simulate, figures):
    options = ["--scenarios", EXAMPLES / "simulation-scenarios.yaml", "--sweep=gamma=1,0,0.5"]
    runs = simulate(DESIGN, *options, "--plot=p.png", "--json").json["results"]
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    (figure,) = figures
    legend = [text.get_text() for text in figure.legends[0].texts]
    assert legend == ["FWER", "Average power", "Power of H11", "Power of H21", "Power of H12"]
    for number, key in enumerate(["fwer", *["average_power"] * 3]):
        axes = figure.axes[number]
        points = [[run["parameters"]["gamma"], run[key]] for run in runs[3 * number :][:3]]
        assert axes.lines[0].get_xydata().tolist() == sorted(points)
        assert axes.get_title("left") == f"Scenario {number + 1}"
        assert (axes.get_xlabel(), axes.get_ylabel()) == ("γ", "Power" if number else "FWER")


def test_plotted_lines_differ_without_colour(simulate, figures):
    simulate(DESIGN, IMPROVED, *EFFECTS, "--success=H21", "--sweep=gamma=0,1", "--plot=p.pdf")
    assert Path("p.pdf").read_bytes().startswith(b"%PDF")
    assert (
        len({(line.get_marker(), line.get_linestyle()) for line in figures[0].axes[0].lines}) == 4
    )


def test_without_a_sweep_the_plot_shows_each_hypothesis_in_each_scenario(simulate, figures):
    options = ["--scenarios", EXAMPLES / "simulation-scenarios.yaml", "--plot=p.png", "--json"]
    runs = simulate(DESIGN, IMPROVED, *options).json["results"]
    (figure,) = figures
    assert [text.get_text() for text in figure.legends[0].texts] == [DESIGN.stem, IMPROVED.stem]
    shown = [line.get_xdata().tolist() for axes in figure.axes for line in axes.lines]
    assert shown == [[*run["power"].values(), run["fwer"]] for run in runs]
    rows = [text.get_text() for text in figure.axes[2].get_yticklabels()]
    assert rows == ["H11", "H12 (true null)", "H21", "H22 (true null)", "FWER"]


def test_plotted_strategies_line_up_whatever_the_order_of_their_hypotheses(
    simulate, write, figures
):
    families = {"F": {"hypotheses": ["H22", "H21", "H12", "H11"], "procedure": "holm"}}
    other = write("other.json", {"alpha": 0.05, "families": families})
    _, run = simulate(DESIGN, other, *EFFECTS, "--plot=p.pdf", "--json").json["results"]
    assert figures[0].axes[0].lines[1].get_xdata()[0] == run["power"]["H11"]


def test_names_stay_text_in_a_plot(simulate, write):
    name = r"$\nope$ <b>&</b> --> 试验"
    file = write("s.json", {"scenarios": {name: {"effects": {"H11": 2}}}})
    assert simulate(DESIGN, "--scenarios", file, "--sweep=gamma=0,1", "--plot=p.svg").code == 0
    assert [node for node in ElementTree.parse("p.svg").iter() if node.tag.endswith("}b")] == []
