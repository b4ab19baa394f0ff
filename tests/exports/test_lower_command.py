import re
import sys
from pathlib import Path
from subprocess import PIPE, Popen

import pytest

from tests.exports.designs import AWKWARD_NAMES, chain, family
from tests.paths import EXAMPLES, ROOT

PLAIN, HOCHBERG = EXAMPLES / "case-2.yaml", EXAMPLES / "diabetes-2.yaml"
NO_GRAPH = chain(family("bonferroni", 2, gate="serial"), family("holm", 1)).to_dict()


def test_the_readable_view(cli):
    done = cli("lower", PLAIN)
    assert done.code == 0
    assert "  H2    1/2     1−ε → H1, ε → H3\n  H3    0       none\n" in done.out
    assert "Exact: proved" in done.out


@pytest.mark.parametrize(
    ("first", "expected"),
    [
        (
            family("hochberg", 2, gamma="1/2"),
            "H11 and H12 by the Hochberg test, truncated at γ = 1/2",
        ),
        (family("holm", 3, gamma="1/4"), "Component 2, with weight 3/4"),
        (family("all-or-none", 2), "F1 stands for H11 and H12"),
        (family("holm", 2, gamma="gamma"), "only while 1−γ > 0"),
        (family("bonferroni", 2, gate="serial"), "(INEXACT)"),
    ],
)
def test_the_view_leaves_nothing_out(cli, write, first, expected):
    design = chain(first, family("holm", 1), parameters={"gamma": None})
    assert expected in cli("lower", write("design.json", design.to_dict()), "--nearest").out


def test_json_is_the_graph_file_alone(cli):
    graph = cli("lower", PLAIN, "--json").json
    assert graph["exact"] is True
    assert graph["components"][0]["transitions"][1] == ["1 - epsilon", "0", "epsilon"]


def test_json_with_another_format_holds_its_text(cli):
    data = cli("lower", PLAIN, "--to", "gmcp", "--json").json
    assert (data["exact"], data["format"]) == (True, "gmcp")
    assert data["text"] == cli("lower", PLAIN, "--to", "gmcp").out


def test_no_exact_graph(cli, write, tmp_path):
    design = write("design.json", NO_GRAPH)
    done = cli("lower", design, "--json", "-o", tmp_path / "graph.json")
    assert (done.code, list(done.json), done.json["exact"]) == (1, ["exact", "reasons"], False)
    assert "serial gate" in done.json["reasons"][0]
    assert not (tmp_path / "graph.json").exists()
    nearest = cli("lower", design, "--json", "--nearest")
    assert (nearest.code, nearest.json["exact"]) == (0, False)
    assert "the design rejects" in nearest.err


def test_a_design_that_no_package_can_run(cli):
    done = cli("lower", HOCHBERG, "--to", "graphicalmcp")
    assert (done.code, done.out) == (1, "")
    assert "use --to r;" in done.err


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.json", "{"), ("a.CSV", "hypothesis,"), ("weights.csv", "in_H1,"), ("gmcp.R", "# Case")],
)
def test_the_format_follows_the_name_of_the_file(cli, tmp_path, name, start):
    done = cli("lower", PLAIN, "-o", tmp_path / name)
    assert (done.code, done.out) == (0, "")
    assert (tmp_path / name).read_text(encoding="utf-8").startswith(start)


@pytest.mark.parametrize("name", ["script.R", "graph.txt"])
def test_a_name_that_tells_no_format(cli, tmp_path, name):
    done = cli("lower", PLAIN, "-o", tmp_path / name)
    assert (done.code, list(tmp_path.iterdir())) == (2, [])
    assert "Add --to" in done.err


def test_options_reach_the_script(cli):
    options = ["--to", "gMCPLite", "--set", "r1=0.25", "--alpha", "0.01", "--epsilon", "1e-6"]
    script = cli("lower", EXAMPLES / "case-3.yaml", *options).out
    assert "alpha <- 0.01\nepsilon <- 1e-06\nr1 <- 0.25\n" in script


def test_the_design_is_never_overwritten(cli, write):
    design = write("design.json", chain(family("holm", 2)).to_dict())
    assert cli("lower", design, "-o", design).code == 2


AWKWARD = {"alpha": "0.05", "families": {"F": {"hypotheses": AWKWARD_NAMES, "procedure": "holm"}}}
READ_BACK = [
    chain(family("holm", 3), family("fallback", 3), family("holm", 3)).to_dict(),
    chain(*[family("bonferroni", 2)] * 2, family("holm", 3), retest=True).to_dict(),
    AWKWARD,
]


@pytest.mark.parametrize("spec", READ_BACK)
@pytest.mark.parametrize("name", ["graph.json", "graph.csv"])
def test_verify_reads_our_files_back(cli, write, tmp_path, spec, name):
    design = write("design.json", spec)
    advice = re.findall(r"(--epsilon) (\S+)\.", cli("lower", design, "-o", tmp_path / name).err)
    done = cli("verify", design, tmp_path / name, *(advice[0] if advice else ()))
    assert done.code == 0, done.out + done.err


def test_verify_tells_an_inexact_matrix_from_its_design(cli, tmp_path):
    design, matrix = EXAMPLES / "three-by-three-1.yaml", tmp_path / "graph.csv"
    assert cli("lower", design, "-o", matrix, "--nearest").code == 0
    assert cli("verify", design, matrix).code == 1


def test_a_graph_without_alpha(cli, write):
    matrix = write("graph.csv", "hypothesis,weight,A,B\nA,0.5,0,1\nB,0.5,1,0\n")
    assert "  A     1/2     1 → B\n" in cli("lower", matrix).out
    refused = cli("lower", matrix, "--to", "r")
    assert (refused.code, "--alpha" in refused.err) == (2, True)
    assert "alpha <- 0.01\n" in cli("lower", matrix, "--to", "r", "--alpha", "0.01").out


def test_epsilon_is_the_number_to_write_for_a_graph_too(cli, write):
    graph = write("graph.json", cli("lower", PLAIN, "--json").out)
    assert "H2,0.5,0.9999,0,0.0001" in cli("lower", graph, "--to", "csv", "--epsilon", "1e-4").out


def test_json_for_an_export_without_a_graph(cli):
    data = cli("lower", HOCHBERG, "--to", "r", "--json").json
    assert (list(data), data["exact"]) == (["exact", "format", "notes", "text"], True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
@pytest.mark.parametrize("sink", ["full disk", "closed pipe"])
def test_an_export_that_is_cut_short_is_an_error(write, sink):
    design = write("design.json", chain(family("holm", 11)).to_dict())  # More than a pipe holds.
    command = [sys.executable, "-m", "fbcompile", "lower", design, "--to", "weights"]
    with Path("/dev/full").open("wb") as full:
        stdout = full if sink == "full disk" else PIPE
        with Popen(command, cwd=ROOT, stdout=stdout, stderr=PIPE, text=True) as process:
            if process.stdout:
                process.stdout.read(10)
                process.stdout.close()
            error = process.stderr.read()
    assert process.returncode == 2
    assert error.startswith("Error: The ") and error.count("\n") == 2
